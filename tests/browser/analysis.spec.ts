import { readFileSync } from "node:fs";
import { expect, type Locator, type Page } from "@playwright/test";
import axe from "axe-core";
import { download, go, made, needsRealData, real, recipeCard, SEEDED, test, unfoldAnalysis } from "./page.ts";

const stage = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
const entry = (page: Page, name: string) => page.getByRole("group", { name, exact: true });
const picker = (within: Page | Locator, name: string) => within.getByRole("combobox", { name, exact: true });
const offers = (page: Page) => page.getByRole("listbox").getByRole("option");
const toml = (page: Page) => page.getByLabel("The recipe as text");
const expectRecipe = (page: Page, text: string) => expect.poll(() => toml(page).inputValue()).toContain(text);

async function enter(box: Locator, text: string) {
  await box.fill(text);
  await box.press("Enter");
}

async function openRecording(page: Page, file = SEEDED) {
  await page.getByTestId("files").setInputFiles(file);
  await page.getByTestId("report").waitFor();
  await go(page, "Analysis");
}

/** Four people in two groups, each in two conditions, with their ages. */
async function openCohort(page: Page) {
  const samples = (seed: number) =>
    Array.from({ length: 1500 }, (_, row) => `${row / 128},${Math.sin(row * row + seed)},${Math.cos(row ** 3 * seed)}`);
  const files = [1, 2, 3, 4].flatMap((subject) =>
    ["rest", "task"].map((task, index) =>
      made(`sub-0${subject}_task-${task}_eeg.csv`, ["time,Cz,Pz", ...samples(2 * subject + index)].join("\n")),
    ),
  );
  const table = "participant_id,group,age\nsub-01,ADHD,9\nsub-02,ADHD,11\nsub-03,Control,10\nsub-04,Control,12\n";
  await page.getByTestId("files").setInputFiles([...files, made("participants.csv", table)]);
  await expect(page.getByTestId("download-features")).toBeEnabled();
  await go(page, "Analysis");
}

async function setRecipe(page: Page, text: string) {
  await page.locator("summary", { hasText: "Advanced" }).click();
  await toml(page).fill(text);
  await page.getByRole("button", { name: "Apply the text" }).click();
}

test("the steps come in the order of the work, each with a summary and its rare settings folded", async ({ page }) => {
  await go(page, "Analysis");
  await expect(page.locator(".stage h2")).toHaveText(["Prepare", "Epochs", "Measures", "Statistics"]);
  await expect(page.locator(".stage-summary")).toHaveText([/Hz/, /Pieces of \d+ s/, /2 measures/, /Welch's t test/]);
  await enter(page.getByLabel("Epoch length"), "2,5");
  await expect(stage(page, "Epochs").locator(".stage-summary")).toContainText("Pieces of 2.5 s");
  await expect(page.getByLabel("Overlap")).toBeHidden();
  await stage(page, "Epochs").getByText("More settings").click();
  await expect(page.getByLabel("Overlap")).toBeVisible();
  for (const label of ["Workers", "The recipe as text"]) await expect(page.getByLabel(label)).toBeHidden();
});

test("every key in the manual's tables has a control", async ({ page }) => {
  await unfoldAnalysis(page);
  const manual = readFileSync("docs/recipe.md", "utf8");
  const keysUnder = (heading: string) =>
    manual.split(`## \`[${heading}]\``)[1].split("\n## ")[0].match(/^\| `/gm) ?? [];
  await expect(stage(page, "Prepare").locator(".setting")).toHaveCount(keysUnder("prepare").length);
  // The window and the baseline come with the events.
  await expect(stage(page, "Epochs").locator(".setting")).toHaveCount(keysUnder("epochs").length - 2);
  await expect(stage(page, "Measures").locator(".setting")).toHaveCount(keysUnder("spectrum").length);

  await page.getByLabel("Mains hum").selectOption({ label: "Remove a frequency that I give…" });
  await enter(page.getByLabel("Mains hum: your choice"), "60");
  await page.getByLabel("EEG reference").selectOption({ label: "Channels that I pick…" });
  await enter(picker(page, "EEG reference: your choice"), "M1, M2");
  await page.getByLabel("Check each finding").uncheck();
  const saved = await download(page, "Save recipe");
  for (const line of ["notch = 60", 'reference = ["M1", "M2"]', "checks = false"]) expect(saved).toContain(line);
});

test("each built-in recipe is a card that says what it is for", async ({ page }) => {
  await go(page, "Analysis");
  await expect(page.locator(".recipe-card span")).toHaveText(Array(10).fill(/\w+ \w+ \w+/));
  await page.getByRole("radio", { name: /Fernández.*change with age/ }).check();
  await expect(entry(page, "Lempel–Ziv complexity")).toBeVisible();
  await page.getByRole("button", { name: "Undo choosing a recipe" }).click();
  await expect(recipeCard(page, "overview")).toBeChecked();
});

test("channels are picked by keyboard, and one that the study lacks is marked and can be removed", async ({ page }) => {
  await go(page, "Analysis");
  const box = picker(page, "Channels to leave out");
  await enter(box, "fp1, Nowhere");
  await expect(page.getByText("not in this study")).toHaveCount(0);
  await openRecording(page);
  await expect(page.locator(".token.lacking")).toHaveText([/Nowhere not in this study/]);
  await page.getByRole("button", { name: "Remove Nowhere" }).press("Enter");
  await expect(box).toBeFocused();
  await box.press("ArrowDown");
  await expect(offers(page).first()).toHaveAttribute("aria-selected", "true");
  const second = await offers(page).nth(1).getAttribute("data-name");
  for (const key of ["ArrowDown", "Enter", "Escape"]) await box.press(key);
  await expectRecipe(page, `exclude = ["fp1", "${second}"]`);
});

test("a picker copes with 306 channels", async ({ page }) => {
  needsRealData();
  await page.getByTestId("files").setInputFiles(real("formats/fif/test_move_anon_erm_raw.fif"));
  await expect(page.getByRole("button", { name: "Undo adding files" })).toBeEnabled();
  await go(page, "Analysis");
  const box = picker(page, "Channels to leave out");
  await box.click();
  await expect(offers(page).filter({ hasText: "MEG" })).toHaveCount(306);
  await box.fill("MEG");
  await offers(page).filter({ hasText: "Add all 306" }).click();
  await expect(stage(page, "Prepare").locator(".token")).toHaveCount(10);
  await expect(stage(page, "Prepare").locator(".stage-summary")).toContainText("306 channels");
  await stage(page, "Prepare").getByRole("button", { name: "Clear" }).click();
  await expect(recipeCard(page, "overview")).toBeChecked();
});

test("events are picked from the recordings", async ({ page }) => {
  needsRealData();
  await openRecording(page, real("cohorts/eyes-open-closed/S001R01.edf"));
  await picker(page, "Split by events").click();
  await offers(page).filter({ hasText: "T0" }).click();
  await expectRecipe(page, 'conditions = ["T0"]');
});

test("groups, conditions and covariates are picked, and covariates go into the formula", async ({ page }) => {
  await openCohort(page);
  await enter(picker(page, "Add a test"), "Linear model");
  const model = entry(page, "Linear model");
  await model.getByRole("button", { expanded: false }).click();
  await picker(model, "Groups to compare").click();
  await expect(offers(page)).toHaveText([/ADHD/, /Control/]);
  await picker(model, "Conditions to compare").press("ArrowDown");
  await expect(offers(page)).toHaveText([/rest/, /task/]);
  await page.keyboard.press("Enter");
  await expectRecipe(page, 'conditions = ["rest"]');

  for (const typed of ["age", "muscle", "power, alpha"]) await enter(picker(model, "Adjust for"), typed);
  const formula = model.getByLabel("Formula");
  await expect(formula).toHaveValue("group * condition + age + muscle_db + relative_power.alpha");
  await enter(formula, "group * age + iq");
  await expect(model.locator(".token.lacking")).toHaveText([/iq/]);
  await model.getByRole("button", { name: "Remove age" }).click();
  await expect(formula).toHaveValue("group + iq");
});

test("a region is changed on the head, and the results use it", async ({ page }) => {
  await openRecording(page);
  const regions = stage(page, "Regions");
  const sensor = regions.locator(".sensor", { hasText: "Fp1" });
  await expect(sensor).toHaveClass(/member/);
  await sensor.click();
  await expect(sensor).not.toHaveClass(/member/);
  await expectRecipe(page, "anterior = [");
  await regions.getByRole("button", { name: "Go back to the usual channels" }).click();
  await expect(regions.getByRole("radio", { name: "Anterior" })).toBeFocused();
  await expect(recipeCard(page, "overview")).toBeChecked();

  await regions.getByRole("button", { name: "Add a region" }).click();
  await expect(regions.getByLabel("Name of the region")).toBeFocused();
  await page.keyboard.type("forehead\n");
  await sensor.click();
  await expectRecipe(page, 'forehead = ["Fp1"]');
  expect(await download(page)).toContain(",fuzzy_entropy,,forehead,");
});

test("a renamed band keeps its order and the focus, and is renamed wherever it is used", async ({ page }) => {
  await go(page, "Analysis");
  const recipe = `
    measure = [{ kind = "relative_power", bands = ["theta"] }, { kind = "power_ratio" }, { kind = "phase_amplitude_coupling" }]
    test = [{ kind = "linear_model", formula = "group + relative_power.theta" }]
    robustness = { "bands.theta" = [[4, 7], [4, 8]] }`;
  await setRecipe(page, recipe);
  await enter(page.getByLabel("Name of the band theta"), "slow");
  await expect(page.getByLabel("Name of the band slow")).toBeFocused();
  const renamed = await toml(page).inputValue();
  expect(renamed).not.toContain("theta");
  expect(renamed).toMatch(/delta = .*\nslow = .*\nalpha = /);
  for (const use of ['["slow"]', "slow/beta", 'phase = "slow"', "relative_power.slow", "bands.slow"])
    expect(renamed).toContain(use);

  await enter(page.getByLabel("Name of the band slow"), "alpha");
  await expect(page.getByRole("alert")).toContainText("There is already a band “alpha”");
  await page.keyboard.press("Escape");
  await page.getByRole("button", { name: "Remove the band slow" }).click();
  await expect(stage(page, "Bands").getByRole("alert")).toContainText("is used by Relative power, Power ratio");
  await page.getByRole("button", { name: "Undo editing the recipe" }).click();
  await expect(page.getByLabel("Name of the band theta")).toHaveValue("theta");
});

test("a test follows a measure that is renamed", async ({ page }) => {
  await go(page, "Analysis");
  await setRecipe(
    page,
    'measure = [{ kind = "fuzzy_entropy", r = 0.1 }]\ntest = [{ kind = "anova", measures = ["fuzzy_entropy"] }]',
  );
  await enter(picker(page, "Add a measure"), "Fuzzy entropy");
  await expectRecipe(page, 'measures = ["fuzzy_entropy_r0.1"]');
  await page.getByRole("button", { name: "Remove Fuzzy entropy" }).first().click();
  await expect(page.getByRole("alert")).toContainText("is used by the test “One-way ANOVA”");
});

test("the focus stays on the screen when things are added, changed and removed", async ({ page }) => {
  await go(page, "Analysis");
  await page.getByRole("button", { name: "Add a band" }).press("Enter");
  for (const text of ["ripple", "80", "120"]) {
    await page.keyboard.type(text);
    await page.keyboard.press("Tab");
  }
  await expect(page.getByRole("button", { name: "Remove the band ripple" })).toBeFocused();
  await expectRecipe(page, "ripple = [80.0, 120.0]");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("button", { name: "Add a band" })).toBeFocused();
  await page.getByRole("button", { name: "Remove Relative power" }).press("Enter");
  await expect(picker(page, "Add a measure")).toBeFocused();
  await setRecipe(page, '[[measure]]\nkind = "lempel_ziv"');
  await expect(entry(page, "Lempel–Ziv complexity")).toBeVisible();
  await expect(page.getByRole("button", { name: "Apply the text" })).toBeFocused();
});

test("an error stands at its field, in the field's words, and stays behind on leaving", async ({ page }) => {
  await openRecording(page);
  const length = page.getByLabel("Epoch length");
  await enter(length, "long");
  await expect(length).toHaveAccessibleDescription("Epoch length cannot be “long”. Give a number from 0.01 to 100000.");
  await expect(length).toHaveAttribute("aria-invalid", "true");
  await enter(page.getByLabel("Frequencies to keep, from"), "90");
  await expect(stage(page, "Prepare").getByRole("alert")).toContainText(
    /Frequencies to keep cannot be 90 to .* lower one first/,
  );
  await expect(page.locator(".notices").getByRole("alert")).toHaveCount(0);
  await go(page, "Results");
  await page.getByTestId("report").waitFor();
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("an edit that is refused in Review is told there, and only there", async ({ page }) => {
  await openRecording(page);
  await go(page, "Review");
  await enter(stage(page, "Rules").getByLabel("EEG limit"), "-5");
  await expect(page.getByRole("alert")).toContainText("cannot be -5");
  await go(page, "Results");
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("the header does not shift when a run starts or ends", async ({ page }) => {
  await openRecording(page);
  const fixed = page.locator("header, header > button, header nav, .history");
  const boxes = () => fixed.evaluateAll((all) => all.map((own) => JSON.stringify(own.getBoundingClientRect())));
  for (const [index, width] of [1280, 1100, 375].entries()) {
    await page.setViewportSize({ width, height: 720 });
    await expect(page.getByTestId("progress")).toBeEmpty();
    const atRest = await boxes();
    // The header is measured in the page, the moment that the run shows, since a short run is soon over.
    const during = await page.locator("header").evaluateHandle((header) => {
      const seen: string[][] = [];
      const measure = () =>
        [header, ...header.querySelectorAll(":scope > button, nav, .history")].map((own) =>
          JSON.stringify(own.getBoundingClientRect()),
        );
      new MutationObserver(() => header.querySelector("progress") && seen.push(measure())).observe(header, {
        childList: true,
        subtree: true,
      });
      return seen;
    });
    await recipeCard(page, ["gomez-2013", "fernandez-2009", "standard"][index]).check();
    await expect.poll(async () => (await during.jsonValue())[0]).toEqual(atRest);
    await expect(page.getByTestId("progress")).toBeEmpty();
    expect(await boxes()).toEqual(atRest);
  }
});

test("with everything open, axe finds nothing in light or dark, and a phone does not overflow", async ({ page }) => {
  await openRecording(page);
  await entry(page, "Fuzzy entropy").getByRole("button", { expanded: false }).click();
  await unfoldAnalysis(page);
  await enter(picker(page, "Channels to leave out"), "Fp1, Nowhere");
  await enter(page.getByLabel("Epoch length"), "0");
  await picker(page, "Add a measure").press("ArrowDown");
  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate<axe.AxeResults>(`${axe.source}; axe.run()`);
    expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  }
  await page.setViewportSize({ width: 375, height: 700 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
});
