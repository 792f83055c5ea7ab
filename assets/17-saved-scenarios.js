// Saved scenarios. The database holds each as the text of a scenario file.
(({ byId, set, store, clicks, tell, on, ask, taskQueue, freeName, inputs, site, database }) => {
  const FULL = "the browser’s storage is full or switched off. Download and delete a scenario to make room.";
  // Each action waits for those before it, so a download never overtakes a save.
  const actions = taskQueue();
  let selected = null;
  let compared = [];
  let listed;

  const names = () => database.read((db) => db.scenarios.keys()).catch(() => []);
  const stored = (name) => database.read(async (db) => ({ name, text: await db.scenarios.get(name) }));
  const succeeds = (work) => database.write(work).then(() => true, () => false);
  const textOf = (scenario) => JSON.stringify({ ...scenario, fingerprint: undefined });
  const put = (scenario) => succeeds((db) => db.scenarios.put(scenario.name, textOf(scenario)));

  // The user's own choice if it is complete, or else the selected scenario beside another.
  function pairAmong(all) {
    const chosen = compared.filter((name) => all.includes(name));
    if (all.length < 2 || chosen.length === 2) return compared.map((name) => (all.includes(name) ? name : null));
    return [[...chosen, ...all].find((name) => name !== selected), selected];
  }

  async function list(select = selected) {
    const all = (await names()).toSorted((a, b) => a.localeCompare(b));
    const options = all.map((name) => ({ label: name, value: name }));
    listed = JSON.stringify(all.toSorted());
    selected = all.includes(select) ? select : (all[0] ?? null);
    set("scenario-list", { options, value: selected });
    byId("scenario-saved").hidden = !all.length;
    byId("compare-choices").hidden = all.length < 2;
    const pair = pairAmong(all);
    ["a", "b"].forEach((side, n) => set(`compare-${side}`, { options, value: pair[n] ?? null }));
    await compare(...pair);
  }

  async function compare(...pair) {
    compared = pair;
    const both = pair.length === 2 && pair.every(Boolean) ? await Promise.all(pair.map(stored)) : null;
    if (compared === pair) store("compared", both?.every(({ text }) => text) ? both : null);
  }

  async function mayUse(name) {
    if (!name) tell("error", "Type a name for the scenario first.");
    return name && (!(await names()).includes(name) || confirm(`Replace the saved scenario “${name}”?`));
  }

  const withSelected = (action) => () =>
    actions(async () => {
      const scenario = await stored(selected);
      if (scenario.text) return action(scenario);
      tell("error", `“${selected}” has been deleted in another tab.`);
      return list();
    });

  // `work` is the site as it was when the button was pressed.
  async function save(name, work) {
    if (!(await mayUse(name))) return;
    const areas = Object.entries(work.files?.other_areas ?? {}).map(([area, kept]) => [area, kept.inputs.rack]);
    const scenario = await ask("scenario", {
      action: "save",
      name,
      inputs: work.inputs,
      result: work.result,
      notes: work.kept["report-text"]?.notes ?? "",
      sources: { name: work.name, files: work.files?.names ?? {}, area: work.files?.area ?? "", assumed: work.assumed },
      areas: Object.fromEntries(areas),
      order_lines: work.orderLines,
      movements: work.movements,
    });
    if (!scenario) return;
    if (!(await put(scenario))) {
      tell("error", `Not saved: ${FULL}`, { "Download it instead": () => download({ name, text: textOf(scenario) }) });
      return;
    }
    compared = [selected];
    await list(name);
    const hasResults = Object.keys(scenario.results).length;
    tell("info", `Saved “${name}”${hasResults ? "" : ", without results: these inputs have not been run"}.`);
    rackplan.siteList.askToPersist();
  }

  async function download(scenario) {
    const file = await ask("scenario", { action: "download", ...scenario });
    // Dash passes on only what differs from the last download.
    if (file) store("download", { ...file, stamp: Date.now() });
  }

  // A scenario opens as a site of its own, so the site that was open stays as it is.
  function show(scenario) {
    const source = `Scenario: ${scenario.name}`;
    const areas = Object.entries(scenario.areas).map(([area, rack]) => [area, { inputs: { rack } }]);
    inputs.change({
      newSite: "untouched",
      name: scenario.site_name ? `${scenario.site_name} (${scenario.name})` : source,
      source,
      changes: scenario.inputs,
      files: { list: [], names: scenario.files, area: scenario.area, other_areas: Object.fromEntries(areas) },
      orderLines: scenario.order_lines,
      movements: scenario.movements,
      assumed: scenario.assumed,
      keep: scenario.notes ? { "report-text": { title: "", notes: scenario.notes } } : {},
      result: Object.keys(scenario.results).length ? { ...scenario, order_lines: null, movements: null } : null,
      message: `Loaded “${scenario.name}”.`,
    });
  }

  async function load(saved) {
    const scenario = await ask("scenario", { action: "load", ...saved });
    if (!scenario) return;
    rackplan.showTab("plan");
    show(scenario);
  }

  async function open(file) {
    const opened = await ask("scenario", { action: "open", ...file });
    if (!opened) return;
    const scenario = { ...opened, name: freeName(opened.name, await names()) };
    show(scenario);
    if (await put(scenario)) await list(scenario.name);
    else tell("warning", `Opened, but not saved: ${FULL}`);
  }

  async function rename({ name: old, text }) {
    const name = prompt("Name of the scenario", old)?.trim().slice(0, 80);
    if (!name || name === old || !(await mayUse(name))) return null;
    const renamed = JSON.stringify({ ...JSON.parse(text), name });
    const moved = await succeeds((db) => {
      db.scenarios.remove(old);
      db.scenarios.put(name, renamed);
    });
    if (!moved) return tell("error", `Not renamed: ${FULL}`);
    compared = compared.map((one) => (one === old ? name : one));
    return list(name);
  }

  async function remove({ name }) {
    if (!confirm(`Delete the scenario “${name}”?`)) return;
    await database.write((db) => db.scenarios.remove(name));
    await list();
  }

  on("start", () => {
    rackplan.filePicker("scenario-file", false, ([file]) => rackplan.scenarios.open(file));
    database.onOtherTabsWrite(async () => {
      if (JSON.stringify((await names()).toSorted()) !== listed) actions(() => list());
    });
    actions(() => list());
  });
  // Closing the page now would lose a save that is still on its way.
  addEventListener("beforeunload", (event) => rackplan.isAsking() && !actions.isEmpty() && event.preventDefault());

  Object.assign(clicks, {
    "scenario-save"() {
      const [name, work] = [byId("scenario-name").value.trim(), site.current()];
      actions(() => save(name, work));
    },
    "scenario-rename": withSelected(rename),
    "scenario-load": withSelected(load),
    "scenario-download": withSelected(download),
    "scenario-delete": withSelected(remove),
    "scenario-open": () => byId("scenario-file").querySelector("input").click(),
  });

  rackplan.scenarios = { open: (file) => actions(() => open(file)), isIdle: actions.isEmpty };
  window.dash_clientside.scenarios = {
    compare: (...pair) => void compare(...pair),
    selected: (name) => void (selected = name),
  };
})(rackplan);
