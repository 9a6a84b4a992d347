// Paints a figure's shapes and text on a bitmap, in a tenth of the time that Plotly needs for them.
const ALIGN = { left: "right", center: "center", right: "left" };
const LIFT = { top: -0.27, middle: 0.35, bottom: 0.97 }; // from a point to the baseline, in ems, as in Plotly

export function paint(canvas, plot, shapes, text) {
  const ratio = window.devicePixelRatio;
  const [width, height] = plot.size.map((side) => Math.round(side * ratio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  const { pixel } = plot.mapping();
  pen.reset();
  pen.scale(ratio, ratio);
  pen.rect(...plot.box);
  pen.clip();
  pen.lineCap = pen.lineJoin = "round";
  for (const shape of shapes) {
    trace(pen, (shape.rings ??= rings(shape.path)), pixel);
    pen.globalAlpha = shape.opacity;
    pen.fillStyle = pen.strokeStyle = shape.fillcolor ?? shape.line.color;
    if (shape.fillcolor) {
      pen.fill();
    } else {
      pen.lineWidth = shape.line.width;
      pen.setLineDash(shape.line.dash === "solid" ? [] : shape.line.dash.split(",").map(parseFloat));
      pen.stroke();
    }
  }
  pen.globalAlpha = 1;
  const { size, color, weight, style } = text.textfont;
  text.text.forEach((markup, at) => {
    const [x, y] = pixel([text.x[at], text.y[at]]);
    const [vertical, horizontal] = text.textposition[at].split(" ");
    pen.font = `${style[at]} ${weight[at]} ${size[at]}px ${plot.figure.layout.font.family}`;
    Object.assign(pen, { fillStyle: color[at], textAlign: ALIGN[horizontal] });
    pen.fillText(plain(markup), x, y + LIFT[vertical] * size[at]);
  });
}

// The numbers of each subpath. They are mapped to pixels here, since a canvas's own transform has few digits.
const rings = (path) => path.split("M").slice(1).map((ring) => ring.split(/[L,]/).map(parseFloat));

function trace(pen, subpaths, pixel) {
  pen.beginPath();
  for (const numbers of subpaths) {
    for (let at = 0; at < numbers.length; at += 2) {
      const [x, y] = pixel([numbers[at], numbers[at + 1]]);
      if (at) pen.lineTo(x, y);
      else pen.moveTo(x, y);
    }
  }
}

const ESCAPES = { "&lt;": "<", "&gt;": ">", "&#36;": "$", "&amp;": "&" };
const plain = (markup) => markup.replace(/<\/?sub>/g, "").replace(/&[#\w]+;/g, (escape) => ESCAPES[escape] ?? escape);
