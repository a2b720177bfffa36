// The installed Firefox, driven over WebDriver BiDi.
import { expect, firefox, test, type Page } from "@playwright/test";
import { commandLine, expectSameTable, go, PAGE, SEEDED } from "./page.ts";

/** The bytes that a button hands over, caught before the browser saves them. */
async function handedOver(page: Page, name: string) {
  const caught = await page.evaluateHandle(() => ({
    bytes: new Promise<number[]>((done) => {
      URL.createObjectURL = (blob: Blob) => (blob.arrayBuffer().then((bytes) => done([...new Uint8Array(bytes)])), "");
      HTMLAnchorElement.prototype.click = () => undefined;
    }),
  }));
  await page.getByRole("button", { name }).first().click();
  return Buffer.from(await caught.evaluate(({ bytes }) => bytes));
}

test("the main journey passes in Firefox", async () => {
  test.skip(!process.env.ENTROSPECT_FIREFOX, "Firefox is not installed");
  const browser = await firefox.launch({ channel: "moz-firefox", executablePath: process.env.ENTROSPECT_FIREFOX });
  const [page, faults] = [await browser.newPage(), [] as string[]];
  page.on("pageerror", (error) => faults.push(error.message));
  await page.goto(PAGE);
  await page.getByTestId("files").setInputFiles(SEEDED);
  await page.getByTestId("report").waitFor();
  expectSameTable(String(await handedOver(page, "features.csv")), commandLine(SEEDED)("features.csv"));
  expect(String((await handedOver(page, "PNG")).subarray(1, 4))).toBe("PNG");

  await go(page, "Review");
  await page.getByLabel("Mark a channel bad").selectOption({ index: 3 });
  await go(page, "Results");
  await expect(page.getByTestId("report")).toContainText("C3 (marked by hand)");
  await page.screenshot({ path: test.info().outputPath("results.png") });
  const saved = await handedOver(page, "Save study");
  await page.reload();
  await page.getByTestId("files").setInputFiles({ name: "a.entrospect", mimeType: "application/zip", buffer: saved });
  await expect(page.getByTestId("report")).toContainText("C3 (marked by hand)");

  await page.reload();
  await page.getByRole("button", { name: "Try the example study" }).click();
  await page.getByRole("button", { name: "See results" }).click();
  await expect(page.getByTestId("report")).toContainText("14 ADHD and 13 Control");
  expect(faults).toEqual([]);
  await browser.close();
});
