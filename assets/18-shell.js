// Presenting, printing, and the start of the page.
(({ byId, set, flag, clicks, tell, announce, ask, state, inputs, draft, version1, showTab }) => {
  const isPresenting = () => byId("shell").classList.contains("presenting");

  function present(on) {
    flag("presenting", on);
    set("present", { children: on ? "Exit (Esc)" : "Present" });
    if (!document.querySelector(".page-tab[aria-selected=true]").offsetParent) showTab("plan");
    announce("present", on);
  }

  // On a narrow screen the side bar is a drawer.
  function showSettings(on) {
    flag("shows-settings", on);
    byId("settings-toggle").setAttribute("aria-expanded", on);
  }
  clicks["settings-toggle"] = () => showSettings(!byId("shell").classList.contains("shows-settings"));
  document.addEventListener("click", ({ target }) => {
    if (target.closest("main, .page-tab, #run, #edit, #upload, [id^=sample-]")) showSettings(false);
  });

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") showSettings(false);
    if (event.key === "Escape" && isPresenting()) present(false);
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) clicks.run();
  });

  async function savedWork() {
    const saved = await version1.move().then(draft.restore).catch(version1.unmoved);
    if (saved?.version !== 1) return saved;
    return { ...saved, ...(await ask("upgrade", saved)) };
  }

  async function start(defaults, wiring) {
    inputs.start(defaults);
    rackplan.controls.start(defaults);
    rackplan.racks.start();
    rackplan.tabs.start(wiring.relayed);
    rackplan.on("tab", () => rackplan.racks.align());
    const saved = (await savedWork()) ?? { inputs: defaults.inputs, source: defaults.samples.books };
    inputs.apply({
      changes: { ...defaults.inputs, ...saved.inputs },
      source: saved.source ?? "",
      files: saved.files ?? null,
      orderLines: saved.orderLines ?? null,
      keep: Object.fromEntries(wiring.kept.map((id) => [id, saved.kept?.[id] ?? null])),
    });
    for (const [kind, answer] of Object.entries({ run: saved.result, ...saved.studies })) {
      if (answer) rackplan.jobs.keep(kind, answer);
    }
    draft.begin();
    announce("start", defaults);
    flag("started", true);
    const sample = Object.keys(defaults.samples).find((name) => defaults.samples[name] === state.source);
    if (!state.result && sample) rackplan.jobs.open(sample);
    if (draft.wasInterrupted() && !rackplan.jobs.isRunning("run")) {
      tell("warning", "The reload ended the run that was under way. Your edits are kept; run again.");
    }
  }

  function print({ html }) {
    byId("print-frame")?.remove();
    const frame = Object.assign(document.createElement("iframe"), { id: "print-frame", srcdoc: html });
    frame.style.cssText = "position: fixed; width: 0; height: 0; border: 0";
    frame.onload = () => frame.contentWindow.print();
    document.body.append(frame);
  }

  clicks.present = () => present(!isPresenting());
  window.dash_clientside.shell = {
    // Deferred until Dash has put the layout on the page.
    start(defaults, wiring) {
      const whenDrawn = () => (byId("warehouse-rack") ? start(defaults, wiring) : setTimeout(whenDrawn, 20));
      setTimeout(whenDrawn);
    },
    notice: ({ kind, lines }) => void tell(kind, lines),
    print,
  };
})(rackplan);
