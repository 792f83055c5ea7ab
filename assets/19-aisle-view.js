// One aisle from the side, at a moment of a replayed day: its bins, its crane and its counters.
// The data is that of components/panels/cranes/playback_data.py.
(({ make }) => {
  const EMPTY_EDGE = "#dde3ea";
  const INK = "#17212b";
  const MARGIN = { x: 30, top: 4, bottom: 7 };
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

  // A crane serves its jobs in order, so running sums give its counters at any moment.
  function queuesOf(side, { aisles, shape }) {
    const binsPerAisle = 2 * (shape.rows.length - 1) * (shape.levels.length - 1);
    const queues = aisles.map(() => ({ jobs: [], arrival: [], start: [], end: [], metres: [0], seconds: [0] }));
    side.cell.forEach((cell, job) => {
      const queue = queues[Math.floor(cell / binsPerAisle)];
      queue.jobs.push(job);
      for (const time of ["arrival", "start", "end"]) queue[time].push(side[time][job]);
      queue.metres.push(queue.metres.at(-1) + side.metres[job]);
      queue.seconds.push(queue.seconds.at(-1) + side.end[job] - side.start[job] - 2 * shape.handling);
    });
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
    const queues = queuesOf(side, playback);
    // Where put-aways are not replayed, a load is back in its bin at once.
    const emptiesBins = side.is_putaway.includes(1);
    const canvas = make("canvas", { role: "img", ariaLabel: `${side.name}: the aisle from the side` });
    const [mast, carriage, load] = ["mast", "carriage", "load"].map((className) => make("div", { className }));
    carriage.append(load);
    const stage = make("div", { className: "aisle-stage" }, canvas, mast, carriage);
    const { cells, table } = counterTable(side.name);
    const context = canvas.getContext("2d");
    const colourOf = (letter) => palette[letter.codePointAt(0) - 65];
    let [width, height, drawnAisle, drawnJobs] = [0, 0, null, 0];

    const length = Math.max(shape.rows.at(-1), shape.input[0], shape.output[0]);
    const top = Math.max(shape.levels.at(-1), shape.input[1]);
    const x = (metres) => MARGIN.x + (metres / length) * (width - 2 * MARGIN.x);
    const y = (metres) => height - MARGIN.bottom - (metres / top) * (height - MARGIN.top - MARGIN.bottom);
    const placeOf = (cell) => [Math.floor(cell / levels / rows) % 2, Math.floor(cell / levels) % rows, cell % levels];

    // The two faces of the aisle share each position: the left one is drawn first, then the right.
    function drawBin(cell, letter, wasVisited) {
      const [face, row, level] = placeOf(cell);
      const [start, span] = [x(shape.rows[row]), x(shape.rows[row + 1]) - x(shape.rows[row])];
      const gap = span > 24 ? 2 : Number(span > 6);
      const [left, right] = [face, face + 1].map((half) => Math.round(start + gap + (half * (span - 2 * gap + (gap === 1))) / 2));
      const [upper, lower] = [level + 1, level].map((edge) => Math.round(y(shape.levels[edge])));
      const box = [left, upper + gap, right - left - (gap > 1), lower - upper - gap];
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
      const first = 2 * aisle * rows * levels;
      for (let cell = first; cell < Math.min(first + 2 * rows * levels, side.bins.length); cell++) {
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
      [drawnAisle, drawnJobs] = [aisle, 0];
    }

    // A single cycle: in from the input, out to the output, with a pick-up and a set-down.
    function craneAt(job, time, glides) {
      const [, row, level] = placeOf(side.cell[job]);
      const bin = [(shape.rows[row] + shape.rows[row + 1]) / 2, (shape.levels[level] + shape.levels[level + 1]) / 2];
      const trip = (side.end[job] - side.start[job]) / 2 - shape.handling;
      const isPutaway = side.is_putaway[job] === 1;
      const atBin = side.start[job] + trip + (isPutaway ? shape.handling : 0);
      const hasHandled = time >= atBin + shape.handling / 2;
      const [from, to, since] = hasHandled ? [bin, shape.output, atBin + shape.handling] : [shape.input, bin, atBin - trip];
      const point = glides ? onTrip(from, to, (time - since) / trip, shape) : bin;
      return { point, hasHandled, carries: isPutaway !== hasHandled };
    }

    function draw(aisle, time, glides) {
      const queue = queues[aisle];
      const done = countUpTo(queue.end, time);
      const job = queue.start[done] <= time ? queue.jobs[done] : null;
      const crane = job === null ? { point: shape.output } : craneAt(job, time, glides);
      const handled = done + Number(Boolean(crane.hasHandled));
      if (aisle !== drawnAisle || handled < drawnJobs) drawRack(aisle);
      for (const one of queue.jobs.slice(drawnJobs, handled)) {
        drawBin(side.cell[one], emptiesBins && !side.is_putaway[one] ? " " : side.colours[one], true);
      }
      drawnJobs = handled;
      mast.style.transform = `translateX(${x(crane.point[0])}px)`;
      carriage.style.transform = `translate(${x(crane.point[0])}px, ${y(crane.point[1])}px)`;
      load.style.background = crane.carries ? colourOf(side.colours[job]) : "none";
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
