// Sends edits to Python. Edits are numbered and repeated until their number comes back, so none is
// lost to a busy server, a dropped connection or a restart. They take the direct line where they can,
// and otherwise go with a rerun of Streamlit.
import { Line } from "./line.js";
import { recall, remember } from "./storage.js";
import { runWholePage } from "./streamlit.js";

const RESEND_MS = 2000;
const SILENT_MS = 10_000; // a line that takes longer may be dead

export class EditQueue {
  constructor(describe, onData, onWaiting) {
    this.describe = describe; // the camera, sizes and theme, which go with every message
    this.line = new Line("/edits", (data) => (data ? onData(data) : this.post({ direct: false })));
    this.pending = [];
    this.preview = null;
    this.session = null;
    this.numbered = 0;
    this.nonce = 0;
    this.answered = 0;
    this.wanted = false;
    this.restoring = 0;
    this.postedAt = 0;
    setInterval(() => {
      const waited = performance.now() - this.postedAt;
      if (this.idle || waited < RESEND_MS * Math.min(this.tries, 3)) return;
      onWaiting();
      if (this.line.waiting && waited < SILENT_MS) return;
      if (this.line.waiting) this.line.close();
      this.post({ direct: false, tries: this.tries + 1 });
      runWholePage();
    }, 500);
  }

  get idle() {
    return this.answered === this.nonce && !this.pending.length;
  }

  send(edit) {
    this.preview = null;
    this.pending.push({ ...edit, n: ++this.numbered });
    this.save();
    this.post();
  }

  // Tell Python about the preview or the camera, with at most one such message under way.
  sendState() {
    if (this.answered === this.nonce) this.post();
    else this.wanted = true;
  }

  post({ direct = true, tries = 1 } = {}) {
    if (!this.session) return;
    if (direct && this.line.waiting) return void (this.wanted = true);
    Object.assign(this, { wanted: false, postedAt: performance.now(), tries });
    const { session, pending: edits, preview } = this;
    const message = { session, nonce: ++this.nonce, edits, preview, ...this.describe() };
    const text = direct && this.line.open && JSON.stringify(message);
    if (text && text.length <= this.mostLetters) this.line.send(text);
    else this.rerun(message);
  }

  // Returns whether the data shows the user's own work as it now is, and so may be painted.
  receive(data) {
    this.line.connect(data.session);
    if (data.session !== this.session) return this.startSession(data);
    const newest = data.serial > this.serial;
    if (newest) this.confirm(data);
    if (this.wanted) this.sendState();
    return newest && data.acknowledged >= this.restoring;
  }

  confirm(data) {
    const bulky = this.pending.some((edit) => edit.n <= data.acknowledged && (edit.files || edit.current));
    this.pending = this.pending.filter((edit) => edit.n > data.acknowledged);
    Object.assign(this, { serial: data.serial, answered: data.nonce });
    if (data.acknowledged < this.restoring) return;
    this.saved = data.saved;
    this.save();
    if (bulky) this.post({ direct: false }); // or Streamlit would send the large message with every rerun
  }

  // A new session knows nothing: give it the saved work, then the edits that the old one never confirmed.
  startSession(data) {
    Object.assign(this, { origin: data.origin, serial: data.serial, mostLetters: data.mostLetters });
    const kept = this.session ? { saved: this.saved, pending: this.pending } : recall(this.origin);
    const { page, camera } = this.describe();
    const restore = { op: "restore", ...kept.saved, camera: page === "plane" ? camera : null };
    const edits = [...(kept.saved ? [restore] : []), ...kept.pending, ...fromAddress()];
    this.pending = edits.map((edit, at) => ({ ...edit, n: at + 1 }));
    this.numbered = this.restoring = edits.length;
    this.saved = kept.saved ?? data.saved;
    this.session = data.session;
    this.answered = this.nonce;
    if (edits.length) this.post();
    return !edits.length;
  }

  save() {
    const pending = this.pending.filter((edit) => edit.op !== "restore" && !edit.files);
    this.unsaved = !remember(this.origin, this.saved, pending) || !this.saved?.current;
  }
}

// What a share link or a lesson link asks for. The address is then cleared, so that a reload
// brings back the user's later edits and not the link again.
export function fromAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const edits = [];
  if (asked.has("scene")) edits.push({ op: "link", token: asked.get("scene") });
  if (asked.has("lesson")) {
    edits.push({ op: "lesson", name: asked.get("lesson"), step: (parseInt(asked.get("step")) || 1) - 1 });
  }
  if (edits.length) history.replaceState(history.state, "", location.pathname + location.search);
  return edits;
}
