// Building the page's elements. Text is only ever added as text.

const MARGIN = 3; // pixels around what is scrolled into view

export const find = (selector, parent) => parent.querySelector(selector);
export const findAll = (selector, parent) => [...parent.querySelectorAll(selector)];

export const copyOf = (template, root) => document.importNode(find(template, root).content.firstElementChild, true);

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (value !== false) made.setAttribute(name, value === true ? "" : value);
  }
  made.append(...children.filter(Boolean));
  return made;
}

export const button = (text, onclick, attributes = {}) => element("button", { ...attributes, onclick }, text);

/** Calls `act` at each of the `events`, whose names are parted by spaces. */
export function on(target, events, act, options = {}) {
  for (const event of events.split(" ")) target.addEventListener(event, act, options);
}

export function saveFile(parts, type, name) {
  const href = URL.createObjectURL(new Blob(parts, { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const listed = (words) => [words.slice(0, -1).join(", "), words.at(-1)].filter(Boolean).join(" and ");

const shown = new WeakMap();

/** Fills `target` with `build(value)`, unless it shows that value already. That keeps focus, and spares a reflow. */
export function show(target, value, build = (text) => [text]) {
  const key = JSON.stringify(value);
  if (shown.get(target) === key) return;
  shown.set(target, key);
  const active = target.getRootNode().activeElement;
  const focused = target.contains(active) && active.id;
  target.replaceChildren(...build(value).filter(Boolean));
  if (focused) find(`#${CSS.escape(focused)}`, target)?.focus();
}

/** The element that scrolls this part: one of the dashboard's, or the document on a page of its own. */
function scrollerOf(part) {
  for (let each = part.parentElement; each; each = each.parentElement)
    if (getComputedStyle(each).overflowY === "auto" && each.scrollHeight > each.clientHeight + 1) return each;
  return part.getRootNode().host?.matches(".page") ? document.documentElement : null;
}

/** Scrolls the dashboard as little as it can, and never the page around it. On a phone, the plots hide what is under them. */
export function bringIntoView(part) {
  const scroller = part?.getClientRects().length && scrollerOf(part);
  if (!scroller) return;
  const edge = scroller === document.documentElement ? 0 : scroller.getBoundingClientRect().top;
  const plots = find("#plots", scroller === document.documentElement ? part.getRootNode() : scroller);
  const covers = plots && !plots.contains(part) && getComputedStyle(plots).position === "sticky";
  const footer = Number.parseFloat(getComputedStyle(scroller).scrollPaddingBottom) || 0;
  const { top, bottom } = part.getBoundingClientRect();
  const above = top - MARGIN - edge - (covers ? plots.offsetHeight : 0);
  const beyond = bottom + MARGIN - (edge + scroller.clientHeight - footer);
  scroller.scrollTop += Math.min(above, Math.max(beyond, 0));
}
