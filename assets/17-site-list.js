// The list of sites on the Scenarios tab, and what the page says about the browser's storage.
(({ byId, make, counted, say, hush, tell, on, orNull, state, inputs, site, siteStorage, database }) => {
  const WAS_TOLD = "rackplan.told-of-storage";
  const NOT_PERSISTENT =
    "The browser has not agreed to keep your sites permanently, so it may delete them when its disk is nearly full. " +
    "Download a scenario as a backup.";
  const TRIAL = "Made-up data with your settings. The latest three of these are kept.";

  async function open({ id, name }) {
    const found = await site.loaded(id);
    if (!found) return list();
    inputs.open(found);
    rackplan.showTab("plan");
    return tell("info", `Opened “${name}”.`);
  }

  async function rename({ id, name }) {
    const wanted = prompt("Name of the site", name)?.trim().slice(0, 80);
    if (!wanted || wanted === name) return;
    if (id === site.id()) inputs.apply({ name: wanted });
    else await siteStorage.rename(id, wanted).then(list);
  }

  async function remove({ id, name }) {
    if (!confirm(`Delete the site “${name}”, with its files and work lists? This cannot be undone.`)) return;
    if (id === site.id()) await inputs.loadSample("books");
    inputs.forgetHistory();
    hush("notice");
    await site.remove(id);
    await list();
  }

  function item(head) {
    const isOpen = head.id === site.id();
    const link = (label, action) =>
      make("button", { className: "button link", textContent: label, ariaLabel: `${label} ${head.name}`, onclick: () => action(head) });
    const time = new Date(head.edited).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
    const element = make(
      "li",
      {},
      make("strong", {}, head.name),
      make("span", { className: "note" }, `${counted(head.rows, "row")}, changed ${time}`),
      ...(head.kind === "trial" ? [make("span", { className: "note" }, TRIAL)] : []),
      make("span", { className: "row" }, isOpen ? make("span", { className: "is-open" }, "Open now") : link("Open", open), link("Rename", rename), link("Delete", remove)),
    );
    element.ariaCurrent = isOpen ? "true" : null;
    return element;
  }

  let listed;
  async function list() {
    if (rackplan.tabs.shown() !== "scenarios") return;
    const heads = await siteStorage.list().catch(() => []);
    const key = JSON.stringify([site.id(), heads.map(({ id, name, edited }) => [id, name, edited])]);
    if (key === listed) return;
    listed = key;
    byId("site-list").replaceChildren(...heads.map(item));
    byId("site-none").hidden = heads.length > 0;
  }

  // The refusal stays under the list. As a message it is shown once, when real work is first saved.
  async function askToPersist() {
    const isRefused = !(await database.askToPersist());
    byId("storage-note").textContent = isRefused ? NOT_PERSISTENT : "";
    if (!isRefused || state.isMadeUp || orNull(() => localStorage.getItem(WAS_TOLD))) return;
    orNull(() => localStorage.setItem(WAS_TOLD, "yes"));
    say("storage", "info", [NOT_PERSISTENT], { Close: () => hush("storage") });
  }

  on("saved", (kind) => {
    list();
    if (kind === "own") askToPersist();
  });
  on("tab", () => {
    hush("storage");
    list();
  });
  rackplan.siteList = { askToPersist };
})(rackplan);
