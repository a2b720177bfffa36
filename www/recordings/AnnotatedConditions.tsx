import type { JSX } from "preact";
import { isAroundEvents, revise } from "../state/recipe.ts";
import { view } from "../state/study.ts";

export function AnnotatedConditions(): JSX.Element | null {
  const { annotated, recipe } = view.value;
  if (annotated.length === 0 || isAroundEvents(recipe.table.epochs)) return null;
  const isSplit = recipe.table.epochs.conditions !== undefined;
  const toggle = (): void =>
    revise((table) => ({ ...table, epochs: { ...table.epochs, conditions: isSplit ? undefined : annotated } }));
  return (
    <label class="annotated">
      <input type="checkbox" checked={isSplit} onChange={toggle} /> Use the annotations {annotated.join(", ")} as
      conditions
    </label>
  );
}
