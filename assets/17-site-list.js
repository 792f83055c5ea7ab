// The list of sites on the Scenarios tab, and the button that shares the open one.
(({ byId, make, counted, clicks, tell, on, ask, latestOnly, download, inputs, site }) => {
  const TRIAL = "Made-up data with your settings. The latest three of these are kept.";
  const dateOf = (seconds, style) => new Date(1000 * seconds).toLocaleString("en-GB", { dateStyle: "medium", ...style });
  const setSite = ({ id }, values) => ask("set-site", { site: id, ...values }).then(site.refresh).then(list);

  const actions = {
    async Open({ id, name }) {
      if ((await inputs.open({ site: id })) === null) return;
      rackplan.showTab("plan");
      tell("info", `Opened “${name}”.`);
    },
    Download: async ({ id }) => download(await ask("download-site", id)),
    Rename(head) {
      const name = prompt("Name of the site", head.name)?.trim();
      if (name && name !== head.name) setSite(head, { name });
    },
    async Delete(head) {
      if (!confirm(`Delete the site “${head.name}” for everyone who has its address? It can be restored for 30 days.`)) return;
      await setSite(head, { deleted: true });
      if (head.id === site.id()) await inputs.loadSample("books");
    },
    Restore: (head) => setSite(head, { deleted: false }),
  };

  function item(head) {
    const isOpen = head.id === site.id();
    const link = (label) =>
      make("button", { className: "button link", textContent: label, ariaLabel: `${label} ${head.name}`, onclick: () => actions[label](head) });
    const note = (text) => make("span", { className: "note" }, text);
    const links = [isOpen ? make("span", { className: "is-open" }, "Open now") : link("Open"), ...["Download", "Rename", "Delete"].map(link)];
    const element = make(
      "li",
      { className: head.erased ? "deleted" : "" },
      make("strong", {}, head.name),
      note(head.erased ? `Deleted. It will be erased on ${dateOf(head.erased)}.` : `${counted(head.rows, "row")}, changed ${dateOf(head.edited, { timeStyle: "short" })}`),
      ...(head.kind === "trial" && !head.erased ? [note(TRIAL)] : []),
      make("span", { className: "row" }, ...(head.erased ? [link("Restore")] : links)),
    );
    element.ariaCurrent = isOpen ? "true" : null;
    return element;
  }

  let listed;
  const list = latestOnly(async () => {
    const heads = rackplan.tabs.shown() === "scenarios" && (await ask("sites", null, () => {}));
    const key = JSON.stringify([site.id(), heads]);
    if (!heads || key === listed) return;
    listed = key;
    byId("site-list").replaceChildren(...heads.map(item));
    byId("site-none").hidden = heads.length > 0;
  });
  for (const event of ["synced", "tab"]) on(event, list);

  clicks.share = async () => {
    await site.whenSaved();
    const isCopied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
    const address = `${isCopied ? "Copied the address of this site" : "The address of this site is"}: ${location.href}`;
    const isLocal = ["127.0.0.1", "localhost", "[::1]"].includes(location.hostname);
    const reach = isLocal ? "It works only on this computer. For another one, download the site as a file." : "Whoever has it can see and change the site.";
    tell("info", `${address} ${reach}`, { "Download the site": () => actions.Download({ id: site.id() }) });
  };
})(rackplan);
