// The open site's saved scenarios, and the two of them that are compared.
(({ byId, set, store, clicks, on, ask, download, inputs, site }) => {
  const names = () => site.link().scenarios ?? [];
  let selected = null;
  let compared = [];
  let listed;

  // The user's own choice if it is complete, or else the selected scenario beside another.
  function pairAmong(all) {
    const chosen = compared.filter((name) => all.includes(name));
    if (all.length < 2 || chosen.length === 2) return compared.map((name) => (all.includes(name) ? name : null));
    return [[...chosen, ...all].find((name) => name !== selected), selected];
  }

  function list(select = selected) {
    const all = names();
    const options = all.map((name) => ({ label: name, value: name }));
    listed = JSON.stringify([site.id(), all]);
    selected = all.includes(select) ? select : (all[0] ?? null);
    set("scenario-list", { options, value: selected });
    byId("scenario-saved").hidden = !all.length;
    byId("compare-choices").hidden = all.length < 2;
    const pair = pairAmong(all);
    ["a", "b"].forEach((side, n) => set(`compare-${side}`, { options, value: pair[n] ?? null }));
    compare(...pair);
  }

  // The stamp has a scenario drawn again that was replaced under the same name.
  function compare(...pair) {
    compared = pair;
    const isWhole = pair.length === 2 && pair.every((name) => names().includes(name));
    store("compared", isWhole ? { ref: site.ref(), names: pair, stamp: Date.now() } : null);
  }

  const mayUse = (name) => !names().includes(name) || confirm(`Replace the saved scenario “${name}”?`);
  const act = (name, request) => inputs.act({ do: `${name}-scenario`, undo: false, ...request });

  on("synced", () => listed !== JSON.stringify([site.id(), names()]) && list());
  on("start", () => rackplan.filePicker("scenario-file", false, ([file]) => rackplan.scenarios.open(file)));

  Object.assign(clicks, {
    async "scenario-save"() {
      const [name, before] = [byId("scenario-name").value.trim(), selected];
      if (!mayUse(name)) return;
      selected = name || before;
      const isSaved = await act("save", { name });
      if (isSaved) compared = [before];
      list(isSaved ? name : before);
    },
    async "scenario-rename"() {
      const [old, name] = [selected, prompt("Name of the scenario", selected)?.trim().slice(0, 80)];
      if (!name || name === old || !mayUse(name)) return;
      compared = compared.map((one) => (one === old ? name : one));
      if (await act("rename", { old, name })) list(name);
    },
    "scenario-load": async () => (await act("load", { name: selected })) && rackplan.showTab("plan"),
    "scenario-download": async () => download(await ask("download-scenario", selected)),
    "scenario-delete": () => confirm(`Delete the scenario “${selected}”?`) && act("delete", { name: selected }),
    "scenario-open": () => byId("scenario-file").querySelector("input").click(),
  });

  // A scenario file, or a site file.
  rackplan.scenarios = { open: (file) => site.perform({ do: "open-file", ...file }) };
  window.dash_clientside.scenarios = {
    compare: (...pair) => void (String(pair) !== String(compared) && compare(...pair)),
    selected: (name) => void (selected = name),
  };
})(rackplan);
