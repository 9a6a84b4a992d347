// A direct line to Python, with one request under way at a time.
const RETRY_MS = 5000;

export class Line {
  // `onAnswer` is given null for a request whose line closed first.
  constructor(path, onAnswer) {
    Object.assign(this, { path, onAnswer, waiting: false, triedAt: -Infinity });
  }

  get open() {
    return this.socket?.readyState === WebSocket.OPEN;
  }

  connect(session) {
    const alive = this.socket?.readyState <= WebSocket.OPEN;
    if (session === this.session && (alive || performance.now() < this.triedAt + RETRY_MS)) return;
    this.close();
    Object.assign(this, { session, triedAt: performance.now() });
    const address = new URL(`../live/${session}${this.path}`, import.meta.url);
    address.protocol = address.protocol.replace("http", "ws");
    this.socket = new WebSocket(address);
    this.socket.onmessage = ({ data }) => this.answer(JSON.parse(data));
    this.socket.onclose = () => this.waiting && this.answer(null);
  }

  // A request that is under way gets no answer.
  close() {
    if (this.socket) Object.assign(this.socket, { onmessage: null, onclose: null }).close();
    this.waiting = false;
  }

  send(text) {
    this.waiting = true;
    this.socket.send(text);
  }

  answer(value) {
    this.waiting = false;
    this.onAnswer(value);
  }
}
