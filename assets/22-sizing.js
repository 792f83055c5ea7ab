// The Sizing tab's form. The server reads its numbers, and each fault is shown beside its field.
(({ byId, set, clicks, on, state, jobs }) => {
  const boxes = () => [...byId("sizing-form").querySelectorAll("input")];
  const nameOf = (box) => box.id.replace("sizing-", "");
  const typedTexts = () => Object.fromEntries(boxes().map((box) => [nameOf(box), box.value]));
  const FROM_LOG = ["places", "inbound_per_hour", "outbound_per_hour"];
  let defaults;

  function showFaults(faults) {
    for (const box of boxes()) {
      const fault = faults[nameOf(box)] ?? "";
      box.setAttribute("aria-invalid", Boolean(fault));
      byId(`${box.id}-fault`).textContent = fault;
    }
    const first = boxes().find((box) => nameOf(box) in faults);
    byId("sizing-form").querySelector(".menu").open = Boolean(first?.closest(".menu"));
    first?.focus();
    return first;
  }

  async function start() {
    const read = await rackplan.ask("sizing-options", { typed: typedTexts(), has_log: Boolean(state.movements) });
    if (read && !showFaults(read.faults)) jobs.start("study", "sizing", { options: read.options });
  }

  async function use(row) {
    const reply = await rackplan.site.perform({ do: "use-rack", row });
    if (!reply) return;
    rackplan.showTab(state.movements ? "cranes" : "plan");
    if (state.movements) rackplan.putaway.start();
    else jobs.run();
  }

  on("site", () => {
    const options = { ...(defaults ??= typedTexts()), ...state.studies.sizing?.typed_options };
    for (const box of boxes()) if (box.value !== String(options[nameOf(box)])) set(box.id, { value: String(options[nameOf(box)]) });
    showFaults({});
  });
  on("inputs", () => {
    for (const name of FROM_LOG) byId(`sizing-${name}`).placeholder = state.movements ? "from the log" : "";
    byId("sizing-within_minutes").closest(".field").hidden = !state.movements;
  });
  document.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches("#sizing-form input") && !event.ctrlKey && clicks["sizing-run"]());

  Object.assign(clicks, {
    "sizing-run": () => rackplan.upload.use(start),
    "sizing-use-best": () => use(0),
    "sizing-use-other": () => use(Number(byId("sizing-other-design").dataset.row)),
    "sizing-crane"() {
      if (!byId("shell").classList.contains("shows-settings")) setTimeout(clicks["settings-toggle"]);
      byId("site-facts").open = true;
      setTimeout(() => byId("site-facts").scrollIntoView(), 50);
    },
  });
})(rackplan);
