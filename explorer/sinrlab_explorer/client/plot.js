// One Plotly figure, its camera, and the links that can be pointed at in it.
import { paint } from "./painter.js";

const CONFIG = { staticPlot: true, showSendToCloud: false };
const SMOOTH_LETTERS = 50_000; // past this size of figure, zooming stretches the old picture until the engine sends a new one

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

export const plotly = new Promise((resolve, reject) => {
  const script = document.createElement("script");
  script.src = new URL("../plotly.min.js", import.meta.url);
  script.onload = () => resolve(window.Plotly);
  script.onerror = reject;
  document.head.append(script);
});

export class Plot {
  constructor(name, element) {
    this.name = name;
    this.element = element;
    this.sheet = element.querySelector(".sl-figure");
    this.handles = null;
    this.plane = null; // set while the figure is the plane, where links can be drawn
    this.camera = null; // set while the figure can be zoomed. Its window lives here, and the engine is told
    this.framing = null;
    this.size = [0, 0];
  }

  // Reading the size makes the browser lay the page out, so it is read only when it may have changed.
  measure() {
    this.size = [this.element.clientWidth, this.element.clientHeight];
  }

  // The plotting area in pixels: left, top, width, height.
  get box() {
    const [width, height] = this.size;
    const [[left, right], [bottom, top]] = this.domain;
    return [left * width, (1 - top) * height, (right - left) * width, (top - bottom) * height];
  }

  // The window on show: the one asked for, widened so that both axes have one scale.
  get window() {
    if (!this.camera) return this.fixed;
    const [x0, x1, y0, y1] = this.asked;
    if (this.zoomLimits) return this.asked;
    if (!this.camera.equal) return [x0, x1, ...this.fixed.slice(2)];
    const [, , width, height] = this.box;
    const unit = Math.max((x1 - x0) / width, (y1 - y0) / height) / 2;
    const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
    return [x - unit * width, x + unit * width, y - unit * height, y + unit * height];
  }

  // Functions between data and pixels, for the camera as it is now.
  mapping() {
    const [x0, x1, y0, y1] = this.window;
    const [left, top, width, height] = this.box;
    const [across, up] = [(x1 - x0) / width, (y1 - y0) / height];
    return {
      unit: across,
      pixel: ([x, y]) => [left + (x - x0) / across, top + (y1 - y) / up],
      data: ([x, y]) => [x0 + (x - left) * across, y1 - (y - top) * up],
    };
  }

  async paint(plot, plane, camera) {
    if (plot.figure !== this.source) this.figure = JSON.parse(plot.figure);
    const { xaxis, yaxis } = this.figure.layout;
    if (plot.figure !== this.source) {
      this.domain = [xaxis.domain, yaxis.domain];
      this.fixed = [...xaxis.range, ...yaxis.range];
    }
    const stale = plot.figure !== this.source;
    Object.assign(this, { source: plot.figure, handles: plot.handles, linkWidth: plot.linkWidth, zoomLimits: plot.zoomLimits, plane: plane || null, camera: camera || null });
    // The plane must not jump under the hand. Other pictures follow their content until they are zoomed.
    if (camera && (camera.framing !== this.framing || camera.page !== this.page || !(plane || this.zoomed))) {
      Object.assign(this, { framing: camera.framing, page: camera.page, asked: camera.window, zoomed: camera.zoomed });
    }
    if (stale || String([this.window, this.size]) !== String([this.painted, this.paintedSize])) await this.draw();
  }

  async draw() {
    const [width, height] = this.size;
    if (!this.figure || !width || !height) return;
    const Plotly = await plotly;
    const shown = this.window;
    const layout = { ...this.figure.layout, width, height };
    layout.xaxis = { ...layout.xaxis, range: shown.slice(0, 2) };
    layout.yaxis = { ...layout.yaxis, range: shown.slice(2) };
    Object.assign(this, { painted: shown, paintedSize: [width, height] });
    this.sheet.style.transform = "";
    await Plotly.react(this.sheet, this.figure.data, layout, CONFIG);
    // When a figure has fewer shapes than the last, Plotly leaves the spare ones in the "between" layer.
    for (const shape of this.sheet.querySelectorAll(".shapelayer [data-index]")) {
      if (Number(shape.dataset.index) >= this.sheet.layout.shapes.length) shape.remove();
    }
  }

  // Show these strokes in place of the figure's marks, or with null, the figure again.
  sketch(strokes) {
    if (strokes && !(this.figure && this.size[0])) return;
    if (strokes) paint(this.element.querySelector(".sl-sketch"), this, strokes);
    this.element.classList.toggle("sl-sketching", Boolean(strokes));
  }

  // Move the camera so that the data point `anchor` lies at `pixel`, magnified by `factor`.
  look(anchor, pixel, factor = 1) {
    const [x0, x1, y0, y1] = this.window;
    const [left, top, width, height] = this.box;
    let [wide, tall] = [(x1 - x0) / factor, (y1 - y0) / factor];
    const [whole, fewestColumns, fewestRows] = this.zoomLimits ?? [];
    if (whole) {
      wide = clamp(wide, fewestColumns, whole[1] - whole[0]);
      tall = clamp(tall, fewestRows, whole[3] - whole[2]);
    }
    const far = Math.max(Math.abs(anchor[0]), Math.abs(anchor[1]));
    if (!(Math.min(wide, tall) > Math.max(far * 1e-11, 1e-290) && wide < 1e300)) return;
    let x = anchor[0] - ((pixel[0] - left) / width) * wide;
    let y = anchor[1] + ((pixel[1] - top) / height) * tall;
    if (whole) [x, y] = [clamp(x, whole[0], whole[1] - wide), clamp(y, whole[2] + tall, whole[3])];
    this.asked = this.camera.equal || whole ? [x, x + wide, y - tall, y] : [x, x + wide, y0, y1];
    this.zoomed = true;
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (this.source.length <= SMOOTH_LETTERS || !this.camera?.equal) return this.draw();
      const { pixel: toPixel } = this.mapping();
      const [a, b] = toPixel([this.painted[0], this.painted[3]]);
      const scale = (this.painted[1] - this.painted[0]) / (this.window[1] - this.window[0]);
      this.sheet.style.transform = `translate(${a - scale * left}px, ${b - scale * top}px) scale(${scale})`;
    });
  }
}
