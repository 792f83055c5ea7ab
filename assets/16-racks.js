// One camera for all racks, and the replay.
(({ byId, set, clicks }) => {
  let film = null;
  let step = 0;
  let player = null;

  function showFrame() {
    const generation = film.generations[Math.min(step, film.generations.length - 1)];
    for (const [algorithm, { figure, frames }] of Object.entries(film.reels)) {
      const frame = frames.findLast((one) => one.generation <= generation);
      const [goods, ...rest] = figure.data;
      const scene = { ...figure.layout.scene };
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
    align: rackViews.refresh,
    start() {
      for (const view of ["3d", "front", "top", "side"]) clicks[`view-${view}`] = () => rackViews.show(view);
      for (const rack of document.querySelectorAll(".rack")) {
        new MutationObserver(() => {
          const plot = rack.querySelector(".js-plotly-plot");
          if (plot?.on) rackViews.watch(plot);
        }).observe(rack, { childList: true, subtree: true });
      }
    },
  };
  window.dash_clientside.racks = { turned() {} };
  window.dash_clientside.replay = {
    show(reels, value) {
      [film, step] = [reels, value];
      if (film) showFrame();
    },
  };
})(rackplan);
