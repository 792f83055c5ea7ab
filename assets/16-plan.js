// The Plan tab: what Run asks for, plans as they come, the replay, and the first minute.
(({ byId, set, store, clicks, on, state, inputs, jobs, requests }) => {
  const propOf = (id, name) => window.dash_component_api.getLayout(id).props[name];
  let player = null;

  // The plans on show go along: the job keeps them, or the best one unless it finds a better.
  jobs.runOptions = (add) => {
    const { fingerprint, results = {} } = state.result ?? {};
    return {
      axis: propOf("axis", "value"),
      view: add ? "compare" : propOf("plan-view", "value"),
      usual_view: propOf("usual-view", "data"),
      earlier: fingerprint && { fingerprint, results: add || !results.best ? results : { best: results.best } },
      add,
    };
  };

  jobs.open = async (sample) => {
    jobs.abandon("run");
    const asked = state.inputs;
    // The result on show is about to be replaced, so there is nothing to press Run for.
    rackplan.flag("opening", true);
    const stored = await rackplan.ask("stored", { sample, inputs: asked });
    rackplan.flag("opening", false);
    if (!stored || state.inputs !== asked || jobs.isRunning("run")) return;
    if (stored.results) jobs.keep("run", stored);
    else jobs.run();
  };

  const addGenetic = () => jobs.run(true);
  document.addEventListener("change", ({ target }) => {
    const wantsAll = target.closest("#plan-view") && target.value === "compare";
    if (wantsAll && state.result?.can_add && inputs.resultIsFresh()) addGenetic();
  });

  document.addEventListener("click", ({ target }) => {
    const chip = target.closest("#legend button.chip");
    if (chip) set("only-category", { value: chip.ariaPressed === "true" ? null : chip.value });
  });

  function pause() {
    clearInterval(player);
    player = null;
    set("replay-play", { children: "Replay" });
  }

  function advance() {
    if (document.querySelector(".racks [data-dash-is-loading=true]")) return;
    const step = propOf("replay-step", "value");
    if (step >= propOf("replay-step", "max")) pause();
    else set("replay-step", { value: step + 1 });
  }

  function play() {
    if (propOf("replay-step", "value") >= propOf("replay-step", "max")) set("replay-step", { value: 0 });
    set("replay-play", { children: "Pause" });
    player = setInterval(advance, 400);
  }

  const runWith = (changes) => inputs.change({ changes, run: true });
  const balance = () => runWith({ "weights-balance": 1 });
  Object.assign(clicks, {
    "add-ga": addGenetic,
    "add-iga": addGenetic,
    "replay-play": () => (player ? pause() : play()),
    "offer-moves": () => runWith({ max_moves: Number(byId("offer-moves").value) }),
    "offer-balance": balance,
    "crane-offer": balance,
  });

  async function followCompiling() {
    const answer = await requests.send("_jobs/compiling").then((response) => response.json()).catch(() => null);
    const isCompiling = answer?.done < answer?.planned;
    rackplan.flag("compiling", isCompiling);
    if (!isCompiling) return;
    byId("compiling-progress").value = answer.done / answer.planned;
    setTimeout(followCompiling, 1000);
  }
  on("start", followCompiling);

  window.dash_clientside.plan = {
    colour(name) {
      byId("panel-plan").dataset.colour = name;
      // Aisle faces have no other colourings in them, so the server draws them again.
      if (propOf("flat", "data")) store("flat", name);
      else rackViews.repaint();
    },
    pair(name) {
      byId("panel-plan").dataset.pair = name;
    },
  };
})(rackplan);
