// Sends edits to the engine, and receives its frames. Edits are numbered, and kept until a frame acknowledges their
// number, so none is lost to a dropped connection or a restarted server, and none counts twice.
import { Autosave, EMBEDDED } from "./storage.js";

export class EditQueue {
  constructor(connection, stage) {
    this.connection = connection;
    this.stage = stage;
    this.autosave = new Autosave();
    this.connected = false;
    this.session = null;
    this.origin = null; // of the server that answered last
    this.received = {}; // the last frame and preview, to which the next patches apply
    this.pending = []; // edits that no frame has acknowledged
    this.preview = null; // the edit under a resting hand
    this.numbered = 0; // the number of the last edit
    this.sent = 0; // and of the last that this connection has carried
    this.restoring = 0; // and of the last that brings the user's work back
    this.nonce = 0; // the number of the last update
    this.answered = 0; // and of the last that a frame has answered
    this.stateChanged = false;
  }

  get idle() {
    return this.connected && this.answered === this.nonce && !this.pending.length;
  }

  send(edit) {
    const numbered = { ...edit, n: ++this.numbered };
    this.preview = null;
    this.pending.push(numbered);
    if (this.session) this.autosave.moveTo(this.origin);
    this.autosave.saveTab(this.pending);
    this.post();
    return numbered;
  }

  // Tell the engine about the preview, the camera or the sizes, with at most one such update under way.
  sendState() {
    if (this.answered === this.nonce) this.post();
    else this.stateChanged = true;
  }

  post() {
    if (!this.connected) return;
    const edits = this.pending.filter((edit) => edit.n > this.sent);
    Object.assign(this, { sent: this.numbered, stateChanged: false });
    this.connection.send({ nonce: ++this.nonce, edits, preview: this.preview, ...this.stage.describe() });
  }

  // The connection calls the next three methods. A message is a patch, unless it is `whole`.
  receive(message, whole) {
    const [[kind, content]] = Object.entries(message);
    if (kind === "hello") return this.greet(content);
    if (kind === "status") return this.stage.showStatus(content.text);
    const merged = (this.received[kind] = applyPatch(whole ? {} : this.received[kind], content));
    if (kind === "preview") this.stage.previews.receive(merged);
    else this.receiveFrame(merged);
  }

  lost(text = "Waiting for the connection. Your edits are kept.") {
    this.connected = false;
    this.stage.previews.abandon();
    this.stage.showStatus(text);
  }

  // Without a WebSocket, news must be asked for, also about an edit that still waits for a worker.
  poll() {
    this.post();
  }

  // A new session knows nothing. It gets the saved work, and then the edits that the old one never acknowledged.
  greet({ session, origin }) {
    this.origin = origin;
    if (session !== this.session) {
      const kept = this.session ? { saved: this.autosave.tab, pending: [] } : this.autosave.recall(origin);
      const camera = this.stage.describe().camera;
      const restore = kept.saved ? [{ op: "restore", ...kept.saved, camera: camera?.page === "plane" ? camera.window : null }] : [];
      const asked = this.session && kept.saved ? [] : editsFromAddress();
      const edits = [...kept.pending, ...asked, ...this.pending].filter((edit) => edit.op !== "restore");
      this.pending = [...restore, ...edits].map((edit, at) => ({ ...edit, n: at + 1 }));
      this.numbered = this.restoring = this.pending.length;
      this.session = session;
      this.stage.startSession(this.pending);
    }
    Object.assign(this, { connected: true, received: {}, sent: 0 });
    this.post();
  }

  receiveFrame(frame) {
    this.pending = this.pending.filter((edit) => edit.n > frame.acknowledged);
    this.answered = frame.nonce;
    if (frame.acknowledged >= this.restoring) {
      this.autosave.save(frame.autosave, this.pending);
      this.stage.receive(frame);
    }
    const reading = this.pending.some((edit) => ["open", "link", "restore", "resume"].includes(edit.op));
    this.stage.showStatus(reading ? "Reading…" : "");
    if (this.stateChanged) this.sendState();
  }
}

// Apply a JSON Merge Patch (RFC 7396). Parts that it leaves alone stay the very same objects.
function applyPatch(old, patch) {
  if (typeof patch !== "object" || Array.isArray(patch)) return patch;
  const merged = old && typeof old === "object" && !Array.isArray(old) ? { ...old } : {};
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete merged[key];
    else merged[key] = applyPatch(merged[key], value);
  }
  return merged;
}

// What a share link or a lesson link asks for. The address is then cleared, so that a reload
// brings back the user's later edits and not the link again. An embedded page has only its address to go by.
export function editsFromAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const edits = [];
  if (asked.has("scene")) edits.push({ op: "link", token: asked.get("scene") });
  if (asked.has("lesson")) {
    edits.push({ op: "lesson", name: asked.get("lesson"), step: (parseInt(asked.get("step")) || 1) - 1 });
  }
  if (edits.length && !EMBEDDED) history.replaceState(history.state, "", location.pathname + location.search);
  return edits;
}
