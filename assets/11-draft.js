// Keeps the work across a reload: in this tab's own storage, and as the start of the next tab.
(({ state, say, hush }) => {
  const PREFIX = "rackplan.draft.1.";
  const areas = ["sessionStorage", "localStorage"];

  function write(area, part, value) {
    try {
      window[area].setItem(PREFIX + part, JSON.stringify(value));
      return true;
    } catch {
      forget(area, part);
      return false;
    }
  }

  function forget(area, part) {
    try {
      window[area].removeItem(PREFIX + part);
    } catch {
      // Storage that is switched off holds nothing to forget.
    }
  }

  function read(area, part) {
    try {
      return JSON.parse(window[area].getItem(PREFIX + part));
    } catch {
      return null;
    }
  }

  function saveInputs() {
    const draft = { inputs: state.inputs, source: state.source, kept: state.kept };
    const kept = areas.map((area) => {
      if (write(area, "inputs", draft)) return true;
      // Results can be made again; edits cannot.
      forget(area, "answers");
      return write(area, "inputs", draft);
    });
    if (kept.every(Boolean)) return hush("draft");
    const loss = kept[0] ? "closing this tab" : "a reload";
    say("draft", "warning", [
      `The browser’s storage is full or switched off, so ${loss} would lose your edits. ` +
        "Download the table, or delete a scenario.",
    ]);
  }

  function saveAnswers() {
    const answers = { result: state.result, studies: state.studies };
    write("sessionStorage", "answers", answers);
    // A large result is not worth the room that saved scenarios need.
    if ((state.result?.inputs.goods.length ?? 0) > 1000) forget("localStorage", "answers");
    else write("localStorage", "answers", answers);
  }

  function restore() {
    const area = areas.find((name) => Array.isArray(read(name, "inputs")?.inputs?.goods));
    return area ? { ...read(area, "inputs"), ...read(area, "answers") } : null;
  }

  function wasInterrupted() {
    const was = read("sessionStorage", "interrupted");
    forget("sessionStorage", "interrupted");
    return was;
  }

  const noteInterruption = () => write("sessionStorage", "interrupted", true);

  rackplan.draft = { saveInputs, saveAnswers, restore, noteInterruption, wasInterrupted };
  window.dash_clientside.draft = {
    kept(value) {
      state.kept = { ...state.kept, [rackplan.trigger()]: value };
      saveInputs();
    },
  };
})(rackplan);
