// Sends what earlier releases kept in this browser to the server, once. It stays in the browser too.
(({ orNull, say, hush, call, answerOf }) => {
  const COPIED = "rackplan.copied-to-server";
  const [SCENARIO, DRAFT] = ["rackplan.scenario.", "rackplan.draft.1."];

  const resultOf = (request) =>
    new Promise((resolve, reject) => {
      request.addEventListener("success", () => resolve(request.result));
      request.addEventListener("error", () => reject(request.error));
    });

  // The entries of each table of the second and third release, by its name.
  async function tables() {
    if (!(await indexedDB.databases()).some(({ name }) => name === "rackplan")) return {};
    const database = await resultOf(indexedDB.open("rackplan"));
    const entries = async (name) => {
      const table = database.transaction(name).objectStore(name);
      const [keys, values] = await Promise.all([table.getAllKeys(), table.getAll()].map(resultOf));
      return [name, keys.map((key, n) => [key, values[n]])];
    };
    return Object.fromEntries(await Promise.all([...database.objectStoreNames].map(entries)).finally(() => database.close()));
  }

  function inWebStorage(area, prefix) {
    const entries = orNull(() => Object.entries(window[area])) ?? [];
    return entries.filter(([key]) => key.startsWith(prefix)).map(([key, text]) => [key.slice(prefix.length), text]);
  }

  // `EarlierWork` in components/sites/earlier_releases.py. Scenarios come last, to find their sites.
  async function earlierWork() {
    const { sites = [], drafts = [], parts = [], scenarios = [] } = await tables().catch(() => ({}));
    const partsOf = (id) => Object.fromEntries(parts.filter(([key]) => key[0] === id).map(([key, part]) => [key[1], part]));
    const firstDrafts = ["localStorage", "sessionStorage"].map((area) => Object.fromEntries(inWebStorage(area, DRAFT)));
    return [
      ...firstDrafts.filter(({ inputs }) => inputs).map((draft) => ({ draft })),
      ...[...sites, ...drafts].map(([id, head]) => ({ head, parts: partsOf(id) })),
      ...[...scenarios, ...inWebStorage("localStorage", SCENARIO)].map((scenario) => ({ scenario })),
    ];
  }

  rackplan.copyEarlierWork = async () => {
    if (orNull(() => localStorage.getItem(COPIED))) return;
    const faults = [];
    let isKept = true;
    for (const work of await earlierWork()) {
      const name = work.scenario?.[0] ?? work.head?.name ?? work.head?.label ?? "The draft";
      const note = ([cause]) => faults.push(`“${name}” is still in this browser, but could not be copied to the server. ${cause}`);
      isKept = (await answerOf(() => call("earlier-work", null, work), note)) && isKept;
    }
    const finish = () => {
      orNull(() => localStorage.setItem(COPIED, "yes"));
      hush("earlier-work");
    };
    if (isKept) finish();
    say("earlier-work", "error", faults, { "Try again": () => location.reload(), "Leave it": finish });
  };
})(rackplan);
