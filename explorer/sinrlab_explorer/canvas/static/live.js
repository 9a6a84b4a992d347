// The direct line for previews. One request is under way at a time, and each answer holds only what changed.
const RETRY_MS = 5000;

export class LiveLine {
  constructor(onPreview) {
    this.onPreview = onPreview;
    this.parts = {};
    this.gesture = 0; // answers to an earlier gesture are dropped
    this.first = true;
    this.triedAt = -Infinity;
  }

  get open() {
    return this.socket?.readyState === WebSocket.OPEN;
  }

  connect(session) {
    const alive = this.socket?.readyState <= WebSocket.OPEN;
    if (session === this.session && (alive || performance.now() < this.triedAt + RETRY_MS)) return;
    this.socket?.close();
    Object.assign(this, { session, triedAt: performance.now(), asked: null, first: true });
    const address = new URL(`../live/${session}`, import.meta.url);
    address.protocol = address.protocol.replace("http", "ws");
    this.socket = new WebSocket(address);
    this.socket.onmessage = ({ data }) => this.receive(JSON.parse(data));
  }

  ask(edit, camera) {
    this.wanted = { edit, camera };
    if (!this.asked) this.send();
  }

  send() {
    this.socket.send(JSON.stringify({ ...this.wanted, first: this.first }));
    Object.assign(this, { asked: { gesture: this.gesture, first: this.first }, wanted: null, first: false });
  }

  receive({ changes }) {
    const { gesture, first } = this.asked;
    this.asked = null;
    // Python starts on the next preview while this one is painted.
    if (this.wanted) this.send();
    if (first) this.parts = {};
    Object.assign(this.parts, changes);
    if (changes && gesture === this.gesture) this.onPreview(this.parts);
  }

  // The hand has let go.
  finish() {
    Object.assign(this, { gesture: this.gesture + 1, wanted: null, first: true });
  }
}
