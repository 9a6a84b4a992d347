// What the page shows while a link or the γ slider is under the hand.
import { showBlocks } from "./blocks.js";
import { PreviewLine } from "./preview_line.js";

const PAUSE_MS = 250; // once the hand rests this long, the panels catch up too
const SLIDER = "[class*=st-key-gamma]";

export class Previews {
  constructor(stage) {
    this.stage = stage;
    this.line = new PreviewLine((parts) => this.show(parts));
    this.count = 0;
    this.active = false;
    this.followSlider();
  }

  // Without the direct line, each preview is a run of the page.
  ask(edit) {
    const { stage, line } = this;
    if (!stage.data.live) return;
    this.active = true;
    clearTimeout(this.pause);
    const rerun = () => {
      stage.queue.preview = edit;
      stage.looked();
    };
    if (!line.open) return rerun();
    line.ask(edit, stage.main.plane ? stage.main.window : null);
    if (edit.op !== "settings") this.pause = setTimeout(rerun, PAUSE_MS);
  }

  // The last preview stays until Python's next picture, unless the gesture came to nothing.
  finish(committed) {
    const { stage } = this;
    this.active = false;
    clearTimeout(this.pause);
    this.line.finish();
    if (!committed) this.clear();
    if (stage.queue.preview && !committed) stage.looked(null);
    stage.queue.preview = null;
  }

  show(parts) {
    const { stage } = this;
    for (const plot of [stage.main, stage.strip]) {
      const length = parts[plot.name];
      if (length >= 0) plot.sketch(Array.from({ length }, (_, at) => parts[`${plot.name} ${at}`]));
    }
    stage.showLegend(parts.legend);
    this.colour = parts.colour;
    this.blocks = { verdict: `<span class="sl-live">${parts.verdict}</span>` };
    showBlocks(this.blocks);
    document.documentElement.classList.add("sl-outdated");
    this.painted();
  }

  painted() {
    this.stage.root.dataset.previews = ++this.count;
  }

  // Python's own picture has come.
  settle() {
    const { queue } = this.stage;
    if (queue.idle) document.documentElement.classList.remove("sl-outdated");
    if (!this.active && !queue.pending.length) this.clear();
    else if (!this.line.open && this.stage.data.previewed) this.painted();
  }

  clear() {
    const { stage } = this;
    for (const plot of [stage.main, stage.strip]) plot.sketch(null);
    stage.showLegend(stage.data.legend);
    showBlocks(stage.data.blocks);
    this.blocks = this.colour = null;
    document.documentElement.classList.remove("sl-outdated");
  }

  // Streamlit reports its slider only on release, so its value is read here on the way.
  followSlider() {
    let [slider, start] = [];
    // The value changes some time after the pointer moves, so it is the value that is watched.
    const watcher = new MutationObserver(() => {
      if (this.line.open) this.ask({ op: "settings", to: { power: Number(slider.value) } });
    });
    addEventListener("pointerdown", ({ target }) => {
      watcher.disconnect();
      slider = target.closest?.(SLIDER)?.querySelector("input[type=range]");
      start = slider?.value;
      if (slider) watcher.observe(slider, { attributeFilter: ["aria-valuetext"] });
    }, true);
    const release = () => {
      watcher.disconnect();
      if (slider) this.finish(slider.value !== start);
      slider = null;
    };
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, true);
  }
}
