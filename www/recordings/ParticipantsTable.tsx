import type { JSX } from "preact";
import { chooseFiles } from "../parts/Choosers.tsx";
import { Problems } from "../parts/Notices.tsx";
import { view } from "../state/study.ts";
import { ColumnChoice } from "./ColumnChoice.tsx";

export function ParticipantsTable(): JSX.Element {
  const { table } = view.value;
  if (!table) {
    return (
      <p class="quiet">
        <button class="link" onClick={chooseFiles}>
          Add a participants table
        </button>{" "}
        (CSV, TSV or XLSX) for groups, ages and scores.
      </p>
    );
  }
  return (
    <div role="group" aria-label="Participants table">
      <div class="row bottom columns">
        <ColumnChoice table={table} holds="subject" />
        <ColumnChoice table={table} holds="group" />
        <ColumnChoice table={table} holds="condition" />
      </div>
      <Problems problems={[table.problem]} />
    </div>
  );
}
