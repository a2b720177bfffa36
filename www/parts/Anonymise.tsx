import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Task } from "../generated/entrospect.js";
import { prepare, save } from "../state/downloads.ts";
import { factsOf, sourceOf, view } from "../state/study.ts";
import { pool } from "../state/workers.ts";
import { Warnings } from "./Notices.tsx";

const MOST_LABELS = 300;

export function Anonymise({ task }: { task: Task }): JSX.Element | null {
  const [withheld, setWithheld] = useState<string[]>([]);
  const [warnings, setWarnings] = useState<string[]>([]);
  if (!task.file) return null;
  const source = sourceOf(task.file);
  const facts = factsOf(task.recording);
  const labels = [...new Set(facts?.annotations.map(({ label }) => label))];
  // What cannot be reviewed is left out.
  const reviewed = view.value.uses_codes ? [] : labels.slice(0, MOST_LABELS);
  const fields = facts?.identifying ?? [];
  const write = async (): Promise<void> => {
    const kept = reviewed.filter((label) => !withheld.includes(label));
    const { file, warnings } = await pool.run((core) => core.anonymised(source, kept));
    setWarnings(warnings);
    save("anonymised.edf", file);
  };
  return (
    <details class="card">
      <summary>Share this recording without its patient's details</summary>
      <p>
        Writes the samples as EDF under a blank header.{" "}
        {fields.length > 0
          ? `These fields are removed: ${fields.join(", ")}.`
          : "No identifying field was found in this file's header."}
      </p>
      {reviewed.length > 0 && <p>Annotations are free text. Untick any that could identify someone:</p>}
      <div class="decided">
        {reviewed.map((label) => (
          <label key={label}>
            <input
              type="checkbox"
              checked={!withheld.includes(label)}
              onChange={() =>
                setWithheld(
                  withheld.includes(label) ? withheld.filter((other) => other !== label) : [...withheld, label],
                )
              }
            />{" "}
            {label}
          </label>
        ))}
      </div>
      {labels.length > reviewed.length && (
        <p class="quiet">{labels.length - reviewed.length} kinds of annotation are not shown, and are left out.</p>
      )}
      <button onClick={() => prepare(write)}>↓ anonymised.edf</button>
      <Warnings warnings={warnings} />
    </details>
  );
}
