// One side of a replayed day: where each crane is at a moment, what it carries, and the counters.
// The data is that of components/panels/cranes/playback_data.py.
(() => {
  const [INPUT, OUTPUT] = [-1, -2];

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

  rackplan.replayedDay = (playback, side) => {
    const { shape, palette } = playback;
    const [rows, levels] = [shape.rows.length - 1, shape.levels.length - 1];
    const columns = 2 * (shape.depth ?? 1);
    const binsPerAisle = columns * rows * levels;
    const queues = queuesOf(side, playback, binsPerAisle);
    // Where put-aways are not replayed, a load is back in its bin at once.
    const emptiesBins = playback.operation === "flow" || side.is_putaway.includes(1);
    const placeOf = (cell) => [Math.floor(cell / levels / rows) % columns, Math.floor(cell / levels) % rows, cell % levels];
    const isRear = (cell) => columns > 2 && cell >= 0 && [0, columns - 1].includes(placeOf(cell)[0]);
    const rankOf = (letter) => letter.codePointAt(0) - 65;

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

    // `done` counts the stops that the crane has made. `point` is in metres along and up.
    function craneAt(aisle, time, glides) {
      const { stops, stopTimes } = queues[aisle];
      const done = countUpTo(stopTimes, time);
      return { done, point: craneBetween(stops[done - 1], stops[done], time, glides), carried: stops[done - 1]?.carried ?? "" };
    }

    return {
      side,
      shape,
      queues,
      columns,
      binsPerAisle,
      placeOf,
      isRear,
      craneAt,
      colourOf: (letter) => palette[rankOf(letter)],
      heatOf: (letter) => (palette.length > 1 ? rankOf(letter) / (palette.length - 1) : 1),
      // What a bin holds after a stop there.
      leftBy: ({ place, action, colour }) => (!emptiesBins ? side.bins[place] : action === "p" ? " " : colour),
      counters: (time, aisle) => countersAt(aisle === undefined ? queues : [queues[aisle]], time),
    };
  };
})();
