// The words and numbers around the plots: explanation, table, progress and notices.

import { element, find, show } from "pmdft/dom";
import { drawTable } from "pmdft/table";

const MILLISECONDS_TO_READ_A_NOTICE = 6000;

export function drawReadouts(/** @type {Board} */ board, /** @type {Frame} */ frame) {
  const { root } = board;
  const { explanation, warning, progress } = frame;
  if (!root.toggleAttribute("data-unread", frame.unfinished.includes("readouts"))) {
    show(find("#regime", root), explanation);
    show(find("#warning", root), warning);
    drawTable(board, frame);
  }
  find("#progress", root).hidden = progress === null;
  find("#progress progress", root).value = progress ?? 1;
}

export function notices(root) {
  const box = find("#notices", root);
  let shownAt = 0;

  function notify(texts) {
    box.hidden = !texts.length;
    show(find("ul", box), texts, () => texts.map((text) => element("li", {}, text)));
  }

  /** A notice stays until the visitor has had time to read it and has then moved on. */
  function noteFrame(/** @type {Frame} */ frame, movedOn) {
    if (frame.notices.length) shownAt = performance.now();
    if (frame.notices.length || (movedOn && performance.now() - shownAt > MILLISECONDS_TO_READ_A_NOTICE))
      notify(frame.notices);
  }

  for (const button of [find("button", box), find("#reset", root)]) button.addEventListener("click", () => notify([]));
  return { notify, noteFrame };
}
