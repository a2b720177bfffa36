// Does the work that the open study says is missing, and aborts what it no longer wants.
import { batch, computed, effect, type ReadonlySignal, signal, untracked } from "@preact/signals";
import { asProblem } from "../core/problems.ts";
import type { Status, Task } from "../generated/entrospect.js";
import { measure } from "./measure.ts";
import { change, openStudy, refreshStatuses, statuses, tasks } from "./study.ts";
import { throttle } from "./throttle.ts";
import { workerCount } from "./workers.ts";

/** Enough jobs for a worker that progress moves, and that the workers finish together. */
const PARTS_PER_WORKER = 3;
/** Each redraw takes a core from the workers, so results and progress are shown a few times a second. */
const SHOW_AFTER_MS = 300;

const paused = signal(false);
export const isPaused: ReadonlySignal<boolean> = paused;

const isUnmeasured = ({ outcome, problem }: Status): boolean => !outcome && !problem;
/** How many tasks wait for their values. */
export const unmeasured = computed(() => statuses.value.filter(isUnmeasured).length);
/** Those, and the ones that wait only for the traces that a saved study lacks. */
export const pending = computed(() => statuses.value.filter((status) => status.work ?? isUnmeasured(status)).length);
export const hasCrashed = computed(() => statuses.value.some(({ problem }) => problem?.kind === "crashed"));

/** Since the workers were last idle. */
export const progress = signal({ startedAt: 0, share: 0 });

/** These two are by task. */
const running = new Map<string, { key: string; stop: AbortController }>();
const shares = new Map<string, number>();
let hasNewResults = false;

const show = throttle(() => {
  const share = [...shares.values()].reduce((sum, own) => sum + own, 0) / Math.max(1, shares.size);
  batch(() => {
    progress.value = { ...progress.peek(), share };
    if (hasNewResults) refreshStatuses();
    hasNewResults = false;
  });
}, SHOW_AFTER_MS);

async function run(task: Task, status: Status, parts: number): Promise<void> {
  const stop = new AbortController();
  const report = (share: number): void => {
    if (stop.signal.aborted) return;
    shares.set(task.id, share);
    show.soon();
  };
  running.set(task.id, { key: task.key, stop });
  report(0);
  try {
    const outcome = await measure(task, status, { parts, signal: stop.signal, report });
    if (stop.signal.aborted) return;
    openStudy.finish(task, outcome);
  } catch (thrown) {
    if (stop.signal.aborted) return;
    openStudy.fail(task, asProblem(thrown));
  }
  report(1);
  // After a failure, this ends the task's other jobs.
  stop.abort();
  running.delete(task.id);
  hasNewResults = true;
  if (running.size === 0) show.now();
}

function schedule(wanted: Task[], statuses: Status[]): void {
  const keys = new Map(wanted.map(({ id, key }) => [id, key]));
  for (const [id, { key, stop }] of running) {
    if (keys.get(id) === key) continue;
    stop.abort();
    running.delete(id);
    shares.delete(id);
  }
  const due = wanted.flatMap((task, index) => {
    const status = statuses[index];
    return status?.work && !running.has(task.id) ? [{ task, status }] : [];
  });
  if (due.length > 0 && running.size === 0) {
    shares.clear();
    progress.value = { startedAt: performance.now(), share: 0 };
  }
  // A cohort is split by recording, and a few recordings by channels.
  const parts = due.length > workerCount.value ? 1 : Math.ceil((PARTS_PER_WORKER * workerCount.value) / due.length);
  for (const { task, status } of due) void run(task, status, parts);
}

effect(() => {
  const wanted = paused.value ? [] : tasks.value;
  const now = statuses.value;
  untracked(() => schedule(wanted, now));
});

export function setPaused(isPaused: boolean): void {
  if (isPaused === paused.value) return;
  // Results that are not shown yet would look like missing work.
  batch(() => {
    show.now();
    paused.value = isPaused;
  });
}

/** Measures again the tasks whose workers crashed. */
export const retry = (): void => change((study) => study.retry());
