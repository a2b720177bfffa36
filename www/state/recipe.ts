// Editing and choosing the recipe.
import { computed, effect, signal } from "@preact/signals";
import { asProblem } from "../core/problems.ts";
import { channelsMeantBy } from "../generated/entrospect.js";
import type { Edit, FormEdit, Problem, RecipeTable, RecipeView, Settings } from "../generated/entrospect.js";
import { screen } from "./navigation.ts";
import { change, edit, openStudy, view } from "./study.ts";

export const recipe = computed(() => view.value.recipe);

/** Whether the epochs lie around events, even if none is named yet. */
export const isAroundEvents = ({ events, window, baseline }: Settings): boolean =>
  Boolean(events ?? window ?? baseline);

/** Why the last change was refused, until the study changes or another screen is opened. */
export const recipeProblem = signal<Problem>();
effect(() => {
  void view.value;
  void screen.value;
  recipeProblem.value = undefined;
});

function apply(change: Edit): void {
  recipeProblem.value = edit(change);
}

/** A key that is set to `undefined` is cleared. A refusal is returned, for the caller to show. */
export function tryRevision(revised: (table: RecipeTable) => RecipeTable): Problem | undefined {
  // TOML has no value for nothing, and the round trip drops such keys.
  return edit({ edit: "recipe_table", table: JSON.parse(JSON.stringify(revised(recipe.value.table))) });
}

/** As `tryRevision`, with a refusal shown at the top of the screen. */
export function revise(revised: (table: RecipeTable) => RecipeTable): void {
  recipeProblem.value = tryRevision(revised);
}

/** One step of undo. A refusal is returned in the words of the Analysis screen, for the field to show. */
export function editForm(formEdit: FormEdit): Problem | undefined {
  try {
    change((study) => study.editForm(formEdit));
    return undefined;
  } catch (thrown) {
    return asProblem(thrown);
  }
}

/** The measures and covariates that can be named, and which of the tests' names the study lacks. */
export const vocabulary = computed(() => {
  void view.value;
  return openStudy.vocabulary();
});

/** The channels of all recordings, with where they lie. */
export const studyChannels = computed(() => {
  void view.value;
  return openStudy.channels();
});

/** As one text, so that the answers below are kept for as long as the channels stay the same. */
const channelNames = computed(() => {
  const { channels, example } = studyChannels.value;
  return JSON.stringify((channels.length > 0 ? channels : example).map(({ name }) => name));
});
const meanings = computed(() => ({
  names: JSON.parse(channelNames.value) as string[],
  known: new Map<string, string[]>(),
}));

/** The channels that a name in the recipe means: `T3` also means `T7`. With no recording, those of a standard cap. */
export function channelsNamed(typed: string): string[] {
  const { names, known } = meanings.value;
  const meant = known.get(typed) ?? [...channelsMeantBy(typed, names)].flatMap((index) => names[index] ?? []);
  known.set(typed, meant);
  return meant;
}

const setAside = signal<RecipeView[]>([]);

/** The user's own recipes: those that were left for another in the menu, and the present one unless it is built in. */
export const ownRecipes = computed(() => {
  const isListed = recipe.value.built_in !== null || setAside.value.some(({ toml }) => toml === recipe.value.toml);
  return isListed ? setAside.value : [...setAside.value, recipe.value];
});

export function ownTitle(index: number): string {
  const own = ownRecipes.value;
  return `${own[index]?.table.title ?? "Your recipe"} (edited${own.length > 1 ? `, ${index + 1}` : ""})`;
}

export function chooseBuiltIn(name: string): void {
  setAside.value = ownRecipes.value;
  apply({ edit: "built_in_recipe", name });
}

/** The built-in recipe for the responses to these events. */
export function chooseEvents(labels: string[]): void {
  setAside.value = ownRecipes.value;
  apply({ edit: "event_recipe", labels });
}

export function chooseOwn(index: number): void {
  const own = ownRecipes.value;
  const chosen = own[index];
  if (!chosen) return;
  apply({ edit: "earlier_recipe", toml: chosen.toml });
  // It now has the present design in it.
  setAside.value = own.with(index, recipe.value);
}
