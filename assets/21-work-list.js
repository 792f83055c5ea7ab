// The Work list tab: which list is on show, and which of its steps are filtered and selected.
(({ byId, set, store, trigger, flag, make, clicks, say, tell, on, ask, state, inputs, workLists }) => {
  const { lists, ticksOf, openSteps } = workLists;
  const PLAN = "plan";
  const SEARCHED = ["id", "pallet", "from", "to", "category", "task", "from depth", "to depth"];
  const CELL_PADDING = 10;
  const DEPTH_TAG_WIDTH = 46;
  const WAITS = "Wait until all moves are done";
  const PHONE = matchMedia("(max-width: 700px)");
  const WIDE = matchMedia("(min-width: 1641px)");
  // `choice` is a kept list's key, or PLAN. `shown` is the server's description of `source`.
  const view = { choice: PLAN, isUsersChoice: false, algorithm: "best", source: null, shown: null, filter: "all", words: [], arrows: null };
  // What was last acted on or drawn, so that nothing is done twice.
  const seen = { result: null, accepted: new Set(), options: "", rows: [], finishing: [] };
  let cannotBeFinished = null;
  let isStarted = false;

  const grid = () => window.dash_ag_grid.getApiAsync("work-grid");
  const differ = (one, other) => one.some((part, n) => part !== other[n]);
  const isSpent = () => Boolean(state.result) && state.result.fingerprint === state.kept.accepted?.last && !inputs.resultIsFresh();
  const hasPlan = () => Object.keys(state.result?.results ?? {}).length > 0 && !isSpent();
  // Until it is accepted, the list of the current result is shown as that result's.
  const isOfPlan = (list) => !list.applied.length && !list.closed && hasPlan() && list.result.fingerprint === state.result.fingerprint;
  const offered = () => lists().filter((list) => (workLists.isStarted(list) || list.closed) && !isOfPlan(list));
  const firstOpen = () => (offered().find(openSteps) ?? offered().at(-1))?.key;
  const chosen = () => offered().find((list) => list.key === view.choice);

  // The list on show, whether or not it has been kept. Null while its steps are on their way.
  function current() {
    if (!view.shown || view.shown.request !== view.source?.request) return null;
    return chosen() ?? workLists.withKey(workLists.keyOfPlan(view.shown.key)) ?? workLists.fromPlan(view.shown, view.source);
  }

  function isStale(list) {
    if (list.closed || list.key === cannotBeFinished) return true;
    return !list.applied.length && list.result.fingerprint !== state.checked?.fingerprints?.run;
  }

  function decide() {
    if (state.result !== seen.result) Object.assign(view, { choice: PLAN, isUsersChoice: false, arrows: null });
    const accepted = lists().filter((list) => list.applied.length).map(({ key }) => key);
    view.choice = accepted.findLast((key) => !seen.accepted.has(key)) ?? view.choice;
    Object.assign(seen, { result: state.result, accepted: new Set(accepted) });
    const progress = (list) => (list.closed ? "closed" : openSteps(list) ? `${openSteps(list)} to do` : "done");
    const options = offered().map((list) => ({ value: list.key, label: `${list.number}: ${progress(list)}` }));
    if (hasPlan()) options.push({ value: PLAN, label: "New plan" });
    if (!options.some(({ value }) => value === view.choice)) view.choice = firstOpen() ?? PLAN;
    const described = JSON.stringify([options, view.choice]);
    if (described !== seen.options) set("work-choice", { options, value: view.choice });
    seen.options = described;
  }

  function refresh() {
    if (!isStarted || !inputs.isChecked()) return;
    decide();
    const kept = chosen();
    const { result, algorithm } = kept ?? (hasPlan() ? { result: state.result, algorithm: view.algorithm } : {});
    flag("has-kept-lists", offered().length);
    flag("shows-kept-list", kept);
    flag("no-work", !result);
    flag("one-plan", Object.keys(result?.results ?? {}).length < 2);
    flag("spent-result", isSpent());
    const spent = "This plan was accepted, and its steps are under Work list. Press Run to plan the next.";
    say("spent", "info", isSpent() && offered().length ? [spent] : []);
    if (rackplan.tabs.shown() !== "work-list") return;
    const identity = kept?.key ?? result;
    if (!view.source || identity !== view.source.identity || algorithm !== view.source.algorithm) {
      view.source = { identity, result, algorithm, request: rackplan.newToken() };
      store("work-source", result ? { result, algorithm, request: view.source.request } : null);
    }
    if (kept) checkRemainingSteps(kept);
    draw();
  }

  // An edit of the table or of the rack's limits can make the remaining steps of a partly accepted list impossible.
  async function checkRemainingSteps({ key, routes, applied, closed }) {
    const { goods, rack, bins } = state.inputs;
    const asked = [key, goods, rack, bins, applied];
    if (!differ(asked, seen.finishing)) return;
    seen.finishing = asked;
    const isOpen = !closed && applied.length < routes.length && !inputs.errors();
    const answer = isOpen && (await ask("can-finish", { goods, rack, bins, routes, applied }));
    cannotBeFinished = answer?.possible === false ? key : null;
    draw();
  }

  function status(list) {
    if (list.closed) return "This list is closed: the stock has changed since it was planned.";
    if (list.key === cannotBeFinished) return "This list is out of date: its open steps can no longer be done as printed. Press Run.";
    if (isStale(list) && chosen()) return "This list is out of date: the inputs have changed since it was planned.";
    if (!list.applied.length || list.applied.length === list.steps) return "";
    return `The stock includes ${list.applied.length.toLocaleString("en")} of these steps.`;
  }

  // Where the order matters, the first step that is not ticked although a later one is.
  function skippedStep(steps, done) {
    const first = steps.find((step) => !done.has(step.key));
    return view.shown?.order_matters && first && done.size >= first.step ? first : null;
  }

  function draw() {
    const list = current();
    if (!list && view.source?.result) return;
    const steps = list ? view.shown.steps : [];
    const ticks = list ? ticksOf(list.key) : [];
    const isOutOfDate = Boolean(list) && isStale(list);
    flag("stale-list", isOutOfDate);
    flag("order-matters", steps.length && view.shown.order_matters);
    flag("no-steps", !steps.length);
    set("to-putaway-study", { hidden: steps.length > 0 || !state.movements });
    byId("work-number").textContent = steps.length ? `Plan ${list.number}` : "";
    byId("work-status").textContent = list ? status(list) : "";
    set("accept-ticked", { hidden: !list || !workLists.differsFromTicks(list) });
    set("accept", { hidden: !steps.length || list.closed || list.applied.length === list.steps });
    const rows = [view.shown, ticks.join(), view.filter, view.words, isOutOfDate, list?.closed];
    if (!differ(rows, seen.rows)) return;
    seen.rows = rows;
    store("work-progress", { done: ticks, stale: isOutOfDate });
    const done = new Set(ticks);
    const skipped = !list?.closed && skippedStep(steps, done);
    byId("work-skipped").textContent = skipped
      ? `Step ${skipped.step} is not ticked, but a later step is. In this rack, the order of the steps matters. Check with the crew before they go on.`
      : "";
    const hasOpenMoves = view.shown?.put_aways_wait && steps.some((step) => step.action === "move" && !done.has(step.key));
    const row = (step) => {
      const waits = Boolean(hasOpenMoves) && step.action !== "move" && !done.has(step.key);
      const note = [waits && WAITS, step.note].filter(Boolean).join(". ");
      return { ...step, note, waits, done: done.has(step.key), closed: list.closed };
    };
    const passes = (step) =>
      (view.filter === "open" ? !done.has(step.key) : ["all", step.action].includes(view.filter)) &&
      view.words.every((word) => SEARCHED.some((field) => step[field]?.toLowerCase().includes(word)));
    const rowData = steps.filter(passes).map(row);
    grid().then((api) => api.setGridOption("rowData", rowData));
    const shown = rowData.length < steps.length ? `${rowData.length.toLocaleString("en")} shown, ` : "";
    const count = `${shown}${done.size.toLocaleString("en")} of ${steps.length.toLocaleString("en")} done`;
    byId("work-count").textContent = steps.length ? count : "";
  }

  // The crew must be able to read SKUs and bins whole, however long the site makes them. The notes
  // get the rest of the width.
  function fitColumns(api, steps) {
    const ruler = make("canvas", {}).getContext("2d");
    ruler.font = `600 14px ${getComputedStyle(byId("work-grid")).fontFamily}`;
    const width = (step, key) => ruler.measureText(step[key === "action" ? "task" : key]).width + (step[`${key} depth`] ? DEPTH_TAG_WIDTH : 0);
    const widest = (key) => steps.reduce((most, step) => Math.max(most, width(step, key)), 40);
    const widths = ["action", "id", "from", "to"].map((key) => ({ key, newWidth: Math.min(Math.ceil(widest(key)) + 2 * CELL_PADDING, 320) }));
    api.setColumnWidths(widths);
    api.deselectAll();
    fitScreen();
  }

  async function fitScreen() {
    const api = await grid();
    const fields = api.getColumns().map((column) => column.getColId());
    const isUsed = (field) => view.shown?.steps.some((step) => step[field]) || (field === "note" && view.shown?.put_aways_wait);
    // On a laptop, the notes need the room of the category and the mass.
    const details = WIDE.matches || !isUsed("note") ? ["category", "mass (kg)", "note"].filter(isUsed) : ["note"];
    const shown = PHONE.matches ? ["done", "brief"] : ["done", "step", "action", "id", "from", "to", ...details];
    api.applyColumnState({ state: fields.map((colId) => ({ colId, hide: !shown.includes(colId) })) });
    api.setGridOption("rowHeight", PHONE.matches ? 66 : 28);
    api.resetRowHeights();
  }

  const withCurrent = (action) => () => current() && action(current());
  Object.assign(clicks, {
    accept: withCurrent((list) => {
      if (list.applied.length || (!isStale(list) && !rackplan.jobs.isRunning("run"))) workLists.acceptAll(list);
      else tell("error", "Only a finished plan of the current inputs can be accepted. Press Run first.");
    }),
    "accept-ticked": withCurrent(workLists.acceptTicked),
    "clear-list": withCurrent(workLists.clear),
    "to-putaway-study": () => rackplan.showTab("studies"),
    "show-arrows": () => rackplan.showTab("plan"),
  });
  // Once the crew has a list, the next stock export is compared with it.
  for (const id of ["print-list", "work-list-csv", "work-list-xlsx"]) {
    clicks[id] = withCurrent((list) => list.steps && !isStale(list) && workLists.keep(list));
  }

  document.addEventListener("keydown", (event) => {
    const box = event.key === " " && event.target.matches?.("#work-grid .ag-cell") && event.target.querySelector("input");
    if (!box) return;
    event.preventDefault();
    event.stopPropagation();
    box.click();
  }, true);

  // A site opens on the list that the crew is working on.
  function begin() {
    Object.assign(seen, { result: state.result, accepted: new Set(lists().map(({ key }) => key)) });
    view.choice = lists().findLast((list) => list.applied.length && openSteps(list))?.key ?? PLAN;
  }

  for (const event of ["inputs", "checked", "answers"]) on(event, refresh);
  on("site", begin);
  on("tab", (name) => {
    refresh();
    // Racks are not redrawn while they are hidden.
    if (name === "plan" && view.arrows) store("arrow-moves", view.arrows);
    if (name === "plan") view.arrows = null;
  });
  on("start", () => {
    isStarted = true;
    for (const screen of [PHONE, WIDE]) screen.addEventListener("change", fitScreen);
    fitScreen();
    refresh();
  });

  rackplan.workListTab = {
    show(key) {
      Object.assign(view, { choice: key, isUsersChoice: true });
      rackplan.showTab("work-list");
      refresh();
    },
  };
  window.dash_clientside.workList = {
    choose(choice, algorithm) {
      if (trigger() === "work-choice" && choice !== view.choice) Object.assign(view, { choice, isUsersChoice: true });
      view.algorithm = algorithm;
      refresh();
    },
    show(shown, filter, search) {
      if (shown?.key !== view.shown?.key) grid().then((api) => fitColumns(api, shown?.steps ?? []));
      Object.assign(view, { shown, filter, words: (search ?? "").toLowerCase().split(/\s+/).filter(Boolean) });
      draw();
      if (shown?.steps.length === 0 && view.choice === PLAN && !view.isUsersChoice && offered().length) {
        view.choice = firstOpen();
        refresh();
      }
    },
    selected(rows) {
      const steps = rows ?? [];
      rackplan.faces.mark("work-faces", ["from cell", "to cell"].map((end) => steps.map((step) => step[end])));
      if (steps.length) set("work-faces-aisle", { value: steps.at(-1).face });
      const moves = view.choice === PLAN ? steps.filter((step) => step.action === "move") : [];
      set("show-arrows", { hidden: !moves.length });
      view.arrows = moves.map((step) => step.step - 1);
    },
    print({ html }) {
      byId("print-frame")?.remove();
      const frame = make("iframe", { id: "print-frame", srcdoc: html, title: "Sheet to print" });
      frame.style.cssText = "position: fixed; width: 0; height: 0; border: 0";
      frame.addEventListener("load", () => frame.contentWindow.print());
      document.body.append(frame);
    },
  };

  const element = (...parts) => window.React.createElement(...parts);
  const depthTag = (step, end) => step[`${end} depth`] && element("span", { className: `depth ${step[`${end} depth`]}` }, step[`${end} depth`]);
  window.dashAgGridComponentFunctions = {
    ...window.dashAgGridComponentFunctions,
    WorkTick: ({ data }) =>
      element("label", { className: "tick" }, element("input", {
        type: "checkbox",
        tabIndex: -1,
        checked: data.done,
        disabled: data.closed,
        "aria-label": `Step ${data.step} is done`,
        onChange: ({ target }) => current() && workLists.tick(current(), data.key, target.checked),
      })),
    WorkBin: ({ data, colDef: { field } }) => element("span", null, data[field], depthTag(data, field)),
    WorkBrief: ({ data }) =>
      element("div", { className: "brief" },
        element("div", null, `${data.step}. `, element("b", null, data.id), ` ${data.task}`),
        element("div", null, data.from, depthTag(data, "from"), " → ", element("b", null, data.to), depthTag(data, "to")),
        element("div", { className: "note" }, data.note || data.category)),
  };
  window.dashAgGridFunctions = {
    ...window.dashAgGridFunctions,
    // A tick does not select its row.
    keepsItsClicks: () => ({ suppressMouseEventHandling: () => true }),
  };
})(rackplan);
