import { expect, type Page } from "@playwright/test";
import { go, PAGE, SEEDED, test } from "./page.ts";

/** Moves some sliders, and gives the readings as numbers by name; NaN where one is undefined. */
async function readings(page: Page, sliders: Record<string, number> = {}) {
  for (const [name, value] of Object.entries(sliders)) await page.getByRole("slider", { name }).fill(String(value));
  const lesson = page.locator("[data-testid=lesson][aria-busy=false]");
  await expect(lesson.locator("svg").first()).toBeVisible();
  const pairs = await lesson
    .locator("dl > div")
    .evaluateAll((all) => all.map(({ children }) => [children[0].textContent, children[1].textContent]));
  return Object.fromEntries(pairs.map(([name, value]) => [name, parseFloat(value)]));
}

/** Of the figures, in pixels on the screen. */
const smallestText = (page: Page) =>
  page
    .locator("figure text")
    .evaluateAll((all: SVGTextElement[]) =>
      Math.min(
        ...all.map(
          (text) => Number(text.getAttribute("font-size")) * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b),
        ),
      ),
    );

const CLAIMS: Record<
  string,
  (read: (sliders?: Record<string, number>) => Promise<Record<string, number>>) => Promise<void>
> = {
  async entropy(read) {
    const [sine, some, noise] = [await read({ noise: 0 }), await read({ noise: 0.1 }), await read({ noise: 1 })];
    expect([sine.Part, sine["Go on alike"] >= 8, noise.Part > noise["Go on alike"]]).toEqual([0, true, true]);
    for (const name of ["Sample entropy", "Fuzzy entropy"])
      expect(sine[name] < some[name] && some[name] < noise[name]).toBe(true);
    // For Gaussian noise it is −ln erf(r/2).
    expect(noise["Sample entropy"]).toBeCloseTo(2.185, 0);
  },
  async fuzzy(read) {
    const [long, short] = [await read(), await read({ Samples: 50, Tolerance: 0.05 })];
    expect([long["Sample entropy"] > 1.5, short["Sample entropy"], short["Fuzzy entropy"] > 1]).toEqual([
      true,
      NaN,
      true,
    ]);
    expect(short["Approximate entropy"]).toBeLessThan(0.2 * long["Approximate entropy"]);
  },
  async "lempel-ziv"(read) {
    const [cycle, all, noise] = [await read({ read: 24 }), await read({ read: 64 }), await read({ noise: 1 })];
    expect([all.Phrases, noise.Phrases > 2 * all.Phrases]).toEqual([cycle.Phrases, true]);
    expect(noise["Complexity of all 1,000 samples"]).toBeGreaterThan(0.9);
  },
  async spectra(read) {
    const [usual, slow] = [await read(), await read({ Speed: 0.6 })];
    expect(slow["Relative theta"]).toBeGreaterThan(2 * usual["Relative theta"]);
    for (const other of [slow, await read({ Speed: 1, "Low-pass": 12 }), await read({ "Low-pass": 40, Sampling: 200 })])
      expect(other["Fuzzy entropy"]).toBeLessThan(0.85 * usual["Fuzzy entropy"]);
  },
  async connectivity(read) {
    const [apart, shared, joined] = [
      await read(),
      await read({ "One source": 0.8 }),
      await read({ "One source": 0, delay: 0.8 }),
    ];
    expect([apart.Coherence < 0.1, shared.Coherence > 0.5, joined.Coherence > 0.5]).toEqual([true, true, true]);
    expect(shared["Phase-locking value"]).toBeGreaterThan(apart["Phase-locking value"] + 0.2);
    expect([shared["Imaginary coherence"] < 0.15, joined["Imaginary coherence"] > 0.6]).toEqual([true, true]);
  },
  async stationarity(read) {
    const contrast = (found: Record<string, number>) =>
      found["Dissimilarity at switches"] / found["Dissimilarity elsewhere"];
    const [switching, steady] = [await read(), await read({ second: 6 })];
    expect([contrast(switching) > 3, contrast(steady) < 1.5, switching["Largest change in mean or variance"]]).toEqual([
      true,
      true,
      0,
    ]);
  },
  async ica(read) {
    const match = async (removed: number) => (await read({ removed }))["Match with the signal before"];
    expect([(await match(0)) < 0.5, (await match(1)) > 0.98, (await match(3)) < 0.85]).toEqual([true, true, true]);
  },
  async comparisons(read) {
    const all: Record<string, number>[] = [];
    for (let cohort = 1; cohort <= 20; cohort++) all.push(await read({ cohort }));
    const mean = (name: string) => all.reduce((sum, one) => sum + one[name], 0) / all.length;
    expect(Math.abs(mean("Significant, uncorrected") - 0.05 * 148)).toBeLessThan(2);
    expect([
      mean("Significant, corrected") < 0.2,
      mean("Accuracy as published") > 72,
      mean("Honest accuracy") < 60,
    ]).toEqual([true, true, true]);
    // One cohort's honest accuracy has an SD of about 22 points, so the mean of 50 has one of about 3.
    expect(Math.abs(all[0]["Honest, mean of 50 cohorts"] - 50)).toBeLessThan(6.5);
  },
  async studies(read) {
    const [all, few] = [await read(), await read({ Children: 3 })];
    expect([
      all["Simulated ADHD"] < all["Simulated controls"],
      all["Welch's p"] < 0.05,
      few["Welch's p"] > 0.05,
    ]).toEqual([true, true, true]);
    const coherence = await read({ Children: 14, Study: 3 });
    expect([
      coherence["Simulated ADHD"] > coherence["Simulated controls"],
      coherence["Published best accuracy"],
    ]).toEqual([true, 89]);
    const durations = await read({ Study: 5 });
    expect([
      durations["Simulated children"] < durations["Their stationary copies"],
      durations["Paired p"] < 0.05,
    ]).toEqual([true, true]);
  },
  async reference(read) {
    const likeness = async (Reference: number) =>
      (await read({ Reference, "lies under": 3 }))["Likeness of the maps, r"];
    expect([(await likeness(2)) < -0.8, (await likeness(4)) > 0.9]).toEqual([true, true]);
  },
  async slope(read) {
    const [steep, flat, ordered] = [
      await read({ Steepness: 2 }),
      await read({ Steepness: 0 }),
      await read({ hidden: 1 }),
    ];
    expect(flat["Fuzzy entropy"]).toBeGreaterThan(3 * steep["Fuzzy entropy"]);
    for (const noise of [steep, flat]) expect(Math.abs(noise["Beyond the spectrum"])).toBeLessThan(0.05);
    expect(ordered["Beyond the spectrum"]).toBeLessThan(-0.3);
  },
  async analyses(read) {
    const [none, all] = [await read({ open: 0 }), await read({ open: 6 })];
    expect([none.Analyses, all.Analyses]).toEqual([1, 64]);
    // Two standard errors of 200 data sets.
    expect(Math.abs(none["Of 200 data sets, with a finding"] - 5)).toBeLessThan(3.1);
    expect(all["Of 200 data sets, with a finding"]).toBeGreaterThan(20);
  },
  async averaging(read) {
    const [one, many] = [await read({ Trials: 1 }), await read({ Trials: 400 })];
    expect(many["Noise before the event (µV)"]).toBeLessThan(one["Noise before the event (µV)"] / 10);
    const peak = async (Jitter: number) =>
      (await read({ "Other activity": 0, Jitter }))["Highest point of the mean (µV)"];
    // A wave with an SD of 50 ms that is jittered by as much is lower by √2.
    expect(await peak(0)).toBe(5);
    expect(await peak(50)).toBeCloseTo(5 / Math.SQRT2, 0);
  },
  async microstates(read) {
    const [three, four, six] = [await read({ Classes: 3 }), await read({ Classes: 4 }), await read({ Classes: 6 })];
    const gain = (from: typeof four, to: typeof four) => to["Explained variance"] - from["Explained variance"];
    expect(gain(three, four)).toBeGreaterThan(10 * gain(four, six));
    expect(Math.abs(four["Mean duration (ms)"] - 80)).toBeLessThan(5);
    expect((await read({ Classes: 4, Noise: 2 }))["Mean duration (ms)"]).toBeLessThan(60);
  },
  async sources(read) {
    const spread = async (sliders: Record<string, number>) => (await read(sliders))["Parcels above half the peak"];
    const [shallow, deep] = [await spread({}), await spread({ "Left to right": -10, "Down to up": 25 })];
    expect(shallow).toBeLessThan(deep);
    expect(await spread({ Electrodes: 0 })).toBeGreaterThan(deep);
  },
};

for (const [name, claim] of Object.entries(CLAIMS)) {
  test(`the lesson ${name} shows what it claims`, async ({ page }) => {
    await page.setViewportSize({ width: 1280, height: 720 });
    await page.goto(`${PAGE}#learn/${name}`);
    await readings(page);
    for (const part of [page.locator("figure").last(), page.locator(".to-try")])
      await expect(part).toBeInViewport({ ratio: 1 });
    await page.screenshot({ path: test.info().outputPath("lesson.png") });
    await page.setViewportSize({ width: 375, height: 700 });
    await expect.poll(() => smallestText(page)).toBeGreaterThan(10);
    await claim((sliders) => readings(page, sliders));
  });
}

test("a lesson's link restores its settings, on a phone too, and it takes the learner's recording", async ({
  page,
}) => {
  await go(page, "Learn");
  const moved = await readings(page, { noise: 0.3 });
  await expect(page).toHaveURL(/#learn\/entropy\?noise=0.3&at=20$/);
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.getByRole("button", { name: "Copy a link" }).click();
  await expect(page.getByText("Copied.")).toBeVisible();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(page.url());
  await page.setViewportSize({ width: 375, height: 700 });
  await page.reload();
  expect(await readings(page)).toEqual(moved);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
  await page.screenshot({ path: test.info().outputPath("phone.png"), fullPage: true });

  await page.getByTestId("files").setInputFiles(SEEDED);
  await page.getByLabel("Use signals.edf").check();
  await expect(page.getByLabel("Use Cz of signals.edf")).toBeChecked();
  expect((await readings(page))["Fuzzy entropy"]).not.toBe(moved["Fuzzy entropy"]);
  for (const link of await page.getByRole("link", { name: /^[2-7]\. / }).all()) {
    await link.click();
    expect(Object.values(await readings(page)).some(Number.isFinite)).toBe(true);
  }
  // The lesson on ICA is the last of those, and its claim holds for the learner's signal too.
  const match = async (removed: number) => (await readings(page, { removed }))["Match with the signal before"];
  expect([(await match(0)) < 0.5, (await match(1)) > 0.95]).toEqual([true, true]);
});
