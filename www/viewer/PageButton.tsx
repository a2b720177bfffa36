// Adding the page on the screen to the clinical summary.
import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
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

/** Whether the page on the screen is in the summary, and the way to change that. */
export interface Choosing {
  isChosen: boolean;
  choose: (isChosen: boolean) => void;
}

/** A page that is asked for while its montage `isOutdated` is added once that has come. */
export function useChoosing(recording: RecordingId, scene: Scene, display: Display, isOutdated: boolean): Choosing {
  const [isAwaited, setAwaited] = useState(false);
  const [page, { pages }] = [pageOf(scene, display), notesOf(recording)];
  const others = pages.filter((other) => identity(other) !== identity(page));
  useLayoutEffect(() => {
    if (!isAwaited || isOutdated) return;
    setAwaited(false);
    writeNotes(recording, { pages: [...others, page] });
  });
  const choose = (isChosen: boolean): void => (isChosen ? setAwaited(true) : writeNotes(recording, { pages: others }));
  return { isChosen: others.length < pages.length, choose };
}

export function PageButton({ isChosen, choose }: Choosing): JSX.Element {
  return (
    <button aria-pressed={isChosen} onClick={() => choose(!isChosen)}>
      {isChosen ? "✓ This page is in the summary" : "Add this page to the summary"}
    </button>
  );
}
