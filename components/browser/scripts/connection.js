// Requests to Python and its replies, as Panel's messages.
// Python confirms each change of state at once, and draws it when it can. The link follows the first, and never waits.

import { find, findAll, on } from "pmdft/dom";
import { plotsOf } from "pmdft/reels";
import { movingWith } from "pmdft/sliders";

const SECONDS_UNTIL_STALE = 0.7;
const SECONDS_TO_CONFIRM = 1;

export class Connection {
  view = Math.random().toString(36).slice(2); // every view of a dashboard gets the replies to all of them
  lastId = 0;
  awaitedId = 0; // the last request that a drawing will answer
  commandId = 0; // the last of those that does more than set values
  answeredId = 0; // the last request that a drawing has answered
  actId = 0; // the last request by which the visitor has changed the state
  confirmedId = 0;
  chosen = { query: "", state: {}, file: null }; // as Python has last confirmed it
  isOffline = false;
  staleTimer = null;
  unsent = {}; // the value of a slider in motion, which goes when it rests or before anything else does
  gesture = null; // the drag or key press that set `unsent`; all its requests make one step of the history
  step = null; // the latest step of the history
  undrawn = new Map(); // name → {id, value}
  asked = new Map(); // id → the function that takes its reply
  listening = null; // the request whose replies keep coming, and the function that takes them

  constructor(model, root, /** @type {Host} */ host, signal, draw) {
    this.model = model;
    this.root = root;
    this.host = host;
    const listener = (reply) => this.receive(reply, draw);
    model.on("msg:custom", listener);
    on(signal, "abort", () => (model.off("msg:custom", listener), clearTimeout(this.staleTimer)));
    model.document.on_event("connection_lost", () => this.lose());
    model.document.on_event("client_reconnected", () => this.setOffline(false));
    this.arrive({ query: host.query, file: null });
    host.onTravel((place) => this.arrive(place));
  }

  /** Goes to a place in the history, and adds no entry to it. Without a query, Python's state stays. */
  arrive(/** @type {Place} */ { query, file }) {
    this.root.dispatchEvent(new Event("arrival")); // its listeners drop half-typed text and unfinished zooms
    if (file) this.postDrawn("recall", file);
    this.postDrawn(...(query === null ? ["set", {}] : ["link", query]));
    this.actId = this.commandId = this.arrivalId = this.lastId;
    this.confirmedId = this.lastId - 1; // what came before is overruled
    Object.assign(this, { unsent: {}, step: "arrival", chosen: { ...this.chosen, query: query ?? "", file } });
  }

  get isAnswered() {
    return this.answeredId >= this.awaitedId && !Object.keys(this.unsent).length;
  }

  isAnsweredBut(names) {
    return this.answeredId >= this.commandId && [...this.undrawn.keys()].every((name) => names.includes(name));
  }

  isUndrawn = (name) => name in this.unsent || this.undrawn.has(name);

  get isConfirmed() {
    return this.confirmedId >= this.actId;
  }

  /** The values that the visitor has set, and Python has yet to confirm. */
  get ahead() {
    const sent = [...this.undrawn].filter(([, { id }]) => id > this.confirmedId);
    return { ...Object.fromEntries(sent.map(([name, { value }]) => [name, value])), ...this.unsent };
  }

  intended = (name) => this.ahead[name] ?? this.chosen.state[name];

  /** The query of all that the visitor has chosen. */
  get link() {
    const { query, state } = this.chosen;
    const changes = Object.entries(this.ahead).filter(([name, value]) => String(value) !== state[name]);
    const link = new URLSearchParams(query);
    for (const [name, value] of changes) for (const each of movingWith(name, state)) link.set(each, value);
    return changes.length ? String(link) : query;
  }

  tellHost(isConfirmed) {
    this.host.follow({ query: this.link, file: this.chosen.file }, this.step, isConfirmed);
  }

  /** Gives the link, once Python has had a moment to refuse a value. */
  async confirmedLink() {
    const end = performance.now() + 1000 * SECONDS_TO_CONFIRM;
    while (!this.isConfirmed && performance.now() < end) await new Promise((resolve) => setTimeout(resolve, 10));
    return this.link;
  }

  post(command, value) {
    this.model.send_msg({ view: this.view, id: ++this.lastId, command, value });
    return this.lastId;
  }

  /** Sends a request that Python answers with a frame. */
  postDrawn(command, value) {
    this.awaitedId = this.post(command, value);
    this.markOutdated();
  }

  /** Counts the last request as a new step of the history, or as part of that gesture's step. */
  noteAct(gesture) {
    Object.assign(this, { actId: this.lastId, step: gesture ?? Symbol() });
  }

  /** Fades the curves, which no longer belong to the controls, unless `markDrawn` comes soon. */
  fadeSoon() {
    this.staleTimer ??= setTimeout(() => (this.root.dataset.stale = ""), 1000 * SECONDS_UNTIL_STALE);
  }

  markOutdated() {
    delete this.root.dataset.settled;
    this.fadeSoon();
  }

  get isStale() {
    return "stale" in this.root.dataset;
  }

  markDrawn(isUpToDate) {
    delete this.root.dataset.stale;
    clearTimeout(this.staleTimer);
    this.staleTimer = null;
    if (!isUpToDate) this.fadeSoon();
  }

  flush() {
    const changes = this.unsent;
    if (!Object.keys(changes).length) return;
    this.unsent = {};
    const before = this.link;
    this.postDrawn("set", changes);
    for (const [name, value] of Object.entries(changes)) this.undrawn.set(name, { id: this.lastId, value });
    this.noteAct(this.gesture);
    if (this.link !== before) this.tellHost(false);
  }

  change(name, value, gesture = null) {
    this.flush();
    this.hold(name, value, gesture);
    this.flush();
  }

  hold(name, value, gesture) {
    this.unsent[name] = value;
    this.gesture = gesture;
  }

  command(name, value = null) {
    this.flush();
    this.postDrawn(name, value);
    if (name === "fit") return; // a fit changes nothing until it ends
    this.commandId = this.lastId;
    this.noteAct(null);
    this.tellHost(false);
  }

  /** Sends a request whose replies keep coming to `take`. It replaces the last such request. */
  listen(name, value, take = null) {
    this.listening = { id: this.post(name, value), take };
  }

  /** Gives the reply to a request that changes nothing on the page, such as a download. */
  ask(name, value = null) {
    return new Promise((resolve) => this.follow(name, value, resolve));
  }

  /** Like `ask`, but `take` gets each of several replies. Gives the request's number. */
  follow(name, value, take) {
    this.flush();
    this.asked.set(this.post(name, value), take);
    return this.lastId;
  }

  receive(message, draw) {
    const reply = message.frame ? JSON.parse(message.frame) : message;
    if (message.frame) reply.plots = plotsOf(reply, new Float64Array(message.points));
    if (reply.chosen) this.confirm(JSON.parse(reply.chosen));
    if (reply.view === this.view) {
      if (reply.id === this.listening?.id) this.listening.take(reply);
      this.asked.get(reply.id)?.(reply);
      if (!reply.wanted && !reply.more) this.asked.delete(reply.id);
    }
    // Until Python has answered this view, its frames leave out the plots that the others have.
    if (!reply.answered || !(this.answeredId || this.view in reply.answered)) return;
    const before = this.answeredId;
    this.answeredId = reply.answered[this.view] ?? before;
    for (const [name, { id }] of this.undrawn) if (id <= this.answeredId) this.undrawn.delete(name);
    delete this.root.dataset.settled;
    draw(reply, this.answeredId > before);
  }

  confirm({ answered, ...chosen }) {
    const id = answered[this.view] ?? 0;
    if (id < this.arrivalId) return;
    // If all the visitor's acts were confirmed already, this change comes from a file, a fit, another view or Python.
    if (this.isConfirmed) {
      this.step = Symbol();
      this.markOutdated();
    }
    Object.assign(this, { confirmedId: id, chosen });
    this.tellHost(this.isConfirmed);
  }

  lose() {
    this.tellHost(true);
    find("#offline span", this.root).textContent = this.host.recover();
    this.setOffline(true);
    this.host.reveal();
    delete this.root.dataset.settled;
    for (const dialog of findAll("dialog", this.root)) dialog.close();
  }

  setOffline(offline) {
    this.isOffline = offline;
    find("#offline", this.root).hidden = !offline;
    this.root.toggleAttribute("data-offline", offline);
    for (const part of findAll("header, aside, main", this.root)) part.inert = offline;
  }
}
