// Building the page's elements. Text is only ever added as text.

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

/** The nodes of one of our own titles or symbols, in which _{...} is a subscript. */
export const typeset = (text) => text.split(/_\{([^}]*)\}/).map((part, n) => (n % 2 ? element("sub", {}, part) : part));

export const withoutMarkup = (text) => text.replace(/_\{([^}]*)\}/g, " $1");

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
  if (focused) find(`#${focused}`, target)?.focus();
}

/** Scrolls the dashboard, but not the page around it. */
export const bringIntoView = (part, inline = "nearest") =>
  part?.scrollIntoView({ block: "nearest", inline, container: "nearest" });
