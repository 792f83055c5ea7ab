// Starts the page, on the site that this browser tab had open, or else on the user's latest.
(({ byId, flag, tell, announce, state, inputs, site, siteParts, siteStorage, earlierReleases }) => {
  const FIRST_SAMPLE = "books";

  async function savedSite() {
    const earlierId = await earlierReleases.moveWebStorage();
    const ids = [site.rememberedId(), earlierId].filter(Boolean);
    const own = await ids.reduce(async (found, id) => (await found) ?? site.loaded(id), null);
    const [latest] = own ? [] : await siteStorage.list();
    return own ?? (latest && site.loaded(latest.id));
  }

  async function withoutDatabase({ samples }) {
    const old = earlierReleases.unmoved();
    const upgraded = old && (await earlierReleases.upgraded(old, Object.values(samples)));
    return upgraded && site.created(upgraded, "own");
  }

  function firstSample({ inputs: given, samples }) {
    const title = samples[FIRST_SAMPLE];
    return site.created({ ...siteParts.EMPTY, inputs: given, name: title, source: title, isMadeUp: true }, "untouched");
  }

  async function start(defaults, wiring) {
    inputs.start(defaults, wiring);
    rackplan.jobs.prepare(wiring.studies);
    rackplan.controls.start(defaults);
    rackplan.racks.start();
    rackplan.tabs.start(wiring.relayed);
    rackplan.on("tab", () => rackplan.racks.align());
    inputs.open((await savedSite().catch(() => withoutDatabase(defaults))) ?? firstSample(defaults));
    announce("start", defaults);
    flag("started", true);
    const sample = Object.keys(defaults.samples).find((name) => defaults.samples[name] === state.source);
    if (!state.result && sample) rackplan.jobs.open(sample);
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
