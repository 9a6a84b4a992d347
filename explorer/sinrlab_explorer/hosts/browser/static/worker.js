// A Web Worker with Python in it. It either holds the engine or runs jobs, and page.py does the work.
import { startPython } from "./python.js";

const FOLDER = new URL(".", import.meta.url).href;

const inbox = [];
let handle = null; // once Python is ready, it takes all the messages that are waiting

onmessage = ({ data }) => {
  if (data.role) return start(data.role).catch(die);
  // Messages that came while Python was busy arrive before the timer fires, and get one frame between them.
  if (inbox.push(data) === 1) setTimeout(drain);
};
onunhandledrejection = ({ reason }) => die(reason);

function drain() {
  try {
    handle?.(inbox.splice(0));
  } catch (error) {
    die(error);
  }
}

function die(error) {
  console.error(error);
  postMessage({ died: true });
}

async function start({ origin }) {
  watchDownloads();
  const read = async (name) => (await fetch(FOLDER + name)).arrayBuffer();
  const python = await startPython(FOLDER, read, (share) => postMessage({ progress: { share } }));
  handle = origin ? serveEngine(python, origin) : serveJobs(python);
}

// Count the bytes for the progress bar, and give WebAssembly the type that it needs, which some servers do not know.
function watchDownloads() {
  const plainFetch = fetch;
  let bytes = 0;
  const count = async (reader) => {
    for (let part; !(part = await reader.read()).done; ) postMessage({ progress: { bytes: (bytes += part.value.length) } });
  };
  self.fetch = async (address, options) => {
    const response = await plainFetch(address, options).catch((error) => die(error));
    if (!response.ok) die(`${address}: ${response.status}`);
    if (/\.(wasm|zip)$/.test(address)) count(response.clone().body.getReader());
    const headers = { "Content-Type": "application/wasm" };
    const mistyped = /\.wasm$/.test(address) && response.headers.get("Content-Type") !== headers["Content-Type"];
    return mistyped ? new Response(response.body, { headers }) : response;
  };
}

// Python's bytes live in its own memory, and must be copied out to be posted.
function copied(bytes) {
  const copy = bytes.toJs();
  bytes.destroy();
  return copy;
}

function serveEngine({ page: module }, origin) {
  const startJob = (id, work, priority, delay, timeLimit) => postMessage({ startJob: { id, work: work.toJs(), priority, delay, timeLimit } });
  const page = module.Page(origin, startJob, (id) => postMessage({ stopJob: id }));
  postMessage({ text: page.greeting() });
  return (messages) => {
    let frameIsDue = false;
    for (const { text, report } of messages) {
      const preview = text && page.receive(text);
      if (report) page.report(report.id, report.phase, report.outcome, report.failure);
      if (preview) postMessage({ text: preview });
      else frameIsDue = true;
    }
    if (frameIsDue) postMessage({ text: page.frame() });
  };
}

function serveJobs({ page: module }) {
  const signalsWork = canRead(URL.createObjectURL(new Blob(["go on"], { type: "text/plain" }))); // a server's security policy may forbid it
  postMessage({ ready: true });
  return (messages) => {
    for (const { job } of messages) {
      const stop = () => signalsWork && !canRead(job.signal);
      postMessage({ outcome: copied(module.run_job(job.work, job.grace, (soFar) => postMessage({ soFar: soFar.toJs() }), stop)) });
    }
  };
}

function canRead(address) {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", address, false);
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}
