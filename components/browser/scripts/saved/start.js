// Opens a saved page: the same dashboard as on a server, with a recording in place of Python.

import { element, find, findAll } from "pmdft/dom";
import { build, FOREIGN_PAGE } from "pmdft/main";
import { inflated } from "pmdft/reels";
import { Playback } from "pmdft/saved/playback";
import { Recording } from "pmdft/saved/recording";

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
  return bytes;
}

/** Runs BokehJS and embeds an empty document, from which blanks.js takes the class for its own. */
async function startBokeh(code) {
  document.head.append(element("script", {}, new TextDecoder().decode(code)));
  const doc = { version: Bokeh.version, title: "", roots: [] };
  await Bokeh.embed.embed_item({ doc, root_id: "", version: Bokeh.version }, document.body.appendChild(element("div")));
}

export async function start() {
  const { scenes, home, style } = JSON.parse(find("#contents", document).textContent);
  const [bokeh, ...parts] = await Promise.all(findAll(".part", document).map((part) => inflated(bytesOf(part.text))));
  await startBokeh(bokeh);
  const recordings = parts.map((content) => new Recording(content));
  const playback = new Playback(scenes, recordings);
  const reveal = () => (find("#loading", document).hidden = true);
  const { root } = build(playback, { ...FOREIGN_PAGE, saved: { home, reels: playback.reels }, reveal });
  playback.root = root;
  root.dataset.saved = home ? "site" : "";
  const shadow = find("#dashboard", document).attachShadow({ mode: "open" });
  shadow.append(element("style", {}, style), root);
}
