// The task table: edits, rows, undo, pasting, pins. The grid only shows `state.inputs.goods`.
(({ set, clicks, typed, tell, counted, state, inputs }) => {
  const FIELDS = ["id", "turnover", "mass", "category", "loads", "location"];
  const NUMERIC = ["turnover", "mass", "loads"];
  const SAMPLE = "Book warehouse (made up)";
  const MOST_UNDONE = 100;
  const past = [];
  const future = [];
  let chosenPlan;

  const rows = () => state.inputs.goods;
  const grid = () => window.dash_ag_grid.getApiAsync("goods-grid");
  const isBlank = (value) => value === null || value === undefined || value === "";
  const blankRow = (id) => ({ id, turnover: null, mass: null, category: "", loads: 1, location: "" });
  const valueOf = (field, text) => (NUMERIC.includes(field) ? typed(text) : String(text ?? "").trim());

  function draw() {
    set("goods-grid", { selectedRows: [], rowData: rows().map((good, row) => ({ ...good, row })) });
    set("undo", { disabled: !past.length });
    set("redo", { disabled: !future.length });
  }

  function show({ goods, source }) {
    state.source = source;
    inputs.changed({ goods });
    draw();
  }

  const snapshot = () => ({ goods: rows(), source: state.source });

  function commit(goods, source = state.source.replace(/(, edited)?$/, ", edited")) {
    past.push(snapshot());
    if (past.length > MOST_UNDONE) past.shift();
    future.length = 0;
    show({ goods, source });
  }

  function travel(from, to) {
    if (!from.length) return;
    to.push(snapshot());
    show(from.pop());
    rackplan.hush("notice");
  }

  async function withTicked(action) {
    const api = await grid();
    const ticked = new Set(api.getSelectedRows().map((data) => data.row));
    if (!ticked.size) return tell("info", "Tick some rows first.");
    api.deselectAll();
    action(ticked);
  }

  // For each row of the result's table, its locations in the chosen plan.
  function plannedLocations() {
    const { inputs: planned, results } = state.result;
    const { rows: depth, levels } = planned.rack;
    const names = results[chosenPlan].cells.map((code) => {
      const stack = Math.floor((code - 1) / levels);
      return `${Math.floor(stack / depth) + 1}-${(stack % depth) + 1}-${((code - 1) % levels) + 1}`;
    });
    let next = 0;
    return planned.goods.map((good) => names.slice(next, (next += good.loads)).join("; "));
  }

  function pin(ticked) {
    const planned = state.result?.inputs.goods ?? [];
    const inPlan = (row) => planned[row]?.id === rows()[row].id;
    if (!state.result?.results[chosenPlan] || ![...ticked].every(inPlan)) {
      return tell("error", "The plan on show does not hold these rows. Press Run, or type a location.");
    }
    const locations = plannedLocations();
    commit(rows().map((good, row) => (ticked.has(row) ? { ...good, location: locations[row] } : good)));
    return true;
  }

  const isHeader = (cells, first) =>
    cells.filter((text, n) => text.toLowerCase().split(/[^a-z]/)[0] === FIELDS[first + n]).length > 1;

  async function paste(text) {
    const focus = rows().length ? (await grid()).getFocusedCell() : null;
    const top = focus?.rowIndex ?? rows().length;
    const first = Math.max(FIELDS.indexOf(focus?.column.getColId()), 0);
    const block = rackplan.clipboard.parseBlock(text);
    if (block.length && isHeader(block[0], first)) block.shift();
    if (!block.length) return;
    if (block.some((cells) => cells.slice(FIELDS.length - first).some(Boolean))) {
      return tell("error", "The pasted block is wider than the table from this cell, so nothing was pasted.");
    }
    const numbers = block.flatMap((cells) => cells.filter((_, n) => NUMERIC.includes(FIELDS[first + n])));
    const plainNumber = rackplan.clipboard.numberReader(numbers);
    const goods = [...rows()];
    block.forEach((cells, offset) => {
      const good = { ...(goods[top + offset] ?? blankRow("")) };
      FIELDS.slice(first, first + cells.length).forEach((field, n) => {
        good[field] = valueOf(field, NUMERIC.includes(field) ? plainNumber(cells[n]) : cells[n]);
      });
      goods[top + offset] = good;
    });
    commit(goods);
  }

  const isInTable = (target) =>
    rackplan.byId("panel-warehouse")?.classList.contains("shown") &&
    !target.matches?.("input:not([type=checkbox]), textarea");

  document.addEventListener("paste", async (event) => {
    const text = event.clipboardData.getData("text/plain");
    const blockIntoEditor = event.target.closest?.("#goods-grid") && /\t|\n./.test(text);
    if (!isInTable(event.target) && !blockIntoEditor) return;
    event.preventDefault();
    (await grid()).stopEditing(true);
    paste(text);
  });

  document.addEventListener("keydown", (event) => {
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if ((key !== "z" && key !== "y") || !isInTable(event.target)) return;
    event.preventDefault();
    clicks[key === "y" || event.shiftKey ? "redo" : "undo"]();
  });

  Object.assign(clicks, {
    undo: () => travel(past, future),
    redo: () => travel(future, past),
    sample: () => commit(inputs.defaults().inputs.goods, SAMPLE),
    pin: () => withTicked(pin),
    release: () =>
      withTicked((ticked) =>
        commit(rows().map((good, row) => (ticked.has(row) ? { ...good, location: "" } : good))),
      ),
    "delete-rows": () => withTicked((ticked) => commit(rows().filter((_, row) => !ticked.has(row)))),
    async "add-row"() {
      const taken = new Set(rows().map((good) => good.id));
      let number = 1;
      while (taken.has(`new-${number}`)) number += 1;
      commit([...rows(), blankRow(`new-${number}`)]);
      const api = await grid();
      setTimeout(() => {
        api.ensureIndexVisible(api.getDisplayedRowCount() - 1);
        api.setFocusedCell(api.getDisplayedRowCount() - 1, "id");
      }, 100);
    },
    accept() {
      if (!inputs.resultIsFresh()) {
        return tell("error", "Only a plan of the current inputs can be accepted. Press Run first.");
      }
      if (!pin(new Set(rows().keys()))) return;
      const message = `Accepted: ${counted(rows().length, "good")} now in stock. Add the next batch under Warehouse.`;
      tell("info", message, { Undo: clicks.undo });
    },
  });

  const shortNumber = (value) =>
    typeof value === "number" ? String(Number(value.toPrecision(10))) : (value ?? "");

  window.dashAgGridFunctions = {
    shortNumber,
    isBlank: ({ value }) => isBlank(value),
    cellFault: ({ data, colDef }) => state.checked?.cells?.[`${data?.row}:${colDef.field}`],
    cellText({ value, colDef }) {
      const defaults = { ...state.checked?.defaults, category: "ungrouped", loads: 1 };
      return shortNumber(isBlank(value) ? defaults[colDef.field] : value);
    },
    cellEdited({ data: { row }, colDef: { field }, newValue }) {
      const value = valueOf(field, newValue);
      if (value !== rows()[row][field]) commit(rows().with(row, { ...rows()[row], [field]: value }));
    },
  };

  rackplan.table = {
    SAMPLE,
    draw,
    commit,
    refresh: async () => (await grid()).refreshCells({ force: true, suppressFlash: true }),
  };
  window.dash_clientside.table = {
    newRows: ({ rows: goods, source }) => commit(goods, source),
    choosePlan: (algorithm) => void (chosenPlan = algorithm),
  };
})(rackplan);
