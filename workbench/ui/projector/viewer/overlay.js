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
  let drawn = 0;
  for (const i of wanted) {
    const at = screen[3 * i], y = screen[3 * i + 1], text = labels[cloud.points[i]];
    if (!text || at < 0 || y < 0 || at > width || y > height) continue;
    const overflows = at + LABEL_CELL * (text.length + 1) > width;
    const x = overflows ? at - 8 - pen.measureText(text).width : at + 8;
    const cell = Math.round(y / LABEL_CELL) * columns + Math.round(x / LABEL_CELL);
    if (taken.has(cell)) continue;
    const cells = [];
    for (let step = 0; step <= text.length; step++) cells.push(cell + step);
    if (cells.some((one) => taken.has(one))) continue;
    for (const one of cells) taken.add(one - columns).add(one).add(one + columns);
    pen.globalAlpha = clamp(1 + 0.6 * screen[3 * i + 2], 0.5, 1);
    write(pen, theme, text, x, y);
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
