// Browsers offer `navigator.clipboard` only on https:// and localhost. Streamlit's copy buttons need its `writeText`.
// Its tables need it to exist, and when it cannot read, they take what is pasted from the paste event.
export function provideClipboard() {
  if (!navigator.clipboard) Object.defineProperty(navigator, "clipboard", { value: { writeText } });
}

async function writeText(text) {
  const fill = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
    event.stopImmediatePropagation(); // or a table would copy its own cells
  };
  addEventListener("copy", fill, true);
  const copied = document.execCommand("copy");
  removeEventListener("copy", fill, true);
  if (!copied) throw new Error("The browser refused to copy.");
}
