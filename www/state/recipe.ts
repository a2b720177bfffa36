// Editing and choosing the recipe.
import { computed, effect, signal } from "@preact/signals";
import type { Edit, Problem, RecipeTable, RecipeView } from "../generated/entrospect.js";
import { edit, view } from "./study.ts";

export const recipe = computed(() => view.value.recipe);

/** Why the last change was refused, until the study next changes. */
export const recipeProblem = signal<Problem>();
effect(() => {
  void view.value;
  recipeProblem.value = undefined;
});

function apply(change: Edit): void {
  recipeProblem.value = edit(change);
}

/** A key that is set to `undefined` is cleared. */
export function revise(change: (table: RecipeTable) => RecipeTable): void {
  // TOML has no value for nothing, and the round trip drops such keys.
  apply({ edit: "recipe_table", table: JSON.parse(JSON.stringify(change(recipe.value.table))) });
}

export const reviseText = (toml: string): void => apply({ edit: "recipe_text", toml });

const setAside = signal<RecipeView[]>([]);

/** The user's own recipes: those that were left for another in the menu, and the present one unless it is built in. */
export const ownRecipes = computed(() => {
  const isListed = recipe.value.built_in !== null || setAside.value.some(({ toml }) => toml === recipe.value.toml);
  return isListed ? setAside.value : [...setAside.value, recipe.value];
});

export function chooseBuiltIn(name: string): void {
  setAside.value = ownRecipes.value;
  apply({ edit: "built_in_recipe", name });
}

export function chooseOwn(index: number): void {
  const own = ownRecipes.value;
  const chosen = own[index];
  if (!chosen) return;
  apply({ edit: "earlier_recipe", toml: chosen.toml });
  // It now has the present design in it.
  setAside.value = own.with(index, recipe.value);
}
