// Fits each 3D rack to its card, and gives all of them one camera. The report uses this too.
window.rackViews = (({ AXES, vector, minus, projection, pixelsPerMetre, fontSize, numbersOf, bestOf }) => {
  const plots = new Set();
  // `camera` is null while the racks stand in a preset view, which suits each rack's shape.
  const view = { preset: "3d", camera: null, zoom: 1 };

  // Plotly's own handle on a scene. Its public way to move a camera rebuilds every trace.
  const sceneOf = (plot) => plot.layout?.meta?.outline && plot._fullLayout?.scene?._scene;
  const isDrawn = (plot) => sceneOf(plot)?.glplot && plot.checkVisibility();

  function annotate(plot, index, change) {
    // After some relayouts the scene still draws from its earlier layout.
    for (const scene of [plot.layout.scene, plot._fullLayout.scene, sceneOf(plot).fullSceneLayout]) {
      Object.assign(scene.annotations[index] ?? {}, change);
    }
  }

  // Numbers that would run into each other are hidden, and so is an axis that is seen end on.
  function placeNumbers(plot, project) {
    const numbers = numbersOf(plot, project);
    const at = ({ place, shift }, n) => place[n] * plot.pixelsPerMetre + shift[n];
    const collide = (a, b) => [0, 1].every((n) => Math.abs(at(a, n) - at(b, n)) < a.reach[n] + b.reach[n] + 2);
    const kept = [];
    for (const number of numbers) {
      annotate(plot, number.index, { xshift: number.shift[0], yshift: number.shift[1] });
      if (!number.isEndOn && !kept.some((other) => collide(number, other))) kept.push(number);
    }
    const selector = (some) =>
      `[data-rack="${plot.dataset.rack}"] .annotation-scene:is(${some.map(({ index }) => `[data-index="${index}"]`)})`;
    plot.rackStyle.textContent = `
      ${selector(numbers.filter((number) => !kept.includes(number)))} { display: none }
      ${selector(kept)} text { font-size: ${fontSize(plot)}px !important }`;
  }

  // Plotly holds an arrow's tail in pixels from its head.
  function aimArrows(plot, project) {
    plot.layout.scene.annotations.forEach((arrow, index) => {
      if (!arrow.tail) return;
      const [right, up] = minus(project(arrow.tail), project(vector(arrow)));
      annotate(plot, index, { ax: right * plot.pixelsPerMetre, ay: -up * plot.pixelsPerMetre });
    });
  }

  // Racks that are compared by their size have one camera and one scale.
  function peersOf(plot) {
    const group = plot.layout.meta.scaledWith;
    return group && !plot.closest(".enlarged") ? [...plots].filter((one) => one.layout.meta?.scaledWith === group && isDrawn(one)) : [plot];
  }

  function fit(plot, scale) {
    const [{ scene }, peers] = [plot.layout, peersOf(plot)];
    const camera = view.camera ?? bestOf(peers[0], peers[0].layout.meta.cameras[view.preset]);
    const project = projection(scene, camera);
    const fitting = (one) => pixelsPerMetre(one, projection(one.layout.scene, camera));
    plot.pixelsPerMetre = scale ?? view.zoom * Math.min(...peers.map(fitting));
    const side = (axis) => {
      const [low, high] = scene[`${axis}axis`].range;
      // An orthographic scene is two of its own units high.
      return [axis, ((high - low) * plot.pixelsPerMetre * 2) / plot._fullLayout.height];
    };
    const viewport = { camera, aspectratio: Object.fromEntries(AXES.map(side)) };
    for (const layout of [scene, plot._fullLayout.scene]) Object.assign(layout, structuredClone(viewport));
    aimArrows(plot, project);
    placeNumbers(plot, project);
    sceneOf(plot).setViewport(viewport);
    // Under an unchanged camera, Plotly would not draw the new scale.
    sceneOf(plot).glplot.update();
  }

  // Plotly.restyle rebuilds every box, which takes seconds on a large rack. This swaps only the colours.
  function repaintBoxes(plot, index, paint) {
    const { uid, cmin, cmax } = plot._fullData[index];
    const mesh = sceneOf(plot).traces[uid]?.mesh;
    if (!mesh?.triangleUVs) return false;
    const places = atob(paint.intensity.bdata);
    const samples = new Float32Array(6 * places.length);
    for (let n = 0; n < samples.length; n += 2) samples[n] = (places.charCodeAt(n / 6) - cmin) / (cmax - cmin);
    const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
    mesh.triangleUVs.update(samples);
    mesh.update({ colormap: paint.colorscale.map(([at, colour]) => ({ index: at, rgb: [...channels(colour), 1] })) });
    Object.assign(plot.data[index], paint);
    return true;
  }

  // Marks are sized in pixels, and each trace holds its other colourings.
  function restyle(plot) {
    const wanted = plot.closest("[data-colour]")?.dataset.colour;
    const changes = {};
    plot.data.forEach(({ meta, marker }, index) => {
      const change = {};
      if (meta?.paints?.[wanted] && meta.painted !== wanted) {
        meta.painted = wanted;
        if (marker || !repaintBoxes(plot, index, meta.paints[wanted])) Object.assign(change, meta.paints[wanted]);
      }
      if (meta?.mark) {
        const [least, most] = meta.mark.pixels;
        const size = Math.min(Math.max(meta.mark.metres * plot.pixelsPerMetre, least), most);
        if (Math.abs(Math.log(size / marker.size)) > 0.12) change["marker.size"] = size;
      }
      for (const [path, value] of Object.entries(change)) {
        (changes[path] ??= plot.data.map(() => undefined))[index] = value;
      }
    });
    if (Object.keys(changes).length) Plotly.restyle(plot, changes);
  }

  function repaint(plot) {
    if (isDrawn(plot)) restyle(plot);
    else plot.isBehind = true;
  }

  function refresh(plot) {
    if (!plot.isConnected) return plots.delete(plot);
    plot.isBehind = !isDrawn(plot);
    if (plot.isBehind) return;
    for (const one of peersOf(plot)) fit(one);
    clearTimeout(plot.restyling);
    plot.restyling = setTimeout(() => repaint(plot), 120);
  }

  function look(change) {
    Object.assign(view, change);
    plots.forEach(refresh);
  }

  function follow(leader, camera) {
    view.camera = camera;
    for (const plot of plots) if (plot !== leader && isDrawn(plot)) fit(plot, plot.pixelsPerMetre);
    const project = projection(leader.layout.scene, camera);
    aimArrows(leader, project);
    placeNumbers(leader, project);
  }

  // Plotly's hover would need a text for every triangle of the solid view.
  function showHover(plot, point) {
    const { hovers, triangles } = point?.data.meta ?? {};
    plot.rackHover.hidden = !hovers;
    // The server has escaped all of the user's text in it.
    if (hovers) plot.rackHover.innerHTML = hovers[Math.floor(point.pointNumber / triangles)];
  }

  function placeHover({ rackHover: box }, { clientX, clientY }) {
    box.style.left = `${Math.min(clientX + 14, innerWidth - 220)}px`;
    box.style.top = `${Math.min(clientY + 14, innerHeight - 120)}px`;
  }

  function watch(plot) {
    if (plots.has(plot)) return;
    plots.add(plot);
    plot.dataset.rack = Math.random().toString(36).slice(2);
    plot.rackStyle = document.head.appendChild(document.createElement("style"));
    plot.rackHover = document.body.appendChild(document.createElement("div"));
    Object.assign(plot.rackHover, { hidden: true, className: "rack-hover" });
    plot.rackHover.style.cssText =
      "position: fixed; z-index: 200; max-width: 320px; padding: 4px 8px; pointer-events: none;" +
      "border: 1px solid #b4c0cc; background: #fff; font-size: 13px; overflow-wrap: anywhere";
    plot.on("plotly_afterplot", () => refresh(plot));
    plot.on("plotly_relayouting", (change) => change["scene.camera"] && follow(plot, change["scene.camera"]));
    plot.on("plotly_relayout", (change) => {
      const camera = change["scene.camera"];
      // A click that turns nothing is reported too.
      if (camera && view.camera) look({ camera });
    });
    plot.on("plotly_hover", ({ points }) => showHover(plot, points[0]));
    plot.on("plotly_unhover", () => showHover(plot));
    plot.addEventListener("mouseleave", () => showHover(plot));
    plot.addEventListener("mousemove", (event) => placeHover(plot, event));
    const zoom = (event) => {
      if (!sceneOf(plot)) return;
      event.preventDefault();
      event.stopPropagation();
      look({ zoom: Math.min(Math.max(view.zoom * (event.deltaY < 0 ? 1.15 : 1 / 1.15), 0.5), 30) });
    };
    plot.addEventListener("wheel", zoom, { capture: true, passive: false });
    refresh(plot);
  }

  return {
    watch,
    redraw: (plot) => sceneOf(plot).glplot.redraw(),
    catchUp: () => plots.forEach((plot) => plot.isBehind && refresh(plot)),
    repaint: () => plots.forEach(repaint),
    show: (preset) => look({ preset, camera: null, zoom: 1 }),
  };
})(rackGeometry);
