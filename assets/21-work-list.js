// The Work list tab: which list is on show, its ticks, and what is filtered and selected.
(({ byId, set, store, trigger, flag, counted, clicks, say, tell, on, state, inputs }) => {
  const PLAN = "plan";
  const SEARCHED = ["id", "pallet", "from", "to", "category"];
  const PHONE = matchMedia("(max-width: 700px)");
  const view = { list: null, filter: "all", words: [], arrows: null };
  const seen = { result: null, lists: 0, options: "", source: [], choice: null, ticks: null };
  let choice = PLAN;
  let chosenByUser = false;
  let algorithm = "best";
  let started = false;

  const grid = () => window.dash_ag_grid.getApiAsync("work-grid");
  const lists = () => state.kept.accepted?.lists ?? [];
  const ticksOf = (key) => state.kept.ticks?.[key] ?? [];
  const openSteps = (list) => list.steps - ticksOf(list.key).length;
  const isSpent = () =>
    Boolean(state.result) && state.result.fingerprint === state.kept.accepted?.last && !inputs.resultIsFresh();
  const hasPlan = () => Object.keys(state.result?.results ?? {}).length > 0 && !isSpent();
  const nextAccepted = () => (lists().find(openSteps) ?? lists().at(-1))?.key;

  function decide() {
    if (state.result !== seen.result) [choice, chosenByUser, view.arrows] = [PLAN, false, null];
    if (lists().length > seen.lists) choice = lists().at(-1).key;
    Object.assign(seen, { result: state.result, lists: lists().length });
    const options = lists().map((list) => ({
      value: list.key,
      label: `Accepted ${list.date}: ${openSteps(list) ? `${openSteps(list)} to do` : "done"}`,
    }));
    if (hasPlan()) options.push({ value: PLAN, label: "New plan" });
    if (!options.some(({ value }) => value === choice)) choice = nextAccepted() ?? PLAN;
    if (JSON.stringify(options) !== seen.options || choice !== seen.choice) {
      set("work-choice", { options, value: choice });
    }
    Object.assign(seen, { options: JSON.stringify(options), choice });
  }

  function refresh() {
    if (!started) return;
    decide();
    const accepted = lists().find((list) => list.key === choice);
    const source = accepted ?? (hasPlan() ? { result: state.result, algorithm } : null);
    flag("has-accepted", lists().length);
    flag("shows-accepted", accepted);
    flag("no-work", !source);
    flag("one-plan", Object.keys(source?.result.results ?? {}).length < 2);
    flag("spent-result", isSpent());
    const spent = "This plan was accepted, and its steps are under Work list. Press Run to plan the next.";
    say("spent", "info", isSpent() && lists().length ? [spent] : []);
    const identity = [accepted?.key ?? source?.result, source?.algorithm];
    if (rackplan.tabs.shown() !== "work-list") return;
    if (!seen.source.length || identity.some((part, n) => part !== seen.source[n])) store("work-source", source);
    seen.source = identity;
    if (state.kept.ticks !== seen.ticks) draw();
  }

  function draw() {
    seen.ticks = state.kept.ticks;
    const { key, steps = [] } = view.list ?? {};
    const done = new Set(ticksOf(key));
    const passes = (step) =>
      (view.filter === "open" ? !done.has(step.key) : ["all", step.action].includes(view.filter)) &&
      view.words.every((word) => SEARCHED.some((field) => step[field]?.toLowerCase().includes(word)));
    const rowData = steps.filter(passes).map((step) => ({ ...step, done: done.has(step.key) }));
    grid().then((api) => api.setGridOption("rowData", rowData));
    const shown = rowData.length < steps.length ? `${rowData.length.toLocaleString("en")} shown, ` : "";
    const count = `${shown}${done.size.toLocaleString("en")} of ${steps.length.toLocaleString("en")} done`;
    byId("work-count").textContent = steps.length ? count : "";
  }

  function tick(step, isDone) {
    const { key } = view.list;
    const others = ticksOf(key).filter((one) => one !== step);
    const accepted = Object.fromEntries(lists().map((list) => [list.key, ticksOf(list.key)]));
    inputs.apply({ keep: { ticks: { ...accepted, [key]: isDone ? [...others, step] : others } } });
    draw();
  }

  // The crew must be able to read ids and bins whole, however long the site makes them.
  function fitColumns(api, steps) {
    const longest = (field) => steps.reduce((most, step) => Math.max(most, step[field].length), 4);
    const fitted = (column) =>
      ["id", "from", "to"].includes(column.field)
        ? { ...column, minWidth: Math.min(32 + 11 * longest(column.field), 320) }
        : column;
    api.setGridOption("columnDefs", api.getColumnDefs().map(fitted));
    api.deselectAll();
  }

  async function fitScreen() {
    const api = await grid();
    const fields = api.getColumns().map((column) => column.getColId());
    api.setColumnsVisible(fields.filter((field) => !["done", "brief"].includes(field)), !PHONE.matches);
    api.setColumnsVisible(["brief"], PHONE.matches);
    api.setGridOption("rowHeight", PHONE.matches ? 66 : 28);
    api.resetRowHeights();
  }

  Object.assign(clicks, {
    accept() {
      if (inputs.resultIsFresh() && !rackplan.jobs.isRunning("run")) return store("accept-request", Date.now());
      tell("error", "Only a finished plan of the current inputs can be accepted. Press Run first.");
    },
    "clear-list"() {
      const cleared = lists().find((list) => list.key === choice);
      const open = openSteps(cleared) ? `, with ${counted(openSteps(cleared), "step")} not ticked` : "";
      inputs.change({
        message: `The work list is cleared${open}. The stock stays as accepted.`,
        keep: { accepted: { ...state.kept.accepted, lists: lists().filter((list) => list !== cleared) }, ticks: state.kept.ticks },
      });
    },
    "show-arrows": () => rackplan.showTab("plan"),
  });

  document.addEventListener("keydown", (event) => {
    const box = event.key === " " && event.target.matches?.("#work-grid .ag-cell") && event.target.querySelector("input");
    if (!box) return;
    event.preventDefault();
    event.stopPropagation();
    box.click();
  }, true);

  on("checked", refresh);
  on("tab", (name) => {
    refresh();
    // Racks are not redrawn while they are hidden.
    if (name === "plan" && view.arrows) set("arrow-moves", { value: view.arrows });
    if (name === "plan") view.arrows = null;
  });
  on("start", () => {
    started = true;
    Object.assign(seen, { result: state.result, lists: lists().length });
    choice = nextAccepted() ?? PLAN;
    PHONE.addEventListener("change", fitScreen);
    fitScreen();
    refresh();
  });

  window.dash_clientside.workList = {
    choose(chosen, plan) {
      if (trigger() === "work-choice" && chosen !== seen.choice) [choice, chosenByUser] = [chosen, true];
      algorithm = plan;
      refresh();
    },
    show(list, filter, search) {
      if (list?.key !== view.list?.key) grid().then((api) => fitColumns(api, list?.steps ?? []));
      Object.assign(view, { list, filter, words: (search ?? "").toLowerCase().split(/\s+/).filter(Boolean) });
      draw();
      if (list?.steps.length === 0 && choice === PLAN && !chosenByUser && lists().length) {
        choice = nextAccepted();
        refresh();
      }
    },
    selected(rows) {
      const steps = rows ?? [];
      rackplan.faces.mark("work-faces", ["from cell", "to cell"].map((end) => steps.map((step) => step[end])));
      if (steps.length) set("work-faces-aisle", { value: steps.at(-1).face });
      const moves = choice === PLAN ? steps.filter((step) => step.action === "move") : [];
      set("show-arrows", { hidden: !moves.length });
      view.arrows = moves.map((step) => step.step - 1);
    },
  };

  const make = (...parts) => window.React.createElement(...parts);
  window.dashAgGridComponentFunctions = {
    ...window.dashAgGridComponentFunctions,
    WorkTick: ({ data }) =>
      make("label", { className: "tick" }, make("input", {
        type: "checkbox",
        tabIndex: -1,
        checked: data.done,
        "aria-label": `Step ${data.step} is done`,
        onChange: (event) => tick(data.key, event.target.checked),
      })),
    WorkBrief: ({ data }) =>
      make("div", { className: "brief" },
        make("div", null, `${data.step}. `, make("b", null, data.id), ` ${data.action}`),
        make("div", null, `${data.from} → `, make("b", null, data.to)),
        make("div", { className: "note" }, data.note || data.category)),
  };
  window.dashAgGridFunctions = {
    ...window.dashAgGridFunctions,
    // A tick does not select its row.
    keepsItsClicks: () => ({ suppressMouseEventHandling: () => true }),
  };
})(rackplan);
