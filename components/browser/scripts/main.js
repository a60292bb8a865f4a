// Builds a dashboard, and draws on it Python's latest frame, or that of a slider in motion.

import { Connection } from "pmdft/connection";
import constants from "pmdft/constants";
import { controls } from "pmdft/controls";
import { element, find } from "pmdft/dom";
import { listenToSliders } from "pmdft/gestures";
import { legend } from "pmdft/legend";
import { lessons } from "pmdft/lessons";
import { Look } from "pmdft/look";
import { Motion } from "pmdft/motion";
import { PlotGrid } from "pmdft/plots";
import { drawReadouts, notices } from "pmdft/readouts";
import { saving } from "pmdft/saving";
import { sharing } from "pmdft/sharing";
import { sketch } from "pmdft/sketch";
import { species } from "pmdft/species";
import { upload } from "pmdft/upload";

export function build(model, /** @type {Host} */ host) {
  const root = element("div", { class: "pmdft" });
  root.innerHTML = constants.markup;
  const server = new Connection(model, root, host, receive);
  const look = new Look(root, () => motion.onScreen && draw());
  const { notify, noteFrame } = notices(root);
  /** @type {Board} */
  const board = { root, host, server, look, notify };
  const grid = new PlotGrid(board);
  const ownData = upload(board);
  const inputs = controls(board);
  const atOnce = [inputs.showResting, species(board), ownData.shelve];
  const withThePlots = [ownData.draw, ...[legend, sketch, lessons].map((part) => part(board))];
  const motion = new Motion(board, draw, inputs.showBoxes);
  listenToSliders(board, motion);
  sharing(board);
  saving(board);
  let scheduled = false;

  function receive(/** @type {Frame} */ frame, answersMore) {
    grid.store(frame);
    noteFrame(frame, answersMore);
    motion.follow(frame);
    for (const show of atOnce) show(frame);
    inputs.showPassing(motion.onScreen, motion.names);
    if (scheduled) return;
    scheduled = true;
    requestAnimationFrame(() => {
      scheduled = false;
      if (!motion.shown || motion.resting.painted.length) server.markDrawn(motion.isPlaying || server.isAnswered);
      look.apply(motion.resting.state);
      draw();
    });
  }

  async function draw() {
    const frame = motion.onScreen;
    if (!look.key) return; // the host has not attached it yet
    if (frame.passing) grid.room.hold();
    else grid.room.release();
    inputs.showPassing(frame, motion.names);
    drawReadouts(board, frame);
    grid.draw(frame);
    for (const show of withThePlots) show(frame);
    find("#waiting", root).hidden = true;
    host.reveal();
    if (!frame.passing) await grid.painted();
    const isAtRest = frame === motion.resting && !motion.slider && !grid.isMoving;
    const finished = isAtRest && server.isAnswered && frame.progress === null;
    find("#results", root).ariaBusy = !finished;
    if (finished) root.dataset.settled = frame.query;
  }

  return { root, remove: () => [motion, server, look, grid].map((part) => part.remove()) };
}
