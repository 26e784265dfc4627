// Pointer, wheel and keyboard. Moving the camera never involves the server.

const TURN_PER_PIXEL = 0.008;

function turn(camera, dx, dy) {
  camera.yaw = (camera.yaw - dx * TURN_PER_PIXEL) % (2 * Math.PI);
  camera.pitch = clamp(camera.pitch + dy * TURN_PER_PIXEL, -Math.PI / 2, Math.PI / 2);
}

function pan(camera, scale, dx, dy) {
  camera.pan_x += dx / scale;
  camera.pan_y -= dy / scale;
}

// (dx, dy) is the place that stays still, measured from the middle of the view.
function zoomBy(camera, scale, factor, dx = 0, dy = 0) {
  const zoom = clamp(camera.zoom * factor, 0.2, MOST_ZOOM), shift = camera.zoom / zoom - 1;
  pan(camera, scale, dx * shift, dy * shift);
  camera.zoom = zoom;
}

function listen(viewer) {
  const { canvas, root } = viewer;
  let drag = null;
  const fingers = new Map();
  const pinch = () => {
    const [[ax, ay], [bx, by]] = fingers.values();
    return { x: (ax + bx) / 2, y: (ay + by) / 2, width: Math.hypot(ax - bx, ay - by) || 1 };
  };
  const on = (target, type, handle) =>
    target.addEventListener(type, (event) => viewer.lens && handle(event), { passive: false });
  const place = (event) => {
    const box = canvas.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  const under = (x, y) => pointAt(viewer.screen, x, y, viewer.sprites ? 16 : 10, viewer.sprites ? 8 : 2.5);
  const solid = () => viewer.cloud.axes === 3;
  const commands = {
    in: () => zoomBy(viewer.camera, viewer.lens.scale, 1.3),
    out: () => zoomBy(viewer.camera, viewer.lens.scale, 1 / 1.3),
    reset: () => viewer.fill(homeCamera(viewer.cloud.axes), true),
    all: () => viewer.fill(viewer.camera, false),
  };

  on(canvas, "pointerdown", (event) => {
    const [x, y] = place(event);
    if (event.pointerType === "touch") fingers.set(event.pointerId, [x, y]);
    if (fingers.size > 1) {
      drag = null;
      return viewer.endRegion(false);
    }
    let tool = viewer.tool;
    if (event.shiftKey || event.button === 2) tool = "select";
    else if (event.ctrlKey || event.metaKey || event.altKey || event.button === 1) tool = "pan";
    drag = { tool, x, y, lastX: x, lastY: y, moved: false };
    canvas.setPointerCapture(event.pointerId);
    viewer.cameraMoved();
  });
  on(canvas, "pointermove", (event) => {
    const [x, y] = place(event);
    if (fingers.size > 1 && fingers.has(event.pointerId)) {
      const before = pinch(), { camera, lens } = viewer;
      fingers.set(event.pointerId, [x, y]);
      const after = pinch();
      pan(camera, lens.scale, after.x - before.x, after.y - before.y);
      zoomBy(camera, lens.scale, after.width / before.width,
        after.x - canvas.clientWidth / 2, after.y - canvas.clientHeight / 2);
      return viewer.cameraMoved();
    }
    if (fingers.has(event.pointerId)) fingers.set(event.pointerId, [x, y]);
    if (!drag) return viewer.hover(under(x, y), x, y);
    drag.moved ||= Math.hypot(x - drag.x, y - drag.y) > 3;
    if (!drag.moved) return;
    viewer.hover(-1);
    if (drag.tool === "select") viewer.dragRegion(drag.x, drag.y, Math.hypot(x - drag.x, y - drag.y));
    else if (drag.tool === "rotate" && solid()) turn(viewer.camera, x - drag.lastX, y - drag.lastY);
    else pan(viewer.camera, viewer.lens.scale, x - drag.lastX, y - drag.lastY);
    [drag.lastX, drag.lastY] = [x, y];
    viewer.cameraMoved();
  });
  // One finger moving up or down scrolls the page. Two belong to the picture.
  on(canvas, "touchmove", (event) => event.touches.length > 1 && event.cancelable && event.preventDefault());
  on(canvas, "pointerup", (event) => {
    fingers.delete(event.pointerId);
    if (drag && !drag.moved) viewer.pick(under(...place(event)));
    else viewer.endRegion(true);
    drag = null;
  });
  on(canvas, "pointercancel", (event) => {
    fingers.delete(event.pointerId);
    drag = null;
    viewer.endRegion(false);
  });
  on(canvas, "pointerleave", () => viewer.hover(-1));
  on(canvas, "contextmenu", (event) => event.preventDefault());
  on(canvas, "wheel", (event) => {
    event.preventDefault();
    const [x, y] = place(event), pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    zoomBy(viewer.camera, viewer.lens.scale, Math.exp(-0.002 * pixels),
      x - canvas.clientWidth / 2, y - canvas.clientHeight / 2);
    viewer.hover(-1);
    viewer.cameraMoved();
  });
  on(canvas, "keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
    const command = commands[{ "+": "in", "=": "in", "-": "out", 0: "reset" }[event.key]];
    if (command) command();
    else if (!step) return;
    else if (solid() && !event.shiftKey) turn(viewer.camera, ...step);
    else pan(viewer.camera, viewer.lens.scale, ...step);
    event.preventDefault();
    viewer.cameraMoved();
  });
  on(root, "click", ({ target: { dataset, tagName } }) => {
    if (tagName !== "BUTTON") return;
    if (dataset.tool) viewer.useTool(dataset.tool);
    commands[dataset.command]?.();
    viewer.cameraMoved();
  });
}
