// What the reader leaves on a recording. The study holds it, so it is undone and saved like any other work.
import { signal } from "@preact/signals";
import type { ReaderNotes, RecordingId } from "../generated/entrospect.js";
import { alert } from "./alerts.ts";
import { edit, view } from "./study.ts";

const NONE: ReaderNotes = { annotations: [], pages: [], text: "", identifier: "", age: null };
const PAUSE_MILLISECONDS = 1000;

type Words = Partial<Pick<ReaderNotes, "text" | "identifier">>;

/** What is being typed. It becomes one step of undo at the next pause. */
export const draft = signal<{ recording: RecordingId; words: Words }>();
let pause: ReturnType<typeof setTimeout> | undefined;

/** Without what is still being typed. */
export const notesOf = (recording: RecordingId): ReaderNotes =>
  view.value.recordings.find(({ id }) => id === recording)?.notes ?? NONE;

export const isBlank = ({ annotations, pages, text, identifier, age }: ReaderNotes): boolean =>
  annotations.length + pages.length === 0 && !text && !identifier && !age;

export function writeNotes(recording: RecordingId, change: Partial<ReaderNotes>): void {
  const problem = edit({ edit: "note", recording, notes: { ...notesOf(recording), ...change } });
  if (problem) alert(problem);
}

export function finishTyping(): void {
  clearTimeout(pause);
  if (draft.value) writeNotes(draft.value.recording, draft.value.words);
  draft.value = undefined;
}

export function type(recording: RecordingId, words: Words): void {
  if (draft.value?.recording !== recording) finishTyping();
  draft.value = { recording, words: { ...draft.value?.words, ...words } };
  clearTimeout(pause);
  pause = setTimeout(finishTyping, PAUSE_MILLISECONDS);
}

export const wordsOf = (recording: RecordingId): Required<Words> => ({
  ...notesOf(recording),
  ...(draft.value?.recording === recording && draft.value.words),
});
