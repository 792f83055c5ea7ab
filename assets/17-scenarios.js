// Saved scenarios: one entry each in the browser's storage, holding the text of a scenario file.
(({ byId, set, store, clicks, tell, state, inputs }) => {
  const PREFIX = "rackplan.scenario.";
  let selected = null;
  let compared = [];
  let requests = 0;

  function names() {
    try {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
      return keys.map((key) => key.slice(PREFIX.length)).sort((a, b) => a.localeCompare(b));
    } catch {
      return [];
    }
  }

  const stored = (name) => ({ name, text: localStorage.getItem(PREFIX + name) });
  const ask = (action, more) => store("scenario-request", { action, number: ++requests, ...more });

  function list(select = selected) {
    const all = names();
    const options = all.map((name) => ({ label: name, value: name }));
    selected = all.includes(select) ? select : (all[0] ?? null);
    set("scenario-list", { options, value: selected });
    ["a", "b"].forEach((side, n) =>
      set(`compare-${side}`, { options, value: all.includes(compared[n]) ? compared[n] : null }),
    );
    compare(...compared);
  }

  function compare(...pair) {
    compared = pair;
    const isWhole = pair.length === 2 && pair.every((name) => names().includes(name));
    store("compared", isWhole ? pair.map(stored) : null);
  }

  function put({ fingerprint, ...scenario }) {
    try {
      localStorage.setItem(PREFIX + scenario.name, JSON.stringify(scenario));
      return true;
    } catch {
      return false;
    }
  }

  const FULL = "the browser’s storage is full or switched off. Download and delete a scenario to make room.";

  function withName(action) {
    const name = byId("scenario-name").value.trim();
    if (!name) return tell("error", "Type a name for the scenario first.");
    if (!names().includes(name) || confirm(`Replace the saved scenario “${name}”?`)) action(name);
  }

  const withSelected = (action) => () =>
    names().includes(selected) ? action(selected) : tell("error", "There is no saved scenario to choose yet.");

  function rename(old, name) {
    const { text } = stored(old);
    const renamed = { ...JSON.parse(text), name };
    // Removed first, so that a nearly full store can still rename.
    localStorage.removeItem(PREFIX + old);
    if (put(renamed)) return list(name);
    localStorage.setItem(PREFIX + old, text);
    tell("error", `Not renamed: ${FULL}`);
  }

  function show(scenario) {
    inputs.replace(scenario.inputs, `Scenario: ${scenario.name}`, `Loaded “${scenario.name}”.`);
    if (Object.keys(scenario.results).length) rackplan.jobs.keep("run", scenario);
  }

  const answers = {
    save({ scenario }) {
      if (!put(scenario)) {
        const download = () => ask("download", { name: scenario.name, text: JSON.stringify(scenario) });
        return tell("error", `Not saved: ${FULL}`, { "Download it instead": download });
      }
      list(scenario.name);
      const hasResults = Object.keys(scenario.results).length;
      tell("info", `Saved “${scenario.name}”${hasResults ? "" : ", without results: these inputs have not been run"}.`);
    },
    load({ scenario }) {
      rackplan.showTab("plan");
      show(scenario);
    },
    download: ({ file }) => store("download", file),
    open({ scenario }) {
      const base = scenario.name;
      for (let n = 2; names().includes(scenario.name); n += 1) scenario.name = `${base} (${n})`;
      show(scenario);
      if (put(scenario)) list(scenario.name);
      else tell("warning", `Opened, but not saved: ${FULL}`);
    },
  };

  Object.assign(clicks, {
    "scenario-save": () =>
      withName((name) => ask("save", structuredClone({ name, inputs: state.inputs, result: state.result }))),
    "scenario-rename": withSelected((old) => withName((name) => rename(old, name))),
    "scenario-load": withSelected((name) => ask("load", stored(name))),
    "scenario-download": withSelected((name) => ask("download", stored(name))),
    "scenario-delete": withSelected((name) => {
      if (!confirm(`Delete the scenario “${name}”?`)) return;
      localStorage.removeItem(PREFIX + name);
      list();
    }),
  });
  addEventListener("storage", (event) => event.key?.startsWith(PREFIX) && list());

  rackplan.scenarios = { list };
  window.dash_clientside.scenarios = {
    compare,
    selected: (name) => void (selected = name),
    answered: (answer) => void answers[answer.action](structuredClone(answer)),
    opened(contents, name) {
      if (!contents) return;
      ask("open", { name, contents });
      set("scenario-file", { contents: null });
    },
  };
})(rackplan);
