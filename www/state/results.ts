// The reports, made only from results that are current.
import { computed } from "@preact/signals";
import type { HeldStudy, Problem, Status } from "../generated/entrospect.js";
import { derived } from "./derived.ts";
import { isReading } from "./intake.ts";
import { isFitting } from "./microstates.ts";
import { focused, screen } from "./navigation.ts";
import { isPaused, pending, unmeasured } from "./runner.ts";
import { openStudy, statuses, statusOf, tasks, view } from "./study.ts";
import { finishedVariants } from "./variants.ts";
import { pool } from "./workers.ts";

/** Of the recordings that cannot be read, and of the tasks that failed. */
export const failures = computed((): Problem[] =>
  [...view.value.recordings, ...statuses.value].flatMap(({ problem }) => problem ?? []),
);

/** No result is about to arrive, though a cancelled run may lack some. */
export const isAtRest = computed(() => !isReading.value && !isFitting.value && (pending.value === 0 || isPaused.value));

const madeFrom = new WeakMap<HeldStudy, Status[]>();

/** The whole study as others may see it, once every task is done and some gave values. */
export const measured = computed(() => {
  if (!isAtRest.value || unmeasured.value > 0 || !statuses.value.some(({ outcome }) => outcome)) return undefined;
  void finishedVariants.value;
  const study = openStudy.snapshot("others");
  madeFrom.set(study, statuses.value);
  return study;
});

export const recordingReport = derived(
  () => {
    const task = focused.value;
    const outcome = task && statusOf(task)?.outcome;
    if (!task || !outcome || screen.value !== "Results" || isFitting.value) return undefined;
    return { task, outcome, view: view.value };
  },
  ({ task, outcome }) => {
    const study = openStudy.snapshotOf(task, outcome);
    return pool.run((core) => core.report(study), { urgent: true });
  },
  ({ task, outcome, view }) => [task.id, outcome.detail, view],
);

export const cohortReport = derived(
  () => (tasks.value.length > 1 ? measured.value : undefined),
  (study, signal) => pool.run((core) => core.report(study), { signal, urgent: true }),
);

/** The current one, or while that only waits to take in more variants, the one before. */
export const shownCohortReport = computed(() => {
  const before = cohortReport.latest.value;
  return (
    cohortReport.current.value ?? (before && madeFrom.get(before.input) === statuses.value ? before.output : undefined)
  );
});
