// Autosave in the browser. Each tab keeps its own work; a new tab starts from the latest of any.
// `origin` tells apart servers that were started on different files.
const key = (origin) => `sinrlab.1.${origin}`;
let written = "";

export function recall(origin) {
  for (const store of ["sessionStorage", "localStorage"]) {
    try {
      const kept = JSON.parse(window[store].getItem(key(origin)));
      if (kept?.saved && Array.isArray(kept.pending)) return kept;
    } catch {
      // Storage is switched off or holds something else: try the next.
    }
  }
  return { saved: null, pending: [] };
}

export function remember(origin, saved, pending) {
  const text = JSON.stringify({ saved, pending });
  if (text === written) return true;
  const stored = ["sessionStorage", "localStorage"].map((name) => {
    try {
      const store = window[name];
      try {
        store.setItem(key(origin), text);
      } catch {
        for (const other of Object.keys(store)) if (other.startsWith("sinrlab.")) store.removeItem(other);
        store.setItem(key(origin), text);
      }
      return true;
    } catch {
      return false;
    }
  });
  if (stored[0]) written = text;
  return stored[0];
}
