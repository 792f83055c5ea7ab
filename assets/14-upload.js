// Holds uploaded files while their preview is open, and moves the previewed rows into the table.
(({ byId, set, store, trigger, flag, clicks, tell, state, inputs }) => {
  let files = null;
  let previewed = null;
  let uploads = 0;
  let waiting = [];

  // Before the browser starts reading it. The server checks the size again.
  function refuseHugeFile(event) {
    const file = (event.dataTransfer ?? event.target).files?.[0];
    const limit = inputs.defaults()?.max_file_bytes;
    if (!file || !(file.size > limit)) return;
    event.stopPropagation();
    event.preventDefault();
    const megabytes = (bytes) => Math.ceil(bytes / 1e6).toLocaleString("en");
    tell("error", `${file.name} is ${megabytes(file.size)} MB; the limit is ${megabytes(limit)} MB.`);
  }
  document.addEventListener("change", refuseHugeFile, true);
  document.addEventListener("drop", refuseHugeFile, true);

  function close() {
    files = previewed = null;
    waiting = [];
    store("files", null);
    flag("previewing", false);
    rackplan.hush("upload");
  }

  // Calls `next` once the table holds what the preview showed; at once if none is open.
  function use(next = () => {}) {
    if (!files) return next();
    if (!previewed) return (waiting = [next]);
    if (!previewed.rows) {
      rackplan.showTab("warehouse");
      return tell("error", "The uploaded file cannot be used yet. Mend it as the preview says, or cancel.");
    }
    const { rows, source } = previewed;
    if (byId("upload-mode").querySelector(":checked").value === "add") {
      rackplan.table.commit([...state.inputs.goods, ...rows], `${source}, added to the table`);
    } else {
      rackplan.table.commit(rows, source);
    }
    close();
    next();
  }

  Object.assign(clicks, {
    upload: () => byId("goods-file").querySelector("input").click(),
    "upload-use": () => use(),
    "upload-cancel": close,
  });

  rackplan.upload = { use, cancel: close };
  window.dash_clientside.upload = {
    arrived(contents, name) {
      if (!contents) return;
      const id = trigger();
      const role = id.replace("-file", "");
      if (!files) {
        const hasStock = state.inputs.goods.some((good) => good.location);
        set("upload-mode", { value: hasStock ? "add" : "replace" });
      }
      files = { ...files, [role]: { name, contents }, latest: role, number: ++uploads };
      previewed = null;
      store("files", files);
      // Emptied, so that the same file can be chosen again.
      set(id, { contents: null });
      rackplan.showTab("warehouse");
      rackplan.say("upload", "info", [`Reading ${name}…`]);
    },
    previewed(answer) {
      if (answer.of !== files?.number) return;
      previewed = answer;
      rackplan.hush("upload");
      flag("previewing", true);
      waiting.splice(0).forEach(use);
    },
  };
})(rackplan);
