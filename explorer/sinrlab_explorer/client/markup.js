// The page's own elements. Each `data-block` is filled from the frame's block of that name.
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
  reverse: "M4 7h12M13 4l3 3-3 3M16 13H4M7 10l-3 3 3 3",
  play: "M6 4l10 6-10 6z",
  pause: "M7 4v12M13 4v12",
  back: "M12.5 4l-6 6 6 6",
  forward: "M7.5 4l6 6-6 6",
  close: "M5 5l10 10M15 5L5 15",
  label: "M4 6V4h12v2M10 4v12M7.5 16h5",
  distance: "M3 6v8M17 6v8M3 10h2.5M8.5 10h3M14.5 10H17",
  circle: "M3 10a7 7 0 1 0 14 0a7 7 0 1 0-14 0M10 10h7",
  ends: "M3 14h14M14 11l3 3-3 3M3 8h3M13 8h3M4.5 8V4M14.5 8V4",
  axes: "M4 3v13h13M4 8h2M4 12h2M8 16v-2M12 16v-2",
  more: "M4 10h.1M10 10h.1M16 10h.1",
  switches: "M3 6h14M3 14h14M7 3.5v5M13 11.5v5",
};

export const icon = (name) => `<svg viewBox="0 0 20 20" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;

const button = (action, label, picture = action) =>
  `<button type="button" data-action="${action}" title="${label}" aria-label="${label}">${icon(picture)}</button>`;

const item = (action, label) => `<button type="button" class="sl-item" data-action="${action}">${icon(action)}${label}</button>`;

const annotate = (command, label) => `<button type="button" class="sl-item" data-annotate="${command}">${icon(command)}${label}</button>`;

const plot = (name, label, inner = "") => `
  <div class="sl-plot sl-${name}" role="application" aria-label="${label}"${name === "main" ? ' tabindex="0"' : ""}>
    <div class="sl-figure"></div><canvas class="sl-sketch"></canvas>
    <svg class="sl-overlay"><path class="sl-lit"/><path class="sl-ghost"/><polygon class="sl-lasso"/>
      <path class="sl-chosen"/><path class="sl-guide"/><path class="sl-grips"/></svg>${inner}<div class="sl-tip" hidden></div>
  </div>`;

const CANVAS = `
  <div class="sl-tools" role="toolbar" aria-label="Canvas tools">
    <span class="sl-group" data-for="camera">
      ${button("draw", "Draw and move links")}
      ${button("lasso", "Lasso a set (or Shift and drag)")}
    </span>
    <span class="sl-group">${button("undo", "Undo (Ctrl+Z)")}${button("redo", "Redo (Ctrl+Shift+Z)")}</span>
    <span class="sl-group" data-for="camera">
      ${button("fit", "Fit all links (F)")}
      <details class="sl-menu sl-more-tools">
        <summary title="Annotate, and more tools" aria-label="Annotate, and more tools"><span class="sl-annotate">Annotate</span>${icon("more")}</summary>
        <div>
          <div class="sl-annotate">
            ${annotate("label", "Add a label (L)")}
            ${annotate("distance", "Measure a distance (D)")}
            ${annotate("circle", "Draw a circle (C)")}
            ${annotate("ends", "Name the ends and lengths")}
            ${annotate("axes", "Show the axes")}
          </div>
          ${item("pan", "Pan (or drag with the right button)")}
          ${item("snap", "Snap to the grid and to other ends")}
          ${item("clear", "Clear the canvas")}
        </div>
      </details>
    </span>
    <span class="sl-hint"></span>
    <span class="sl-selected" hidden>
      <span class="sl-turn" data-block="power"></span>
      <label>weight <input name="weight" type="number" min="0" step="any"></label>
      <label>demand <input name="demand" type="number" min="1" step="1"></label>
      <button type="button" data-action="reverse" title="Reverse: swap sender and receiver (R)" aria-label="Reverse">${icon("reverse")}</button>
      <button type="button" data-action="delete" title="Delete (Del)" aria-label="Delete">${icon("delete")}</button>
    </span>
    <span class="sl-annotation" hidden>
      <input maxlength="120" aria-label="The annotation’s text" placeholder="Text, such as $d_{wv}$ = {value}" autocapitalize="off" spellcheck="false"
        title="Mathematics goes between $ signs, as in $\\ell_v^2$. {value} is the measured length.">
      <button type="button" data-annotate="place" title="Put the text where there is room">Auto-place</button>
      <button type="button" data-annotate="delete" title="Delete this annotation (Del)" aria-label="Delete this annotation">${icon("delete")}</button>
    </span>
    <input class="sl-find" type="search" placeholder="Find an id  /" aria-label="Find a link or a node" hidden>
    <button type="button" class="sl-watch" data-action="watch" title="Watch the algorithm step by step" aria-label="Steps">
      ${icon("play")}<span>Steps</span>
    </button>
  </div>
  ${plot("main", "The picture", '<div class="sl-empty" hidden></div><div class="sl-keys"></div><div class="sl-chips" data-block="chips"></div>')}
  <div class="sl-legend" data-block="legend"></div>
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
  ${plot("strip", "The links in inductive order, or a chart", '<div class="sl-strip-title">The inductive order, <span class="sl-shortest">shortest</span><span class="sl-strongest">strongest</span> link first</div>')}`;

export const MARKUP = `
  <header class="sl-top">
    <button type="button" class="sl-drawer" data-action="drawer" aria-label="Switches">${icon("switches")}</button>
    <nav data-block="top" aria-label="Menus"></nav>
  </header>
  <div class="sl-introduction" data-block="introduction"></div>
  <aside class="sl-sidebar" data-block="sidebar" aria-label="Switches"></aside>
  <main class="sl-work">
    <section class="sl-lesson" data-block="lesson" aria-label="The lesson"></section>
    <div class="sl-verdict" data-block="verdict"></div>
    <div class="sl-canvas"><div class="sl-views" data-block="views"></div><div class="sl-stage">${CANVAS}</div></div>
    <section class="sl-side" data-block="side" aria-label="The panel"></section>
  </main>
  <div class="sl-notices sl-block" data-block="notices"></div>
  <div class="sl-status" role="status"></div>
  <dialog class="sl-dialog" data-block="dialog"></dialog>`;
