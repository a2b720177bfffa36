import type { JSX } from "preact";
import { type Task, tasks } from "../state/runner.ts";
import { catalogue, focus, recipe, revise } from "../state/study.ts";

export const chooseFiles = (): void => document.getElementById("files")?.click();
export const chooseFolder = (): void => document.getElementById("folder")?.click();

export function RecipeChooser(): JSX.Element {
  const recipes = catalogue.value?.recipes ?? [];
  const chosen = recipes.find(([, { toml }]) => toml === recipe.value?.toml)?.[0] ?? "";
  const choose = (name: string): void =>
    revise((table) => recipes.find(([known]) => known === name)?.[1].toml ?? table);
  return (
    <label>
      Study{" "}
      <select aria-label="Study" value={chosen} onChange={(event) => choose(event.currentTarget.value)}>
        {chosen === "" && <option value="">{recipe.value?.table.title ?? "Your recipe"} (edited)</option>}
        {recipes.map(([name, { table }]) => (
          <option key={name} value={name}>
            {table.title}
          </option>
        ))}
      </select>
    </label>
  );
}

export function RecordingChooser({
  shown,
  offersCohort = false,
}: {
  shown: Task | undefined;
  offersCohort?: boolean;
}): JSX.Element | null {
  if (tasks.value.length < 2) return null;
  return (
    <label>
      Show{" "}
      <select
        aria-label="Show"
        value={shown?.id ?? ""}
        onChange={(event) => (focus.value = event.currentTarget.value || undefined)}
      >
        {offersCohort && <option value="">The whole cohort</option>}
        {tasks.value.map(({ id, member }) => (
          <option key={id} value={id}>
            {member.recording}
          </option>
        ))}
      </select>
    </label>
  );
}
