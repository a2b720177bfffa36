import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "@playwright/test";
import {
  chooseRecipe,
  commandLine,
  download,
  expectSameTable,
  feature,
  go,
  made,
  needsRealData,
  PAGE,
  real,
  SEEDED,
  test,
} from "./page.ts";

const table = (rows: number, row: (index: number) => string) =>
  Array.from({ length: rows }, (_, index) => row(index)).join("\n");

test("a real EDF gives its facts, maps, spectrum and the command line's table with no further click", async ({
  page,
}) => {
  needsRealData();
  const path = real("cohorts/eyes-open-closed/S001R02.edf");
  await page.getByTestId("files").setInputFiles(path);
  await expect(page.getByTestId("report")).toContainText("64 EEG");
  for (const name of ["fuzzy-entropy-eeg-map", "spectrum", "relative-power-eeg-map"])
    await expect(page.locator(`[data-figure=${name}] svg`)).toBeVisible();
  const features = await download(page);
  expectSameTable(features, commandLine(path)("features.csv"));

  await page.locator("[data-figure=fuzzy-entropy-eeg-map] svg").hover({ position: { x: 125, y: 146 } });
  await expect(page.getByRole("tooltip")).toHaveText(
    `Cz..: ${Number(feature(features, "fuzzy_entropy", "Cz..")[0].toPrecision(4))}`,
  );
});

test("the policy blocks a request from the page and from a worker", async ({ browser }) => {
  const page = await browser.newPage({ offline: false });
  let reached = 0;
  await page
    .context()
    .route("http://mock.test/**", (route) =>
      route.fulfill({ body: `${++reached}`, headers: { "access-control-allow-origin": "*" } }),
    );
  const attempt = () =>
    fetch("http://mock.test/").then(
      () => "answered",
      () => "blocked",
    );
  expect(await page.evaluate(attempt), "the mock answers a page with no policy").toBe("answered");
  await page.goto(PAGE);
  const worker = page.workers()[0] ?? (await page.waitForEvent("worker"));
  const violation = () =>
    new Promise((seen) => {
      self.addEventListener("securitypolicyviolation", (event) => seen(event.effectiveDirective));
      fetch("http://mock.test/").catch(String);
    });
  expect([await page.evaluate(violation), await worker.evaluate(violation), reached]).toEqual([
    "connect-src",
    "connect-src",
    1,
  ]);
  await page.close();
});

test("every measure can be added from the form, has a figure, and equals the command line on any number of workers", async ({
  page,
}) => {
  await page.getByTestId("files").setInputFiles(SEEDED);
  await page.getByTestId("report").waitFor();
  await go(page, "Analysis");
  await page.getByLabel("(ICA)").selectOption("auto");
  const adder = page.getByRole("combobox", { name: "Add a measure" });
  await adder.click();
  const offered = page.getByRole("listbox").getByRole("option");
  const every = await offered.evaluateAll((all) => all.map((option) => option.dataset.name ?? ""));
  // The recipe has the first two, and the others need events, which dynamics.spec.ts gives them.
  const passedOver = ["fuzzy_entropy", "relative_power", "evoked", "time_frequency"];
  const kinds = every.filter((kind) => !passedOver.includes(kind));
  for (const kind of kinds) {
    await adder.fill(kind);
    await adder.press("Enter");
  }
  const fuzzy = page.getByRole("group", { name: "Fuzzy entropy", exact: true });
  await fuzzy.getByRole("button", { expanded: false }).click();
  await fuzzy.getByText("More settings").click();
  await fuzzy.getByLabel("Time course").check();
  await expect(page.getByRole("group", { name: "Orthogonalised envelope correlation" })).toBeVisible();
  await go(page, "Results");
  for (const name of [...kinds, "fuzzy_entropy_time_course"])
    await expect(page.locator(`[data-figure^=${name.replaceAll("_", "-")}]`).first()).toBeVisible();
  await expect(page.getByTestId("report")).toContainText("Chance level");

  const recipe = test.info().outputPath("recipe.toml");
  writeFileSync(recipe, await download(page, "recipe.toml"));
  const written = commandLine(SEEDED, "--recipe", recipe);
  for (const name of ["features.csv", "pairs.csv", "time_courses.csv"])
    expectSameTable(await download(page, name), written(name));
  const features = await download(page);
  for (const workers of [1, 4]) {
    await page.goto(`${PAGE}&workers=${workers}`);
    await page.getByTestId("files").setInputFiles([recipe, SEEDED]);
    expect(await download(page)).toBe(features);
  }
});

test("the example is labelled as simulated, and can be cancelled and resumed", async ({ page }) => {
  await chooseRecipe(page, "monge-2015");
  await page.getByRole("button", { name: "Try an example" }).click();
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(page.getByTestId("download-features")).toBeDisabled();
  await page.getByRole("button", { name: "Resume" }).click();
  await expect(page.getByTestId("progress")).toContainText("s left");
  await expect(page.getByTestId("report")).toContainText("This recording is simulated");
  await expect(page.getByTestId("report")).toContainText("148 magnetometer");
});

test("each bad file or channel is named with its cause, and the rest give results", async ({ page }) => {
  const whole = readFileSync(SEEDED);
  await page
    .getByTestId("files")
    .setInputFiles([
      made("empty.edf", ""),
      made("header.edf", whole.subarray(0, 700)),
      made("cut.edf", whole.subarray(0, 100_000)),
      made("unknown.bin", Buffer.from([1, 2, 3, 0, 9])),
      made("brief.csv", `time,Cz\n${table(100, (row) => `${row / 200},${Math.sin(row)}`)}`),
      made("holes.csv", `time,Cz,Pz,Oz\n${table(4000, (row) => `${row / 200},${Math.sin(row * row)},7,NaN`)}`),
    ]);
  for (const said of [
    /empty.edf.*is empty/,
    /header.edf.*ends inside its header/,
    /unknown.bin.*no known format/,
    /brief.csv.*shorter than one epoch/,
  ]) {
    await expect(page.getByRole("alert").filter({ hasText: said })).toBeVisible();
  }
  const features = await download(page);
  expect([feature(features, "fuzzy_entropy", "Fp1")[1], feature(features, "fuzzy_entropy", "Oz")]).toEqual([
    6,
    [NaN, 0],
  ]);
  await go(page, "Results");
  for (const said of [
    /cut.edf: the header lists 90 records/,
    /holes.csv: epochs of Pz \(4 of 4\) are flat/,
    /holes.csv: epochs of Oz \(4 of 4\) have missing/,
  ]) {
    await expect(page.getByTestId("report")).toContainText(said);
  }
});

test("files that state no rate or names are asked about once, and their names stay text", async ({ page }) => {
  const samples = (step: number) => table(1000, (row) => `${Math.sin(row * row * step)},${Math.cos(row * step)}`);
  await page.getByTestId("files").setInputFiles([made("<img src=x>.csv", samples(1)), made("b.csv", samples(2))]);
  await expect(page.getByText("2 files state no sampling rate")).toBeVisible();
  await expect(page.getByTestId("download-features")).toBeDisabled();
  await page.getByLabel("Sampling rate").fill("100");
  await page.getByLabel("Channel names").fill("T3, =1+1");
  await page.getByRole("button", { name: "Apply" }).click();
  const features = await download(page);
  expect(["left_lateral", "'=1+1"].map((site) => feature(features, "fuzzy_entropy", site)[1])).toEqual([2, 2]);
  await go(page, "Results");
  await expect(page.getByTestId("report")).toContainText("<img src=x>.csv");
  await expect(page.locator("img")).toHaveCount(0);
});

test("a worker that traps is replaced, and only its job fails", async ({ page }) => {
  await page.goto(`${PAGE}&workers=1`);
  await expect.poll(() => page.workers().length).toBe(2);
  for (const worker of page.workers()) {
    await worker.evaluate(() => {
      const parse = JSON.stringify;
      JSON.stringify = (value) => {
        if (Array.isArray(value) && value[1] === "a.edf") throw new WebAssembly.RuntimeError("unreachable");
        return parse(value);
      };
    });
  }
  await page
    .getByTestId("files")
    .setInputFiles([made("a.edf", readFileSync(SEEDED)), made("b.edf", readFileSync(SEEDED))]);
  await expect(page.getByRole("alert")).toContainText("a.edf: the computation stopped unexpectedly");
  expect(await download(page)).toContain("b.edf");
});
