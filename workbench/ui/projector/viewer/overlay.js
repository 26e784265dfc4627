// What is drawn over the points: axes, rings and the region being dragged.

function write(pen, theme, text, x, y, align = "left") {
  pen.textAlign = align;
  pen.lineWidth = 3;
  pen.strokeStyle = theme.paper;
  pen.fillStyle = theme.ink;
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const figure = (value, digits) => `${Number(value.toPrecision(digits))}`;

// Round values between two ends, or a category's levels, as [value, text].
function ticksOf({ levels }, low, high) {
  if (levels?.length) return levels.map((name, level) => [level + 1, name]);
  const rough = (high - low) / 8, unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((times) => unit * times >= rough), first = Math.ceil(low / step);
  return Array.from({ length: 9 }, (_, n) => [(first + n) * step, figure((first + n) * step, 15)]);
}

// Calls `label` with the text and the place of each tick that is in view along one side of a 2D view.
function eachTick(cloud, lens, axis, length, label) {
  const scale = cloud.scales?.[axis];
  if (!scale || !(scale.high > scale.low)) return;
  const [x, y] = cloud.half, ends = lens.project(Float32Array.of(-x, -y, 0, x, y, 0));
  const perUnit = (ends[3 + axis] - ends[axis]) / (scale.high - scale.low);
  const seen = [0, length].map((place) => scale.low + (place - ends[axis]) / perUnit);
  for (const [value, text] of ticksOf(scale, Math.min(...seen), Math.max(...seen))) {
    const place = ends[axis] + (value - scale.low) * perUnit;
    const letters = scale.levels?.length ? Math.max(3, Math.floor(Math.abs(perUnit) / 6.5)) : 20;
    if (place > 45 && place < length - 45) label(shortened(text, letters), place);
  }
}

// Marks in `coverage` what it writes, so that labels keep clear of it.
function drawAxes(pen, theme, cloud, lens, titles, coverage) {
  const { width, height } = coverage, edge = cloud.scales ? 34 : 18;
  if (cloud.axes === 2) {
    coverage.cover(0, 0, edge, height);
    coverage.cover(0, height - edge, width, height);
    write(pen, theme, shortened(titles[0], 60), width / 2, height - 11, "center");
    eachTick(cloud, lens, 0, width, (text, x) => write(pen, theme, text, x, height - 28, "center"));
    pen.save();
    pen.rotate(-Math.PI / 2);
    write(pen, theme, shortened(titles[1], 60), -height / 2, 11, "center");
    eachTick(cloud, lens, 1, height, (text, y) => write(pen, theme, text, -y, 28, "center"));
    return pen.restore();
  }
  titles.forEach((title, axis) => {
    const ends = Float32Array.of(...cloud.zero, ...cloud.zero), reach = Math.max(0.4, cloud.half[axis]);
    const text = shortened(title + rangeOf(cloud.scales?.[axis]), 60);
    [ends[axis], ends[3 + axis]] = [-reach, reach];
    const [x0, y0, , x1, y1] = lens.project(ends);
    pen.globalAlpha = 0.35;
    pen.lineWidth = 1;
    pen.strokeStyle = theme.ink;
    pen.stroke(new Path2D(`M${x0} ${y0}L${x1} ${y1}`));
    pen.globalAlpha = 1;
    const half = pen.measureText(text).width / 2 + 4;
    const x = clamp(x1, half, width - half), y = clamp(y1 + (y1 < y0 ? -9 : 9), 44, height - 10);
    write(pen, theme, text, x, y, "center");
    coverage.cover(x - half, y - 9, x + half, y + 9);
  });
}

function rangeOf(scale) {
  if (!scale || !(scale.high > scale.low)) return "";
  return scale.levels?.length ? ` (${scale.levels.join(", ")})` : ` (${figure(scale.low, 4)} to ${figure(scale.high, 4)})`;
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
