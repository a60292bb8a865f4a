// Keeps a tab's upload in the visitor's own browser, so that it outlives a reload and the server.
// The tab's sessionStorage holds a note, without which no page asks for the bytes. These need IndexedDB's room.

{
  const NOTE = `pmdft upload ${location.pathname}`;
  const MILLISECONDS_KEPT = 24 * 3600 * 1000; // a closed tab cannot clear up, so a later page does

  /** @type {Shelved} */
  let held = null;
  let pending = Promise.resolve();

  const address = () => String(new URLSearchParams(location.search));

  /** One after the other. A browser may refuse any storage, which costs only what would have been kept. */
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

  const readNote = () => JSON.parse(sessionStorage.getItem(NOTE));

  async function store({ key, content }) {
    const bytes = await content;
    await onFiles((files) => files.put(bytes, key));
  }

  function writeNote() {
    if (!held) return;
    const note = { key: held.key, name: held.name, memo: held.memo, address: address() };
    try {
      sessionStorage.setItem(NOTE, JSON.stringify(note));
    } catch (error) {
      console.warn(error);
    }
  }

  let found = null;
  const arrivedAt = address();
  const opened = inTurn(async () => {
    const note = readNote();
    if (note?.address === arrivedAt) {
      found = note;
      found.content = await onFiles((files) => files.get(note.key));
    }
    await onFiles((files) => files.delete(IDBKeyRange.upperBound(`${Date.now() - MILLISECONDS_KEPT}`)));
  });

  window.pmdftShelf = {
    take: () => opened.then(() => found),
    put(upload) {
      const isNew = upload.key !== held?.key;
      if (isNew && upload.key !== found?.key) this.clear();
      held = upload;
      writeNote();
      if (isNew) inTurn(() => store(upload));
    },
    clear() {
      [held, found] = [null, null];
      try {
        const note = readNote();
        sessionStorage.removeItem(NOTE);
        if (note) inTurn(() => onFiles((files) => files.delete(note.key)));
      } catch (error) {
        console.warn(error);
      }
    },
    followAddress: writeNote,
    secure: () => inTurn(() => held && store(held)), // another tab may have cleared it up
  };
}
