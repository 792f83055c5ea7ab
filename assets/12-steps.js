// How the other scripts edit the site or open another, and Undo.
(({ set, trigger, clicks, say, hush, tell, on, announce, call, answerOf, state, site }) => {
  // The site that was open before this one. Undo goes back to it once there is no step left.
  let previous = null;
  let defaults;
  let shownButtons;

  function valueAt(inputs, path) {
    const [group, name] = path.split("-");
    return name ? inputs[group][name] : inputs[group];
  }

  // The rows that differ, as [start, old rows, new rows].
  function splice(before, after) {
    const most = Math.min(before.length, after.length);
    let [start, tail] = [0, 0];
    while (start < most && before[start] === after[start]) start += 1;
    while (start + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail += 1;
    return [start, before.slice(start, before.length - tail), after.slice(start, after.length - tail)];
  }

  // Shows the edit at once, and sends it as an `Edit` of components/sites/edits.py.
  function apply({ changes: { goods, ...changes } = {}, answers = {}, report }, undo = false) {
    const patch = { ...answers, ...(goods && { "inputs.goods": goods }), ...(report && { "kept.report-text": report }) };
    const values = {};
    for (const [path, value] of Object.entries(changes)) {
      const [group, key] = path.split("-");
      values[path] = [valueAt(state.inputs, path) ?? null, value];
      patch[`inputs.${group}`] = key ? { ...(patch[`inputs.${group}`] ?? state.inputs[group]), [key]: value } : value;
    }
    const rows = goods && splice(state.inputs.goods, goods);
    return site.perform({ do: "edit", values, rows, answers, report: report && [state.kept["report-text"], report], undo }, patch);
  }

  // Carries out an operation, and shows what the server says of it.
  async function act(request) {
    const reply = await site.perform(request);
    if (reply?.message.length && !reply.opened) tell("info", reply.message, request.undo === false ? {} : { Undo: clicks.undo });
    return reply;
  }

  // An edit that Undo takes back. With a `source`, it starts a site of that name instead.
  async function change({ changes, message, run, source }) {
    if (source) return void site.perform({ do: "new-task", changes, source });
    const saved = apply({ changes }, true);
    if (run) rackplan.jobs.run();
    if (message && (await saved)) tell("info", message, { Undo: clicks.undo });
  }

  // Gives the sentence that says where the site that was open has gone.
  function show(next) {
    previous = site.link().site ? site.link() : null;
    site.open(next);
    return previous?.kind === "own" && !previous.deleted ? `“${previous.parts.name}” is saved, and listed under Scenarios.` : "";
  }

  function opened({ opened: next, message, conflict }) {
    const lines = [...message, show(next)].filter(Boolean);
    if (conflict) say("conflict", "warning", message, { "Back to the shared site": goBack, Close: () => hush("conflict") });
    else if (lines.length) tell("info", lines, { Undo: clicks.undo });
  }

  function goBack() {
    site.open(previous);
    previous = null;
    site.refresh();
  }

  // `ref` names a site or a sample. With neither, the server chooses. Null if it cannot be opened.
  async function open(ref, onFailure) {
    const next = await answerOf(() => call("open", ref), onFailure);
    if (!next) return null;
    const left = show(next);
    if (!previous) say("database", "warning", next.warnings, { Close: () => hush("database") });
    if (next.sample && !next.revision) announce("sample", next.sample);
    if (next.sample && !state.result) rackplan.jobs.run();
    return left;
  }

  async function loadSample(sample) {
    const left = await open({ sample });
    if (left) tell("info", `This is a sample. ${left}`, { "Go back to it": clicks.undo });
  }

  on("synced", () => {
    const { undo, redo } = site.link();
    const buttons = [!undo && !previous, !redo];
    if (String(buttons) !== shownButtons) ["undo", "redo"].forEach((id, n) => set(id, { disabled: buttons[n] }));
    shownButtons = String(buttons);
  });

  async function travel(direction) {
    await site.whenSaved();
    if (site.link()[direction]) site.perform({ do: direction });
    else if (direction === "undo" && previous) goBack();
  }

  Object.assign(clicks, { undo: () => travel("undo"), redo: () => travel("redo") });
  rackplan.inputs = {
    start(given) {
      defaults = given;
      for (const name of Object.keys(given.samples)) clicks[`sample-${name}`] = () => loadSample(name);
    },
    defaults: () => defaults,
    valueAt,
    splice,
    apply,
    act,
    change,
    open,
    opened,
    loadSample,
  };
  window.dash_clientside.inputs = {
    change: (step) => void change(step),
    relay: (value) => void rackplan.tabs.relay(trigger(), value),
  };
})(rackplan);
