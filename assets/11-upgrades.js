// Converts what earlier releases kept in the browser into sites and scenarios.
(({ newToken, orNull, freeName, ask, database, siteParts, siteStorage }) => {
  // The first release used web storage.
  const SCENARIO = "rackplan.scenario.";
  const DRAFT = "rackplan.draft.1.";
  const AREAS = ["sessionStorage", "localStorage"];
  // The second release kept the id of a browser tab's draft under this key.
  const OWN_DRAFT = "rackplan.draft";

  const keysOf = (area, prefix) => orNull(() => Object.keys(window[area]))?.filter((key) => key.startsWith(prefix)) ?? [];

  function draftIn(area) {
    const read = (part) => orNull(() => JSON.parse(window[area].getItem(DRAFT + part)));
    if (!Array.isArray(read("inputs")?.inputs?.goods)) return null;
    return { ...siteParts.EMPTY, ...read("inputs"), ...read("answers"), name: read("inputs").source ?? "Site" };
  }

  async function moveScenario(db, key) {
    const [given, text] = [key.slice(SCENARIO.length), localStorage.getItem(key)];
    if (text === null || (await db.scenarios.get(given)) === text) return;
    const name = freeName(given, await db.scenarios.keys());
    const renamed = name !== given && orNull(() => JSON.stringify({ ...JSON.parse(text), name }));
    db.scenarios.put(name, renamed || text);
  }

  // Returns the id of the site that this browser tab showed under an earlier release, if any.
  async function moveWebStorage() {
    const [own, latest] = AREAS.map(draftIn);
    const scenarios = keysOf("localStorage", SCENARIO);
    if (!own && !latest && !scenarios.length) return orNull(() => sessionStorage.getItem(OWN_DRAFT));
    const ownId = own && newToken();
    await database.write(async (db) => {
      const add = (id, site) => siteStorage.create(db, { id, kind: "own", version: 1 }, siteParts.partsOf(site));
      if (own) await add(ownId, own);
      if (latest && JSON.stringify(latest.inputs) !== JSON.stringify(own?.inputs)) await add(newToken(), latest);
      await Promise.all(scenarios.map((key) => moveScenario(db, key)));
    });
    for (const key of scenarios) localStorage.removeItem(key);
    for (const area of AREAS) for (const key of keysOf(area, DRAFT)) window[area].removeItem(key);
    return ownId;
  }

  // The second release kept drafts, and hid those that another draft had continued. Each becomes a
  // site. Their parts are already where a site's parts belong.
  function convertDrafts(upgrade) {
    if (!upgrade.db.objectStoreNames.contains("drafts")) return;
    const request = upgrade.objectStore("drafts").getAll();
    request.addEventListener("success", () => {
      const names = [];
      for (const draft of request.result.toSorted((a, b) => b.edited - a.edited)) {
        names.push(freeName(draft.label || "Site", names));
        const { id, version, goods: rows } = draft;
        const kind = draft.edition === "untouched" ? "trial" : "own";
        const edited = draft.edited || draft.saved;
        upgrade.objectStore("sites").put({ id, kind, version, rows, edited, name: names.at(-1), stamps: {} }, id);
      }
      upgrade.db.deleteObjectStore("drafts");
    });
  }

  // The server brings the inputs, results and work lists to the current format. Null if that fails.
  async function upgraded(site, sampleTitles) {
    const { inputs, result, studies, kept } = site;
    const answer = await ask("upgrade", { inputs, result, studies, accepted: kept.accepted ?? null });
    if (!answer) return null;
    const { accepted, ...rest } = answer;
    const label = site.source.replace(/, edited$/, "");
    // The first two releases did not record this.
    const isMadeUp = site.isMadeUp ?? (sampleTitles.includes(label) || label.endsWith("(made up)"));
    return { ...site, ...rest, isMadeUp, kept: { ...kept, accepted } };
  }

  // For a browser whose database cannot be opened.
  const unmoved = () => draftIn("sessionStorage") ?? draftIn("localStorage");

  rackplan.earlierReleases = { moveWebStorage, convertDrafts, upgraded, unmoved };
})(rackplan);
