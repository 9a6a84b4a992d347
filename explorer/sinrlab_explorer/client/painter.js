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
  for (const stroke of strokes) {
    pen.globalAlpha = stroke.opacity ?? 1;
    pen.fillStyle = pen.strokeStyle = stroke.colour;
    if (stroke.words) {
      pen.font = `${stroke.font} ${plot.figure.layout.font.family}`;
      for (const [x, y, textAlign, text] of stroke.words) Object.assign(pen, { textAlign }).fillText(text, x, y);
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
