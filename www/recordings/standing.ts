// How far each recording has got.
import { computed } from "@preact/signals";
import type { Problem, ProblemKind, RecordingId, RecordingView, Status } from "../generated/entrospect.js";
import { statuses, view } from "../state/study.ts";
import type { Column } from "./columns.ts";
import { counted } from "./words.ts";

export interface Standing {
  text: string;
  problem?: Problem;
  /** The task whose results can be shown. */
  finished?: string;
  warnings?: string[];
}

const NEEDS: Partial<Record<ProblemKind, string>> = {
  needs_rate: "needs a rate",
  missing_part: "needs a file",
  too_short: "too short",
};

/** A recording has a task for each annotated condition, or else just one. */
const tasksByRecording = computed(() => {
  const all = new Map<RecordingId, (Status & { id: string })[]>();
  for (const [index, { id, recording }] of view.value.tasks.entries()) {
    const status = statuses.value[index];
    if (status) all.set(recording, [...(all.get(recording) ?? []), { ...status, id }]);
  }
  return all;
});

export function standingOf(recording: RecordingView): Standing {
  const tasks = tasksByRecording.value.get(recording.id) ?? [];
  const problem = recording.problem ?? tasks.find(({ problem }) => problem)?.problem;
  if (problem) return { text: NEEDS[problem.kind] ?? "failed", problem };
  const finished = tasks.find(({ outcome }) => outcome)?.id;
  if (finished === undefined) return { text: "waiting" };
  const warnings = [...new Set(tasks.flatMap(({ warnings }) => warnings))];
  if (recording.review.excluded !== null) return { text: "excluded", finished, warnings: [recording.review.excluded] };
  const text = warnings.length === 0 ? "results" : `results, ${counted(warnings.length, "note")}`;
  return { text, finished, warnings };
}

export const STATUS: Column = { key: "status", heading: "Status", textOf: (recording) => standingOf(recording).text };
