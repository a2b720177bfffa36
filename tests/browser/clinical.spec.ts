import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect } from "@playwright/test";
import { download, go, made, PAGE, program, saveAs, SEEDED, simulated, test } from "./page.ts";

test("a reference is built, saved and used on one recording, and its findings fit two pages", async ({ page }) => {
  const folder = simulated(20, 30);
  await page.getByTestId("folder").setInputFiles(folder);
  await go(page, "Clinical");
  await page.getByRole("button", { name: "Build a reference" }).click();
  await expect(page.getByRole("region", { name: "The reference" })).toContainText(
    "from the group “Control”, 10 simulated controls aged 8 to 13",
  );
  const reference = await saveAs(page, "reference.json", "reference.json");
  expect(readFileSync(reference, "utf8")).not.toContain("sim-");

  await page.goto(PAGE);
  const [now, before] = ["02", "04"].map((number) => readFileSync(`${folder}/ADHD/sim-${number}.edf`));
  await page
    .getByTestId("files")
    .setInputFiles([made("reference.json", readFileSync(reference)), made("Zelda Quixote.edf", now)]);
  await expect(page.getByText("Give the person's age")).toBeVisible();
  await page.getByLabel("Age (years)").fill("15");
  await page.keyboard.press("Enter");
  const review = page.getByTestId("review");
  await expect(review.getByRole("heading").first()).toHaveText("Signal quality");
  await expect(review).toContainText(/of 888 channel values \(about 44 would by chance\)/);
  await expect(review).toContainText("The age of 15 is outside");
  await page.getByLabel("Age (years)").fill("9");
  await page.getByTestId("files").setInputFiles(made("Zelda earlier.edf", before));
  await expect(page.getByLabel("Recording", { exact: true }).locator("option:checked")).toHaveText("Zelda earlier.edf");
  await page.getByLabel("Recording", { exact: true }).selectOption({ label: "Zelda Quixote.edf" });
  await page.getByLabel("Age (years)").fill("9");
  await page.getByLabel("An earlier visit").selectOption({ label: "Zelda earlier.edf" });
  await expect(review).toContainText("From Zelda earlier.edf to Zelda Quixote.edf");
  await page.getByLabel("Reviewer's notes").fill("Drowsy at the end. <b>Calm</b>.");
  await expect(review).toContainText("adjusted to the age of 9");
  await page.screenshot({ path: test.info().outputPath("clinical.png"), fullPage: true });

  await page.getByRole("button", { name: "See its traces" }).click();
  await expect(page.getByText("These are the epochs that Clinical scores")).toBeVisible();
  await go(page, "Clinical");

  await page.getByLabel("Codes in place").check();
  await expect(review).toContainText("From R002 to R001");
  const summary = await saveAs(page, "summary.html", "summary.html");
  expect(readFileSync(summary, "utf8") + (await download(page))).not.toContain("Zelda");
  for (const screen of ["Recordings", "Review", "Results", "Clinical", "Learn"]) {
    await go(page, screen);
    expect(await page.content()).not.toContain("Zelda");
  }
  await go(page, "Clinical");
  await page.getByTestId("files").setInputFiles(SEEDED);
  await expect(page.getByLabel("Age (years)")).toHaveValue("");
  await expect(page.getByLabel("An earlier visit").locator("option:checked")).toHaveText("none");
  await page.getByLabel("Age (years)").fill("9");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText(
    "it has EEG channels and the reference has magnetometer channels",
  );
  await page.getByRole("button", { name: "Close the reference" }).click();
  await expect(review).toContainText("Posterior dominant rhythm");

  await page.goto(pathToFileURL(summary).href);
  await expect(page.locator("body")).toContainText(/not a medical device[^]*Drowsy at the end. <b>Calm<\/b>/);
  for (const format of ["A4", "Letter"]) {
    const pdf = await page.pdf({ format, path: test.info().outputPath(`${format}.pdf`) });
    // The third has the trends.
    expect(pdf.toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(3);
  }
});

test("one recording is enough, even one that must be asked for its rate, and its summary prints at once", async ({
  page,
}) => {
  const sample = (at: number, row: number) =>
    20 * Math.sin((2 * Math.PI * 9.5 * at) / 128 + row) + ((10 * Math.sin((at + 7919 * row) ** 2)) % 10);
  const lines = Array.from({ length: 5120 }, (_, at) => [0, 1, 2, 3].map((row) => sample(at, row)).join(","));
  await go(page, "Clinical");
  await page.getByTestId("files").setInputFiles(made("patient.csv", ["C3,C4,O1,O2", ...lines].join("\n")));
  await page.getByLabel("Sampling rate").fill("128");
  await page.getByRole("button", { name: "Apply" }).click();
  await expect(page.getByTestId("review")).toContainText("On the left (O1), it is at 9.5 Hz");

  await page.getByLabel("Identifier and dates").fill("Case <17>, 3 May");
  await page.getByLabel("Age (years)").fill("4l");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText("The age “4l” is no number");
  await page.getByLabel("Age (years)").fill("41");
  expect(await download(page, "summary.html")).toContain("Case &lt;17&gt;, 3 May · Age 41");

  // The frame is caught before its own handler opens the dialog.
  const printed = page.evaluate(`new Promise((done) => document.addEventListener("load", ({ target }) => {
    target.contentWindow.print = () => done(getComputedStyle(target.contentDocument.querySelector("td")).fontWeight);
  }, true))`);
  await page.getByRole("button", { name: "Print the summary" }).click();
  expect(await printed).toBe("700");
});

test("the anonymised copy has a blank header and only the annotations that were left ticked", async ({ page }) => {
  await page.getByTestId("files").setInputFiles("tests/fixtures/formats/mne.edf");
  await page.getByTestId("report").waitFor();
  await go(page, "Review");
  await page.getByText("Export the signal").click();
  await page.getByLabel("Signal", { exact: true }).selectOption("As recorded");
  await page.getByLabel("Format").selectOption("EDF");
  await expect(page.getByText("These fields are removed: patient, recording, date")).toBeVisible();
  expect(program("info", await saveAs(page, "↓ Export", "kept.edf"))).toContain("1 annotation");
  await page.getByLabel("mark", { exact: true }).uncheck();
  const copy = await saveAs(page, "↓ Export", "copy.edf");
  expect(program("info", copy)).toContain("0 annotations");
  expect(readFileSync(copy, "latin1")).not.toMatch(/Zelda|Quixote|MRN|1987/);
});
