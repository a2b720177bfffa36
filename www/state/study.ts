// What the user has given: files, what the files leave unsaid, who is who, and the recipe.
import { computed, signal } from "@preact/signals";
import { asProblem } from "../core/pool.ts";
import type * as T from "../core/types.ts";
import { derived } from "./derived.ts";
import { aside } from "./workers.ts";

export interface Dropped {
  /** The folder that was dropped, if any. */
  root: string;
  path: string;
  file: Blob;
  isExample?: boolean;
}

export interface Recording extends Dropped {
  id: number;
  assumptions: T.Assumptions;
  facts?: T.Facts;
  problem?: T.Problem;
}

export const SCREENS = ["Recordings", "Review", "Analysis", "Results", "Learn"] as const;
export const screen = signal<(typeof SCREENS)[number]>("Recordings");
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

/** The same for a file that is dropped again, so that decisions and edits stay with it. */
export const placeOf = ({ root, path }: Dropped): string => (root === "" ? path : `${root}/${path}`);

const hasManyRoots = computed(() => new Set(recordings.value.map(({ root }) => root)).size > 1);
export const nameOf = (recording: Dropped): string => (hasManyRoots.value ? placeOf(recording) : recording.path);

export function alert(thrown: unknown): void {
  alerts.value = [...alerts.value, asProblem(thrown)];
}

export const roster = derived(
  () =>
    recipe.value && {
      recordings: recordings.value,
      edits: edits.value,
      participants: participants.value,
      recipe: recipe.value,
    },
  ({ recordings, edits, participants, recipe }) => {
    const listed = recordings.map((recording) => ({
      path: nameOf(recording),
      facts: recording.facts,
      ...edits[placeOf(recording)],
    }));
    return aside.run((core) => core.roster(listed, participants, recipe.toml));
  },
);

export function edit(changed: Recording[], change: T.Edits): void {
  edits.value = {
    ...edits.value,
    ...Object.fromEntries(changed.map(placeOf).map((place) => [place, { ...edits.value[place], ...change }])),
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
