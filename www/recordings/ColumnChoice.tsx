import type { JSX } from "preact";
import type { TableView } from "../generated/entrospect.js";
import { choose, chosen } from "./designKeys.ts";

const LABELS = { subject: "Subject column", group: "Group column", condition: "Condition column" };

/** The core's word for using no column, whatever the headings suggest. */
const NONE = "none";

/** Which column of the participants table holds the subjects, the groups or the conditions. */
export function ColumnChoice({ table, holds }: { table: TableView; holds: keyof typeof LABELS }): JSX.Element {
  const key = `${holds}_column` as const;
  const choice = chosen(key);
  const used = table.columns[holds];
  const unchosen = choice ? "guess from the headings" : used ? `${used} (guessed)` : "none found";
  // A choice that was made for another table stays in the list, so that it can be seen and changed.
  const headings = new Set([...table.header, ...(choice ? [choice] : []), ...(holds === "subject" ? [] : [NONE])]);
  return (
    <label class="field">
      <span>{LABELS[holds]}</span>
      <select
        aria-label={LABELS[holds]}
        value={choice ?? ""}
        onChange={(event) => choose(key, event.currentTarget.value)}
      >
        <option value="">{unchosen}</option>
        {[...headings].map((heading) => (
          <option key={heading} value={heading}>
            {heading}
          </option>
        ))}
      </select>
    </label>
  );
}
