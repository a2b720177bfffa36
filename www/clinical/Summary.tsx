// What the reader adds to the summary, and the way to print it.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { describePage, type RecordingId } from "../generated/entrospect.js";
import { summary } from "../state/clinical.ts";
import { prepare, print, save } from "../state/downloads.ts";
import { finishTyping, notesOf, type, wordsOf, writeNotes } from "../state/notes.ts";
import { view } from "../state/study.ts";

function ChosenPages({ recording }: { recording: RecordingId }): JSX.Element {
  const { pages } = notesOf(recording);
  if (pages.length === 0) return <p class="quiet">It has no pages of traces yet. Add them from the viewer.</p>;
  return (
    <ul class="chosen-pages" aria-label="Pages of traces in the summary">
      {pages.map((page, index) => (
        <li key={index}>
          {describePage(page)}{" "}
          <button class="link" onClick={() => writeNotes(recording, { pages: pages.toSpliced(index, 1) })}>
            Take it out
          </button>
        </li>
      ))}
    </ul>
  );
}

export function Summary({ recording }: { recording: RecordingId }): JSX.Element {
  const { text, identifier } = wordsOf(recording);
  const [isAwaited, setAwaited] = useState(false);
  const handOver = (use: (html: string) => void): void => {
    setAwaited(true);
    prepare(() =>
      summary()
        .then(use)
        .finally(() => setAwaited(false)),
    );
  };
  return (
    <section class="card" aria-label="The summary">
      <div class="halves">
        <label class="field">
          <span>Reviewer's notes</span>
          <textarea
            rows={4}
            value={text}
            onInput={(event) => type(recording, { text: event.currentTarget.value })}
            onBlur={finishTyping}
          />
        </label>
        <div>
          <label class="field">
            <span>Identifier and dates, for every printed page</span>
            <input
              value={identifier}
              onInput={(event) => type(recording, { identifier: event.currentTarget.value })}
              onBlur={finishTyping}
            />
          </label>
          <ChosenPages recording={recording} />
          <p>
            <button class="primary" disabled={isAwaited} onClick={() => handOver(print)}>
              Print the summary
            </button>{" "}
            <button disabled={isAwaited} onClick={() => handOver((html) => save("summary.html", html))}>
              ↓ summary.html
            </button>{" "}
            <span class="quiet">
              {isAwaited && "It follows once the recording is measured and its trends are done. "}
              {view.value.uses_codes
                ? "Codes are on, so a saved study leaves out the age, the identifier, and your notes, pages and annotations."
                : "Notes, pages and annotations are saved with the study."}
            </span>
          </p>
        </div>
      </div>
    </section>
  );
}
