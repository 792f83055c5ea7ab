// Has the server validate each change of the inputs, and marks results that are stale.
(({ byId, flag, say, hush, on, announce, ask, latestOnly, state, inputs, site }) => {
  const STALE = "Stale: the inputs have changed since this result. Press Run to bring it up to date.";
  const NOT_RUN = "This site has no plan yet. Press Run.";
  const dismissed = new Set();
  let checkedInputs = null;

  const check = latestOnly(async () => {
    await site.whenSaved();
    const sent = state.inputs;
    if (isChecked()) return;
    const answer = await ask("check", null, (lines) => say("unchecked", "error", lines, { "Try again": check }));
    if (!answer || sent !== state.inputs) return;
    hush("unchecked");
    // Someone else has changed the inputs too. The check is repeated once this page has them.
    if (answer.revision > site.link().revision) await site.refresh();
    else show(answer.checked, sent);
  });

  function show(checked, sent) {
    checkedInputs = sent;
    site.setChecked(checked);
    const remedies = [checked.remedy, checked.other_remedy].filter(Boolean);
    const offers = remedies.map(({ label, changes }) => [label, () => inputs.change({ changes })]);
    say("errors", "error", checked.errors, Object.fromEntries(offers));
    const warnings = (checked.warnings ?? []).filter((line) => !dismissed.has(line));
    const dismiss = () => {
      for (const line of warnings) dismissed.add(line);
      hush("warnings");
    };
    say("warnings", "warning", warnings, { Close: dismiss });
    announce("checked", checked);
    markStale();
  }

  const isChecked = () => checkedInputs === state.inputs;
  const isFresh = (answer, kind) => answer.fingerprint === state.checked?.fingerprints?.[kind];

  function markStale() {
    flag("no-result", !state.result);
    if (!isChecked()) return;
    const stale = state.result && !isFresh(state.result, "run") && !rackplan.jobs.isRunning("run");
    flag("stale-result", stale);
    const isMissing = !state.result && !rackplan.jobs.isRunning("run");
    const lines = state.checked.errors ? [] : stale ? [STALE] : isMissing ? [NOT_RUN] : [];
    say("stale", stale ? "warning" : "info", lines);
    for (const kind of rackplan.jobs.studies()) {
      const card = byId(`${kind}-card`);
      if (!card) continue;
      const old = kind in state.studies && !isFresh(state.studies[kind], kind);
      card.classList.toggle("stale", old);
      if (!card.classList.contains("running")) {
        byId(`${kind}-status`).textContent = old ? "Stale: the inputs have changed." : "";
      }
    }
  }

  on("inputs", (before) => {
    // A failure belongs to the inputs that caused it.
    if (before !== state.inputs) ["run-failed", "study-failed"].forEach((topic) => hush(topic));
  });
  on("synced", () => isChecked() || check());
  on("answers", markStale);
  Object.assign(inputs, {
    isChecked,
    markStale,
    errors: () => (isChecked() ? state.checked.errors : undefined),
    resultIsFresh: () => Boolean(state.result) && isChecked() && isFresh(state.result, "run"),
  });
})(rackplan);
