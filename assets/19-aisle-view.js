// One aisle from the side, at a moment of a replayed day: its bins and its crane.
(({ make }) => {
  const EMPTY_EDGE = "#dde3ea";
  const INK = "#17212b";
  const MARGIN = { x: 30, top: 4, bottom: 7 };
  // A rear bin is drawn this much lower than a front bin, as if it were further away.
  const REAR_INSET = 0.4;

  rackplan.aisleView = (day) => {
    const { side, shape, queues, columns, binsPerAisle, placeOf, isRear, colourOf } = day;
    const canvas = make("canvas", { role: "img", ariaLabel: `${side.name}: the aisle from the side` });
    const [mast, carriage, load] = ["mast", "carriage", "load"].map((className) => make("div", { className }));
    carriage.append(load);
    const stage = make("div", { className: "aisle-stage" }, canvas, mast, carriage);
    const context = canvas.getContext("2d");
    let [width, height, drawnAisle, drawnStops] = [0, 0, null, 0];

    const length = Math.max(shape.rows.at(-1), shape.input[0], shape.output[0]);
    const top = Math.max(shape.levels.at(-1), shape.input[1]);
    const x = (metres) => MARGIN.x + (metres / length) * (width - 2 * MARGIN.x);
    const y = (metres) => height - MARGIN.bottom - (metres / top) * (height - MARGIN.top - MARGIN.bottom);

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

    function draw(aisle, time, glides) {
      const { done, point, carried } = day.craneAt(aisle, time, glides);
      if (aisle !== drawnAisle || done < drawnStops) drawRack(aisle);
      for (const stop of queues[aisle].stops.slice(drawnStops, done)) if (stop.place >= 0) drawBin(stop.place, day.leftBy(stop), true);
      drawnStops = done;
      mast.style.transform = `translateX(${x(point[0])}px)`;
      carriage.style.transform = `translate(${x(point[0])}px, ${y(point[1])}px)`;
      const [first, second] = [...carried].map(colourOf);
      load.style.background = second ? `linear-gradient(to right, ${first} 45%, #fff 45% 55%, ${second} 55%)` : (first ?? "none");
    }

    function fit() {
      [width, height, drawnAisle] = [stage.clientWidth, stage.clientHeight, null];
      Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
      context.scale(devicePixelRatio, devicePixelRatio);
    }

    return { stage, draw, fit };
  };
})(rackplan);
