// The review of one person's recording, which is processed by the reference's recipe and not by the study's.
import { computed, signal } from "@preact/signals";
import type * as T from "../core/types.ts";
import { toNumber } from "../parts/Fields.tsx";
import { derived } from "./derived.ts";
import { focused, measured } from "./results.ts";
import { lastResult, type Task, tasks } from "./runner.ts";
import { ABSENT, recipe, screen, usesCodes } from "./study.ts";
import { aside, pool } from "./workers.ts";

export const reference = signal<T.Reference>();
/** The recordings that the reference was built from, if that was done here. */
export const controls = signal(new Set<string>());
export const earlierId = signal("");
/** By task, so that one person's age or notes never pass to the next. */
const typed = signal<Record<string, { age?: string; notes?: string }>>({});

export const person = focused;
export const earlier = computed(() => tasks.value.find(({ id }) => id === earlierId.value && id !== person.value?.id));
export const age = computed(
  () => typed.value[person.value?.id ?? ""]?.age ?? person.value?.member.covariates.age ?? "",
);
export const notes = computed(() => typed.value[person.value?.id ?? ""]?.notes ?? "");
export const hasNotes = computed(() => tasks.value.some(({ id }) => typed.value[id]?.notes));
export const lacksAge = computed(() => Boolean(reference.value?.has_ages) && age.value === "");

export function write(change: { age?: string; notes?: string }): void {
  const id = person.value?.id ?? "";
  typed.value = { ...typed.value, [id]: { ...typed.value[id], ...change } };
}

export function takeReference(taken: T.Reference): void {
  reference.value = taken;
  controls.value = new Set();
  screen.value = "Clinical";
}

export async function buildReference(group: string, condition: string): Promise<void> {
  const [now, all] = [measured.value, tasks.value];
  if (!now) return;
  takeReference(await pool.run((core) => core.reference(now.study, now.outcomes, group, condition), { urgent: true }));
  controls.value = new Set(all.filter(({ member }) => member.group === group).map(({ member }) => member.subject));
}

const visits = computed(() =>
  person.value && (reference.value ?? earlier.value)
    ? [person.value, earlier.value].filter((task) => task !== undefined)
    : [],
);
const toml = computed(() => (reference.value?.recipe ?? recipe.value)?.toml);
/** A string, so that an edit which changes nothing here measures nothing again. */
const wanted = computed(
  () =>
    screen.value === "Clinical" &&
    visits.value.length > 0 &&
    JSON.stringify([
      toml.value,
      visits.value.map(({ source, decisions }) => [source.id, source.assumptions, decisions]),
    ]),
);

async function measure(task: Task, signal: AbortSignal): Promise<T.Outcome> {
  const { source, decisions, recording, member } = task;
  try {
    if (recording.isAbsent) throw ABSENT;
    const detail = lastResult(task)?.outcome?.detail;
    const own = toml.value ?? "";
    return await pool.run(async (core) => core.whole(source, await core.withTimeCourses(own), decisions, detail), {
      signal,
      urgent: true,
    });
  } catch (thrown) {
    throw thrown instanceof Error ? thrown : { ...(thrown as T.Problem), file: member.recording };
  }
}

export const outcomes = derived(
  () => wanted.value || undefined,
  (_, signal) => Promise.all(visits.value.map((task) => measure(task, signal))),
);

export const review = derived(
  () => {
    const [done, years] = [outcomes.current.value, toNumber(age.value)];
    if (!done || lacksAge.value) return undefined;
    const names = visits.value.map(({ member }) => member.recording);
    const asked = {
      names,
      reference: reference.value?.text,
      age: typeof years === "number" ? years : undefined,
      has_codes: usesCodes.value,
    };
    return { done, asked };
  },
  ({ done, asked }) => aside.run((core) => core.review({ ...asked, notes: "" }, done)),
);

export async function summary(): Promise<string | undefined> {
  const input = review.current.value && review.latest.value?.input;
  return input && aside.run((core) => core.reviewSummary({ ...input.asked, notes: notes.value }, input.done));
}
