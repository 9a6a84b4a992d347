// The connection to this tab's page on the server. hosts/streamlit/transport.py is its other end.
const RETRY_MS = 1000;
const POLL_MS = 700;

export class ServerConnection {
  constructor() {
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    this.page = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
    this.address = new URL(`../live/${this.page}`, import.meta.url);
    this.session = null;
  }

  // The listener gets each message with `receive`, and hears of a lost connection with `lost`.
  open(listener) {
    this.listener = listener;
    this.connect();
  }

  connect() {
    const socket = new WebSocket(this.address.href.replace(/^http/, "ws"));
    socket.onopen = () => {
      this.hadSocket = true;
      this.send = (message) => socket.send(JSON.stringify(message));
    };
    socket.onmessage = ({ data }) => this.receive(JSON.parse(data));
    socket.onclose = () => (this.hadSocket ? this.retry() : this.post(null));
  }

  retry() {
    this.listener.lost();
    setTimeout(() => this.connect(), RETRY_MS);
  }

  receive(message, whole = false) {
    if (message.hello) this.session = message.hello.session;
    this.listener.receive(message, whole);
  }

  // Where a proxy lets no WebSocket through, messages are posted one after the other, and news is polled for.
  async post(first) {
    const waiting = [first];
    this.send = (message) => waiting.push(message);
    try {
      for (let idleSince = performance.now(); ; ) {
        if (!waiting.length && performance.now() > idleSince + POLL_MS) this.listener.poll();
        if (!waiting.length) {
          await new Promise((resolve) => setTimeout(resolve, 10));
          continue;
        }
        const message = waiting.shift();
        const response = await fetch(`${this.address}?session=${this.session}`, { method: "POST", body: message ? JSON.stringify(message) : "" });
        const answer = await response.json();
        if (answer.hello) waiting.length = 0; // they were meant for a session that is gone
        this.receive(answer, true);
        idleSince = performance.now();
      }
    } catch {
      this.retry();
    }
  }
}
