// Keeps a tab's files in the visitor's own browser, so that they outlive a reload and the server.
// The bytes are in IndexedDB, which has room for them. Only a tab whose sessionStorage has a note of them reads them.

{
  const NOTE = `pmdft upload ${location.pathname}`;
  const MILLISECONDS_KEPT = 24 * 3600 * 1000; // a closed tab cannot clear up, so a later page does

  /** @type {[string, Shelved][]} Each with its role */
  let held = [];
  let pending = Promise.resolve();

  const address = () => String(new URLSearchParams(location.search));
  const readNote = () => JSON.parse(sessionStorage.getItem(NOTE));

  /** Runs work on the storage in turn. A browser may refuse it, which costs only what would have been kept. */
  const inTurn = (work) => (pending = pending.then(work).catch((error) => console.warn(error)));

  const onFiles = (action) =>
    new Promise((resolve, reject) => {
      const opening = indexedDB.open("pmdft");
      opening.onupgradeneeded = () => opening.result.createObjectStore("files");
      opening.onerror = () => reject(opening.error);
      opening.onsuccess = () => {
        const transaction = opening.result.transaction("files", "readwrite");
        const request = action(transaction.objectStore("files"));
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = () => reject(transaction.error);
        opening.result.close();
      };
    });

  async function store({ key, content }) {
    const bytes = await content;
    await onFiles((files) => files.put(bytes, key));
  }

  function writeNote() {
    const files = Object.fromEntries(held.map(([role, { key, name, memo }]) => [role, { key, name, memo }]));
    if (held.length) sessionStorage.setItem(NOTE, JSON.stringify({ files, address: address() }));
    else sessionStorage.removeItem(NOTE);
  }

  function tolerantly(work) {
    try {
      work();
    } catch (error) {
      console.warn(error);
    }
  }

  /** @type {Kept} */
  let found = {};
  const arrivedAt = address();
  const opened = inTurn(async () => {
    const note = readNote();
    if (note?.address === arrivedAt) found = note.files ?? { upload: note }; // as earlier releases wrote it
    for (const file of Object.values(found)) file.content = await onFiles((files) => files.get(file.key));
    await onFiles((files) => files.delete(IDBKeyRange.upperBound(`${Date.now() - MILLISECONDS_KEPT}`)));
  });

  window.pmdftShelf = {
    take: () => opened.then(() => found),
    put(kept) {
      const has = (files, key) => files.some(([, file]) => file.key === key);
      const before = held;
      held = Object.entries(kept).filter(([, file]) => file);
      for (const [, file] of held) if (!has(before, file.key)) inTurn(() => store(file));
      tolerantly(() => {
        for (const { key } of Object.values(readNote()?.files ?? {}))
          if (!has(held, key)) inTurn(() => onFiles((files) => files.delete(key)));
        writeNote();
      });
    },
    followAddress: () => held.length && tolerantly(writeNote),
    secure: () => inTurn(() => Promise.all(held.map(([, file]) => store(file)))), // another tab may have cleared up
  };
}
