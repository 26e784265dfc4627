// One view of a cloud of points. Viewers of the same `group` share a camera and a hover.

const OPENING_TURN = { seconds: 9, radians: 0.9 };
const groups = new Map(), viewers = new Set();

class Viewer {
  constructor(root) {
    Object.assign(this, { root, canvas: root.querySelector("canvas"), frames: 0, region: null });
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

  cameraMoved() {
    this.group.turnLeft = 0;
    this.redrawGroup();
  }

  hover(index, x, y) {
    const point = index < 0 ? -1 : this.cloud.points[index], tip = this.root.querySelector(".tip");
    tip.hidden = point < 0;
    if (point >= 0) {
      tip.textContent = this.labels[point] || "(blank)";
      tip.style.left = `${Math.min(x + 12, this.canvas.clientWidth - tip.offsetWidth - 4)}px`;
      tip.style.top = `${Math.max(0, y - 30)}px`;
      this.group.turnLeft = 0; // A moving point is hard to click.
    }
    if (point === this.group.hovered) return;
    this.group.hovered = point;
    this.redrawGroup();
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
    this.lens = makeLens(cloud, camera, width, height);
    this.lens.project(cloud.xyz, screen);
    paintPoints(surface, {
      cloud, screen, chosen, order: farToNear(screen, cloud.count), colours: this.colours,
      sprites: this.sprites, zoom: camera.zoom, paper: pixelOf(theme.paper), accent: pixelOf(scene.accent),
    });
    pen.putImageData(surface.image, 0, 0);

    pen.setTransform(surface.ratio, 0, 0, surface.ratio, 0, 0);
    Object.assign(pen, { font: `12px ${style.fontFamily}`, textBaseline: "middle", lineJoin: "round" });
    drawAxes(pen, theme, cloud, this.lens, scene.titles, width, height);
    const focus = cloud.points.indexOf(scene.focus ?? -1), hovered = cloud.points.indexOf(this.group.hovered);
    for (const [i, colour] of [[focus, theme.ink], [hovered, scene.accent]]) {
      if (i >= 0) drawRing(pen, colour, screen[3 * i], screen[3 * i + 1], this.sprites ? 15 : 8);
    }
    drawLabels(pen, theme, cloud, screen, this.labels, this.labelled(focus, chosen), width, height);
    if (this.region) drawRing(pen, scene.accent, this.region.x, this.region.y, this.region.radius, true);

    // What is on the canvas, for tests and the benchmark to read.
    Object.assign(this.root.dataset, {
      points: cloud.count, axes: cloud.axes, selected: chosen?.count ?? 0, frames: ++this.frames,
      camera: JSON.stringify(camera), turning: this.group.turnLeft > 0,
    });
    if (this.group.turnLeft > 0) this.redraw();
  }

  *labelled(focus, chosen) {
    const { count, points } = this.cloud, everyLabel = this.scene.marks === "labels";
    if (this.sprites) return;
    if (focus >= 0) yield focus;
    if (chosen && (everyLabel || chosen.count <= 40)) {
      for (let i = 0; i < count; i++) if (chosen.flags[points[i]]) yield i;
    } else if (everyLabel) for (let i = 0; i < count; i++) yield i;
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
