// From the drop to finished results, in a page that has just been opened.
import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import type { Page } from "@playwright/test";
import {
  chooseRecipe,
  COHORT,
  CORES,
  duration,
  hasCohort,
  inTurn,
  median,
  peer,
  report,
  reportRatio,
  SCRATCH,
  secondsForJobs,
  short,
  simulated,
  simulatedInMemory,
  withFreshPage,
  withPage,
} from "../harness.ts";

async function secondsUntilReport(page: Page, begin: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await begin();
  await page.waitForFunction(() => document.querySelector("[data-testid=explorer]"));
  return (performance.now() - start) / 1000;
}

export async function start(): Promise<void> {
  const times = [];
  for (let round = 0; round < 5; round++) {
    const opened = withFreshPage(CORES, async (page) => {
      const ready = await page.waitForFunction(() => performance.getEntriesByName("ready")[0]?.startTime);
      await page.locator("nav").getByRole("button", { name: "Analysis" }).dispatchEvent("click");
      await page.waitForFunction(() => document.querySelectorAll("option").length > 5);
      return { ready: Number(await ready.jsonValue()), later: await page.evaluate(() => performance.now()) };
    });
    times.push(await opened);
  }
  const [ready, later] = [median(times.map((own) => own.ready)) / 1000, median(times.map((own) => own.later)) / 1000];
  const megabytes = statSync("dist/entrospect.html").size / 1e6;
  const work = "Opening the page, until it is drawn and a worker answers";
  report(work, duration(ready), "", `Analysis open after ${duration(later)}`, "< 1 s", ready < 1);
  report("The page's size", `${short(megabytes)} MB`, "", "", "< 7 MB", megabytes < 7);
}

/** The jobs of `overview` alone, on every worker at once, warmed up and with the file in memory. */
const kernelSeconds = (): Promise<number> =>
  withPage(CORES, async (page) => {
    const files = await Promise.all(page.workers().slice(0, CORES).map(simulatedInMemory));
    const recipe = readFileSync("recipes/overview.toml", "utf8");
    const together = async (): Promise<number> =>
      Math.max(
        ...(await Promise.all(files.map((file, share) => secondsForJobs(file, recipe, { share, shares: CORES })))),
      );
    return (await inTurn(3, together))[0];
  });

export async function recording(): Promise<void> {
  const [path, times, pauses] = [simulated(), [] as number[], [] as number[]];
  for (let round = 0; round < 3; round++) {
    await withPage(CORES, async (page) => {
      const beats = await page.evaluateHandle(() => {
        const beats: number[] = [];
        setInterval(() => beats.push(performance.now()), 10);
        return beats;
      });
      times.push(await secondsUntilReport(page, () => page.getByTestId("files").setInputFiles(path)));
      pauses.push(
        await beats.evaluate(
          (beats) => Math.max(...beats.map((beat, index) => beat - (beats[index - 1] ?? beat))) / 1000,
        ),
      );
    });
  }
  const [whole, kernels] = [median(times), await kernelSeconds()];
  report(
    `Drop to results, 148 channels, 5 min, ${CORES} workers`,
    duration(whole),
    `its own kernels, ${duration(kernels)}`,
    `${short(whole / kernels)}× the time`,
    "≤ 1.8×",
    whole <= 1.8 * kernels,
  );
  reportRatio("The same", whole, "NeuroKit2's fuzzy entropies alone", await peer("whole_recording", path), 50);
  report(
    "The page's longest pause meanwhile",
    duration(Math.max(...pauses)),
    "",
    "",
    "< 200 ms",
    Math.max(...pauses) < 0.2,
  );
}

export async function standard(): Promise<void> {
  if (!hasCohort()) return;
  for (const rate of [160, 500]) {
    const path = resolve(SCRATCH, `five-minutes-${rate}.edf`);
    await peer("five_minutes", resolve(COHORT, "../eyes-open-closed"), rate, path);
    const timed = (recipe: string) => (): Promise<number> =>
      withFreshPage(CORES, async (page) => {
        await chooseRecipe(page, recipe);
        return secondsUntilReport(page, () => page.getByTestId("files").setInputFiles(path));
      });
    const [cleaned, plain] = await inTurn(3, timed("standard"), timed("overview"));
    report(
      `Drop to results by standard, 64 real channels, 5 min, ${rate} Hz`,
      duration(cleaned),
      `overview, ${duration(plain)}`,
      `${short(cleaned / plain)}× the time`,
      "≤ 3×",
      cleaned / plain <= 3,
    );
  }
}
