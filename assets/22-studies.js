// Starts the studies, and makes a picked plan the current result.
(({ byId, set, trigger, clicks, typed, tell, hush, on, state, inputs }) => {
  let awaited = null;

  // The messages stay at the top of the window, and would cover the card's title.
  function bringIntoView(card) {
    card.style.scrollMarginTop = `${byId("messages").offsetHeight + 12}px`;
    card.scrollIntoView({ block: "nearest" });
  }

  document.addEventListener("click", (event) => {
    const id = event.target.closest(".study button")?.id;
    if (id?.endsWith("-run")) awaited = id.replace("-run", "");
  });
  const OPTIONS = {
    moves: [],
    tradeoff: [],
    stability: ["runs"],
    capacity: ["largest", "seeds"],
    backtest: ["plan_until", "shift_hours"],
    putaway: ["plan_until", "classes", "shift_hours"],
  };
  const boxOf = (kind, name) => byId(`${kind}-${name}`) ?? byId(`option-${name}`);
  const optionsOf = (kind) => Object.fromEntries(OPTIONS[kind].map((name) => [name, typed(boxOf(kind, name).value)]));
  for (const kind of Object.keys(OPTIONS)) {
    clicks[`${kind}-run`] = () => rackplan.upload.use(() => rackplan.jobs.start("study", kind, { options: optionsOf(kind) }));
  }

  // A site opens with the options that its studies were run with, or else with the defaults.
  const defaults = {};
  on("site", () => {
    for (const [kind, names] of Object.entries(OPTIONS)) {
      const options = { ...(defaults[kind] ??= optionsOf(kind)), ...state.studies[kind]?.typed_options };
      const now = optionsOf(kind);
      for (const name of names) if (options[name] !== now[name]) set(boxOf(kind, name).id, { value: String(options[name] ?? "") });
    }
  });
  clicks["to-backtest"] = () => {
    bringIntoView(byId("backtest-card"));
    if (!state.studies.backtest || byId("backtest-card").matches(".stale")) byId("backtest-run").click();
  };
  clicks["playback-sample"] = () => clicks["sample-site"]();
  clicks["putaway-watch"] = () => {
    rackplan.showTab("cranes");
    bringIntoView(byId("playback"));
  };
  rackplan.studyOptions = optionsOf;

  window.dash_clientside.studies = {
    // The charts need only this much of a result to mark it.
    result(result) {
      const { weights, max_moves } = result?.inputs ?? {};
      const cells = result?.results.best?.cells;
      return cells ? { cells, weights, max_moves } : null;
    },
    drawn() {
      const kind = trigger().replace("-finding", "");
      if (kind !== awaited) return;
      awaited = null;
      setTimeout(() => bringIntoView(byId(`${kind}-card`)), 50);
    },
    picked({ changes, result, message }) {
      if (rackplan.jobs.isRunning("run")) return void tell("error", "A run is under way. Stop it first, or wait for it.");
      const before = {
        changes: Object.fromEntries(Object.keys(changes).map((path) => [path, state.inputs[path]])),
        result: state.result,
        plans: rackplan.shownPlans(),
      };
      const show = (one) => {
        inputs.apply({ changes: one.changes, answers: one.result ? { result: one.result } : {} });
        rackplan.showPlans(...one.plans);
        hush("notice");
      };
      // A study gives only the best plan.
      show({ changes, result, plans: ["today", "best"] });
      const see = () => {
        hush("notice");
        rackplan.showTab("plan");
      };
      tell("info", message, { "See it": see, Undo: () => show(before) });
    },
  };
})(rackplan);
