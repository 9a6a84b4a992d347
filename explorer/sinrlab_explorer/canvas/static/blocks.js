// Python's HTML for the verdict, the tabs and the panel. Streamlit only lays out an empty place for each.
let blocks = {};
const filled = new WeakMap(); // what each place holds

export function showBlocks(changed) {
  blocks = { ...blocks, ...changed };
  fill();
}

function fill() {
  for (const place of document.querySelectorAll("[data-block]")) {
    const html = blocks[place.dataset.block] ?? "";
    if (filled.get(place) === html) continue;
    filled.set(place, html);
    place.innerHTML = html;
  }
}

// A place may appear after its block has come.
new MutationObserver(fill).observe(document.body, { childList: true, subtree: true });
