// The site's work lists and their ticks (`KeptList` in components/state/types.py).
//
// A plan's list is kept as soon as it is printed, downloaded, ticked or accepted. Its ticks say what
// the crew has done. Its `applied` steps are those that have been written into the stock.
(({ counted, say, hush, tell, on, ask, taskQueue, state, inputs, site }) => {
  const accepting = taskQueue();

  const all = () => state.kept.accepted?.lists ?? [];
  const area = () => state.files?.area ?? "";
  const lists = () => all().filter((list) => !list.area || !area() || list.area === area());
  const ticksOf = (key) => state.kept.ticks?.[key] ?? [];
  const withKey = (key) => all().find((list) => list.key === key);
  const isStarted = (list) => list.applied.length > 0 || ticksOf(list.key).length > 0;
  const openSteps = (list) => (list.closed ? 0 : list.steps - ticksOf(list.key).length);
  const minus = (keys, others) => {
    const left = new Set(others);
    return keys.filter((key) => !left.has(key));
  };
  // Done by the crew, but not in the stock yet.
  const newTicks = (list) => (list.closed ? [] : minus(ticksOf(list.key), list.applied));
  const withNewTicks = () => lists().find((list) => newTicks(list).length);

  // The same steps can be planned again after a list was accepted. That is another list.
  function keyOfPlan(steps) {
    let key = steps;
    for (let n = 2; withKey(key)?.applied.length || withKey(key)?.closed; n += 1) key = `${steps}-${n}`;
    return key;
  }

  // `shown` is the server's description of the list that is on show, and `source` its plan.
  function fromPlan(shown, { result, algorithm }) {
    const name = algorithm in result.results ? algorithm : Object.keys(result.results).at(-1);
    const plan = { ...result.results[name], curve: [], frames: [] };
    return {
      key: keyOfPlan(shown.key),
      number: shown.number,
      date: new Date().toLocaleDateString("sv"),
      area: area(),
      steps: shown.routes.length,
      routes: shown.routes,
      applied: [],
      closed: false,
      algorithm: name,
      result: { ...result, results: { [name]: plan } },
    };
  }

  // A list that was only printed gives way to the next one.
  function including(list) {
    if (withKey(list.key)) return all().map((one) => (one.key === list.key ? list : one));
    return [...all().filter((one) => isStarted(one) || !lists().includes(one)), list];
  }

  const holding = (kept, more = {}) => ({ accepted: { last: "", ...state.kept.accepted, lists: kept, ...more } });
  const keep = (list) => void (withKey(list.key) || inputs.apply({ keep: holding(including(list)) }));

  // Two lists cannot both be under way, since each starts from the stock as it was.
  function isBlocked(list) {
    const other = lists().find((one) => one.key !== list.key && newTicks(one).length);
    if (other) tell("error", `Work list ${other.number} has ticked steps that are not in the stock yet. Accept or untick them first.`);
    return Boolean(other);
  }

  function tick(list, step, isDone) {
    if (isDone && !list.applied.includes(step) && isBlocked(list)) return;
    const others = minus(ticksOf(list.key), [step]);
    const ticks = { ...state.kept.ticks, [list.key]: isDone ? [...others, step] : others };
    inputs.apply({ keep: { ...(withKey(list.key) ? {} : holding(including(list))), ticks } });
  }

  // Makes the stock show exactly the `wanted` steps of the list. Says whether that was possible.
  async function write(list, wanted, message) {
    const [id, { goods, rack }] = [site.id(), state.inputs];
    const { applied, routes } = withKey(list.key) ?? list;
    const answer = await ask("accept", { goods, rack, routes, applied, wanted });
    if (!answer || site.id() !== id) return false;
    if (state.inputs.goods !== goods) return write(list, wanted, message);
    // Steps of another list that are not in the stock were planned for a stock that no longer exists.
    const isReplaced = (one) => one.key !== list.key && lists().includes(one) && one.applied.length < one.steps;
    const kept = including({ ...list, applied: wanted })
      .filter((one) => !isReplaced(one) || isStarted(one))
      .map((one) => (isReplaced(one) ? { ...one, closed: true } : one));
    inputs.change({ changes: answer, keep: holding(kept, { last: list.result.fingerprint ?? "" }), message });
    return true;
  }

  function acceptAll(list) {
    const open = openSteps(list) ? " The work list stays here until you clear it." : "";
    const message = `Accepted all ${counted(list.steps, "step")}: the stock is now as planned.${open}`;
    if (isBlocked(list)) return;
    // The list is kept first, so that Undo leaves it with any ticks that are made meanwhile.
    keep(list);
    accepting(() => write(list, list.routes.map(({ key }) => key), message));
  }

  function acceptTicked(list) {
    const rest = openSteps(list) ? `, and not the other ${counted(openSteps(list), "step")}` : "";
    const message = `The stock now includes ${counted(ticksOf(list.key).length, "ticked step")}${rest}.`;
    if (!isBlocked(list)) accepting(() => write(list, ticksOf(list.key), message));
  }

  // Calls `next` once every ticked step is in the stock; at once if there is none to write.
  function afterAcceptingTicks(next) {
    if (accepting.isEmpty() && !withNewTicks()) return void next();
    accepting(async () => {
      const list = withNewTicks();
      const fresh = list ? newTicks(list) : [];
      if (list && !(await write(list, [...list.applied, ...fresh]))) return;
      next();
      if (list) tell("info", `${counted(fresh.length, "ticked step")} of work list ${list.number} went into the stock first, so the new plan starts from there.`);
    });
  }

  function clear(list) {
    const open = openSteps(list) ? `, with ${counted(openSteps(list), "step")} not ticked` : "";
    const ticks = { ...state.kept.ticks, [list.key]: [] };
    const lost = newTicks(list).length;
    if (lost && !confirm(`${counted(lost, "ticked step")} of this list will not be written into the stock. Clear it anyway?`)) return;
    inputs.change({
      message: `The work list is cleared${open}. The stock is unchanged.`,
      keep: { ...holding(all().filter((one) => one.key !== list.key)), ticks },
    });
  }

  // What a new stock export shows of each list, by its key, as kept stores.
  function updated(progress) {
    if (!Object.keys(progress).length) return {};
    const done = Object.fromEntries(Object.entries(progress).map(([key, one]) => [key, one.done]));
    const update = (list) => (progress[list.key] ? { ...list, applied: done[list.key], closed: progress[list.key].closed } : list);
    return { ...holding(all().map(update)), ticks: { ...state.kept.ticks, ...done } };
  }

  // A new plan is never silently put on top of a list that the crew has not finished.
  function warnOfUnfinished() {
    const isOwnPlan = (list) => !list.applied.length && list.result.fingerprint === state.result.fingerprint;
    const list = inputs.resultIsFresh() && lists().findLast((one) => isStarted(one) && openSteps(one) && !isOwnPlan(one));
    if (!list) return hush("unfinished");
    const assumed = minus(list.applied, ticksOf(list.key)).length;
    const line = assumed
      ? `Work list ${list.number} has ${counted(assumed, "step")} not ticked yet. This plan assumes that the crew finishes that list first.`
      : `Work list ${list.number} has ${counted(openSteps(list), "open step")}. This plan replaces them, so the crew must stop working on that list.`;
    return say("unfinished", "warning", [line], { "Show that list": () => rackplan.workListTab.show(list.key) });
  }
  for (const event of ["inputs", "checked", "answers"]) on(event, warnOfUnfinished);

  rackplan.workLists = {
    lists,
    withKey,
    ticksOf,
    openSteps,
    isStarted,
    keyOfPlan,
    fromPlan,
    // Whether the stock differs from what the ticks say.
    differsFromTicks: (list) => !list.closed && Boolean(newTicks(list).length || minus(list.applied, ticksOf(list.key)).length),
    keep,
    tick,
    acceptAll,
    acceptTicked,
    afterAcceptingTicks,
    clear,
    updated,
    isIdle: accepting.isEmpty,
  };
})(rackplan);
