// A site as a value, and the rules for changing and merging it. Nothing here touches the page.
//
// A site is never changed in place, so identity shows what has to be sent, drawn and saved. It
// consists of named parts, such as "files" or "inputs.rack". A patch is an object of new parts.
(() => {
  const GROUPS = ["inputs", "kept", "studies"];
  const SINGLES = ["name", "source", "isMadeUp", "files", "orderLines", "movements", "assumed", "result"];
  const EMPTY = {
    ...Object.fromEntries(SINGLES.map((name) => [name, null])),
    inputs: null,
    kept: {},
    studies: {},
    name: "",
    source: "",
    assumed: [],
  };

  const isAnswer = (name) => name === "result" || name.startsWith("studies.");
  const isEqual = (one, other) => one === other || JSON.stringify(one ?? null) === JSON.stringify(other ?? null);

  const partsOf = (site) =>
    Object.fromEntries([
      ...SINGLES.filter((name) => site[name] !== undefined).map((name) => [name, site[name]]),
      ...GROUPS.flatMap((group) => Object.entries(site[group] ?? {}).map(([key, part]) => [`${group}.${key}`, part])),
    ]);

  function patched(site, patch) {
    const next = { ...site };
    for (const [name, part] of Object.entries(patch)) {
      const [group, key] = name.split(".");
      if (!key) next[name] = part;
      else next[group] = { ...next[group], [key]: part };
      // A null input is a blank. In the other groups, null means that there is nothing.
      if (key && group !== "inputs" && part === null) delete next[group][key];
    }
    return next;
  }

  const changedNames = (before, after) =>
    Object.keys({ ...before, ...after }).filter((name) => (before[name] ?? null) !== (after[name] ?? null));

  const only = (parts, names) => Object.fromEntries(names.map((name) => [name, parts[name] ?? null]));

  function valueAt(inputs, path) {
    const [group, name] = path.split("-");
    return name ? inputs[group][name] : inputs[group];
  }

  // The patch for a step (`Step` in components/state/types.py). `assumptions` has the input paths
  // of each fact that can be assumed: once the user sets one of them, the fact is known.
  function patchFor(site, { changes = {}, keep = {}, studies = {}, ...step }, assumptions) {
    const patch = only(step, SINGLES.filter((name) => name in step));
    for (const [path, value] of Object.entries(changes)) {
      const [group, key] = path.split("-");
      const name = `inputs.${group}`;
      patch[name] = key ? { ...(patch[name] ?? site.inputs[group]), [key]: value } : value;
    }
    for (const [id, value] of Object.entries(keep)) patch[`kept.${id}`] = value;
    for (const [kind, study] of Object.entries(studies)) patch[`studies.${kind}`] = study;
    const stillAssumed = site.assumed.filter((fact) => !assumptions[fact]?.some((path) => path in changes));
    if (stillAssumed.length < site.assumed.length) patch.assumed ??= stillAssumed;
    return patch;
  }

  function mergedTicks(base, mine, theirs) {
    const merged = (key) => {
      const [before, own, other] = [base, mine, theirs].map((ticks) => new Set(ticks?.[key]));
      return [...new Set([...own, ...other])].filter((step) => !before.has(step) || (own.has(step) && other.has(step)));
    };
    return Object.fromEntries(Object.keys({ ...mine, ...theirs }).map((key) => [key, merged(key)]));
  }

  // A three-way merge of this tab's parts with the parts that another tab has changed since `base`.
  // Returns what this tab must `take` and `write`, or null if the two sides conflict.
  function merge(base, mine, theirs) {
    const write = only(mine, changedNames(base, mine));
    const take = {};
    for (const [name, part] of Object.entries(theirs)) {
      if (!(name in write)) take[name] = part;
      else if (name === "kept.ticks") take[name] = write[name] = mergedTicks(base[name], mine[name], part);
      else if (isEqual(base[name], mine[name])) take[name] = write[name] = part;
      else if (!isAnswer(name) && !isEqual(mine[name], part) && !isEqual(base[name], part)) return null;
    }
    return { take, write };
  }

  rackplan.siteParts = { EMPTY, isAnswer, partsOf, patched, changedNames, only, valueAt, patchFor, merge };
})();
