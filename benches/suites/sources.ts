// From cleaned EEG to the parcels' band power in one of the page's workers, beside MNE on one thread.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { inTurn, peer, reportRatio, SCRATCH, type Timed, withPage } from "../harness.ts";

const PARCELS = 68;
const RECIPE = `prepare = { sources = "eloreta" }
  epochs = { seconds = 4 }
  spectrum = { method = "welch" }
  bands = { delta = [1, 4], theta = [4, 8], alpha = [8, 13], beta = [13, 30], gamma = [30, 40] }
  measure = [{ kind = "absolute_power" }]`;

/** Each parcel's share of its band, since the sides' windows and filters pass different amounts. */
function shares(powers: number[]): number[] {
  const total = (index: number): number =>
    powers.slice(index - (index % PARCELS), index - (index % PARCELS) + PARCELS).reduce((a, b) => a + b);
  return powers.map((power, index) => power / total(index));
}

export const sources = (): Promise<void> =>
  withPage(1, async (_, worker) => {
    const path = resolve(SCRATCH, "cleaned-eeg");
    const sites = await peer<string[]>("cleaned_eeg", path);
    const held = await worker.evaluateHandle(
      (text) => new Float64Array(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer),
      readFileSync(path).toString("base64"),
    );
    const measure = (sites: string[]): Promise<Timed> =>
      held.evaluate(
        (samples, [sites, recipe]) => {
          const start = performance.now();
          const values = [...wasm.measureParcels(samples, [...sites], 128, recipe)];
          return { values, seconds: (performance.now() - start) / 1000 };
        },
        [sites, RECIPE] as const,
      );
    for (const isFirst of [true, false]) {
      let own: number[];
      const ours = async (): Promise<number> => {
        // Another cap makes the worker forget this one's inverse.
        if (isFirst) await measure(sites.toReversed());
        const { seconds, values } = await measure(sites);
        own = shares(values);
        return seconds;
      };
      const theirs = async (): Promise<number> => {
        const { seconds, values } = await peer<Timed>("parcel_power", isFirst);
        const gap = Math.max(...shares(values).map((share, at) => Math.abs(share / (own[at] ?? NaN) - 1)));
        assert(gap < 0.1, `The parcels' power differs by ${gap}`);
        return seconds;
      };
      const times = await inTurn(3, ours, theirs);
      const work = isFirst ? "Parcel power, 64 channels, 5 min, with the inverse" : "The same with the inverse made";
      reportRatio(work, times[0], "MNE", times[1], 3);
    }
  });
