import { useRef, useState } from "preact/hooks";
import type { RecordingId } from "../generated/entrospect.js";

export interface Selection {
  /** Only those that are shown, so that no edit reaches a row that a filter hides. */
  recordings: RecordingId[];
  has: (recording: RecordingId) => boolean;
  /** With `isRange`, also every row between this and the one that was toggled last. */
  toggle: (recording: RecordingId, isRange: boolean) => void;
  set: (recordings: RecordingId[]) => void;
}

export function useSelection(shown: RecordingId[]): Selection {
  const [selected, setSelected] = useState<ReadonlySet<RecordingId>>(new Set());
  const last = useRef<RecordingId | undefined>(undefined);
  const toggle = (recording: RecordingId, isRange: boolean): void => {
    const to = shown.indexOf(recording);
    const from = isRange ? shown.findIndex((other) => other === last.current) : -1;
    const range = from < 0 ? [recording] : shown.slice(Math.min(from, to), Math.max(from, to) + 1);
    const next = new Set(selected);
    for (const own of range) {
      if (selected.has(recording)) next.delete(own);
      else next.add(own);
    }
    last.current = recording;
    setSelected(next);
  };
  return {
    recordings: shown.filter((recording) => selected.has(recording)),
    has: (recording) => selected.has(recording),
    toggle,
    set: (recordings) => setSelected(new Set(recordings)),
  };
}
