// The visitor's own file: getting it to the server, and there again after a reload.

import constants from "pmdft/constants";
import { bringIntoView, find, show } from "pmdft/dom";
import { picker } from "pmdft/picker";

/** @param {Board} board */
export function upload({ root, host, server, notify }) {
  const [panel, chooser, opener] = ["#upload", "#file", "#open-upload"].map((id) => find(id, root));
  let sending = null;
  /** @type {Shelved} */
  let offered = null;
  /** @type {Shelved} */
  let accepted = null;

  function open() {
    panel.hidden = false;
    bringIntoView(panel);
  }

  function showSending(file, stage) {
    sending = file;
    find("#upload-status", root).textContent = file ? `${file.name}: ${stage}` : "";
  }

  /** A key starts with the time, by which the shelf finds what was left behind. */
  function send(file, key = `${Date.now()} ${Math.random()}`, memo = "") {
    if (!file) return;
    open();
    if (file.size > constants.maxBytes)
      return notify([`${file.name} is larger than ${constants.maxBytes / 1e6} MB, which is the most allowed`]);
    const read = (start, end) => {
      const stage = end < file.size ? `sending, ${Math.round((100 * start) / file.size)} %` : "reading…";
      if (sending === file) showSending(file, stage);
      const piece = file.slice(start, end).arrayBuffer();
      return piece.catch(() => new ArrayBuffer(0)); // which Python reports
    };
    showSending(file, "waiting for its turn…");
    offered = { key, name: file.name, memo, content: file.arrayBuffer().catch(() => new ArrayBuffer(0)) };
    host.shelf?.put(offered);
    server.offer({ name: file.name, size: file.size, key, memo }, read, () => sending === file && showSending(null));
  }

  async function restore() {
    const kept = await host.shelf?.take();
    if (!kept || offered) return;
    if (kept.content) return send(new File([kept.content], kept.name), kept.key, kept.memo);
    forget();
    open();
    find("#upload-status", root).textContent = `The browser has not kept ${kept.name}: choose it again.`;
  }

  /** A restored file that the server has no room for stays on the shelf, for the next reload. */
  function shelve(/** @type {Frame} */ { upload: form }) {
    if (form && form.key === offered?.key) accepted = offered;
    if (sending || !offered) return;
    if (form && form.key === accepted?.key) host.shelf?.put({ ...accepted, memo: form.memo });
    else if (!offered.memo) host.shelf?.clear();
  }

  function forget() {
    showSending(null);
    [offered, accepted] = [null, null];
    host.shelf?.clear();
  }

  function remove() {
    forget();
    server.command("upload");
    chooser.focus();
  }

  opener.addEventListener("click", () => (open(), chooser.focus()));
  find("#close-upload", root).addEventListener("click", () => ((panel.hidden = true), opener.focus()));
  find("#reset", root).addEventListener("click", () => ((panel.hidden = true), forget()));
  chooser.addEventListener("change", () => {
    send(chooser.files[0]);
    chooser.value = ""; // so that the same file can be chosen again, once mended
  });

  for (const kind of ["dragover", "drop"]) {
    root.addEventListener(kind, (/** @type {DragEvent} */ event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation(); // a notebook would take the file too
      if (kind === "drop") send(event.dataTransfer.files[0]);
    });
  }

  function draw(/** @type {Frame} */ { upload: form }) {
    panel.classList.toggle("filled", Boolean(form));
    show(find("#picker", root), form, () => (form ? picker(form, server, remove) : []));
  }

  restore();
  return { shelve, draw };
}
