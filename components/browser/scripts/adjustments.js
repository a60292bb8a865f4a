// The parameters that hold an entry for each plot or legend key: `scale`, `lock` and `hide`.

/** Replaces the entry that starts with `name`, or removes it if there is no new one. */
function setEntry(/** @type {Board["server"]} */ server, parameter, name, entry, gesture = null) {
  const others = server
    .intended(parameter)
    .split(",")
    .filter((each) => each && (parameter === "hide" ? each : each.split(":")[0]) !== name);
  server.change(parameter, String(entry ? [...others, entry] : others), gesture);
}

const scaleOf = (log) => (log ? "log" : "linear");

/** Rounds an axis's ends to a ten-thousandth of its length, which keeps a link short. */
function rounded([low, high]) {
  const digits = Math.min(Math.ceil(4 + Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low))), 17);
  return [low, high].map((end) => Number(end.toPrecision(digits || 4)));
}

export const setScale = (server, id, log) => setEntry(server, "scale", id, `${id}:${scaleOf(log)}`);

export const lock = (server, /** @type {Plot} */ { id, y }, ranges, gesture = null) =>
  setEntry(server, "lock", id, [id, scaleOf(y.log), ...ranges.flatMap(rounded)].join(":"), gesture);

export const unlock = (server, id) => setEntry(server, "lock", id, null);

export const toggleHidden = (server, key) =>
  setEntry(server, "hide", key, !server.intended("hide").split(",").includes(key) && key);
