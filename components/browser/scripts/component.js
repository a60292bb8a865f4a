// The browser's half of pmdft.Dashboard: what Panel calls, on a page that may be someone else's.

import { build } from "pmdft/main";

/** @type {Host} Someone else's page, which is left alone. Its address would not bring a view back, so links have none. */
export const FOREIGN_PAGE = {
  query: null,
  address: "",
  shelf: null,
  follow() {},
  onTravel() {},
  reveal() {},
  recover: () => "Reload the page.",
};

const built = new WeakMap(); // Panel may render a view again, which must not start it afresh

export function render({ model }) {
  if (!built.has(model)) built.set(model, build(model, window.pmdftPage ?? FOREIGN_PAGE));
  const { root, remove } = built.get(model);
  root.onkeydown = (event) => event.stopPropagation(); // a notebook would take keys for its shortcuts
  model.on("remove", remove);
  return root;
}
