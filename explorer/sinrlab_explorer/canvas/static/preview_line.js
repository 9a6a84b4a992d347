// Asks Python for previews. Only the newest wish is kept, and each answer holds only what changed.
import { Line } from "./line.js";

export class PreviewLine extends Line {
  constructor(onPreview) {
    super("", (answer) => this.receive(answer?.changes));
    this.onPreview = onPreview;
    this.parts = {};
    this.gesture = 0; // answers to an earlier gesture are dropped
    this.first = true;
  }

  close() {
    super.close();
    this.first = true;
  }

  ask(edit, camera) {
    this.wanted = { edit, camera };
    if (!this.waiting) this.request();
  }

  request() {
    this.send(JSON.stringify({ ...this.wanted, first: this.first }));
    Object.assign(this, { asked: { gesture: this.gesture, first: this.first }, wanted: null, first: false });
  }

  receive(changes) {
    const { gesture, first } = this.asked;
    // Python starts on the next preview while this one is painted.
    if (this.wanted && this.open) this.request();
    if (first) this.parts = {};
    Object.assign(this.parts, changes);
    if (changes && gesture === this.gesture) this.onPreview(this.parts);
  }

  // The hand has let go.
  finish() {
    Object.assign(this, { gesture: this.gesture + 1, wanted: null, first: true });
  }
}
