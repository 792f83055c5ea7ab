// The site that is open, which other scripts read as `rackplan.state`. The server changes it, by the
// operations of components/sites/. This file sends those in order, and shows the outcome.
(({ byId, store, say, hush, tell, announce, newToken, orNull, call, waits }) => {
  const SINGLES = ["name", "source", "isMadeUp", "files", "orderLines", "movements", "assumed", "result"];
  const [POLL_TIMEOUT_MS, START_TIMEOUT_MS] = [20000, 4000];
  const UNSAVED = "rackplan.unsaved.";
  const unsavedKey = UNSAVED + newToken();
  // Each entry has a `request` for a `link`, and the `patch` that is shown until the server answers.
  const queue = [];
  // A link is a site as the server last described it: a `Reply`, with all its parts.
  let link = { parts: {} };
  let shown = {};
  let view = { kept: {}, studies: {} };
  let checked = null;
  let [sending, isBlocked, isKept] = [Promise.resolve(), false, true];

  const state = {};
  for (const name of [...SINGLES, "inputs", "kept", "studies"]) Object.defineProperty(state, name, { enumerable: true, get: () => view[name] ?? null });
  Object.defineProperty(state, "checked", { enumerable: true, get: () => checked });

  const refOf = ({ site, sample, revision }) => (revision ? { site } : { site, sample });
  const isAnswer = (name) => name === "result" || name.startsWith("studies.");
  const ownQueue = () => queue.filter((entry) => entry.link === link);
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  // Only parts that have changed get a new identity, which tells the scripts what to draw again.
  function show(isOtherSite) {
    const parts = Object.assign({}, link.parts, ...ownQueue().map(({ patch }) => patch));
    const changed = Object.keys({ ...shown, ...parts }).filter((name) => shown[name] !== parts[name]);
    const before = view;
    [shown, view] = [parts, { ...view }];
    for (const name of changed) {
      const [group, key] = name.split(".");
      view[group] = key ? { ...view[group], [key]: parts[name] } : parts[name];
      if (key && group !== "inputs" && !parts[name]) delete view[group][key];
      if (group === "studies") store(`${key}-study`, parts[name] ?? null);
    }
    // Dash's stores are copies for the server's callbacks. Nothing is ever read back from them.
    const stores = { inputs: "inputs", orderLines: "order-lines", movements: "movements", result: "result" };
    for (const [name, id] of Object.entries(stores)) if (view[name] !== before[name]) store(id, view[name] ?? null);
    const { source: label, files, name, assumed } = view;
    if (["source", "files", "name", "assumed"].some((part) => changed.includes(part))) {
      store("sources", { label, files: files?.names ?? {}, area: files?.area ?? "", name, assumed });
    }
    showSaving();
    if (isOtherSite) announce("site");
    if (changed.some((part) => !isAnswer(part) && !part.startsWith("kept."))) announce("inputs", before.inputs);
    if (changed.some(isAnswer)) announce("answers");
    announce("synced");
  }

  function showSaving() {
    const hasAddress = link.revision || ownQueue().length;
    const search = `?${hasAddress ? `site=${link.site}` : `sample=${link.sample}`}`;
    if (link.site && location.search !== search) history.replaceState(null, "", search + location.hash);
    const text = isBlocked || !isKept ? "Not saved" : queue.length ? "Saving…" : link.revision ? "Saved" : "";
    byId("share").hidden = !link.revision;
    Object.assign(byId("save-state"), { textContent: text, className: text === "Not saved" ? "bad" : "" });
  }

  function receive(own, reply, mine = {}) {
    // An edit that was made on top of an older part must get the merged part back.
    for (const { link: other, request } of queue) if (other === own) request.has = request.has.filter((name) => !(name in reply.parts));
    Object.assign(own, reply, { sample: own.sample, parts: { ...own.parts, ...mine, ...reply.parts } });
    if (own === link) show();
  }

  function open(next) {
    const previous = link;
    link = next;
    isKept = next.is_kept ?? isKept;
    store("site", refOf(next));
    hush("conflict");
    show(true);
    return previous;
  }

  // Sends the request until the server has saved or refused it.
  async function deliver({ link: own, request }) {
    for (let tries = 0; ; tries += 1) {
      const sent = call("operation", refOf(own), { ...request, since: own.revision }, { once: true });
      const reply = await sent.catch((fault) => (fault.kind === "refused" ? { errors: [`${fault.message} Nothing was changed.`] } : { unsaved: fault.message }));
      isBlocked = Boolean(reply.unsaved) && tries > 0;
      const line = `Your latest changes are not saved yet. ${reply.unsaved} This page keeps them, and saves them as soon as it can.`;
      say("unsaved", "warning", isBlocked ? [line] : []);
      if (!reply.unsaved) return reply;
      showSaving();
      await pause(tries ? waits.poll : 200);
    }
  }

  async function sendNext() {
    const { link: own, request, patch } = queue[0];
    const { answer, errors } = await deliver(queue[0]);
    queue.shift();
    if (!queue.length) orNull(() => localStorage.removeItem(unsavedKey));
    const has = answer && !answer.conflict ? request.has : [];
    if (!answer || answer.conflict) for (const entry of queue) entry.request.has = [];
    // The edits that follow belong to the user's own version. Ticks stay with the crew's list.
    if (answer?.conflict) for (const entry of queue) if (entry.link === own && entry.request.do === "edit") entry.link = answer.opened;
    receive(own, answer ?? { parts: {} }, Object.fromEntries(has.map((name) => [name, patch[name]])));
    if (errors) tell("error", errors);
    if (answer?.opened && own === link) rackplan.inputs.opened(answer);
    return answer ?? null;
  }

  function enqueue(entry) {
    queue.push(entry);
    return (sending = sending.catch(() => {}).then(sendNext));
  }

  // Gives the server's reply, or null if it has refused.
  function perform(request, patch = {}) {
    const outcome = enqueue({ link, request: { ...request, id: newToken(), area: view.files?.area ?? "", has: Object.keys(patch) }, patch });
    show();
    return outcome;
  }

  // Fetches what others have changed. It is never under way together with an operation.
  function refresh() {
    const own = link;
    return (sending = sending.catch(() => {}).then(async () => {
      const options = { once: true, signal: AbortSignal.timeout(POLL_TIMEOUT_MS) };
      const { answer, errors } = await call("changes", refOf(own), own.revision, options).catch(() => ({}));
      if (own === link && (answer || errors)) say("site-gone", "error", errors);
      if (answer) receive(own, answer);
    }));
  }

  async function keepRefreshing() {
    await pause(waits.poll);
    if (!queue.length && link.revision) await refresh().finally(keepRefreshing);
    else keepRefreshing();
  }

  // A page that is closed with unsaved changes leaves them for the next one. Results are too large.
  addEventListener("pagehide", () => {
    const unsaved = queue.filter(({ request }) => ["edit", "tick"].includes(request.do));
    const entries = unsaved.map(({ link: own, request }) => [refOf(own), { ...request, has: [] }]);
    if (entries.length) orNull(() => localStorage.setItem(unsavedKey, JSON.stringify(entries)));
  });

  function start() {
    for (const [key, text] of orNull(() => Object.entries(localStorage)) ?? []) {
      if (!key.startsWith(UNSAVED)) continue;
      localStorage.removeItem(key);
      for (const [ref, request] of JSON.parse(text)) enqueue({ link: { ...ref, revision: 0, parts: {} }, request, patch: {} });
    }
    keepRefreshing();
    return Promise.race([sending, pause(START_TIMEOUT_MS)]);
  }

  rackplan.on("synced", () => {
    const restore = () => rackplan.ask("set-site", { site: link.site, deleted: false }).then(refresh);
    say("deleted", "warning", link.deleted ? [`“${view.name}” has been deleted, and cannot be changed.`] : [], { Restore: restore });
  });

  rackplan.state = Object.freeze(state);
  rackplan.site = {
    start,
    open,
    perform,
    refresh,
    link: () => link,
    id: () => link.site,
    kind: () => link.kind,
    ref: () => refOf(link),
    whenSaved: () => (queue.length ? sending.catch(() => {}) : Promise.resolve()),
    isSaved: () => !queue.length && !rackplan.isAsking(),
    setChecked: (value) => store("checked", (checked = value)),
  };
})(rackplan);
