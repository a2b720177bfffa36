// The file's annotations and the reader's own, to search and to go to.
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { type RecordingId, tableCsv } from "../generated/entrospect.js";
import { Typed } from "../parts/Fields.tsx";
import { save } from "../state/downloads.ts";
import { notesOf, writeNotes } from "../state/notes.ts";
import { significant } from "../state/numbers.ts";
import { count } from "../state/words.ts";
import type { Mark, Scene } from "./scene.ts";
import { written } from "./times.ts";

const MOST_SHOWN = 200;

interface Props {
  recording: RecordingId;
  scene: Scene;
  show: (time: number) => void;
  annotate: () => void;
}

/** Under its recording's name with `_annotations`, the file is read as that recording's. */
function saveTable(marks: Mark[]): void {
  const rows = marks.map(({ onset, duration, label }) => [String(onset), String(duration), label]);
  save("annotations.csv", tableCsv({ title: "", header: ["onset", "duration", "label"], rows, is_detail: false }));
}

export function AnnotationList({ recording, scene: { annotations, frame, end }, show, annotate }: Props): JSX.Element {
  const [search, setSearch] = useState("");
  const [renamed, setRenamed] = useState<number>();
  const found = useMemo(
    () => annotations.filter(({ label }) => label.toLowerCase().includes(search.trim().toLowerCase())),
    [annotations, search],
  );
  // A long list moves on in blocks, so that a click in it seldom shifts it.
  const before = found.findLastIndex(({ onset }) => onset < frame.start);
  const block = Math.floor((before - MOST_SHOWN / 4) / (MOST_SHOWN / 2)) * (MOST_SHOWN / 2);
  const first = Math.max(0, Math.min(block, found.length - MOST_SHOWN));
  const own = notesOf(recording).annotations;
  const rename = (index: number, label: string): void => {
    if (label)
      writeNotes(recording, { annotations: own.map((note, at) => (at === index ? { ...note, label } : note)) });
    setRenamed(undefined);
  };
  const row = (note: Mark, place: number): JSX.Element => {
    const { onset, duration, label, own: index } = note;
    const isShown = onset <= frame.start + frame.seconds && onset + duration >= frame.start;
    return (
      <li key={first + place} class={[isShown && "in-frame", index !== undefined && "own"].filter(Boolean).join(" ")}>
        {index !== undefined && index === renamed ? (
          <span ref={(box) => box?.querySelector("input")?.focus()} onFocusOut={() => setRenamed(undefined)}>
            <Typed label="New label" value={label} commit={(label) => rename(index, label)} />
          </span>
        ) : (
          <button class="go" title={label} onClick={() => show(onset)}>
            <time>{written(onset, end)}</time> {label}
            {duration > 0 && <span class="quiet"> ({significant(duration, 3)} s)</span>}
          </button>
        )}
        {index !== undefined && index !== renamed && (
          <>
            <button class="link" aria-label={`Rename ${label}`} title="Rename" onClick={() => setRenamed(index)}>
              ✎
            </button>
            <button
              class="link"
              aria-label={`Delete ${label}`}
              title="Delete"
              onClick={() => writeNotes(recording, { annotations: own.toSpliced(index, 1) })}
            >
              ✕
            </button>
          </>
        )}
      </li>
    );
  };
  const goToNext = ({ key, currentTarget: box }: KeyboardEvent & { currentTarget: HTMLInputElement }): void => {
    const next = found.find(({ onset }) => onset > frame.start + frame.seconds / 5 + 1e-6) ?? found[0];
    if (key === "Enter" && next) show(next.onset);
    if (key === "Escape") box.blur();
  };
  return (
    <aside class="panel" aria-label="Annotations">
      <input
        aria-label="Search the annotations"
        placeholder="Search"
        title="Enter goes to the next one that is found"
        value={search}
        onInput={(event) => setSearch(event.currentTarget.value)}
        onKeyDown={goToNext}
      />
      <ul class="annotations">{found.slice(first, first + MOST_SHOWN).map(row)}</ul>
      <p class="quiet">
        {found.length < annotations.length && `${found.length} of `}
        {count(annotations.length, "annotation")}
        {found.length > MOST_SHOWN && `, of which ${MOST_SHOWN} around this page are listed`}.
      </p>
      <div class="row tools">
        <button onClick={annotate}>Annotate here</button>
        {own.length > 0 && <button onClick={() => saveTable(own)}>↓ Yours as CSV</button>}
      </div>
    </aside>
  );
}
