// The Plan tab: what Run asks for, the choice of plans and colours, and the replay of generations.
(({ byId, set, store, clicks, typed, on, state, inputs, jobs, requests }) => {
  const propOf = (id, name) => window.dash_component_api.getLayout(id).props[name];
  let player = null;
  let lastDrawn = {};

  const shownPlans = () => ["left", "right"].map((side) => propOf(`plan-${side}`, "value"));
  const isGenetic = (plan) => plan === "ga" || plan === "iga";

  // The current plans go along: the job keeps each unless it finds a better.
  jobs.runOptions = (add) => {
    const { fingerprint, results = {} } = state.result ?? {};
    return {
      axis: propOf("axis", "value"),
      view: shownPlans().some(isGenetic) ? "compare" : "today",
      usual_view: propOf("plan-drawn", "data").usual_view,
      earlier: fingerprint && { fingerprint, results },
      add,
    };
  };

  const addMissing = () => (inputs.resultIsFresh() ? jobs.run({ add: true }) : clicks.run());

  // Until a site has a plan, the racks show its stock. The server holds the inputs that it checked.
  function showStock() {
    const hasNoPlan = !state.result && state.checked && inputs.isChecked();
    const isUnplanned = hasNoPlan && !inputs.errors();
    if (hasNoPlan || state.result) rackplan.flag("cannot-plan", hasNoPlan && inputs.errors());
    rackplan.flag("unplanned", isUnplanned);
    const isWanted = rackplan.tabs.shown() === "plan";
    if (isUnplanned && isWanted) store("unplanned", state.checked.key);
  }
  for (const event of ["checked", "tab", "answers"]) on(event, showStock);

  // Arrows belong to the steps of one result.
  let lastResult = null;
  const hideArrows = () => propOf("arrow-moves", "data").length && store("arrow-moves", []);
  on("answers", () => {
    if (lastResult !== state.result) hideArrows();
    lastResult = state.result;
  });

  document.addEventListener("click", ({ target }) => {
    const chip = target.closest("#legend button.chip");
    if (chip) set("only-category", { value: chip.ariaPressed === "true" ? null : chip.value });
  });

  on("start", () => byId("details").addEventListener("toggle", ({ target }) => store("details-open", target.open)));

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

  const aisleOptions = () => propOf("rack-part", "options").filter(({ value }) => value.startsWith("aisle "));

  // After the last aisle comes the whole rack again.
  function showNextAisle() {
    const parts = aisleOptions().map(({ value }) => value);
    set("rack-part", { value: parts[parts.indexOf(propOf("rack-part", "value")) + 1] ?? "auto" });
  }

  // All racks have one camera, but only this tab has a choice of views.
  on("tab", (name) => propOf("camera", "value") !== "3d" && rackViews.show(name === "plan" ? propOf("camera", "value") : "3d"));
  on("site", () => {
    for (const [id, value] of Object.entries({ find: "", "only-category": null, "rack-part": "auto" })) {
      if (propOf(id, "value") && propOf(id, "value") !== value) set(id, { value });
    }
  });
  rackplan.showPlans = (left, right) => Object.entries({ left, right }).forEach(([side, value]) => set(`plan-${side}`, { value }));
  rackplan.shownPlans = shownPlans;

  const runWith = (changes) => inputs.change({ changes, run: true });
  Object.assign(clicks, {
    "add-left": addMissing,
    "add-right": addMissing,
    "replay-play": () => (player ? pause() : play()),
    "offer-moves": () => runWith({ max_moves: typed(byId("offer-moves").value) }),
    "hide-arrows": hideArrows,
    "next-aisle": showNextAisle,
    "crane-offer": () => runWith({ "weights-balance": 1 }),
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

  // Plotly draws two pixels for each of the page's, in both directions. A plain screen cannot show
  // them, and without a graphics card they take most of the time.
  on("start", () => {
    const plotGlPixelRatio = Math.min(Math.max(devicePixelRatio, 1), 2);
    for (const { id } of document.querySelectorAll(".rack > .dash-graph")) {
      set(id, { config: { ...propOf(id, "config"), plotGlPixelRatio } });
    }
  });

  window.dash_clientside.plan = {
    colour(name) {
      byId("panel-plan").dataset.colour = name;
      if (propOf("plan-drawn", "data").colourings?.includes(name)) rackViews.repaint();
      else store("redraw-racks", Date.now());
    },
    // A plan that the user chooses, and that has not been computed, is computed at once.
    drawn({ shown }) {
      const isNewChoice = lastDrawn.result === state.result && lastDrawn.shown !== String(shown);
      lastDrawn = { result: state.result, shown: String(shown) };
      const isMissing = (plan) => plan !== "today" && !state.result.results[plan];
      if (isNewChoice && inputs.resultIsFresh() && shown.some(isMissing)) addMissing();
    },
    category(option) {
      if (option) set("colour-by", { value: "category" });
    },
    camera: (name) => void rackViews.show(name),
    part(part) {
      const aisle = aisleOptions().find(({ value }) => value === part);
      set("next-aisle", { children: `${aisle?.label ?? "Aisle"} ›` });
    },
  };
})(rackplan);
