// The Studies tab: starts "How many moves?", and makes a picked plan the current result.
(({ byId, trigger, clicks, tell, hush, state, inputs }) => {
  let awaited = null;

  document.addEventListener("click", (event) => {
    const id = event.target.closest(".study button")?.id;
    if (id?.endsWith("-run")) awaited = id.replace("-run", "");
  });
  clicks["moves-run"] = () => rackplan.upload.use(() => rackplan.jobs.start("study", "moves", { options: {} }));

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
      setTimeout(() => byId(`${kind}-card`).scrollIntoView({ block: "nearest" }), 50);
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
