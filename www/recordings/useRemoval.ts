import { useState } from "preact/hooks";
import type { RecordingId } from "../generated/entrospect.js";
import { edit, view } from "../state/study.ts";
import { counted } from "./words.ts";

export interface Removal {
  /** What was removed, for as long as that is the step which Undo takes back. */
  removed: string | undefined;
  remove: (recordings: RecordingId[]) => void;
  dismiss: () => void;
}

/** After a removal something else moves under the pointer, and the second click of a double click would land on it. */
function ignoreRepeatedClicks(): void {
  const listening = new AbortController();
  const ignore = (event: MouseEvent): void => {
    if (event.detail <= 1) return listening.abort();
    event.preventDefault();
    event.stopPropagation();
  };
  for (const type of ["mousedown", "click"] as const) {
    addEventListener(type, ignore, { capture: true, signal: listening.signal });
  }
}

export function useRemoval(): Removal {
  const [last, setLast] = useState<{ what: string; revision: number }>();
  const remove = (recordings: RecordingId[]): void => {
    const only = recordings.length === 1 ? view.value.recordings.find(({ id }) => id === recordings[0]) : undefined;
    // Codes are given afresh after a removal, so a code would now be another recording's.
    const name = view.value.uses_codes ? undefined : only?.member.recording;
    ignoreRepeatedClicks();
    edit({ edit: "remove", recordings });
    setLast({ what: name ?? counted(recordings.length, "recording"), revision: view.value.revision });
  };
  return {
    removed: last?.revision === view.value.revision ? last.what : undefined,
    remove,
    dismiss: () => setLast(undefined),
  };
}
