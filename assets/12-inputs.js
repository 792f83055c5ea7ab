// The one way in which the work changes: by steps, each of which can be undone. A step has
// `changes` by path into the inputs, and may set the `source` label, the `files`, the `orderLines`,
// the `result` and, under `keep`, kept stores.
(({ set, store, trigger, clicks, tell, announce, ask, state, draft }) => {
  const PARTS = ["source", "files", "orderLines"];
  const MOST_UNDONE = 100;
  const past = [];
  const future = [];
  let defaults;
  let sampled = null;

  function valueAt(inputs, path) {
    const [group, name] = path.split("-");
    return name ? inputs[group][name] : inputs[group];
  }

  function withValue(inputs, [path, value]) {
    const [group, name] = path.split("-");
    return { ...inputs, [group]: name ? { ...inputs[group], [name]: value } : value };
  }

  const sourcesOf = ({ source, files }) => ({ label: source, files: files?.names ?? {} });

  // Returns the step that undoes it.
  function apply({ changes = {}, keep = {}, ...parts }) {
    const before = { ...state };
    const undoing = { changes: {}, keep: {} };
    for (const path of before.inputs ? Object.keys(changes) : []) undoing.changes[path] = valueAt(before.inputs, path);
    state.inputs = Object.entries(changes).reduce(withValue, state.inputs);
    for (const part of PARTS.filter((name) => name in parts)) [undoing[part], state[part]] = [state[part], parts[part]];
    for (const [id, value] of Object.entries(keep)) {
      undoing.keep[id] = state.kept[id] ?? null;
      state.kept = { ...state.kept, [id]: value };
      store(id, value);
    }
    if (state.inputs !== before.inputs) store("inputs", state.inputs);
    if (state.orderLines !== before.orderLines) store("order-lines", state.orderLines);
    if (state.source !== before.source || state.files !== before.files) store("sources", sourcesOf(state));
    announce("inputs", before.inputs);
    // A step that brings another task takes the result along, for its undoing to bring back.
    if ("result" in parts) undoing.result = state.result;
    if (parts.result) rackplan.jobs.keep("run", parts.result);
    return undoing;
  }

  function showHistory() {
    set("undo", { disabled: !past.length });
    set("redo", { disabled: !future.length });
  }

  function travel(from, to) {
    if (from.length) to.push(apply(from.pop()));
    showHistory();
  }

  function change({ message, run, ...step }) {
    const edited = step.changes?.goods && { source: state.source.replace(/(, edited)?$/, ", edited") };
    past.push(apply({ ...edited, ...step }));
    past.splice(0, past.length - MOST_UNDONE);
    future.length = 0;
    showHistory();
    if (run) rackplan.jobs.run();
    if (message) tell("info", message, { Undo: clicks.undo });
  }

  async function loadSample(name) {
    const step = await ask("sample", name);
    if (!step) return;
    // Only work of the user's own is worth a message that offers it back.
    const wasSample = JSON.stringify(state.inputs) === JSON.stringify(sampled ?? defaults.inputs);
    rackplan.upload.cancel();
    change({ ...step, result: null });
    sampled = state.inputs;
    announce("sample", name);
    rackplan.jobs.open(name);
    if (!wasSample) tell("info", `The sample has replaced “${past.at(-1).source}”.`, { Undo: clicks.undo });
  }

  Object.assign(clicks, { undo: () => travel(past, future), redo: () => travel(future, past) });

  rackplan.inputs = {
    start(given) {
      defaults = given;
      for (const name of Object.keys(given.samples)) clicks[`sample-${name}`] = () => loadSample(name);
    },
    defaults: () => defaults,
    valueAt,
    apply,
    change,
  };
  window.dash_clientside.inputs = {
    change,
    loadSample: ({ name }) => void loadSample(name),
    stored(value) {
      rackplan.tabs.relay(trigger(), value);
      if (!(trigger() in state.kept) || JSON.stringify(state.kept[trigger()]) === JSON.stringify(value ?? null)) return;
      state.kept = { ...state.kept, [trigger()]: value };
      draft.save();
    },
  };
})(rackplan);
