// What only a page of its own may do: keep the state in the address, and reload when the connection is lost.

{
  const MILLISECONDS_BETWEEN_LINKS = 350; // Safari refuses more than 100 in 30 s
  const SECONDS_BETWEEN_RETRIES = 2;
  const SECONDS_AFTER_A_REFUSAL = 8; // which may well happen again

  const loading = document.getElementById("loading");
  let query = location.search.slice(1);
  let timer = null;

  const write = () => {
    clearTimeout(timer);
    timer = null;
    if (location.search !== `?${query}`) history.replaceState(null, "", `${location.pathname}?${query}`);
  };

  /** The link holds the whole state, so a new session brings the view back. */
  const reload = async (seconds) => {
    for (;;) {
      await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
      const response = await fetch(location.pathname, { method: "HEAD", cache: "no-store" }).catch(() => null);
      if (response && response.status < 500) return location.reload();
    }
  };

  window.pmdftPage = {
    opening: ["link", location.search],
    address: location.origin + location.pathname,
    follow(newQuery, atOnce) {
      query = newQuery;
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
