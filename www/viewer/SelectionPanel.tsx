// What a selection measures, with its spectrum and map, and the way to annotate it.
import type { JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { type Shown, shownKey } from "../core/jobs.ts";
import type { RecordingId } from "../generated/entrospect.js";
import { Chart } from "../parts/Chart.tsx";
import { Problems } from "../parts/Notices.tsx";
import { notesOf, writeNotes } from "../state/notes.ts";
import { masked, view } from "../state/study.ts";
import { rulerOf, type Scene, type Selection, spanOf } from "./scene.ts";
import { written, writtenSpan } from "./times.ts";
import { useAnswer } from "./useAnswer.ts";

/** The review knows these by their words. */
const USUAL_LABELS = ["Eyes closed", "Eyes open"];
const toMilliseconds = (seconds: number): number => Number(seconds.toFixed(3));

interface Props {
  recording: RecordingId;
  scene: Scene;
  shown: Shown;
  selection: Selection;
  markBad: (from: number, to: number) => void;
  close: () => void;
}

export function SelectionPanel({ recording, scene, shown, selection, markBad, close }: Props): JSX.Element {
  const { from, to } = spanOf(selection);
  const line = scene.lines.find(({ name }) => name === selection.line);
  const key = JSON.stringify([shownKey(shown), selection.line, from, to]);
  const answer = useAnswer(key, (core) => core.selected(shown, selection.line, from, to));
  const selected = answer?.key === key ? answer.output : undefined;
  const [labels, box] = [useId(), useRef<HTMLInputElement>(null)];
  // Or what is typed next would be taken for the viewer's keys.
  useLayoutEffect(() => box.current?.focus({ preventScroll: true }), [selection]);
  const used = view.value.recordings.flatMap(({ notes }) => notes.annotations.map(({ label }) => label));
  const annotate = (): void => {
    const label = box.current?.value.trim();
    if (!label) return box.current?.focus();
    const note = { onset: toMilliseconds(from), duration: toMilliseconds(to - from), label };
    writeNotes(recording, { annotations: [...notesOf(recording).annotations, note] });
    close();
  };
  const typed = ({ key }: KeyboardEvent): void => {
    if (key === "Enter") annotate();
    if (key === "Escape") close();
  };
  return (
    <aside class="panel selected" aria-label="The selection">
      <div class="row tools">
        <strong>
          {line && `${line.name}, `}
          {from === to ? written(from, scene.end) : writtenSpan(from, to, scene.end)}
        </strong>
        <span class="spacer" />
        <button class="link" aria-label="Close the selection" onClick={close}>
          ✕
        </button>
      </div>
      <div class="row tools">
        <input
          ref={box}
          aria-label="Label of the annotation"
          placeholder="Type to annotate it"
          data-passes-keys
          list={labels}
          maxLength={200}
          onKeyDown={typed}
        />
        <datalist id={labels}>
          {[...new Set([...used, ...USUAL_LABELS])].slice(0, 50).map((label) => (
            <option key={label} value={label} />
          ))}
        </datalist>
        <button onClick={annotate}>Annotate</button>
        {from < to && (
          <button
            title="Leaves these seconds out of the analysis"
            onClick={() => {
              markBad(from, to);
              close();
            }}
          >
            Mark bad
          </button>
        )}
      </div>
      {line ? (
        <dl>
          {[...rulerOf(selection, line.unit), ...(selected?.values ?? [])].map(([name, value]) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
      ) : (
        <p class="quiet">This montage has no {selection.line}. Drag along one of its lines to measure that.</p>
      )}
      {selected?.spectrum && <Chart chart={selected.spectrum} label="The selection's spectrum" />}
      {selected?.map && <Chart chart={selected.map} label="The selection's map" />}
      <p class="quiet">{selected?.caption}</p>
      <Problems problems={[masked(answer?.problem)]} />
    </aside>
  );
}
