import type { JSX } from "preact";
import { revise } from "../state/recipe.ts";
import { factsOf, statuses, tasks } from "../state/study.ts";

const LENGTHS = [20, 10, 5, 4, 2, 1, 0.5, 0.25, 0.1];

/** Offers the longest round epoch that fits, when no recording holds one of the recipe's. */
export function Shorter(): JSX.Element | null {
  const all = tasks.value;
  if (all.length === 0 || !statuses.value.every(({ problem }) => problem?.kind === "too_short")) return null;
  const longest = all.map(({ recording }) =>
    (factsOf(recording)?.segments ?? []).reduce((most, { seconds }) => Math.max(most, seconds), 0),
  );
  const room = Math.min(...longest);
  const seconds = LENGTHS.find((length) => length <= room) ?? Math.floor(room * 100) / 100;
  return (
    <p>
      <button class="primary" onClick={() => revise((table) => ({ ...table, epochs: { ...table.epochs, seconds } }))}>
        Use epochs of {seconds} s
      </button>{" "}
      <span class="quiet">Values depend on the length of the epoch, and very short ones are unreliable.</span>
    </p>
  );
}
