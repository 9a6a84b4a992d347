// Streamlit forgets a download button's file when it redraws the dialog. A click just after a change would
// fail, or fetch the figure as it was. Such a click waits here for the new button.
import { isRunning } from "./streamlit.js";

const BUTTON = "[data-testid=stDownloadButton] button";
const QUIET_MS = 700; // time for a change to reach the server, and for the server to say that it is busy

export function holdEarlyDownloads() {
  let changed = -Infinity;
  const early = () => performance.now() < changed + QUIET_MS || isRunning();

  const watch = async (event) => {
    const button = event.target.closest?.(BUTTON);
    if (!button && event.target.closest?.("[role=dialog], [role=listbox]")) changed = performance.now();
    if (!button || event.type !== "click" || !event.isTrusted || !early()) return;
    event.stopPropagation();
    const label = button.textContent;
    while (early()) await new Promise((resolve) => setTimeout(resolve, 50));
    [...document.querySelectorAll(BUTTON)].find((other) => other.textContent === label)?.click();
  };
  for (const type of ["click", "input", "keydown"]) addEventListener(type, watch, true);
}
