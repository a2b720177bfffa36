// Time–frequency maps, microstates and graphs in one of the page's workers, beside their peers on one thread.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import {
  inTurn,
  peer,
  reportRatio,
  secondsForJobs,
  simulated,
  simulatedInMemory,
  type Timed,
  withPage,
} from "../harness.ts";

const ADULTS = resolve("../shared/data/cohorts/eyes-open-closed");

export const timeFrequency = (): Promise<void> =>
  withPage(1, async (_, worker) => {
    const [path, file] = [simulated(), await simulatedInMemory(worker)];
    const onsets = Array.from({ length: 100 }, (_, index) => 2 + 2.5 * index);
    const events = onsets.map((onset) => ({ onset, duration: 0, label: "go" }));
    const recipe = `epochs = { events = ["go"], window = [-0.4, 0.8], baseline = [-0.2, 0] }
      measure = [{ kind = "time_frequency" }]`;
    const times = await inTurn(
      3,
      () => secondsForJobs(file, recipe, { events }),
      () => peer<number>("time_frequency", path, onsets),
    );
    reportRatio("Time–frequency, 148 channels, 100 epochs, 14 frequencies", times[0], "MNE", times[1], 2);
  });

export async function microstates(): Promise<void> {
  if (!existsSync(ADULTS)) return console.log(`Skipped: no real cohort at ${ADULTS}.`);
  const [classes, starts] = [4, 20];
  const peaks = await peer<number[][]>("peaks", ADULTS, 1000);
  await withPage(1, async (_, worker) => {
    const held = await worker.evaluateHandle((text) => Float64Array.from(JSON.parse(text)), `[${peaks.flat().join()}]`);
    const explained = [NaN, NaN];
    const side = (index: number, fit: () => Promise<Timed>) => async (): Promise<number> => {
      const { seconds, values } = await fit();
      explained[index] = await peer<number>("explained_variance", ADULTS, 1000, values);
      return seconds;
    };
    const ours = (): Promise<Timed> =>
      held.evaluate(
        (held, [channels, classes, starts]) => {
          const start = performance.now();
          const values = [...wasm.clusterPeaks(held, channels, classes, starts)];
          return { values, seconds: (performance.now() - start) / 1000 };
        },
        [peaks[0]?.length ?? 0, classes, starts] as const,
      );
    const theirs = (): Promise<Timed> => peer("microstates", ADULTS, 1000, classes, starts);
    const times = await inTurn(3, side(0, ours), side(1, theirs));
    assert(Math.max(...explained) - Math.min(...explained) < 1e-4, `The maps explain ${explained.join(" and ")}`);
    reportRatio("Microstates, 16,000 peaks of 64 channels, 20 starts", times[0], "pycrostates", times[1], 5);
  });
}

export const graphs = (): Promise<void> =>
  withPage(1, async (_, worker) => {
    const weights = await peer<number[]>("squared_correlations", simulated(), 64);
    const densities = [0.1, 0.15, 0.2, 0.25, 0.3];
    for (const nulls of [0, 5]) {
      let own: Timed;
      const ours = async (): Promise<number> => {
        own = await worker.evaluate(
          ([weights, densities, nulls]) => {
            const [square, kept, start] = [Float64Array.from(weights), Float64Array.from(densities), performance.now()];
            for (let rounds = 1; ; rounds++) {
              const values = [...wasm.describeGraph(square, kept, nulls)];
              const seconds = (performance.now() - start) / 1000;
              if (seconds > 0.33) return { values, seconds: seconds / rounds };
            }
          },
          [weights, densities, nulls] as const,
        );
        return own.seconds;
      };
      const theirs = async (): Promise<number> => {
        const { seconds, values } = await peer<Timed>("graph", weights, densities, nulls);
        // Small-worldness, the third of ours, rests on each side's own random graphs.
        const gap = Math.max(...own.values.toSpliced(2, 1).map((value, at) => Math.abs(value - (values[at] ?? NaN))));
        assert(gap < 1e-6, `The graphs differ by ${gap}`);
        return seconds;
      };
      const times = await inTurn(3, ours, theirs);
      const work = nulls ? `The same with ${nulls} null graphs at each` : "A graph of 64 channels at five densities";
      reportRatio(work, times[0], "networkx", times[1], 10);
    }
  });
