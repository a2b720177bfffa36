import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Target, Task } from "../generated/entrospect.js";
import { prepare } from "../state/downloads.ts";
import { notesOf } from "../state/notes.ts";
import { exporting, saveSignals, type Written } from "../state/signals.ts";
import { contents, factsOf, masked, view } from "../state/study.ts";
import { count } from "../state/words.ts";
import { Problems, Warnings } from "./Notices.tsx";

const MOST_LABELS = 300;
const FORMATS: [Target, string][] = [
  ["fif", "FIF (MNE)"],
  ["set", "EEGLAB"],
  ["vhdr", "BrainVision"],
  ["edf", "EDF"],
];

/** These stay as the user moves between recordings and screens. */
const isOpen = signal(false);
const isCleaned = signal(true);
const target = signal<Target>("fif");
const withheld = signal<string[]>([]);

function Choice<T>(props: { name: string; options: [T, string][]; value: T; choose: (value: T) => void }): JSX.Element {
  const { name, options, value, choose } = props;
  return (
    <label class="field">
      <span>{name}</span>
      <select
        aria-label={name}
        value={String(value)}
        onChange={(event) => choose(options[event.currentTarget.selectedIndex]?.[0] ?? value)}
      >
        {options.map(([option, text]) => (
          <option key={text} value={String(option)}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

function Labels({ labels }: { labels: string[] }): JSX.Element | null {
  if (labels.length === 0) return null;
  const toggle = (label: string): void => {
    const others = withheld.value.filter((other) => other !== label);
    withheld.value = others.length < withheld.value.length ? others : [...others, label];
  };
  return (
    <>
      <p>Annotations are free text. Untick any that could identify someone:</p>
      <div class="decided labels">
        {labels.map((label) => (
          <label key={label}>
            <input type="checkbox" checked={!withheld.value.includes(label)} onChange={() => toggle(label)} /> {label}
          </label>
        ))}
      </div>
    </>
  );
}

function Form({ task }: { task: Task | undefined }): JSX.Element {
  const [wantsAll, setWantsAll] = useState(false);
  const [written, setWritten] = useState<Written>();
  useEffect(() => setWritten(undefined), [task?.id, view.value.uses_codes]);
  const { recordings, uses_codes } = view.value;
  const recording = wantsAll && recordings.length > 1 ? undefined : task?.recording;
  const included = recordings.filter(({ holds, review }) => holds && review.excluded === null);
  const facts = recording === undefined ? undefined : factsOf(recording);
  const own = recording === undefined ? [] : notesOf(recording).annotations;
  const labels = [...new Set([...own, ...(facts?.annotations ?? contents.value.events)].map(({ label }) => label))];
  // What cannot be looked through is left out.
  const shown = uses_codes ? [] : labels.slice(0, MOST_LABELS);
  const fields = facts?.identifying ?? [];
  const write = async (): Promise<void> => {
    const kept = shown.filter((label) => !withheld.value.includes(label));
    setWritten(undefined);
    setWritten(await saveSignals({ recording, isCleaned: isCleaned.value, target: target.value, labels: kept }));
  };
  const everyone: [boolean, string] = [true, `All that are not excluded (${included.length})`];
  return (
    <>
      <div class="row bottom">
        <Choice
          name="Signal"
          options={[
            [true, "Cleaned, as it is measured"],
            [false, "As recorded"],
          ]}
          value={isCleaned.value}
          choose={(value) => (isCleaned.value = value)}
        />
        {recordings.length > 1 && (
          <Choice
            name="Recordings to export"
            options={task ? [[false, "This one"], everyone] : [everyone]}
            value={recording === undefined}
            choose={setWantsAll}
          />
        )}
        <Choice name="Format" options={FORMATS} value={target.value} choose={(value) => (target.value = value)} />
        <button
          class="primary"
          disabled={exporting.value !== undefined || (recording === undefined && included.length === 0)}
          onClick={() => prepare(write)}
        >
          ↓ Export
        </button>
        <span class="quiet" role="status">
          {exporting.value && `Writing: ${exporting.value.done} of ${exporting.value.total} done…`}
          {written?.file && `${written.file} holds ${count(written.recordings, "recording")}.`}
        </span>
      </div>
      <Problems problems={written?.problems.map(masked) ?? []} />
      <Warnings warnings={written?.notes ?? []} />
      <p class="quiet">
        {isCleaned.value &&
          "Rejected epochs stay in the signal and are marked. Tables of bad channels and spans go with it, and the ICA's matrices. "}
        No name, record number or date is written into a header.{" "}
        {fields.length > 0 && `These fields are removed: ${fields.join(", ")}. `}
        {uses_codes
          ? "Codes are on, so annotations are left out, but for those that mark a span bad."
          : (isCleaned.value || recording === undefined) &&
            "The files are named after the recordings; Privacy can put codes in their place."}
      </p>
      <Labels labels={shown} />
      {!uses_codes && labels.length > shown.length && (
        <p class="quiet">{labels.length - shown.length} kinds of annotation are not shown, and are left out.</p>
      )}
    </>
  );
}

/** Of one task's recording, or with none of the cohort. */
export function SignalExport({ task }: { task: Task | undefined }): JSX.Element {
  return (
    <details class="card slim" open={isOpen.value} onToggle={(event) => (isOpen.value = event.currentTarget.open)}>
      <summary>Export the signal, cleaned or as recorded, without its patient's details</summary>
      {isOpen.value && <Form task={task} />}
    </details>
  );
}
