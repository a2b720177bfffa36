// The open study. The core owns it and all of its rules; this file makes signals of what the core shows. Whatever
// follows from a change watches those: intake.ts inspects files again, runner.ts measures, and keeping.ts stores.
import { batch, computed, type ReadonlySignal, signal } from "@preact/signals";
import type { Source } from "../core/jobs.ts";
import { asProblem } from "../core/problems.ts";
import * as wasm from "../generated/entrospect.js";
import type {
  Edit,
  Facts,
  PathView,
  Problem,
  RecordingFile,
  RecordingId,
  Status,
  Task,
  View,
} from "../generated/entrospect.js";

/** The forms, the built-in recipes and the lessons. */
export const catalogue = wasm.catalogue();

/** For www/state alone, which changes it through `change`. */
export const openStudy = new wasm.OpenStudy();

const latestView = signal(openStudy.view());
const latestStatuses = signal(openStudy.statuses());
const latestStale = signal(openStudy.stale());

export const view: ReadonlySignal<View> = latestView;
/** One for each of the view's tasks. */
export const statuses: ReadonlySignal<Status[]> = latestStatuses;
/** The recordings that must be inspected again before they can be measured. */
export const stale: ReadonlySignal<RecordingFile[]> = latestStale;
export const tasks = computed(() => view.value.tasks);

const statusById = computed(() => new Map(tasks.value.map(({ id }, index) => [id, statuses.value[index]])));
export const statusOf = (task: Task): Status | undefined => statusById.value.get(task.id);

/** For a change that touches only results. */
export function refreshStatuses(): void {
  latestStatuses.value = openStudy.statuses();
}

/** Does something to the open study, and then shows it. If `act` throws, the core has changed nothing. */
export function change<T>(act: (study: wasm.OpenStudy) => T): T {
  const result = act(openStudy);
  batch(() => {
    latestView.value = openStudy.view();
    latestStale.value = openStudy.stale();
    refreshStatuses();
  });
  return result;
}

/** One step of undo. A faulty edit changes nothing, and its problem is returned. */
export function edit(edit: Edit): Problem | undefined {
  try {
    change((study) => study.edit(edit));
    return undefined;
  } catch (thrown) {
    return asProblem(thrown);
  }
}

export const undo = (): void => change((study) => study.undo());
export const redo = (): void => change((study) => study.redo());
export const setCodes = (on: boolean): void => change((study) => study.useCodes(on));

/** A component that calls this is drawn again when the study changes. Nothing while codes are on. */
export function pathOf(id: RecordingId): PathView | undefined {
  void view.value;
  return openStudy.path(id);
}

const knownFacts = computed(() => {
  void view.value;
  return new Map<RecordingId, Facts | undefined>();
});

/** The same object until the study changes. Nothing for a recording that cannot be read. */
export function factsOf(id: RecordingId): Facts | undefined {
  const known = knownFacts.value;
  if (!known.has(id)) known.set(id, openStudy.facts(id));
  return known.get(id);
}

/** The recordings' events, and what their headers state. */
export const contents = computed(() => {
  void view.value;
  return openStudy.contents();
});

/** A row for each task that is measured, the worst first. */
export const quality = computed(() => {
  void statuses.value;
  return openStudy.quality();
});

/** The pattern that gives each part of a path its role, for the `design` edit. */
export const patternOf = (path: PathView): string => wasm.patternOf(path);

/** What a worker opens a recording by. */
export const sourceOf = (file: RecordingFile): Source => ({ file, assumptions: view.value.assumptions });

/** Without the reader's annotations, which traces do not need, so that a new one does not have the file opened again. */
export const plainSourceOf = (file: RecordingFile): Source => sourceOf({ ...file, annotations: [] });

/** A problem that is not the view's own, with no name in it while codes are on. */
export function masked(problem: Problem | undefined): Problem | undefined {
  void view.value;
  return problem && openStudy.shown(problem);
}
