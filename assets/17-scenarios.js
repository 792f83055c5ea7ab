// Saved scenarios, each the text of a scenario file in the database, and other tabs' unsaved work.
(({ byId, set, store, make, counted, clicks, say, hush, tell, on, ask, state, inputs, database, draft }) => {
  const FULL = "the browser’s storage is full or switched off. Download and delete a scenario to make room.";
  let selected = null;
  let compared = [];
  let listed;

  const names = () => database.read((db) => db.scenarios.keys()).catch(() => []);
  const stored = (name) => database.read(async (db) => ({ name, text: await db.scenarios.get(name) }));
  const succeeds = (work) => database.write(work).then(() => true, () => false);
  const textOf = (scenario) => JSON.stringify({ ...scenario, fingerprint: undefined, can_add: undefined });
  const put = (scenario) => succeeds((db) => db.scenarios.put(scenario.name, textOf(scenario)));

  function freeName(wanted, taken) {
    let name = wanted;
    for (let n = 2; taken.includes(name); n += 1) name = `${wanted} (${n})`;
    return name;
  }

  async function list(select = selected) {
    const all = (await names()).toSorted((a, b) => a.localeCompare(b));
    const options = all.map((name) => ({ label: name, value: name }));
    listed = JSON.stringify(all.toSorted());
    selected = all.includes(select) ? select : (all[0] ?? null);
    set("scenario-list", { options, value: selected });
    byId("scenario-none").hidden = all.length > 0;
    for (const action of ["load", "rename", "download", "delete"]) set(`scenario-${action}`, { disabled: !selected });
    const chosen = compared.filter((name) => all.includes(name));
    const pair = all.length < 2 || chosen.length === 2 ? compared.map((name) => (all.includes(name) ? name : null)) : [chosen.find((name) => name !== selected) ?? all.find((name) => name !== selected), selected];
    ["a", "b"].forEach((side, n) => set(`compare-${side}`, { options, value: pair[n] ?? null }));
    await compare(...pair);
  }

  async function compare(...pair) {
    compared = pair;
    const both = pair.length === 2 && pair.every(Boolean) ? await Promise.all(pair.map(stored)) : null;
    if (compared === pair) store("compared", both?.every(({ text }) => text) ? both : null);
  }

  async function withName(action) {
    const name = byId("scenario-name").value.trim();
    if (!name) return tell("error", "Type a name for the scenario first.");
    if (!(await names()).includes(name) || confirm(`Replace the saved scenario “${name}”?`)) await action(name);
  }

  const withSelected = (action) => async () => {
    const scenario = await stored(selected);
    if (scenario.text) return action(scenario);
    tell("error", `“${selected}” has been deleted in another tab.`);
    return list();
  };

  async function save(name) {
    const scenario = await ask("scenario", {
      action: "save",
      name,
      inputs: state.inputs,
      result: state.result,
      notes: state.kept["report-text"]?.notes ?? "",
      files: state.files?.names ?? {},
      order_lines: state.orderLines,
    });
    if (!scenario) return;
    if (!(await put(scenario))) {
      return tell("error", `Not saved: ${FULL}`, { "Download it instead": () => download({ name, text: textOf(scenario) }) });
    }
    compared = [selected];
    await list(name);
    const hasResults = Object.keys(scenario.results).length;
    tell("info", `Saved “${name}”${hasResults ? "" : ", without results: these inputs have not been run"}.`);
  }

  async function download(scenario) {
    const file = await ask("scenario", { action: "download", ...scenario });
    // Dash passes on only what differs from the last download.
    if (file) store("download", { ...file, stamp: Date.now() });
  }

  function show(scenario) {
    rackplan.upload.cancel();
    inputs.change({
      changes: scenario.inputs,
      source: `Scenario: ${scenario.name}`,
      files: { list: [], names: scenario.files },
      orderLines: scenario.order_lines,
      keep: scenario.notes && "report-text" in state.kept ? { "report-text": { ...state.kept["report-text"], notes: scenario.notes } } : {},
      result: Object.keys(scenario.results).length ? { ...scenario, order_lines: null } : null,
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

  async function rename({ name: old, text }, name) {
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

  function inWords({ label, goods, edited }) {
    const time = new Date(edited).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
    return `${label}: ${counted(goods, "good")}, changed ${time}`;
  }

  async function listDrafts() {
    const others = await draft.others().catch(() => []);
    const link = (textContent, onclick) => make("button", { className: "button link", textContent, onclick });
    const discard = (other) => confirm(`Discard “${inWords(other)}”?`) && draft.discard(other.id).then(listDrafts);
    const item = (other) =>
      make("li", {}, make("span", {}, inWords(other)), link("Open", () => draft.open(other.id)), link("Discard", () => discard(other)));
    byId("draft-list").replaceChildren(...others.map(item));
    byId("drafts").hidden = !others.length;
    if (!others.length) hush("drafts");
    return others;
  }

  on("start", async () => {
    rackplan.filePicker("scenario-file", false, ([file]) => open(file));
    database.onOtherTabsWrite(async () => {
      listDrafts();
      if (JSON.stringify((await names()).toSorted()) !== listed) list();
    });
    list();
    const other = (await listDrafts()).find(({ offered }) => !offered);
    if (!other) return;
    const line = `Other work, from another browser tab, is kept too (${inWords(other)}). It is listed under Scenarios.`;
    say("drafts", "info", [line], { "Open it": () => draft.open(other.id), Close: () => hush("drafts") });
    draft.markOffered(other.id);
  });

  Object.assign(clicks, {
    "scenario-save": () => withName(save),
    "scenario-rename": withSelected((saved) => withName((name) => rename(saved, name))),
    "scenario-load": withSelected(load),
    "scenario-download": withSelected(download),
    "scenario-delete": withSelected(remove),
    "scenario-open": () => byId("scenario-file").querySelector("input").click(),
  });

  rackplan.scenarios = { freeName, open };
  window.dash_clientside.scenarios = {
    compare: (...pair) => void compare(...pair),
    selected: (name) => void (selected = name),
  };
})(rackplan);
