// What the canvas needs to know of Streamlit's own page.
export function isRunning() {
  return /^(running|rerunRequested)$/.test(document.querySelector("[data-testid=stApp]")?.dataset.testScriptState);
}

// The canvas can only ask for a run of the stage, which Streamlit ignores until a new session has had a whole run.
// The click comes a moment later, or Streamlit would merge it into a run of the stage that was just asked for.
export function runWholePage() {
  if (!isRunning()) setTimeout(() => document.querySelector(".st-key-run_again button")?.click(), 100);
}
