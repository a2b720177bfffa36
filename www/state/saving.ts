// The study as a file, whether it has changed since it was last saved, and the copy that the browser keeps if asked.
import { computed, effect, signal } from "@preact/signals";
import { save } from "./downloads.ts";
import { hasDecisions, historyOf } from "./decisions.ts";
import { forgetStored, store } from "./storage.ts";
import { hashOf } from "./reopen.ts";
import { type Held, held } from "./results.ts";
import { pending } from "./runner.ts";
import { alert, assumptions, edits, participants, recipe, recordings, usesCodes } from "./study.ts";
import { pool } from "./workers.ts";

const KEEP_AFTER_MS = 1000;

const state = computed(() =>
  JSON.stringify([
    recipe.value?.toml,
    assumptions.value,
    edits.value,
    participants.value,
    recordings.value.map((one) => [one.key, one.saved?.sha256 ?? one.id, historyOf(one).now]),
  ]),
);
const savedState = signal("");
export const markSaved = (saved = state.value): void => void (savedState.value = saved);

/** The examples can be made again, unless something was decided about them. */
export const isUnsaved = computed(
  () => state.value !== savedState.value && (recordings.value.some(({ isExample }) => !isExample) || hasDecisions()),
);

/** Hashing reads every file whole, so it waits until a study file is wanted. */
export async function withHashes({ study, listed, outcomes }: Held): Promise<Held> {
  const hashes = await Promise.all(listed.map(hashOf));
  const entries = study.recordings.map((entry, index) => ({ ...entry, sha256: hashes[index] ?? "" }));
  return { study: { ...study, recordings: entries }, listed, outcomes };
}

async function studyFile(now: Held): Promise<Blob> {
  const { study, outcomes } = await withHashes(now);
  return pool.run((core) => core.file(study, outcomes, "study.entrospect"), { urgent: true });
}

export async function saveStudy(): Promise<void> {
  const [now, saved] = [held.value, state.value];
  if (!now) return;
  save("study.entrospect", await studyFile(now));
  markSaved(saved);
}

export const isKeeping = signal(false);
/** The size of the browser's copy, while it is up to date. */
export const keptBytes = signal<number>();
const isIdle = computed(() => pending.value === 0);

effect(() => {
  // Results arrive one by one, and are kept when the last has come; a decision is kept at once.
  void [state.value, isIdle.value, usesCodes.value];
  keptBytes.value = undefined;
  if (!isKeeping.value) return;
  let isOutdated = false;
  const keep = async (): Promise<void> => {
    const [now, saved] = [held.peek(), state.peek()];
    if (!now) return void (timer = setTimeout(() => void keep().catch(alert), KEEP_AFTER_MS));
    const file = now.listed.length > 0 ? await studyFile(now) : new Blob();
    if (isOutdated) return;
    await store(file);
    keptBytes.value = file.size;
    markSaved(saved);
  };
  let timer = setTimeout(() => void keep().catch(alert), KEEP_AFTER_MS);
  return () => {
    isOutdated = true;
    clearTimeout(timer);
  };
});

export async function forgetEverything(): Promise<void> {
  isKeeping.value = false;
  markSaved("");
  await forgetStored();
}
