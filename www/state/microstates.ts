// Finds the cohort's microstates once everything else is measured, and fits them back to each recording.
import { computed, effect, signal, untracked } from "@preact/signals";
import { asProblem } from "../core/problems.ts";
import type { HeldOutcome, MissingMicrostates, Status, Task } from "../generated/entrospect.js";
import { alert } from "./alerts.ts";
import { isReading } from "./intake.ts";
import { pending } from "./runner.ts";
import { openStudy, refreshStatuses, sourceOf, statuses, statusOf, view } from "./study.ts";
import { pool } from "./workers.ts";

/** A fit that failed is tried again only once the study has changed. The results then say who lacks values. */
const failedAt = signal<Status[]>();

const missing = computed(() =>
  failedAt.value === statuses.value || isReading.value || pending.value > 0
    ? undefined
    : openStudy.missingMicrostates(),
);
export const isFitting = computed(() => missing.value !== undefined);

async function fit({ cohort, tasks }: MissingMicrostates, signal: AbortSignal): Promise<void> {
  const [study, { toml }] = [openStudy.snapshot("oneself"), view.value.recipe];
  const maps = await pool.run((core) => core.microstates(study, cohort), { signal });
  const fitBack = async (task: Task): Promise<[Task, HeldOutcome]> => {
    const outcome = statusOf(task)?.outcome;
    if (!task.file || !outcome) throw new Error("a task with no file or no outcome was to be fitted");
    const source = sourceOf(task.file);
    try {
      return [task, await pool.run((core) => core.fitBack(source, toml, outcome, maps), { signal })];
    } catch (thrown) {
      throw asProblem(thrown, task.member.recording);
    }
  };
  const fitted = await Promise.all(tasks.map(fitBack));
  if (signal.aborted) return;
  for (const [task, outcome] of fitted) openStudy.finishFit(task, outcome);
  refreshStatuses();
}

effect(() => {
  const work = missing.value;
  if (!work) return;
  const stop = new AbortController();
  untracked(() => fit(work, stop.signal)).catch((thrown: unknown) => {
    if (stop.signal.aborted) return;
    alert(asProblem(thrown));
    failedAt.value = statuses.peek();
  });
  return () => stop.abort();
});
