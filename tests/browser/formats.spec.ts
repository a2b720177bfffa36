import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect } from "@playwright/test";
import {
  commandLine,
  download,
  drop,
  expectSameTable,
  feature,
  go,
  made,
  needsRealData,
  real,
  SEEDED,
  test,
} from "./page.ts";

const saved = (name: string) => resolve("tests/fixtures/formats", name);

// These samples last a second or two, so the page offers shorter epochs.
for (const [name, path, holds] of [
  ["a CTF folder", "ctf/testdata_ctf_short_discontinuous.ds", "273 gradiometer"],
  ["a 4D folder", "bti/solaris", "248 magnetometer"],
  ["a BIDS tree", "bids/tiny_bids", "64 EEG"],
  ["a KIT file", "kit/test.sqd", "157 gradiometer"],
]) {
  test(`${name} reaches its maps`, async ({ page }) => {
    needsRealData();
    await drop(page, [real(`formats/${path}`)]);
    await expect(page.getByRole("alert")).toContainText("shorter than one epoch");
    await page.getByRole("button", { name: /Use epochs of/ }).click();
    await expect(page.getByTestId("report")).toContainText(holds);
    await expect(page.locator("[data-figure^=fuzzy-entropy][data-figure$=map]").first()).toBeVisible();
    await expect(page.getByRole("alert")).toHaveCount(0);
    await page.screenshot({ path: test.info().outputPath("results.png") });
  });
}

test("the parts of a recording join in any order, and a missing one is named", async ({ page }) => {
  await page.getByTestId("files").setInputFiles(saved("mne.eeg"));
  await expect(page.getByRole("alert")).toContainText("cannot be read without “mne.vhdr”");
  await page.getByTestId("files").setInputFiles(saved("mne.vhdr"));
  await expect(page.getByTestId("report")).toContainText("“mne.vmrk”, is missing");
  await page.getByTestId("files").setInputFiles(saved("mne.vmrk"));
  await expect(page.getByTestId("report")).not.toContainText("is missing");
  await expect(page.getByRole("alert")).toHaveCount(0);
  expectSameTable(await download(page), commandLine(saved("mne.vhdr"))("features.csv"));

  await page.getByTestId("files").setInputFiles([saved("split_raw-1.fif"), saved("split_raw.fif")]);
  await go(page, "Recordings");
  await expect(page.getByRole("heading", { name: "2 recordings" })).toBeVisible();
});

test("a zip is read like its folder", async ({ page }) => {
  const zip = test.info().outputPath("study.zip");
  const members = ["mne.vhdr", "mne.eeg", "mne.vmrk", "mffpy.mff", "packed_raw.fif.gz"].map(saved);
  execFileSync("python3", ["-m", "zipfile", "-c", zip, ...members, resolve("LICENSE-MIT")]);
  await drop(page, [zip]);
  await expect(page.getByRole("heading", { name: "3 recordings" })).toBeVisible();
  await expect(page.getByText("Not recordings: LICENSE-MIT")).toBeVisible();
  expectSameTable(await download(page), commandLine(zip)("features.csv"));
});

test("a table shows its guesses, and they and its channels can be corrected", async ({ page }) => {
  const text = readFileSync(saved("pandas.csv"), "utf8").replaceAll(",", ";").replaceAll(".", ",");
  await page.getByTestId("files").setInputFiles(made("german.csv", text));
  await page.getByTestId("report").waitFor();
  await go(page, "Recordings");
  await expect(page.getByLabel("Cells are separated by").locator("option:checked")).toHaveText("semicolons (guessed)");
  await expect(page.getByLabel("Decimal sign").locator("option:checked")).toHaveText("comma (guessed)");
  await page.getByLabel("Samples a second").fill("50");
  await page.keyboard.press("Enter");
  await expect(page.getByText("table, 4 channels, 50 Hz, 12 s")).toBeVisible();
  await page.getByText("Channels: correct").click();
  await page.getByLabel("Type of O1").selectOption("ecg");
  await page.getByLabel("Name of Cz").fill("Pz");
  await page.keyboard.press("Enter");
  await page.getByLabel("Stored as, for Pz").selectOption("mV");
  await page.screenshot({ path: test.info().outputPath("table.png"), fullPage: true });
  const features = await download(page);
  expect(["Pz", "Cz", "O1"].map((site) => feature(features, "fuzzy_entropy", site)[1])).toEqual([
    2,
    undefined,
    undefined,
  ]);
});

test("events are listed with their counts, and ticking their labels makes conditions", async ({ page }) => {
  await drop(page, [SEEDED]);
  await page.getByTestId("report").waitFor();
  const events = "onset,label\n0,<b>open</b>\n30,shut\n35,key\n60,<b>open</b>\n";
  await page.getByTestId("files").setInputFiles(made("signals_events.csv", events));
  await expect(page.getByTestId("report")).toContainText("took 4 annotations from “signals_events.csv”");
  await go(page, "Recordings");
  const card = page.getByRole("region", { name: "Events" });
  await expect(card.getByRole("row")).toHaveText([/Label/, /<b>open<\/b>2all/, /key1all/, /shut1all/]);
  await card.getByLabel("<b>open</b>").check();
  await card.getByLabel("shut").check();
  await page.screenshot({ path: test.info().outputPath("events.png"), fullPage: true });
  const rows = (await download(page)).split("\n").filter((row) => row.includes(",fuzzy_entropy,,all,"));
  const epochs = rows.map((row) => row.split(",")).map((cells) => [cells[3], Number(cells[8])] as const);
  expect(epochs.map(([condition]) => condition)).toEqual(["<b>open</b>", "shut"]);
  expect(epochs[0][1]).toBeGreaterThan(epochs[1][1]);
});

test("a Neuroelectrics recording gives the command line's values", async ({ page }) => {
  needsRealData();
  const folder = real("more-formats/nedf");
  await drop(page, [folder]);
  expectSameTable(await download(page), commandLine(folder)("features.csv"));
});
