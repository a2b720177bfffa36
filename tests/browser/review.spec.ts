import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { download, feature, go, SEEDED, test, unfoldAnalysis } from "./page.ts";

const byEpoch: number[] = JSON.parse(readFileSync("tests/expected/signals.json", "utf8")).fuzzy_by_epoch;

test.beforeEach(async ({ page }) => {
  await page.getByTestId("files").setInputFiles(SEEDED);
  await page.getByTestId("report").waitFor();
  await go(page, "Review");
  await expect(page.getByTestId("traces")).toHaveAttribute("aria-busy", "false");
});

test("rejecting by mouse, drag and keyboard gives the oracle's value for the remaining epochs", async ({ page }) => {
  const expectWithout = async (...rejected: number[]) => {
    const kept = byEpoch.filter((_, epoch) => !rejected.includes(epoch));
    const [value, epochs] = feature(await download(page), "fuzzy_entropy", "Fp1");
    expect(epochs).toBe(kept.length);
    expect(Math.abs(value - kept.reduce((sum, own) => sum + own) / kept.length)).toBeLessThan(1e-5);
  };
  const box = await page.getByTestId("traces").boundingBox();
  const at = (seconds: number): [number, number] => [box.x + (box.width * seconds) / 20, box.y + 100];
  await page.mouse.click(...at(7));
  await expectWithout();
  await page.getByRole("button", { name: "Reject epoch 2" }).click();
  await expectWithout(1);
  for (const key of ["n", "n", "x"]) await page.keyboard.press(key);
  await expectWithout(1, 3);
  await page.keyboard.press("Control+z");
  await expectWithout(1);
  await page.keyboard.press("Control+Shift+z");
  await page.mouse.click(...at(7));
  await page.keyboard.press("x");
  await expectWithout(3);
  await page.mouse.move(...at(4));
  await page.mouse.down();
  await page.mouse.move(...at(6));
  await page.mouse.up();
  await expectWithout(0, 1, 3);
  await page.mouse.click(...at(12));
  await page.mouse.click(...at(5));
  await page.keyboard.press("Delete");
  await expectWithout(3);
});

test("a channel marked bad stays so under a new recipe, until it is restored", async ({ page }) => {
  const box = await page.getByTestId("traces").boundingBox();
  await page.mouse.click(box.x - 20, box.y + box.height / 8);
  await page.getByLabel("Reject bad epochs").check();
  await page.getByLabel("ICA", { exact: true }).selectOption("manual");
  await expect(page.getByLabel("Remove component")).toHaveCount(7);
  const before = await download(page);
  expect(feature(before, "fuzzy_entropy", "Fp1")).toEqual([NaN, 0]);
  await page.getByLabel("Remove component 1").check();
  expect(feature(await download(page), "fuzzy_entropy", "O1")[0]).not.toBe(feature(before, "fuzzy_entropy", "O1")[0]);
  await page.getByLabel("Fp1 marked by hand").click();
  expect(feature(await download(page), "fuzzy_entropy", "Fp1")[1]).toBe(18);
});

test("keys, the wheel and the montage change what is drawn", async ({ page }) => {
  const viewer = page.getByRole("application");
  await page.keyboard.press("Shift+ArrowRight");
  await page.keyboard.press("+");
  await page.keyboard.press("Home");
  await viewer.hover();
  await page.mouse.wheel(0, 500);
  await expect(page.getByText("Showing 25.0–35.0 s")).toBeVisible();
  const picture = () => page.getByTestId("traces").evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  await page.getByLabel("Montage").selectOption("double_banana");
  await expect(page.getByText("channels 1–2 of 2")).toBeVisible();
  await expect(page.getByTestId("traces")).toHaveAttribute("aria-busy", "false");
  const before = await picture();
  await viewer.press("+");
  await expect.poll(async () => (await picture()) !== before).toBe(true);
});

test("choosing an epoch twice leaves it to the rules, and one past the limit is not called kept", async ({ page }) => {
  for (const key of ["n", "x", "x"]) await page.keyboard.press(key);
  await expect(page.getByText("Epoch 1 is kept.")).toBeVisible();
  await expect(page.getByText("Forget all my decisions")).toBeHidden();
  await unfoldAnalysis(page);
  await page.getByLabel("Most epochs to use").fill("2");
  await page.keyboard.press("Enter");
  await go(page, "Review");
  await expect(page.getByText("16 epochs beyond the limit of 2")).toBeVisible();
  for (const key of ["n", "n", "n", "x"]) await page.keyboard.press(key);
  await expect(page.getByText("Epoch 3 is not used, since it is beyond the limit of 2.")).toBeVisible();
  await expect(page.getByText("Forget all my decisions")).toBeHidden();
});

test("either electrode of a line of the double banana can be marked", async ({ page }) => {
  await page.getByLabel("Montage").selectOption("double_banana");
  const box = await page.getByTestId("traces").boundingBox();
  await page.mouse.click(box.x - 20, box.y + box.height / 3);
  await page.getByRole("button", { name: "Mark P3 bad" }).click();
  expect(feature(await download(page), "fuzzy_entropy", "P3")).toEqual([NaN, 0]);
});
