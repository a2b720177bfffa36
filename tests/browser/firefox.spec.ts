// Playwright drives only its own build of Firefox; Puppeteer drives the installed one.
import { writeFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import puppeteer, { type Page } from "puppeteer-core";
import { commandLine, expectSameTable, PAGE, SEEDED, simulated } from "./page.ts";

const press = (page: Page, name: string) =>
  page.locator(`::-p-xpath(//button[not(@disabled)][contains(., "${name}")])`).click();
const shown = (page: Page, words: string) =>
  page.waitForSelector(`::-p-xpath(//*[@data-testid="report"][contains(., "${words}")])`);

async function drop(page: Page, ...paths: string[]) {
  await page.goto(PAGE);
  await (await page.waitForSelector("input[data-testid=files]"))?.uploadFile(...paths);
}

/** The bytes that a button hands over, caught before the browser saves them. */
async function handedOver(page: Page, name: string) {
  const caught = await page.evaluateHandle(() => ({
    bytes: new Promise<number[]>((done) => {
      HTMLAnchorElement.prototype.click = () => undefined;
      URL.createObjectURL = (blob: Blob) => {
        void blob.arrayBuffer().then((bytes) => done([...new Uint8Array(bytes)]));
        return "";
      };
    }),
  }));
  await press(page, name);
  return Buffer.from(await caught.evaluate(({ bytes }) => bytes));
}

test("the main journey passes in Firefox", async () => {
  test.skip(!process.env.ENTROSPECT_FIREFOX, "Firefox is not installed");
  await using browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: process.env.ENTROSPECT_FIREFOX,
    defaultViewport: { width: 1360, height: 900 },
  });
  const [page, faults] = [await browser.newPage(), [] as unknown[]];
  page.on("pageerror", (error) => faults.push(error));
  page.setDefaultTimeout(120_000);
  await drop(page, SEEDED);
  await shown(page, "Fuzzy entropy");
  expectSameTable(
    String(await handedOver(page, "features.csv")),
    commandLine(SEEDED, "--recipe", "standard")("features.csv"),
  );
  expect(String((await handedOver(page, "PNG")).subarray(1, 4))).toBe("PNG");

  await press(page, "Review");
  await (await page.waitForSelector("select[aria-label='Mark a channel bad']"))?.select("2");
  await page.waitForSelector("::-p-text(marked by hand)");
  await page.screenshot({ path: test.info().outputPath("review.png") });
  const study = test.info().outputPath("study.entrospect");
  writeFileSync(study, await handedOver(page, "Save study"));
  await drop(page, study);
  await shown(page, "C3 (marked by hand)");

  const folder = simulated(6, 20);
  const children = [1, 2, 3, 4, 5, 6].map(
    (number) => `${folder}/${number % 2 ? "Control" : "ADHD"}/sim-0${number}.edf`,
  );
  await drop(page, ...children, `${folder}/participants.tsv`);
  await press(page, "See results");
  await shown(page, "3 ADHD and 3 Control");
  await page.screenshot({ path: test.info().outputPath("cohort.png") });
  expect(faults).toEqual([]);
});
