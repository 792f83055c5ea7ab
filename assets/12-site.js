// The site that is open. This file alone changes it: every change is a patch, which is shown, saved
// and merged with the changes of other browser tabs. Other scripts read it as `rackplan.state`.
(({ store, say, hush, tell, announce, newToken, taskQueue, orNull, database, siteParts, siteStorage }) => {
  const { EMPTY, isAnswer, partsOf, patched, changedNames } = siteParts;
  const OPEN_SITE = "rackplan.site";
  // A change to any other part of made-up data is only a trial of settings.
  const OWN_WORK = /^(name|files|kept\..*|inputs\.(goods|rules|bins))$/;
  const saves = taskQueue();

  // `site` is the value. The rest is what the database held when this tab last looked.
  let open = { site: EMPTY };
  let checked = null;

  const state = {};
  for (const name of Object.keys(EMPTY)) Object.defineProperty(state, name, { enumerable: true, get: () => open.site[name] });
  Object.defineProperty(state, "checked", { enumerable: true, get: () => checked });

  const sourcesOf = ({ source, files, name, assumed }) => ({
    label: source,
    files: files?.names ?? {},
    area: files?.area ?? "",
    name,
    assumed,
  });

  // Dash's stores are copies for the server's callbacks. Nothing is ever read back from them.
  function show(before) {
    const { site } = open;
    const stores = { inputs: "inputs", orderLines: "order-lines", movements: "movements", result: "result" };
    for (const [name, id] of Object.entries(stores)) if (site[name] !== before[name]) store(id, site[name]);
    for (const id of changedNames(before.kept, site.kept)) store(id, site.kept[id] ?? null);
    for (const kind of changedNames(before.studies, site.studies)) store(`${kind}-study`, site.studies[kind] ?? null);
    if (["source", "files", "name", "assumed"].some((name) => site[name] !== before[name])) store("sources", sourcesOf(site));
    const changed = changedNames(partsOf(before), partsOf(site));
    if (site.inputs !== before.inputs || !changed.every(isAnswer)) announce("inputs", before.inputs);
    if (changed.some(isAnswer)) announce("answers");
  }

  const remember = () => orNull(() => sessionStorage.setItem(OPEN_SITE, open.id));

  // Takes in the outcome of a save. `sent` is the site as it was when the save began.
  function receive(own, sent, { head, take, conflictWith }) {
    const before = own.site;
    const edited = changedNames(partsOf(sent), partsOf(before));
    // A part that was edited meanwhile keeps its old base, so the next save merges it again.
    const deferred = Object.keys(take).filter((name) => edited.includes(name));
    const taken = Object.fromEntries(Object.entries(take).filter(([name]) => !deferred.includes(name)));
    own.base = { ...partsOf(sent), ...taken, ...siteParts.only(own.base, deferred) };
    own.stamps = { ...head.stamps, ...siteParts.only({}, deferred) };
    Object.assign(own, { id: head.id, kind: siteStorage.higherKind(own.kind, head.kind), site: patched(before, taken) });
    if (own !== open) return;
    remember();
    if (Object.keys(taken).length) {
      announce("merged", Object.keys(taken));
      show(before);
    }
    if (conflictWith) {
      const lines = [`Another browser tab changed “${conflictWith}” at the same time. Your version is saved as “${head.name}”, and both are listed under Scenarios.`];
      say("conflict", "warning", lines, { Close: () => hush("conflict") });
    }
  }

  function save(own = open) {
    if (!own.id) return null;
    return saves(async () => {
      const sent = own.site;
      try {
        receive(own, sent, await siteStorage.sync(own, partsOf(sent)));
        hush("unsaved");
        announce("saved", own.kind);
      } catch {
        if (own.kind === "untouched" || changedNames(own.base, partsOf(sent)).every(isAnswer)) return;
        const advice = "Download the table, or delete a site or a scenario.";
        say("unsaved", "warning", [`The browser’s storage is full or switched off, so a reload would lose your edits. ${advice}`]);
      }
    });
  }

  // Returns the patch that undoes this one.
  function commit(patch) {
    const before = open.site;
    const parts = partsOf(before);
    const changed = Object.keys(patch).filter((name) => (patch[name] ?? null) !== (parts[name] ?? null));
    const edits = changed.filter((name) => !isAnswer(name));
    if (edits.length) {
      const isTrial = before.isMadeUp && !edits.some((name) => OWN_WORK.test(name));
      open.kind = siteStorage.higherKind(open.kind, isTrial ? "trial" : "own");
    }
    open.site = patched(before, siteParts.only(patch, changed));
    save();
    show(before);
    return siteParts.only(parts, changed);
  }

  // Shows another site. Returns the one that was open, which this function can show again.
  function switchTo(next) {
    const previous = open;
    open = next;
    remember();
    hush("conflict");
    save();
    announce("site");
    show(previous.site);
    return previous;
  }

  const created = (site, kind) => ({ id: newToken(), kind, site, base: {}, stamps: null });

  // A saved site, for `switchTo`. Null if there is none with this id.
  async function loaded(id) {
    const found = await saves(() => siteStorage.load(id));
    if (!found) return null;
    const { head, base, isOld } = found;
    const titles = Object.values(rackplan.inputs.defaults().samples);
    const site = isOld ? await rackplan.earlierReleases.upgraded(found.site, titles) : found.site;
    if (!site) tell("error", `“${head.name}” could not be opened. It is still saved, and listed under Scenarios.`);
    return site && { id, kind: head.kind, site, base, stamps: head.stamps };
  }

  database.onOtherTabsWrite(() => save());
  // A tab that the browser had frozen has missed what the others announced.
  document.addEventListener("visibilitychange", () => document.hidden || save());

  rackplan.state = Object.freeze(state);
  rackplan.site = {
    commit,
    switchTo,
    created,
    loaded,
    current: () => open.site,
    id: () => open.id,
    kind: () => open.kind,
    rememberedId: () => orNull(() => sessionStorage.getItem(OPEN_SITE)),
    remove: (id) => saves(() => siteStorage.remove(id)),
    isSaved: () => saves.isEmpty() && !rackplan.isAsking() && rackplan.workLists.isIdle() && rackplan.scenarios.isIdle(),
    setChecked: (value) => store("checked", (checked = value)),
  };
})(rackplan);
