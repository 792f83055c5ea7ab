// Shows aisle faces, which the server draws, and turns clicks, drags and keys into cells.
(({ byId, set, store, trigger }) => {
  const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
  const selections = {};
  const marked = {};
  const pickers = {};
  let dragged = null;

  const boxesOf = (faces) => [...faces.querySelectorAll("[data-cell]")];
  const placeOf = (box) => box.dataset.at.split(" ").map(Number);
  const between = (value, one, other) => Math.min(one, other) <= value && value <= Math.max(one, other);

  // The block between two places, each a column, a row and a level.
  function select(faces, from, to) {
    const cells = new Set();
    for (const box of boxesOf(faces)) {
      const inside = Boolean(from) && placeOf(box).every((part, n) => between(part, from[n], to[n]));
      box.classList.toggle("selected", inside);
      if (inside) cells.add(Number(box.dataset.cell));
    }
    selections[faces.id] = { from, to, cells: [...cells].toSorted((a, b) => a - b) };
  }

  const publish = (faces) => store(`${faces.id}-cells`, selections[faces.id].cells);

  function clear(faces) {
    if (!selections[faces.id]?.cells.length) return;
    select(faces);
    publish(faces);
  }

  document.addEventListener("pointerdown", (event) => {
    const faces = event.target.closest?.(".faces.selectable");
    if (!faces || event.button) return;
    const box = event.target.closest("[data-cell]");
    if (!box) return event.target === faces ? undefined : clear(faces);
    select(faces, (event.shiftKey && selections[faces.id]?.from) || placeOf(box), placeOf(box));
    dragged = faces;
  });

  document.addEventListener("pointermove", (event) => {
    // A finger keeps its first target, so the box is looked up by position.
    const box = dragged && document.elementFromPoint(event.clientX, event.clientY)?.closest("[data-cell]");
    if (box && dragged.contains(box)) select(dragged, selections[dragged.id].from, placeOf(box));
  });

  for (const end of ["pointerup", "pointercancel"]) {
    document.addEventListener(end, () => {
      if (dragged) publish(dragged);
      dragged = null;
    });
  }

  // The next box that way, over any gap; above and below, the other side of the aisle follows.
  function neighbour(faces, [column, row, level], [along, up]) {
    const places = boxesOf(faces).map(placeOf);
    const height = Math.max(...places.map((place) => place[2])) + 1;
    const distance = ([c, r, l]) =>
      along ? c === column && l === level && (r - row) * along : r === row && (l - level - (c - column) * height) * up;
    return places.filter((place) => distance(place) > 0).toSorted((a, b) => distance(a) - distance(b))[0];
  }

  document.addEventListener("keydown", (event) => {
    const faces = event.target;
    if (!faces.matches?.(".faces.selectable") || !boxesOf(faces).length) return;
    if (event.key === "Escape") return clear(faces);
    if (!STEPS[event.key]) return;
    event.preventDefault();
    const { from, to } = selections[faces.id] ?? {};
    const next = to ? (neighbour(faces, to, STEPS[event.key]) ?? to) : placeOf(boxesOf(faces)[0]);
    select(faces, (event.shiftKey && from) || next, next);
    faces.querySelector(`[data-at="${next.join(" ")}"]`).scrollIntoView({ block: "nearest", inline: "nearest" });
    publish(faces);
  });

  // Rings cells: a list for each plan on show, in their order.
  function mark(name, cellsByPlan = marked[name] ?? []) {
    marked[name] = cellsByPlan;
    const faces = byId(name);
    for (const side of faces.querySelectorAll(".side")) {
      [...side.children].forEach((face, plan) => {
        const cells = new Set(cellsByPlan.at(plan - side.children.length));
        for (const box of boxesOf(face)) box.classList.toggle("selected", cells.has(Number(box.dataset.cell)));
      });
    }
    const first = faces.querySelector(".selected")?.getBoundingClientRect();
    const frame = faces.getBoundingClientRect();
    if (first && (first.top < frame.top || first.bottom > frame.bottom)) {
      faces.scrollTop += first.top - frame.top - frame.height / 3;
    }
  }

  rackplan.faces = { mark };
  window.dash_clientside.faces = {
    show(view) {
      const name = trigger().replace(/-view$/, "");
      clear(byId(name));
      byId(name).innerHTML = view?.html ?? "";
      // Setting the picker asks the server again, so it is set only where it is out of step.
      const options = view?.options ?? [];
      const picker = pickers[name] ?? {};
      if (JSON.stringify(options) !== JSON.stringify(picker.options)) set(`${name}-aisle`, { options });
      if (view && view.aisle !== view.asked) set(`${name}-aisle`, { value: view.aisle });
      pickers[name] = { options };
      mark(name);
    },
  };
})(rackplan);
