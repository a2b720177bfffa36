// What the user has given: files, what the files leave unsaid, who is who, and the recipe.
import { computed, signal } from "@preact/signals";
import { asProblem } from "../core/pool.ts";
import type * as T from "../core/types.ts";
import { derived } from "./derived.ts";
import { aside } from "./workers.ts";

export interface Dropped {
  /** Its path, from the folder that was dropped if any. */
  place: string;
  file: Blob;
  isExample?: boolean;
}

export interface Result {
  /** Of everything that it depends on, and of the recipe alone. */
  key: string;
  recipeKey: string;
  outcome?: T.Outcome | undefined;
  problem?: T.Problem;
}

export interface Recording extends T.Source, T.Inspected {
  /** The same for a file that is dropped again, so that decisions and edits stay with it. */
  key: string;
  isExample: boolean;
  /** What a saved study says of it. */
  saved?: { member: T.Member; sha256: string; results: (Result & { within: string | null })[] } | undefined;
  /** Only that study knows of it. */
  isAbsent?: boolean;
  hasChanged?: boolean;
}

export const ABSENT: T.Problem = {
  file: null,
  cause: "the saved study does not hold its values by this recipe and these decisions",
  remedy: "Drop the recording again, under any name, or undo the change.",
  kind: "bad_input",
};

let lastId = -1;
export const newId = (): number => ++lastId;

export const SCREENS = ["Recordings", "Review", "Analysis", "Results", "Clinical", "Learn", "Privacy"] as const;
export type Screen = (typeof SCREENS)[number];
export const screen = signal<Screen>("Recordings");
/** The task that Review and Results show; with none, Results shows the cohort. */
export const focus = signal<string>();

export const catalogue = signal<T.Catalogue>();
export const recipe = signal<T.Recipe>();
export const recordings = signal<Recording[]>([]);
export const assumptions = signal<T.Assumptions>({});
export const participants = signal<T.Participants>();
export const edits = signal<Record<string, T.Edits>>({});
/** Files that were neither recordings nor of use. */
export const passedOver = signal<string[]>([]);
/** Problems that belong to no recording in the list. */
export const alerts = signal<T.Problem[]>([]);

/** What a saved study says was noticed when it was made. */
export const notes = signal<string[]>([]);
export const usesCodes = signal(false);

const rootOf = ({ place }: Recording): string => place.slice(0, place.indexOf("/") + 1);
const hasManyRoots = computed(() => new Set(recordings.value.filter(({ saved }) => !saved).map(rootOf)).size > 1);
const pathOf = (recording: Recording): string =>
  recording.saved?.member.recording ?? recording.place.slice(hasManyRoots.value ? 0 : rootOf(recording).length);

/** As the tables have it. */
export function nameOf(recording: Recording): string {
  if (!usesCodes.value) return pathOf(recording);
  const { input, output } = roster.latest.value ?? {};
  return (input?.usesCodes && output?.members[input.recordings.indexOf(recording)]?.recording) || "A recording";
}

export function alert(thrown: unknown): void {
  alerts.value = [...alerts.value, asProblem(thrown)];
}

export function complain(cause: string, remedy: string, file: string | null = null): void {
  alert({ file, cause, remedy, kind: "bad_input" });
}

export const roster = derived(
  () =>
    recipe.value && {
      recordings: recordings.value,
      edits: edits.value,
      participants: participants.value,
      recipe: recipe.value,
      usesCodes: usesCodes.value,
    },
  ({ recordings, edits, participants, recipe, usesCodes }) => {
    const listed = recordings.map((recording) => ({
      path: pathOf(recording),
      saved: recording.saved?.member,
      facts: recording.facts,
      ...edits[recording.key],
    }));
    return aside.run((core) => core.roster(listed, participants, recipe.toml, usesCodes));
  },
);

export function edit(changed: Recording[], change: T.Edits): void {
  edits.value = {
    ...edits.value,
    ...Object.fromEntries(changed.map(({ key }) => [key, { ...edits.value[key], ...change }])),
  };
}

export const recipeProblem = signal<T.Problem>();
let revisions = Promise.resolve();

/** Changes go one after another, each to the recipe that the one before left. A faulty one changes nothing. */
export function revise(change: (table: T.RecipeTable) => T.RecipeTable | string): void {
  revisions = revisions.then(async () => {
    if (!recipe.value) return;
    const changed = change(recipe.value.table);
    try {
      // The round trip drops the keys that were cleared.
      recipe.value = await aside.run((core) => core.checkRecipe(JSON.parse(JSON.stringify(changed))), { urgent: true });
      recipeProblem.value = undefined;
    } catch (thrown) {
      recipeProblem.value = asProblem(thrown);
    }
  });
}

export const started = aside
  .run((core) => core.catalogue())
  .then((loaded) => {
    catalogue.value = loaded;
    recipe.value = loaded.recipes[0]?.[1];
  });

export const warningsOf = (outcome: T.Outcome | undefined): string[] =>
  (usesCodes.value ? outcome?.masked : outcome?.warnings) ?? [];
