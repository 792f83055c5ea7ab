// Holds the files and the user's picks while the preview is open.
(({ byId, set, flag, clicks, say, hush, tell, on, ask, state, inputs, requests }) => {
  // While a preview is open: its files and picks, and the last that the server could read.
  let pending = null;
  let readable = null;
  let answer = null;
  let waiting = [];
  let replaced = null;
  let focused = null;

  const newKey = () => crypto.getRandomValues(new Uint32Array(2)).join("x");
  const inUse = () => state.files?.list ?? [];
  const current = () => pending ?? { list: inUse(), picks: {}, opened: [] };
  const isMadeUp = () => Object.values(inputs.defaults().samples).includes(state.source.replace(/, edited$/, "")) || state.source.startsWith("Random task");

  function cancel() {
    pending = readable = answer = null;
    waiting = [];
    flag("previewing", false);
    flag("reading", false);
    hush("upload");
    rackplan.warehouse.preview(null);
  }

  function question() {
    const withoutContents = inUse().map(({ key, role }) => ({ key, role }));
    return {
      ...pending,
      inputs: state.inputs,
      used: state.files && { ...state.files, list: withoutContents },
      order_lines: inUse().some(({ role }) => role === "orders") ? null : state.orderLines,
      is_sample: isMadeUp(),
    };
  }

  // Back to what could be read, so that one bad file costs no other.
  function fallBack() {
    if (!readable) return cancel();
    [pending, answer] = readable;
    waiting = [];
    flag("reading", false);
    hush("upload");
  }

  async function preview(next) {
    [pending, answer] = [next, null];
    flag("reading", true);
    ["upload-failed", "notice"].forEach((topic) => hush(topic));
    if (!readable) say("upload", "info", ["Reading the files…"]);
    const reply = await ask("preview", question());
    if (pending !== next) return;
    if (!reply) return fallBack();
    [answer, readable] = [reply, [next, reply]];
    flag("reading", false);
    hush("upload");
    if (waiting.length && answer.step) return waiting.splice(0).forEach(use);
    set("preview-body", { children: answer.body });
    set("upload-use", { disabled: !answer.step });
    flag("previewing", true);
    if (!focused) byId("preview-body").scrollTop = 0;
    rackplan.warehouse.preview(answer.step && { ...state.inputs, ...answer.step.changes });
    waiting.splice(0).forEach(use);
    // Drawing the controls anew takes the focus from them.
    const id = focused;
    if (id) setTimeout(() => document.activeElement === document.body && byId(id)?.focus({ preventScroll: true }), 200);
    focused = null;
  }

  // Calls `next` once the table holds what the preview showed; at once if none is open.
  function use(next = () => {}) {
    if (!pending) return next();
    if (!answer) return void (waiting = [next]);
    if (!answer.step) {
      rackplan.showTab("warehouse");
      return tell("error", "The files cannot be used yet. Mend them as the preview says, or cancel.");
    }
    const { step } = answer;
    const contentsOf = (key) => pending.list.find((file) => file.key === key).contents;
    const list = step.files.list.map((file) => ({ ...file, contents: contentsOf(file.key) }));
    // The preview closes as the files change, so the rack that it drew stays.
    inputs.change({ ...step, files: { ...step.files, list } });
    return next();
  }

  function add(files, more = {}) {
    const fresh = files.map((file) => ({ ...file, key: newKey(), picks: {}, is_new: true, ...more }));
    // A file chosen again, after it has been mended, takes its own place.
    const isAgain = (file) => file.is_new && !more.picks && fresh.some(({ name }) => name === file.name);
    rackplan.showTab("warehouse");
    preview({ ...current(), list: [...current().list.filter((file) => !isAgain(file)), ...fresh] });
  }

  function replace([file]) {
    const { list, picks, opened } = current();
    const successor = (old) => ({ ...file, key: newKey(), picks: { role: old.role }, is_new: true, replaces: { ...old, contents: null } });
    preview({ list: list.map((old) => (old.key === replaced ? successor(old) : old)), picks: { ...picks, table: "join" }, opened });
  }

  function pick(path, value) {
    const [key, name] = [path.slice(0, path.indexOf("/")), path.slice(path.indexOf("/") + 1)];
    if (key === "site") return actions.pick({ [name.split("/")[0]]: name === "bin_pattern" ? value.trim() || "auto" : value });
    // Other headers follow, so what was picked among the old ones means nothing.
    const outlives = ([old]) => !["sheet", "encoding", "role"].includes(name) || !old.includes("/");
    const picked = (file) => ({ ...file, picks: { ...Object.fromEntries(Object.entries(file.picks).filter(outlives)), [name]: value } });
    return preview({ ...pending, list: pending.list.map((file) => (file.key === key ? picked(file) : file)) });
  }

  const without = (key) => ({ ...current(), list: current().list.filter((file) => file.key !== key) });

  const actions = {
    pick(picks) {
      // A size that was taken for one pattern does not suit another.
      const lasts = ([name]) => !(picks.bin_pattern && name.startsWith("rack-"));
      return preview({ ...pending, picks: { ...Object.fromEntries(Object.entries(pending.picks).filter(lasts)), ...picks } });
    },
    "add-sheet"([key, sheet, role]) {
      const { name, contents } = pending.list.find((file) => file.key === key);
      add([{ name, contents }], { picks: { sheet, role } });
    },
    "leave-out"(key) {
      const wasNew = pending.list.find((file) => file.key === key).is_new;
      return wasNew && !without(key).list.some((file) => file.is_new) ? cancel() : preview(without(key));
    },
    review: (key) => preview({ ...current(), opened: [key], first: key }),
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

  let listed;
  on("inputs", () => {
    const wereReplaced = listed !== state.files;
    if (wereReplaced) hush("upload-failed");
    listed = state.files;
    // An open preview rests on the inputs.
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

  function unfold({ target: { open, dataset } }) {
    const key = dataset.fold;
    if (!key || !pending) return;
    pending.opened = [...pending.opened.filter((other) => other !== key), ...(open ? [key] : [])];
    const folded = readable?.[1].folded ?? {};
    if (open && folded[key]) set({ fold: key }, { children: folded[key] });
  }
  document.addEventListener("toggle", unfold, true);

  rackplan.onDrop((files) => (files.length === 1 && /\.json$/i.test(files[0].name) ? rackplan.scenarios.open(files[0]) : add(files)));

  requests.onFailure("preview-answer.data", (cause) => {
    if (!pending) return;
    const known = readable?.[0].list ?? inUse();
    const names = pending.list.filter(({ key }) => !known.some((file) => file.key === key)).map(({ name }) => name);
    fallBack();
    const line = `${names.join(", ") || "The file"} ${names.length > 1 ? "were" : "was"} not read. ${cause} The table is unchanged.`;
    say("upload-failed", "error", [line], { Close: () => hush("upload-failed") });
  });

  Object.assign(clicks, { "upload-use": () => use(), "upload-cancel": cancel });
  rackplan.upload = { use, cancel, isReading: () => Boolean(pending && !answer) };
  window.dash_clientside.upload = {
    picked() {
      const shown = readable?.[1].shown ?? {};
      for (const { prop_id: prop, value } of window.dash_clientside.callback_context.triggered) {
        const id = prop.slice(0, -".value".length);
        const path = id.startsWith("{") && JSON.parse(id).pick;
        if (!(path in shown) || JSON.stringify(value) === JSON.stringify(shown[path])) continue;
        [shown[path], focused] = [value, id];
        pick(path, value);
      }
    },
  };
})(rackplan);
