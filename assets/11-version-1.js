// Version 1 kept everything in web storage. It is moved to the database, and removed once it is there.
(({ database, draft }) => {
  const SCENARIO = "rackplan.scenario.";
  const DRAFT = "rackplan.draft.1.";
  const { attempt } = database;

  const keysOf = (area, prefix) => attempt(() => Object.keys(window[area]))?.filter((key) => key.startsWith(prefix)) ?? [];

  function draftIn(area) {
    const read = (part) => attempt(() => JSON.parse(window[area].getItem(DRAFT + part)));
    return Array.isArray(read("inputs")?.inputs?.goods) ? { ...read("inputs"), ...read("answers") } : null;
  }

  async function moveScenario(db, key) {
    const [given, text] = [key.slice(SCENARIO.length), localStorage.getItem(key)];
    if (text === null || (await db.scenarios.get(given)) === text) return;
    const name = rackplan.scenarios.freeName(given, await db.scenarios.keys());
    const renamed = name !== given && attempt(() => JSON.stringify({ ...JSON.parse(text), name }));
    db.scenarios.put(name, renamed || text);
  }

  async function move() {
    const [own, latest] = ["sessionStorage", "localStorage"].map(draftIn);
    const scenarios = keysOf("localStorage", SCENARIO);
    if (!own && !latest && !scenarios.length) return;
    await database.write(async (db) => {
      if (own) draft.adoptVersion1(db, own, true);
      if (latest && JSON.stringify(latest.inputs) !== JSON.stringify(own?.inputs)) draft.adoptVersion1(db, latest);
      await Promise.all(scenarios.map((key) => moveScenario(db, key)));
    });
    for (const key of scenarios) localStorage.removeItem(key);
    for (const area of ["sessionStorage", "localStorage"]) {
      for (const key of keysOf(area, DRAFT)) window[area].removeItem(key);
    }
  }

  // For a browser whose database cannot be opened.
  const unmoved = () => {
    const work = draftIn("sessionStorage") ?? draftIn("localStorage");
    return work && { ...work, version: 1 };
  };

  rackplan.version1 = { move, unmoved };
})(rackplan);
