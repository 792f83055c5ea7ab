// Presenting, printing, and the start of the page.
(({ byId, set, flag, clicks, tell, announce, state, inputs, draft, showTab }) => {
  const isPresenting = () => byId("shell").classList.contains("presenting");

  function present(on) {
    flag("presenting", on);
    set("present", { children: on ? "Exit (Esc)" : "Present" });
    if (!document.querySelector(".page-tab[aria-selected=true]").offsetParent) showTab("plan");
    announce("present", on);
  }

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && isPresenting()) present(false);
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) clicks.run();
  });

  // Dash gives a slider's handle and box no name of their own.
  function nameSliders() {
    for (const part of document.querySelectorAll("[role=slider], .weight input")) {
      part.setAttribute("aria-label", part.closest("[role=group]").getAttribute("aria-label"));
    }
  }

  function start(defaults, wiring) {
    inputs.start(defaults);
    rackplan.racks.start(defaults.cameras);
    rackplan.tabs.start(wiring.relayed);
    const saved = draft.restore();
    inputs.keep(Object.fromEntries(wiring.kept.map((id) => [id, saved?.kept?.[id] ?? null])));
    inputs.load(saved?.inputs ?? defaults.inputs, saved?.source ?? rackplan.table.SAMPLE);
    for (const [kind, answer] of Object.entries({ run: saved?.result, ...saved?.studies })) {
      if (answer) rackplan.jobs.keep(kind, answer);
    }
    rackplan.scenarios.list();
    rackplan.on("tab", () => rackplan.racks.align());
    announce("start", defaults);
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

  Object.assign(clicks, { present: () => present(!isPresenting()), edit: () => showTab("warehouse") });
  window.dash_clientside.shell = {
    // Deferred until Dash has put the layout on the page.
    start(defaults, wiring) {
      const whenDrawn = () => (byId("rack-ga") ? start(defaults, wiring) : setTimeout(whenDrawn, 20));
      setTimeout(whenDrawn);
    },
    notice: ({ kind, lines }) => void tell(kind, lines),
    print,
  };
})(rackplan);
