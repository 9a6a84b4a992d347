// The page as a whole: paints the engine's frames, and draws at once what the engine has not yet confirmed.
import { Annotator } from "./annotations.js";
import { Blocks } from "./blocks.js";
import { showValues } from "./controls.js";
import { EditQueue } from "./edit_queue.js";
import { saveDownloads } from "./files.js";
import { Gestures } from "./gestures.js";
import { linksOf } from "./links.js";
import { MARKUP } from "./markup.js";
import { Player } from "./player.js";
import { Plot } from "./plot.js";
import { Previews } from "./previews.js";
import { EMBEDDED } from "./storage.js";
import { Tools } from "./tools.js";

const THEME_MS = 1000;
const STORE_FULL =
  "This browser cannot keep your latest work: its storage is full or switched off. " +
  "Save a file from “Save and share”, or remove old work under “Open”.";

export class Stage {
  constructor(parent, connection, options) {
    this.options = options;
    this.app = Object.assign(document.createElement("div"), { className: "sl-app", innerHTML: MARKUP });
    this.app.classList.toggle("sl-embedded", EMBEDDED);
    parent.append(this.app);
    this.root = this.app.querySelector(".sl-stage"); // the canvas with its tools
    this.data = null; // the frame on screen
    this.lit = null; // the link whose name in the text is pointed at
    this.selection = [];
    this.unpainted = []; // edits that the frame on screen does not have yet
    this.queue = new EditQueue(connection, this);
    this.blocks = new Blocks(this);
    this.player = new Player(this.part(".sl-player"), this);
    this.main = new Plot("main", this.part(".sl-main"));
    this.strip = new Plot("strip", this.part(".sl-strip"));
    this.annotator = new Annotator(this);
    this.tools = new Tools(this);
    this.previews = new Previews(this);
    this.root.dataset.previews = 0;
    this.gestures = [this.main, this.strip].map((plot) => new Gestures(plot, this));
    const resized = new ResizeObserver(() => this.resized());
    for (const plot of [this.main, this.strip]) resized.observe(plot.element);
    this.followTheme();
    setInterval(() => this.followTheme(), THEME_MS);
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  followTheme() {
    const dark = this.options.isDark();
    if (dark === this.dark) return;
    this.dark = dark;
    document.documentElement.dataset.slTheme = dark ? "dark" : "light";
    this.looked();
  }

  get sizes() {
    const shown = [this.main, this.strip].filter((plot) => plot.size[0] && plot.size[1]);
    return Object.fromEntries(shown.map((plot) => [plot.name, plot.size]));
  }

  // The state of the browser, which goes with every update.
  describe() {
    const { main, dark, sizes } = this;
    this.toldSizes = JSON.stringify(sizes);
    const { page, zoomed, framing } = main;
    const camera = main.camera && main.size[0] && framing !== null ? { page, zoomed, framing, window: main.window } : null;
    return { dark, sizes, camera, address: location.origin + location.pathname };
  }

  // A new session numbers its edits, its cameras and its files afresh.
  startSession(pending) {
    this.main.framing = null;
    this.unpainted = [...pending];
    this.savedDownloads = new Set();
  }

  showStatus(text) {
    const status = this.app.querySelector(".sl-status");
    const shown = text || (this.queue.autosave.failed ? STORE_FULL : "");
    if (status.textContent !== shown) status.textContent = shown;
  }

  // Painting takes a moment. Of the frames that come meanwhile, only the last is painted.
  receive(frame) {
    this.latest = frame;
    this.painting ??= this.paint().finally(() => (this.painting = null));
  }

  async paint() {
    while (this.latest) {
      const data = (this.data = this.latest);
      this.latest = null;
      if (!this.queue.pending.length) this.selection = data.selection;
      this.furnish();
      const framing = this.main.framing;
      await this.main.paint(data.plots.main, data.plane, data.camera);
      if (data.plots.strip) await this.strip.paint(data.plots.strip);
      this.unpainted = this.unpainted.filter((edit) => edit.n > data.acknowledged);
      if (framing !== this.main.framing) this.tip(this.main, null); // it pointed into another picture
      this.previews.settle();
      this.overlay();
      Object.assign(this.root.dataset, { links: data.links, revision: data.acknowledged, busy: data.busy });
      this.options.onFrame?.(data);
      saveDownloads(this, data.downloads);
      if (this.toldSizes !== JSON.stringify(this.sizes) || framing !== this.main.framing) this.queue.sendState();
    }
    this.root.dataset.settled = this.queue.idle;
  }

  resized() {
    for (const plot of [this.main, this.strip]) plot.measure();
    if (!this.data || this.toldSizes === JSON.stringify(this.sizes)) return;
    for (const plot of [this.main, this.strip]) plot.draw();
    this.looked();
  }

  // Show everything around the plots.
  furnish() {
    const { data, app } = this;
    const has = (block) => Boolean(data.blocks[block]);
    const layout = { ...data.layout, playing: Boolean(data.player), "has-side": has("side") || data.layout.wide };
    for (const block of ["lesson", "sidebar", "verdict", "views", "introduction"]) layout[`has-${block}`] = has(block);
    for (const [name, on] of Object.entries(layout)) app.classList.toggle(`sl-${name}`, on);
    this.strip.element.hidden = !data.plots.strip;
    this.showBlocks();
    showValues(this);
    this.tools.show();
    this.player.show(data.player ?? null);
    const arrangement = String([app.className, this.root.className, this.strip.element.hidden]);
    if (arrangement !== this.arrangement) for (const plot of [this.main, this.strip]) plot.measure();
    this.arrangement = arrangement;
  }

  showBlocks() {
    this.blocks.show({ ...this.data.blocks, ...this.previews.blocks });
  }

  links(plot) {
    const edits = plot.plane ? this.unpainted : [];
    const { handles } = plot;
    const { cache } = plot;
    if (!cache || cache.handles !== handles || cache.last !== edits.at(-1) || cache.count !== edits.length) {
      plot.cache = { handles, last: edits.at(-1), count: edits.length, links: linksOf(handles, edits) };
    }
    return plot.cache.links;
  }

  freshId() {
    const taken = this.unpainted.filter((edit) => edit.op === "add").map((edit) => edit.id);
    return this.data.freshIds.find((id) => !taken.includes(id)) ?? `new ${this.queue.numbered}`;
  }

  send(edit) {
    this.root.dataset.settled = false;
    const numbered = this.queue.send(edit);
    this.unpainted.push(numbered);
    this.annotator.noteEdit(edit);
    for (const name of ["undo", "redo"]) this.part(`[data-action=${name}]`).disabled = false;
    return numbered;
  }

  commit(edit) {
    this.selection = edit.op === "add" ? [edit.id] : edit.links.map((link) => link.id);
    const { gesture } = this.previews;
    this.previews.finish(true);
    this.send({ ...edit, gesture });
  }

  select(links) {
    this.selection = links;
    this.send({ op: "select", links });
  }

  pick(plot, at) {
    this.selection = [];
    this.send({ op: "pick", plot: plot.name, at });
  }

  // The camera, the sizes or the theme have changed, or the hand rests on a `preview`.
  looked(preview = this.queue.preview) {
    this.root.dataset.settled = false;
    this.queue.preview = preview;
    this.queue.sendState();
  }

  tip(plot, text, at) {
    const tip = plot.element.querySelector(".sl-tip");
    tip.hidden = !text;
    if (!text) return;
    tip.textContent = text;
    const left = Math.max(0, Math.min(at[0] + 12, plot.size[0] - tip.offsetWidth - 2));
    tip.style.transform = `translate(${left}px, ${at[1] < 34 ? at[1] + 18 : at[1] - 32}px)`;
  }

  // The link being dragged, links that the engine has yet to paint, the lasso, and the lit link.
  // Only attributes change here: adding an element makes the browser restyle the whole page.
  overlay() {
    this.annotator.draw();
    for (const { plot, drag } of this.gestures) {
      const edits = plot.plane ? [...this.unpainted, ...(drag?.edit ? [drag.edit] : [])] : [];
      const moving = edits.some((edit) => edit.op === "add" || edit.op === "move");
      const fresh = moving ? [...linksOf(plot.handles, edits).values()].filter((link) => link.fresh) : [];
      const pixel = moving && plot.mapping().pixel;
      // In Around, the engine draws the link as the curve that it is, and a thin arrow only shows the hand.
      const width = plot.page === "around" ? 1.5 : Math.max(plot.linkWidth ?? 0, 1.5);
      const ghost = plot.element.querySelector(".sl-ghost");
      const colour = this.previews.colour;
      update(ghost, "d", fresh.map((link) => arrow(pixel(link.tail), pixel(link.head), width)).join(""));
      update(ghost, "fill", colour || "currentColor");
      const lasso = drag?.kind === "lasso" && drag.moved ? drag.path.join(" ") : "";
      update(plot.element.querySelector(".sl-lasso"), "points", lasso);
      const lit = this.lit !== null && plot.figure && plot.size[0] && this.links(plot).get(this.lit);
      update(plot.element.querySelector(".sl-lit"), "d", lit ? `M${(lit.path ?? [lit.tail, lit.head]).map(plot.mapping().pixel).join("L")}` : "");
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
  const [head, side, dot] = [Math.min(3.4 * width + 2.5, 0.8 * length), width / 2, 1.25 * width];
  const neck = length - head;
  const corners = [[0, -side], [neck, -side], [neck, -0.4 * head], [length, 0], [neck, 0.4 * head], [neck, side], [0, side]];
  const half = `a${dot} ${dot} 0 0 1 `;
  return `M${corners.map((corner) => at(...corner)).join("L")}zM${x - dot} ${y}${half}${2 * dot} 0${half}${-2 * dot} 0`;
}
