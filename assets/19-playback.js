// Plays a replayed day back: play and pause, the time, the speed, the counters, and the choice of view.
(({ byId, make, on, store, state, aisleView, hallView, replayedDay }) => {
  const whole = (number) => Math.round(number).toLocaleString("en");
  const COUNTERS = {
    loads: ["Loads served", whole],
    metres: ["Metres travelled", whole],
    seconds: ["Minutes travelled", (seconds) => whole(seconds / 60)],
    queue: ["Queue", whole],
  };
  const SPEEDS = [10, 60, 300, 1500];
  const MS_BETWEEN_COUNTS = 100;
  // With reduced motion the crane does not glide, and the picture changes once per second.
  const MS_BETWEEN_STEPS = 1000;
  const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
  const option = (value, text) => make("option", { value }, text);
  const play = make("button", { id: "playback-play", className: "button primary" }, "Play");
  const slider = make("input", { id: "playback-time", type: "range", step: 60, ariaLabel: "Time of day" });
  const clock = make("span", { id: "playback-clock" });
  const speed = make("select", { id: "playback-speed", ariaLabel: "Speed" }, ...SPEEDS.map((n) => option(n, `${n} ×`)));
  const aisle = make("select", { id: "playback-aisle", ariaLabel: "Aisle" });
  const picture = make("select", { id: "playback-view", ariaLabel: "View" }, option("hall", "3D"), option("aisle", "From the side"));
  speed.value = SPEEDS[1];

  let views = [];
  let time = 0;
  let frame = null;
  const [first, last] = [() => Number(slider.min), () => Number(slider.max)];

  function counterTable(name) {
    const cells = {};
    const rows = Object.entries(COUNTERS).map(([key, [label]]) => {
      cells[key] = [make("td", {}), make("td", {})];
      return make("tr", { className: key }, make("th", { scope: "row" }, label), ...cells[key]);
    });
    const head = make("tr", {}, make("td", {}), ...["This aisle", "All aisles"].map((text) => make("th", { scope: "col" }, text)));
    const parts = [make("caption", {}, name), make("thead", {}, head), make("tbody", {}, ...rows)];
    return { cells, table: make("table", { className: "figures" }, ...parts) };
  }

  function viewOf(playback, side, place) {
    const day = replayedDay(playback, side);
    return { day, ...counterTable(side.name), aisle: aisleView(day), hall: hallView(day, byId(`playback-rack-${place}`), draw) };
  }

  function draw() {
    for (const view of views) {
      if (picture.value === "hall") view.hall.draw(time, !reducedMotion.matches);
      else view.aisle.draw(Number(aisle.value), time, !reducedMotion.matches);
    }
  }

  function choosePicture() {
    byId("playback").dataset.view = picture.value;
    for (const view of views) view.aisle.fit();
    rackViews.catchUp();
    draw();
  }

  function count() {
    for (const { day, cells } of views) {
      [day.counters(time, Number(aisle.value)), day.counters(time)].forEach((counters, column) => {
        for (const [key, value] of Object.entries(counters)) {
          const text = COUNTERS[key][1](value);
          if (cells[key][column].textContent !== text) cells[key][column].textContent = text;
        }
      });
    }
    const days = Math.floor(time / 86_400);
    const text = new Date(1000 * time).toISOString().slice(11, 16) + (days ? ` +${days} d` : "");
    if (clock.textContent !== text) clock.textContent = slider.ariaValueText = text;
    slider.value = time;
  }

  function goTo(moment) {
    time = moment;
    draw();
    count();
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = null;
    play.textContent = "Play";
    count();
  }

  function start() {
    if (time >= last()) goTo(first());
    play.textContent = "Pause";
    let [drawnAt, countedAt] = [performance.now(), 0];
    const advance = () => {
      frame = requestAnimationFrame(advance);
      const now = performance.now();
      if (reducedMotion.matches && now - drawnAt < MS_BETWEEN_STEPS) return;
      // A window in the background gets no frames, and the day should not pass meanwhile.
      time = Math.min(time + (Math.min(now - drawnAt, 2 * MS_BETWEEN_STEPS) / 1000) * speed.value, last());
      drawnAt = now;
      draw();
      if (time >= last()) pause();
      else if (now - countedAt >= MS_BETWEEN_COUNTS) {
        countedAt = now;
        count();
      }
    };
    frame = requestAnimationFrame(advance);
  }

  play.addEventListener("click", () => (frame === null ? start() : pause()));
  slider.addEventListener("input", () => goTo(Number(slider.value)));
  aisle.addEventListener("change", () => goTo(time));
  picture.addEventListener("change", choosePicture);
  on("tab", pause);
  const resizing = new ResizeObserver(() => {
    for (const view of views) view.aisle.fit();
    draw();
  });

  // The card fills the window below the messages.
  const messages = new ResizeObserver(([{ target }]) => byId("playback").style.setProperty("--messages", `${target.offsetHeight}px`));

  let source = null;
  function chooseSource() {
    if (!state.checked) return;
    const study = state.studies.putaway;
    const hasStudy = study?.playback && study.fingerprint === state.checked.fingerprints?.putaway;
    const chosen = state.inputs.operation !== "flow" ? "plan" : hasStudy ? "study" : "missing-study";
    if (chosen !== source) store("playback-source", (source = chosen));
  }
  on("checked", chooseSource);
  on("answers", chooseSource);

  function legendOf({ palette, operation, shape }) {
    const scale = make("span", { className: "demand-scale" });
    scale.style.background = `linear-gradient(to right, ${[palette[0], ...palette]})`;
    const [low, high] = operation === "flow" ? ["Long stay", "Short stay"] : ["Low demand", "High"];
    const marks = [...(shape.depth > 1 ? ["Front", "Rear"] : []), "Empty", "Visited"];
    const ofSide = marks.flatMap((name) => [make("span", { className: name.toLowerCase() }), name]);
    return [low, scale, high, make("span", { className: "of-side" }, ...ofSide)];
  }

  function show(playback) {
    resizing.disconnect();
    for (const view of views) view.hall.close();
    views = playback?.sides.map((side, place) => viewOf(playback, side, place)) ?? [];
    const isFlat = byId("shell").classList.contains("flat");
    if (isFlat) picture.value = "aisle";
    byId("playback").classList.toggle("has-playback", Boolean(playback));
    document.querySelectorAll("#playback-player .aisle-view").forEach((box, place) => {
      box.replaceChildren(...(views[place] ? [views[place].table, views[place].aisle.stage] : []));
    });
    byId("playback-player").classList.toggle("of-result", playback?.operation === "dedicated");
    byId("playback-controls").replaceChildren(...(playback ? [play, slider, clock, speed, ...(isFlat ? [] : [picture]), aisle] : []));
    byId("playback-legend").replaceChildren(...(playback ? legendOf(playback) : []));
    if (playback) {
      const { sides, aisles } = playback;
      slider.min = 60 * Math.ceil(Math.min(...sides.map((side) => side.arrival[0] ?? Infinity)) / 60 - 1);
      slider.min = Math.max(first(), 0);
      slider.max = 60 * Math.ceil(Math.max(...sides.flatMap((side) => side.end)) / 60);
      // It opens on the whole day, in the aisle whose work is most alike under both plans.
      const [before, after] = [views[0], views.at(-1)].map(({ day }) => day.queues.map(({ jobs }) => jobs.length));
      const likeness = before.map((jobs, index) => Math.min(jobs, after[index]) / (Math.max(jobs, after[index]) + 1));
      aisle.replaceChildren(...aisles.map((name, index) => option(index, `Aisle ${name}`)));
      aisle.value = likeness.indexOf(Math.max(...likeness));
      time = last();
      resizing.observe(views[0].aisle.stage);
      messages.observe(byId("messages"));
    }
    choosePicture();
    pause();
  }

  window.dash_clientside.playback = { show };
})(rackplan);
