// The put-away rule on the Plan tab: Run tests it, and one click puts it to use.
(({ byId, flag, clicks, on, tell, state, inputs, jobs }) => {
  // Whether the user has asked for the stock in place of the rule.
  let wantsStock = false;

  const isFlow = () => state.inputs.operation === "flow";

  function start() {
    if (jobs.runningStudy() === "putaway") jobs.abandon("study");
    if (jobs.runningStudy()) return void tell("warning", "Another study is under way, so the put-away rules were not tested. Press Run again when it has ended.");
    wantsStock = false;
    jobs.start("study", "putaway", { options: rackplan.studyOptions("putaway") }, true);
  }

  // An outdated rule stays on show, dimmed, only for as long as the plan beside it is outdated too.
  function chooseView() {
    flag("is-flow", isFlow());
    flag("has-log", state.movements);
    if (!inputs.isChecked()) return;
    const study = state.studies.putaway?.task && state.studies.putaway;
    const isFresh = Boolean(study) && study.fingerprint === state.checked.fingerprints?.putaway;
    const isRunning = jobs.runningStudy() === "putaway";
    const hasRule = isFlow() && (isRunning || isFresh || (study && state.result && !inputs.resultIsFresh()));
    flag("has-rule", hasRule);
    flag("shows-rule", hasRule && !wantsStock);
    flag("awaits-rule", isRunning && !study);
    flag("stale-rule", isRunning || !isFresh);
  }
  for (const event of ["inputs", "checked", "answers", "jobs"]) on(event, chooseView);

  function showStock(isWanted) {
    wantsStock = isWanted;
    chooseView();
  }
  on("site", () => (wantsStock = false));
  // The answer for such a sample is its rule, which takes a moment and is not stored.
  on("sample", () => rackplan.putaway.belongsToRun() && start());
  document.addEventListener("click", ({ target }) => target.closest("#show-arrows") && showStock(true));

  async function useRule() {
    // A plan that is still being made would be one without the classes.
    jobs.abandon("run");
    const reply = await rackplan.site.perform({ do: "use-rule" });
    if (!reply) return;
    rackplan.showTab("plan");
    await jobs.run({ withStudy: false });
    tell("info", reply.message, { Undo: clicks.undo });
  }

  Object.assign(clicks, {
    "offer-putaway": () => rackplan.upload.use(start),
    "playback-study": () => rackplan.upload.use(start),
    "rule-use": useRule,
    "putaway-use": useRule,
    "rule-download": () => byId("putaway-xlsx").click(),
    "rule-work-list": () => rackplan.showTab("work-list"),
    "rule-study": () => rackplan.showTab("studies"),
    "rule-stock": () => showStock(true),
    "rule-show": () => showStock(false),
  });
  rackplan.putaway = { start, belongsToRun: () => isFlow() && Boolean(state.movements) };
})(rackplan);
