// The task table: edits, rows, copying and pasting. The grid only shows `state.inputs.goods`.
(({ byId, set, clicks, typed, counted, tell, on, ask, state, inputs, clipboard }) => {
  let showsAllColumns = false;
  const rows = () => state.inputs.goods;
  const isUsed = (field) => rows().some((row) => row[field]) || (field === "class" && state.inputs.bins.listed?.storage_class);
  const isHidden = (field) => !showsAllColumns && inputs.defaults().table.if_used.includes(field) && !isUsed(field);
  // In the order in which a block is copied and pasted: the columns on show come first.
  function fields() {
    const hidden = inputs.defaults().table.fields.filter(isHidden);
    return [...inputs.defaults().table.fields.filter((field) => !hidden.includes(field)), ...hidden];
  }
  const isNumeric = (field) => inputs.defaults().table.numeric.includes(field);
  const grid = () => window.dash_ag_grid.getApi("goods-grid");
  const isBlank = (value) => (value ?? "") === "";
  const blankRow = (id) => ({ id, turnover: null, mass: null, category: "", loads: 1, location: "" });
  const valueOf = (field, text) => (isNumeric(field) ? typed(text) : String(text ?? "").trim());
  const commit = (goods, message) => inputs.change({ changes: { goods }, message });
  // Not by the grid itself, whose script may arrive after the work has been restored.
  const isShown = () => Boolean(state.inputs) && byId("goods-view").checkVisibility();
  // A row that the search hides does not count, even if it is ticked.
  const tickedRows = () => grid().getSelectedNodes().filter(({ displayed }) => displayed).map(({ data }) => data.row);
  let drawn = [];

  // A row of the grid is only its number, so that an edit costs the rows in view and no more.
  function draw() {
    if (!isShown()) return;
    if (drawn.length !== rows().length) set("goods-grid", { selectedRows: [], rowData: rows().map((_, row) => ({ row })) });
    const isNew = drawn !== rows();
    drawn = rows();
    window.dash_ag_grid.getApiAsync("goods-grid").then((api) => {
      if (isNew && api.isAnyFilterPresent()) api.resetQuickFilter();
      for (const field of inputs.defaults().table.if_used) api.setColumnsVisible([field], !isHidden(field));
      api.refreshCells({ force: true, suppressFlash: true });
    });
  }

  async function withTicked(action) {
    const ticked = new Set(tickedRows());
    grid().deselectAll();
    return action(ticked);
  }

  async function pin(ticked) {
    const plan = byId("chosen-plan")?.querySelector(":checked")?.value;
    const before = rows();
    const locations = await ask("pin", { goods: before, rack: state.inputs.rack, rows: [...ticked], result: state.result, plan });
    if (!locations || before !== rows()) return;
    commit(before.map((good, row) => (ticked.has(row) ? { ...good, location: locations[row] ?? good.location, pinned: true } : good)));
  }

  const setTicked = (values) => () =>
    withTicked((ticked) => commit(rows().map((good, row) => (ticked.has(row) ? { ...good, ...values } : good))));

  async function paste(text) {
    const api = grid();
    const focus = rows().length ? api.getFocusedCell() : null;
    const below = fields().slice(Math.max(fields().indexOf(focus?.column.getColId()), 0));
    const block = clipboard.parseBlock(text);
    if (!block.length) return;
    // The server knows headers in many languages. Under a header row, each column finds its field.
    const couldBeHeader = block.length > 1 || block[0].length > 1;
    const header = couldBeHeader ? await ask("pasted-header", block[0]) : {};
    if (!header) return;
    const named = header.fields;
    if (named) block.shift();
    const targets = named ?? below;
    if (block.some((cells) => cells.slice(targets.length).some(Boolean))) {
      return tell("error", "The pasted block is wider than the table from this cell, so nothing was pasted.");
    }
    const plainNumber = clipboard.numberReader(block.flatMap((cells) => cells.filter((_, n) => isNumeric(targets[n]))));
    const goods = [...rows()];
    block.forEach((cells, offset) => {
      const row = (focus && api.getDisplayedRowAtIndex(focus.rowIndex + offset)?.data.row) ?? goods.length;
      const good = { ...(goods[row] ?? blankRow("")) };
      targets.slice(0, cells.length).forEach((field, n) => {
        if (field) good[field] = valueOf(field, isNumeric(field) ? plainNumber(cells[n]) : cells[n]);
      });
      goods[row] = good;
    });
    const unknown = clipboard.parseBlock(text)[0].filter((name, n) => named && name && !named[n]);
    const leftOut = unknown.length ? ` The table has no column for ${quoted(unknown)}, so that was left out.` : "";
    if (block.length) commit(goods, pastedInWords(rows(), goods) + leftOut);
  }

  const quoted = (names) => names.slice(0, 5).map((name) => `“${name}”`).join(", ") + (names.length > 5 ? ` and ${names.length - 5} more` : "");

  function pastedInWords(before, after) {
    const replaced = before.filter((good, row) => good !== after[row]).map(({ id }) => id);
    const added = `added ${counted(after.length - before.length, "row")}`;
    const overwrote = `overwrote cells in ${counted(replaced.length, "row")} (${quoted(replaced)})`;
    return `Pasting ${[replaced.length && overwrote, after.length > before.length && added].filter(Boolean).join(", and ")}.`;
  }

  // The ticked rows, or else the focused cell.
  function copied() {
    const focus = grid().getFocusedCell();
    const text = (row, field) => String(rows()[row][field] ?? "");
    const columns = fields();
    if (tickedRows().length) return tickedRows().toSorted((a, b) => a - b).map((row) => columns.map((field) => text(row, field)));
    return focus && [[text(grid().getDisplayedRowAtIndex(focus.rowIndex).data.row, focus.column.getColId())]];
  }

  const isInTable = (target) => isShown() && !target.matches?.("input:not([type=checkbox]), textarea");

  document.addEventListener("copy", (event) => {
    const isOnCell = isInTable(document.activeElement) && document.activeElement.closest("#goods-grid");
    const block = isOnCell && copied();
    if (!block) return;
    event.clipboardData.setData("text/plain", clipboard.formatBlock(block));
    event.preventDefault();
  });

  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    const blockIntoEditor = event.target.closest?.("#goods-grid") && /\t|\n./.test(text);
    if (!isInTable(event.target) && !blockIntoEditor) return;
    event.preventDefault();
    grid().stopEditing(true);
    paste(text);
  });

  document.addEventListener("keydown", (event) => {
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    const isTyping = event.target.matches?.("input[type=text], textarea");
    if ((key !== "z" && key !== "y") || rackplan.tabs.shown() !== "warehouse" || isTyping) return;
    event.preventDefault();
    clicks[key === "y" || event.shiftKey ? "redo" : "undo"]();
  });

  Object.assign(clicks, {
    pin: () => withTicked(pin),
    unpin: setTicked({ pinned: false }),
    release: setTicked({ location: "", pinned: false }),
    "delete-rows": () => withTicked((ticked) => commit(rows().filter((_, row) => !ticked.has(row)))),
    "all-columns"() {
      showsAllColumns = !showsAllColumns;
      set("all-columns", { children: showsAllColumns ? "Hide empty columns" : "Show all columns" });
      draw();
    },
    "add-row"() {
      const taken = new Set(rows().map((good) => good.id));
      let number = 1;
      while (taken.has(`new-${number}`)) number += 1;
      set("goods-search", { value: "" });
      const focusLast = () => {
        grid().removeEventListener("rowDataUpdated", focusLast);
        grid().ensureIndexVisible(grid().getDisplayedRowCount() - 1);
        grid().setFocusedCell(grid().getDisplayedRowCount() - 1, "id");
      };
      grid().addEventListener("rowDataUpdated", focusLast);
      commit([...rows(), blankRow(`new-${number}`)]);
    },
  });

  // A turnover that order lines share out has endless decimals; the editor shows them.
  const shortNumber = (value) => Number(value >= 10 ? value.toFixed(2) : value.toPrecision(4));

  window.dashAgGridFunctions = {
    ...window.dashAgGridFunctions,
    isBlank: ({ value }) => isBlank(value),
    cellValue: ({ data, colDef }) => rows()[data.row]?.[colDef.colId],
    cellFault: ({ data, colDef }) => state.checked?.cells?.[`${data?.row}:${colDef.colId}`],
    cellText({ value, colDef }) {
      if (typeof value === "boolean") return value ? "yes" : "";
      const defaults = { ...state.checked?.defaults, category: "ungrouped", loads: 1 };
      const shown = isBlank(value) ? defaults[colDef.colId] : value;
      return String(typeof shown === "number" ? shortNumber(shown) : (shown ?? ""));
    },
    cellEdited({ data: { row }, colDef: { colId: field }, newValue }) {
      const value = valueOf(field, newValue);
      if (String(value ?? "") !== String(rows()[row][field] ?? "")) commit(rows().with(row, { ...rows()[row], [field]: value }));
    },
  };

  on("commit", () => document.activeElement.closest("#goods-grid") && grid().stopEditing());
  for (const event of ["inputs", "checked", "tab", "warehouse-view"]) on(event, draw);
  window.dash_clientside.table = {
    search: (text) => void window.dash_ag_grid.getApiAsync("goods-grid").then((api) => api.setGridOption("quickFilterText", text)),
  };
})(rackplan);
