// The site's page: the client, connected to an engine in a Web Worker.
import { startApp } from "./client/app.js";
import { fillRecentWork } from "./client/recent.js";
import { hasSavedWork } from "./client/storage.js";
import { WorkerConnection } from "./connection.js";

const { firstFrames, pythonBytes } = JSON.parse(document.getElementById("settings").textContent);
const ORIGIN = new URL(".", location.href).pathname;
const DOWNLOAD_SHARE = 0.7; // of the progress bar; starting Python takes the rest

const loading = document.querySelector(".sl-loading");
const [words, bar] = loading.children;
const dark = matchMedia("(prefers-color-scheme: dark)");

const connection = new WorkerConnection(ORIGIN, {
  onProgress({ bytes, share }) {
    bar.value = bytes ? (DOWNLOAD_SHARE * bytes) / pythonBytes : DOWNLOAD_SHARE + (1 - DOWNLOAD_SHARE) * share;
  },
  onFailure(text) {
    words.textContent = text;
    [loading.hidden, bar.hidden] = [false, true];
  },
});
words.textContent = "Loading Python. Then this page is live.";
const stage = startApp(document.body, connection, { isDark: () => dark.matches, onFrame });
showFirstFrame().finally(() => connection.start()); // Python would take the network and the processor from it

function onFrame(frame) {
  if (frame.autosave) loading.hidden = true; // a frame that was drawn ahead of time has none
  const place = stage.app.querySelector("[data-recent]:empty");
  if (place) fillRecentWork(place, stage);
}

// Show the step or the main screen as it was drawn when the site was built. What the user does meanwhile is kept.
async function showFirstFrame() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const lesson = asked.get("lesson") ?? "";
  if (asked.has("scene") || !Object.hasOwn(firstFrames, lesson) || (!lesson && hasSavedWork(ORIGIN))) return;
  const file = firstFrames[lesson][(parseInt(asked.get("step")) || 1) - 1];
  const response = file && (await fetch(new URL(file, import.meta.url)));
  if (!response?.ok) return;
  const frames = await response.json();
  stage.receive(frames[`${innerWidth < 700 ? "narrow" : "wide"} ${dark.matches ? "dark" : "light"}`]);
  await stage.painting;
}
