// Gathers the controls, the table and the rules into the inputs, and shows what the server says.
(({ byId, set, store, flag, counted, clicks, typed, say, state, draft }) => {
  const CHOICES = ["scale", "rack-travel"];
  const SWITCH = "settings-equal_effort";
  let defaults;
  let revision = 0;
  let timer;

  function place(inputs, id) {
    const [group, name] = id.split("-");
    return name ? [inputs[group], name] : [inputs, group];
  }

  function changed(parts = {}) {
    Object.assign(state.inputs, parts);
    revision += 1;
    draft.saveInputs();
    summarise();
    store("sources", { label: state.source, files: {} });
    // A large table is sent once the typing pauses.
    clearTimeout(timer);
    const send = () => store("inputs", structuredClone({ ...state.inputs, revision }));
    if (state.inputs.goods.length > 1000 && !parts.goods) timer = setTimeout(send, 300);
    else send();
  }

  function summarise() {
    const { goods } = state.inputs;
    const names = goods.map((good) =>
      String(good.category ?? "").normalize("NFKC").replace(/\s+/g, " ").trim().toLowerCase(),
    );
    const categories = new Set(names.filter(Boolean)).size;
    const stock = goods.filter((good) => good.location).length;
    byId("task-summary").textContent =
      `${state.source}\n${counted(goods.length, "good")}, ` +
      counted(categories, "category", "categories") +
      (stock ? `, ${stock.toLocaleString("en")} in stock` : "");
  }

  function setControls(inputs, ids = defaults.controls) {
    for (const id of ids) {
      const [owner, name] = place(inputs, id);
      const value = owner[name];
      if (id === SWITCH) set(id, { value: value ? ["on"] : [] });
      else if (id.startsWith("weights-")) set(id, { value, max: Math.max(10, Math.ceil(value)) });
      else set(id, { value: String(value ?? "") });
    }
  }

  function load(inputs, source) {
    Object.assign(state, { inputs: structuredClone(inputs), source });
    setControls(state.inputs);
    rackplan.table.draw();
    changed();
  }

  function replace(inputs, source, message) {
    const before = [state.inputs, state.source];
    load(inputs, source);
    const undo = () => {
      load(...before);
      rackplan.hush("notice");
    };
    rackplan.tell("info", message, { Undo: undo });
  }

  function keep(values) {
    state.kept = { ...state.kept, ...values };
    for (const [id, value] of Object.entries(values)) store(id, value);
  }

  function change({ changes, message, keep: kept = {}, run }) {
    const before = [state.inputs, state.source];
    const keptBefore = Object.fromEntries(Object.keys(kept).map((id) => [id, state.kept[id] ?? null]));
    const next = structuredClone(state.inputs);
    for (const [path, value] of Object.entries(changes)) {
      const [owner, name] = place(next, path);
      owner[name] = value;
    }
    keep(kept);
    load(next, state.source);
    const undo = () => {
      keep(keptBefore);
      load(...before);
      rackplan.hush("notice");
    };
    if (run) rackplan.jobs.run();
    if (message) rackplan.tell("info", message, { Undo: undo });
  }

  const isChecked = () => state.checked?.revision === revision;
  const isFresh = (answer, kind) => answer.fingerprint === state.checked?.fingerprints?.[kind];

  function markStale() {
    if (!isChecked()) return;
    const stale = state.result && !isFresh(state.result, "run") && !rackplan.jobs.isRunning("run");
    flag("stale-result", stale);
    const lines = ["Stale: the inputs have changed since this result. Press Run to bring it up to date."];
    say("stale", "warning", stale && !state.checked.errors ? lines : []);
    for (const [kind, study] of Object.entries(state.studies)) {
      const old = !isFresh(study, kind);
      byId(`${kind}-card`).classList.toggle("stale", old);
      if (!byId(`${kind}-card`).classList.contains("running")) {
        byId(`${kind}-status`).textContent = old ? "Stale: the inputs have changed." : "";
      }
    }
  }

  function showCheck(checked) {
    if (checked.revision !== revision) return;
    state.checked = checked;
    say("errors", "error", checked.errors);
    say("warnings", "warning", checked.warnings, { Close: () => rackplan.hush("warnings") });
    for (const id of defaults.controls) {
      const invalid = Boolean(checked.controls?.includes(id));
      byId(id)?.setAttribute("aria-invalid", invalid);
      if (invalid) byId(id).closest("details")?.setAttribute("open", "");
    }
    rackplan.table.refresh();
    markStale();
  }

  clicks.reset = () => {
    const { goods, rules } = state.inputs;
    replace({ ...defaults.inputs, goods, rules }, state.source, "The settings are the paper’s again.");
  };

  rackplan.inputs = {
    start: (given) => (defaults = given),
    defaults: () => defaults,
    changed,
    load,
    replace,
    change,
    keep,
    loadSample: (name) => store("sample-request", { name, stamp: Date.now() }),
    markStale,
    errors: () => (isChecked() ? state.checked.errors : undefined),
    resultIsFresh: () => Boolean(state.result) && isChecked() && isFresh(state.result, "run"),
  };

  window.dash_clientside.inputs = {
    checked: showCheck,
    change,
    newRules: (rules) => changed({ rules }),
    newWeights: (weights) =>
      setControls({ weights }, Object.keys(weights).map((name) => `weights-${name}`)),
    controlsChanged() {
      const before = JSON.stringify({ ...state.inputs, goods: null });
      for (const { prop_id: prop, value } of window.dash_clientside.callback_context.triggered) {
        const id = prop.replace(".value", "");
        const [owner, name] = place(state.inputs, id);
        owner[name] = id === SWITCH ? value.length > 0 : CHOICES.includes(id) ? value : typed(value);
      }
      if (JSON.stringify({ ...state.inputs, goods: null }) !== before) changed();
    },
  };
})(rackplan);
