// The Recordings screen. The rules of who is who are tested in the core; these tests are of what the user does.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, type Page } from "@playwright/test";
import axe from "axe-core";
import { go, made, SEEDED, test } from "./page.ts";

/** Drops a folder of small tables of samples, each unlike the others. */
async function dropCohort(page: Page, paths: string[]) {
  for (const [index, path] of paths.entries()) {
    const file = test.info().outputPath("cohort", `${path}.csv`);
    const rows = Array.from({ length: 300 }, (_, row) => `${row / 50},${Math.sin(row * row + index).toFixed(4)}`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, ["time,Cz", ...rows].join("\n"));
  }
  await page.getByTestId("folder").setInputFiles(test.info().outputPath("cohort"));
  await expectRecordings(page, paths.length);
}

const numbered = (count: number, path: (number: number) => string | string[]) =>
  Array.from({ length: count }, (_, index) => path(index + 1)).flat();

const expectRecordings = (page: Page, count: number) =>
  expect(page.getByRole("heading", { name: new RegExp(`^${count} recordings?$`) })).toBeVisible();

/** Each row of the design's grid as one line. */
function expectDesign(page: Page, lines: string[]) {
  const read = (rows: HTMLTableRowElement[]) =>
    rows
      .map((row) =>
        [...row.querySelectorAll<HTMLElement>("input, button, .fixed-name, .tag")]
          .map((part) => (part instanceof HTMLInputElement ? part.value : part.textContent))
          .join(", "),
      )
      .filter(Boolean);
  return expect.poll(() => page.getByTestId("design").locator("tr").evaluateAll(read)).toEqual(lines);
}

async function expectAccessible(page: Page) {
  const { violations } = await page.evaluate<axe.AxeResults>(`${axe.source}; axe.run()`);
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
}

async function enter(page: Page, label: string, text: string) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press("Enter");
}

const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
const undo = (page: Page) => page.locator("header").getByRole("button", { name: "Undo" }).click();
const names = (page: Page) => page.locator(".recording-table td.name");

test("a wrong guess is mended by naming a part of one path, and the controls are asked for", async ({ page }) => {
  await dropCohort(
    page,
    numbered(3, (number) => [`north/s${number}`, `south/s${number}`]),
  );
  const guessed = ["north, 3 subjects", "south, 3 subjects"];
  await expectDesign(page, guessed);
  await press(page, "Say which part is which");
  await page.getByLabel(/^Part \d, north/).selectOption("condition");
  await expect(page.getByLabel("Pattern")).toHaveValue("{condition}/{subject}");
  await expectDesign(page, ["north, south", "no group, 3, 3, 3 subjects"]);

  await enter(page, "Pattern", "{group}/*");
  await expect(page.getByRole("alert")).toContainText("does not say which part is the subject");
  await expect(page.getByLabel("Pattern")).toHaveValue("{group}/*");
  await expectAccessible(page);
  await press(page, "Guess again");
  await expectDesign(page, guessed);

  await press(page, "“north” are the controls");
  await expectDesign(page, ["south, 3 subjects", "north, controls, 3 subjects"]);
  await expect(page.getByLabel("Controls")).toHaveValue("north");
});

test("rows are sorted, filtered and labelled many at a time, as one step of undo", async ({ page }) => {
  await dropCohort(
    page,
    numbered(4, (number) => [`ADHD/a${number}`, `Control/c${number}`]),
  );
  await press(page, "Subject");
  await press(page, "Subject");
  await expect(names(page).first()).toHaveText("Control/c4.csv");
  await page.getByLabel("Select Control/c2.csv").click();
  await page.getByLabel("Select ADHD/a4.csv").click({ modifiers: ["Shift"] });
  await enter(page, "Set their group", "<b>Sibling</b>");
  await expectDesign(page, ["<b>Sibling</b>, 3 subjects", "ADHD, 3 subjects", "Control, controls, 2 subjects"]);
  await undo(page);
  await expectDesign(page, ["ADHD, 4 subjects", "Control, controls, 4 subjects"]);

  // A selected row that the filter hides is left alone.
  await page.getByLabel("Filter the rows").fill("control");
  await page.getByLabel("Set their group").press("ArrowDown");
  await expectAccessible(page);
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("Enter");
  await expectDesign(page, ["ADHD, 6 subjects", "Control, controls, 2 subjects"]);
  await enter(page, "Rename the group ADHD", "Patients");
  await expectDesign(page, ["Patients, 6 subjects", "Control, controls, 2 subjects"]);

  await enter(page, "subject of Control/c4.csv", "");
  await expect(page.getByRole("alert")).toContainText("A recording needs a subject");
  await page.keyboard.press("Escape");
  await expect(page.getByLabel("subject of Control/c4.csv")).toHaveValue("c4");
});

test("a long list draws only the rows near the view, and a double click removes one of them", async ({ page }) => {
  await dropCohort(
    page,
    numbered(150, (number) => `s${String(number).padStart(3, "0")}`),
  );
  expect(await names(page).count()).toBeLessThan(150);
  await page.getByLabel("Remove s002.csv").dblclick();
  await expectRecordings(page, 149);
  await expect(page.getByTestId("removal")).toContainText("Removed s002.csv");
  await page.getByTestId("removal").getByRole("button", { name: "Undo" }).click();
  await expectRecordings(page, 150);
  await expect(page.getByTestId("removal")).toHaveCount(0);

  await page.locator(".recording-table").evaluate((list) => list.scrollTo(0, list.scrollHeight));
  await expect(names(page).last()).toHaveText("s150.csv");
  await page.getByLabel("Select every row").check();
  await press(page, "Remove them");
  await expect(page.getByTestId("removal")).toContainText("Removed 150 recordings");
});

test("a table's columns are chosen, a conflict with it is shown, and codes hide what identifies", async ({ page }) => {
  await dropCohort(
    page,
    numbered(4, (number) => `s${number}`),
  );
  const rows = numbered(4, (number) => `s${number},${number % 2 ? "drug" : "sham"},${20 + number},555-010${number}`);
  await page.getByTestId("files").setInputFiles(made("people.csv", ["Subject,Arm,Age,Phone", ...rows].join("\n")));
  await press(page, "Group by “Arm”");
  await expect(page.getByLabel("Group column")).toHaveValue("Arm");
  await page.getByLabel("group of s1.csv").click();
  await page.getByRole("listbox").getByRole("option", { name: "sham" }).click();
  await press(page, "Show it");
  await expect(names(page)).toHaveText(["s1.csv"]);
  await press(page, "Use the table's");
  await expect(page.getByLabel("group of s1.csv")).toHaveValue("drug");

  await go(page, "Privacy");
  await page.getByLabel("Replace the names").check();
  await go(page, "Recordings");
  await expect(page.getByRole("checkbox", { name: "age" })).toBeChecked();
  await expect(page.getByText("555-0101")).toHaveCount(0);
  await page.getByRole("checkbox", { name: "phone" }).check();
  await expect(page.getByText("555-0101")).toBeVisible();
});

test("a refused rate stays in its box, and a rate goes with the file that needed it", async ({ page }) => {
  const bare = (name: string, step: number) =>
    made(name, numbered(600, (row) => `${Math.sin(row * row * step)},${Math.cos(row * step)}`).join("\n"));
  await page.getByTestId("files").setInputFiles([bare("a.csv", 1), made("b.edf", readFileSync(SEEDED))]);
  await enter(page, "Sampling rate (Hz)", "0");
  await expect(page.getByRole("alert")).toContainText("not a possible sampling rate");
  await expect(page.getByLabel("Sampling rate")).toHaveValue("0");
  await enter(page, "Sampling rate (Hz)", "100");
  await expect(page.getByText("table, 2 channels, 100 Hz")).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);

  await page.getByLabel("Remove a.csv").click();
  await page.getByTestId("files").setInputFiles(bare("c.csv", 2));
  await expect(page.getByText("One file states no sampling rate")).toBeVisible();
  await expect(page.getByLabel("Sampling rate")).toHaveValue("");
});
