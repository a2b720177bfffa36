// Wasm memory never shrinks, so its size after a run is its peak.
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Page } from "@playwright/test";
import { chooseRecipe, duration, report, SCRATCH, short, withFreshPage, withPage } from "../harness.ts";
import { writeAnnotated, writeCohort, writeNoise } from "../noise.ts";

export async function largestWorker(page: Page): Promise<number> {
  return (
    Math.max(
      ...(await Promise.all(
        page.workers().map((worker) => worker.evaluate(() => ("memory" in self ? memory.buffer.byteLength : 0))),
      )),
    ) / 1e6
  );
}

function reportMemory(work: string, megabytes: number): void {
  report(`Largest worker: ${work}`, `${short(megabytes)} MB`, "", "", "< 512 MB", megabytes < 512);
}

const measures = (...kinds: string[]): string => kinds.map((kind) => `[[measure]]\nkind = "${kind}"\n`).join("");

/** Analyses one file, which is then deleted. */
async function reportAnalysis(work: string, path: string, recipe: string, ...beside: string[]): Promise<void> {
  await withPage(2, async (page) => {
    const start = performance.now();
    await page
      .getByTestId("files")
      .setInputFiles({ name: "recipe.toml", mimeType: "text/plain", buffer: Buffer.from(recipe) });
    await page.getByTestId("files").setInputFiles([path, ...beside]);
    await page.getByTestId("explorer").waitFor();
    reportMemory(`${work}, in ${duration((performance.now() - start) / 1000)}`, await largestWorker(page));
  });
  rmSync(path);
}

export const workerMemory = (): Promise<void> =>
  reportAnalysis(
    "entropy, power and three pair measures, 306 channels, 10 min, 1 kHz",
    writeNoise(resolve(SCRATCH, "306.edf"), 306, 1000, 600),
    "[prepare]\nband_pass = [1, 65]\n[epochs]\nseconds = 5\n" +
      measures("fuzzy_entropy", "relative_power", "coherence", "phase_locking", "spectral_similarity"),
  );

export const hugeFile = (): Promise<void> =>
  reportAnalysis(
    "a recording of 4.35 GB",
    writeNoise(resolve(SCRATCH, "huge.edf"), 64, 2000, 17_000),
    "[prepare]\nband_pass = [1, 40]\ndownsample_to = 200\n[epochs]\nseconds = 5\n" + measures("fuzzy_entropy"),
  );

export async function longSignals(): Promise<void> {
  for (const [channels, seconds] of [
    [1, 15_900],
    [2, 9_000],
    [19, 950],
  ] as const) {
    await reportAnalysis(
      `one epoch of ${channels} × ${(250 * seconds).toLocaleString("en")} samples`,
      writeNoise(resolve(SCRATCH, "whole.edf"), channels, 250, seconds),
      "[prepare]\nband_pass = [1, 40]\n" + measures("relative_power", "spectral_entropy", "permutation_entropy"),
    );
  }
  const night = writeNoise(resolve(SCRATCH, "night.edf"), 4, 256, 8 * 3600);
  await reportAnalysis(
    "latchoumane on eight hours of 4 channels",
    night,
    readFileSync("recipes/latchoumane.toml", "utf8"),
  );
}

export async function dynamicsMemory(): Promise<void> {
  const events = resolve(SCRATCH, "task_events.csv");
  const rows = Array.from({ length: 900 }, (_, index) => `${2 + 1.3 * index},${"ab"[index % 2]}\n`);
  writeFileSync(events, `onset,label\n${rows.join("")}`);
  await reportAnalysis(
    "evoked, 128 channels, 20 min, 1 kHz, 900 events",
    writeNoise(resolve(SCRATCH, "task.edf"), 128, 1000, 1200),
    readFileSync("recipes/evoked.toml", "utf8").replace("[epochs]", '[epochs]\nevents = ["a", "b"]'),
    events,
  );
  await reportAnalysis(
    "graph and phase slope index, 306 channels, 2 min",
    writeNoise(resolve(SCRATCH, "306.edf"), 306, 250, 120),
    "[epochs]\nseconds = 2\n" + measures("graph", "phase_slope_index"),
  );
  const folder = writeCohort(resolve(SCRATCH, "cohort"), 300, 60, 64);
  await withPage(2, async (page) => {
    const recipe = "[prepare]\nband_pass = [2, 20]\n[epochs]\nseconds = 2\n" + measures("microstates");
    await page
      .getByTestId("files")
      .setInputFiles({ name: "recipe.toml", mimeType: "text/plain", buffer: Buffer.from(recipe) });
    await page.getByTestId("folder").setInputFiles(folder);
    await page.getByRole("button", { name: "See results" }).click();
    await page.getByRole("heading", { name: "How many classes?" }).waitFor();
    reportMemory("microstates, 300 recordings of 64 channels, 1 min", await largestWorker(page));
  });
}

export async function everything(): Promise<void> {
  const folder = writeCohort(resolve(SCRATCH, "cohort"), 300, 20, 148);
  for (const recipe of ["overview", "standard", "monge-2015", "khadmaoui-2016"]) {
    await withFreshPage(2, async (page) => {
      await chooseRecipe(page, recipe);
      await page.getByTestId("folder").setInputFiles(folder);
      await page.getByRole("button", { name: "See results" }).click();
      await page.getByTestId("explorer").waitFor();
      const [zip] = await Promise.all([
        page.waitForEvent("download"),
        page.getByRole("button", { name: "Everything" }).click(),
      ]);
      const size = `${short(statSync(await zip.path()).size / 1e6)} MB`;
      reportMemory(`Everything (${size}) by ${recipe}, 300 recordings of 148 channels`, await largestWorker(page));
    });
  }
}

export async function annotations(): Promise<void> {
  const path = writeAnnotated(resolve(SCRATCH, "annotated.edf"), 100_000);
  const seconds = await withPage(2, async (page) => {
    const start = performance.now();
    await page.getByTestId("files").setInputFiles(path);
    await page.getByTestId("explorer").waitFor();
    return (performance.now() - start) / 1000;
  });
  report("Drop to results with 100,000 distinct annotations", duration(seconds), "", "", "< 5 s", seconds < 5);
}

export async function cohortMemory(): Promise<void> {
  const peaks = [];
  for (const count of [121, 1210]) {
    const folder = writeCohort(resolve(SCRATCH, "cohort"), count);
    const peak = withPage(2, async (page) => {
      await page.getByTestId("folder").setInputFiles(folder);
      await page.getByRole("button", { name: "See results" }).click();
      await page.getByTestId("explorer").waitFor();
      return largestWorker(page);
    });
    peaks.push(await peak);
  }
  const [few = NaN, many = NaN] = peaks;
  const each = (1000 * (many - few)) / (1210 - 121);
  report(
    "Largest worker, 1,210 recordings",
    `${short(many)} MB`,
    `121 recordings, ${short(few)} MB`,
    `${short(each)} kB a recording`,
    "far below its 1,170 kB of samples",
    each < 117,
  );
}
