// Tells a screen reader the verdict and the state of a goal. They change many times during a drag,
// so their words are copied to a live region only once the page is at rest.
const QUIET_MS = 300;

const region = Object.assign(document.createElement("div"), { className: "sl-announcer", ariaLive: "polite", ariaAtomic: "true" });
document.body.append(region);

export function announce(text) {
  region.textContent = text;
}

export function announceChanges(stage) {
  const textOf = (selector) => document.querySelector(selector)?.textContent;
  let last = "";
  setInterval(() => {
    if (!stage.queue.idle || stage.gestures.some((gestures) => gestures.drag)) return;
    const goal = textOf(".sl-goal[data-met=true]") ? "The goal is met" : textOf(".sl-goal .sl-bad");
    const parts = [textOf(".sl-lesson h3"), textOf(".sl-verdict b")?.replace(/^[✓✕] |\.$/g, ""), goal];
    const text = parts.filter(Boolean).join(". ");
    if (text !== last) announce((last = text));
  }, QUIET_MS);
}
