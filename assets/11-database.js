// The browser's IndexedDB, as promises. docs/scenarios.md says what it holds.
(() => {
  const TABLES = ["scenarios", "drafts", "parts"];
  const channel = new BroadcastChannel("rackplan");
  let opened;

  const answerOf = (request) =>
    new Promise((resolve, reject) => {
      request.addEventListener("success", () => resolve(request.result));
      request.addEventListener("error", () => reject(request.error));
    });

  async function open() {
    const request = indexedDB.open("rackplan", 2);
    request.addEventListener("upgradeneeded", () => {
      for (const table of TABLES) request.result.createObjectStore(table);
    });
    return answerOf(request);
  }

  // All that `work` does is kept, or none of it. It may await nothing but the tables.
  async function transact(mode, work) {
    const transaction = (await (opened ??= open())).transaction(TABLES, mode);
    const ended = new Promise((resolve) => {
      for (const event of ["complete", "abort"]) transaction.addEventListener(event, () => resolve(event));
    });
    const handle = (name) => {
      const table = transaction.objectStore(name);
      return {
        get: (key) => answerOf(table.get(key)),
        all: (range) => answerOf(table.getAll(range)),
        keys: (range) => answerOf(table.getAllKeys(range)),
        put: (key, value) => table.put(value, key),
        remove: (key) => table.delete(key),
      };
    };
    const result = await work(Object.fromEntries(TABLES.map((name) => [name, handle(name)])));
    if ((await ended) === "abort") throw transaction.error;
    return result;
  }

  // Web storage that is switched off throws at a touch.
  function attempt(action) {
    try {
      return action();
    } catch {
      return null;
    }
  }

  rackplan.database = {
    attempt,
    read: (work) => transact("readonly", work),
    async write(work) {
      const result = await transact("readwrite", work);
      // oxlint-disable-next-line unicorn/require-post-message-target-origin -- a channel has none
      channel.postMessage("written");
      return result;
    },
    onOtherTabsWrite: (listener) => channel.addEventListener("message", listener),
  };
})();
