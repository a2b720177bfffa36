// Starting a web worker, and noticing its end.
import { wrap } from "comlink";
import type { LaunchedWorker } from "./pool.ts";
import type { WorkerApi } from "./worker.ts";

/** The bundler puts worker.ts here. */
declare const WORKER_SOURCE: string;

const address = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

export function launchWorker(module: WebAssembly.Module): LaunchedWorker {
  const worker = new Worker(address);
  const core = wrap<WorkerApi>(worker);
  const died = new AbortController();
  worker.addEventListener("error", (event) => died.abort(new Error(event.message)));
  // A worker that is killed sends no event, but its lock comes free.
  const lock = `entrospect ${Math.random()}`;
  const noticeDeath = (): void => died.abort(new Error("its worker was ended"));
  void core.stayLocked(lock).then(async (isLocked) => isLocked && navigator.locks.request(lock, noticeDeath));
  const ready = core.start(module);
  // The work that waits for it is told of a failure.
  ready.catch(() => undefined);
  return { core, ready, died: died.signal, terminate: () => worker.terminate() };
}
