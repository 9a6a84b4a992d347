// Files that are dropped on the page or picked, and files that the engine has made for the user to save.
import { bytesOf } from "./links.js";

export function listenToFiles(stage) {
  const forCanvas = (event) => event.dataTransfer?.types.includes("Files") && !event.target.closest?.("[role=dialog]");
  document.addEventListener("dragover", (event) => forCanvas(event) && event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!forCanvas(event)) return;
    event.preventDefault();
    openFiles(stage, [...event.dataTransfer.files]);
  });
  stage.app.addEventListener("change", async ({ target }) => {
    if (!target.matches("[data-open]") || !target.files.length) return;
    await openFiles(stage, [...target.files]);
    target.value = ""; // so that the same file can be chosen again
  });
}

async function openFiles(stage, files) {
  const { maxFileBytes } = stage.data;
  if (files.reduce((sum, file) => sum + file.size, 0) > maxFileBytes) {
    return stage.send({ op: "refuse", text: `That is over the limit of ${maxFileBytes / 1e6} MB.` });
  }
  try {
    stage.send({ op: "open", files: await Promise.all(files.map(encoded)) });
  } catch {
    stage.send({ op: "refuse", text: "That could not be read. Drop a file, not a folder." });
  }
}

function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve([file.name, reader.result.split("base64,")[1] ?? ""]);
    reader.onerror = reject;
    reader.readAsDataURL(file);
  });
}

// A frame repeats a file until the engine hears that it was saved.
export function saveDownloads(stage, downloads = {}) {
  for (const [id, { name, data }] of Object.entries(downloads)) {
    if (stage.savedDownloads.has(id)) continue;
    stage.savedDownloads.add(id);
    const href = URL.createObjectURL(new Blob([bytesOf(data)], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    stage.send({ op: "downloaded", id });
  }
}
