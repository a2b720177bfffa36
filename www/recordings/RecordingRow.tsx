import type { JSX } from "preact";
import type { RecordingId, RecordingView } from "../generated/entrospect.js";
import { edit } from "../state/study.ts";
import { type Column, HOLDS, LABELS } from "./columns.ts";
import { LabelBox } from "./LabelBox.tsx";
import { RowStatus } from "./RowStatus.tsx";
import type { Selection } from "./useSelection.ts";

/** The names to choose from. */
export type KnownLabels = Partial<Record<(typeof LABELS)[number]["key"], string[]>>;

interface Props {
  recording: RecordingView;
  /** Counted from 1, with the headings as the first. */
  rowNumber: number;
  covariates: Column[];
  known: KnownLabels;
  selection: Selection;
  remove: (recordings: RecordingId[]) => void;
}

export function RecordingRow({ recording, rowNumber, covariates, known, selection, remove }: Props): JSX.Element {
  const { id } = recording;
  const name = recording.member.recording;
  const nameStarts = name.lastIndexOf("/") + 1;
  const removeRow = ({ currentTarget }: { currentTarget: HTMLElement }): void => {
    // The keyboard keeps its place, on a control that a held Enter does nothing to.
    const row = currentTarget.closest("tr");
    const neighbour =
      row?.nextElementSibling?.querySelector("input") ?? row?.previousElementSibling?.querySelector("input");
    neighbour?.focus({ preventScroll: true });
    remove([id]);
  };
  return (
    <tr aria-rowindex={rowNumber} class={selection.has(id) ? "selected" : undefined}>
      <td class="select">
        <input
          type="checkbox"
          aria-label={`Select ${name}`}
          checked={selection.has(id)}
          onClick={(event) => selection.toggle(id, event.shiftKey)}
        />
      </td>
      <td class="name" title={name}>
        <div>
          <span class="folder">{name.slice(0, nameStarts)}</span>
          <span>{name.slice(nameStarts)}</span>
        </div>
      </td>
      {LABELS.map(({ key, textOf }) => (
        <td key={key} class="label">
          <LabelBox
            label={`${key} of ${name}`}
            value={textOf(recording)}
            known={known[key]}
            placeholder="–"
            commit={(text) => edit({ edit: "label", recordings: [id], labels: { [key]: text } })}
          />
        </td>
      ))}
      {covariates.map(({ key, textOf }) => (
        <td key={key} title={textOf(recording)}>
          {textOf(recording)}
        </td>
      ))}
      <td class="quiet">{HOLDS.textOf(recording)}</td>
      <td class="status">
        <RowStatus recording={recording} />
      </td>
      <td class="remove">
        <button class="link" aria-label={`Remove ${name}`} onClick={removeRow}>
          ✕
        </button>
      </td>
    </tr>
  );
}
