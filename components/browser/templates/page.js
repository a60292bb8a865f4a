// What only a page of its own may do: keep the state in the address and the history, and reload on a lost connection.

{
  const SECONDS_BETWEEN_RETRIES = 2;
  const SECONDS_AFTER_A_REFUSAL = 8; // longer, since the server may well refuse again

  const loading = document.getElementById("loading");
  const shelf = window.pmdftShelf;
  /** @returns {Place} */
  const here = () => ({ query: location.search.slice(1), file: history.state });
  /** Whether two places are one step of the history. Back brings no other file, so a new file is no change. */
  const isSame = (one, other) =>
    one.query === other?.query && (one.file?.key !== other.file?.key || one.file?.memo === other.file?.memo);
  let step = "arrival"; // the step of the present entry. Each step is one entry, however many states it passes.
  let below = null; // the entry before it, if known
  let isSpare = false; // whether the present entry's step changed nothing, as when a value was refused

  /** An entry is made as soon as the visitor acts, and is corrected when Python has confirmed the state. */
  function follow(/** @type {Place} */ place, newStep, isConfirmed) {
    const before = here();
    const isNoStep = newStep !== step && isConfirmed && isSame(place, before);
    const isNew = newStep !== step && !isNoStep && !isSpare;
    try {
      if (isNew || JSON.stringify(place) !== JSON.stringify(before))
        history[isNew ? "pushState" : "replaceState"](place.file, "", `${location.pathname}?${place.query}`);
    } catch (error) {
      return console.warn(error); // Safari refuses more than 100 in 10 s
    }
    if (isNoStep) return;
    if (isNew) below = before;
    [step, isSpare] = [newStep, isConfirmed && isSame(place, below)];
    shelf.followAddress();
  }

  /** The link holds the state and the shelf the upload, so a new session brings the view back. */
  const reload = async (seconds) => {
    await shelf.secure();
    for (;;) {
      await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
      const response = await fetch(location.pathname, { method: "HEAD", cache: "no-store" }).catch(() => null);
      if (response && response.status < 500) return location.reload();
    }
  };

  window.pmdftPage = {
    query: here().query,
    address: location.origin + location.pathname,
    shelf,
    follow,
    onTravel: (arrive) =>
      addEventListener("popstate", () => {
        const undidNothing = isSpare && isSame(here(), below);
        [step, below, isSpare] = ["arrival", null, false];
        if (undidNothing) history.back();
        else arrive(here());
      }),
    reveal: () => (loading.hidden = true),
    recover() {
      reload(SECONDS_BETWEEN_RETRIES);
      return "Reconnecting…";
    },
  };

  const failure = "The page could not start. Reload it, or try a newer browser.";
  addEventListener("error", () => (loading.querySelector("p").textContent = failure));

  // Bokeh only logs a websocket that is refused, so the page watches for an attempt that ends without a document.
  const embed = Bokeh.embed.embed_items;
  Bokeh.embed.embed_items = async (...items) => {
    if ((await embed(...items)).length) return;
    loading.append("The connection is lost. Reconnecting…");
    reload(SECONDS_AFTER_A_REFUSAL);
  };
}
