// The engine's HTML: the menus, the switches, the verdict, the panels, a lesson's text and the dialog.
import { morph } from "./morph.js";

const CLOCK_MS = 500;

export class Blocks {
  constructor(stage) {
    this.stage = stage;
    this.places = [...stage.app.querySelectorAll("[data-block]")];
    this.dialog = stage.app.querySelector("dialog");
    this.shown = new Map(); // the HTML in each place
    this.clocks = new Map(); // when each job was first seen running
    setInterval(() => this.showClocks(), CLOCK_MS);
    this.dialog.addEventListener("cancel", () => stage.send({ op: "dialog", name: null }));
  }

  // A place whose block is missing is emptied.
  show(blocks) {
    const focused = document.activeElement;
    for (const place of this.places) {
      const html = blocks[place.dataset.block] ?? "";
      if (this.shown.get(place) !== html) morph(place, html);
      this.shown.set(place, html);
    }
    this.showClocks();
    const closing = this.stage.queue.pending.some((edit) => edit.op === "dialog");
    if (blocks.dialog && !this.dialog.open && !closing) this.dialog.showModal();
    if (!blocks.dialog && this.dialog.open) this.dialog.close();
    // A dialog that closes gives the focus back by itself, if the button that opened it is still there.
    const lost = focused.isConnected ? focused.disabled : document.activeElement === document.body;
    if (lost) this.replaceFocus(focused);
  }

  // At the ends of a lesson, Back and Next stand in for each other. Otherwise the canvas takes the focus.
  replaceFocus(lost) {
    const turn = lost.dataset.turn && this.stage.app.querySelector("[data-turn]:enabled");
    const inDialog = this.dialog.open && this.dialog.querySelector("button");
    (inDialog || turn || this.stage.main.element).focus({ preventScroll: true });
  }

  showClocks() {
    const running = new Map();
    for (const clock of this.stage.app.querySelectorAll("[data-clock]")) {
      const started = this.clocks.get(clock.dataset.clock) ?? performance.now();
      running.set(clock.dataset.clock, started);
      const seconds = Math.floor((performance.now() - started) / 1000);
      clock.textContent = seconds ? `${seconds} s` : "";
    }
    this.clocks = running;
  }
}
