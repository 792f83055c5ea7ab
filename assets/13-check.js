// Has the server check each change of the inputs, and shows what it says. The server holds the
// inputs that it last saw, so only the difference travels.
(({ byId, store, flag, say, hush, on, announce, ask, state, inputs }) => {
  const STALE = "Stale: the inputs have changed since this result. Press Run to bring it up to date.";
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

  // Changes that come in one breath are one question.
  function checkSoon() {
    if (isAsking || isChecked()) return;
    isAsking = true;
    queueMicrotask(() => {
      isAsking = false;
      check();
    });
  }

  function show(checked, sent) {
    [state.checked, checkedInputs] = [checked, sent];
    store("checked", checked);
    const grow = () => inputs.change({ changes: checked.remedy.changes });
    say("errors", "error", checked.errors, checked.remedy ? { [checked.remedy.label]: grow } : {});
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
    if (!isChecked()) return;
    const stale = state.result && !isFresh(state.result, "run") && !rackplan.jobs.isRunning("run");
    flag("stale-result", stale);
    say("stale", "warning", stale && !state.checked.errors ? [STALE] : []);
    for (const [kind, study] of Object.entries(state.studies)) {
      const card = byId(`${kind}-card`);
      const old = !isFresh(study, kind);
      card.classList.toggle("stale", old);
      if (!card.classList.contains("running")) {
        byId(`${kind}-status`).textContent = old ? "Stale: the inputs have changed." : "";
      }
    }
  }

  on("inputs", (before) => {
    // A failure was that of other inputs.
    if (before !== state.inputs) ["run-failed", "study-failed"].forEach((topic) => hush(topic));
    checkSoon();
  });
  Object.assign(inputs, {
    splice,
    isChecked,
    markStale,
    errors: () => (isChecked() ? state.checked.errors : undefined),
    resultIsFresh: () => Boolean(state.result) && isChecked() && isFresh(state.result, "run"),
  });
})(rackplan);
