// The page's pools of workers.
import { effect, signal } from "@preact/signals";
import { type LaunchedWorker, Pool } from "../core/pool.ts";

export const MOST_WORKERS = 32;
export const workerCount = signal(1);

let launch: () => LaunchedWorker;

/** For measuring. */
export const pool = new Pool(() => launch());
/** For quick questions and the viewer, which must not wait behind the measuring. */
export const aside = new Pool(() => launch());

const slow = new Pool(() => launch());

/** For the trends, which must wait behind neither of those, nor hold up a page of traces. It starts when first used. */
export function background(): Pool {
  slow.resize(1);
  return slow;
}

/** Until this is called, work only waits. */
export function startWorkers(launcher: () => LaunchedWorker, count: number): void {
  launch = launcher;
  workerCount.value = Math.min(count, MOST_WORKERS);
  aside.resize(1);
  effect(() => pool.resize(workerCount.value));
}
