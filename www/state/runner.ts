// Keeps every recording measured by the present recipe and decisions. Work that they outdate is aborted.
import { computed, effect, signal, untracked } from "@preact/signals";
import { proxy } from "comlink";
import { asProblem } from "../core/pool.ts";
import type * as T from "../core/types.ts";
import { historyOf } from "./decisions.ts";
import { ABSENT, type Recording, type Result, roster } from "./study.ts";
import { pool, workerCount } from "./workers.ts";

/** A recording, or one annotated condition of it. */
export interface Task {
  id: string;
  recording: Recording;
  source: T.Source;
  member: T.Member;
  recipe: T.Recipe;
  decisions: T.Decisions;
  /** Of everything that its values depend on. */
  key: string;
}

/** Enough jobs for a worker that progress moves, and that the workers finish together. */
const PARTS_PER_WORKER = 3;

export const taskId = ({ id }: Recording, within: string | null): string => `${id}:${within ?? ""}`;

export const taskKey = (recipe: T.Recipe, assumptions: T.Assumptions, decisions: T.Decisions): string =>
  JSON.stringify([recipe.key, assumptions, decisions]);

const tasksById = computed(() => {
  const { input, output } = roster.latest.value ?? {};
  const own = (recording: Recording, index: number): Task[] =>
    (input && recording.facts ? (output?.tasks[index] ?? []) : []).map(([member, within]) => {
      const { id, place, assumptions } = recording;
      const [recipe, decisions] = [input?.recipe as T.Recipe, { ...historyOf(recording).now, within }];
      const key = taskKey(recipe, assumptions, decisions);
      return {
        id: taskId(recording, within),
        recording,
        source: { id, place, assumptions },
        member,
        recipe,
        decisions,
        key,
      };
    });
  return new Map(input?.recordings.map((recording, index) => [recording.id, own(recording, index)]));
});
export const tasks = computed((): Task[] => [...tasksById.value.values()].flat());
export const tasksOf = ({ id }: Recording): Task[] => tasksById.value.get(id) ?? [];

const results = signal(new Map<string, Result>());
/** Results are shown a few times a second, since redrawing a long list for each would slow the workers down. */
const SHOW_AFTER_MS = 400;
const arrived = new Map<string, Result>();

function publish(): void {
  if (arrived.size === 0) return;
  const all = new Map([...results.peek(), ...arrived]);
  arrived.clear();
  results.value = all;
}

export const isPaused = signal(false);
/** Since the workers were last idle. */
export const progress = signal({ startedAt: 0, shares: new Map<string, number>() });

/** Each redraw takes a core from the workers. */
const PROGRESS_AFTER_MS = 200;
let progressTimer: number | undefined;

function showProgress(): void {
  progressTimer ??= window.setTimeout(() => {
    progressTimer = undefined;
    progress.value = { ...progress.value };
  }, PROGRESS_AFTER_MS);
}

/** The last result, even if it is out of date. */
export const lastResult = (task: Task): Result | undefined =>
  results.value.get(task.id) ?? task.recording.saved?.results.find(({ within }) => within === task.decisions.within);
export const currentResult = (task: Task): Result | undefined =>
  [
    ...(task.recording.saved?.results ?? []).filter(({ outcome }) => outcome ?? task.recording.isAbsent),
    results.value.get(task.id),
  ].find((result) => result?.key === task.key);
export const pending = computed(() => tasks.value.filter((task) => !currentResult(task)).length);

async function measure(
  { recording, source, recipe: { toml }, decisions }: Task,
  earlier: Blob | undefined,
  parts: number,
  signal: AbortSignal,
  report: (share: number) => void,
): Promise<T.Outcome> {
  if (recording.isAbsent) throw ABSENT;
  if (parts === 1) return pool.run((core) => core.whole(source, toml, decisions, earlier), { signal });
  const { cleaning, jobs } = await pool.run((core) => core.plan(source, toml, decisions, parts, earlier), { signal });
  const shares = jobs.map(() => 0);
  const run = (job: T.Job, index: number): Promise<Blob> => {
    const progressed = (share: number): void => {
      shares[index] = share;
      report(shares.reduce((sum, share) => sum + share) / shares.length);
    };
    return pool.run((core) => core.run(source, toml, cleaning, job, proxy(progressed)), { signal });
  };
  const pieces = await Promise.all(jobs.map(run));
  return pool.run((core) => core.assemble(source, toml, cleaning, pieces, earlier), { signal, urgent: true });
}

const running = new Map<string, { key: string; stop: AbortController }>();

function start(task: Task, parts: number): void {
  const stop = new AbortController();
  const report = (share: number): void => {
    if (stop.signal.aborted) return;
    progress.value.shares.set(task.id, share);
    showProgress();
  };
  const finish = (result: Pick<Result, "outcome" | "problem">): void => {
    if (stop.signal.aborted) return;
    report(1);
    // After a failure, this ends the task's other jobs.
    stop.abort();
    running.delete(task.id);
    if (arrived.size === 0) setTimeout(publish, SHOW_AFTER_MS);
    arrived.set(task.id, { key: task.key, recipeKey: task.recipe.key, ...result });
    if (running.size === 0) publish();
  };
  if (running.size === 0) progress.value = { startedAt: performance.now(), shares: new Map() };
  running.set(task.id, { key: task.key, stop });
  report(0);
  measure(task, lastResult(task)?.outcome?.detail, parts, stop.signal, report).then(
    (outcome) => finish({ outcome }),
    (thrown: unknown) => finish({ problem: { ...asProblem(thrown), file: null } }),
  );
}

const attempts = signal(0);

effect(() => {
  void attempts.value;
  const all = tasks.value;
  const wanted = new Map(isPaused.value ? [] : all.map((task) => [task.id, task.key]));
  untracked(() => {
    publish();
    for (const [id, { key, stop }] of running) {
      if (wanted.get(id) === key) continue;
      stop.abort();
      running.delete(id);
      progress.value.shares.delete(id);
    }
    const known = new Set(all.map(({ id }) => id));
    if ([...results.value.keys()].some((id) => !known.has(id)))
      results.value = new Map([...results.value].filter(([id]) => known.has(id)));
    const due = all.filter((task) => wanted.has(task.id) && !currentResult(task) && !running.has(task.id));
    // A cohort is split by recording, and a few recordings by channels.
    const parts = due.length > workerCount.value ? 1 : Math.ceil((PARTS_PER_WORKER * workerCount.value) / due.length);
    for (const task of due) start(task, parts);
  });
});

/** Forgets the results of the workers that crashed, so that they are measured again. */
export function retry(): void {
  results.value = new Map([...results.value].filter(([, { problem }]) => problem?.kind !== "crashed"));
  attempts.value++;
}
