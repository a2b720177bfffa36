import type { JSX } from "preact";
import type { RecordingId } from "../generated/entrospect.js";
import { edit, view } from "../state/study.ts";
import { LABELS } from "./columns.ts";
import { LabelBox } from "./LabelBox.tsx";
import type { KnownLabels } from "./RecordingRow.tsx";
import type { Selection } from "./useSelection.ts";

interface Props {
  selection: Selection;
  known: KnownLabels;
  remove: (recordings: RecordingId[]) => void;
}

/** Labels or removes all the selected recordings as one step. */
export function BulkEdit({ selection, known, remove }: Props): JSX.Element {
  const { recordings } = selection;
  const ids = new Set(recordings);
  const selected = view.value.recordings.filter(({ id }) => ids.has(id));
  return (
    <div class="bulk-edit" role="group" aria-label="The selected rows">
      <strong>{recordings.length} selected</strong>
      {LABELS.map(({ key, heading, textOf }) => {
        const [first = "", ...others] = new Set(selected.map(textOf));
        return (
          <div key={key}>
            <span class="quiet" aria-hidden="true">
              {heading}
            </span>
            <LabelBox
              label={`Set their ${key}`}
              placeholder={others.length === 0 ? "–" : "several"}
              value={others.length === 0 ? first : ""}
              known={known[key]}
              commit={(text) => edit({ edit: "label", recordings, labels: { [key]: text } })}
            />
          </div>
        );
      })}
      <button onClick={() => remove(recordings)}>Remove them</button>
      <button class="link" onClick={() => selection.set([])}>
        Deselect
      </button>
    </div>
  );
}
