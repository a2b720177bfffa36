// Single computations in one of the page's workers, beside their peers on one thread.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Worker } from "@playwright/test";
import {
  cargoBench,
  duration,
  inTurn,
  peer,
  report,
  reportRatio,
  SCRATCH,
  secondsForJobs,
  short,
  simulated,
  simulatedInMemory,
  type Timed,
  withPage,
} from "../harness.ts";

type Kernel = "n2" | "n3" | "grid" | "sample" | "approximate" | "lempel_ziv";

/** Goes through the signals for a third of a second, and gives the time for one. */
export function inWorker(worker: Worker, kernel: Kernel, signals: number[][]): Promise<Timed> {
  return worker.evaluate(
    ([kernel, signals]) => {
      const r = Float64Array.from(kernel === "grid" ? [0.1, 0.15, 0.2, 0.25].flatMap((r) => [r, r, r]) : [0.2]);
      const n = r.map((_, index) => (kernel === "grid" ? 1 + (index % 3) : kernel === "n2" ? 2 : 3));
      const [epochs, start] = [signals.map((signal) => Float64Array.from(signal)), performance.now()];
      for (let rounds = 1; ; rounds++) {
        const values = epochs.flatMap((epoch) => {
          if (kernel === "sample") return wasm.sampleEntropy(epoch, 2, 0.2) ?? NaN;
          if (kernel === "approximate") return wasm.approximateEntropy(epoch, 2, 0.2) ?? NaN;
          if (kernel === "lempel_ziv") return wasm.lempelZiv(epoch) ?? NaN;
          return (kernel === "grid" ? [1, 2] : [2]).flatMap((m) => [...wasm.fuzzyEntropies(epoch, m, r, n)]);
        });
        const seconds = (performance.now() - start) / 1000;
        if (seconds > 0.33) return { seconds: seconds / rounds / epochs.length, values };
      }
    },
    [kernel, signals] as const,
  );
}

export const kernels = (): Promise<void> =>
  withPage(1, async (_, worker) => {
    const path = simulated();
    const [short848, long3391, long8480] = [
      await peer<number[][]>("epochs", path, 848, 16),
      await peer<number[][]>("epochs", path, 3391, 16),
      await peer<number[][]>("epochs", path, 8480, 16),
    ];
    const races: [string, Kernel, number[][], string, string, number][] = [
      ["Fuzzy entropy, 848 samples, m=2, n=2", "n2", short848, "NeuroKit2", "neurokit_n2", 100],
      ["The same", "n2", short848, "EntropyHub", "hub_n2", 400],
      ["Fuzzy entropy, 848 samples, m=2, n=3", "n3", short848, "NeuroKit2", "neurokit_n3", 60],
      ["The 24-point grid, 848 samples", "grid", short848.slice(0, 2), "EntropyHub", "hub_grid", 500],
      ["Sample entropy, 848 samples", "sample", short848, "antropy", "sample", 5],
      ["Approximate entropy, 848 samples", "approximate", short848, "antropy", "approximate", 10],
      ["Lempel–Ziv, 3,391 samples", "lempel_ziv", long3391, "antropy", "lempel_ziv", 20],
    ];
    for (const [work, kernel, signals, peerName, peerKernel, least] of races) {
      let ours: Timed;
      const theirs = async (): Promise<number> => {
        const { seconds, values } = await peer<Timed>("kernel", peerKernel, signals);
        // NeuroKit2 defines fuzzy entropy a little differently; the others must give our values.
        const gap = Math.max(...values.map((value, index) => Math.abs(value - (ours.values[index] ?? NaN))));
        assert(peerName === "NeuroKit2" || gap < 1e-5, `${work} differs from ${peerName} by ${gap}`);
        return seconds;
      };
      const times = await inTurn(5, async () => (ours = await inWorker(worker, kernel, signals)).seconds, theirs);
      reportRatio(work, times[0], peerName, times[1], least);
    }
    const fuzzy = (signals: number[][]) => async (): Promise<number> => (await inWorker(worker, "n2", signals)).seconds;
    const [once, tenfold, native] = await inTurn(5, fuzzy(short848), fuzzy(long8480), async () =>
      Number(cargoBench("native", JSON.stringify(short848))),
    );
    report(
      "Fuzzy entropy, 8,480 samples",
      duration(tenfold),
      `848 samples, ${duration(once)}`,
      `${short(tenfold / once)}× the time`,
      "≤ 20×",
      tenfold <= 20 * once,
    );
    reportRatio("Fuzzy entropy, 848 samples, native", native, "wasm", once, 1);
  });

export const connectivity = (): Promise<void> =>
  withPage(1, async (_, worker) => {
    const path = simulated();
    const file = await simulatedInMemory(worker);
    for (const [kind, keys, work, peerName, least] of [
      ["coherence", "", "Coherence, 148 channels, 5 min, 5 bands", "mne-connectivity", 20],
      ["phase_locking", "batched = true", "Phase locking, the same, batched", "NumPy and SciPy", 10],
      ["phase_locking", "", "Phase locking, the same, not batched", "NumPy and SciPy", 3],
    ] as const) {
      // Our time includes decoding the EDF; the peer's does not.
      const ours = (): Promise<number> =>
        secondsForJobs(file, `[epochs]\nseconds = 5\n[[measure]]\nkind = "${kind}"\n${keys}`);
      const times = await inTurn(kind === "coherence" ? 7 : 3, ours, () => peer<number>(kind, path));
      reportRatio(work, times[0], peerName, times[1], least);
    }
  });

export const ica = (): Promise<void> =>
  withPage(1, async (_, worker) => {
    const path = resolve(SCRATCH, "mixture.f64");
    await peer("mixture", path, 1);
    const samples = await worker.evaluateHandle(
      (text) => {
        const [characters, bytes] = [atob(text), new Uint8Array(atob(text).length)];
        for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
        return new Float64Array(bytes.buffer);
      },
      readFileSync(path, "base64"),
    );
    const errors = [NaN, NaN];
    const side = (index: number, unmix: () => Promise<Timed>) => async (): Promise<number> => {
      const { seconds, values } = await unmix();
      errors[index] = await peer<number>("amari", path, values);
      return seconds;
    };
    const ours = (): Promise<Timed> =>
      samples.evaluate((samples) => {
        const start = performance.now();
        return { values: [...wasm.unmix(samples, 148, 40)], seconds: (performance.now() - start) / 1000 };
      });
    const times = await inTurn(
      3,
      side(0, ours),
      side(1, () => peer("unmix", path)),
    );
    reportRatio("ICA, 148 channels, 5 min, 40 components", times[0], "python-picard", times[1], 1);
    const [own = NaN, theirs = NaN] = errors;
    report(
      "Its Amari distance from the true mixture",
      short(own),
      `python-picard, ${short(theirs)}`,
      `${short(own / theirs)}×`,
      "≤ 1.05×",
      own <= 1.05 * theirs,
    );
  });
