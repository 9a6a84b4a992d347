// The canvas as a whole: paints what Python sends, and draws at once what it has not yet confirmed.
import { showBlocks } from "./blocks.js";
import { Gestures } from "./gestures.js";
import { linksOf } from "./links.js";
import { MARKUP } from "./markup.js";
import { EditQueue } from "./edit_queue.js";
import { Player } from "./player.js";
import { Plot } from "./plot.js";
import { Previews } from "./previews.js";
import { Tools } from "./tools.js";

export class Stage {
  constructor() {
    this.root = document.createElement("div");
    this.root.className = "sl-stage";
    this.root.innerHTML = MARKUP;
    this.lit = null; // the link whose name in the text is pointed at
    this.selection = [];
    this.unpainted = [];
    this.queue = new EditQueue(
      () => this.describe(),
      (data) => this.receive(data),
      () => Object.assign(this.part(".sl-hint"), { hidden: false, textContent: "Waiting for the server. Your edits are kept." }),
    );
    this.player = new Player(this.part(".sl-player"), this.queue);
    this.main = new Plot("main", this.part(".sl-main"));
    this.strip = new Plot("strip", this.part(".sl-strip"));
    this.tools = new Tools(this);
    this.previews = new Previews(this);
    this.root.dataset.previews = 0;
    this.gestures = [this.main, this.strip].map((plot) => new Gestures(plot, this));
    const resized = new ResizeObserver(() => this.resized());
    for (const plot of [this.main, this.strip]) resized.observe(plot.element);
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  readTheme() {
    const [red, green, blue] = getComputedStyle(this.root).color.match(/[\d.]+/g) ?? [0, 0, 0];
    this.dark = Number(red) + Number(green) + Number(blue) > 380;
    const theme = this.dark ? "dark" : "light";
    if (document.documentElement.dataset.slTheme !== theme) document.documentElement.dataset.slTheme = theme;
  }

  get sizes() {
    const shown = [this.main, this.strip].filter((plot) => plot.size[0] && plot.size[1]);
    return Object.fromEntries(shown.map((plot) => [plot.name, plot.size]));
  }

  describe() {
    const { main, dark, sizes } = this;
    this.told = JSON.stringify(sizes);
    const camera = main.camera && main.size[0] ? main.window : null;
    return { dark, sizes, page: main.page, camera, zoomed: main.zoomed, framing: main.framing };
  }

  receive(data) {
    if (data.session !== this.queue.session) this.main.framing = null;
    if (!this.data) this.readTheme();
    if (!this.queue.receive(data)) return;
    this.latest = data;
    this.painting ??= this.paint().finally(() => (this.painting = null));
  }

  async paint() {
    while (this.latest) {
      const data = (this.data = this.latest);
      this.latest = null;
      if (!this.queue.pending.length) this.selection = data.selection;
      this.furnish();
      const arrangement = String([data.presenting, !data.player, this.strip.element.hidden]);
      if (arrangement !== this.arrangement) for (const plot of [this.main, this.strip]) plot.measure();
      this.arrangement = arrangement;
      const framing = this.main.framing;
      await this.main.paint(data.plots.main, data.plane, data.camera);
      if (data.plots.strip) await this.strip.paint(data.plots.strip);
      this.unpainted = this.unpainted.filter((edit) => edit.n > data.acknowledged);
      this.previews.line.connect(data.session);
      this.previews.settle();
      this.overlay();
      Object.assign(this.root.dataset, { links: data.links, revision: data.acknowledged, busy: data.busy });
      const outdated = data.dark !== this.dark || this.told !== JSON.stringify(this.sizes);
      if (outdated || framing !== this.main.framing) this.queue.sendState();
    }
    this.root.dataset.settled = this.queue.idle;
  }

  resized() {
    for (const plot of [this.main, this.strip]) plot.measure();
    if (!this.data || this.told === JSON.stringify(this.sizes)) return;
    for (const plot of [this.main, this.strip]) plot.draw();
    this.looked();
  }

  // Everything round the plots.
  furnish() {
    const { data, root } = this;
    root.classList.toggle("sl-presenting", data.presenting);
    root.classList.toggle("sl-plain", data.plain);
    root.classList.toggle("sl-playing", Boolean(data.player));
    const late = data.version === "late"; // a busy server has left the strip for later
    this.strip.element.hidden = !data.plots.strip && !late;
    this.strip.element.classList.toggle("sl-late", late);
    showBlocks({ ...data.blocks, ...this.previews.blocks });
    this.showLegend(data.legend);
    if (this.chips !== data.chips) this.part(".sl-chips").innerHTML = this.chips = data.chips;
    this.tools.show();
    this.player.show(data.player || null);
  }

  links(plot) {
    const edits = plot.plane ? this.unpainted : [];
    const { handles } = plot;
    if (plot.cache?.handles !== handles || plot.cache.last !== edits.at(-1) || plot.cache.count !== edits.length) {
      plot.cache = { handles, last: edits.at(-1), count: edits.length, links: linksOf(handles, edits) };
    }
    return plot.cache.links;
  }

  freshId() {
    const taken = this.unpainted.filter((edit) => edit.op === "add").map((edit) => Number(edit.id) + 1);
    return String(Math.max(this.data.nextId, ...taken));
  }

  send(edit) {
    this.root.dataset.settled = false;
    this.queue.send(edit);
    this.unpainted.push(this.queue.pending.at(-1));
    for (const name of ["undo", "redo"]) this.part(`[data-action=${name}]`).disabled = false;
  }

  commit(edit) {
    this.selection = edit.op === "add" ? [edit.id] : edit.links.map((link) => link.id);
    this.previews.finish(true);
    this.send(edit);
  }

  select(links) {
    this.selection = links;
    this.send({ op: "select", links });
  }

  pick(plot, at) {
    this.selection = [];
    this.send({ op: "pick", plot: plot.name, at });
  }

  looked(preview = this.queue.preview) {
    this.root.dataset.settled = false;
    this.queue.preview = preview;
    this.queue.sendState();
  }

  showLegend(legend) {
    if (this.legend !== legend) this.part(".sl-legend").innerHTML = this.legend = legend;
  }

  tip(plot, text, at) {
    const tip = plot.element.querySelector(".sl-tip");
    tip.hidden = !text;
    if (!text) return;
    tip.textContent = text;
    const left = Math.max(0, Math.min(at[0] + 12, plot.size[0] - tip.offsetWidth - 2));
    tip.style.transform = `translate(${left}px, ${at[1] < 34 ? at[1] + 18 : at[1] - 32}px)`;
  }

  // The link being dragged, links that Python has yet to paint, the lasso, and the lit link.
  // Only attributes change here: adding an element makes the browser restyle the whole page.
  overlay() {
    for (const { plot, drag } of this.gestures) {
      const edits = plot.plane ? [...this.unpainted, ...(drag?.edit ? [drag.edit] : [])] : [];
      const moving = edits.some((edit) => edit.op === "add" || edit.op === "move");
      const fresh = moving ? [...linksOf(plot.handles, edits).values()].filter((link) => link.fresh) : [];
      const pixel = moving && plot.mapping().pixel;
      const width = this.data?.presenting ? 4 : 2.6;
      const ghost = plot.element.querySelector(".sl-ghost");
      const colour = this.previews.colour || (this.data?.previewed && this.data.selected?.colour);
      update(ghost, "d", fresh.map((link) => arrow(pixel(link.tail), pixel(link.head), width)).join(""));
      update(ghost, "fill", colour || "currentColor");
      const lasso = drag?.kind === "lasso" && drag.moved ? drag.path.join(" ") : "";
      update(plot.element.querySelector(".sl-lasso"), "points", lasso);
      const lit = this.lit !== null && plot.figure && plot.size[0] && this.links(plot).get(this.lit);
      update(plot.element.querySelector(".sl-lit"), "d", lit ? `M${[lit.tail, lit.head].map(plot.mapping().pixel).join("L")}` : "");
    }
  }
}

function update(element, name, value) {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

// The outline of an arrow with a dot on its tail, as SVG path commands.
function arrow([x, y], [headX, headY], width) {
  const length = Math.hypot(headX - x, headY - y) || 1e-9;
  const [cos, sin] = [(headX - x) / length, (headY - y) / length];
  const at = (along, across) => `${x + along * cos - across * sin} ${y + along * sin + across * cos}`;
  const [head, side, dot] = [Math.min(4.2 * width, 0.8 * length), width / 2, 1.4 * width];
  const neck = length - head;
  const corners = [[0, -side], [neck, -side], [neck, -0.4 * head], [length, 0], [neck, 0.4 * head], [neck, side], [0, side]];
  const half = `a${dot} ${dot} 0 0 1 `;
  return `M${corners.map((corner) => at(...corner)).join("L")}zM${x - dot} ${y}${half}${2 * dot} 0${half}${-2 * dot} 0`;
}
