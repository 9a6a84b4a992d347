// What the canvas needs to know of Streamlit's own page.
export function isRunning() {
  return /^(running|rerunRequested)$/.test(document.querySelector("[data-testid=stApp]")?.dataset.testScriptState);
}

// The canvas can only ask for a run of the stage, which Streamlit ignores until a new session has had a whole run.
export function runWholePage() {
  if (!isRunning()) document.querySelector(".st-key-run_again button")?.click();
}
