// Labels for as many points as have room. Zooming in makes room for more.

const CELL = 4, LINE = 14; // Pixels: the grid that records what is covered, and a label's height.
// Where a label may stand beside its point, as [right, down]. Only marked points try them all.
const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, 1], [1, 1], [-1, -1]];
const MOST_NAMED = 40; // A selection up to this size is labelled even when points are shown as dots.
const AT_A_DISTANCE = 24;
const textWidths = new WeakMap();

class Coverage {
  constructor(width, height) {
    Object.assign(this, { width, height, columns: Math.ceil(width / CELL) + 1 });
    this.cells = new Uint8Array(this.columns * (Math.ceil(height / CELL) + 1));
  }

  at(x, y) { return this.cells[((y / CELL) | 0) * this.columns + ((x / CELL) | 0)]; }

  isFree(left, top, right, bottom) {
    if (left < 2 || top < 0 || right > this.width - 2 || bottom > this.height) return false;
    for (let y = top; y < bottom + CELL; y += CELL) {
      for (let x = left; x < right + CELL; x += CELL) if (this.at(Math.min(x, right), Math.min(y, bottom))) return false;
    }
    return true;
  }

  cover(left, top, right, bottom) {
    const [first, last] = [left, right].map((x) => (clamp(x, 0, this.width) / CELL) | 0);
    for (let row = (Math.max(top, 0) / CELL) | 0; row <= Math.min(bottom, this.height) / CELL; row++) {
      this.cells.fill(1, row * this.columns + first, row * this.columns + last + 1);
    }
  }
}

// `marked` points go first, and may stand on any side. The `others` follow in the file's order.
function placeLabels(pen, { cloud, screen, labels, focus, marked, others }, coverage) {
  if (!textWidths.has(labels)) textWidths.set(labels, new Float32Array(labels.length));
  const widths = textWidths.get(labels), placed = new Map();
  const inView = (x, y) => x >= 0 && y >= 0 && x <= coverage.width && y <= coverage.height;

  function place(i, sides, gap, air) {
    const x = screen[3 * i], y = screen[3 * i + 1], point = cloud.points[i], text = labels[point];
    if (!text || placed.has(i) || !inView(x, y)) return;
    const width = (widths[point] ||= pen.measureText(text).width) * (i === focus ? 1.1 : 1);
    for (const [right, down] of sides) {
      const left = x + right * gap + (right - 1) * width / 2, middle = y + down * (gap + (right ? 2 : 6));
      const box = [left, middle - LINE / 2 + 1, left + width, middle + LINE / 2 - 1];
      if (!coverage.isFree(...box)) continue;
      coverage.cover(box[0] - 2 * air, box[1] - air, box[2] + 2 * air, box[3] + air);
      coverage.cover(x - 2, y - 2, x + 2, y + 2);
      placed.set(i, { text, left, middle, x, y, line: gap >= AT_A_DISTANCE && [x + right * (gap - 2), y + down * gap] });
      return;
    }
  }

  if (focus >= 0) place(focus, SIDES, 12, 0);
  if (marked.length > MOST_NAMED) for (const i of marked) place(i, SIDES, 7, 2);
  else {
    for (const i of marked) coverage.cover(screen[3 * i] - 1, screen[3 * i + 1] - 1, screen[3 * i] + 1, screen[3 * i + 1] + 1);
    // Neighbours crowd together, so a label may stand further off, at the end of a line.
    for (const gap of [7, AT_A_DISTANCE]) for (const i of marked) place(i, SIDES, gap, 0);
  }
  const beside = SIDES.slice(0, cloud.count <= 200 ? 4 : 2);
  for (let i = 0; others && i < cloud.count; i++) {
    const x = screen[3 * i], y = screen[3 * i + 1];
    if (inView(x, y) && !coverage.at(x, y)) place(i, beside, cloud.count > 2000 ? 5 : 7, cloud.count <= 200 ? 0 : 2);
  }
  return placed;
}

// `pinned` puts a dot of ink on each labelled point, which a crowd would otherwise hide.
function drawLabels(pen, theme, placed, { emphasised, faint, pinned }) {
  const font = pen.font;
  for (const [i, { text, left, middle, x, y, line }] of [...placed].reverse()) {
    pen.font = emphasised.includes(i) ? `bold ${font}` : font;
    pen.globalAlpha = faint(i) && !emphasised.includes(i) ? 0.45 : 1;
    if (line) {
      Object.assign(pen, { lineWidth: 0.6, strokeStyle: theme.ink });
      pen.stroke(new Path2D(`M${x} ${y}L${line[0]} ${line[1]}`));
    }
    write(pen, theme, text, left, middle);
    if (pinned(i)) pen.fillRect(x - 1.5, y - 1.5, 3, 3);
  }
  Object.assign(pen, { font, globalAlpha: 1 });
}
