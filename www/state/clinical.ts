// The review of one person's recording, which is processed by the reference's recipe and not by the study's.
import { computed, signal } from "@preact/signals";
import { sourceKey } from "../core/jobs.ts";
import { asProblem, badInput } from "../core/problems.ts";
import * as wasm from "../generated/entrospect.js";
import type { DescribedReference, HeldOutcome, RecordingId, ReviewRequest, Task } from "../generated/entrospect.js";
import { derived } from "./derived.ts";
import { focused, screen, type Selection, taskOf } from "./navigation.ts";
import { toNumber } from "./numbers.ts";
import { measured } from "./results.ts";
import { sourceOf, statusOf, tasks, view } from "./study.ts";
import { aside, pool } from "./workers.ts";

export const reference = signal<DescribedReference>();
/** The recordings that the reference was built from, if that was done here. */
const controls = signal<RecordingId[]>([]);
export const earlierVisit = signal<Selection>();

interface Typed {
  age?: string;
  notes?: string;
}
/** By recording, so that one person's age or notes never pass to the next. */
const typed = signal(new Map<RecordingId, Typed>());

export const person = focused;
const typedOfPerson = computed(() => person.value && typed.value.get(person.value.recording));
export const earlier = computed(() => {
  const task = taskOf(earlierVisit.value);
  return task === person.value ? undefined : task;
});
export const age = computed(() => typedOfPerson.value?.age ?? person.value?.member.covariates.age ?? "");
export const notes = computed(() => typedOfPerson.value?.notes ?? "");
export const hasNotes = computed(() => view.value.recordings.some(({ id }) => typed.value.get(id)?.notes));
export const lacksAge = computed(() => Boolean(reference.value?.has_ages) && age.value === "");
export const isAControl = computed(() =>
  tasks.value.some(
    ({ recording, member }) => member.subject === person.value?.member.subject && controls.value.includes(recording),
  ),
);

export function write(change: Typed): void {
  if (!person.value) return;
  typed.value = new Map(typed.value).set(person.value.recording, { ...typedOfPerson.value, ...change });
}

/** From its file's text. */
export function openReference(text: string): void {
  reference.value = wasm.describeReference(text);
  controls.value = [];
}

export async function buildReference(group: string, condition: string): Promise<void> {
  const study = measured.value;
  if (!study) return;
  const members = tasks.value.filter(({ member }) => member.group === group);
  reference.value = await pool.run((core) => core.reference(study, group, condition), { urgent: true });
  controls.value = members.map(({ recording }) => recording);
}

const visits = computed(() =>
  person.value && (reference.value ?? earlier.value)
    ? [person.value, earlier.value].filter((task) => task !== undefined)
    : [],
);
const toml = computed(() => (reference.value?.recipe ?? view.value.recipe).toml);

async function measure(task: Task, recipe: string, signal: AbortSignal): Promise<HeldOutcome> {
  const { file, decisions, member } = task;
  if (!file) throw badInput("a saved study holds no samples", "Drop the recording again.", member.recording);
  const source = sourceOf(file);
  const detail = statusOf(task)?.earlier?.detail;
  return pool
    .run((core) => core.whole(source, wasm.withTimeCourses(recipe), decisions, detail), { signal, urgent: true })
    .catch((thrown: unknown) => Promise.reject(asProblem(thrown, member.recording)));
}

export const outcomes = derived(
  () =>
    screen.value === "Clinical" && visits.value.length > 0 ? { tasks: visits.value, toml: toml.value } : undefined,
  ({ tasks, toml }, signal) => Promise.all(tasks.map((task) => measure(task, toml, signal))),
  ({ tasks, toml }) => [
    toml,
    ...tasks.flatMap(({ id, file, decisions }) => [id, file && sourceKey(sourceOf(file)), JSON.stringify(decisions)]),
  ],
);

export const review = derived(
  (): ReviewRequest | undefined => {
    const done = outcomes.current.value;
    if (!done || lacksAge.value) return undefined;
    const years = toNumber(age.value);
    return {
      visits: done.map((outcome, index) => [visits.value[index]?.member.recording ?? "", outcome]),
      reference: reference.value?.text ?? null,
      age: typeof years === "number" ? years : null,
      notes: "",
      withheld: view.value.withheld,
    };
  },
  (request) => aside.run((core) => core.review(request)),
);

/** The review as a document to print, with the notes. */
export async function summary(): Promise<string | undefined> {
  const request = review.current.value && review.latest.value?.input;
  return request && aside.run((core) => core.reviewSummary({ ...request, notes: notes.value }));
}
