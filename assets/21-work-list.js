// The Work list tab. components/sites/list_view.py says which lists there are and how each stands.
// This file draws one of them, with the steps that are filtered and selected.
(({ byId, set, store, trigger, flag, make, counted, clicks, say, tell, on, ask, latestOnly, download, state, inputs, site }) => {
  const PLAN = "plan";
  const SEARCHED = ["id", "pallet", "from", "to", "category", "task", "from depth", "to depth"];
  const CELL_PADDING = 10;
  const DEPTH_TAG_WIDTH = 46;
  const WAITS = "Wait until all moves are done";
  const PHONE = matchMedia("(max-width: 700px)");
  const WIDE = matchMedia("(min-width: 1641px)");
  // `choice` is a kept list's key, PLAN, or blank. `list` is the one on show, and `shown` its steps.
  const view = { choice: "", isUsersChoice: false, algorithm: "best", list: null, shown: null, filter: "all", words: [], arrows: null };
  // What was last asked for or drawn, so that nothing is done twice.
  const seen = { result: null, question: "", options: "", rows: [] };
  let isStarted = false;

  const grid = () => window.dash_ag_grid.getApiAsync("work-grid");
  const differ = (one, other) => one.some((part, n) => part !== other[n]);
  const ticks = () => state.kept.ticks?.[view.list?.key] ?? [];
  const named = () => ({ key: view.list.key, algorithm: view.list.algorithm });

  const refresh = latestOnly(async () => {
    await site.whenSaved();
    if (!isStarted || !inputs.isChecked()) return;
    if (state.result !== seen.result) Object.assign(view, { choice: PLAN, isUsersChoice: false, arrows: null });
    seen.result = state.result;
    const question = () => ({ choice: view.choice, is_users_choice: view.isUsersChoice, algorithm: view.algorithm, is_shown: rackplan.tabs.shown() === "work-list" });
    const described = () => JSON.stringify([site.id(), site.link().revision, question()]);
    const asked = described();
    if (asked === seen.question) return;
    const answer = await ask("work-list", { ...question(), has: view.list?.identity }, () => {});
    if (!answer || asked !== described()) return;
    // While the tab is hidden, the server does not look whether the new plan has any steps.
    if (question().is_shown) view.choice = answer.choice;
    seen.question = described();
    showOverview(answer);
    if (question().is_shown) showList(answer.list);
  });

  function showOverview({ options, choice, one_plan: isOnePlan, is_spent: isSpent, spent, unfinished }) {
    const described = JSON.stringify([options, choice]);
    if (described !== seen.options) set("work-choice", { options, value: choice });
    seen.options = described;
    flag("has-kept-lists", options.some(({ value }) => value !== PLAN));
    flag("shows-kept-list", choice !== PLAN);
    flag("no-work", !options.length);
    flag("one-plan", isOnePlan);
    flag("spent-result", isSpent);
    say("spent", "info", spent ? [spent] : []);
    const show = () => {
      Object.assign(view, { choice: unfinished.key, isUsersChoice: true });
      rackplan.showTab("work-list");
      refresh();
    };
    say("unfinished", "warning", unfinished ? [unfinished.line] : [], { "Show that list": show });
  }

  function showList(list) {
    view.list = list;
    if (list?.work || !list) {
      view.shown = list?.work ?? null;
      store("work-source", list && { ...named(), ref: site.ref(), identity: list.identity });
      const { summary = "There is no work list. Press Run to plan one.", advice = "", restrictions = "" } = view.shown ?? {};
      for (const [name, text] of Object.entries({ summary, advice, restrictions })) byId(`work-${name}`).textContent = text;
      grid().then((api) => fitColumns(api, view.shown?.steps ?? []));
    }
    const steps = view.shown?.steps ?? [];
    flag("stale-list", list?.stale);
    flag("order-matters", steps.length && view.shown.order_matters);
    flag("no-steps", !steps.length);
    set("to-putaway-study", { hidden: steps.length > 0 || !state.movements });
    byId("work-number").textContent = steps.length ? `Plan ${list.number}` : "";
    byId("work-status").textContent = list?.status ?? "";
    byId("accept-ticked").hidden = !list?.differs;
    byId("accept").hidden = !list?.can_accept;
    draw();
  }

  function tick(step, isDone) {
    const own = [...ticks().filter((key) => key !== step), ...(isDone ? [step] : [])];
    site.perform({ do: "tick", ...named(), step, done: isDone }, { "kept.ticks": { ...state.kept.ticks, [view.list.key]: own } });
  }

  // Where the order matters, the first step that is not ticked although a later one is.
  function skippedStep(steps, done) {
    const first = steps.find((step) => !done.has(step.key));
    return view.shown?.order_matters && first && done.size >= first.step ? first : null;
  }

  function draw() {
    const [list, steps] = [view.list, view.shown?.steps ?? []];
    const rows = [view.shown, ticks().join(), view.filter, view.words, list?.closed];
    if (!differ(rows, seen.rows)) return;
    const hasOtherBoxes = rows.at(-1) !== seen.rows.at(-1);
    seen.rows = rows;
    const done = new Set(ticks());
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
    grid().then((api) => {
      api.setGridOption("rowData", rowData);
      // The grid draws a box again only if its tick has changed.
      if (hasOtherBoxes) api.refreshCells({ columns: ["done"], force: true });
    });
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

  // The list stays on show once its plan has been accepted.
  async function accept(kind) {
    const { key } = view.list;
    if (await inputs.act({ do: kind, ...named() })) view.choice = key;
  }

  // Once the crew has a list, the next stock export is compared with it.
  function handOut(service, request) {
    if (view.shown.steps.length && !view.list.stale) site.perform({ do: "keep-list", ...named() });
    return ask(service, { ...named(), ...request });
  }

  function print(html) {
    if (!html) return;
    byId("print-frame")?.remove();
    const frame = make("iframe", { id: "print-frame", srcdoc: html, title: "Sheet to print" });
    frame.style.cssText = "position: fixed; width: 0; height: 0; border: 0";
    frame.addEventListener("load", () => frame.contentWindow.print());
    document.body.append(frame);
  }

  const valueOf = (id) => window.dash_component_api.getLayout(id).props.value;
  const actions = {
    accept: () => (view.choice === PLAN && rackplan.jobs.isRunning("run") ? tell("error", "Wait until the run has ended, or stop it.") : accept("accept")),
    "accept-ticked": () => accept("accept-ticked"),
    "clear-list"() {
      const lost = view.list.new_ticks;
      const question = `${counted(lost, "ticked step")} of this list will not be written into the stock. Clear it anyway?`;
      if (!lost || confirm(question)) inputs.act({ do: "clear-list", ...named(), new_ticks: lost });
    },
    "print-list": () => handOut("work-sheet").then(print),
    "print-faces": () => ask("work-sheet", { ...named(), aisle: valueOf("work-faces-aisle") ?? 0, colour: valueOf("faces-colour") }).then(print),
  };
  for (const kind of ["csv", "xlsx"]) {
    actions[`work-list-${kind}`] = () => handOut("work-table", { table: "work-list", kind }).then(download);
    actions[`put-away-${kind}`] = () => ask("work-table", { ...named(), table: "put-away", kind }).then(download);
  }
  for (const [id, action] of Object.entries(actions)) clicks[id] = () => view.list && action();
  Object.assign(clicks, { "to-putaway-study": () => rackplan.showTab("studies"), "show-arrows": () => rackplan.showTab("plan") });

  document.addEventListener("keydown", (event) => {
    const box = event.key === " " && event.target.matches?.("#work-grid .ag-cell") && event.target.querySelector("input");
    if (!box) return;
    event.preventDefault();
    event.stopPropagation();
    box.click();
  }, true);

  on("checked", refresh);
  on("synced", () => {
    if (isStarted) draw();
    refresh();
  });
  on("site", () => {
    Object.assign(view, { choice: "", isUsersChoice: false });
    Object.assign(seen, { result: state.result, question: "" });
    if (view.list) showList(null);
  });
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

  window.dash_clientside.workList = {
    choose(choice, algorithm) {
      if (trigger() === "work-choice" && choice !== JSON.parse(seen.options || "[]")[1]) Object.assign(view, { choice, isUsersChoice: true });
      view.algorithm = algorithm;
      refresh();
    },
    filter(filter, search) {
      Object.assign(view, { filter, words: (search ?? "").toLowerCase().split(/\s+/).filter(Boolean) });
      draw();
    },
    selected(rows) {
      const steps = rows ?? [];
      rackplan.faces.mark("work-faces", ["from cell", "to cell"].map((end) => steps.map((step) => step[end])));
      if (steps.length) set("work-faces-aisle", { value: steps.at(-1).face });
      const moves = view.choice === PLAN ? steps.filter((step) => step.action === "move") : [];
      set("show-arrows", { hidden: !moves.length });
      view.arrows = moves.map((step) => step.step - 1);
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
        onChange: ({ target }) => view.list && tick(data.key, target.checked),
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
