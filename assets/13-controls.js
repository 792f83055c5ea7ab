// The side bar. A control's id is the path of its value in the inputs.
(({ byId, set, flag, make, counted, clicks, typed, on, state, inputs }) => {
  const declared = () => inputs.defaults().controls;
  const valueAt = (path) => inputs.valueAt(state.inputs, path);
  // By path, the value that its control stands for.
  const shown = {};
  let shownPreset;

  function props(kind, value) {
    if (kind === "switch") return { value: value ? ["on"] : [] };
    return { value: Array.isArray(value) ? value.join(", ") : String(value ?? "") };
  }

  function valueOf(kind, value) {
    if (kind === "switch") return value.length > 0;
    return kind === "choice" || kind === "text" ? value : typed(value);
  }

  const reads = (kind, value) => String(props(kind, value).value);

  function matchingPreset() {
    const matches = ([, weights]) => Object.entries(weights).every(([path, weight]) => valueAt(path) === weight);
    return Object.entries(declared().weights).find(matches)?.[0] ?? null;
  }

  function showInputs() {
    for (const [path, kind] of Object.entries(declared().kinds)) {
      const value = valueAt(path);
      if (reads(kind, value) !== reads(kind, shown[path])) set(path, props(kind, (shown[path] = value)));
    }
    showSliders();
    if (matchingPreset() !== shownPreset) set("weight-preset", { value: (shownPreset = matchingPreset()) });
    // Once shown, the fourth slider stays, so that it does not vanish while it is dragged to zero.
    if (valueAt("weights-balance")) flag("weighs-balance", true);
    flag("double-deep", valueAt("rack-depth") === 2);
    flag("has-order-dates", state.orderLines || state.movements);
    showAssumed();
    showListedLimits();
  }

  // A slider follows its box, as long as that holds a number.
  function showSliders() {
    for (const { id } of document.querySelectorAll(".weight [id$=-slider]")) {
      const value = Number(String(valueAt(id.replace("-slider", "")) ?? "none").replace(",", "."));
      if (value >= 0 && value !== shown[id]) set(id, { value: (shown[id] = value), max: Math.max(10, Math.ceil(value)) });
    }
  }

  // An empty box must not say "none" while the bin list gives that limit.
  function showListedLimits() {
    for (const name of ["beam_limit", "bay_limit"]) {
      const placeholder = state.inputs.bins?.listed?.[name] ? "bin list" : "none";
      if (byId(`rack-${name}`)?.placeholder !== placeholder) set(`rack-${name}`, { placeholder });
    }
  }

  function showAssumed() {
    const paths = new Set((state.assumed ?? []).flatMap((key) => declared().assumptions[key] ?? []));
    for (const path of Object.keys(declared().kinds)) {
      byId(path)?.closest(".field").classList.toggle("is-assumed", paths.has(path));
    }
  }

  function showCheck({ summary, fill, share, has_stock: hasStock, controls = [] }) {
    const counts = summary.map((count, n) => make("span", {}, n < summary.length - 1 ? `${count}, ` : count));
    byId("task-summary").replaceChildren(make("strong", {}, state.name || state.source), "\n", ...counts);
    Object.assign(byId("task-fill"), { textContent: share ?? "", title: fill ?? "" });
    byId("task-fill").classList.toggle("bad", controls.length > 0);
    flag("has-stock", hasStock || valueAt("max_moves") !== 0 || state.movements);
    flag("too-full", valueAt("place_what_fits") || controls.includes("rack-rows"));
    for (const path of Object.keys(declared().kinds)) {
      const isInvalid = controls.includes(path);
      if (byId(path)?.matches("input")) byId(path).setAttribute("aria-invalid", isInvalid);
      if (isInvalid) byId(path).closest("details")?.setAttribute("open", "");
    }
    showHalfLife();
  }

  // The half-life is chosen during a run, so the result has it.
  function showHalfLife() {
    const demand = valueAt("half_life") === "auto" && inputs.resultIsFresh() && state.result.demand;
    const days = demand?.half_life_days;
    const chosen = days ? counted(days, "day") : "none";
    byId("chosen-half-life").textContent = demand ? `Chosen half-life: ${chosen}` : "";
  }

  function start({ inputs: first, controls }) {
    for (const path of Object.keys(controls.kinds)) shown[path] = inputs.valueAt(first, path);
    for (const [id, step] of Object.entries(controls.presets)) clicks[id] = () => inputs.change(step);
  }

  // The last fold would open below the edge of the window.
  document.addEventListener("click", ({ target }) => {
    const fold = target.closest("#controls .fold > summary")?.parentElement;
    if (fold && !fold.open) setTimeout(() => fold.scrollIntoView({ block: "nearest" }));
  });

  on("inputs", showInputs);
  on("checked", showCheck);
  on("answers", showHalfLife);
  on("site", () => flag("weighs-balance", valueAt("weights-balance")));

  rackplan.controls = { start };
  window.dash_clientside.controls = {
    // Typing is no step to undo: the box has an undo of its own.
    changed() {
      const changes = {};
      for (const { prop_id: prop, value } of window.dash_clientside.callback_context.triggered) {
        const path = prop.replace(".value", "");
        const kind = declared().kinds[path];
        const given = valueOf(kind, value);
        if (reads(kind, given) !== reads(kind, shown[path])) changes[path] = shown[path] = given;
      }
      if (Object.keys(changes).length) inputs.apply({ changes });
    },
    slid() {
      for (const { prop_id: prop, value } of window.dash_clientside.callback_context.triggered) {
        const id = prop.replace(".value", "");
        if (value !== shown[id]) inputs.apply({ changes: { [id.replace("-slider", "")]: (shown[id] = value) } });
      }
    },
    preset(name) {
      if (!name || name === shownPreset) return;
      shownPreset = name;
      flag("weighs-balance", false);
      inputs.change({ changes: declared().weights[name] });
    },
  };
})(rackplan);
