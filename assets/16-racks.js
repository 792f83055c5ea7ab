// Puts every rack of the page under rackViews, and lets each be enlarged to the window.
(({ byId, store, clicks }) => {
  function enlarge(rack, on) {
    // A card that holds nothing else comes along, with its title.
    const card = rack.closest(".racks > .card") ?? rack;
    card.classList.toggle("enlarged", on);
    const title = on ? "Close (Esc)" : "Enlarge";
    Object.assign(rack.querySelector(".enlarge"), { title, ariaLabel: title });
  }

  function shrink() {
    const enlarged = document.querySelector(".enlarged");
    if (enlarged) enlarge(enlarged.querySelector(".rack") ?? enlarged, false);
    return Boolean(enlarged);
  }

  function equip(rack) {
    const onclick = () => enlarge(rack, !rack.closest(".enlarged"));
    const props = { className: "button enlarge", title: "Enlarge", ariaLabel: "Enlarge", onclick };
    rack.append(Object.assign(document.createElement("button"), props));
    new MutationObserver(() => {
      const plot = rack.querySelector(".js-plotly-plot");
      if (plot?.on) rackViews.watch(plot);
    }).observe(rack, { childList: true, subtree: true });
  }

  function hasWebGl() {
    const context = document.createElement("canvas").getContext("webgl");
    context?.getExtension("WEBGL_lose_context")?.loseContext();
    return Boolean(context);
  }

  // The server thins frames and numbers to suit the size of a card.
  function reportSize() {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      const pixels = Math.min(contentRect.height, contentRect.width / 1.5);
      if (pixels) store("rack-pixels", pixels);
    });
    observer.observe(byId("rack-right"));
  }

  // Before the shell sees the key, so that one Esc undoes one thing.
  document.addEventListener("keydown", (event) => event.key === "Escape" && shrink() && event.stopImmediatePropagation());

  rackplan.racks = {
    align() {
      shrink();
      rackViews.catchUp();
    },
    start() {
      for (const view of ["3d", "front", "top", "side"]) clicks[`view-${view}`] = () => rackViews.show(view);
      document.querySelectorAll(".rack").forEach(equip);
      reportSize();
      if (hasWebGl()) return;
      rackplan.flag("flat", true);
      store("flat", true);
    },
  };
})(rackplan);
