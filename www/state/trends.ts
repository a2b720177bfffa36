// One recording's trends, worked out piece by piece on a worker of their own.
import { type ReadonlySignal, signal, type Signal } from "@preact/signals";
import { type Source, sourceKey } from "../core/jobs.ts";
import { asProblem, badInput } from "../core/problems.ts";
import type { Problem, ShownTrends } from "../generated/entrospect.js";
import { background } from "./workers.ts";

/** Of signal. The first piece is short, so that something shows at once. */
const FIRST_SECONDS = 120;
const PIECE_SECONDS = 1800;

export interface Trending {
  shown?: ShownTrends;
  problem?: Problem;
}

let newest: { key: string; state: Signal<Trending> } | undefined;

async function fill(state: Signal<Trending>, source: Source, bad: string[]): Promise<void> {
  let shown: ShownTrends | undefined;
  try {
    while (shown?.share !== 1) {
      const [earlier, seconds] = [shown?.packed, shown ? PIECE_SECONDS : FIRST_SECONDS];
      shown = await background().run((core) => core.trends(source, bad, earlier, seconds));
      if (newest?.state !== state && shown.share < 1)
        throw badInput("others were asked for before they were done", "Ask again.");
      state.value = { shown };
    }
  } catch (thrown) {
    state.value = { shown, problem: asProblem(thrown) };
  }
}

/** Starts them, unless they are the last that were asked for. Any others are given up. */
export function trendsOf(source: Source, bad: string[]): ReadonlySignal<Trending> {
  const key = JSON.stringify([sourceKey(source), bad]);
  if (newest?.key !== key) {
    newest = { key, state: signal({}) };
    void fill(newest.state, source, bad);
  }
  return newest.state;
}
