// Builds a dashboard, and draws Python's latest frame on it, once per frame of the screen at most.

import { Connection } from "pmdft/connection";
import constants from "pmdft/constants";
import { controls } from "pmdft/controls";
import { element, find } from "pmdft/dom";
import { legend } from "pmdft/legend";
import { lessons } from "pmdft/lessons";
import { Look } from "pmdft/look";
import { PlotGrid } from "pmdft/plots";
import { drawReadouts, notices } from "pmdft/readouts";
import { sharing } from "pmdft/sharing";
import { sketch } from "pmdft/sketch";
import { species } from "pmdft/species";
import { upload } from "pmdft/upload";

export function build(model, /** @type {Host} */ host) {
  const root = element("div", { class: "pmdft" });
  root.innerHTML = constants.markup;
  const server = new Connection(model, root, host, receive);
  const look = new Look(root, () => latest && draw(true));
  const { notify, noteFrame } = notices(root);
  /** @type {Board} */
  const board = { root, host, server, look, notify };
  const grid = new PlotGrid(board);
  const ownData = upload(board);
  const atOnce = [...[controls, species, sharing].map((part) => part(board)), ownData.shelve];
  const withThePlots = [ownData.draw, ...[legend, lessons, sketch].map((part) => part(board))];
  /** @type {Frame} */
  let latest = null;
  let scheduled = false;

  function receive(/** @type {Frame} */ frame, answersMore) {
    latest = frame;
    grid.store(frame);
    noteFrame(frame, answersMore);
    for (const show of atOnce) show(frame);
    if (!scheduled) requestAnimationFrame(() => draw(look.apply(latest.state)));
    scheduled = true;
  }

  async function draw(restyled) {
    const frame = latest;
    scheduled = false;
    if (!look.key) return; // the host has not attached it yet
    server.markDrawn(); // first, so that the next frame is solved meanwhile
    drawReadouts(board, frame);
    grid.draw(frame, restyled);
    for (const show of withThePlots) show(frame);
    find("#waiting", root).hidden = true;
    host.reveal();
    await grid.painted();
    const finished =
      frame === latest && server.isAnswered && !grid.isMoving && frame.progress === null && !frame.dragged;
    find("#results", root).ariaBusy = !finished;
    if (finished) root.dataset.settled = frame.query;
  }

  return { root, remove: () => [server, look, grid].map((part) => part.remove()) };
}
