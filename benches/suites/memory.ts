// Wasm memory never shrinks, so its size after a run is its peak.
import { rmSync } from "node:fs";
import { resolve } from "node:path";
import type { Page } from "@playwright/test";
import { duration, report, SCRATCH, short, withPage } from "../harness.ts";
import { writeCohort, writeNoise } from "../noise.ts";

export async function largestWorker(page: Page): Promise<number> {
  return (
    Math.max(
      ...(await Promise.all(
        page.workers().map((worker) => worker.evaluate(() => ("memory" in self ? memory.buffer.byteLength : 0))),
      )),
    ) / 1e6
  );
}

export async function workerMemory(): Promise<void> {
  const path = writeNoise(resolve(SCRATCH, "306.edf"), 306, 1000, 600);
  const kinds = ["fuzzy_entropy", "relative_power", "coherence", "phase_locking", "spectral_similarity"];
  const recipe = `[prepare]\nband_pass = [1, 65]\n[epochs]\nseconds = 5\n${kinds.map((kind) => `[[measure]]\nkind = "${kind}"`).join("\n")}`;
  const megabytes = await withPage(2, async (page) => {
    await page
      .getByTestId("files")
      .setInputFiles({ name: "recipe.toml", mimeType: "text/plain", buffer: Buffer.from(recipe) });
    await page.getByTestId("files").setInputFiles(path);
    await page.getByRole("heading", { name: "Phase-locking value" }).waitFor();
    return largestWorker(page);
  });
  rmSync(path);
  report(
    "Largest worker: entropy, power and three pair measures, 306 channels, 10 min, 1 kHz",
    `${short(megabytes)} MB`,
    "",
    "",
    "< 512 MB",
    megabytes < 512,
  );
}

export async function hugeFile(): Promise<void> {
  const path = writeNoise(resolve(SCRATCH, "huge.edf"), 64, 2000, 17_000);
  const [megabytes, seconds] = await withPage(2, async (page) => {
    const start = performance.now();
    const recipe =
      '[prepare]\nband_pass = [1, 40]\ndownsample_to = 200\n[epochs]\nseconds = 5\n[[measure]]\nkind = "fuzzy_entropy"';
    await page
      .getByTestId("files")
      .setInputFiles({ name: "recipe.toml", mimeType: "text/plain", buffer: Buffer.from(recipe) });
    await page.getByTestId("files").setInputFiles(path);
    await page.getByText("3400 of 3400").first().waitFor();
    return [await largestWorker(page), (performance.now() - start) / 1000];
  });
  rmSync(path);
  report(
    `Largest worker: a recording of 4.35 GB, analysed in ${duration(seconds)}`,
    `${short(megabytes)} MB`,
    "",
    "",
    "< 512 MB",
    megabytes < 512,
  );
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
