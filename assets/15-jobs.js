// Starts and stops the background jobs, and sees that each ends in a result or a message.
(({ byId, set, store, trigger, flag, clicks, typed, say, hush, tell, state, inputs, draft, requests }) => {
  const OPTIONS = { stability: ["runs"], capacity: ["largest", "seeds"], tradeoff: [] };
  const STUDIES = [...Object.keys(OPTIONS), "backtest", "moves"];
  const ALGORITHMS = ["ga", "iga", "best"];
  const WAITING = {
    compiling:
      "The run starts as soon as the solver is compiled. Only the first start needs that.",
    slot: "Waiting for a free slot: other jobs are ahead of yours, or no worker is running.",
  };
  // By callback, "run" or "study": the job under way.
  const running = {};

  const newToken = () =>
    [...crypto.getRandomValues(new Uint8Array(16))].map((n) => n.toString(16).padStart(2, "0")).join("");
  // Ends a job, and lets the server drop what it holds of it. A closing page can still send this.
  const release = (job) => navigator.sendBeacon(rackplan.url(`_jobs/${job.token}/cancel`));
  const stop = (job) =>
    job &&
    requests
      .send(`_jobs/${job.token}/stop`, { method: "POST" })
      .catch((fault) => tell("error", `Stop did not reach the server. ${fault.message}`));
  const channelOfTrigger = () => trigger().split("-")[0];

  function start(channel, kind, more) {
    if (running[channel]) return;
    ["notice", `${channel}-failed`].forEach(hush);
    if (inputs.errors()) {
      byId("message-errors")?.animate({ opacity: [0.2, 1] }, 500);
      return;
    }
    const token = newToken();
    running[channel] = { token, kind, started: Date.now(), parts: new Set(), adds: more?.add };
    showRunning(channel, kind, true);
    store(`${channel}-request`, structuredClone({ token, kind, inputs: state.inputs, ...more }));
  }

  function showRunning(channel, kind, on) {
    set(`${kind}-stop`, { disabled: !on });
    if (channel === "run") {
      flag("running-run", on);
      flag("awaiting", on && !running.run.adds);
      set("run", { disabled: on });
      for (const algorithm of ALGORITHMS) showFraction(algorithm, on && algorithm === "best" ? 0 : 1);
    } else {
      byId(`${kind}-card`).classList.toggle("running", on);
      byId(`${kind}-progress`).value = 0;
      byId(`${kind}-status`).textContent = "";
      for (const study of STUDIES) if (byId(`${study}-run`)) set(`${study}-run`, { disabled: on });
    }
    inputs.markStale();
  }

  // A bar without a value is not shown.
  function showFraction(algorithm, fraction = 1) {
    if (fraction < 1) byId(`progress-${algorithm}`).value = fraction;
    else byId(`progress-${algorithm}`).removeAttribute("value");
  }

  function finish(channel, { value, errors, notice }) {
    const { kind, plans } = running[channel];
    release(running[channel]);
    running[channel] = null;
    hush(`${channel}-waiting`);
    if (value) keep(kind, value);
    if (notice) tell("warning", notice);
    if (errors) {
      const earlier = channel === "run" ? state.result : state.studies[kind];
      const shown = plans ? "The plans that were ready are shown." : "What is shown is the earlier result.";
      const lines = [...errors, ...(earlier ? [shown] : [])];
      say(`${channel}-failed`, "error", lines, { Close: () => hush(`${channel}-failed`) });
      if (channel === "run") store("redraw-curves", Date.now());
    }
    showRunning(channel, kind, false);
  }

  function keep(kind, value) {
    if (kind === "run") state.result = value;
    else state.studies[kind] = value;
    store(kind === "run" ? "result" : `${kind}-study`, value);
    inputs.markStale();
    draft.save();
  }

  // With `add`, only the algorithms that the result on show lacks.
  const run = (add = false) => start("run", "run", rackplan.jobs.runOptions(add));

  clicks.run = () =>
    rackplan.upload.use(() => {
      if (!inputs.errors()) rackplan.showTab("plan");
      run();
    });
  clicks["run-stop"] = () => stop(running.run);
  for (const [kind, names] of Object.entries(OPTIONS)) {
    const options = () => Object.fromEntries(names.map((n) => [n, typed(byId(`option-${n}`).value)]));
    clicks[`${kind}-run`] = () => rackplan.upload.use(() => start("study", kind, { options: options() }));
  }
  for (const kind of STUDIES) clicks[`${kind}-stop`] = () => stop(running.study);

  addEventListener("pagehide", () => {
    const jobs = Object.values(running).filter(Boolean);
    jobs.forEach(release);
    if (jobs.length) draft.noteInterruption();
  });

  const abandon = (channel) => running[channel] && finish(channel, {});
  rackplan.jobs = { run, start, keep, abandon, isRunning: (channel) => Boolean(running[channel]) };
  window.dash_clientside.jobs = {
    progress(progress) {
      const channel = channelOfTrigger();
      const job = running[channel];
      if (!job || progress.token !== job.token) return;
      // Every job waits a moment; only a wait that lasts is news.
      const waits = progress.waiting && Date.now() - job.started > 400;
      say(`${channel}-waiting`, "info", waits ? [WAITING[progress.waiting]] : []);
      for (const name of progress.parts ?? []) fetchPart(channel, job, name);
      if (progress.fractions) {
        for (const name of ALGORITHMS) showFraction(name, progress.fractions[name]);
        set("curves", { figure: progress.curves });
      } else if (progress.planned) {
        byId(`${job.kind}-progress`).value = progress.done / progress.planned;
        byId(`${job.kind}-status`).textContent = `${progress.done} of ${progress.planned} runs`;
      }
    },
    outcome(outcome) {
      const channel = channelOfTrigger();
      if (outcome?.token === running[channel]?.token) finish(channel, outcome);
    },
    // Dash stops polling without a word when the server no longer knows the job.
    polling(isPolling) {
      const channel = channelOfTrigger();
      const job = running[channel];
      if (job && !isPolling) setTimeout(() => lose(channel, job), 1500);
    },
  };

  function lose(channel, job, cause = "The server stopped or restarted.") {
    if (!job || running[channel] !== job) return;
    finish(channel, { errors: [`The run was lost. ${cause} Your edits are kept.`] });
  }

  for (const channel of ["run", "study"]) {
    requests.onFailure(`${channel}-outcome.data`, (cause) => lose(channel, running[channel], cause));
  }

  // Progress only names the parts that are ready, since they are large. Each is fetched once.
  async function fetchPart(channel, job, name) {
    if (job.parts.has(name)) return;
    job.parts.add(name);
    const response = await requests.send(`_jobs/${job.token}/parts/${name}`).catch(() => null);
    const part = response?.status === 200 && (await response.json());
    const plans = part ? Object.keys(part.results).length : 0;
    // A part is the result so far, and a later one may have overtaken it.
    if (running[channel] !== job || plans <= (job.plans ?? 0)) return;
    job.plans = plans;
    flag("awaiting", false);
    keep(job.kind, part);
  }
})(rackplan);
