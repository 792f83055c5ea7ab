// Starts the page: on the site at its address, or else on this browser's latest.
(({ byId, flag, say, hush, tell, announce, inputs, site }) => {
  async function openFirst() {
    const query = new URLSearchParams(location.search);
    const ref = { site: query.get("site"), sample: query.get("sample") };
    await Promise.all([rackplan.copyEarlierWork(), site.start()]);
    const refused = (lines) => say("address", "error", [...lines, "A sample is shown instead."], { Close: () => hush("address") });
    return (await inputs.open(ref, refused)) ?? inputs.open({ sample: "books" });
  }

  async function start(defaults, wiring) {
    inputs.start(defaults);
    rackplan.jobs.prepare(wiring.studies);
    rackplan.controls.start(defaults);
    rackplan.racks.start();
    rackplan.tabs.start(wiring.relayed);
    rackplan.on("tab", () => rackplan.racks.align());
    if ((await openFirst()) === null) return;
    announce("start", defaults);
    flag("started", true);
  }

  window.dash_clientside.shell = {
    // Waits until Dash has put the layout on the page.
    start(defaults, wiring) {
      const whenDrawn = () => (byId("warehouse-rack") ? start(defaults, wiring) : setTimeout(whenDrawn, 20));
      setTimeout(whenDrawn);
    },
    notice: ({ kind, lines }) => void tell(kind, lines),
  };
})(rackplan);
