// Starts the core in Node, with workers that run on this thread. Import it before anything from www/state.
import "./blobs.ts";
import { readFileSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { createCore } from "../../www/core/jobs.ts";
import type { LaunchedWorker, RemoteCore } from "../../www/core/pool.ts";
import { initSync } from "../../www/generated/entrospect.js";
import { startWorkers } from "../../www/state/workers.ts";

initSync({ module: readFileSync("www/generated/entrospect_bg.wasm") });

type JobName = keyof RemoteCore;

export const workers = {
  /** Every job that has finished, in order. */
  done: [] as JobName[],
  terminated: 0,
  /** Runs before each job, and may hold it up or make it crash. */
  before: undefined as ((job: JobName) => unknown) | undefined,
};

export function launchOnThisThread(): LaunchedWorker {
  let isTerminated = false;
  const jobs = Object.entries(createCore()).map(([name, job]) => {
    const run = async (...values: unknown[]): Promise<unknown> => {
      await setImmediate();
      await workers.before?.(name as JobName);
      await setImmediate();
      if (isTerminated) return new Promise(() => undefined);
      const answer: unknown = Reflect.apply(job, undefined, values);
      workers.done.push(name as JobName);
      return answer;
    };
    return [name, run];
  });
  const terminate = (): void => {
    isTerminated = true;
    workers.terminated++;
  };
  return { core: Object.fromEntries(jobs), ready: Promise.resolve(), died: new AbortController().signal, terminate };
}

startWorkers(launchOnThisThread, 2);
