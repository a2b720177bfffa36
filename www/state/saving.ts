// The study as a file, and whether it has changed since it was last saved as one.
import { computed, signal } from "@preact/signals";
import type { Audience, View } from "../generated/entrospect.js";
import { until } from "./derived.ts";
import { save } from "./downloads.ts";
import { completeHashes, isReading } from "./intake.ts";
import { isBlank } from "./notes.ts";
import { isAtRest } from "./results.ts";
import { unmeasured } from "./runner.ts";
import { openStudy, statuses, view } from "./study.ts";
import { variants } from "./variants.ts";
import { count } from "./words.ts";
import { pool } from "./workers.ts";

const saves = signal(0);

export const isUnsaved = computed(() => {
  void [view.value, saves.value, variants.value];
  return openStudy.isUnsaved();
});

/** Takes the view from when the file was made. A file with codes does not hold the names, and so does not count. */
export function markSaved({ revision, uses_codes }: View): void {
  if (uses_codes) return;
  openStudy.markSaved(revision);
  saves.value++;
}

export function markUnsaved(): void {
  openStudy.markSaved(undefined);
  saves.value++;
}

/** How many of a reopened study's results a new file would lack, since the recipe or a decision has changed. */
export const lostBySaving = computed(() => {
  void statuses.value;
  return openStudy.lostBySaving();
});

/** Settles at a moment when `isReady` holds and the recordings have their hashes. */
export async function hashedStudy(isReady = (): boolean => isAtRest.value): Promise<void> {
  let hashed: View;
  do {
    await until(isReady);
    hashed = view.value;
    await completeHashes();
  } while (hashed !== view.value || !isReady());
}

/** Of the study as it is at the call. */
export function studyFile(audience: Audience): Promise<Blob> {
  const study = openStudy.snapshot(audience);
  return pool.run((core) => core.file(study, "study.entrospect"), { urgent: true });
}

/** Set while a save waits for the run to end. Clearing it saves at once. */
export const isSaveWaiting = signal(false);

function whatIsMissing(): string[] {
  const missing = [];
  if (unmeasured.value > 0) missing.push(`${count(unmeasured.value, "recording")} not measured yet`);
  if (lostBySaving.value > 0) {
    const lost = count(lostBySaving.value, "recording");
    missing.push(`${lost} not here to be measured by the present recipe and decisions`);
  }
  return missing;
}

export async function saveStudy(): Promise<void> {
  isSaveWaiting.value = true;
  await hashedStudy(() => isAtRest.value || (!isSaveWaiting.value && !isReading.value));
  isSaveWaiting.value = false;
  const missing = whatIsMissing();
  if (missing.length > 0 && !confirm(`The file would have no results for ${missing.join(", and ")}. Save it anyway?`))
    return;
  const saved = view.value;
  const question =
    "Codes are on, so the file leaves out what you typed on Clinical, the summary's pages, and your annotations but for conditions and bad spans. Save it anyway?";
  if (saved.uses_codes && saved.recordings.some(({ notes }) => !isBlank(notes)) && !confirm(question)) return;
  save("study.entrospect", await studyFile("others"));
  if (missing.length === 0) markSaved(saved);
}
