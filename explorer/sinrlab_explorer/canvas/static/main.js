// The entry point. Streamlit calls `render` on every change; the stage is made once and outlives remounts.
import { announceChanges } from "./announcer.js";
import { provideClipboard } from "./clipboard.js";
import { listen } from "./commands.js";
import { holdEarlyDownloads } from "./downloads.js";
import { keepFocus } from "./focus.js";
import { listenOnCanvas } from "./keyboard.js";
import { followLinkNames } from "./link_names.js";
import { Stage } from "./stage.js";

const stage = new Stage();
listen(stage);
listenOnCanvas(stage);
followLinkNames(stage);
announceChanges(stage);
keepFocus();
provideClipboard();
holdEarlyDownloads();
let last = null;

export function render({ data, parentElement, setStateValue }) {
  if (stage.root.parentNode !== parentElement) parentElement.append(stage.root);
  const text = new TextDecoder().decode(data);
  stage.queue.rerun = (message) => setStateValue("message", message);
  if (text !== last) stage.receive(JSON.parse((last = text)));
}

// Poll the server without rerunning the page: often while solvers work, and otherwise only to notice a
// restarted server or another theme. A busy server says "later": its news waits until the page has rested.
const REST_MS = 10_000;

async function pulse() {
  let [crowded, later] = [false, false];
  try {
    const { queue, data } = stage;
    if (data && queue.idle) stage.readTheme();
    if (data && queue.idle && !stage.gestures.some((gestures) => gestures.drag)) {
      const news = await (await fetch(new URL(`../pulse/${queue.session}`, import.meta.url))).json();
      [crowded, later] = [news.crowded, news.later];
      for (const clock of document.querySelectorAll("[data-clock]")) {
        clock.textContent = news.clocks?.[clock.dataset.clock] ?? "";
      }
      const outdated = news.gone || news.version !== stage.data.version || stage.data.dark !== stage.dark;
      const waits = later && performance.now() < queue.postedAt + REST_MS;
      if (queue.idle && outdated && !waits) stage.looked();
    }
  } catch {
    // The server is away. Streamlit says so, and reconnects.
  }
  let waited = 0;
  const timer = setInterval(() => {
    waited += 200;
    if (waited < (stage.data?.busy && !later ? 200 : 1000) * (crowded ? 5 : 1)) return;
    clearInterval(timer);
    pulse();
  }, 200);
}
pulse();
