// Reads and writes sites in the database. A site has a head in the table "sites" and its parts in
// "parts", so a turned slider does not write the table and the files again. The head has a stamp
// for each part, which shows what another browser tab has changed.
//
// A head's `kind` is "untouched" for a sample or scenario that was only opened, "trial" for made-up
// data on which only settings were tried, and otherwise "own".
(({ newToken, freeName, database, siteParts }) => {
  const { EMPTY, isAnswer, partsOf, patched, changedNames, only, merge } = siteParts;
  const VERSION = 4;
  const KINDS = ["untouched", "trial", "own"];
  // So many untouched sites are kept for the tabs that show them, and so many trials.
  const MOST_SPARE = 3;

  const rangeOf = (id) => IDBKeyRange.bound([id], [id, []]);
  const newestFirst = (heads) => heads.toSorted((a, b) => b.edited - a.edited);
  const ownNames = (heads) => heads.filter(({ kind }) => kind === "own").map(({ name }) => name);
  const higherKind = (one, other) => (KINDS.indexOf(one) > KINDS.indexOf(other) ? one : other);

  function remove(db, id) {
    db.sites.remove(id);
    db.parts.remove(rangeOf(id));
  }

  function put(db, head, parts) {
    const stamps = { ...head.stamps };
    for (const [name, part] of Object.entries(parts)) {
      db.parts.put([head.id, name], part);
      stamps[name] = newToken();
    }
    const next = { ...head, stamps };
    if ("name" in parts) next.name = parts.name;
    if ("inputs.goods" in parts) next.rows = parts["inputs.goods"].length;
    if (!Object.keys(parts).every(isAnswer)) next.edited = Date.now();
    db.sites.put(head.id, next);
    return next;
  }

  async function create(db, { id, kind, version = VERSION }, parts) {
    const heads = newestFirst(await db.sites.all());
    const spare = kind === "own" ? [] : heads.filter((head) => head.kind === kind).slice(MOST_SPARE - 1);
    for (const head of spare) remove(db, head.id);
    const name = kind === "own" ? freeName(parts.name, ownNames(heads)) : parts.name;
    return put(db, { id, kind, version }, { ...parts, name });
  }

  // Writes what this tab has changed, and reads what others have. `known` has the site's id and
  // kind, and the parts (`base`) and `stamps` that this tab last saw in the database.
  // If the two sides conflict, the site keeps the other tab's work and this tab's becomes a copy.
  async function exchange(db, known, mine) {
    const head = await db.sites.get(known.id);
    if (!head) {
      const isUnchanged = known.stamps && !changedNames(known.base, mine).length;
      if (isUnchanged) return { head: known, take: {} };
      const created = await create(db, known, mine);
      return { head: created, take: created.name === mine.name ? {} : { name: created.name } };
    }
    const names = Object.keys(head.stamps).filter((name) => head.stamps[name] !== known.stamps[name]);
    const values = await Promise.all(names.map((name) => db.parts.get([head.id, name])));
    const merged = merge(known.base, mine, Object.fromEntries(names.map((name, n) => [name, values[n]])));
    if (!merged) {
      const copy = await create(db, { id: newToken(), kind: "own" }, { ...mine, name: `${mine.name} (copy)` });
      return { head: copy, take: { name: copy.name }, conflictWith: head.name };
    }
    const kind = higherKind(head.kind, known.kind);
    if (kind === "trial" && head.kind !== kind) {
      const trials = newestFirst(await db.sites.all()).filter((other) => other.kind === kind);
      for (const { id } of trials.slice(MOST_SPARE - 1)) remove(db, id);
    }
    // The same sample can become a site of the user's own more than once.
    if (kind === "own" && head.kind !== kind) {
      const name = freeName(mine.name, ownNames(await db.sites.all()));
      if (name !== mine.name) merged.write.name = merged.take.name = name;
    }
    const hasNews = Object.keys(merged.write).length || head.version !== VERSION;
    return { head: hasNews ? put(db, { ...head, kind, version: VERSION }, merged.write) : head, take: merged.take };
  }

  // If the storage is nearly full, results are left out: they can be computed again, and edits cannot.
  async function sync(known, mine) {
    try {
      return await database.write((db) => exchange(db, known, mine));
    } catch {
      const withoutAnswers = { ...mine, ...only({}, Object.keys(mine).filter(isAnswer)) };
      return database.write((db) => exchange(db, known, withoutAnswers));
    }
  }

  const load = (id) =>
    database.read(async (db) => {
      const head = await db.sites.get(id);
      if (!head) return null;
      const [keys, values] = await Promise.all([db.parts.keys(rangeOf(id)), db.parts.all(rangeOf(id))]);
      const base = Object.fromEntries(keys.map(([, name], n) => [name, values[n]]));
      const site = patched({ ...EMPTY, name: head.name }, base);
      return { head, site, base: partsOf(site), isOld: head.version < VERSION };
    });

  rackplan.siteStorage = {
    higherKind,
    create,
    sync,
    load,
    // The user's own sites come first, and within each kind the one edited last.
    list: async () => {
      const heads = newestFirst(await database.read((db) => db.sites.all()));
      return ["own", "trial"].flatMap((kind) => heads.filter((head) => head.kind === kind));
    },
    rename: (id, name) =>
      database.write(async (db) => {
        const head = await db.sites.get(id);
        if (head) put(db, { ...head, kind: "own" }, { name });
      }),
    remove: (id) => database.write((db) => remove(db, id)),
  };
})(rackplan);
