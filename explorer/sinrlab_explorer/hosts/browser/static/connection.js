// The connection to the engine's Web Worker. A worker that dies is replaced, and the client then restores its work.
import { JobPool, startWorker } from "./jobs.js";

const MAX_SILENT_SECONDS = 90; // after that, a worker that owes an answer counts as dead
const CANNOT_START =
  "sinrlab could not start. Check the connection and reload the page. It needs a recent Chrome, Edge, Firefox or Safari.";

export class WorkerConnection {
  constructor(origin, { onProgress, onFailure }) {
    Object.assign(this, { origin, onProgress, onFailure });
    this.deaths = 0; // since the last frame
    this.silentSeconds = null; // counted only while an answer is due
    setInterval(() => this.silentSeconds !== null && ++this.silentSeconds > MAX_SILENT_SECONDS && this.restart(), 1000);
  }

  open(listener) {
    this.listener = listener; // it is greeted once `start` has been called and Python is ready
  }

  send(message) {
    this.silentSeconds ??= 0;
    this.worker.postMessage({ text: JSON.stringify(message) });
  }

  start() {
    const worker = startWorker({ origin: this.origin }, (message) => this.receive(message), () => this.restart());
    this.worker = worker;
    this.jobs = new JobPool((report) => worker.postMessage({ report }));
  }

  receive({ progress, text, startJob, stopJob }) {
    if (progress) this.onProgress(progress);
    if (startJob) this.jobs.submit(startJob);
    if (stopJob) this.jobs.stop(stopJob);
    if (!text) return;
    const message = JSON.parse(text);
    this.silentSeconds = null;
    if (message.frame) {
      this.deaths = 0;
      this.jobs.open();
    }
    this.listener.receive(message);
  }

  restart() {
    this.worker.terminate();
    this.jobs.close();
    this.silentSeconds = null;
    if (++this.deaths > 2) return this.onFailure(CANNOT_START);
    // The unconfirmed edits have been tried twice, so one of them is probably the cause.
    if (this.deaths === 2 && this.listener.pending.length) {
      this.listener.pending = [{ op: "refuse", text: "The last change was too much for this browser, and was left out." }];
    }
    if (this.listener.session) this.listener.lost("Python has stopped, and is starting again. Your work is kept.");
    this.start();
  }
}
