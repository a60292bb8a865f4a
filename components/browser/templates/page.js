// What only a page of its own may do: keep the state in the address and the history, and reload on a lost connection.

{
  const MILLISECONDS_BETWEEN_LINKS = 350; // Safari refuses more than 100 in 30 s
  const SECONDS_BETWEEN_RETRIES = 2;
  const SECONDS_AFTER_A_REFUSAL = 8; // which may well happen again

  const loading = document.getElementById("loading");
  const shelf = window.pmdftShelf;
  let query = location.search.slice(1);
  let timer = null;
  let [step, writtenStep] = ["arrival", "arrival"]; // each step is one entry, however many states it passes

  const write = () => {
    clearTimeout(timer);
    timer = null;
    if (location.search.slice(1) !== query) {
      const method = ["arrival", writtenStep].includes(step) ? "replaceState" : "pushState";
      history[method](null, "", `${location.pathname}?${query}`);
      writtenStep = step;
    }
    shelf.followAddress();
  };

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
    opening: ["link", location.search],
    address: location.origin + location.pathname,
    shelf,
    onTravel: (arrive) =>
      addEventListener("popstate", () => {
        [query, step, writtenStep] = [location.search.slice(1), "arrival", "arrival"];
        arrive(location.search);
      }),
    follow(newQuery, newStep, atOnce) {
      if (newStep !== step) write();
      [query, step] = [newQuery, newStep];
      if (atOnce) write();
      else timer ??= setTimeout(write, MILLISECONDS_BETWEEN_LINKS);
    },
    reveal: () => (loading.hidden = true),
    recover(unanswered) {
      query = String(new URLSearchParams({ ...Object.fromEntries(new URLSearchParams(query)), ...unanswered }));
      write();
      reload(SECONDS_BETWEEN_RETRIES);
      return "Reconnecting…";
    },
  };

  addEventListener(
    "error",
    () => (loading.querySelector("p").textContent = "The page could not start. Reload it, or try a newer browser."),
  );

  // Bokeh only logs a websocket that is refused, so the page watches for an attempt that ends without a document.
  const embed = Bokeh.embed.embed_items;
  Bokeh.embed.embed_items = async (...items) => {
    if ((await embed(...items)).length) return;
    loading.append("The connection is lost. Reconnecting…");
    reload(SECONDS_AFTER_A_REFUSAL);
  };
}
