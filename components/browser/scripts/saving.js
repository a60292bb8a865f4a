// The exports in which a slider moves: a page that needs no server, and an animation. Both take a while.

import constants from "pmdft/constants";
import { element, find, findAll, saveFile } from "pmdft/dom";

/** Fills a menu. It keeps the visitor's choice, if that is still among the options. */
function fill(menu, options, usual) {
  const chosen = options.some(([value]) => value === menu.dataset.chosen) ? menu.dataset.chosen : usual;
  menu.replaceChildren(...options.map(([value, text]) => element("option", { value }, text)));
  menu.value = chosen;
}

/** @param {Board} board */
export function saving({ root, server, notify }) {
  const dialog = find("#export-dialog", root);
  const part = (name) => find(`#${name}`, dialog);
  const [first, second, swept, shown] = ["first-slider", "second-slider", "swept-slider", "swept-plot"].map(part);
  const [status, bar, cancel] = ["saving-status", "saving-progress", "cancel-saving"].map(part);
  const buttons = findAll("[data-save]", dialog);
  let order = null;

  for (const menu of [first, second, swept]) menu.addEventListener("change", () => (menu.dataset.chosen = menu.value));

  find("#open-export", root).addEventListener("click", async () => {
    await server.confirmedLink();
    const { tab, shape, plot, lesson } = server.chosen.state;
    const movable = findAll("aside [type=range]:enabled", root).filter((slider) => !slider.closest("[hidden]"));
    const sliders = movable.map(({ name, ariaLabel }) => [name, ariaLabel]);
    for (const menu of [first, swept]) fill(menu, sliders, tab === "bulk" ? "concentration" : "voltage");
    fill(second, [["", "none"], ...sliders], "");
    const plots = constants.plots.filter(
      (each) => each.tab === tab && each.only_for !== (shape === "plane" ? "curved" : "plates"),
    );
    fill(shown, [["", "All plots"], ...plots.map(({ id, title }) => [id, title])], plot);
    part("page-sliders").hidden = Boolean(lesson);
    part("whole-lesson").hidden = !lesson;
    part("with-your-data").hidden = Boolean(lesson) || !server.chosen.file;
    if (!order) status.textContent = "";
  });

  function show(text, share = null) {
    status.textContent = text;
    for (const each of [bar, cancel]) each.hidden = !order;
    for (const button of buttons) button.ariaDisabled = order && "true";
    if (share === null) bar.removeAttribute("value");
    else bar.value = share;
  }

  function place(type) {
    const sliders = type === "gif" ? [swept.value] : [first.value, second.value].filter(Boolean);
    const isLesson = type === "html" && server.chosen.state.lesson;
    const wanted = {
      type,
      sliders: isLesson || !sliders[0] ? null : sliders,
      ...(type === "gif" && { plot: shown.value }),
    };
    const pieces = [];
    order = server.follow("save", wanted, ({ id, more, doing, share, content, failure, summary, media_type, name }) => {
      if (id !== order) return;
      if (content) {
        pieces.push(content);
        server.post("received", id);
      }
      if (more) return show(`${doing}…`, share);
      order = null;
      show(failure ?? `Saved ${summary}.`);
      if (!failure) saveFile(pieces, media_type, name);
      else if (!dialog.open) notify([failure]);
    });
    show("Starting…");
  }

  for (const button of buttons) button.addEventListener("click", () => order || place(button.dataset.save));
  cancel.addEventListener("click", () => {
    server.post("save", null);
    order = null;
    show("Cancelled.");
    buttons[0].focus();
  });
}
