// What a drop gets, the queue of Review, and the cleaned signal's way out.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import {
  commandLine,
  download,
  expectSameTable,
  go,
  needsRealData,
  PAGE,
  program,
  real,
  saveAs,
  SEEDED,
  simulated,
  test,
} from "./page.ts";

test.use({ recipe: "" });

test("a drop is cleaned, as the command line's standard recipe cleans it, and its export is the same", async ({
  page,
}) => {
  await page.getByTestId("files").setInputFiles(SEEDED);
  await expect(page.getByTestId("report")).toContainText("Debiased");
  await expect(page.getByTestId("report")).not.toContainText("were not cleaned");
  await expect(page.getByTestId("report").locator("p").first()).toContainText("It was cleaned");
  const written = commandLine(SEEDED, "--recipe", "standard");
  expectSameTable(await download(page, "quality.csv"), written("quality.csv"));

  await page.getByText("Export the signal").click();
  await page.getByLabel("Format").selectOption("BrainVision");
  const [zip, folder] = [await saveAs(page, "↓ Export", "clean.zip"), test.info().outputPath("unpacked")];
  execFileSync("python3", ["-m", "zipfile", "-e", zip, folder]);
  program("export", SEEDED, "--recipe", "standard", "--format", "vhdr", "--to", test.info().outputPath("native"));
  const [ours, native] = ["unpacked", "native"].map((name) => {
    const bytes = readFileSync(test.info().outputPath(name, "signals_clean.eeg"));
    return new Float32Array(new Uint8Array(bytes).buffer);
  });
  const peak = native.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  expect([ours.length, peak > 1]).toEqual([8 * 90 * 128, true]);
  expect(ours.reduce((most, value, at) => Math.max(most, Math.abs(value - native[at])), 0)).toBeLessThan(1e-6 * peak);

  await page.getByLabel("Recipe", { exact: true }).selectOption("overview");
  await expect(page.getByTestId("report").locator("p").first()).toContainText("The data were not cleaned");
});

test("Review keeps its settings from one recording to the next, and its marks and reasons are saved", async ({
  page,
}) => {
  await page.getByTestId("folder").setInputFiles(simulated(4, 10));
  await expect(page.getByRole("region", { name: "Quality" }).locator("tbody tr")).toHaveCount(4);
  await go(page, "Review");
  await expect(page.getByTestId("traces")).toHaveAttribute("aria-busy", "false");
  await page.getByRole("application").press("[");
  await page.keyboard.press("r");
  // Quickly to and fro, so that traces are asked for of recordings that have been left.
  for (const key of "jjkjkkj") await page.keyboard.press(key, { delay: 60 });
  await expect(page.getByTestId("traces")).toHaveAttribute("aria-busy", "false");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(page.getByText("2 of 4, worst first; 1 reviewed")).toBeVisible();
  await expect(page.getByText("channels 1–16 of 148")).toBeVisible();
  const name = await page.locator("main h2").first().innerText();
  await page.getByRole("button", { name: "Exclude…" }).click();
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText("needs a reason");
  await page.keyboard.type("<b>jerked</b>, rejoined");
  await page.keyboard.press("Enter");
  expect(await download(page)).not.toContain(name);

  const study = await saveAs(page, "Save study", "study.entrospect");
  await page.goto(PAGE);
  await page.getByTestId("files").setInputFiles(study);
  await go(page, "Results");
  await expect(page.getByTestId("report")).toContainText(`${name} (<b>jerked</b>, rejoined)`);
  const quality = await download(page, "quality.csv");
  expect(quality.match(/,true,/g)).toHaveLength(2);
  expect(quality).toBe(commandLine(study)("quality.csv"));
});

test("the recording that is far from the rest comes first", async ({ page }) => {
  needsRealData();
  const folder = test.info().outputPath("children");
  mkdirSync(folder);
  copyFileSync(real("cohorts/adhd-eeg/channels.tsv"), `${folder}/channels.tsv`);
  const all = execFileSync("find", [real("cohorts/adhd-eeg"), "-name", "v1[34][0-9].mat"], { encoding: "utf8" });
  for (const path of all.trim().split("\n")) copyFileSync(path, `${folder}/${path.split("/").at(-1)}`);
  await page.getByTestId("folder").setInputFiles(folder);
  await page.getByLabel("Sampling rate").fill("128");
  await page.getByRole("button", { name: "Apply" }).click();
  await expect(page.getByTestId("download-features")).toBeEnabled();
  await go(page, "Review");
  await expect(page.locator("main h2").first()).toHaveText("v149.mat");
  await expect(page.getByLabel("Notes on this recording")).toContainText("Flagged:");
});
