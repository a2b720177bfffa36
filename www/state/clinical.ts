// The review of one person's recording. If there is a reference, it is processed by that one's recipe and not by the study's.
import { batch, computed, signal } from "@preact/signals";
import { sourceKey } from "../core/jobs.ts";
import type { RemoteCore } from "../core/pool.ts";
import { asProblem, badInput } from "../core/problems.ts";
import * as wasm from "../generated/entrospect.js";
import type { DescribedReference, RecordingId, ReviewedVisit, ReviewRequest, Task } from "../generated/entrospect.js";
import { derived, until } from "./derived.ts";
import { focused, screen, type Selection, taskOf } from "./navigation.ts";
import { finishTyping, notesOf } from "./notes.ts";
import { toNumber } from "./numbers.ts";
import { showReview } from "./queue.ts";
import { isPaused } from "./runner.ts";
import { measured } from "./results.ts";
import { edit, factsOf, plainSourceOf, sourceOf, statusOf, tasks, view } from "./study.ts";
import { trendsOf } from "./trends.ts";
import { aside, pool } from "./workers.ts";

export const reference = signal<DescribedReference>();
/** The recordings that the reference was built from, if that was done here. */
const controls = signal<RecordingId[]>([]);
/** Whether Review shows the recording as it was scored, and not by the study's recipe. */
export const showsScored = signal(false);
screen.subscribe((now) => {
  if (now !== "Review") showsScored.value = false;
});

/** By recording, so that one person's earlier visit never passes to the next. */
const earlierVisits = signal(new Map<RecordingId, Selection | undefined>());

export const person = focused;
export const earlier = computed(() => {
  const task = taskOf(person.value && earlierVisits.value.get(person.value.recording));
  return task === person.value ? undefined : task;
});
export const age = computed(
  () => (person.value && (notesOf(person.value.recording).age ?? person.value.member.covariates.age)) ?? "",
);
export const lacksAge = computed(() => Boolean(reference.value?.has_ages) && age.value === "");
export const isAgeUnreadable = computed(() => age.value !== "" && typeof toNumber(age.value) !== "number");
export const isAControl = computed(() =>
  tasks.value.some(
    ({ recording, member }) => member.subject === person.value?.member.subject && controls.value.includes(recording),
  ),
);

export function chooseEarlier(visit: Selection | undefined): void {
  if (person.value) earlierVisits.value = new Map(earlierVisits.value).set(person.value.recording, visit);
}

/** From its file's text. */
export function openReference(text: string): void {
  reference.value = wasm.describeReference(text);
  controls.value = [];
}

export function closeReference(): void {
  const isBuiltHere = controls.value.length > 0;
  if (
    isBuiltHere &&
    !confirm("Undo does not bring a reference back. Unless you saved it, it must be built again. Close it?")
  )
    return;
  reference.value = undefined;
  controls.value = [];
}

export function showTraces(): void {
  batch(() => {
    showReview(person.value);
    showsScored.value = reference.value !== undefined;
  });
}

export async function buildReference(group: string, condition: string): Promise<void> {
  const study = measured.value;
  if (!study) return;
  const members = tasks.value.filter(({ member }) => member.group === group);
  reference.value = await pool.run((core) => core.reference(study, group, condition), { urgent: true });
  controls.value = members.map(({ recording }) => recording);
}

const visits = computed(() => (person.value ? [person.value, earlier.value].filter((task) => task !== undefined) : []));
/** Only two visits need each epoch's values, which for a long recording take many times as long. */
const toml = computed(() => {
  const { toml } = reference.value?.recipe ?? view.value.recipe;
  return earlier.value ? wasm.withTimeCourses(toml) : toml;
});

async function measure(task: Task, recipe: string, signal: AbortSignal): Promise<Omit<ReviewedVisit, "name">> {
  const { file, decisions, member } = task;
  if (!file) throw badInput("a saved study holds no samples", "Drop the recording again.", member.recording);
  const source = sourceOf(file);
  // The study is doing the same work, which need not be done twice.
  if (recipe === view.value.recipe.toml) await until(() => signal.aborted || isPaused.value || !statusOf(task)?.work);
  const detail = statusOf(task)?.earlier?.detail;
  const examine = async (core: RemoteCore): Promise<Omit<ReviewedVisit, "name">> => {
    const outcome = await core.whole(source, recipe, decisions, detail);
    return { outcome, description: await core.describe(source, recipe, outcome) };
  };
  return pool
    .run(examine, { signal, urgent: true })
    .catch((thrown: unknown) => Promise.reject(asProblem(thrown, member.recording)));
}

export const outcomes = derived(
  () =>
    (screen.value === "Clinical" || showsScored.value) && visits.value.length > 0
      ? { tasks: visits.value, toml: toml.value }
      : undefined,
  ({ tasks, toml }, signal) => Promise.all(tasks.map((task) => measure(task, toml, signal))),
  ({ tasks, toml }) => [
    toml,
    ...tasks.flatMap(({ id, file, decisions }) => [id, file && sourceKey(sourceOf(file)), JSON.stringify(decisions)]),
  ],
);

/** For Review, the recipe that the person is scored by, and their newest outcome by it. */
export const scored = computed(() => {
  if (!showsScored.value) return undefined;
  const { input, output } = outcomes.latest.value ?? {};
  const isTheirs = input?.toml === toml.value && input.tasks[0]?.id === person.value?.id;
  return { toml: toml.value, outcome: isTheirs ? output?.[0]?.outcome : undefined };
});

export const review = derived(
  (): ReviewRequest | undefined => {
    const done = outcomes.current.value;
    if (!done || lacksAge.value || isAgeUnreadable.value) return undefined;
    const years = toNumber(age.value);
    return {
      visits: done.map((visit, index) => ({ ...visit, name: visits.value[index]?.member.recording ?? "" })),
      reference: reference.value?.text ?? null,
      age: typeof years === "number" ? years : null,
      withheld: view.value.withheld,
    };
  },
  (request) => aside.run((core) => core.review(request)),
  ({ visits, ...rest }) => [...visits.flatMap(({ description, name }) => [description, name]), JSON.stringify(rest)],
);

const markedByFile = computed((): string[] => {
  const channels = (person.value && factsOf(person.value.recording)?.channels) ?? [];
  return channels.filter(({ is_marked_bad }) => is_marked_bad).map(({ name }) => name);
});
const decided = computed(() => new Map(person.value?.decisions.channels.map(({ name, bad }) => [name, bad])));

/** For the traces and the trends, those that the file or the user calls bad. What the rules leave out may be a finding. */
export const badChannels = computed((): string[] =>
  [...new Set([...markedByFile.value, ...decided.value.keys()])]
    .filter((name) => decided.value.get(name) ?? true)
    .sort(),
);

/** Those that only the rules leave out of the measures. */
export const doubtedChannels = computed((): string[] => {
  const { input, output } = outcomes.latest.value ?? {};
  const doubted = input?.tasks[0]?.id === person.value?.id ? output?.[0]?.description.doubted : undefined;
  return doubted?.filter((name) => !decided.value.has(name)) ?? [];
});

function decideOn(name: string, bad: boolean, by_rule: boolean): void {
  if (person.value)
    edit({ edit: "decide", recording: person.value.recording, choice: { of: "channel", name, bad, by_rule } });
}

export const toggleChannel = (name: string): void =>
  decideOn(name, !badChannels.value.includes(name), markedByFile.value.includes(name));
export const keepChannel = (name: string): void => decideOn(name, false, true);

/** The review as a document to print, with the notes, trends and pages. It waits for a change that was just made. */
export async function summary(): Promise<string> {
  finishTyping();
  const asked = person.value;
  await until(() => !outcomes.isWaiting.value && !review.isWaiting.value);
  const request = review.current.value && person.value?.id === asked?.id && review.latest.value?.input;
  if (!request || !asked?.file) {
    const problem = outcomes.problem.value ?? review.problem.value;
    const needsAge = lacksAge.value || isAgeUnreadable.value;
    const remedy = needsAge
      ? "Give the person's age as a number first."
      : "Wait on Clinical until the review is shown.";
    throw badInput("There is no review to summarise", problem?.remedy ?? remedy);
  }
  const [source, notes] = [plainSourceOf(asked.file), notesOf(asked.recording)];
  // The file's annotations may name the person.
  const ofTheFile = view.value.uses_codes ? [] : (factsOf(asked.recording)?.annotations ?? []);
  const trends = trendsOf(source, badChannels.value);
  await until(() => trends.value.shown?.share === 1 || trends.value.problem !== undefined);
  const { shown, problem } = trends.value;
  return aside.run(async (core) => {
    const pages = await core.pages(source, { pages: notes.pages, annotations: [...ofTheFile, ...notes.annotations] });
    return core.reviewSummary(
      request,
      { notes, no_trends: problem?.cause ?? null },
      problem ? undefined : shown?.packed,
      pages,
    );
  });
}
