// Keeps the work across reloads and visits. A browser tab writes only to a draft of its own, so
// no tab overwrites another's. Each edit makes a new edition; a draft whose edition another has
// carried on from is superseded, and any other is offered until the user discards it.
(({ state, say, hush, on, database }) => {
  const OWN = "rackplan.draft";
  const INTERRUPTED = "rackplan.interrupted";
  const UNTOUCHED = "untouched";
  const GROUPS = ["inputs", "kept", "studies"];
  const SINGLES = ["source", "files", "orderLines", "result"];
  const MOST_SUPERSEDED = 3;
  const MOST_ANCESTORS = 50;
  const { attempt } = database;

  let head = { edition: UNTOUCHED, ancestors: [], edited: 0 };
  let isOwn = false;
  let written = null;
  let queue = Promise.resolve();
  let queued = 0;

  const token = () => crypto.getRandomValues(new Uint32Array(3)).join("-");
  const partsOfDraft = (id) => IDBKeyRange.bound([id], [id, []]);
  const isAnswer = (name) => name === "result" || name.startsWith("studies.");

  // Parts are written apart, so that a turned slider does not write the table and the files again.
  const partsOf = (work) =>
    Object.fromEntries([
      ...SINGLES.map((name) => [name, work[name] ?? null]),
      ...GROUPS.flatMap((group) =>
        Object.entries(work[group] ?? {}).map(([key, value]) => [`${group}.${key}`, value]),
      ),
    ]);

  async function workOf(db, id) {
    const work = Object.fromEntries(GROUPS.map((group) => [group, {}]));
    const values = await db.parts.all(partsOfDraft(id));
    (await db.parts.keys(partsOfDraft(id))).forEach(([, name], n) => {
      const [group, key] = name.split(".");
      if (key) work[group][key] = values[n];
      else work[name] = values[n];
    });
    return work;
  }

  function put(db, next, parts, names = Object.keys(parts)) {
    db.drafts.put(next.id, next);
    for (const name of names) db.parts.put([next.id, name], parts[name]);
  }

  function remove(db, id) {
    db.drafts.remove(id);
    db.parts.remove(partsOfDraft(id));
  }

  const newestFirst = (heads) => heads.toSorted((a, b) => b.edited - a.edited || b.saved - a.saved);
  const supersedes = (one, other) =>
    one.ancestors.includes(other.edition) ||
    (one.edition === other.edition ? one.saved > other.saved : other.edition === UNTOUCHED);
  const live = (heads) => newestFirst(heads.filter((one) => !heads.some((other) => supersedes(other, one))));

  const summary = (work) => ({ label: work.source, goods: work.inputs.goods.length });

  async function write(parts, changed, about) {
    const isEdit = changed.some((name) => !isAnswer(name));
    head = await database.write(async (db) => {
      // A duplicated browser tab starts with the same draft as its own; the stamp tells.
      const isMine = isOwn && (await db.drafts.get(head.id))?.stamp === head.stamp;
      const next = { ...head, ...about, version: 2, stamp: token(), saved: Date.now(), offered: false };
      if (!isMine) {
        const ancestors = [...new Set([...head.ancestors, head.edition])].slice(-MOST_ANCESTORS);
        Object.assign(next, { id: token(), from: head.edition }, isEdit && { ancestors });
      } else if (isEdit && head.from === head.edition) next.ancestors = [...head.ancestors, head.edition];
      if (isEdit) Object.assign(next, { edition: token(), edited: Date.now() });
      put(db, next, parts, isMine ? changed : undefined);
      return next;
    });
    isOwn = true;
    attempt(() => sessionStorage.setItem(OWN, head.id));
  }

  async function writeChanges() {
    const parts = partsOf(state);
    const changed = Object.keys(parts).filter((name) => parts[name] !== written[name]);
    if (!changed.length) return;
    const about = summary(state);
    // Results can be made again; edits cannot.
    const edits = Object.fromEntries(Object.entries(parts).map(([n, part]) => [n, isAnswer(n) ? null : part]));
    const withoutAnswers = () => write(edits, [...changed, ...Object.keys(parts).filter(isAnswer)], about);
    try {
      await write(parts, changed, about).catch(withoutAnswers);
      written = parts;
      hush("draft");
    } catch {
      if (changed.every(isAnswer)) return;
      say("draft", "warning", [
        "The browser’s storage is full or switched off, so a reload would lose your edits. " +
          "Download the table, or delete a scenario.",
      ]);
    }
  }

  function save() {
    if (!written) return;
    queued += 1;
    queue = queue.then(writeChanges).finally(() => (queued -= 1));
  }

  // This tab's own work, or else the latest. Null if there is none.
  const restore = () =>
    database.write(async (db) => {
      const heads = await db.drafts.all();
      const current = live(heads);
      const own = heads.find(({ id }) => id === attempt(() => sessionStorage.getItem(OWN)));
      const spent = newestFirst(heads).filter((one) => one !== own && !current.includes(one));
      for (const { id } of spent.slice(MOST_SUPERSEDED)) remove(db, id);
      const chosen = own ?? current[0];
      if (!chosen) return null;
      [head, isOwn] = [chosen, Boolean(own) && chosen.version === 2];
      return { ...(await workOf(db, chosen.id)), version: chosen.version };
    });

  // Work that this tab's does not contain.
  const others = () =>
    database.read(async (db) =>
      live(await db.drafts.all()).filter(({ id, edition }) => id !== head.id && edition !== head.edition && edition !== UNTOUCHED),
    );

  async function open(id) {
    await queue;
    sessionStorage.setItem(OWN, id);
    location.reload();
  }

  // Each is offered once at a start; the Scenarios tab goes on listing it.
  const markOffered = (id) =>
    database.write(async (db) => {
      const stored = await db.drafts.get(id);
      if (stored) db.drafts.put(id, { ...stored, offered: true });
    });

  function adoptVersion1(db, work, isThisTabs) {
    const [id, now] = [token(), Date.now()];
    const next = { id, ...summary(work), version: 1, edition: token(), ancestors: [], edited: now, saved: now };
    put(db, next, partsOf(work));
    if (isThisTabs) sessionStorage.setItem(OWN, id);
  }

  function wasInterrupted() {
    const was = attempt(() => sessionStorage.getItem(INTERRUPTED));
    attempt(() => sessionStorage.removeItem(INTERRUPTED));
    return Boolean(was);
  }

  on("inputs", save);
  rackplan.draft = {
    restore,
    // What the page holds now is what was restored: only changes to it are edits.
    begin: () => void (written = partsOf(state)),
    save,
    isSaved: () => !queued,
    others,
    open,
    markOffered,
    discard: (id) => database.write((db) => remove(db, id)),
    adoptVersion1,
    wasInterrupted,
    noteInterruption: () => attempt(() => sessionStorage.setItem(INTERRUPTED, "yes")),
  };
})(rackplan);
