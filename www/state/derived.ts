import { computed, effect, type ReadonlySignal, signal, untracked } from "@preact/signals";
import { asProblem } from "../core/pool.ts";
import type { Problem } from "../core/types.ts";

export interface Derived<Input, Output> {
  /** The newest answer with its question, which may be out of date. */
  latest: ReadonlySignal<{ input: Input; output?: Output; problem?: Problem } | undefined>;
  /** The answer, only while it belongs to the present question. */
  current: ReadonlySignal<Output | undefined>;
  /** Likewise, why there is none. */
  problem: ReadonlySignal<Problem | undefined>;
}

/** A value that a worker computes whenever `ask` gives a new question. */
export function derived<Input, Output>(
  ask: () => Input | undefined,
  answer: (input: Input, signal: AbortSignal) => Promise<Output>,
): Derived<Input, Output> {
  const question = computed(ask);
  const latest = signal<{ input: Input; output?: Output; problem?: Problem }>();
  effect(() => {
    const input = question.value;
    if (input === undefined) return;
    const outdated = new AbortController();
    untracked(() => answer(input, outdated.signal)).then(
      (output) => outdated.signal.aborted || (latest.value = { input, output }),
      (thrown: unknown) => outdated.signal.aborted || (latest.value = { input, problem: asProblem(thrown) }),
    );
    return () => outdated.abort();
  });
  const present = computed(() => (latest.value?.input === question.value ? latest.value : undefined));
  return { latest, current: computed(() => present.value?.output), problem: computed(() => present.value?.problem) };
}
