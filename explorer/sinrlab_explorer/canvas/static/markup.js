// The canvas's own elements. All text here is ours; users' text is only ever set as textContent.
const ICONS = {
  draw: "M4 16L15 5M9 5h6v6",
  pan: "M10 2v16M2 10h16M7.5 4.5L10 2l2.5 2.5M7.5 15.5L10 18l2.5-2.5M4.5 7.5L2 10l2.5 2.5M15.5 7.5L18 10l-2.5 2.5",
  lasso: "M6 13c-2-1-3.5-2.5-3.5-4.5C2.5 5.5 6 3.5 10 3.5s7.5 2 7.5 5-3.5 5-7.5 5H7a1.7 1.7 0 1 0-1 1.5v3",
  undo: "M7 4L3 8l4 4M3 8h9a4.5 4.5 0 0 1 0 9H9",
  redo: "M13 4l4 4-4 4M17 8H8a4.5 4.5 0 0 0 0 9h3",
  fit: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4",
  snap: "M7 3v14M13 3v14M3 7h14M3 13h14",
  clear: "M5 2.5h6.5L15.5 6.5v11H5zM11.5 2.5v4h4",
  delete: "M4 6h12M8 6V3.5h4V6M5.5 6l1 11h7l1-11",
  play: "M6 4l10 6-10 6z",
  pause: "M7 4v12M13 4v12",
  back: "M12.5 4l-6 6 6 6",
  forward: "M7.5 4l6 6-6 6",
  close: "M5 5l10 10M15 5L5 15",
};

export const icon = (name) => `<svg viewBox="0 0 20 20" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;

const button = (action, label, picture = action) =>
  `<button type="button" data-action="${action}" title="${label}" aria-label="${label}">${icon(picture)}</button>`;

const plot = (name, label, inner = "") => `
  <div class="sl-plot sl-${name}" role="application" aria-label="${label}"${name === "main" ? ' tabindex="0"' : ""}>
    <div class="sl-figure"></div><canvas class="sl-sketch"></canvas>
    <svg class="sl-overlay"><path class="sl-lit"/><path class="sl-ghost"/><polygon class="sl-lasso"/></svg>${inner}<div class="sl-tip" hidden></div>
  </div>`;

export const MARKUP = `
  <div class="sl-tools" role="toolbar" aria-label="Canvas tools">
    <span class="sl-group" data-for="camera">
      ${button("draw", "Draw and move links")}
      ${button("pan", "Pan (or drag with the right button)")}
      ${button("lasso", "Lasso a set (or Shift and drag)")}
    </span>
    <span class="sl-group">${button("undo", "Undo (Ctrl+Z)")}${button("redo", "Redo (Ctrl+Shift+Z)")}</span>
    <span class="sl-group" data-for="camera">
      ${button("fit", "Fit all links (F)")}
      ${button("snap", "Snap to the grid and to other ends")}${button("clear", "Clear the canvas")}
    </span>
    <span class="sl-hint"></span>
    <span class="sl-selected" hidden>
      <label>weight <input name="weight" type="number" min="0" step="any"></label>
      <label>demand <input name="demand" type="number" min="1" step="1"></label>
      <button type="button" data-action="reverse" title="Swap sender and receiver (R)">Reverse</button>
      <button type="button" data-action="delete" title="Delete (Del)">${icon("delete")}Delete</button>
    </span>
    <input class="sl-find" type="search" placeholder="Find an id  /" aria-label="Find a link or a node" hidden>
    <button type="button" class="sl-watch" data-action="watch" title="Watch the algorithm step by step">
      ${icon("play")} Steps
    </button>
  </div>
  ${plot("main", "The picture", '<div class="sl-empty" hidden></div><div class="sl-keys"></div><div class="sl-chips"></div>')}
  <div class="sl-legend"></div>
  <div class="sl-player" hidden>
    <p class="sl-story" aria-live="polite"></p>
    <div>
      ${button("back", "Step back (←)")}${button("play", "Play or pause (Space)")}${button("forward", "Step forward (→)")}
      <input name="step" type="range" min="0" aria-label="Step">
      <span class="sl-count"></span>
      <select name="speed" aria-label="Speed">
        <option value="0.5">0.5×</option><option value="1" selected>1×</option>
        <option value="2">2×</option><option value="6">6×</option>
      </select>
      ${button("close", "Close the player")}
    </div>
  </div>
  ${plot("strip", "The links in inductive order")}`;
