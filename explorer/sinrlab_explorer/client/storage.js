// The user's work in the browser's storage. engine/autosave.py decides what is kept.
//
// sessionStorage holds this tab's whole state, for a reload. localStorage holds the list of recent work, with one
// key for each entry. The key has the id of the tab that wrote it, and no tab writes another's, so no work is ever
// overwritten from elsewhere. An entry is removed only by the user.
const TAB_STATE = "sinrlab.1."; // followed by the origin, which tells apart servers that were started on different files
const ENTRY = "sinrlab.work.";
const TAB_ID = "id of the sinrlab tab";

// With `&embed` in its address, the page stands in another page. It then neither reads nor writes any saved work.
export const EMBEDDED = new URLSearchParams(location.hash.slice(1)).has("embed");

// Storage may be switched off, full, or hold something else. Then reading gives null, and writing gives false.
function read(store, key) {
  if (EMBEDDED) return null;
  try {
    return JSON.parse(window[store].getItem(key));
  } catch {
    return null;
  }
}

function write(store, key, value) {
  if (EMBEDDED) return true;
  try {
    if (value === null) window[store].removeItem(key);
    else window[store].setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

function keysOf(store, prefix) {
  try {
    return Object.keys(window[store]).filter((key) => key.startsWith(prefix));
  } catch {
    return [];
  }
}

export const preference = {
  get: (name) => read("localStorage", `sinrlab.preference.${name}`),
  set: (name, value) => write("localStorage", `sinrlab.preference.${name}`, value),
};

// The entries of all tabs, the newest first. Each has its `key`.
export function recentWork() {
  const entries = keysOf("localStorage", ENTRY).map((key) => ({ ...read("localStorage", key), key }));
  return entries.filter((entry) => entry.scene?.view || entry.draft).sort((a, b) => b.time - a.time);
}

export function hasSavedWork(origin) {
  return Boolean(read("sessionStorage", TAB_STATE + origin)) || recentWork().some((entry) => entry.origin === origin);
}

export function forget(entry) {
  write("localStorage", entry.key, null);
}

// The id is in sessionStorage only between two loads of the page. So a reload keeps it, and a duplicated tab does not.
function claimTabId() {
  const id = read("sessionStorage", TAB_ID) ?? Math.random().toString(36).slice(2);
  const hide = () => write("sessionStorage", TAB_ID, null);
  hide();
  addEventListener("pageshow", hide);
  addEventListener("pagehide", () => write("sessionStorage", TAB_ID, id));
  return id;
}

// Version 1 had no list. It kept each tab's state in sessionStorage, and that of the last tab in localStorage too.
function migrate() {
  for (const key of keysOf("sessionStorage", TAB_STATE)) {
    const kept = read("sessionStorage", key);
    const isOld = kept?.saved?.current && !kept.saved.current.opening;
    if (isOld && JSON.stringify(kept) !== JSON.stringify(read("localStorage", key))) listOld("tab", key, kept);
  }
  for (const key of keysOf("localStorage", TAB_STATE)) {
    const kept = read("localStorage", key);
    write("localStorage", key, null); // first, to make room
    if (!listOld("last tab", key, kept)) write("localStorage", key, kept);
  }
}

// Put all the work of a version 1 state in the list, or none of it. Return whether it fitted.
function listOld(source, key, kept) {
  const { current, aside, draft } = kept?.saved ?? {};
  const entries = [aside && describeOld(aside), current && { ...describeOld(current), pending: kept.pending }];
  if (draft) entries.push({ kind: "draft", title: "Your draft of a lesson", draft: { text: draft } });
  const [origin, time] = [key.slice(TAB_STATE.length), Date.now()];
  const newKey = (at) => `${ENTRY}earlier ${source} ${time}.${origin}.${at}`;
  const fitted = entries.every((entry, at) => !entry || write("localStorage", newKey(at), { ...entry, origin, time: time + at }));
  if (!fitted) entries.forEach((_, at) => write("localStorage", newKey(at), null));
  return fitted;
}

function describeOld(scene) {
  const { lesson, student } = scene.view ?? {};
  if (student) return { kind: "homework", title: "Homework", detail: student, scene };
  return { kind: lesson ? "lesson" : "drawing", title: lesson ?? "Drawing", scene };
}

export class Autosave {
  constructor() {
    this.id = claimTabId();
    this.tab = null; // this tab's state, as the last frame had it
    this.written = {}; // the entries that are in the store, by id
    this.failed = false;
    migrate();
    addEventListener("pagehide", () => this.keepUnconfirmed());
  }

  isOwn(entry) {
    return entry.key.startsWith(`${ENTRY}${this.id}.`);
  }

  // Return the state to start from. A new tab goes on with the latest work of any tab.
  recall(origin) {
    this.origin = origin;
    const own = read("sessionStorage", TAB_STATE + origin);
    if (own?.saved && Array.isArray(own.pending)) {
      const { draft } = own.saved; // version 1 has its text alone
      this.tab = { ...own.saved, draft: draft && typeof draft === "string" ? { text: draft } : draft };
      return { saved: this.tab, pending: own.pending };
    }
    const entries = recentWork().filter((entry) => entry.origin === origin);
    const latest = entries.find((entry) => entry.scene);
    const drawing = entries.find((entry) => entry.kind === "drawing");
    const draft = entries.find((entry) => entry.draft)?.draft;
    if (latest || draft) this.tab = { current: latest?.scene, aside: latest === drawing ? null : drawing?.scene, draft };
    return { saved: this.tab, pending: latest?.pending ?? [] };
  }

  // The server may be restarted on another file or with other flags under an open tab. A reload then shows that
  // new start, unless the user has gone on working in the tab: from the first edit, the work belongs to the new origin.
  moveTo(origin) {
    if (origin === this.origin) return;
    write("sessionStorage", TAB_STATE + this.origin, null);
    Object.assign(this, { origin, savedTab: null });
  }

  save({ tab, entries = {} }, pending) {
    this.tab = tab;
    this.entriesFailed = false;
    for (const [id, entry] of Object.entries(entries)) {
      if (entry === this.written[id] || JSON.stringify(entry) === JSON.stringify(this.written[id])) continue;
      if (this.writeEntry(id, entry)) this.written[id] = entry;
      else this.entriesFailed = true;
    }
    this.saveTab(pending);
  }

  writeEntry(id, entry) {
    return write("localStorage", `${ENTRY}${this.id}.${id}`, { ...entry, origin: this.origin, time: Date.now() });
  }

  saveTab(pending) {
    if (!this.tab) return;
    const lasting = pending.filter((edit) => !["restore", "open", "download"].includes(edit.op));
    if (this.savedTab !== this.tab || lasting.length || this.pending.length) {
      const key = TAB_STATE + this.origin;
      this.tabFailed = !write("sessionStorage", key, { saved: this.tab, pending: lasting }) || !this.tab.current;
      // Then a reload must not bring back an older state. The server may still have the session.
      if (this.tabFailed) write("sessionStorage", key, { saved: { session: this.tab.session }, pending: [] });
    }
    Object.assign(this, { savedTab: this.tab, pending: lasting, failed: this.tabFailed || this.entriesFailed });
  }

  // A tab that is closed while the server is away leaves its unconfirmed drawing in the list.
  keepUnconfirmed() {
    const scene = this.tab?.current;
    const pending = this.pending?.filter((edit) => ["add", "move"].includes(edit.op)) ?? [];
    if (scene && pending.length) this.writeEntry("unconfirmed", { ...describeOld(scene), detail: "with its last edits", pending });
  }
}
