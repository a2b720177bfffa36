// Adding the page on the screen to the clinical summary.
import type { JSX } from "preact";
import type { ChosenPage, Display, RecordingId } from "../generated/entrospect.js";
import { notesOf, writeNotes } from "../state/notes.ts";
import type { Scene } from "./scene.ts";

function pageOf({ frame, sensitivities, isNegativeUp }: Scene, display: Display): ChosenPage {
  const { start, seconds, firstRow, rows } = frame;
  return {
    start,
    seconds,
    display,
    first_line: firstRow,
    lines: rows,
    sensitivities: [...sensitivities],
    is_negative_up: isNegativeUp,
  };
}

/** The same seconds may be chosen in several montages. */
const identity = ({ start, seconds, display, first_line }: ChosenPage): string =>
  JSON.stringify([start.toFixed(3), seconds.toFixed(3), display.montage, first_line]);

export function togglePage(recording: RecordingId, scene: Scene, display: Display): void {
  const [page, { pages }] = [pageOf(scene, display), notesOf(recording)];
  const others = pages.filter((other) => identity(other) !== identity(page));
  writeNotes(recording, { pages: others.length < pages.length ? others : [...pages, page] });
}

export function PageButton({
  recording,
  scene,
  display,
}: {
  recording: RecordingId;
  scene: Scene;
  display: Display;
}): JSX.Element {
  const isChosen = notesOf(recording)
    .pages.map(identity)
    .includes(identity(pageOf(scene, display)));
  return (
    <button aria-pressed={isChosen} onClick={() => togglePage(recording, scene, display)}>
      {isChosen ? "✓ This page is in the summary" : "Add this page to the summary"}
    </button>
  );
}
