// The link, the downloads, and copying.

import { ask } from "pmdft/connection";
import { bytesOf, element, find, findAll } from "pmdft/dom";

const MILLISECONDS_BETWEEN_LINKS = 350; // Safari refuses more than 100 in 30 s
let query = null;
let linkTimer = null;

function writeLink() {
  if (location.search !== `?${query}`) history.replaceState(null, "", `?${query}`);
}

export function updateLink(newQuery, atOnce) {
  query = newQuery;
  if (atOnce) writeLink();
  else linkTimer ??= setTimeout(() => ((linkTimer = null), writeLink()), MILLISECONDS_BETWEEN_LINKS);
}

/** Browsers offer the clipboard only to secure pages, which a lab's server seldom is. */
async function copy(text, button) {
  let copied = await navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  );
  if (!copied) {
    const area = button.parentElement.appendChild(element("textarea", { class: "unseen" }, text));
    area.select();
    copied = document.execCommand("copy");
    area.remove();
    button.focus();
  }
  if (!copied) return prompt("Copy this:", text);
  button.dataset.label ??= button.textContent;
  button.style.minWidth = `${button.offsetWidth}px`;
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = button.dataset.label), 1500);
}

find("#copy-link").addEventListener("click", ({ target }) => {
  writeLink();
  copy(location.href, target);
});
for (const button of findAll("[data-copy]")) {
  button.addEventListener("click", () => copy(find(`#${button.dataset.copy}`).textContent, button));
}

const status = find("#export-status");

find("#open-export").addEventListener("click", async () => {
  find("#python-code").textContent = "";
  find("#export-dialog").showModal();
  const { download, failure } = await ask("export", "python");
  find("#python-code").textContent = failure ?? new TextDecoder().decode(bytesOf(download.content));
});

for (const button of findAll("[data-export]")) {
  button.addEventListener("click", async () => {
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    status.textContent = "Preparing the file…";
    const { download, failure } = await ask("export", button.dataset.export);
    button.ariaBusy = null;
    status.textContent = failure ?? "";
    if (!download) return;
    const href = URL.createObjectURL(new Blob([bytesOf(download.content)], { type: download.media_type }));
    element("a", { href, download: download.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

for (const dialog of findAll("dialog")) {
  dialog.addEventListener("click", ({ target, clientX, clientY }) => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect();
    if (target === dialog && (clientX < left || clientX > right || clientY < top || clientY > bottom)) dialog.close();
  });
}
