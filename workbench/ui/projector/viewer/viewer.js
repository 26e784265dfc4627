// One view of a cloud of points. Viewers of the same `group` share a camera and a hover.

const CROWD = 200; // From this many points, dots are paler under their labels.
const groups = new Map(), viewers = new Set();

class Viewer {
  constructor(root) {
    Object.assign(this, { root, canvas: root.querySelector("canvas"), frames: 0, region: null, placed: new Map() });
    this.pen = this.canvas.getContext("2d", { alpha: false });
    this.resizing = new ResizeObserver(() => this.redraw());
    this.resizing.observe(this.canvas);
    viewers.add(this);
    listen(this);
  }

  close() {
    viewers.delete(this);
    this.resizing.disconnect();
    this.root.viewer = null;
  }

  get camera() { return this.group.camera; }

  async receive(scene, send) {
    Object.assign(this, { latest: scene, send });
    const parts = await receiveParts(scene.name, scene.parts);
    if (scene !== this.latest) return;
    if (!parts) return send("resend", scene.serial);
    if (parts.colours !== this.colours) fillLegend(this.root.querySelector(".legend"), parts.colours);
    const newSpace = parts.cloud.axes !== this.cloud?.axes;
    if (parts.cloud !== this.cloud) this.screen = new Float32Array(3 * parts.cloud.count);
    Object.assign(this, { sprites: null }, parts, { scene });
    if (newSpace) this.useTool(this.cloud.axes === 3 ? "rotate" : "pan");

    if (groups.get(scene.group)?.token !== scene.camera_token) {
      const still = scene.camera || matchMedia("(prefers-reduced-motion: reduce)").matches;
      groups.set(scene.group, {
        token: scene.camera_token,
        camera: { ...(scene.camera ?? homeCamera(this.cloud.axes)) },
        turnLeft: still || this.cloud.axes === 2 ? 0 : OPENING_TURN.seconds,
        hovered: -1,
        // Until the camera is moved it keeps the frame filled, as t-SNE runs or the window changes.
        fills: !scene.camera && !scene.paired,
        focus: scene.focus,
      });
    }
    this.group = groups.get(scene.group);
    this.root.style.setProperty("--height", `${scene.height}px`);
    this.canvas.setAttribute("aria-label", scene.description);
    // A bookmark is being made, and only the browser knows where the camera is.
    if (scene.wants_camera) send("camera", { ...this.camera });
    this.draw();
  }

  useTool(tool) {
    this.tool = this.root.dataset.tool = tool;
    for (const button of this.root.querySelectorAll("button[data-tool]")) {
      button.setAttribute("aria-pressed", button.dataset.tool === tool);
      button.hidden = button.dataset.tool === "rotate" && this.cloud.axes === 2;
    }
  }

  fill(from, crop) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const { cropped, ...camera } = filling(this.cloud, from, width, height, crop && !this.scene.paired);
    Object.assign(this.camera, camera);
    this.group.croppedAt = cropped ? camera.zoom : null;
  }

  // A point that was found by its name may lie outside the frame.
  reveal(index, width, height) {
    const [x, y] = makeLens(this.cloud, this.camera, width, height).project(this.cloud.xyz.slice(3 * index, 3 * index + 3));
    if (x > 15 && x < width - 15 && y > 15 && y < height - 15) return;
    pan(this.camera, this.lens.scale, width / 2 - x, height / 2 - y);
    this.group.fills = false;
  }

  cameraMoved() {
    Object.assign(this.group, { turnLeft: 0, fills: false });
    this.redrawGroup();
  }

  hover(index, x, y) {
    const point = index < 0 ? -1 : this.cloud.points[index], tip = this.root.querySelector(".tip");
    this.pointed = index;
    if (point >= 0) {
      tip.hidden = false;
      tip.textContent = this.labels[point] || "(blank)";
      tip.style.left = `${Math.min(x + 12, this.canvas.clientWidth - tip.offsetWidth - 4)}px`;
      tip.style.top = `${Math.max(0, y - 30)}px`;
      this.group.turnLeft = 0; // A moving point is hard to click.
    }
    this.showTip();
    if (point === this.group.hovered) return;
    this.group.hovered = point;
    this.redrawGroup();
  }

  // A label that is already in the picture turns bold instead.
  showTip() {
    this.root.querySelector(".tip").hidden = !(this.pointed >= 0) || this.placed.has(this.pointed);
    this.root.classList.toggle("pointing", this.pointed >= 0);
  }

  pick(index) {
    if (index >= 0) this.send("pick", this.cloud.points[index]);
  }

  dragRegion(x, y, radius) {
    if (!this.region) {
      const centre = pointAt(this.screen, x, y, Infinity);
      if (this.cloud.axes === 3) [x, y] = this.screen.subarray(3 * centre);
      this.region = { x, y, centre };
    }
    this.region.radius = radius;
    const inside = pointsInRegion(this.cloud, this.screen, this.lens.scale, this.region);
    this.region.points = inside.map((i) => this.cloud.points[i]);
    this.region.chosen = flagged(this.region.points, this.labels.length);
  }

  endRegion(keep) {
    if (this.region && keep) {
      this.chosen = this.region.chosen;
      this.send("region", this.region.points);
    }
    this.region = null;
    this.redraw();
  }

  redrawGroup() {
    for (const viewer of viewers) if (viewer.group === this.group) viewer.redraw();
  }

  redraw() {
    this.waiting ||= requestAnimationFrame((now) => {
      this.waiting = 0;
      if (!this.scene || !viewers.has(this)) return;
      const { seconds, radians } = OPENING_TURN;
      const passed = Math.min((now - (this.lastFrame ?? now)) / 1000, 0.1, this.group.turnLeft);
      this.camera.yaw += passed * (2 * radians / seconds) * (this.group.turnLeft / seconds);
      this.group.turnLeft -= passed;
      this.lastFrame = now;
      this.draw();
    });
  }

  draw() {
    const { canvas, pen, cloud, screen, scene, camera } = this;
    const width = canvas.clientWidth, height = canvas.clientHeight;
    if (!width || !height) return;
    const surface = this.surfaceOf(width, height), style = getComputedStyle(this.root);
    const theme = { ink: style.color, paper: style.backgroundColor };
    const chosen = this.region ? this.region.chosen : this.chosen;
    const focus = cloud.points.indexOf(scene.focus ?? -1), hovered = cloud.points.indexOf(this.group.hovered);
    this.frame(focus, width, height);
    this.lens.project(cloud.xyz, screen);
    paintPoints(surface, {
      cloud, screen, chosen, order: farToNear(screen, cloud.count), colours: this.colours,
      sprites: this.sprites, zoom: camera.zoom, paper: pixelOf(theme.paper), accent: pixelOf(scene.accent),
      haze: scene.marks === "labels" && cloud.count >= CROWD ? (this.colours.title ? 60 : 130) : 0,
    });
    pen.putImageData(surface.image, 0, 0);

    pen.setTransform(surface.ratio, 0, 0, surface.ratio, 0, 0);
    Object.assign(pen, { font: `12px ${style.fontFamily}`, textBaseline: "middle", lineJoin: "round" });
    const coverage = new Coverage(width, height);
    this.showOutside(width, height);
    for (const { offsetLeft: x, offsetTop: y, offsetWidth, offsetHeight, parentElement } of this.root.querySelectorAll("button:not([hidden])")) {
      const inset = parentElement === this.root ? 0 : parentElement.offsetLeft;
      coverage.cover(x + inset, y + inset, x + inset + offsetWidth, y + inset + offsetHeight);
    }
    drawAxes(pen, theme, cloud, this.lens, scene.titles, coverage);
    for (const [i, colour] of [[focus, theme.ink], [hovered, scene.accent]]) {
      if (i >= 0) drawRing(pen, colour, screen[3 * i], screen[3 * i + 1], this.sprites ? 15 : 8);
    }
    this.label(theme, coverage, chosen, focus, hovered);
    if (this.region) drawRing(pen, scene.accent, this.region.x, this.region.y, this.region.radius, true);

    // What is on the canvas, for tests and the benchmark to read.
    Object.assign(this.root.dataset, {
      points: cloud.count, axes: cloud.axes, selected: chosen?.count ?? 0, frames: ++this.frames,
      camera: JSON.stringify(camera), turning: this.group.turnLeft > 0,
      labels: JSON.stringify(Array.from(this.placed.values(), ({ text }) => text)),
    });
    if (this.group.turnLeft > 0) this.redraw();
  }

  frame(focus, width, height) {
    const { group, cloud, camera } = this, state = [cloud, width, height, group];
    if (group.fills && state.some((part, i) => part !== this.filledFor?.[i])) this.fill(camera, true);
    this.filledFor = state;
    this.lens = makeLens(cloud, camera, width, height);
    if (focus >= 0 && group.focus !== this.scene.focus && !this.scene.paired) this.reveal(focus, width, height);
    group.focus = this.scene.focus;
    this.lens = makeLens(cloud, camera, width, height);
  }

  // The view never leaves points out of its own accord without saying so.
  showOutside(width, height) {
    const { screen } = this, button = this.root.querySelector(".outside");
    let outside = 0;
    for (let i = 0; this.group.croppedAt === this.camera.zoom && i < screen.length; i += 3) {
      outside += screen[i] < 0 || screen[i] > width || screen[i + 1] < 0 || screen[i + 1] > height;
    }
    button.hidden = !outside;
    button.textContent = `Show ${outside.toLocaleString("en")} more outside the frame`;
  }

  label(theme, coverage, chosen, focus, hovered) {
    const { cloud, screen, labels, pen } = this, others = this.scene.marks === "labels", marked = [];
    const isChosen = (i) => chosen?.flags[cloud.points[i]];
    if (!this.sprites && chosen && (others || chosen.count <= MOST_NAMED)) {
      for (let i = 0; i < cloud.count; i++) if (isChosen(i)) marked.push(i);
    }
    this.placed = this.sprites ? new Map() : placeLabels(pen, { cloud, screen, labels, focus, marked, others }, coverage);
    drawLabels(pen, theme, this.placed, {
      emphasised: [focus, hovered],
      faint: (i) => chosen && !isChosen(i),
      pinned: (i) => cloud.count >= CROWD && !isChosen(i),
    });
    this.showTip();
  }

  surfaceOf(cssWidth, cssHeight) {
    const ratio = Math.min(devicePixelRatio, this.cloud.count > 20000 ? 1.5 : 2);
    const width = Math.round(cssWidth * ratio), height = Math.round(cssHeight * ratio);
    if (this.surface?.width !== width || this.surface.height !== height) {
      Object.assign(this.canvas, { width, height });
      const image = new ImageData(width, height);
      this.surface = { width, height, ratio, image, pixels: new Int32Array(image.data.buffer) };
    }
    return this.surface;
  }
}

// Streamlit calls this with each new scene, and calls its result when the view leaves the page.
export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".viewer"), viewer = (root.viewer ??= new Viewer(root));
  viewer.receive(data, setTriggerValue);
  return () => viewer.close();
}
