import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, type Page } from "@playwright/test";
import { commandLine, download, expectSameTable, go, made, PAGE, program, saveAs, test } from "./page.ts";

const TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T3 C3 Cz C4 T4 T5 P3 Pz P4 T6 O1 O2".split(" ");
const PDFTOPPM = process.env.ENTROSPECT_PDFTOPPM ?? "pdftoppm";
const MILLIMETRE = 96 / 25.4;

/** Each channel has a name, a rate, and its µV at any time. */
function edf(seconds: number, channels: [string, number, (time: number) => number][]) {
  const field = (width: number, value: string | number) => String(value).padEnd(width);
  const each = (width: number, value: (channel: (typeof channels)[0]) => string | number) =>
    channels.map((channel) => field(width, value(channel))).join("");
  const header = [
    field(168, 0) + "01.01.8500.00.00" + field(52, 256 * (channels.length + 1)),
    field(8, seconds) + field(8, 1) + field(4, channels.length),
    each(16, ([name]) => name) + each(80, () => "") + each(8, () => "uV"),
    ...[-3000, 3000, -30000, 30000].map((limit) => each(8, () => limit)),
    each(80, () => "") + each(8, ([, rate]) => rate) + each(32, () => ""),
  ];
  const record = (_: unknown, second: number) =>
    channels.flatMap(([, rate, at]) =>
      Array.from({ length: rate }, (_, sample) => Math.round(10 * at(second + sample / rate))),
    );
  const samples = Int16Array.from(Array.from({ length: seconds }, record).flat());
  return Buffer.concat([Buffer.from(header.join(""), "latin1"), Buffer.from(samples.buffer)]);
}

/** Noise, 9.5 Hz at the back that weakens after a minute, and a heart and breathing at rates of their own. */
function routine() {
  let state = 1;
  const noise = () => 20 * ((state = (state * 48271) % 2147483647) / 2147483647 - 0.5);
  const alpha = (time: number) => (time < 60 ? 30 : 6) * Math.sin(2 * Math.PI * 9.5 * time);
  return edf(120, [
    ...TEN_TWENTY.map((name): [string, number, (time: number) => number] => [
      name,
      200,
      (time) => noise() + (/^[OP]/.test(name) ? alpha(time) : 0),
    ]),
    ["ECG", 400, (time) => (time % 1 < 0.03 ? 1500 : 0)],
    ["Resp", 10, (time) => 500 * Math.sin(time)],
  ]);
}

const drawn = (page: Page) => expect(page.getByTestId("traces")).toHaveAttribute("aria-busy", "false");
const menu = (page: Page, name: string) => page.getByRole("combobox", { name, exact: true });

async function read(page: Page, name: string, bytes: Buffer) {
  await go(page, "Clinical");
  await page.getByTestId("files").setInputFiles(made(name, bytes));
  await drawn(page);
  await page.getByTestId("traces").scrollIntoViewIfNeeded();
}

/** Along a ten-second page, at a share of its height. */
async function drag(page: Page, from: number, to: number, down: number, pixelsUp = 0) {
  await page.getByTestId("traces").scrollIntoViewIfNeeded();
  const { x, y, width, height } = await page.getByTestId("traces").boundingBox();
  await page.mouse.move(x + (width * from) / 10, y + height * down);
  await page.mouse.down();
  await page.mouse.move(x + (width * to) / 10, y + height * down - pixelsUp);
  await page.mouse.up();
}

/** How much ink one column of a canvas has, in pixels, and where its middle lies. */
const inkAt = (page: Page, canvas: string, x: number) =>
  page.locator(canvas).evaluate((canvas: HTMLCanvasElement, x) => {
    const { data } = canvas.getContext("2d").getImageData(x, 0, 1, canvas.height);
    const inks = Array.from({ length: canvas.height }, (_, y) => data[4 * y + 3] / 255);
    const amount = inks.reduce((sum, ink) => sum + ink);
    const solid = inks.filter((ink) => ink > 0.5).length;
    return { solid, middle: inks.reduce((sum, ink, y) => sum + ink * y) / amount };
  }, x);

/** Fz is 100 µV below Cz for the fifth second. */
async function showCalibration(page: Page) {
  const pulse = (time: number) => (time >= 4 && time < 5 ? -100 : 0);
  const both = (time: number) => 20 * Math.sin(time * time);
  await read(
    page,
    "calibration.edf",
    edf(20, [
      ["Fz", 200, (time) => both(time) + pulse(time)],
      ["Cz", 200, both],
    ]),
  );
  await menu(page, "High-pass of the display").selectOption({ label: "No high-pass" });
  await menu(page, "Low-pass of the display").selectOption({ label: "No low-pass" });
  await drawn(page);
}

test("100 µV of negativity rises by the stated millimetres, as does the calibration mark", async ({ page }) => {
  await showCalibration(page);
  const { width } = await page.getByTestId("traces").boundingBox();
  const rise = async () => {
    const [base, top] = await Promise.all([0.2, 0.45].map((share) => inkAt(page, "canvas.traces", share * width)));
    return (base.middle - top.middle) / MILLIMETRE;
  };
  await expect(menu(page, "Sensitivity").locator("option:checked")).toHaveText("7 µV/mm");
  expect(await rise()).toBeCloseTo(100 / 7, 1);
  const mark = await inkAt(page, "canvas.surround", 84 + width + 6);
  // Its label starts in the same column.
  expect(Math.abs(mark.solid - (100 / 7) * MILLIMETRE)).toBeLessThan(2);
  await page.getByLabel("Negative up").click();
  await expect(page.getByLabel("Negative up")).not.toBeFocused();
  await page.keyboard.press("-");
  await expect(menu(page, "Sensitivity").locator("option:checked")).toHaveText("10 µV/mm");
  expect(await rise()).toBeCloseTo(-10, 1);
});

test("on paper, A4 and Letter, it rises by the same millimetres and lasts 15", async ({ page }) => {
  test.skip(spawnSync(PDFTOPPM, ["-v"]).status !== 0, "Poppler's pdftoppm is not here");
  await showCalibration(page);
  await page.getByLabel("Identifier and dates").fill("Case 17");
  await page.getByRole("button", { name: "Add this page to the summary" }).click();
  await page.goto(pathToFileURL(await saveAs(page, "summary.html", "summary.html")).href);
  await expect(page.locator("body")).toContainText("with no filter. Printed at 100%: 15 mm/s, 7 µV/mm.");
  for (const format of ["A4", "Letter"]) {
    const pdf = await page.pdf({ format });
    const last = String(pdf.toString("latin1").match(/\/Type \/Page\b/g).length);
    // Ten grey pixels to a millimetre.
    const grey = execFileSync(PDFTOPPM, ["-gray", "-r", "254", "-f", last, "-"], { input: pdf, maxBuffer: 1e8 });
    const [head, width, height] = /^P5\s(\d+) (\d+)\s255\s/.exec(grey.toString("latin1", 0, 30));
    const rowsWithARun = (shortest: number, longest: number) =>
      Array.from({ length: +height }, (_, y) => y).filter((y) => {
        const row = Array.from(grey.subarray(head.length + y * +width, head.length + (y + 1) * +width));
        const runs = row
          .map((level) => (level < 150 ? "x" : " "))
          .join("")
          .split(" ");
        return runs.some(({ length }) => length >= 10 * shortest && length <= 10 * longest);
      });
    const middle = (rows: number[]) => rows.reduce((sum, y) => sum + y, 0) / rows.length / 10;
    const [base, top] = [middle(rowsWithARun(59, 76)), middle(rowsWithARun(14.7, 15.4))];
    expect(Math.abs(base - top - 100 / 7), format).toBeLessThan(0.2);
  }
});

test("one key goes through the montages at one place, with the heart below, and one's own is kept", async ({
  page,
}) => {
  await read(page, "routine.edf", routine());
  await page.keyboard.press("PageDown");
  const seen = [];
  for (let press = 0; press < 6; press++) {
    await page.keyboard.press("m");
    await drawn(page);
    const [, count] = /Showing 10.0–20.0 s of 120 s, .* of (\d+)\./.exec(await page.locator(".picked").innerText());
    seen.push(`${await menu(page, "Montage").inputValue()} ${count}`);
  }
  expect(seen).toEqual(["transverse 19", "cz 19", "average 20", "laplacian 20", "referential 20", "double_banana 19"]);

  // The second is asked for before its montage has come.
  for (const key of ["s", "m", "s", "Shift+M"]) await page.keyboard.press(key, { delay: key === "s" ? 300 : 0 });
  await expect(page.getByLabel("Pages of traces in the summary")).toContainText(/longitudinal.*transverse/);

  await page.getByRole("button", { name: "Own…" }).click();
  await page.getByLabel("A chain on each line").fill("O1-Cz, O2-Xz");
  await expect(page.getByText("1 line. Not shown: “O2-Xz”")).toBeVisible();
  await page.getByLabel("A chain on each line").fill("O1-Cz, O2-Cz");
  await page.getByRole("button", { name: "Save and show" }).click();
  await page.getByRole("button", { name: "Channels…" }).click();
  await page.getByLabel("ECG", { exact: true }).uncheck();
  await page.getByLabel("Resp", { exact: true }).check();
  await expect(page.getByText("Showing 10.0–20.0 s of 120 s, channels 1–3 of 3.")).toBeVisible();
  await drawn(page);
  // A line of ten samples a second is still unbroken.
  const blankColumns = await page.getByTestId("traces").evaluate((canvas: HTMLCanvasElement) => {
    const { width, height } = canvas;
    const isBlank = (x: number) =>
      canvas
        .getContext("2d")
        .getImageData(x, 0.58 * height, 1, 0.42 * height)
        .data.every((own) => own === 0);
    return Array.from({ length: width }, (_, x) => x).filter(isBlank).length;
  });
  expect(blankColumns).toBe(0);
  await go(page, "Review");
  await expect(menu(page, "Montage").getByRole("option", { name: "My montage" })).toHaveCount(1);
  await expect(page.getByText("Showing 10.0–30.0 s")).toBeVisible();
});

test("the ruler, a selection, the trends and playing lead where they say, in a filled window too", async ({ page }) => {
  await read(page, "routine.edf", routine());
  await menu(page, "Montage").selectOption("cz");
  await page.keyboard.press("f");
  expect(await page.getByRole("region", { name: "The viewer" }).boundingBox()).toEqual({
    x: 0,
    y: 0,
    ...page.viewportSize(),
  });
  await drawn(page);
  await drag(page, 2, 4, 0.533, 54);
  const selection = page.getByRole("complementary", { name: "The selection" });
  await expect(selection).toContainText(
    /O1–Cz, 2.0–4.0 s.*Duration2 sAs one wave0.5 HzRuler's height100 µV.*Highest peak9.5 Hz/,
  );
  await expect(selection.getByRole("img", { name: "selection" })).toHaveCount(2);
  for (const key of ["Escape", "Escape"]) await page.keyboard.press(key);

  await expect(page.locator("figure.trends")).toHaveAttribute("aria-busy", "false");
  const { width } = await page.getByTestId("trends").boundingBox();
  await page.getByTestId("trends").click({ position: { x: 0.75 * width, y: 20 } });
  await expect(page.getByText(/Showing 8(4.9|5.0|5.1)–/)).toBeVisible();
  await page.getByLabel("Go to a time").fill("1:35");
  await page.keyboard.press("Enter");
  await page.getByTestId("traces").scrollIntoViewIfNeeded();
  await page.keyboard.press("Space");
  await expect(page.getByText("Showing 110.0–120.0 s")).toBeVisible();
  await expect(page.getByRole("button", { name: "Play", exact: true })).toBeVisible();
});

test("a reader's annotations give reactivity and conditions, and come back with the notes from a saved study", async ({
  page,
}) => {
  const bytes = routine();
  await read(page, "routine.edf", bytes);
  for (const [time, label] of [
    ["0", "Eyes closed"],
    ["58", "Eyes open"],
    ["20", "=1+1 <b>cough"],
  ]) {
    await page.getByLabel("Go to a time").fill(time);
    await page.keyboard.press("Enter");
    await drag(page, time === "58" ? 2 : 0.01, time === "58" ? 2 : 0.01, 0.5);
    await page.keyboard.type(label);
    await page.keyboard.press("Enter");
  }
  await expect(page.getByTestId("review")).toContainText(
    /it is at 9.5 Hz.* With the eyes open, its power is 9\d% lower/,
  );
  await page.getByLabel("Search the annotations").fill("OPEN");
  await page.getByRole("button", { name: /^60.0 s Eyes open/ }).click();
  await expect(page.getByText("Showing 58.0–68.0 s")).toBeVisible();
  await page.keyboard.press("s");
  expect(await download(page, "Yours as CSV")).toMatch(
    /^onset,duration,label\n0[\d.]*,0,Eyes closed\n20[\d.]*,0,'=1\+1 <b>cough\n/,
  );
  await page.getByLabel("Reviewer's notes").fill("Drowsy.");

  await page
    .getByTestId("files")
    .setInputFiles(
      made(
        "recipe.toml",
        '[epochs]\nseconds = 5\nconditions = ["Eyes closed", "Eyes open"]\n[[measure]]\nkind = "relative_power"',
      ),
    );
  const features = await download(page);
  expect(features).toContain("routine.edf [Eyes open]");
  const study = await saveAs(page, "Save study", "study.entrospect");
  const recording = test.info().outputPath("routine.edf");
  writeFileSync(recording, bytes);
  expect(program("verify", study, recording)).toContain("2 recordings gave the saved results again");
  expectSameTable(commandLine(study)("features.csv"), features);
  program("export", study, recording, "--to", test.info().outputPath("copy.edf"));
  expect(program("info", test.info().outputPath("copy.edf"))).toContain("=1+1 <b>cough");

  await page.goto(PAGE);
  await go(page, "Clinical");
  await page.getByTestId("files").setInputFiles(study);
  await expect(page.getByText("Drop their recording, or choose one.")).toBeVisible();
  await page.getByTestId("files").setInputFiles(recording);
  await expect(page.getByLabel("Reviewer's notes")).toHaveValue("Drowsy.");
  expect(await download(page, "summary.html")).toMatch(
    /Drowsy\.[^]*&lt;b&gt;cough[^]*<h2>Trends[^]*Traces from 0:58 to 1:08/,
  );
  await page.getByRole("button", { name: "Delete Eyes open" }).click();
  await expect(page.getByText("2 annotations.")).toBeVisible();
  await page.keyboard.press("Control+z");
  await expect(page.getByText("3 annotations.")).toBeVisible();
});

test("a change of montage is drawn whole wherever the page starts", async ({ page }) => {
  await read(page, "routine.edf", routine());
  // Pages of 10 s lie on tiles of 4 s, so every other one starts at a tile's very edge.
  for (let turn = 0; turn < 4; turn++) {
    for (const key of ["PageDown", "m"]) await page.keyboard.press(key);
    await expect(page.getByText(`Showing ${10 * (turn + 1)}.0–`)).toBeVisible();
    await drawn(page);
  }
});
