// From coordinates to screen positions. The viewer's files are joined into one module.

const EYE = 3.2; // Distance from the eye to the centre, in radii of the cloud.
const MARGIN = 30, MARGIN_WITH_SCALES = 55;
const OPENING_TURN = { seconds: 9, radians: 0.9 };
// The share of points at each edge that may be left outside the opening view, and the gain in size
// that this must bring.
const STRAYS = 0.005, WORTH_CROPPING = 1.6;

const MOST_ZOOM = 500;

const homeCamera = (axes) =>
  ({ yaw: axes === 3 ? 0.5 : 0, pitch: axes === 3 ? 0.3 : 0, zoom: 1, pan_x: 0, pan_y: 0 });
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

// Centres the cloud and gives it radius 1, with one scale for all axes so that shapes stay true.
function makeCloud(points, coordinates, axes) {
  const count = points.length, xyz = new Float32Array(3 * count), half = [0, 0, 0], zero = [0, 0, 0];
  for (let axis = 0; axis < axes; axis++) {
    let low = Infinity, high = -Infinity;
    for (let i = axis; i < coordinates.length; i += axes) {
      low = Math.min(low, coordinates[i]);
      high = Math.max(high, coordinates[i]);
    }
    for (let i = 0; i < count; i++) xyz[3 * i + axis] = coordinates[axes * i + axis] - (low + high) / 2;
    half[axis] = (high - low) / 2;
    zero[axis] = -(low + high) / 2;
  }
  let radius = 0;
  for (let i = 0; i < xyz.length; i += 3) radius = Math.max(radius, Math.hypot(xyz[i], xyz[i + 1], xyz[i + 2]));
  radius ||= 1;
  const shrunk = (values) => values.map((value) => value / radius);
  return { points, count, axes, xyz: shrunk(xyz), half: shrunk(half), zero: shrunk(zero) };
}

function makeLens(cloud, camera, width, height) {
  const margin = cloud.scales ? MARGIN_WITH_SCALES : MARGIN;
  const fit = cloud.axes === 3
    ? 0.46 * Math.min(width, height)
    : Math.min((width / 2 - margin) / (cloud.half[0] || 1e-9), (height / 2 - margin) / (cloud.half[1] || 1e-9), 1e4);
  const scale = fit * camera.zoom;
  const [yaw, pitch] = cloud.axes === 3 ? [camera.yaw, camera.pitch] : [0, 0];
  const cy = Math.cos(yaw), sy = Math.sin(yaw), cp = Math.cos(pitch), sp = Math.sin(pitch);
  const left = width / 2 + camera.pan_x * scale, top = height / 2 - camera.pan_y * scale;
  // Writes x, y and depth (1 is nearest) for each triple of `xyz`.
  function project(xyz, out = new Float32Array(xyz.length)) {
    for (let i = 0; i < xyz.length; i += 3) {
      const x = cy * xyz[i] - sy * xyz[i + 2], behind = sy * xyz[i] + cy * xyz[i + 2];
      const y = cp * xyz[i + 1] - sp * behind, z = sp * xyz[i + 1] + cp * behind;
      const size = scale * EYE / (EYE - z);
      out[i] = left + x * size;
      out[i + 1] = top - y * size;
      out[i + 2] = z;
    }
    return out;
  }
  return { scale, project };
}

// The zoom and pan that fill the frame. With `crop`, a few far points do not shrink all the rest.
function filling(cloud, camera, width, height, crop) {
  const plain = { ...camera, zoom: 1, pan_x: 0, pan_y: 0 }, lens = makeLens(cloud, plain, width, height);
  const screen = lens.project(cloud.xyz), room = [width - 2 * MARGIN, height - 2 * MARGIN];
  const sorted = [0, 1].map((side) => Float32Array.from(cloud.points, (_, i) => screen[3 * i + side]).sort());
  const framing = (skipped, padding) => {
    const ends = sorted.map((places) => [places[skipped], places.at(-1 - skipped)]);
    const [x, y] = ends.map(([low, high]) => (low + high) / 2);
    const zoom = Math.min(...ends.map(([low, high], side) => room[side] / (padding * (high - low))));
    return { zoom, pan_x: (width / 2 - x) / lens.scale, pan_y: (y - height / 2) / lens.scale };
  };
  const everything = cloud.axes === 2 ? plain : { ...plain, ...framing(0, 1) };
  const bulk = framing(Math.ceil(STRAYS * cloud.count), 1.25);
  const worthIt = crop && cloud.count >= 100 && bulk.zoom > WORTH_CROPPING * everything.zoom && bulk.zoom < Infinity;
  const chosen = worthIt ? { ...plain, ...bulk } : everything;
  return { ...chosen, zoom: clamp(chosen.zoom, 0.2, MOST_ZOOM), cropped: worthIt };
}

// A counting sort: far points first, so that near ones are painted over them.
function farToNear(screen, count) {
  const starts = new Uint32Array(258), order = new Uint32Array(count);
  const layer = (i) => clamp((screen[3 * i + 2] + 1) * 128, 0, 255) | 0;
  for (let i = 0; i < count; i++) starts[layer(i) + 1]++;
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  for (let i = 0; i < count; i++) order[starts[layer(i)]++] = i;
  return order;
}

// The closest point within `reach` pixels. Of those whose `body` covers the place, the front one.
function pointAt(screen, x, y, reach, body = 2.5) {
  let best = -1, lowest = Infinity;
  for (let i = 0; i < screen.length; i += 3) {
    const apart = (screen[i] - x) ** 2 + (screen[i + 1] - y) ** 2;
    const score = Math.max(apart, body * body) - screen[i + 2];
    if (apart <= reach * reach && score <= lowest) [best, lowest] = [i / 3, score];
  }
  return best;
}

// A circle on the screen in 2D; in 3D, a sphere around the point where the drag began.
function pointsInRegion({ xyz, axes, count }, screen, scale, { x, y, radius, centre }) {
  const found = [], c = 3 * centre;
  const reach = axes === 3 ? radius * (EYE - screen[c + 2]) / (EYE * scale) : radius;
  for (let i = 0; i < 3 * count; i += 3) {
    const apart = axes === 3
      ? (xyz[i] - xyz[c]) ** 2 + (xyz[i + 1] - xyz[c + 1]) ** 2 + (xyz[i + 2] - xyz[c + 2]) ** 2
      : (screen[i] - x) ** 2 + (screen[i + 1] - y) ** 2;
    if (apart <= reach * reach) found.push(i / 3);
  }
  return found;
}
