// The engine's slow work runs in further Web Workers, so that it never blocks a drag.
//
// A worker that is running Python hears no message, and shared memory would need special headers from the server.
// So each job gets the address of an empty blob, which its worker keeps reading. Revoking it asks the job to stop.
import { EMBEDDED } from "./client/storage.js";

const LONG = 1; // as in engine/jobs.py
const MAX_WORKERS = 2;
const KILL_SECONDS = 3; // a job that has not ended this long after its grace loses its worker
const DIED = "The solver stopped unexpectedly, perhaps for lack of memory. Your work is unchanged.";

// With an `origin` in its `role` the worker holds the engine, and otherwise it runs jobs.
export function startWorker(role, onMessage, onDeath) {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  const die = () => {
    worker.onmessage = worker.onerror = null;
    onDeath();
  };
  worker.onmessage = ({ data }) => (data.died ? die() : onMessage(data));
  worker.onerror = die;
  worker.postMessage({ role });
  return worker;
}

export class JobPool {
  constructor(report) {
    this.report = report; // tells the engine: { id, phase, outcome, failure }
    this.waiting = [];
    this.runners = []; // each has its `worker`, whether that is `ready`, and its `job`
    this.isOpen = false;
  }

  // The first worker starts once the page is live, so as not to slow that down. An embedded page waits for a job.
  open() {
    if (this.isOpen) return;
    this.isOpen = true;
    if (!EMBEDDED) this.addRunner();
    this.dispatch();
  }

  close() {
    this.isOpen = false;
    for (const runner of [...this.runners]) this.remove(runner);
  }

  submit(job) {
    job.grace = job.priority === LONG ? 8 : 0; // seconds in which a stopped job may finish its best answer
    this.waiting.push(job);
    setTimeout(() => {
      job.due = true;
      this.dispatch();
    }, 1000 * job.delay);
  }

  stop(id) {
    const runner = this.runners.find((one) => one.job?.id === id);
    if (runner) {
      URL.revokeObjectURL(runner.job.signal);
      runner.job.timers.push(setTimeout(() => this.remove(runner), 1000 * (runner.job.grace + KILL_SECONDS)));
    } else if (this.waiting.some((job) => job.id === id)) {
      this.waiting = this.waiting.filter((job) => job.id !== id);
      this.report({ id, phase: "done" });
    }
  }

  // The most urgent job goes first. A further worker is started only if all are busy with long work.
  dispatch() {
    const [job] = this.waiting.filter((one) => one.due).sort((a, b) => a.priority - b.priority);
    if (!job || !this.isOpen) return;
    const free = this.runners.find((runner) => runner.ready && !runner.job);
    if (free) this.run(free, job);
    else if (this.runners.length < MAX_WORKERS && this.runners.every((runner) => runner.job?.priority === LONG)) this.addRunner();
  }

  run(runner, job) {
    this.waiting = this.waiting.filter((other) => other !== job);
    job.signal = URL.createObjectURL(new Blob(["go on"], { type: "text/plain" }));
    job.timers = [setTimeout(() => this.stop(job.id), 1000 * job.timeLimit)];
    runner.job = job;
    runner.worker.postMessage({ job: { work: job.work, grace: job.grace, signal: job.signal } });
    this.report({ id: job.id, phase: "running" });
    this.dispatch();
  }

  addRunner() {
    const runner = { ready: false, job: null };
    const receive = ({ ready, soFar, outcome }) => {
      runner.ready ||= ready;
      if (soFar) this.report({ id: runner.job.id, phase: "running", outcome: soFar });
      if (outcome) this.finish(runner, { outcome });
      this.dispatch();
    };
    runner.worker = startWorker({}, receive, () => {
      // If Python cannot even start, the waiting jobs fail too, or workers would be started for them without end.
      if (!runner.ready) for (const { id } of this.waiting.splice(0)) this.report({ id, phase: "done", failure: DIED });
      this.remove(runner, DIED);
    });
    this.runners.push(runner);
  }

  finish(runner, result) {
    const { job } = runner;
    if (!job) return;
    runner.job = null;
    job.timers.forEach(clearTimeout);
    URL.revokeObjectURL(job.signal);
    this.report({ id: job.id, phase: "done", ...result });
  }

  remove(runner, failure) {
    runner.worker.onmessage = null;
    runner.worker.terminate();
    this.runners = this.runners.filter((other) => other !== runner);
    this.finish(runner, { failure });
    this.dispatch();
  }
}
