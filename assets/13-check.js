// Has the server validate each change of the inputs, and marks results that are stale. The server
// holds the inputs that it last saw, so only the difference is sent.
(({ byId, flag, say, hush, on, announce, ask, state, inputs, site }) => {
  const STALE = "Stale: the inputs have changed since this result. Press Run to bring it up to date.";
  const NOT_RUN = "This site has no plan yet. Press Run.";
  const dismissed = new Set();
  let held = null;
  let checkedInputs = null;
  let isAsking = false;

  // The rows that differ, as one splice.
  function splice(before, after) {
    const most = Math.min(before.length, after.length);
    let [start, tail] = [0, 0];
    while (start < most && before[start] === after[start]) start += 1;
    while (start + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail += 1;
    return { start, end: before.length - tail, rows: after.slice(start, after.length - tail) };
  }

  function difference({ goods, ...rest }) {
    const parts = Object.fromEntries(Object.entries(rest).filter(([key, part]) => part !== held?.inputs[key]));
    return { base: held?.key ?? null, parts, goods: splice(held?.inputs.goods ?? [], goods) };
  }

  async function check() {
    const sent = state.inputs;
    const answer = await ask("check", difference(sent));
    if (!answer) return;
    held = answer.key ? { key: answer.key, inputs: sent } : null;
    if (!held) return check();
    if (sent === state.inputs) show(answer, sent);
  }

  // Changes that come at the same moment are sent together.
  function checkSoon() {
    if (isAsking || isChecked()) return;
    isAsking = true;
    queueMicrotask(() => {
      isAsking = false;
      check();
    });
  }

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
    checkSoon();
  });
  on("answers", markStale);
  Object.assign(inputs, {
    splice,
    isChecked,
    markStale,
    errors: () => (isChecked() ? state.checked.errors : undefined),
    resultIsFresh: () => Boolean(state.result) && isChecked() && isFresh(state.result, "run"),
  });
})(rackplan);
