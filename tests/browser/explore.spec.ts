// The linked views of Results. Their values are held to the tables'.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, type Locator, type Page } from "@playwright/test";
import axe from "axe-core";
import { download, made, PLAIN_PAGE, saveAs, SEEDED, simulated, test, view } from "./page.ts";

// With epochs this short every point of the spectrum is drawn, so an explored band equals the measure.
const RECIPE = `version = 1
epochs.seconds = 1
measure = [{ kind = "lempel_ziv" }, { kind = "relative_power" }, { kind = "coherence", bands = ["alpha"] }]
test = [{ kind = "student_t" }, { kind = "student_t", sites = "channels", correction = "fdr" }]`;

test.use({ recipe: "", viewport: { width: 1280, height: 720 } });

const tab = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const shown = (value: number) => String(Number(value.toPrecision(4)));

async function settled(page: Page) {
  await page.getByTestId("explorer").locator("svg").first().waitFor();
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
}

function rows(csv: string) {
  const cells = (line: string) => line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/).map((cell) => cell.replace(/^"|"$/g, ""));
  const [header, ...lines] = csv.trim().split("\n").map(cells);
  return lines.map((line) => Object.fromEntries(header.map((name, column) => [name, line[column]])));
}

async function table(page: Page, name: string) {
  await tab(page, "Report and files");
  const csv = await download(page, `↓ ${name}`);
  await tab(page, "Explore");
  await settled(page);
  return rows(csv);
}

async function exported(page: Page, within: Locator, kind = "csv") {
  const button = within.getByRole("button", { name: new RegExp(`^Download .*\\.${kind}$`) });
  const [file] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return readFileSync(await file.path(), "utf8");
}

/** Walks a figure's points by keyboard to the first whose text matches, and gives that text and its place on the screen. */
async function reach(page: Page, within: Locator, wanted: RegExp) {
  await within.getByRole("listbox").press("Home");
  const option = within.getByRole("option");
  for (let steps = 0; !wanted.test((await option.textContent()) ?? ""); steps++) {
    expect(steps, String(wanted)).toBeLessThan(200);
    await page.keyboard.press("ArrowRight");
  }
  const { x, y, width, height } = await option.boundingBox();
  return { text: await option.textContent(), x: x + width / 2, y: y + height / 2 };
}

async function expectAxeClean(page: Page) {
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate<axe.AxeResults>(`${axe.source}; axe.run()`);
    expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`)).toEqual([]);
  }
}

async function expectOnOneScreen(page: Page, names: string[]) {
  for (const name of names) await expect(view(page, name).last().locator("svg")).toBeInViewport({ ratio: 0.99 });
}

async function openCohort(page: Page) {
  await page.goto(PLAIN_PAGE);
  await page.getByTestId("files").setInputFiles(made("recipe.toml", RECIPE));
  await page.getByTestId("folder").setInputFiles(simulated(8, 12));
  await page.getByRole("button", { name: "See results" }).click();
  await settled(page);
}

for (const by of ["pointer", "keyboard"]) {
  test(`by ${by}, a result, a sensor, a seed and a subject lead to views that equal the tables`, async ({ page }) => {
    await openCohort(page);
    const [features, statistics] = [await table(page, "features.csv"), await table(page, "statistics.csv")];
    const choose = async (within: Locator, wanted: RegExp) => {
      const { text, x, y } = await reach(page, within, wanted);
      await (by === "pointer" ? page.mouse.click(x, y) : page.keyboard.press("Enter"));
      await settled(page);
      return text;
    };
    const chooseResult = async (name: RegExp) => {
      const radio = page.getByRole("radio", { name });
      if (by === "pointer") await radio.check();
      else await page.getByRole("radio", { checked: true }).focus();
      for (let steps = 0; steps < 10 && !(await radio.isChecked()); steps++) await page.keyboard.press("ArrowDown");
      await settled(page);
    };

    await chooseResult(/^Lempel/);
    await expectOnOneScreen(page, ["maps", "subjects", "spectra"]);
    const atA7 = features.filter(({ measure, site }) => measure === "lempel_ziv" && site === "A7");
    const [adhd, control] = ["ADHD", "Control"].map((name) =>
      mean(atA7.filter(({ group }) => group === name).map(({ value }) => Number(value))),
    );
    expect(await choose(view(page, "maps"), /^A7:/)).toBe(`A7: ${shown(adhd)}`);
    const mapped = rows(await exported(page, view(page, "maps"))).filter(({ sensor }) => sensor === "A7");
    expect(mapped.map(({ map, value }) => [map, shown(+value)])).toEqual([
      ["ADHD", shown(adhd)],
      ["Control", shown(control)],
      ["ADHD − Control", shown(adhd - control)],
    ]);
    await expect(view(page, "spectra")).toContainText("Spectra, A7");
    const points = rows(await exported(page, view(page, "subjects"))).map((row) => Object.values(row).slice(2));
    expect(points.sort()).toEqual(atA7.map(({ subject, value }) => [subject, value]).sort());
    const tested = statistics.find(({ measure, site }) => measure === "lempel_ziv" && site === "A7");
    await expect(view(page, "subjects")).toContainText(`Cohen's d ${Number(tested.effect).toFixed(2)} [`);

    await choose(view(page, "subjects"), /^sim-04:/);
    await expect(page.getByLabel("Show", { exact: true }).locator(":checked")).toContainText("sim-04.edf");
    const own = atA7.find(({ subject }) => subject === "sim-04");
    const map = page.getByRole("region", { name: "Measure over the head" }).locator("figure");
    expect((await reach(page, map, /^A7:/)).text).toBe(`A7: ${shown(+own.value)}`);
    await (by === "pointer" ? page.goBack() : page.getByRole("button", { name: "Back to the cohort" }).press("Enter"));
    await expect(view(page, "subjects")).toContainText("Every subject, A7");

    await chooseResult(/^Coherence/);
    await choose(view(page, "maps"), /^A3:/);
    const pair = (await table(page, "pairs.csv")).filter(
      (row) => row.recording.startsWith("ADHD") && ["A3", "A9"].every((name) => Object.values(row).includes(name)),
    );
    expect((await reach(page, view(page, "maps"), /^A9:/)).text).toBe(
      `A9: ${shown(mean(pair.map(({ value }) => +value)))}`,
    );
    await choose(view(page, "connections"), /^left central-right central/);
    await expect(view(page, "subjects")).toContainText("left central – right central");
    await expectOnOneScreen(page, ["subjects"]);
    await expect(view(page, "matrix").locator("svg")).toContainText("Difference");
  });
}

test("a dragged band is exploration with no p, and in the recipe it gives the same values and a test", async ({
  page,
}) => {
  await openCohort(page);
  await expectAxeClean(page);
  const before = await table(page, "features.csv");
  const upper = page.getByRole("slider", { name: "Upper edge" });
  const { x, y } = await upper.boundingBox();
  await page.mouse.move(x + 7, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + 60, y + 20, { steps: 5 });
  await page.mouse.up();
  await page.getByRole("slider", { name: "Lower edge" }).press("ArrowRight");
  await settled(page);
  const [low, high] = await page.getByRole("slider").evaluateAll((all) => all.map((edge) => edge.ariaValueNow));
  await expect(view(page, "band")).toContainText(`${low}–${high} Hz`);
  await expect(page.getByRole("group", { name: "What was found" })).toContainText("Exploration");
  await expect(page.getByRole("region", { name: "The chosen result" })).not.toContainText("p =");
  await expectAxeClean(page);
  const explored = rows(await exported(page, view(page, "band")));

  await page.getByRole("button", { name: "Add to the recipe" }).click();
  await expect(page.getByRole("heading", { name: `Relative power · ${low}-${high} Hz`, exact: true })).toBeVisible();
  await settled(page);
  await expect(page.getByRole("group", { name: "What was found" })).toContainText(/p = .*picked by looking/);
  const measured = rows(await exported(page, view(page, "maps")));
  await expect(upper).toHaveAttribute("aria-valuenow", high);
  expect(measured).toHaveLength(3 * 148);
  measured.forEach(({ value }, index) => expect(+value).toBeCloseTo(+explored[index].value, 9));
  expect((await table(page, "features.csv")).filter(({ band }) => !band.endsWith("Hz"))).toEqual(before);
});

test("a subject opens on the leading result, a failed test is said first, and a saved study keeps its results", async ({
  page,
}) => {
  await openCohort(page);
  const leading = await page.getByRole("region", { name: "The chosen result" }).locator("h2").textContent();
  await reach(page, view(page, "subjects"), /^sim-04:/);
  await page.keyboard.press("Enter");
  await expect(page.getByLabel("Measure", { exact: true }).locator(":checked")).toHaveText(leading);
  await page.goBack();

  const failing = RECIPE.replace("test = [", 'test = [{ kind = "linear_model", formula = "group + agee" }, ');
  await page.getByTestId("files").setInputFiles(made("failing.toml", failing));
  await tab(page, "Results");
  await expect(page.locator(".preamble summary")).toContainText("Linear model was left out");

  const study = await saveAs(page, "Save study", "study.entrospect");
  await page.goto(PLAIN_PAGE);
  await page.getByTestId("files").setInputFiles(study);
  await tab(page, "Results");
  await page.getByRole("slider", { name: "Upper edge" }).press("ArrowRight");
  await expect(page.getByRole("group", { name: "What was found" })).toContainText("drop the study's recordings again");
  await expect(page.getByRole("button", { name: "Add to the recipe" })).toHaveCount(0);
});

test("Everything includes the recording on the screen, and tables sort, filter and export as seen", async ({
  page,
}) => {
  await openCohort(page);
  await tab(page, "Report and files");
  const title = /^Student.*lowest p/;
  await page.locator("summary", { hasText: title }).click();
  const grid = page.getByRole("group", { name: title }).last();
  const column = async (index: number) => grid.locator(`td:nth-child(${index})`).allTextContents();
  await grid.getByRole("button", { name: "Statistic" }).click();
  const statistics = (await column(4)).map(Number);
  expect(statistics).toEqual(statistics.toSorted((a, b) => a - b));
  const decimalPoints = await grid.locator("td:nth-child(4)").evaluateAll((cells) =>
    cells.flatMap(({ firstChild: text }) => {
      const [range, at] = [new Range(), text.textContent.indexOf(".")];
      if (at < 0) return [];
      range.setStart(text, at);
      range.setEnd(text, at + 1);
      return [Math.round(range.getBoundingClientRect().left)];
    }),
  );
  expect(new Set(decimalPoints).size).toBe(1);
  const site = (await column(2))[0];
  await page.getByLabel(/^Filter Student.*lowest p/).fill(site.toLowerCase());
  const sites = await column(2);
  expect([sites.length < statistics.length, sites.every((own) => own.includes(site))]).toEqual([true, true]);
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByLabel(/^Download these rows.*lowest p/).click(),
  ]);
  expect(rows(readFileSync(await file.path(), "utf8")).map((row) => row.Statistic)).toEqual(await column(4));

  await page.getByLabel("Show", { exact: true }).selectOption({ index: 2 });
  const zip = await saveAs(page, "Everything", "all.zip");
  const names = execFileSync("python3", ["-m", "zipfile", "-l", zip], { encoding: "utf8" });
  for (const name of ["recording/report.html", "recording/figures/spectrum.png", "figures/effects.svg"])
    expect(names).toContain(`\n${name} `);
});

test("one recording is on one screen, and a point of its time course leads to those traces", async ({ page }) => {
  await page.goto(PLAIN_PAGE);
  await page.getByTestId("files").setInputFiles(SEEDED);
  await settled(page);
  await expectOnOneScreen(page, ["maps", "spectra", "matrix", "connections", "time_course"]);
  await expect(page.getByRole("region", { name: "Measure over the head" })).toContainText("High means");
  await expectAxeClean(page);
  await page.getByLabel("Site").selectOption({ label: "O1" });
  await expect(view(page, "time_course")).toContainText("Fuzzy entropy over time, O1");
  await settled(page);
  expect(await exported(page, view(page, "spectra"), "svg")).toMatch(/^<svg width="\d+mm"/);
  const course = rows(await exported(page, view(page, "time_course"))).map((row) => Object.values(row)[4]);
  const tabled = (await table(page, "features.csv")).find(
    (row) => row.measure === "fuzzy_entropy" && row.site === "O1",
  );
  expect(mean(course.filter(Boolean).map(Number))).toBeCloseTo(Number(tabled?.value), 9);

  const { x, y } = await reach(page, view(page, "time_course"), /^40 s:/);
  await page.mouse.click(x, y);
  await page.getByTestId("traces").waitFor();
  await expect(page.getByText(/Showing 40.0.*Epoch 11 /)).toBeVisible();
  await page.goBack();
  await expect(view(page, "time_course")).toContainText("O1");

  await page.setViewportSize({ width: 375, height: 700 });
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
});
