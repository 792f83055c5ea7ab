// Starts the studies that need a site's files, and makes a picked plan the current result.
(({ byId, trigger, clicks, typed, tell, hush, state, inputs }) => {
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
  const OPTIONS = { moves: [], backtest: ["plan_until", "shift_hours"], putaway: ["plan_until", "classes", "shift_hours"] };
  const optionsOf = (kind) => Object.fromEntries(OPTIONS[kind].map((name) => [name, typed(byId(`${kind}-${name}`).value)]));
  for (const kind of Object.keys(OPTIONS)) {
    clicks[`${kind}-run`] = () => rackplan.upload.use(() => rackplan.jobs.start("study", kind, { options: optionsOf(kind) }));
  }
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
      };
      const show = (one) => {
        inputs.apply({ changes: one.changes });
        if (one.result) rackplan.jobs.keep("run", one.result);
        hush("notice");
      };
      show({ changes, result });
      const see = () => {
        hush("notice");
        rackplan.showTab("plan");
      };
      tell("info", message, { "See it": see, Undo: () => show(before) });
    },
  };
})(rackplan);
