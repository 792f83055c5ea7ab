// The browser's IndexedDB, as promises. docs/scenarios.md says what it holds.
(({ say, hush }) => {
  const VERSION = 4;
  const TABLES = ["scenarios", "sites", "parts"];
  const channel = new BroadcastChannel("rackplan");
  let connection = null;

  const answerOf = (request) =>
    new Promise((resolve, reject) => {
      request.addEventListener("success", () => resolve(request.result));
      request.addEventListener("error", () => reject(request.error));
    });

  async function open() {
    const request = indexedDB.open("rackplan", VERSION);
    request.addEventListener("upgradeneeded", () => {
      const missing = TABLES.filter((table) => !request.result.objectStoreNames.contains(table));
      for (const table of missing) request.result.createObjectStore(table);
      rackplan.earlierReleases.convertDrafts(request.transaction);
    });
    request.addEventListener("blocked", () => {
      say("database", "warning", ["An earlier version of rackplan is open in another tab. Close or reload that tab to continue."]);
    });
    const database = await answerOf(request).finally(() => hush("database"));
    database.addEventListener("versionchange", () => database.close());
    return database;
  }

  async function attempt(mode, work) {
    const transaction = (await (connection ??= open())).transaction(TABLES, mode);
    const ended = new Promise((resolve) => {
      for (const event of ["complete", "abort"]) transaction.addEventListener(event, () => resolve(event));
    });
    let hasWritten = false;
    const handle = (name) => {
      const table = transaction.objectStore(name);
      return {
        get: (key) => answerOf(table.get(key)),
        all: (range) => answerOf(table.getAll(range)),
        keys: (range) => answerOf(table.getAllKeys(range)),
        put: (key, value) => (hasWritten = Boolean(table.put(value, key))),
        remove: (key) => (hasWritten = Boolean(table.delete(key))),
      };
    };
    try {
      const result = await work(Object.fromEntries(TABLES.map((name) => [name, handle(name)])));
      if ((await ended) === "abort") throw transaction.error ?? new Error("The transaction was aborted.");
      // oxlint-disable-next-line unicorn/require-post-message-target-origin -- a channel has none
      if (hasWritten) channel.postMessage("written");
      return result;
    } catch (error) {
      rackplan.orNull(() => transaction.abort());
      throw error;
    }
  }

  // Everything that `work` writes is kept, or none of it. It may await nothing but the tables.
  // A browser may close the connection at any time, so after a failure it is opened again once.
  async function transact(mode, work) {
    try {
      return await attempt(mode, work);
    } catch (error) {
      if (error?.name === "QuotaExceededError") throw error;
      connection?.then((database) => database.close(), () => {});
      connection = null;
      return attempt(mode, work);
    }
  }

  // Whether the browser agrees to keep the data even when its disk runs low.
  let persistence;
  const askToPersist = () => (persistence ??= Promise.resolve(navigator.storage?.persist?.() ?? false).catch(() => false));

  rackplan.database = {
    read: (work) => transact("readonly", work),
    write: (work) => transact("readwrite", work),
    onOtherTabsWrite: (listener) => channel.addEventListener("message", listener),
    askToPersist,
  };
})(rackplan);
