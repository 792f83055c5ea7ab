// One aisle from the side, at a moment of a replayed day: its bins, its crane and its counters.
// The data is that of components/panels/cranes/playback_data.py.
(({ make }) => {
  const EMPTY_EDGE = "#dde3ea";
  const INK = "#17212b";
  const MARGIN = { x: 30, top: 4, bottom: 7 };
  const [INPUT, OUTPUT] = [-1, -2];
  // A rear bin is drawn this much lower than a front bin, as if it were further away.
  const REAR_INSET = 0.4;
  const whole = (number) => Math.round(number).toLocaleString("en");
  const COUNTERS = {
    loads: ["Loads served", whole],
    metres: ["Metres travelled", whole],
    seconds: ["Minutes travelled", (seconds) => whole(seconds / 60)],
    queue: ["Queue", whole],
  };

  // How many of the sorted values are at most `limit`.
  function countUpTo(values, limit) {
    let [low, high] = [0, values.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[middle] <= limit) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  // The stops of a day of plain single cycles, which the data leaves out.
  function stopsOfSingleCycles(side, { handling }) {
    const stops = side.cell.flatMap((cell, job) => {
      const [start, end] = [side.start[job], side.end[job]];
      const run = (end - start) / 2 - handling;
      const actions = side.is_putaway[job]
        ? [[start + handling, INPUT, "p"], [end - run, cell, "d"]]
        : [[start + run + handling, cell, "p"], [end, OUTPUT, "d"]];
      return [[start, INPUT, " "], ...actions, [end, OUTPUT, " "]].map((stop) => [job, ...stop, side.colours[job]]);
    });
    return Object.fromEntries(["job", "time", "place", "actions", "colours"].map((key, index) => [key, stops.map((stop) => stop[index])]));
  }

  // Each crane's stops, and running sums that give its counters at any moment.
  function queuesOf(side, { aisles, shape }, binsPerAisle) {
    const queues = aisles.map(() => ({ jobs: [], stops: [], metres: [0], seconds: [0] }));
    const queueOf = (job) => queues[Math.floor(side.cell[job] / binsPerAisle)];
    side.cell.forEach((_, job) => queueOf(job).jobs.push(job));
    const { job: jobs, time, place, actions, colours } = side.stops ?? stopsOfSingleCycles(side, shape);
    jobs.forEach((job, index) => {
      const [{ stops }, action, colour] = [queueOf(job), actions[index], colours[index]];
      const { carried: before = "", isOnTrip = false } = stops.at(-1) ?? {};
      const carried = { p: before + colour, d: before.replace(colour, "") }[action] ?? before;
      stops.push({ time: time[index], place: place[index], action, colour, carried, isOnTrip: isOnTrip !== (action === " ") });
    });
    for (const queue of queues) {
      queue.stopTimes = queue.stops.map((stop) => stop.time);
      for (const key of ["arrival", "start", "end"]) queue[key] = Float64Array.from(queue.jobs, (job) => side[key][job]).sort();
      for (const job of queue.jobs.sort((one, other) => side.end[one] - side.end[other])) {
        queue.metres.push(queue.metres.at(-1) + side.metres[job]);
        queue.seconds.push(queue.seconds.at(-1) + (side.seconds?.[job] ?? side.end[job] - side.start[job] - 2 * shape.handling));
      }
    }
    return queues;
  }

  function countersAt(queues, time) {
    const sums = { loads: 0, metres: 0, seconds: 0, queue: 0 };
    for (const queue of queues) {
      const done = countUpTo(queue.end, time);
      sums.loads += done;
      sums.metres += queue.metres[done];
      sums.seconds += queue.seconds[done];
      sums.queue += countUpTo(queue.arrival, time) - countUpTo(queue.start, time);
    }
    return sums;
  }

  // The point that is `share` of the way through a trip. Each axis runs at its own speed.
  function onTrip(from, to, share, { speeds, is_sequential: isSequential }) {
    const [along, up] = [0, 1].map((axis) => Math.abs(to[axis] - from[axis]) / speeds[axis]);
    const elapsed = share * (isSequential ? along + up : Math.max(along, up));
    const done = [elapsed / along, (elapsed - (isSequential ? along : 0)) / up];
    return done.map((part, axis) => from[axis] + (to[axis] - from[axis]) * Math.min(Math.max(part || 0, 0), 1));
  }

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

  rackplan.aisleView = (playback, side) => {
    const { shape, palette } = playback;
    const [rows, levels] = [shape.rows.length - 1, shape.levels.length - 1];
    const columns = 2 * (shape.depth ?? 1);
    const binsPerAisle = columns * rows * levels;
    const queues = queuesOf(side, playback, binsPerAisle);
    // Where put-aways are not replayed, a load is back in its bin at once.
    const emptiesBins = playback.operation === "flow" || side.is_putaway.includes(1);
    const canvas = make("canvas", { role: "img", ariaLabel: `${side.name}: the aisle from the side` });
    const [mast, carriage, load] = ["mast", "carriage", "load"].map((className) => make("div", { className }));
    carriage.append(load);
    const stage = make("div", { className: "aisle-stage" }, canvas, mast, carriage);
    const { cells, table } = counterTable(side.name);
    const context = canvas.getContext("2d");
    const colourOf = (letter) => palette[letter.codePointAt(0) - 65];
    let [width, height, drawnAisle, drawnStops] = [0, 0, null, 0];

    const length = Math.max(shape.rows.at(-1), shape.input[0], shape.output[0]);
    const top = Math.max(shape.levels.at(-1), shape.input[1]);
    const x = (metres) => MARGIN.x + (metres / length) * (width - 2 * MARGIN.x);
    const y = (metres) => height - MARGIN.bottom - (metres / top) * (height - MARGIN.top - MARGIN.bottom);
    const placeOf = (cell) => [Math.floor(cell / levels / rows) % columns, Math.floor(cell / levels) % rows, cell % levels];
    const isRear = (cell) => columns > 2 && cell >= 0 && [0, columns - 1].includes(placeOf(cell)[0]);

    // The columns of the aisle share each position, from left to right.
    function drawBin(cell, letter, wasVisited) {
      const [column, row, level] = placeOf(cell);
      const [start, span] = [x(shape.rows[row]), x(shape.rows[row + 1]) - x(shape.rows[row])];
      const gap = span > 24 ? 2 : Number(span > 6);
      const [left, right] = [column, column + 1].map((edge) => Math.round(start + gap + (edge * (span - 2 * gap + (gap === 1))) / columns));
      const [upper, lower] = [level + 1, level].map((edge) => Math.round(y(shape.levels[edge])));
      const inset = gap + (isRear(cell) ? Math.round(REAR_INSET * (lower - upper - gap)) : 0);
      const box = [left, upper + inset, right - left - (gap > 1), lower - upper - inset];
      context.fillStyle = colourOf(letter) ?? EMPTY_EDGE;
      context.fillRect(...box);
      if (letter === " " && box[2] > 2) context.clearRect(box[0] + 1, box[1] + 1, box[2] - 2, box[3] - 2);
      if (!wasVisited) return;
      context.beginPath();
      context.arc(box[0] + box[2] / 2, box[1] + box[3] / 2, Math.min(box[2], box[3], 12) * 0.36, 0, 2 * Math.PI);
      Object.assign(context, { fillStyle: INK, strokeStyle: "#fff", lineWidth: 1 });
      if (gap > 1) context.stroke();
      context.fill();
    }

    function drawRack(aisle) {
      context.clearRect(0, 0, width, height);
      // The beams show the rack's outline where the files name only a few of its bins.
      context.fillStyle = EMPTY_EDGE;
      const [left, right] = [shape.rows[0], shape.rows.at(-1)].map(x);
      if (side.bins.includes("-")) for (const edge of shape.levels) context.fillRect(left, Math.round(y(edge)), right - left, 1);
      const first = aisle * binsPerAisle;
      for (let cell = first; cell < Math.min(first + binsPerAisle, side.bins.length); cell++) {
        if (side.bins[cell] !== "-") drawBin(cell, side.bins[cell], false);
      }
      Object.assign(context, { fillStyle: INK, font: "600 12px sans-serif", textAlign: "center" });
      context.fillRect(0, y(0) + 2, width, 2);
      const isOnePoint = shape.input[0] === shape.output[0];
      for (const [label, [along, up]] of isOnePoint ? [["I/O", shape.input]] : [["In", shape.input], ["Out", shape.output]]) {
        const middle = x(along) + (along ? 18 : -18);
        context.fillRect(middle - 10, y(up) - 1, 20, 3);
        context.fillText(label, middle, Math.max(y(up) - 18, 12));
      }
      [drawnAisle, drawnStops] = [aisle, 0];
    }

    function pointOf(place) {
      if (place < 0) return place === INPUT ? shape.input : shape.output;
      const [, row, level] = placeOf(place);
      return [(shape.rows[row] + shape.rows[row + 1]) / 2, (shape.levels[level] + shape.levels[level + 1]) / 2];
    }

    // Between two stops the crane first runs, and then handles a load.
    function craneBetween(last, next, time, glides) {
      if (!last?.isOnTrip) return pointOf(last?.place ?? OUTPUT);
      if (!glides) return pointOf(next.place);
      const handling = next.action === " " ? 0 : shape.handling + (isRear(next.place) ? shape.rear_handling : 0);
      const run = next.time - handling - last.time;
      return onTrip(pointOf(last.place), pointOf(next.place), run > 0 ? (time - last.time) / run : 1, shape);
    }

    function draw(aisle, time, glides) {
      const { stops, stopTimes } = queues[aisle];
      const done = countUpTo(stopTimes, time);
      if (aisle !== drawnAisle || done < drawnStops) drawRack(aisle);
      for (const { place, action, colour } of stops.slice(drawnStops, done)) {
        if (place >= 0) drawBin(place, !emptiesBins ? side.bins[place] : action === "p" ? " " : colour, true);
      }
      drawnStops = done;
      const point = craneBetween(stops[done - 1], stops[done], time, glides);
      mast.style.transform = `translateX(${x(point[0])}px)`;
      carriage.style.transform = `translate(${x(point[0])}px, ${y(point[1])}px)`;
      const [first, second] = [...(stops[done - 1]?.carried ?? "")].map(colourOf);
      load.style.background = second ? `linear-gradient(to right, ${first} 45%, #fff 45% 55%, ${second} 55%)` : (first ?? "none");
    }

    function count(aisle, time) {
      [[queues[aisle]], queues].forEach((chosen, column) => {
        for (const [key, value] of Object.entries(countersAt(chosen, time))) {
          const text = COUNTERS[key][1](value);
          if (cells[key][column].textContent !== text) cells[key][column].textContent = text;
        }
      });
    }

    function fit() {
      [width, height, drawnAisle] = [stage.clientWidth, stage.clientHeight, null];
      Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
      context.scale(devicePixelRatio, devicePixelRatio);
    }

    const element = make("div", { className: "aisle-view" }, table, stage);
    return { element, stage, draw, count, fit, jobsByAisle: queues.map((queue) => queue.jobs.length) };
  };
})(rackplan);
