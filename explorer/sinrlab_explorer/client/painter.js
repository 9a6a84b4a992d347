// Paints a preview on a bitmap, which is far quicker than Plotly. figures/renderers/to_painter.py makes the strokes.
import { bytesOf } from "./links.js";

const paths = new WeakMap(); // a stroke that did not change is the same object in the next preview

export function paint(canvas, plot, strokes) {
  const ratio = window.devicePixelRatio;
  const [width, height] = plot.size.map((side) => Math.round(side * ratio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  pen.clearRect(0, 0, width, height);
  pen.save();
  pen.beginPath();
  pen.scale(ratio, ratio);
  pen.rect(...plot.box);
  pen.clip();
  pen.lineJoin = "round";
  pen.lastFont = null; // setting a font is slow, so `write` does it only when the font changes
  for (const stroke of strokes) {
    pen.globalAlpha = stroke.opacity ?? 1;
    pen.fillStyle = pen.strokeStyle = stroke.colour;
    if (stroke.words) {
      for (const word of stroke.words) write(pen, word, plot.figure.layout.font.family);
    } else if (stroke.width) {
      Object.assign(pen, { lineWidth: stroke.width, lineCap: stroke.dashes.length ? "butt" : "round" });
      pen.setLineDash(stroke.dashes);
      pen.stroke(cachedPath(stroke));
    } else {
      pen.fill(cachedPath(stroke));
    }
  }
  pen.restore();
}

// A word is one run of letters, or several if it has mathematics. Each has its own font and baseline.
function write(pen, [x, y, align, runs], family) {
  const use = (font) => font === pen.lastFont || Object.assign(pen, { font: `${font} ${family}`, lastFont: font });
  const widths = runs.map(([text, font]) => use(font) && pen.measureText(text).width);
  x -= widths.reduce((sum, width) => sum + width, 0) * { left: 0, center: 0.5, right: 1 }[align];
  runs.forEach(([text, font, rise], at) => {
    use(font);
    pen.fillText(text, x, y - rise);
    x += widths[at];
  });
}

function cachedPath(stroke) {
  if (!paths.has(stroke)) paths.set(stroke, pathOf(stroke));
  return paths.get(stroke);
}

function pathOf({ points, corners }) {
  const numbers = new Float32Array(bytesOf(points).buffer);
  const path = new Path2D();
  for (let at = 0, part = 0; at < numbers.length; part++) {
    const end = at + 2 * corners[part % corners.length];
    path.moveTo(numbers[at], numbers[at + 1]);
    for (at += 2; at < end; at += 2) path.lineTo(numbers[at], numbers[at + 1]);
  }
  return path;
}
