// Draws the server's latest reply, once per frame of the screen at most.

import { connect, isAnswered, markDrawn } from "pmdft/connection";
import { drawControls } from "pmdft/controls";
import { find } from "pmdft/dom";
import { painted } from "pmdft/figure";
import { drawLesson } from "pmdft/lessons";
import { applyLook, onLookChange } from "pmdft/look";
import { drawPlots, storePlots } from "pmdft/plots";
import { drawReadouts, notify } from "pmdft/readouts";
import { updateLink } from "pmdft/sharing";
import { drawSketch } from "pmdft/sketch";
import { drawSpecies } from "pmdft/species";
import { drawUpload } from "pmdft/upload";

const MILLISECONDS_TO_READ_A_NOTICE = 6000;

let latest = null;
let scheduled = false;
let noticed = { id: 0, at: 0 };
let dragging = false;

document.addEventListener("pointerdown", ({ target }) => (dragging = target.type === "range"));
document.addEventListener("pointerup", () => (dragging = false));

function receive(reply) {
  storePlots(reply.plots);
  // A notice stays until the visitor has had time to read it and has then moved on.
  if (reply.notices.length) noticed = { id: reply.id, at: performance.now() };
  const read = reply.id > (latest?.id ?? 0) && performance.now() - noticed.at > MILLISECONDS_TO_READ_A_NOTICE;
  if (reply.notices.length || read) notify(reply.notices);
  latest = reply;
  drawControls(reply);
  drawSpecies(reply);
  updateLink(reply.query, isAnswered() && !dragging);
  if (!scheduled) requestAnimationFrame(() => draw(applyLook(latest.state)));
  scheduled = true;
}

function draw(restyled) {
  const reply = latest;
  scheduled = false;
  drawReadouts(reply);
  drawUpload(reply);
  drawPlots(reply, { restyled });
  drawLesson(reply, isAnswered());
  drawSketch(reply.sketch);
  markDrawn();
  find("#loading").hidden = true;
  settle(reply);
}

async function settle(reply) {
  await painted();
  const finished = reply === latest && isAnswered() && reply.progress === null;
  find("#results").ariaBusy = !finished;
  if (finished) document.body.dataset.settled = reply.id;
}

applyLook();
onLookChange(() => latest && draw(true));
connect(receive);
