// What a person decided about each recording, with undo and redo.
import { signal } from "@preact/signals";
import type { Decisions } from "../core/types.ts";
import type { Recording } from "./study.ts";

interface History {
  past: Decisions[];
  now: Decisions;
  future: Decisions[];
}

const UNTOUCHED: History = { past: [], now: { channels: [], spans: [], components: [] }, future: [] };
const histories = signal(new Map<string, History>());

export const historyOf = (recording: Recording): History => histories.value.get(recording.key) ?? UNTOUCHED;
export const hasDecisions = (): boolean => [...histories.value.values()].some(({ past }) => past.length > 0);

function store(recording: Recording, history: History): void {
  histories.value = new Map(histories.value).set(recording.key, history);
}

/** Later decisions override earlier ones. */
export function decide(recording: Recording, { channels = [], spans = [], components = [] }: Partial<Decisions>): void {
  const { past, now } = historyOf(recording);
  const next = {
    channels: [...now.channels, ...channels],
    spans: [...now.spans, ...spans],
    components: [...now.components, ...components],
  };
  store(recording, { past: [...past, now], now: next, future: [] });
}

export function undo(recording: Recording): void {
  const { past, now, future } = historyOf(recording);
  const previous = past.at(-1);
  if (previous) store(recording, { past: past.slice(0, -1), now: previous, future: [now, ...future] });
}

export function redo(recording: Recording): void {
  const { past, now, future } = historyOf(recording);
  if (future[0]) store(recording, { past: [...past, now], now: future[0], future: future.slice(1) });
}

export function restoreDecisions(key: string, now: Decisions): void {
  histories.value = new Map(histories.value).set(key, { ...UNTOUCHED, now });
}

export function forgetDecisions(): void {
  histories.value = new Map();
}
