// What is drawn over the points: axes, labels, rings and the region being dragged.

const MOST_LABELS = 250;
const LABEL_CELL = 7;

function write(pen, theme, text, x, y, align = "left") {
  pen.textAlign = align;
  pen.lineWidth = 3;
  pen.strokeStyle = theme.paper;
  pen.fillStyle = theme.ink;
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

function drawAxes(pen, theme, cloud, lens, titles, width, height) {
  const short = (title) => (title.length > 60 ? `${title.slice(0, 59)}…` : title);
  if (cloud.axes === 2) {
    write(pen, theme, short(titles[0]), width / 2, height - 11, "center");
    pen.save();
    pen.rotate(-Math.PI / 2);
    write(pen, theme, short(titles[1]), -height / 2, 11, "center");
    return pen.restore();
  }
  titles.forEach((title, axis) => {
    const ends = Float32Array.of(...cloud.zero, ...cloud.zero), reach = Math.max(0.4, cloud.half[axis]), text = short(title);
    [ends[axis], ends[3 + axis]] = [-reach, reach];
    const [x0, y0, , x1, y1] = lens.project(ends);
    pen.globalAlpha = 0.35;
    pen.lineWidth = 1;
    pen.strokeStyle = theme.ink;
    pen.stroke(new Path2D(`M${x0} ${y0}L${x1} ${y1}`));
    pen.globalAlpha = 1;
    const half = pen.measureText(text).width / 2 + 4;
    const y = clamp(y1 + (y1 < y0 ? -9 : 9), 44, height - 10);
    write(pen, theme, text, clamp(x1, half, width - half), y, "center");
  });
}

// Labels go to the points in the order given, skipping any that would cover an earlier one.
function drawLabels(pen, theme, cloud, screen, labels, wanted, width, height) {
  const columns = Math.ceil(width / LABEL_CELL) + 1, taken = new Set();
  const cellsAt = (x, y, span) => {
    const first = Math.round(y / LABEL_CELL) * columns + Math.round(x / LABEL_CELL);
    if (x < 0 || x + span * LABEL_CELL > width || taken.has(first)) return null;
    const cells = Array.from({ length: span + 1 }, (_, step) => first + step);
    return cells.some((cell) => taken.has(cell)) ? null : cells;
  };
  let drawn = 0, tried = 0;
  for (const i of wanted) {
    const x = screen[3 * i], y = screen[3 * i + 1], text = labels[cloud.points[i]];
    if (!text || x < 0 || y < 0 || x > width || y > height) continue;
    if (++tried > 20 * MOST_LABELS) break;
    const right = cellsAt(x + 9, y, text.length);
    const cells = right ?? cellsAt(x - 9 - text.length * LABEL_CELL, y, text.length);
    if (!cells) continue;
    for (const cell of cells) taken.add(cell - columns).add(cell).add(cell + columns);
    pen.globalAlpha = clamp(1 + 0.6 * screen[3 * i + 2], 0.6, 1);
    write(pen, theme, text, right ? x + 9 : x - 9, y, right ? "left" : "right");
    if (++drawn === MOST_LABELS) break;
  }
  pen.globalAlpha = 1;
}

function drawRing(pen, colour, x, y, radius, shaded = false) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.lineWidth = 2;
  pen.strokeStyle = pen.fillStyle = colour;
  pen.stroke();
  if (!shaded) return;
  pen.globalAlpha = 0.12;
  pen.fill();
  pen.globalAlpha = 1;
}

// Users' text only ever goes in through `textContent` and `append`, never as markup.
function fillLegend(legend, { title, entries, ramp, palette, shapes }) {
  const piece = (className, text, style = {}) => {
    const span = Object.assign(document.createElement("span"), { className, textContent: text });
    Object.assign(span.style, style);
    return span;
  };
  legend.replaceChildren(piece("title", title));
  if (ramp) {
    const bar = piece("ramp", "", { background: `linear-gradient(to right, ${ramp.colours})` });
    legend.append(piece("", ramp.low), bar, piece("", ramp.high));
  }
  for (const [code, name] of entries) {
    const entry = piece("", name);
    entry.prepend(piece("glyph", SHAPES[shapes[code]][0], { color: palette[code] }));
    legend.append(entry);
  }
}
