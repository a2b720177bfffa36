// Reports and downloads, made only from results that are current.
import { computed } from "@preact/signals";
import type * as T from "../core/types.ts";
import { derived } from "./derived.ts";
import { reading } from "./intake.ts";
import { currentResult, pending, type Task, tasks } from "./runner.ts";
import { alert, focus, nameOf, recordings, roster, screen } from "./study.ts";
import { pool } from "./workers.ts";

export const failures = computed((): T.Problem[] => [
  ...recordings.value.flatMap((recording) =>
    recording.problem ? [{ ...recording.problem, file: nameOf(recording) }] : [],
  ),
  ...tasks.value.flatMap((task) => currentResult(task)?.problem ?? []),
]);

/** Every task that gave results, once none is left to do. */
export const measured = computed(() => {
  if (reading.value > 0 || pending.value > 0 || !roster.current.value) return undefined;
  const done = tasks.value.flatMap((task) => {
    const outcome = currentResult(task)?.outcome;
    return outcome ? [{ ...task, outcome }] : [];
  });
  return done.length > 0 ? done : undefined;
});

/** The task in focus; a study of one recording is always in focus. */
export const focused = computed((): Task | undefined =>
  tasks.value.length === 1 ? tasks.value[0] : tasks.value.find(({ id }) => id === focus.value),
);
const focusedOutcome = computed(() => focused.value && currentResult(focused.value)?.outcome);

export const recordingReport = derived(
  () => {
    const [task, outcome] = [focused.value, focusedOutcome.value];
    return task && outcome && roster.current.value && screen.value === "Results" ? { task, outcome } : undefined;
  },
  ({ task, outcome }) =>
    pool.run((core) => core.recordingReport(task.recipe.toml, task.member, outcome), { urgent: true }),
);

export const cohortReport = derived(
  () => (measured.value && tasks.value.length > 1 ? { done: measured.value, failures: failures.value } : undefined),
  ({ done, failures }, signal) => {
    const [members, summaries] = [done.map(({ member }) => member), done.map(({ outcome }) => outcome.summary)];
    return pool.run((core) => core.cohortReport(done[0]?.recipe.toml ?? "", members, summaries, failures), {
      signal,
      urgent: true,
    });
  },
);

export function save(name: string, ...parts: BlobPart[]): void {
  const link = Object.assign(document.createElement("a"), {
    download: name,
    href: URL.createObjectURL(new Blob(parts)),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function saveTable(table: "features.csv" | "pairs.csv" | "time_courses.csv"): void {
  const rows = (measured.value ?? []).map(({ recipe, member, outcome }, index) =>
    pool.run((core) => core.tableRows(table, recipe.toml, member, outcome, index === 0)),
  );
  Promise.all(rows).then((parts) => save(table, ...parts), alert);
}
