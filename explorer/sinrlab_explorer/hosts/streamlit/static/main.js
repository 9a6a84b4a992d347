// The client inside Streamlit. Streamlit calls `render` whenever it mounts the component, and the app is made once.
import { startApp } from "../client/app.js";
import { fillRecentWork } from "../client/recent.js";
import { provideClipboard } from "./clipboard.js";
import { ServerConnection } from "./connection.js";

let app = null;
let runScript = null;
let lastRequest = "";

export function render({ parentElement, setStateValue }) {
  runScript = (request) => setStateValue("request", request);
  app ??= start(parentElement);
  if (app.root.parentNode !== parentElement) parentElement.append(app.root);
}

function start(parent) {
  const connection = new ServerConnection();
  const stage = startApp(parent, connection, { isDark, onFrame: (frame) => askStreamlit(connection, frame.host) });
  provideClipboard();
  followSidePanel(stage.app.querySelector(".sl-side"));
  // Streamlit's Open dialog leaves a place for the list of recent work.
  new MutationObserver(() => {
    const place = document.querySelector("[data-recent]:empty");
    if (place) fillRecentWork(place, stage);
  }).observe(document.body, { childList: true, subtree: true });
  return { root: stage.app };
}

// Streamlit's theme may be the system's or its host's, so it is read from the colour of its text.
function isDark() {
  const colour = getComputedStyle(document.querySelector(".stApp") ?? document.body).color;
  const [red, green, blue] = colour.match(/[\d.]+/g).map(Number);
  return red + green + blue > 380;
}

// Streamlit draws the dialogs that take uploads, and the table. Its script runs when what a frame asks of it changes.
function askStreamlit(connection, { dialog, table } = {}) {
  const request = dialog || table ? JSON.stringify([connection.session, dialog, table]) : "";
  if (request !== lastRequest) runScript({ page: connection.page, request, time: Date.now() });
  lastRequest = request;
  document.documentElement.classList.toggle("sl-table-shown", Boolean(table));
}

// The table lies over the side panel. streamlit.css places it by these variables.
function followSidePanel(side) {
  const place = () => {
    const box = side.getBoundingClientRect();
    for (const name of ["left", "top", "width", "height"]) {
      document.documentElement.style.setProperty(`--sl-side-${name}`, `${box[name]}px`);
    }
  };
  new ResizeObserver(place).observe(side);
  addEventListener("resize", place);
}
