// Fits each 3D rack to its card, and gives all of them one camera. The report uses this too.
window.rackViews = (({ AXES, vector, minus, projection, pixelsPerMetre, fontSize, numbersOf, bestOf }) => {
  const plots = new Set();
  // `camera` is null while the racks stand in a preset view, which suits each rack's shape.
  const view = { preset: "3d", camera: null, zoom: 1 };

  // Plotly's own handle on a scene. Its public way to move a camera rebuilds every trace.
  const sceneOf = (plot) => plot.layout?.meta?.outline && plot._fullLayout?.scene?._scene;
  const isDrawn = (plot) => sceneOf(plot)?.glplot && plot.checkVisibility();

  const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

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
    return group && !plot.closest(".enlarged") ? [...plots].filter((one) => one.layout.meta?.scaledWith === group && isDrawn(one) && !one.closest(".enlarged")) : [plot];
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

  // The steel would hide loads. Drawn in the far half of the depth range, it stays behind them.
  function pushBack(plot) {
    const { traces, glplot } = sceneOf(plot);
    for (const { uid, meta } of plot._fullData) {
      const mesh = traces[uid]?.mesh;
      if (!mesh) continue;
      delete mesh.draw;
      if (!meta?.isBackdrop) continue;
      const { draw } = mesh;
      mesh.draw = (camera) => {
        glplot.gl.depthRange(0.5, 1);
        draw.call(mesh, camera);
        glplot.gl.depthRange(0, 1);
      };
    }
  }

  // Plotly.restyle rebuilds every box, which takes seconds on a large rack. This swaps only the colours.
  function repaintBoxes(plot, index, paint) {
    const { uid, cmin, cmax } = plot._fullData[index];
    const mesh = sceneOf(plot).traces[uid]?.mesh;
    if (!mesh?.triangleUVs) return false;
    const places = atob(paint.intensity.bdata);
    const samples = new Float32Array(6 * places.length);
    for (let n = 0; n < samples.length; n += 2) samples[n] = (places.charCodeAt(n / 6) - cmin) / (cmax - cmin);
    mesh.triangleUVs.update(samples);
    mesh.update({ colormap: paint.colorscale.map(([at, colour]) => ({ index: at, rgb: [...channels(colour), 1] })) });
    Object.assign(plot.data[index], paint);
    return true;
  }

  // The corners of a box's top, ends and sides, and their shades.
  const SIDES = [[[1, 3, 7, 5], 1.0], [[0, 1, 5, 4], 0.95], [[4, 5, 7, 6], 0.86], [[2, 3, 7, 6], 0.95], [[0, 1, 3, 2], 0.86]];
  const CORNERS = SIDES.flatMap(([[a, b, c, d], shade]) => [a, b, c, a, c, d].map((corner) => [corner, shade]));

  // Takes over a white mesh, and fills it with `count` boxes that can change between frames.
  // Null if the plot is not drawn, or Plotly's mesh is not as expected. 
  function liveBoxes(plot, name, count) {
    const scene = isDrawn(plot) && sceneOf(plot);
    const mesh = scene && scene.traces[plot._fullData.find((trace) => trace.name === name)?.uid]?.mesh;
    if (!mesh?.trianglePositions) return null;
    const vertices = CORNERS.length * count;
    const [places, colours] = [3, 4].map((size) => new Float32Array(size * vertices));
    let changed = [];
    const upload = (first, last) => {
      for (const [buffer, data, size] of [[mesh.trianglePositions, places, 3], [mesh.triangleColors, colours, 4]]) {
        const stride = size * CORNERS.length;
        buffer.update(data.subarray(first * stride, (last + 1) * stride), 4 * first * stride);
      }
    };
    mesh.trianglePositions.update(places);
    mesh.triangleColors.update(colours);
    mesh.triangleNormals.update(new Float32Array(3 * vertices).fill(1));
    mesh.triangleUVs.update(new Float32Array(2 * vertices));
    mesh.triangleIds.update(new Uint8Array(4 * vertices));
    mesh.triangleCount = vertices / 3;
    return {
      // Plotly has drawn the mesh anew.
      isLost: () => mesh.triangleCount !== vertices / 3 || sceneOf(plot) !== scene || !Object.values(scene.traces).some((one) => one.mesh === mesh),
      // `box` is its lowest and its highest corner, in metres. Without one, nothing is drawn.
      set(index, box, colour = "#000000") {
        const rgb = channels(colour);
        CORNERS.forEach(([corner, shade], n) => {
          const vertex = index * CORNERS.length + n;
          for (let axis = 0; axis < 3; axis++) {
            places[3 * vertex + axis] = box ? box[(corner >> (2 - axis)) & 1][axis] * scene.dataScale[axis] : 0;
            colours[4 * vertex + axis] = (rgb[axis] * shade) / 255;
          }
          colours[4 * vertex + 3] = 1;
        });
        changed.push(index);
      },
      flush() {
        if (changed.length > count / 8) upload(0, count - 1);
        else for (const index of changed) upload(index, index);
        changed = [];
      },
    };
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
    pushBack(plot);
    for (const one of peersOf(plot)) fit(one);
    plot.dispatchEvent(new Event("rack-fitted", { bubbles: true }));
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
    liveBoxes,
    redraw: (plot) => sceneOf(plot).glplot.redraw(),
    catchUp: () => plots.forEach((plot) => plot.isBehind && refresh(plot)),
    repaint: () => plots.forEach(repaint),
    show: (preset) => look({ preset, camera: null, zoom: 1 }),
  };
})(rackGeometry);
