// The link, the downloads, copying, and the dialogs.

import { element, find, findAll, saveFile } from "pmdft/dom";

const WITHOUT_ADDRESS =
  "This dashboard has no address of its own, so the link starts at its “?”. Paste it after the address of any pmdft-app.";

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

/** @param {Board} board */
export function sharing({ root, host, server, notify }) {
  const [status, code] = ["#export-status", "#python-code"].map((id) => find(id, root));

  find("#copy-link", root).addEventListener("click", async ({ target }) => {
    copy(`${host.address}?${await server.confirmedLink()}`, target);
    if (!host.address) notify([WITHOUT_ADDRESS]);
  });
  for (const button of findAll("[data-copy]", root))
    button.addEventListener("click", () => copy(find(`#${button.dataset.copy}`, root).textContent, button));

  find("#open-help", root).addEventListener("click", () => find("#help-dialog", root).showModal());

  find("#open-export", root).addEventListener("click", async () => {
    code.textContent = "";
    if (server.intended("play")) server.change("play", ""); // so that what is seen is what is exported
    find("#export-dialog", root).showModal();
    const { download, failure } = await server.ask("export", "python");
    code.textContent = failure ?? new TextDecoder().decode(download.content);
  });

  for (const button of findAll("[data-export]", root)) {
    button.addEventListener("click", async () => {
      if (button.ariaBusy) return;
      button.ariaBusy = "true";
      status.textContent = "Preparing the file…";
      const { download, failure } = await server.ask("export", button.dataset.export);
      button.ariaBusy = null;
      status.textContent = failure ?? "";
      if (download) saveFile([download.content], download.media_type, download.name);
    });
  }

  for (const dialog of findAll("dialog", root)) {
    dialog.addEventListener("click", ({ target, clientX: x, clientY: y }) => {
      const { left, right, top, bottom } = dialog.getBoundingClientRect();
      if (target === dialog && (x < left || x > right || y < top || y > bottom)) dialog.close();
    });
  }
}
