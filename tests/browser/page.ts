import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { test as base, expect, type Page } from "@playwright/test";

export const PLAIN_PAGE = pathToFileURL("dist/entrospect.html").href;
/** Its Results screen opens on the report, which most tests read. */
export const PAGE = `${PLAIN_PAGE}?results=report`;
export const SEEDED = resolve("tests/fixtures/signals.edf");
export const real = (path: string) => resolve("../shared/data", path);
export const needsRealData = () => test.skip(!existsSync("../shared"), "the real recordings are not here");
export const made = (name: string, content: string | Buffer) => ({
  name,
  mimeType: "text/plain",
  buffer: Buffer.from(content),
});

/**
 * Every test opens the page from disk, offline, and fails on any request or uncaught error. Most choose `overview`, which
 * is quick, and is the command line's default too.
 */
export const test = base.extend({
  recipe: ["overview", { option: true }],
  page: async ({ page, recipe }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.context().on("request", (request) => /^(file|blob|data):/.test(request.url()) || faults.push(request.url()));
    await page.goto(PAGE);
    if (recipe) await chooseRecipe(page, recipe);
    await use(page);
    expect(faults).toEqual([]);
  },
});

export const go = (page: Page, screen: string) => page.locator("nav").getByRole("button", { name: screen }).click();

/** One of the linked views on Results. */
export const view = (page: Page, name: string) => page.locator(`[data-view=${name}]`);

/** On the Analysis screen. */
export const recipeCard = (page: Page, name: string) => page.locator(`.recipe-card input[value="${name}"]`);

/** Opens the Analysis screen, and every fold on it but those within measures and tests that are closed. */
export async function unfoldAnalysis(page: Page) {
  await go(page, "Analysis");
  const closed = page.locator("details:not([open]) > summary");
  await page.getByRole("region", { name: "Prepare" }).waitFor();
  while ((await closed.count()) > 0) await closed.first().click();
}

export async function chooseRecipe(page: Page, name: string) {
  await go(page, "Analysis");
  await recipeCard(page, name).check();
  await go(page, "Recordings");
}

/** As from the desktop, which is not what a file input gets. */
export async function drop(page: Page, files: string[]) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  await page.locator("nav").waitFor();
  for (const type of ["dragEnter", "dragOver", "drop"] as const) {
    await session.send("Input.dispatchDragEvent", { type, x: 600, y: 300, data });
    if (type === "dragEnter") await page.locator(".dragged-over").waitFor();
  }
}

export async function markChannel(page: Page) {
  await go(page, "Review");
  await page.getByLabel("Mark a channel bad").selectOption({ index: 3 });
  await expect(page.getByRole("region", { name: "Left out" })).toContainText("marked by hand");
}

export async function download(page: Page, name = "features.csv") {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
  return readFileSync(await file.path(), "utf8");
}

export async function saveAs(page: Page, button: string, name: string) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: button }).click()]);
  await file.saveAs(test.info().outputPath(name));
  return test.info().outputPath(name);
}

export const program = (...words: string[]) =>
  execFileSync(resolve(process.env.CARGO_TARGET_DIR ?? "target", "debug/entrospect"), words, {
    stdio: "pipe",
    encoding: "utf8",
  });

export function commandLine(...words: string[]) {
  const out = test.info().outputPath("out");
  program("run", ...words, "--out", out);
  return (name: string) => readFileSync(resolve(out, name), "utf8");
}

export function simulated(subjects: number, seconds: number, ...flags: string[]) {
  const folder = test.info().outputPath("cohort");
  program("simulate", "--out", folder, "--subjects", String(subjects), "--seconds", String(seconds), ...flags);
  return folder;
}

/** Relative, since absolute power can be 1e-26. */
const isNear = (a: number, b: number, scale: number) =>
  Math.abs(a - b) <= 1e-6 * Math.max(Math.abs(a), Math.abs(b), scale);

/**
 * These lie between 0 and 1 and are what is left when single-precision terms cancel, so their rounding error does not shrink with the
 * value. They are held to 1e-6 of that range.
 */
const CANCELLING = ["phase_locking", "phase_amplitude_coupling", "envelope_correlation"];

export function expectSameTable(got: string, wanted: string) {
  const [a, b] = [got, wanted].map((table) => table.split("\n").map((row) => row.split(",")));
  expect(a.map((row) => row.length)).toEqual(b.map((row) => row.length));
  const differing = a.flatMap((row, index) => {
    const scale = row.some((cell) => CANCELLING.includes(cell)) ? 1 : 0;
    const isSame = (cell: string, other: string) =>
      cell === other || (cell !== "" && other !== "" && isNear(+cell, +other, scale));
    return row.every((cell, column) => isSame(cell, b[index][column])) ? [] : [[row.join(), b[index].join()]];
  });
  expect(differing.slice(0, 10)).toEqual([]);
}

/** The value and the epochs at one site of features.csv. */
export function feature(table: string, measure: string, site: string) {
  const row = table.split("\n").find((row) => row.includes(`,${measure},,${site},`));
  return row?.split(",").slice(-2).map(parseFloat) ?? [];
}
