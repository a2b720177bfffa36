// The 121 real children, from the drop to the report: beside scripts of the peers, and beside the first release.
import assert from "node:assert/strict";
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
  RELEASED_PAGE,
  report,
  reportRatio,
  simulated,
  withFreshPage,
} from "../harness.ts";
import { inWorker } from "./kernels.ts";

/** Until the element with this test id is there. */
async function secondsForCohort(page: Page, shown: string): Promise<number> {
  const start = performance.now();
  await page.getByTestId("folder").setInputFiles(COHORT);
  await page.getByLabel("Sampling rate").fill("128");
  await page.getByRole("button", { name: "Apply" }).click();
  await page.getByRole("button", { name: "See results" }).click();
  await page.waitForFunction((shown) => document.querySelector(`[data-testid=${shown}]`), shown);
  return (performance.now() - start) / 1000;
}

const inThisPage = (recipe: string): Promise<number> =>
  withFreshPage(CORES, async (page) => {
    await chooseRecipe(page, recipe);
    return secondsForCohort(page, "explorer");
  });

const inReleasedPage = (recipe: string): Promise<number> =>
  withFreshPage(
    CORES,
    async (page) => {
      await page.locator("nav").getByRole("button", { name: "Analysis" }).click();
      await page.getByLabel("Study").selectOption(recipe);
      return secondsForCohort(page, "report");
    },
    RELEASED_PAGE,
  );

async function raceScript(recipe: string, peers: string, least: number): Promise<void> {
  const ours = median([await inThisPage(recipe), await inThisPage(recipe), await inThisPage(recipe)]);
  reportRatio(
    `${recipe} on 121 children, ${CORES} cores`,
    ours,
    peers,
    await peer("cohort", COHORT, CORES, recipe),
    least,
  );
}

export async function cohort(): Promise<void> {
  if (!hasCohort()) return;
  await raceScript("gomez-2013", "MNE and NeuroKit2", 40);
  const seconds = await inThisPage("fernandez-2009");
  report("fernandez-2009, the same", duration(seconds), "", "", "< 60 s", seconds < 60);
}

export async function cohortByStandard(): Promise<void> {
  if (hasCohort()) await raceScript("standard", "MNE, python-picard, NeuroKit2, specparam and mne-connectivity", 30);
}

async function releasedKernel(): Promise<void> {
  const signals = await peer<number[][]>("epochs", simulated(), 848, 16);
  await withFreshPage(1, (_, worker) =>
    withFreshPage(
      1,
      async (_, releasedWorker) => {
        for (const kernel of ["n2", "n3", "grid"] as const) {
          const values: number[][] = [];
          const [ours, theirs] = [worker, releasedWorker].map((own, side) => async (): Promise<number> => {
            const timed = await inWorker(own, kernel, signals);
            values[side] = timed.values;
            return timed.seconds;
          }) as [() => Promise<number>, () => Promise<number>];
          const times = await inTurn(5, ours, theirs);
          const gaps = values[0]?.map((own, index) => Math.abs(own - (values[1]?.[index] ?? NaN))) ?? [NaN];
          assert(Math.max(...gaps) < 1e-6, `${kernel} differs by ${Math.max(...gaps)}`);
          const which = { n2: "m=2, n=2", n3: "m=2, n=3", grid: "the 24-point grid" }[kernel];
          reportRatio(`Fuzzy entropy, 848 samples, ${which}`, times[0], "the first release", times[1], 1.3);
        }
      },
      RELEASED_PAGE,
    ),
  );
}

export async function released(): Promise<void> {
  await releasedKernel();
  if (!hasCohort()) return;
  for (const recipe of ["monge-2015", "khadmaoui-2016", "latchoumane"]) {
    const [ours, theirs]: [number[], number[]] = [[], []];
    for (let round = 0; round < 3; round++) {
      ours.push(await inThisPage(recipe));
      theirs.push(await inReleasedPage(recipe));
    }
    reportRatio(`${recipe} on 121 children, ${CORES} cores`, median(ours), "the first release", median(theirs), 2);
  }
}
