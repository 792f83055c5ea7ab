// All aisles in 3D, at a moment of a replayed day. components/figures/hall.py draws the empty rack.
(() => {
  // In a larger rack, only the bins that a crane visits on that day show their loads.
  const MOST_BINS = 30_000;
  // As shares of a bin. Slow movers are small, so that the cranes can be seen behind them.
  const [COLD_SIZE, FULL_SIZE] = [0.3, 0.9];
  const MOST_CARRIED = 2;

  // `redraw` is called when Plotly has drawn the rack in `graph` anew.
  rackplan.hallView = (day, graph, redraw) => {
    const { side, shape, queues, placeOf, colourOf } = day;
    const visited = new Set(queues.flatMap(({ stops }) => stops.map(({ place }) => place)));
    const isShown = (cell) => visited.has(cell) || (side.bins.length <= MOST_BINS && !"- ".includes(side.bins[cell]));
    const cells = [...Array(side.bins.length).keys()].filter(isShown);
    const slotOf = new Map(cells.map((cell, slot) => [cell, slot]));
    const binLength = shape.rows[1] - shape.rows[0];
    const lowestLevel = Math.min(...shape.levels.slice(1).map((top, level) => top - shape.levels[level]));
    let [stored, moving, hall, drawnStops] = [];

    // It stands on `foot`, the middle of its underside.
    function boxOn([x, y, z], size, height) {
      const [across, along] = [hall.bin_width, binLength].map((side) => (size * side) / 2);
      return [[x - across, y - along, z], [x + across, y + along, z + 0.9 * size * height]];
    }

    function fillBin(cell, letter) {
      const [column, row, level] = placeOf(cell);
      const foot = [hall.columns[day.columns * Math.floor(cell / day.binsPerAisle) + column], shape.rows[row] + binLength / 2, shape.levels[level]];
      const size = COLD_SIZE + (FULL_SIZE - COLD_SIZE) * day.heatOf(letter) ** 0.8;
      stored.set(slotOf.get(cell), colourOf(letter) && boxOn(foot, size, shape.levels[level + 1] - foot[2]), colourOf(letter));
    }

    function placeCrane(aisle, { point: [along, up], carried }) {
      // The carriage stops with its fork below the load.
      const foot = [hall.aisles[aisle], along, Math.max(up - 0.45 * lowestLevel, 0.45)];
      let slot = aisle * (hall.crane.length + MOST_CARRIED);
      for (const { box, colour, lifts } of hall.crane) {
        const shifted = box.map(([x, y, z]) => [x + foot[0], y + along, z + lifts * foot[2]]);
        moving.set(slot++, shifted, hall.crane_colours[colour]);
      }
      for (let load = 0; load < MOST_CARRIED; load++) {
        const own = [foot[0], along + load * binLength, foot[2]];
        moving.set(slot++, carried[load] && boxOn(own, FULL_SIZE, lowestLevel), carried[load] && colourOf(carried[load]));
      }
    }

    function takeOver(plot) {
      hall = plot?.layout?.meta?.hall;
      stored = hall && rackViews.liveBoxes(plot, "Stored", Math.max(cells.length, 2));
      moving = stored && rackViews.liveBoxes(plot, "Moving", queues.length * (hall.crane.length + MOST_CARRIED));
      drawnStops = null;
    }

    function draw(time, glides) {
      const plot = graph.querySelector(".js-plotly-plot");
      if (!moving || moving.isLost() || hall !== plot.layout.meta?.hall) takeOver(plot);
      if (!moving) return;
      const cranes = queues.map((_, aisle) => day.craneAt(aisle, time, glides));
      if (!drawnStops || cranes.some(({ done }, aisle) => done < drawnStops[aisle])) {
        for (const cell of cells) fillBin(cell, side.bins[cell]);
        drawnStops = cranes.map(() => 0);
      }
      cranes.forEach((crane, aisle) => {
        for (const stop of queues[aisle].stops.slice(drawnStops[aisle], crane.done)) if (stop.place >= 0) fillBin(stop.place, day.leftBy(stop));
        drawnStops[aisle] = crane.done;
        placeCrane(aisle, crane);
      });
      stored.flush();
      moving.flush();
      rackViews.redraw(plot);
    }

    graph.addEventListener("rack-fitted", redraw);
    return { draw, close: () => graph.removeEventListener("rack-fitted", redraw) };
  };
})();
