// One camera for all racks, and the replay.
(({ byId, set, store, trigger, clicks }) => {
  let camera = null;
  let film = null;
  let step = 0;
  let player = null;

  const plotOf = (element) => element.querySelector(".js-plotly-plot");
  const shownRacks = () =>
    [...document.querySelectorAll(".panel.shown .rack")].map(plotOf).filter((plot) => plot?.layout?.scene);
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

  // `update` raises no relayout event, so the racks do not answer each other for ever.
  function align(layoutOf = () => ({})) {
    for (const plot of camera ? shownRacks() : []) {
      const layout = { "scene.camera": camera, ...layoutOf(plot) };
      const differs = ([path, value]) => !same(plot.layout.scene[path.slice(6)], value);
      if (Object.entries(layout).some(differs)) Plotly.update(plot, {}, structuredClone(layout));
    }
  }

  // Zooming an orthographic scene scales its aspect ratio; `meta` keeps the one that fits.
  function zoomed(plot, factor) {
    const { x, y, z } = plot.layout.meta.fitted;
    return { "scene.aspectratio": { x: x * factor, y: y * factor, z: z * factor } };
  }

  function look(next, zoom) {
    camera = next;
    store("camera", camera);
    align((plot) => (zoom ? zoomed(plot, zoom) : {}));
  }

  function showFrame() {
    const generation = film.generations[Math.min(step, film.generations.length - 1)];
    for (const [algorithm, { figure, frames }] of Object.entries(film.reels)) {
      const frame = frames.findLast((one) => one.generation <= generation);
      const [goods, ...rest] = figure.data;
      const scene = { ...figure.layout.scene, ...(camera && { camera }) };
      const moved = { data: [{ ...goods, ...frame?.places, hoverinfo: "skip" }, ...rest], layout: { ...figure.layout, scene } };
      set(`replay-${algorithm}`, { figure: frame ? moved : figure });
      byId(`replay-caption-${algorithm}`).textContent = frame?.caption ?? "";
    }
  }

  function pause() {
    clearInterval(player);
    player = null;
    set("replay-play", { children: "Play" });
  }

  clicks["replay-play"] = () => {
    if (player || !film) return pause();
    const last = film.generations.length - 1;
    if (step >= last) set("replay-step", { value: 0 });
    set("replay-play", { children: "Pause" });
    player = setInterval(() => (step >= last ? pause() : set("replay-step", { value: step + 1 })), 400);
  };

  rackplan.racks = {
    align,
    start(cameras) {
      for (const [view, preset] of Object.entries(cameras)) clicks[`view-${view}`] = () => look(preset, 1);
      // The goods' markers are sized in pixels, so the server needs the racks' size.
      let timer;
      let reported = 0;
      new ResizeObserver(([{ contentRect }]) => {
        const pixels = Math.min(contentRect.height, contentRect.width / 1.25);
        clearTimeout(timer);
        if (!pixels || Math.abs(pixels - reported) < 0.2 * reported) return;
        timer = setTimeout(() => store("rack-pixels", (reported = pixels)), 200);
      }).observe(byId("rack-ga"));
    },
  };
  window.dash_clientside.racks = {
    turned(change) {
      if (!change?.["scene.camera"]) return;
      const fitted = plotOf(byId(trigger())).layout.meta?.fitted;
      look(change["scene.camera"], change["scene.aspectratio"]?.x / fitted?.x);
    },
  };
  window.dash_clientside.replay = {
    show(reels, value) {
      [film, step] = [reels, value];
      if (film) showFrame();
    },
  };
})(rackplan);
