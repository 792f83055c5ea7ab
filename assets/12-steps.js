// How the other scripts change the site: by steps (`Step` in components/state/types.py), which Undo
// takes back. A step either edits the open site or starts a new one, and never overwrites another.
(({ set, trigger, clicks, tell, on, announce, ask, state, site, siteParts }) => {
  const { EMPTY, patchFor, patched } = siteParts;
  const MOST_UNDONE = 100;
  // An entry has a `patch` for the open site, or the `other` site to return to.
  const past = [];
  const future = [];
  let defaults;
  let assumptions = {};

  function showHistory() {
    set("undo", { disabled: !past.length });
    set("redo", { disabled: !future.length });
  }

  function record(entry) {
    past.push(entry);
    past.splice(0, past.length - MOST_UNDONE);
    future.length = 0;
    showHistory();
  }

  function travel(from, to) {
    const entry = from.pop();
    if (entry?.patch) to.push({ patch: site.commit(entry.patch) });
    if (entry?.other) {
      // The patches in the history belong to the site that is being left.
      from.length = to.length = 0;
      to.push({ other: site.switchTo(entry.other) });
    }
    showHistory();
  }

  function open(next) {
    const previous = site.switchTo(next);
    past.length = future.length = 0;
    if (previous.id) record({ other: previous });
    showHistory();
    return previous;
  }

  const patchOf = (before, step) => {
    const keep = step.lists ? { ...step.keep, ...rackplan.workLists.updated(step.lists) } : step.keep;
    return patchFor(before, { ...step, keep }, assumptions);
  };

  function startSite({ newSite, ...step }, inputs = state.inputs) {
    const blank = { ...EMPTY, inputs, name: step.source };
    const previous = open(site.created(patched(blank, patchOf(blank, step)), newSite));
    return previous.kind === "own" ? `“${previous.site.name}” is saved, and listed under Scenarios.` : "";
  }

  // A change that is not recorded for Undo, such as typing in a box or ticking a step.
  const apply = (step) => site.commit(patchOf(site.current(), step));

  function change({ message, run, ...step }) {
    const edited = step.changes?.goods && { source: state.source.replace(/(, edited)?$/, ", edited") };
    const left = step.newSite ? startSite(step) : record({ patch: apply({ ...edited, ...step }) });
    if (run) rackplan.jobs.run({ withStudy: run !== "plan" });
    const lines = Array.isArray(message) ? [...message, left].filter(Boolean) : [[message, left].join(" ").trim()].filter(Boolean);
    if (lines.length) tell("info", lines, { Undo: clicks.undo });
  }

  async function loadSample(name) {
    const step = await ask("sample", name);
    if (!step) return;
    const left = startSite({ ...step, newSite: "untouched", isMadeUp: true }, defaults.inputs);
    announce("sample", name);
    rackplan.jobs.open(name);
    if (left) tell("info", `This is a sample. ${left}`, { "Go back to it": clicks.undo });
  }

  // Undo must not take back what another browser tab has done since.
  on("merged", (names) => {
    for (const history of [past, future]) {
      const last = history.findLastIndex(({ patch }) => patch && names.some((name) => name in patch));
      history.splice(0, last + 1);
    }
    showHistory();
  });

  // What the server needs to know of the site in order to join files to it.
  site.forUpload = () => {
    const roles = (state.files?.list ?? []).map(({ role }) => role);
    const hasLinesFile = roles.includes("orders") || roles.includes("movements");
    return {
      inputs: state.inputs,
      used: state.files && { ...state.files, list: state.files.list.map(({ key, name, role }) => ({ key, name, role })) },
      order_lines: hasLinesFile ? null : state.orderLines,
      movements: roles.includes("movements") ? null : state.movements,
      is_sample: Boolean(state.isMadeUp),
      assumed: state.assumed,
      lists: (state.kept.accepted?.lists ?? []).map((list) => ({ ...list, result: null })),
      ticks: state.kept.ticks ?? {},
    };
  };

  Object.assign(clicks, { undo: () => travel(past, future), redo: () => travel(future, past) });
  rackplan.inputs = {
    start(given, wiring) {
      [defaults, assumptions] = [given, wiring.assumptions];
      for (const name of Object.keys(given.samples)) clicks[`sample-${name}`] = () => loadSample(name);
    },
    defaults: () => defaults,
    valueAt: siteParts.valueAt,
    apply,
    change,
    open,
    loadSample,
    forgetHistory() {
      past.length = future.length = 0;
      showHistory();
    },
  };
  window.dash_clientside.inputs = {
    change,
    loadSample: ({ name }) => void loadSample(name),
    relay: (value) => void rackplan.tabs.relay(trigger(), value),
  };
})(rackplan);
