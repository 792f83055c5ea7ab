// Starts and stops the background jobs, and makes sure that each ends in a result or a message.
// There are two channels, "run" and "study", and each runs one job at a time.
(({ byId, set, store, trigger, flag, clicks, say, hush, tell, on, newToken, orNull, state, inputs, site, requests }) => {
  const CHANNELS = ["run", "study"];
  const ALGORITHMS = ["ga", "iga", "best"];
  const WAITING = {
    compiling: "The run starts as soon as the solver is compiled. Only the first start needs that.",
    slot: "Waiting for a free slot: other jobs are ahead of yours, or no worker is running.",
  };
  const INTERRUPTED = "rackplan.interrupted";
  // Every job waits a moment, so only a longer wait is worth a message.
  const NOTICEABLE_WAIT_MS = 400;
  // The outcome can arrive a little after Dash has stopped polling.
  const OUTCOME_DELAY_MS = 1500;
  const running = {};
  let studies = [];

  // Ends a job, and lets the server drop its data. A closing page can still send this.
  const release = (job) => navigator.sendBeacon(rackplan.url(`_jobs/${job.token}/cancel`));
  const stop = (job) =>
    job &&
    requests
      .send(`_jobs/${job.token}/stop`, { method: "POST" })
      .catch((fault) => tell("error", `Stop did not reach the server. ${fault.message}`));
  const logs = () => [state.orderLines, state.movements];
  const jobsOfRun = () => [running.run, running.study?.withRun && running.study].filter(Boolean);
  const channelOfTrigger = () => trigger().split("-")[0];

  // A study that is started `withRun` is part of Run: the same buttons start and stop it.
  function start(channel, kind, more, withRun = false) {
    if (running[channel]) return;
    ["notice", `${channel}-failed`].forEach(hush);
    if (inputs.errors()) {
      byId("message-errors")?.animate({ opacity: [0.2, 1] }, 500);
      return;
    }
    const token = newToken();
    running[channel] = { token, kind, started: Date.now(), parts: new Set(), adds: more?.add, withRun, logs: logs() };
    showRunning(channel, kind, true);
    // The movements are large, and only two studies replay them.
    const movements = ["putaway", "sizing"].includes(kind) ? state.movements : null;
    const request = { token, kind, inputs: state.inputs, order_lines: state.orderLines, movements, ...more };
    store(`${channel}-request`, structuredClone(request));
  }

  function showRunning(channel, kind, isOn) {
    const isRunUnderWay = jobsOfRun().length > 0;
    flag("running-run", isRunUnderWay);
    set("run", { disabled: isRunUnderWay });
    set("run-stop", { disabled: !isRunUnderWay });
    if (channel === "run") {
      flag("awaiting", isOn && !running.run.adds);
      for (const algorithm of ALGORITHMS) showFraction(algorithm, isOn && algorithm === "best" ? 0 : 1);
    } else {
      set(`${kind}-stop`, { disabled: !isOn });
      byId(`${kind}-card`).classList.toggle("running", isOn);
      byId(`${kind}-progress`).value = 0;
      byId(`${kind}-status`).textContent = "";
      for (const study of studies) if (byId(`${study}-run`)) set(`${study}-run`, { disabled: isOn });
    }
    inputs.markStale();
    rackplan.announce("jobs");
  }

  // A bar without a value is not shown.
  function showFraction(algorithm, fraction = 1) {
    const bar = byId(`progress-${algorithm}`);
    if (fraction < 1) bar?.setAttribute("value", fraction);
    else bar?.removeAttribute("value");
  }

  // The server decides whether a study that was stopped replaces the earlier one.
  async function keep(kind, answer) {
    const name = kind === "run" ? "result" : `studies.${kind}`;
    const reply = await site.perform({ do: "answer", name, answer }, answer.stopped ? {} : { [name]: answer });
    if (reply?.message.length) tell("info", reply.message);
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
      const shown = plans ? "The plans that were ready are shown." : "The earlier result is still shown.";
      say(`${channel}-failed`, "error", [...errors, ...(earlier ? [shown] : [])], { Close: () => hush(`${channel}-failed`) });
      if (channel === "run") store("redraw-curves", Date.now());
    }
    showRunning(channel, kind, false);
  }

  const abandon = (channel) => running[channel] && finish(channel, {});

  function lose(channel, job, cause = "The server stopped or restarted.") {
    if (job && running[channel] === job) finish(channel, { errors: [`The run was lost. ${cause} Your edits are kept.`] });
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

  // With `add`, only the algorithms that the current result lacks are run. A new plan must start
  // from the real stock, so steps that the crew has ticked are written into it first.
  async function run({ add = false, withStudy = !add } = {}) {
    function begin() {
      if (running.run) return;
      start("run", "run", rackplan.jobs.runOptions(add));
      if (withStudy && running.run && rackplan.putaway.belongsToRun()) rackplan.putaway.start();
    }
    if (add || running.run || !state.kept.ticks) return begin();
    const id = site.id();
    const reply = await site.perform({ do: "before-run" });
    if (!reply || site.id() !== id) return null;
    begin();
    return reply.message.length && tell("info", reply.message);
  }

  clicks.run = () =>
    rackplan.upload.use(() => {
      if (!inputs.errors()) rackplan.showTab("plan");
      run();
    });
  clicks["run-stop"] = () => jobsOfRun().forEach(stop);

  function prepare(kinds) {
    studies = kinds;
    for (const kind of studies) clicks[`${kind}-stop`] = () => stop(running.study);
  }

  on("site", () => CHANNELS.forEach(abandon));
  // A job's answer would look current although it was made from other order lines or movements.
  on("inputs", () => CHANNELS.filter((one) => running[one]?.logs.some((log, n) => log !== logs()[n])).forEach(abandon));
  addEventListener("pagehide", () => {
    const jobs = Object.values(running).filter(Boolean);
    jobs.forEach(release);
    if (jobs.length) orNull(() => sessionStorage.setItem(INTERRUPTED, "yes"));
  });
  on("start", () => {
    if (!orNull(() => sessionStorage.getItem(INTERRUPTED))) return;
    sessionStorage.removeItem(INTERRUPTED);
    tell("warning", "The reload ended the run that was under way. Your edits are kept; run again.");
  });
  for (const channel of CHANNELS) {
    requests.onFailure(`${channel}-outcome.data`, (cause) => lose(channel, running[channel], cause));
  }

  const runningStudy = () => running.study?.kind;
  rackplan.jobs = { prepare, runningStudy, studies: () => studies, run, start, keep, abandon, isRunning: (channel) => Boolean(running[channel]) };
  window.dash_clientside.jobs = {
    progress(progress) {
      const channel = channelOfTrigger();
      const job = running[channel];
      if (!job || progress.token !== job.token) return;
      const waits = progress.waiting && Date.now() - job.started > NOTICEABLE_WAIT_MS;
      say(`${channel}-waiting`, "info", waits ? [WAITING[progress.waiting]] : []);
      for (const name of progress.parts ?? []) fetchPart(channel, job, name);
      if (progress.fractions) {
        for (const name of ALGORITHMS) showFraction(name, progress.fractions[name]);
        // Plotly cannot lay out a plot that has no size.
        if (byId("curves").checkVisibility()) set("curves", { figure: progress.curves });
      } else if (progress.planned) {
        byId(`${job.kind}-progress`).value = progress.done / progress.planned;
        byId(`${job.kind}-status`).textContent = `${progress.done} of ${progress.planned} runs`;
      }
    },
    outcome(outcome) {
      const channel = channelOfTrigger();
      if (outcome?.token === running[channel]?.token) finish(channel, outcome);
    },
    // Dash stops polling silently when the server no longer knows the job.
    polling(isPolling) {
      const channel = channelOfTrigger();
      const job = running[channel];
      if (job && !isPolling) setTimeout(() => lose(channel, job), OUTCOME_DELAY_MS);
    },
  };
})(rackplan);
