// Requests to the server and its replies, through the one model of the Bokeh session.

import { find } from "pmdft/dom";

const SECONDS_TO_CONNECT = 45;
const SECONDS_BETWEEN_RETRIES = 2;
const SECONDS_AFTER_A_REFUSAL = 8; // which may well happen again
const SECONDS_UNTIL_STALE = 0.7;

let channel = null;
let lastId = 0;
let awaitedId = 0; // the last request that a drawing will answer
let answeredId = 0;
let staleTimer = null;
let unsent = {};
const unconfirmed = new Map(); // name → {id, value}
const asked = new Map(); // id → the function that takes its reply

export const isAnswered = () => answeredId >= awaitedId && !Object.keys(unsent).length;
export const isUnconfirmed = (name) => name in unsent || unconfirmed.has(name);

function post(command, value) {
  channel.request = JSON.stringify({ id: ++lastId, command, value });
  return lastId;
}

function postDrawn(command, value) {
  awaitedId = post(command, value);
  delete document.body.dataset.settled;
  staleTimer ??= setTimeout(markStale, 1000 * SECONDS_UNTIL_STALE);
}

/** The curves no longer belong to the controls, and nothing newer is coming at once. */
function markStale() {
  document.body.dataset.stale = "";
  flush();
  staleTimer = setTimeout(markStale, 1000 * SECONDS_BETWEEN_RETRIES);
}

export function markDrawn() {
  delete document.body.dataset.stale;
  clearTimeout(staleTimer);
  staleTimer = isAnswered() ? null : setTimeout(markStale, 1000 * SECONDS_UNTIL_STALE);
}

function flush() {
  const changes = unsent;
  if (!Object.keys(changes).length) return;
  unsent = {};
  postDrawn("set", changes);
  for (const [name, value] of Object.entries(changes)) unconfirmed.set(name, { id: lastId, value });
}

/** During a drag only one request is under way; the next carries the latest value. */
export function change(name, value, { dragging = false } = {}) {
  if (!channel) return;
  if (!dragging) flush();
  unsent[name] = value;
  if (!dragging || answeredId >= awaitedId) flush();
}

export function command(name, value = null) {
  if (!channel) return;
  flush();
  postDrawn(name, value);
}

/** For what changes nothing on the page, such as a download. */
export function ask(name, value = null) {
  flush();
  return new Promise((resolve) => asked.set(post(name, value), resolve));
}

/** Offers a file, which the server asks for piece by piece when its turn comes. `read(start, end)` gives base64. */
export function offer({ name, size }, read, onEnd) {
  if (!channel) return onEnd();
  flush();
  const upload = post("upload", { name, size });
  asked.set(upload, async ({ wanted }) => {
    if (wanted) post("piece", { upload, content: await read(...wanted) });
    else onEnd();
  });
}

function receive(reply, draw) {
  if (!reply.plots) {
    asked.get(reply.id)?.(reply);
    if (!reply.wanted) asked.delete(reply.id);
    return;
  }
  answeredId = reply.id;
  for (const [name, { id }] of unconfirmed) if (id <= answeredId) unconfirmed.delete(name);
  if (answeredId >= awaitedId) flush();
  draw(reply);
}

const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));

/** The link holds the whole state, so a new session brings the view back. */
async function reconnect(seconds) {
  const link = new URL(location.href);
  for (const [name, { value }] of unconfirmed) link.searchParams.set(name, value);
  for (const [name, value] of Object.entries(unsent)) link.searchParams.set(name, value);
  history.replaceState(null, "", link);
  find("#offline").hidden = false;
  document.body.dataset.offline = "";
  delete document.body.dataset.settled;
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  for (const part of document.querySelectorAll("header, aside, main")) part.inert = true;
  for (;;) {
    await pause(seconds);
    const response = await fetch(location.pathname, { method: "HEAD", cache: "no-store" }).catch(() => null);
    if (response && response.status < 500) return location.reload();
  }
}

export async function connect(draw) {
  const deadline = performance.now() + 1000 * SECONDS_TO_CONNECT;
  while (!(channel = Bokeh.documents.map((each) => each.get_model_by_name("channel")).find(Boolean))) {
    if (performance.now() > deadline || "attempted" in document.body.dataset) return reconnect(SECONDS_AFTER_A_REFUSAL);
    await pause(0.01);
  }
  channel.document.on_event("connection_lost", () => reconnect(SECONDS_BETWEEN_RETRIES));
  channel.properties.reply.change.connect(() => receive(JSON.parse(channel.reply), draw));
  command("link", location.search);
}
