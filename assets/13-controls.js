// The side bar. A control's id is the path of its value in the inputs.
(({ byId, set, flag, make, clicks, typed, on, state, inputs }) => {
  const kinds = () => inputs.defaults().controls.kinds;
  // By path, the value that its control stands for.
  const shown = {};

  function props(kind, value) {
    if (kind === "switch") return { value: value ? ["on"] : [] };
    if (kind === "slider") return { value, max: Math.max(10, Math.ceil(value)) };
    return { value: Array.isArray(value) ? value.join(", ") : String(value ?? "") };
  }

  const valueOf = (kind, value) => (kind === "switch" ? value.length > 0 : kind === "choice" ? value : typed(value));
  const reads = (kind, value) => String(props(kind, value).value);

  function follow() {
    for (const [path, kind] of Object.entries(kinds())) {
      const value = inputs.valueAt(state.inputs, path);
      if (reads(kind, value) !== reads(kind, shown[path])) set(path, props(kind, (shown[path] = value)));
    }
    if (state.inputs.weights.balance) flag("weighs-balance", true);
  }

  function showCheck({ summary, fill, has_stock: hasStock, controls }) {
    const counts = summary.split(/(?<=, )/).map((count) => make("span", {}, count));
    byId("task-summary").replaceChildren(`${state.source}\n`, ...counts);
    byId("task-fill").textContent = fill ?? "";
    byId("task-fill").classList.toggle("bad", Boolean(controls?.length));
    flag("has-stock", hasStock || state.inputs.max_moves !== 0 || controls?.includes("period_days"));
    for (const path of Object.keys(kinds())) {
      const isInvalid = Boolean(controls?.includes(path));
      if (byId(path)?.matches("input")) byId(path).setAttribute("aria-invalid", isInvalid);
      if (isInvalid) byId(path).closest("details")?.setAttribute("open", "");
    }
  }

  function start({ inputs: first, controls }) {
    for (const path of Object.keys(controls.kinds)) shown[path] = inputs.valueAt(first, path);
    for (const [id, step] of Object.entries(controls.presets)) clicks[id] = () => inputs.change(step);
  }

  on("inputs", follow);
  on("checked", showCheck);
  on("sample", () => flag("weighs-balance", state.inputs.weights.balance));
  clicks["show-balance"] = () => flag("weighs-balance", true);

  rackplan.controls = { start };
  window.dash_clientside.controls = {
    // Typing is no step to undo: the box has an undo of its own.
    changed() {
      const changes = {};
      for (const { prop_id: prop, value } of window.dash_clientside.callback_context.triggered) {
        const path = prop.replace(".value", "");
        const kind = kinds()[path];
        const given = valueOf(kind, value);
        if (reads(kind, given) !== reads(kind, shown[path])) changes[path] = shown[path] = given;
      }
      if (Object.keys(changes).length) inputs.apply({ changes });
    },
  };
})(rackplan);
