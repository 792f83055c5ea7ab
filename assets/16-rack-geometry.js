// Where a 3D rack and its numbers fall on the screen, and how large it can be drawn.
window.rackGeometry = (() => {
  const AXES = ["x", "y", "z"];
  const EDGES = ["aisle", "row", "level"];

  const vector = (point) => AXES.map((axis) => point[axis]);
  const minus = (a, b) => a.map((part, n) => part - b[n]);
  const times = (a, factor) => a.map((part) => part * factor);
  const dot = (a, b) => a.reduce((sum, part, n) => sum + part * b[n], 0);
  const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
  const unit = (a) => a.map((part) => part / Math.hypot(...a));

  // From a point of the rack to metres right of and above the middle of the picture.
  function projection(scene, camera) {
    const middle = AXES.map((axis) => scene[`${axis}axis`].range).map(([a, b]) => (a + b) / 2);
    const ahead = minus(vector(camera.center), vector(camera.eye));
    const right = unit(cross(ahead, vector(camera.up)));
    const up = unit(cross(right, ahead));
    return (point) => [right, up].map((direction) => dot(minus(point, middle), direction));
  }

  function pixelsPerMetre(plot, project) {
    const room = [plot._fullLayout.width / 2 - 3, plot._fullLayout.height / 2 - 3];
    const things = [
      ...plot.layout.meta.outline.map((point) => ({ place: project(point), shift: [0, 0], reach: [0, 0] })),
      ...numbersOf(plot, project).filter(({ isEndOn }) => !isEndOn),
    ];
    const limits = things.flatMap(({ place, shift, reach }) =>
      place.map((metres, n) => (room[n] - reach[n] - Math.sign(metres) * shift[n]) / Math.abs(metres)),
    );
    return Math.max(Math.min(...limits), 1e-3);
  }

  const fontSize = ({ _fullLayout: { width, height } }) => Math.min(Math.max(Math.min(width / 44, height / 30), 12), 17);

  // Each has its `place` on an edge of the rack in metres, and in pixels its `shift` clear of that
  // edge and its `reach` from its own middle.
  function numbersOf(plot, project) {
    const labels = plot.layout.scene.annotations;
    const reachOf = ({ text }) => [0.3 * text.length + 0.1, 0.5].map((ems) => ems * fontSize(plot));
    const depthOf = (label, direction) => dot(reachOf(label), direction.map(Math.abs)) + 0.45 * fontSize(plot);
    // The names of the I/O points stand beyond the end of their line.
    const across = minus(project([1, 0, 0]), project([0, 0, 0]));
    const outwards = Math.hypot(...across) < 0.12 ? [0, 1] : unit(across);
    const ioNames = labels.filter(({ name }) => name === "io").map((label) => ({
      index: labels.indexOf(label),
      place: project(vector(label)),
      shift: times(outwards, depthOf(label, outwards) + 2),
      reach: reachOf(label),
    }));
    const numbers = EDGES.flatMap((edge) => {
      const own = labels.filter(({ name }) => name === edge);
      if (!own.length) return [];
      const step = minus(project(EDGES.map((name) => Number(name === edge))), project([0, 0, 0]));
      const isEndOn = Math.hypot(...step) < 0.12;
      const along = isEndOn ? [1, 0] : unit(step);
      const normal = [along[1], -along[0]];
      const out = times(normal, dot(normal, project(vector(own[0]))) < 0 ? -1 : 1);
      const band = 2 * Math.max(...own.filter(({ stands }) => !stands).map((label) => depthOf(label, out)));
      const shiftOf = (label) =>
        label.stands === "beyond"
          ? minus(times(out, band / 2), times(along, -2 * depthOf(label, along)))
          : times(out, depthOf(label, out) + (label.stands ? band : 0));
      return own.map((label) => {
        const place = project(vector(label));
        return { index: labels.indexOf(label), isEndOn, place, shift: shiftOf(label), reach: reachOf(label) };
      });
    });
    return [...ioNames, ...numbers];
  }

  // The first camera is the clearest, so a later one must give a clearly larger picture.
  function bestOf(plot, cameras) {
    const worth = cameras.map((camera, n) => pixelsPerMetre(plot, projection(plot.layout.scene, camera)) * 0.97 ** n);
    return cameras[worth.indexOf(Math.max(...worth))];
  }

  return { AXES, vector, minus, projection, pixelsPerMetre, fontSize, numbersOf, bestOf };
})();
