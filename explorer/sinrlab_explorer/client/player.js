// Play, pause, step and scrub. The engine draws each step from the trace that it already has.
// The rounds of power control are played too; their state names its own view option, pace and counter.
import { icon } from "./markup.js";

const STEP_MS = 1500;

export class Player {
  constructor(element, stage) {
    this.element = element;
    this.stage = stage;
    this.queue = stage.queue;
    this.slider = element.querySelector("[name=step]");
    this.state = null;
    this.slider.addEventListener("input", () => this.seek(Number(this.slider.value)));
  }

  show(state) {
    this.element.hidden = !state;
    if (!state) this.pause();
    const settled = this.queue.idle || !this.state;
    this.state = state;
    if (!state) return;
    if (settled) this.step = state.step;
    this.slider.max = state.steps - 1;
    this.slider.value = this.step;
    this.element.querySelector(".sl-story").textContent = state.text;
    this.element.querySelector(".sl-count").textContent = state.count ?? `${state.step + 1} / ${state.steps}`;
  }

  go(step) {
    this.step = Math.max(0, Math.min(step, this.state.steps - 1));
    this.slider.value = this.step;
    this.stage.send({ op: "view", to: { [this.state.option ?? "step"]: this.step } });
  }

  seek(step) {
    this.pause();
    this.go(step);
  }

  toggle() {
    if (this.timer) return this.pause();
    this.go(this.step >= this.state.steps - 1 ? 0 : this.step + 1);
    this.wait();
  }

  wait() {
    this.element.querySelector("[data-action=play]").innerHTML = icon("pause");
    this.timer = setTimeout(() => {
      if (this.step >= this.state.steps - 1) return this.pause();
      if (this.queue.idle) this.go(this.step + 1);
      this.wait();
    }, (this.state.stepMs ?? STEP_MS) / Number(this.element.querySelector("[name=speed]").value));
  }

  pause() {
    if (!this.timer) return;
    this.timer = clearTimeout(this.timer);
    this.element.querySelector("[data-action=play]").innerHTML = icon("play");
  }
}
