// What pointer, keys and play buttons do to the sliders.

import { findAll } from "pmdft/dom";

const MILLISECONDS_TO_HOVER = 60; // so that a pointer on its way elsewhere starts no work

const on = (target, events, act) => events.split(" ").map((event) => target.addEventListener(event, act));

/** @param {import("pmdft/motion").Motion} motion */
export function listenToSliders(/** @type {Board} */ { root, server }, motion) {
  let gesture = null; // one drag, or one press of a key however long
  let keyIsDown = false;
  let dwelling = null;

  for (const slider of motion.sliders) {
    const [track, button] = [slider.parentElement, slider.nextElementSibling];
    const hover = () => motion.attend("hovered", slider);
    on(track, "pointerenter", () => (dwelling = setTimeout(hover, MILLISECONDS_TO_HOVER)));
    on(track, "pointerleave", () => (clearTimeout(dwelling), motion.attend("hovered", null)));
    on(track, "focusin", () => motion.attend("focused", slider));
    on(track, "focusout", ({ relatedTarget }) => track.contains(relatedTarget) || motion.attend("focused", null));
    on(slider, "pointerdown", () => ((gesture = Symbol()), motion.setPlay(""), hover()));
    on(slider, "keydown", ({ repeat }) => ((keyIsDown = true), repeat || (gesture = Symbol())));
    on(slider, "input", () => motion.move(slider, gesture));
    on(slider, "change", () => keyIsDown || motion.letGo());
    on(slider, "keyup blur pointerup pointercancel", () => (motion.letGo(), ([keyIsDown, gesture] = [false, null])));
    on(button, "click", () => motion.setPlay(server.intended("play") === slider.name ? "" : slider.name));
  }

  // Nobody could type in a box that play keeps writing.
  for (const box of findAll(".slider input:not([type])", root))
    on(box, "focus", () => [...motion.names, "permittivity"].includes(box.name) && motion.setPlay(""));
}
