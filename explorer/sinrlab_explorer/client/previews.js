// What the page shows while a link or a slider is under the hand.
const PAUSE_MS = 250; // once the hand rests this long, the panels catch up too

export class Previews {
  constructor(stage) {
    this.stage = stage;
    this.count = 0;
    this.gesture = 0; // grows with each gesture, so that a late preview of the last one is dropped
    this.active = false;
    this.wanted = null; // only the newest request waits for its turn
    this.asked = null; // the request that the engine is working on
  }

  ask(edit) {
    const { stage } = this;
    if (!stage.data.live || !stage.queue.connected) return;
    this.active = true;
    this.wanted = { edit, window: stage.main.plane ? stage.main.window : null, gesture: this.gesture };
    if (!this.asked) this.request();
    clearTimeout(this.pause);
    this.pause = setTimeout(() => stage.looked(edit), PAUSE_MS);
  }

  request() {
    [this.asked, this.wanted] = [this.wanted, null];
    if (this.asked) this.stage.queue.connection.send(this.asked);
  }

  receive(preview) {
    const current = this.asked?.gesture === this.gesture;
    this.request(); // the engine starts on the next while this one is painted
    if (current && preview.plots) this.show(preview);
  }

  // The connection is lost, and with it the request that was under way.
  abandon() {
    this.asked = this.wanted = null;
  }

  // The last preview stays until the next frame, unless the gesture came to nothing.
  finish(committed) {
    const { stage } = this;
    Object.assign(this, { active: false, wanted: null, gesture: this.gesture + 1 });
    clearTimeout(this.pause);
    if (!committed) this.clear();
    if (stage.queue.preview && !committed) stage.looked(null);
    stage.queue.preview = null;
  }

  show({ plots, legend, colour, verdict }) {
    const { stage } = this;
    for (const plot of [stage.main, stage.strip]) {
      if (plots[plot.name]) plot.sketch(Object.values(plots[plot.name]));
    }
    this.colour = colour;
    this.blocks = { legend, verdict: verdict && `<span class="sl-live">${verdict}</span>` };
    stage.showBlocks();
    stage.app.classList.add("sl-outdated");
    stage.root.dataset.previews = ++this.count;
  }

  // A frame has been painted.
  settle() {
    const { queue, app } = this.stage;
    if (queue.idle) app.classList.remove("sl-outdated");
    if (!this.active && !queue.pending.length) this.clear();
  }

  clear() {
    const { stage } = this;
    for (const plot of [stage.main, stage.strip]) plot.sketch(null);
    this.blocks = this.colour = null;
    stage.showBlocks();
    stage.app.classList.remove("sl-outdated");
  }
}
