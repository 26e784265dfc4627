// Paints points straight into pixels, which stays fast with no graphics card.

// How far (x, y) lies from the middle of each shape, whose edge is at 1. Each has a legend glyph.
const SHAPES = [
  ["●", (x, y) => Math.hypot(x, y)],
  ["■", (x, y) => 1.15 * Math.max(Math.abs(x), Math.abs(y))],
  ["▲", (x, y) => 1.5 * Math.max(y, 0.866 * Math.abs(x) - 0.5 * y)],
  ["◆", (x, y) => 0.8 * (Math.abs(x) + Math.abs(y))],
  ["▼", (x, y) => 1.5 * Math.max(-y, 0.866 * Math.abs(x) + 0.5 * y)],
];
const MOST_IMAGES = 2500;
const FRAME = 0x50000000; // A little black, to part thumbnails of the same colour.
const stamps = new Array(2048).fill(null);

// A shape as (dx, dy, coverage) triples with smooth edges, made once for each quarter pixel of size.
function stampOf(shape, radius) {
  const quarters = (4 * radius + 0.5) | 0;
  return (stamps[quarters * SHAPES.length + shape] ??= makeStamp(shape, quarters));
}

function makeStamp(shape, quarters) {
  const cells = [], r = quarters / 4, reach = Math.ceil(1.4 * r);
  for (let dy = -reach; dy <= reach; dy++) {
    for (let dx = -reach; dx <= reach; dx++) {
      const coverage = clamp(r + 0.5 - SHAPES[shape][1](dx, dy), 0, 1);
      if (coverage > 0.1) cells.push(dx, dy, Math.round(225 * coverage));
    }
  }
  return Int16Array.from(cells);
}

// Pixels are 0xAABBGGRR. `amount` runs from 0 (all of `under`) to 256 (all of `over`).
function mix(under, over, amount) {
  const rest = 256 - amount;
  const redBlue = (Math.imul(under & 0xff00ff, rest) + Math.imul(over & 0xff00ff, amount)) >>> 8;
  const green = ((under & 0xff00) * rest + (over & 0xff00) * amount) >>> 8;
  return 0xff000000 | (redBlue & 0xff00ff) | (green & 0xff00);
}

const swatch = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
function pixelOf(colour) {
  swatch.fillStyle = colour;
  swatch.fillRect(0, 0, 1, 1);
  return new Int32Array(swatch.getImageData(0, 0, 1, 1).data.buffer)[0];
}

function paintDot({ pixels, width, height }, x, y, stamp, colour) {
  for (let k = 0; k < stamp.length; k += 3) {
    const px = x + stamp[k], py = y + stamp[k + 1], at = py * width + px;
    if (px >= 0 && px < width && py >= 0 && py < height) pixels[at] = mix(pixels[at], colour, stamp[k + 2]);
  }
}

// The point's colour frames its thumbnail, and shows through wherever that is transparent.
function paintImage({ pixels, width, height, ratio }, x, y, size, sprites, point, colour, fog, paper) {
  const { cell_width: cw, cell_height: ch, sheet, stride } = sprites, columns = stride / cw;
  const origin = Math.floor(point / columns) * ch * stride + (point % columns) * cw;
  const zoom = size / Math.max(cw, ch), w = Math.ceil(cw * zoom), h = Math.ceil(ch * zoom);
  const edge = Math.round(ratio), left = x - (w >> 1), top = y - (h >> 1);
  for (let j = Math.max(-edge, -top); j < h + edge && top + j < height; j++) {
    const row = origin + ((j / zoom) | 0) * stride;
    for (let i = Math.max(-edge, -left); i < w + edge && left + i < width; i++) {
      const ink = i < 0 || j < 0 || i >= w || j >= h ? FRAME : sheet[row + ((i / zoom) | 0)];
      const opacity = (ink >>> 24) + (ink >>> 31);
      pixels[(top + j) * width + left + i] = mix(mix(colour, ink, opacity), paper, fog);
    }
  }
}

function paintPoints(surface, { cloud, screen, order, colours, sprites, chosen, zoom, paper, accent, haze }) {
  const { width, height, ratio } = surface, solid = cloud.axes === 3;
  const grow = clamp(zoom ** 0.35, 0.8, 2.2) * ratio;
  const radius = clamp(4.6 - 1.1 * Math.log10(cloud.count / 50), 1.1, 4.6) * grow;
  const imageSize = clamp(420 / Math.sqrt(cloud.count), 13, 36) * grow;
  const inView = (i) => screen[3 * i] > -40 && screen[3 * i] * ratio < width + 40
    && screen[3 * i + 1] > -40 && screen[3 * i + 1] * ratio < height + 40;
  // In a crowd only every nth point gets its thumbnail. Zooming in brings the others.
  let visible = 0;
  if (sprites) for (let i = 0; i < cloud.count; i++) visible += inView(i);
  const nth = 2 ** Math.max(0, Math.ceil(Math.log2(visible / MOST_IMAGES)));

  // A colour that is mixed with a dark page is lost sooner than one mixed with a light page.
  const receded = ((paper >> 8) & 0xff) < 128 ? 95 : 165;

  surface.pixels.fill(paper);
  for (const selected of chosen ? [0, 1] : [0]) {
    for (let n = 0; n < order.length; n++) {
      const i = order[n], point = cloud.points[i];
      if ((chosen && chosen.flags[point] !== selected) || !inView(i)) continue;
      const x = (screen[3 * i] * ratio + 0.5) | 0, y = (screen[3 * i + 1] * ratio + 0.5) | 0;
      const depth = screen[3 * i + 2], k = solid ? EYE / (EYE - depth) : 1, near = k * Math.sqrt(k);
      let fog = solid && !selected ? clamp(60 - 150 * depth, 0, 175) | 0 : 0;
      if (!selected) fog += (haze * (256 - fog)) >> 8;
      if (chosen && !selected) fog = receded + (fog >> 2);
      const code = colours.codes[point], colour = colours.pixels[code], shape = colours.shapes[code];
      const few = selected && chosen.count <= 200, size = (few ? Math.max(radius, 3) : radius) * near;
      if (sprites && (few || i % nth === 0)) {
        if (selected) paintDot(surface, x, y, stampOf(1, 0.575 * (imageSize * near + 6 * ratio)), accent);
        paintImage(surface, x, y, imageSize * near, sprites, point, colour, fog, paper);
      } else {
        if (selected) paintDot(surface, x, y, stampOf(shape, size + (few ? 1.6 : 0.8) * ratio), accent);
        paintDot(surface, x, y, stampOf(shape, size), mix(colour, paper, fog));
      }
    }
  }
}
