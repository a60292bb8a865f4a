// The visitor's own file: getting it to the server.

import constants from "pmdft/constants";
import { bringIntoView, find, show } from "pmdft/dom";
import { picker } from "pmdft/picker";

/** @param {Board} board */
export function upload({ root, server, notify }) {
  const [panel, chooser, opener] = ["#upload", "#file", "#open-upload"].map((id) => find(id, root));
  let sending = null;

  function open() {
    panel.hidden = false;
    bringIntoView(panel);
  }

  function showSending(file, stage) {
    sending = file;
    find("#upload-status", root).textContent = file ? `${file.name}: ${stage}` : "";
  }

  function send(file) {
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
    server.offer(file, read, () => sending === file && showSending(null));
  }

  function remove() {
    showSending(null);
    server.command("upload");
    chooser.focus();
  }

  opener.addEventListener("click", () => (open(), chooser.focus()));
  find("#close-upload", root).addEventListener("click", () => ((panel.hidden = true), opener.focus()));
  find("#reset", root).addEventListener("click", () => ((panel.hidden = true), showSending(null)));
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

  return (/** @type {Frame} */ { upload: form }) => {
    panel.classList.toggle("filled", Boolean(form));
    show(find("#picker", root), form, () => (form ? picker(form, server, remove) : []));
  };
}
