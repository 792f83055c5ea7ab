// The set-up's last step (components/panels/upload/site_facts.py): the facts that no export gives.
(({ byId, set, typed }) => {
  // By control, the text that it stands for. This tells the user's choice from one made here.
  const shown = {};
  let presets = {};

  const textOf = (value) => String(value ?? "");
  const boxOf = (name) => byId(JSON.stringify({ fact: name }));

  function fill(values) {
    for (const [name, value] of Object.entries(values)) {
      const isBeingTyped = boxOf(name) === document.activeElement && boxOf(name).matches("input");
      if (isBeingTyped || shown[name] === textOf(value)) continue;
      set({ fact: name }, { value: (shown[name] = textOf(value)) });
    }
  }

  function show(facts, picks) {
    presets = facts.presets;
    // The user's own crane may have the same figures as a preset.
    fill(picks.crane === "own" ? { ...facts.values, crane: "own" } : facts.values);
    for (const row of document.querySelectorAll("#step-site .fact")) {
      const name = row.id.replace("fact-", "");
      row.hidden = !facts.rows.includes(name);
      row.querySelector(".doubt").hidden = !facts.assumed.includes(name);
    }
  }

  function answer(name, text) {
    if (shown[name] === text) return;
    shown[name] = text;
    if (name !== "crane") return void rackplan.upload.pick({ [name]: typed(text) });
    fill(presets[text] ?? {});
    rackplan.upload.pick({ crane: text, ...presets[text] });
  }

  // The browser's own event comes before a click on "Use these files"; Dash's may come after it.
  document.addEventListener("change", ({ target }) => {
    if (target.matches("#step-site input[id]")) answer(JSON.parse(target.id).fact, target.value);
  });

  rackplan.siteFacts = { show };
  window.dash_clientside.siteFacts = {
    chosen() {
      for (const { prop_id: prop, value } of window.dash_clientside.callback_context.triggered) {
        const name = prop.startsWith("{") && JSON.parse(prop.slice(0, -".value".length)).fact;
        if (name in shown && !boxOf(name)?.matches("input")) answer(name, value);
      }
    },
  };
})(rackplan);
