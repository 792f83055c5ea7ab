// Tabs, presenting, printing, and the start of the page.
(({ byId, set, store, flag, clicks, tell, state, inputs, draft }) => {
  const tabs = () => [...document.querySelectorAll(".page-tab")];
  const nameOf = (tab) => tab.id.replace("tab-", "");
  const isPresenting = () => byId("shell").classList.contains("presenting");

  function showTab(name) {
    for (const tab of tabs()) {
      const shown = nameOf(tab) === name;
      tab.setAttribute("aria-selected", shown);
      tab.tabIndex = shown ? 0 : -1;
      byId(`panel-${nameOf(tab)}`).classList.toggle("shown", shown);
    }
    store("tab", name);
    rackplan.racks.align();
  }

  function present(on) {
    flag("presenting", on);
    set("present", { children: on ? "Exit (Esc)" : "Present" });
    if (!document.querySelector(".page-tab[aria-selected=true]").offsetParent) showTab("plan");
  }

  function stepThroughTabs(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const visible = tabs().filter((tab) => tab.offsetParent);
    if (!step || !visible.includes(event.target)) return;
    const next = visible.at((visible.indexOf(event.target) + step) % visible.length);
    next.focus();
    next.click();
  }

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && isPresenting()) present(false);
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) clicks.run();
    stepThroughTabs(event);
  });

  // Dash gives a slider's handle and box no name of their own.
  function nameSliders() {
    for (const part of document.querySelectorAll("[role=slider], .weight input")) {
      part.setAttribute("aria-label", part.closest("[role=group]").getAttribute("aria-label"));
    }
  }

  function start(defaults) {
    inputs.start(defaults);
    rackplan.racks.start(defaults.cameras);
    for (const tab of tabs()) {
      clicks[tab.id] = () => {
        rackplan.hush("notice");
        showTab(nameOf(tab));
      };
    }
    showTab("plan");
    const saved = draft.restore();
    inputs.load(saved?.inputs ?? defaults.inputs, saved?.source ?? rackplan.table.SAMPLE);
    for (const [kind, answer] of Object.entries({ run: saved?.result, ...saved?.studies })) {
      if (answer) rackplan.jobs.keep(kind, answer);
    }
    rackplan.scenarios.list();
    if (!state.result && state.source === rackplan.table.SAMPLE) rackplan.jobs.run();
    if (draft.wasInterrupted() && !rackplan.jobs.isRunning("run")) {
      tell("warning", "The reload ended the run that was under way. Your edits are kept; run again.");
    }
    new MutationObserver(nameSliders).observe(byId("controls"), { childList: true, subtree: true });
    nameSliders();
  }

  function print({ html }) {
    byId("print-frame")?.remove();
    const frame = Object.assign(document.createElement("iframe"), { id: "print-frame", srcdoc: html });
    frame.style.cssText = "position: fixed; width: 0; height: 0; border: 0";
    frame.onload = () => frame.contentWindow.print();
    document.body.append(frame);
  }

  Object.assign(clicks, { present: () => present(!isPresenting()), edit: () => showTab("goods") });
  rackplan.showTab = showTab;
  window.dash_clientside.shell = {
    // Deferred until Dash has put the layout on the page.
    start(defaults) {
      const whenDrawn = () => (byId("rack-ga") ? start(defaults) : setTimeout(whenDrawn, 20));
      setTimeout(whenDrawn);
    },
    notice: ({ kind, lines }) => void tell(kind, lines),
    print,
  };
})(rackplan);
