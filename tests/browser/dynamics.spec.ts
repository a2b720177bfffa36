// Task recordings, microstates and networks on the page.
import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import { expect } from "@playwright/test";
import {
  chooseRecipe,
  commandLine,
  download,
  expectSameTable,
  go,
  made,
  needsRealData,
  PAGE,
  PLAIN_PAGE,
  real,
  saveAs,
  simulated,
  test,
  view,
} from "./page.ts";

test.use({ recipe: "" });

test("repeated events are offered, the maps follow a dragged time, and the averages are the command line's", async ({
  page,
}) => {
  const file = resolve(simulated(1, 300, "--example", "evoked"), "sim-01.edf");
  await page.goto(PLAIN_PAGE);
  await page.getByTestId("files").setInputFiles(file);
  await expect(page.getByRole("group", { name: "Repeated events" })).toContainText("“face”");
  await page.getByRole("button", { name: "Analyse the responses to them" }).click();
  await page.getByRole("radio", { name: /^Evoked response -?\d/ }).click();
  await expect(page.locator("main")).toContainText("about this person alone");
  await expect(page.getByRole("group", { name: "What was found" })).toContainText(/strongest in P8 near 1[678]\d ms/);

  const slider = view(page, "butterfly").getByRole("slider");
  await slider.press("End");
  await expect(view(page, "maps_at")).toContainText("At 800 ms");
  const plot = await view(page, "butterfly").locator(".time-line").boundingBox();
  await slider.hover();
  await page.mouse.down();
  await page.mouse.move(plot.x + plot.width / 2, plot.y + plot.height / 2);
  await page.mouse.up();
  await expect(view(page, "maps_at")).toContainText(/At (19\d|20\d) ms/);

  await page.getByRole("button", { name: "Report and files" }).click();
  const native = commandLine(file, "--recipe", "evoked");
  const inMicrovolts = (csv: string) =>
    csv
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => 1e6 * Number(row.split(",")[4]));
  const [got, wanted] = [await download(page, "↓ evoked.csv"), native("evoked.csv")].map(inMicrovolts);
  await go(page, "Analysis");
  await expect(page.getByRole("region", { name: "Epochs", exact: true })).toContainText(/Window.*Baseline/);
  expect(got).toHaveLength(2 * 19 * 301);
  expect(Math.max(...got.map((value, index) => Math.abs(value - wanted[index])))).toBeLessThan(1e-5);
});

test("microstates are the same on any number of workers, and reopen from a study", async ({ page }) => {
  const [folder, tables] = [simulated(6, 20, "--example", "microstates"), []];
  for (const workers of [1, 3]) {
    await page.goto(`${PAGE}&workers=${workers}`);
    await chooseRecipe(page, "microstates");
    await page.getByTestId("folder").setInputFiles(folder);
    await page.getByRole("button", { name: "See results" }).click();
    await expect(page.locator("main")).toContainText("duration is higher in Slow than in Control");
    tables.push(await download(page, "↓ features.csv"));
  }
  expect(tables[0]).toContain("microstates_duration,,class_C,0.1");
  expect(tables[1]).toBe(tables[0]);
  expectSameTable(tables[0], commandLine(folder, "--recipe", "microstates")("features.csv"));
  const study = await saveAs(page, "Save study", "states.entrospect");
  await page.goto(PLAIN_PAGE);
  await page.getByTestId("files").setInputFiles(study);
  await go(page, "Results");
  await expect(view(page, "classes")).toContainText("Fitted to 6 recordings");
  await expect(view(page, "class_count")).toContainText("How many classes?");
});

test("a graph has its links, and the phase slope index its arrows", async ({ page }) => {
  await page.goto(PLAIN_PAGE);
  const recipe = `epochs.seconds = 1
    measure = [{ kind = "graph", bands = ["alpha"], nulls = 2 }, { kind = "phase_slope_index", bands = ["alpha"] }]`;
  await page.getByTestId("files").setInputFiles(made("recipe.toml", recipe));
  await page.getByTestId("folder").setInputFiles(simulated(4, 10, "--example", "microstates"));
  await page.getByRole("button", { name: "See results" }).click();
  await page.getByRole("radio", { name: /^Graph · global efficiency/ }).click();
  await expect(view(page, "links")).toContainText("no link was tested");
  await expect(view(page, "strength")).toContainText("Against the mean strength");
  await page.getByRole("radio", { name: /^Phase slope index/ }).click();
  await expect(view(page, "connections")).toContainText("Arrows from the region that leads");
});

test("six real runs become one person's with a click, and are compared over trials", async ({ page }) => {
  needsRealData();
  const folder = real("cohorts/faces-and-houses");
  await page.getByTestId("files").setInputFiles(readdirSync(folder).map((name) => resolve(folder, name)));
  await page.getByRole("button", { name: "They are one person's" }).click();
  await page.getByRole("button", { name: "Analyse the responses to them" }).click();
  await go(page, "Results");
  await expect(page.locator("main")).toContainText("about this person alone");
  await expect(page.locator("main")).toContainText(/in TP10 at 2[01]\d ms/);
});
