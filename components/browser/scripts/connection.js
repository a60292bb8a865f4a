// Requests to Python and its replies, as Panel's messages.

import { find, findAll } from "pmdft/dom";

const SECONDS_UNTIL_STALE = 0.7;

export class Connection {
  view = Math.random().toString(36).slice(2); // every view of a dashboard gets the replies to all of them
  lastId = 0;
  awaitedId = 0; // the last request that a drawing will answer
  commandId = 0; // the last of those that does more than set values
  answeredId = 0;
  isOffline = false;
  staleTimer = null;
  unsent = {}; // the value of a slider in motion, which goes when it rests or before anything else does
  gesture = null; // what that belongs to, if several requests make one step of the history
  steps = new Map(); // id → its gesture
  step = null; // that of the latest frame
  state = {};
  unconfirmed = new Map(); // name → {id, value}
  asked = new Map(); // id → the function that takes its reply
  listening = null; // the request whose replies keep coming, and the function that takes them

  /** @param {Host} host */
  constructor(model, root, host, draw) {
    this.model = model;
    this.root = root;
    this.host = host;
    this.listener = (reply) => this.receive(reply, draw);
    model.on("msg:custom", this.listener);
    model.document.on_event("connection_lost", () => this.lose());
    model.document.on_event("client_reconnected", () => this.setOffline(false));
    this.arrive(...host.opening);
    host.onTravel((query) => this.arrive("link", query));
  }

  /** At a place in the history, which the answer must not add to. */
  arrive(command, value) {
    this.command(command, value);
    this.arrivalId = this.lastId;
    this.steps.set(this.lastId, "arrival");
  }

  get isAnswered() {
    return this.answeredId >= this.awaitedId && !Object.keys(this.unsent).length;
  }

  isAnsweredBut(names) {
    return this.answeredId >= this.commandId && [...this.unconfirmed.keys()].every((name) => names.includes(name));
  }

  isUnconfirmed = (name) => name in this.unsent || this.unconfirmed.has(name);

  intended = (name) => this.unsent[name] ?? this.unconfirmed.get(name)?.value ?? this.state[name];

  post(command, value) {
    this.model.send_msg({ view: this.view, id: ++this.lastId, command, value });
    return this.lastId;
  }

  postDrawn(command, value) {
    this.awaitedId = this.post(command, value);
    this.markOutdated();
  }

  markOutdated() {
    delete this.root.dataset.settled;
    this.staleTimer ??= setTimeout(this.markStale, 1000 * SECONDS_UNTIL_STALE);
  }

  /** The curves no longer belong to the controls, and nothing newer is coming at once. */
  markStale = () => {
    this.root.dataset.stale = "";
  };

  get isStale() {
    return "stale" in this.root.dataset;
  }

  markDrawn(isUpToDate = this.isAnswered) {
    delete this.root.dataset.stale;
    clearTimeout(this.staleTimer);
    this.staleTimer = isUpToDate ? null : setTimeout(this.markStale, 1000 * SECONDS_UNTIL_STALE);
  }

  flush() {
    const changes = this.unsent;
    if (!Object.keys(changes).length) return;
    this.unsent = {};
    this.postDrawn("set", changes);
    if (this.gesture) this.steps.set(this.lastId, this.gesture);
    for (const [name, value] of Object.entries(changes)) this.unconfirmed.set(name, { id: this.lastId, value });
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

  release(name) {
    delete this.unsent[name];
  }

  command(name, value = null) {
    this.flush();
    this.postDrawn(name, value);
    if (name !== "fit") this.commandId = this.lastId; // which changes nothing until it ends
  }

  /** In place of the last such request. */
  listen(name, value, take = null) {
    this.listening = { id: this.post(name, value), take };
  }

  /** For what changes nothing on the page, such as a download. */
  ask(name, value = null) {
    this.flush();
    return new Promise((resolve) => this.asked.set(this.post(name, value), resolve));
  }

  /** Offers a file, which Python asks for piece by piece when its turn comes. `read(start, end)` gives the bytes. */
  offer(file, read, onEnd) {
    this.flush();
    const upload = this.post("upload", file);
    this.asked.set(upload, async ({ wanted }) => {
      if (wanted) this.post("piece", { upload, content: await read(...wanted) });
      else onEnd();
    });
  }

  receive(message, draw) {
    const reply = message.frame ? { ...JSON.parse(message.frame), points: message.points } : message;
    if (reply.outdated) this.markOutdated();
    if (reply.view === this.view) {
      if (reply.id === this.listening?.id) this.listening.take(reply);
      this.asked.get(reply.id)?.(reply);
      if (!reply.wanted) this.asked.delete(reply.id);
    }
    // Until Python has answered this view, its frames leave out the plots that the others have.
    if (!reply.answered || !(this.answeredId || this.view in reply.answered)) return;
    const before = this.answeredId;
    this.answeredId = reply.answered[this.view] ?? before;
    this.state = reply.state;
    if (this.answeredId > before) this.step = this.steps.get(this.answeredId) ?? this.answeredId;
    for (const id of this.steps.keys()) if (id <= this.answeredId) this.steps.delete(id);
    for (const [name, { id }] of this.unconfirmed) if (id <= this.answeredId) this.unconfirmed.delete(name);
    delete this.root.dataset.settled;
    draw(reply, this.answeredId > before);
  }

  lose() {
    const unanswered = Object.fromEntries([...this.unconfirmed].map(([name, { value }]) => [name, value]));
    find("#offline span", this.root).textContent = this.host.recover({ ...unanswered, ...this.unsent });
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

  remove() {
    this.model.off("msg:custom", this.listener);
    clearTimeout(this.staleTimer);
  }
}
