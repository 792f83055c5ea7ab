// The tabs, each with its URL, and a relay that holds back changes while a tab is hidden.
(({ byId, store, clicks, announce }) => {
  const tabs = () => [...document.querySelectorAll(".page-tab")];
  const nameOf = (tab) => tab.id.replace("tab-", "");
  const inUrl = () => tabs().map(nameOf).find((name) => location.hash === `#${name}`) ?? "plan";
  const latest = {};
  const delivered = {};
  let relayed = {};
  let shown;

  function deliver() {
    for (const [id, data] of Object.entries(latest)) {
      const relay = `${id}-in-${shown}`;
      if (relayed[id]?.includes(shown) && delivered[relay] !== data) store(relay, (delivered[relay] = data));
    }
  }

  // A panel that is left keeps its size and its layout, so that its plots are not drawn again.
  function park(panel) {
    const { width, height } = panel.getBoundingClientRect();
    Object.assign(panel.style, { width: `${width}px`, height: `${height}px` });
    panel.classList.add("parked");
    panel.inert = true;
  }

  function show(name) {
    if (name === shown) return;
    if (shown) park(byId(`panel-${shown}`));
    byId("shell").dataset.tab = shown = name;
    for (const tab of tabs()) {
      const isShown = nameOf(tab) === name;
      tab.setAttribute("aria-selected", isShown);
      tab.tabIndex = isShown ? 0 : -1;
      byId(`panel-${nameOf(tab)}`).classList.toggle("shown", isShown);
    }
    for (const attribute of ["style", "inert"]) byId(`panel-${name}`).removeAttribute(attribute);
    deliver();
    announce("tab", name);
  }

  function showTab(name) {
    if (name !== shown) history.pushState(null, "", `#${name}`);
    show(name);
  }

  document.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || !event.target.matches(".page-tab")) return;
    const visible = tabs().filter((tab) => tab.offsetParent);
    const next = visible.at((visible.indexOf(event.target) + step) % visible.length);
    next.focus();
    next.click();
  });

  function start(given) {
    relayed = given;
    for (const tab of tabs()) clicks[tab.id] = () => showTab(nameOf(tab));
    addEventListener("hashchange", () => show(inUrl()));
    show(inUrl());
  }

  function relay(id, data) {
    latest[id] = data;
    deliver();
  }

  Object.assign(rackplan, { showTab, tabs: { start, relay, shown: () => shown } });
})(rackplan);
