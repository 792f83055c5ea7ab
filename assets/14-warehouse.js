// The Warehouse tab: which view shows, and which changes are worth drawing the rack again for.
(({ byId, set, store, flag, clicks, on, announce, state, inputs }) => {
  const PARTS = ["rack", "rules", "bins"];
  const DRAWN_FIELDS = ["id", "category", "location", "loads", "pallet", "height", "pinned"];
  const SELECTION = ["column", "column-to", "row", "row-to", "level", "level-to", "bin-zone"].map((name) => `rule-${name}`);
  const TYPING_PAUSE_MS = 250;
  let view = "goods";
  let previewed = null;
  let weighedResult = null;
  let timer;
  // By store, the inputs that it was last given.
  const drawn = {};

  function looksAlike(one, other) {
    if (!one || one.goods.length !== other.goods.length || PARTS.some((part) => one[part] !== other[part])) return false;
    const [start, , rows] = inputs.splice(one.goods, other.goods);
    return rows.every((row, n) => DRAWN_FIELDS.every((field) => row[field] === one.goods[start + n][field]));
  }

  // The server holds the inputs that it has checked, so sending their key is enough.
  const byKey = (given) => (given === state.inputs ? { key: state.checked.key } : { inputs: given });

  function give(id, given, data = byKey) {
    if (!looksAlike(drawn[id], given)) store(id, data((drawn[id] = given)));
  }

  const ruled = ({ goods, rack, rules, bins }) => ({
    rack,
    rules,
    bins,
    categories: [...new Set(goods.map((good) => String(good.category ?? "")))],
    pinned: goods.filter((good) => good.pinned).map((good) => String(good.location ?? "")),
  });

  // Every edit of a mass counts here, and so does a new plan.
  function weigh() {
    const result = inputs.resultIsFresh() && Object.keys(state.result.results).length > 0 ? state.result : null;
    if (drawn.weighed === state.inputs && weighedResult === result) return;
    [drawn.weighed, weighedResult] = [state.inputs, result];
    store("weighed", result ? { result } : byKey(state.inputs));
  }

  function draw() {
    if (timer || rackplan.tabs.shown() !== "warehouse" || !state.inputs || !inputs.isChecked()) return;
    if (view === "beams" && !previewed) return weigh();
    give("pictured", previewed ?? state.inputs);
    if (view !== "rules") return;
    give("ruled", state.inputs, ruled);
    give("faced", state.inputs);
  }

  on("inputs", (before) => {
    if (!before || before.rack === state.inputs.rack) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = null;
      draw();
    }, TYPING_PAUSE_MS);
  });
  // The bins that were selected in one site mean nothing in the next.
  on("site", () => {
    for (const id of [...SELECTION, "beam-faces-aisle"]) set(id, { value: null });
  });
  on("checked", ({ errors, has_shared_limits: hasLimits }) => {
    if (!errors) flag("has-shared-limits", hasLimits);
    if (!errors && !hasLimits && view === "beams") set("warehouse-view", { value: "goods" });
    draw();
  });
  on("answers", draw);
  on("tab", draw);
  on("start", () => {
    // Turnover and mass show only in tooltips, so their edits are drawn when the pointer arrives.
    byId("picture").addEventListener("pointerenter", () => {
      if (previewed || !inputs.isChecked() || drawn.pictured?.goods === state.inputs.goods) return;
      store("pictured", byKey((drawn.pictured = state.inputs)));
    });
  });

  clicks.edit = () => {
    set("warehouse-view", { value: "goods" });
    rackplan.showTab("warehouse");
  };

  rackplan.warehouse = {
    isDrawn: () => !timer,
    preview(given) {
      previewed = given;
      byId("picture-title").textContent = given ? "As these files describe it" : "The warehouse today";
      draw();
    },
  };
  window.dash_clientside.warehouse = {
    resend: ({ id }) => void store(id, { inputs: drawn[id] }),
    view(name) {
      view = name;
      flag("shows-rules", name === "rules");
      flag("shows-beams", name === "beams");
      announce("warehouse-view", name);
      draw();
    },
  };
})(rackplan);
