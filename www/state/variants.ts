// Repeats the measuring over the recipe's variants, for as long as the user wants that and some are missing.
import { batch, computed, effect, type ReadonlySignal, signal, untracked } from "@preact/signals";
import { asProblem } from "../core/problems.ts";
import type { Batch, Problem } from "../generated/entrospect.js";
import { isReading } from "./intake.ts";
import { isFitting } from "./microstates.ts";
import { pending } from "./runner.ts";
import { edit, openStudy, sourceOf, statuses, statusOf, view } from "./study.ts";
import { throttle } from "./throttle.ts";
import { pool } from "./workers.ts";

const SHOW_AFTER_MS = 300;

const wanted = signal(false);
export const isVarying: ReadonlySignal<boolean> = wanted;
/** The share of the present run that is done. */
export const variantsProgress = signal(0);
/** Why the last run stopped, or the last edit was refused. */
export const variantsProblem = signal<Problem>();

const arrivals = signal(0);
export const variants = computed(() => {
  void [statuses.value, arrivals.value];
  return openStudy.variants();
});
/** Changes when the report and the study file should. */
export const finishedVariants = computed(() => variants.value.finished);

async function runAll(signal: AbortSignal): Promise<void> {
  const batches = openStudy.missingBatches();
  const { toml } = view.value.recipe;
  let done = 0;
  const show = throttle(() => {
    batch(() => {
      if (!signal.aborted) variantsProgress.value = done / Math.max(1, batches.length);
      arrivals.value++;
    });
  }, SHOW_AFTER_MS);
  const run = async (work: Batch): Promise<void> => {
    const outcome = statusOf(work.task)?.outcome;
    if (!work.task.file || !outcome) return;
    const source = sourceOf(work.task.file);
    try {
      openStudy.finishBatch(work, await pool.run((core) => core.vary(source, toml, work, outcome), { signal }));
    } catch (thrown) {
      throw asProblem(thrown, work.task.member.recording);
    }
    done++;
    show.soon();
  };
  variantsProgress.value = 0;
  try {
    await Promise.all(batches.map(run));
  } catch (thrown) {
    if (!signal.aborted) variantsProblem.value = asProblem(thrown);
  }
  show.now();
  if (!signal.aborted) wanted.value = false;
}

// A change to the study starts the run again, with whatever is then missing.
effect(() => {
  void view.value;
  if (!wanted.value || isReading.value || pending.value > 0 || isFitting.value) return;
  const stop = new AbortController();
  untracked(() => void runAll(stop.signal));
  return () => stop.abort();
});

export function setVarying(isOn: boolean): void {
  variantsProblem.value = undefined;
  wanted.value = isOn;
}

/** With no text, goes back to the usual variants. */
export function editVariants(toml: string | undefined): void {
  variantsProblem.value = edit({ edit: "variants", toml: toml ?? null });
}
