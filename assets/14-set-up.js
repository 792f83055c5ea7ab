// The set-up of a site: holds the new files and the user's picks until they are used or cancelled.
(({ byId, set, flag, clicks, newToken, say, hush, tell, on, ask, latestOnly, state, inputs }) => {
  const STEPS = ["files", "bins", "site"];
  const REDRAW_MS = 200;
  // `pending` has the files and picks of an open set-up, and `answer` the server's reading of them.
  // `readable` is the last such pair, to go back to if the server cannot read the next one.
  let pending = null;
  let answer = null;
  let readable = null;
  // What to do once the files are in use, if the user asked for that while they were being read.
  let waiting = [];
  let step = STEPS[0];
  let replaced = null;
  let focused = null;
  let isUsing = false;
  const expanded = new Set();

  const inUse = () => state.files?.list ?? [];
  const current = () => pending ?? { list: inUse(), picks: {}, opened: [] };
  const without = (key) => ({ ...current(), list: current().list.filter((file) => file.key !== key) });
  const kept = (picks, lasts) => Object.fromEntries(Object.entries(picks).filter(([name]) => lasts(name)));

  function showStep(name) {
    byId("warehouse-body").dataset.step = step = name;
    for (const other of STEPS) {
      byId(`step-${other}`).hidden = other !== name;
      byId(`to-${other}`).setAttribute("aria-current", other === name && "step");
    }
    byId("upload-next").hidden = name === STEPS.at(-1);
    byId("preview-body").scrollTop = 0;
  }

  function stopReading() {
    flag("reading", false);
    hush("upload");
  }

  function cancel() {
    pending = readable = answer = null;
    waiting = [];
    flag("previewing", false);
    stopReading();
    rackplan.warehouse.preview(null);
  }

  // One bad file must not cost the user the others.
  function fallBack() {
    if (!readable) return cancel();
    [pending, answer] = readable;
    waiting = [];
    return stopReading();
  }

  function draw(hasNewFiles) {
    for (const [id, children] of Object.entries(answer.parts)) set(id, { children });
    for (const name of STEPS) {
      const count = answer.open[name];
      byId(`open-${name}`).textContent = count ? `${count} ${name === "site" ? "assumed" : "to check"}` : "";
    }
    rackplan.siteFacts.show(answer.facts, pending.picks);
    set("upload-use", { disabled: !answer.is_usable });
    flag("previewing", true);
    if (hasNewFiles || (answer.stuck && answer.stuck !== step)) showStep(answer.stuck ?? pending.start ?? STEPS[0]);
    rackplan.warehouse.preview(answer.step && { ...state.inputs, ...answer.step.changes });
    // A control that is drawn again loses the focus.
    const id = focused;
    if (id) setTimeout(() => document.activeElement === document.body && byId(id)?.focus({ preventScroll: true }), REDRAW_MS);
    focused = null;
  }

  function preview(next) {
    [pending, answer] = [next, null];
    flag("reading", true);
    for (const topic of ["upload-failed", "notice"]) hush(topic);
    if (!readable) say("upload", "info", ["Reading the files…"]);
    read();
  }

  function refused(files, lines) {
    const known = readable?.[0].list ?? inUse();
    const names = files.filter(({ key }) => !known.some((file) => file.key === key)).map(({ name }) => name);
    const line = names.length ? `${names.join(", ")} ${names.length > 1 ? "were" : "was"} not read. ` : "";
    say("upload-failed", "error", [line + lines.join(" ")], { Close: () => hush("upload-failed") });
  }

  const read = latestOnly(async () => {
    const next = pending;
    const reply = next && (await ask("preview", next, (lines) => pending === next && refused(next.list, lines)));
    if (!next || pending !== next) return;
    if (!reply) return void fallBack();
    // The mapping says which other sheets of a workbook belong to the site.
    const [more] = reply.more_sheets.filter(([key]) => !expanded.has(key));
    if (more) {
      expanded.add(more[0]);
      return void actions["add-sheets"](more);
    }
    const hasNewFiles = next.list.some(({ key }) => !readable?.[0].list.some((file) => file.key === key));
    [answer, readable] = [reply, [next, reply]];
    stopReading();
    if (!waiting.length || !answer.is_usable) draw(hasNewFiles);
    for (const then of waiting.splice(0)) use(then);
  });

  // Calls `then` once the site holds what the set-up showed, or at once if none is open.
  async function use(then = () => {}, despiteErrors = false) {
    if (!pending) return then();
    if (isUsing) return null;
    if (!answer) return void (waiting = [then]);
    if (!answer.is_usable && !despiteErrors) {
      rackplan.showTab("warehouse");
      return tell("error", "The files cannot be used yet. Correct what the set-up shows in red, or cancel.");
    }
    // The set-up closes as the files change, so the rack that it drew stays.
    isUsing = true;
    const isUsed = await inputs.act({ do: "use-files", list: pending.list, picks: pending.picks });
    isUsing = false;
    if (isUsed && pending) cancel();
    return isUsed && then();
  }

  // A mapping among the files replaces all that was picked for them.
  function add(files) {
    const mapping = files.find(({ name }) => /\.toml$/i.test(name));
    const fresh = files.filter((file) => file !== mapping).map((file) => ({ picks: {}, ...file, key: newToken(), is_new: true }));
    // A file that is chosen again, after it has been corrected, replaces its first version.
    const isAgain = (file) => file.is_new && fresh.some(({ name, picks }) => name === file.name && !picks.sheet);
    rackplan.showTab("warehouse");
    const list = [...current().list.filter((file) => !isAgain(file)), ...fresh];
    if (!list.length) return void tell("error", "Add the mapping together with the files that it describes, or after them.");
    const unpicked = (file) => ({ ...file, picks: kept(file.picks, (name) => name === "sheet" || (name === "role" && !file.is_new)) });
    preview({ ...current(), start: null, list, ...(mapping && { list: list.map(unpicked), picks: { mapping } }) });
  }

  function replace([file]) {
    const { list, picks, opened } = current();
    const successor = (old) => ({ ...file, key: newToken(), picks: { role: old.role }, is_new: true, replaces: old });
    preview({ list: list.map((old) => (old.key === replaced ? successor(old) : old)), picks: { ...picks, table: "join" }, opened });
  }

  function pickForSite(picks) {
    // Another pattern gives the rack another size, and perhaps another depth.
    const ofPattern = (name) => "bin_pattern" in picks && /^(rack-(columns|rows|levels|depth)|rear_label)$/.test(name);
    // The codes then make other areas.
    if ("ignore_separators" in picks) pending.picks = kept(pending.picks, (name) => name !== "area");
    const before = "area" in picks ? picksInArea(picks.area) : pending.picks;
    preview({ ...pending, picks: { ...kept(before, (name) => !ofPattern(name)), ...picks } });
  }

  // Each area has its own pattern, rack and crane. Those of the area that is left are set aside.
  function picksInArea(area) {
    const ofArea = (name) => /^(bin_pattern|rear_label|confirmed|crane|rack-.*|settled-.*)$/.test(name);
    const left = pending.picks.area ?? readable[1].area;
    const aside = pending.picks.of_areas ?? (readable[1].step?.newSite ? {} : state.files?.picks?.of_areas);
    const { [area]: own, ...others } = { ...aside, [left]: kept(pending.picks, ofArea) };
    return { ...kept(pending.picks, (name) => !ofArea(name)), ...own, of_areas: others };
  }

  function pickForFile(key, picks) {
    // These bring other headers, so what was picked among the old ones no longer applies.
    const hasOtherHeaders = ["sheet", "encoding"].some((name) => name in picks);
    const chosen = "role" in picks && { role_is_chosen: true };
    // Marks add to those of the column's other values, and null takes a pick back.
    const added = (file) => Object.entries(picks).map(([name, value]) => [name, value && name.startsWith("mark/") ? { ...file.picks[name], ...value } : value]);
    const picked = (file) => {
      const all = { ...kept(file.picks, (name) => !hasOtherHeaders || !name.includes("/")), ...Object.fromEntries(added(file)), ...chosen };
      return { ...file, picks: kept(all, (name) => all[name] !== null) };
    };
    preview({ ...pending, list: pending.list.map((file) => (file.key === key ? picked(file) : file)) });
  }

  const actions = {
    show: showStep,
    answer([key, picks, ...also]) {
      if (Object.keys(picks).length) void (key === "site" ? pickForSite(picks) : pickForFile(key, picks));
      if (also.length) actions.answer(also);
    },
    cut: (pattern) => pickForSite({ bin_pattern: pattern }),
    use: () => use(undefined, true),
    "download-mapping": async () => rackplan.download(await ask("download-mapping", pending)),
    confirm: (fact) => pickForSite({ confirmed: [...(pending.picks.confirmed ?? []), fact] }),
    "add-sheets"([key, roles]) {
      const { name, upload } = pending.list.find((file) => file.key === key);
      add(Object.entries(roles).map(([sheet, role]) => ({ name, upload, picks: { sheet, role } })));
    },
    "leave-out"(key) {
      const wasNew = pending.list.find((file) => file.key === key).is_new;
      return wasNew && !without(key).list.some((file) => file.is_new) ? cancel() : preview(without(key));
    },
    review: (key) => preview({ ...current(), first: key }),
    reopen: (start) => (pending ? showStep(start) : preview({ ...current(), start })),
    replace(key) {
      replaced = key;
      byId("replacement-file").querySelector("input").click();
    },
    remove(key) {
      const { name } = inUse().find((file) => file.key === key);
      if (!pending) waiting = [() => tell("info", `Removed ${name}.`, { Undo: clicks.undo })];
      preview(without(key));
    },
  };

  function unfold({ target: { open, dataset } }) {
    const key = dataset.fold;
    if (!key || !pending) return;
    pending.opened = [...pending.opened.filter((other) => other !== key), ...(open ? [key] : [])];
    const folded = readable?.[1].folded ?? {};
    if (open && folded[key]) set({ fold: key }, { children: folded[key] });
  }

  let listed;
  on("site", cancel);
  on("inputs", () => {
    const wereReplaced = listed !== state.files;
    if (wereReplaced) hush("upload-failed");
    listed = state.files;
    // An open set-up depends on the inputs.
    if (pending) void (wereReplaced ? cancel() : preview({ ...pending }));
  });
  on("start", () => {
    const picker = rackplan.filePicker("site-file", true, add);
    rackplan.filePicker("replacement-file", false, replace);
    clicks.upload = clicks["add-files"] = () => picker.click();
  });
  document.addEventListener("click", ({ target }) => {
    const { action, detail } = target.closest("#panel-warehouse [data-action]")?.dataset ?? {};
    if (action) actions[action](JSON.parse(detail));
  });
  document.addEventListener("toggle", unfold, true);
  // What is being typed may end the error, and a disabled button would not take it from its box.
  document.addEventListener("input", ({ target }) => target.closest("#step-site") && set("upload-use", { disabled: false }));
  rackplan.onDrop((files) => (files.length === 1 && /\.(json|rackplan)$/i.test(files[0].name) ? rackplan.scenarios.open(files[0]) : add(files)));

  Object.assign(clicks, {
    "upload-use": () => use(),
    "upload-cancel": cancel,
    "upload-next": () => showStep(STEPS[STEPS.indexOf(step) + 1]),
  });
  rackplan.upload = { use, cancel, pickForFile, pick: (picks) => pending && pickForSite(picks), isReading: () => Boolean(pending && !answer) };
  window.dash_clientside.upload = {
    picked() {
      const shown = readable?.[1].shown ?? {};
      for (const { prop_id: prop, value } of window.dash_clientside.callback_context.triggered) {
        const id = prop.slice(0, -".value".length);
        const path = id.startsWith("{") && JSON.parse(id).pick;
        if (!(path in shown) || JSON.stringify(value) === JSON.stringify(shown[path])) continue;
        [shown[path], focused] = [value, id];
        const [key, ...names] = path.split("/");
        if (key !== "site") pickForFile(key, { [names.join("/")]: value });
        else pickForSite({ [names[0]]: names[0] === "bin_pattern" ? value.trim() || "auto" : value });
      }
    },
  };
})(rackplan);
