// The study as the core takes it, and the reports, made only from results that are current.
import { computed } from "@preact/signals";
import type * as T from "../core/types.ts";
import { historyOf } from "./decisions.ts";
import { derived } from "./derived.ts";
import { reading } from "./intake.ts";
import { currentResult, pending, type Task, tasks, tasksOf } from "./runner.ts";
import { assumptions, focus, nameOf, notes, type Recording, recordings, roster, screen, usesCodes } from "./study.ts";
import { pool } from "./workers.ts";

export const failures = computed((): T.Problem[] => [
  ...recordings.value.flatMap((recording) =>
    recording.problem ? [{ ...recording.problem, file: nameOf(recording) }] : [],
  ),
  ...tasks.value.flatMap((task) => {
    const problem = currentResult(task)?.problem;
    return problem ? [{ ...problem, file: task.member.recording }] : [];
  }),
]);

export interface Held {
  study: T.Study;
  /** For each of the study's entries. */
  listed: Recording[];
  /** For each of its parts that has no problem. */
  outcomes: T.Outcome[];
}

/** Whatever is finished so far. */
export const held = computed((): Held | undefined => {
  const [input, now] = [roster.latest.value?.input, roster.current.value];
  if (reading.value > 0 || !input || !now) return undefined;
  const outcomes: T.Outcome[] = [];
  const entries = now.members.map((member, index): T.StudyEntry => {
    const recording = input.recordings[index] as Recording;
    const parts = tasksOf(recording).flatMap((task) => {
      const { outcome, problem = null } = currentResult(task) ?? {};
      if (outcome) outcomes.push(outcome);
      return (outcome ?? problem) ? [{ member: task.member, within: task.decisions.within ?? null, problem }] : [];
    });
    if (recording.problem) parts.push({ member, within: null, problem: { ...recording.problem, file: null } });
    return { member, sha256: "", decisions: historyOf(recording).now, parts };
  });
  const warnings = [...(usesCodes.value ? [] : notes.value), ...now.unmatched];
  const has_codes = usesCodes.value;
  const study = { recipe: input.recipe.toml, assumptions: assumptions.value, recordings: entries, warnings, has_codes };
  return { study, listed: input.recordings, outcomes };
});

/** The whole study, once nothing is left to do and something gave results. */
export const measured = computed(() => (pending.value === 0 && held.value?.outcomes.length ? held.value : undefined));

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
  ({ task: { recipe, member }, outcome }) => {
    const study = { recipe: recipe.toml, recordings: [{ member, parts: [{ member }] }], has_codes: usesCodes.value };
    return pool.run((core) => core.report(study, [outcome]), { urgent: true });
  },
);

export const cohortReport = derived(
  () => (tasks.value.length > 1 ? measured.value : undefined),
  ({ study, outcomes }, signal) => pool.run((core) => core.report(study, outcomes), { signal, urgent: true }),
);
