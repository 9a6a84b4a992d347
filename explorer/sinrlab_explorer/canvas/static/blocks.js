// Python's HTML for the verdict, the tabs and the panel. Streamlit only lays out an empty place for each.
let blocks = {};
const filled = new WeakMap(); // what each place holds
let pressed = null; // the place whose button is held down

export function showBlocks(changed) {
  blocks = { ...blocks, ...changed };
  fill();
}

function fill() {
  for (const place of document.querySelectorAll("[data-block]")) {
    const html = blocks[place.dataset.block] ?? "";
    if (filled.get(place) === html || place === pressed) continue;
    filled.set(place, html);
    place.innerHTML = html;
  }
}

// A click is lost if its button is replaced before the release, so that place waits until the click is over.
addEventListener("pointerdown", ({ target }) => (pressed = target.closest?.("[data-edit]")?.closest("[data-block]")), true);
for (const type of ["pointerup", "pointercancel", "contextmenu"]) addEventListener(type, () => setTimeout(release), true);

function release() {
  pressed = null;
  fill();
}

// A place may appear after its block has come.
new MutationObserver(fill).observe(document.body, { childList: true, subtree: true });
