// A worker's entry point: one wasm instance, which does the jobs of jobs.ts.
import { expose } from "comlink";
import * as wasm from "../generated/entrospect.js";
import { createCore } from "./jobs.ts";

const api = {
  ...createCore(),
  /** Takes a lock that the browser frees when this worker ends, and says whether it could. */
  stayLocked: (name: string): Promise<boolean> =>
    new Promise<boolean>((answer, failed) =>
      navigator.locks.request(name, () => new Promise(() => answer(true))).catch(failed),
    ).catch(() => false),
  start(module: WebAssembly.Module): void {
    // The benchmarks time the kernels and read the memory through these.
    Object.assign(self, { wasm, memory: wasm.initSync({ module }).memory });
  },
};

export type WorkerApi = typeof api;
expose(api);
