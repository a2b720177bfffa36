// Sources on the page: the switch, the cortex and the circle, leakage, and what is refused.
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect } from "@playwright/test";
import {
  chooseRecipe,
  commandLine,
  download,
  expectSameTable,
  go,
  markChannel,
  PLAIN_PAGE,
  program,
  saveAs,
  SEEDED,
  simulated,
  test,
  view,
} from "./page.ts";

test.use({ recipe: "" });

test("a click anywhere in a parcel chooses it, its leakage shows, and the values are the command line's", async ({
  page,
}) => {
  const folder = simulated(1, 40, "--example", "microstates");
  const name = (readdirSync(folder, { recursive: true }) as string[]).find((own) => own.endsWith(".edf"));
  const file = resolve(folder, name);
  await page.goto(PLAIN_PAGE);
  await chooseRecipe(page, "sources");
  await page.getByTestId("files").setInputFiles(file);
  await expect(page.locator("main")).toContainText("adult template");
  await expect(view(page, "links")).toContainText("The strongest joins");

  // The twenty-ninth parcel is the left superior frontal. This click is at no point of the figure, but on the parcel's shape.
  const patch = view(page, "maps").first().locator("[data-target='28']").first();
  await patch.dispatchEvent("click");
  await expect(view(page, "spectra")).toContainText("Spectrum, left superior frontal");
  await page.getByLabel("Show leakage").check();
  await expect(view(page, "leakage")).toContainText(/Leakage into left superior frontal, .*\d+% is its own/s);
  const figure = await saveAs(page, "Download leakage-into-left-superior-frontal.csv", "leakage.csv");
  const shares = readFileSync(figure, "utf8").trim().split("\n").slice(1);
  expect(shares.reduce((sum, row) => sum + Number(row.split(",").at(-1)), 0)).toBeCloseTo(100, 4);
  await page.screenshot({ path: test.info().outputPath("leakage.png") });

  expectSameTable(await download(page), commandLine(file, "--recipe", "sources")("features.csv"));
  expect(program("verify", await saveAs(page, "Save study", "saved.entrospect"), file)).toContain(
    "saved results again",
  );
  await markChannel(page);
  await go(page, "Results");
  await expect(page.locator("main")).toContainText("only 18 good electrodes");
});

test("too few electrodes are refused, the switch brings the results back, and the licence is there", async ({
  page,
}) => {
  await chooseRecipe(page, "overview");
  await page.getByTestId("files").setInputFiles(SEEDED);
  await go(page, "Analysis");
  const onCortex = page.getByLabel("Measure on the cortex");
  await onCortex.check();
  await go(page, "Recordings");
  await expect(page.locator("main")).toContainText("sources need 19 EEG electrodes with positions");
  await go(page, "Analysis");
  await onCortex.uncheck();
  await expect(page.getByTestId("download-features")).toBeEnabled();
  await go(page, "Privacy");
  await page.getByText("derived from FreeSurfer").click();
  await expect(page.getByText(/^All or portions of this licensed product/)).toBeVisible();
});
