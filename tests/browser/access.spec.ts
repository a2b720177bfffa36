import { resolve } from "node:path";
import { expect, type Page } from "@playwright/test";
import axe from "axe-core";
import { go, PAGE, SEEDED, simulated, test } from "./page.ts";

const SCREENS = ["Recordings", "Review", "Analysis", "Results", "Clinical", "Learn", "Privacy"];

async function serious(page: Page) {
  const { violations } = await page.evaluate<axe.AxeResults>(`${axe.source}; axe.run()`);
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`);
}

test("no screen has a serious fault of accessibility, light or dark, nor overflows at 200% zoom", async ({ page }) => {
  expect(await serious(page)).toEqual([]);
  await page.getByTestId("folder").setInputFiles(simulated(6, 20));
  await page.getByLabel("Recipe", { exact: true }).selectOption("gomez-2013");
  await page.getByTestId("files").setInputFiles(resolve("tests/fixtures/reference-version-1.json"));
  await page.getByLabel("Recording", { exact: true }).selectOption({ index: 1 });
  await page.getByTestId("review").waitFor();
  for (const screen of SCREENS) {
    await go(page, screen);
    await expect(page.getByText(/Working…|^Measuring\./)).toHaveCount(0);
    if (screen === "Review") await page.getByRole("region", { name: "Quality" }).waitFor();
    for (const colorScheme of ["dark", "light"] as const) {
      await page.emulateMedia({ colorScheme });
      expect(await serious(page), `${screen}, ${colorScheme}`).toEqual([]);
    }
    // Half the pixels across is what doubling the zoom leaves.
    await page.setViewportSize({ width: 640, height: 400 });
    await expect
      .poll(() => page.evaluate(() => document.documentElement.scrollWidth), { message: screen, timeout: 5000 })
      .toBeLessThanOrEqual(640);
    await page.setViewportSize({ width: 1280, height: 800 });
  }
});

test("the main journey works by keyboard alone", async ({ page }) => {
  const press = async (name: RegExp) => {
    const focused = () =>
      page.evaluate(() =>
        document.activeElement === document.body
          ? ""
          : (document.activeElement?.ariaLabel ?? document.activeElement?.textContent ?? ""),
      );
    for (let tabs = 0; !name.test(await focused()); tabs++) {
      expect(tabs, String(name)).toBeLessThan(200);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press(name.source.startsWith("Mark") ? "ArrowDown" : "Enter");
  };
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(/Choose files/)]);
  await chooser.setFiles(SEEDED);
  await page.getByTestId("report").waitFor();
  await press(/^Review$/);
  await page.getByLabel("Mark a channel bad").waitFor();
  await press(/Mark a channel bad/);
  await press(/^Results$/);
  await expect(page.getByTestId("report")).toContainText("Fp1 (marked by hand)");
  const [file] = await Promise.all([page.waitForEvent("download"), press(/↓ features.csv/)]);
  expect(file.suggestedFilename()).toBe("features.csv");
});

test("a browser without WebAssembly or workers is told so", async ({ context }) => {
  for (const lacking of ["WebAssembly", "Worker"]) {
    const page = await context.newPage();
    await page.addInitScript((name) => Reflect.deleteProperty(self, name), lacking);
    await page.goto(PAGE);
    await expect(page.getByRole("alert")).toContainText("This browser could not start Entrospect");
  }
});
