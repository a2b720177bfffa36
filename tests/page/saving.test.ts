import {
  COHORT,
  drop,
  emptyStudy,
  holdMeasuring,
  markBad,
  recording,
  rest,
  savedStudy,
  taskOf,
  timesDone,
  timesMeasured,
  user,
  withValues,
  workers,
} from "./study.ts";
import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import type { DroppedFile } from "../../www/core/shelves.ts";
import { add } from "../../www/state/adding.ts";
import { until } from "../../www/state/derived.ts";
import { preparing } from "../../www/state/downloads.ts";
import { saveWorkbook } from "../../www/state/exports.ts";
import { screen, selection } from "../../www/state/navigation.ts";
import { chooseBuiltIn, revise } from "../../www/state/recipe.ts";
import { cohortReport } from "../../www/state/results.ts";
import { reviewed } from "../../www/state/queue.ts";
import * as review from "../../www/state/review.ts";
import { setPaused } from "../../www/state/runner.ts";
import { isUnsaved, saveStudy } from "../../www/state/saving.ts";
import { setCodes, tasks, undo } from "../../www/state/study.ts";

/** What is drawn from samples: one recording's components, and the cohort's figure of traces. */
async function tracesOf(name: string): Promise<{ components: string[]; cohort: string }> {
  screen.value = "Review";
  selection.value = taskOf(name);
  await until(() => Boolean(review.verdicts.value && review.layout.value && cohortReport.current.value));
  const components = review.verdicts.value?.components.map(({ figures }) => figures.trace.svg) ?? [];
  const figures = cohortReport.current.value?.sections.flatMap(({ figures }) => figures);
  const cohort = figures?.find(({ name }) => name === "traces")?.drawing.svg;
  assert.ok(components.length > 0, "there are no components");
  assert.ok(cohort, "the report has no traces");
  return { components, cohort };
}

async function cleanedAndSaved(): Promise<{ study: DroppedFile; traces: Awaited<ReturnType<typeof tracesOf>> }> {
  chooseBuiltIn("gomez-2013");
  revise((table) => ({ ...table, prepare: { ica: "manual" } }));
  await drop(...COHORT);
  markBad("Control/c.csv", "Cz");
  const study = await savedStudy();
  const traces = await tracesOf("Control/c.csv");
  emptyStudy();
  workers.done = [];
  return { study, traces };
}

test("a reopened study gets its traces back from its recordings, and measures nothing again", async () => {
  const { study, traces } = await cleanedAndSaved();
  await drop(study);
  await drop(...COHORT);
  assert.deepEqual(await tracesOf("Control/c.csv"), traces);
  assert.deepEqual([timesMeasured(), timesDone("restore"), isUnsaved.value], [0, 4, false]);
});

test("with only one of its recordings back, under any name, Review opens on that one", async () => {
  const { study, traces } = await cleanedAndSaved();
  await drop(study);
  screen.value = "Review";
  await drop(recording("renamed.csv", 3));
  assert.deepEqual([screen.value, reviewed.value?.member.recording, withValues()], ["Review", "Control/c.csv", 4]);
  assert.deepEqual((await tracesOf("Control/c.csv")).components, traces.components);
});

test("recordings that were dropped before their study join it, unasked", async () => {
  const { study, traces } = await cleanedAndSaved();
  await drop(...COHORT);
  await drop(study);
  assert.deepEqual([user.asked, tasks.value.filter(({ file }) => file).length], [[], 4]);
  assert.deepEqual(await tracesOf("Control/c.csv"), traces);
});

test("another study closes unsaved work only if the user agrees, and undo brings that back", async () => {
  await drop(...COHORT);
  const study = await savedStudy();
  emptyStudy();
  await drop(recording("other.csv", 9));
  user.agrees = false;
  await drop(study);
  assert.deepEqual([user.asked.length, tasks.value.length], [1, 1]);
  user.agrees = true;
  await drop(study);
  assert.equal(tasks.value.length, 4);
  undo();
  assert.deepEqual([taskOf("other.csv").file?.path, withValues()], ["other.csv", 1]);
});

test("saving during a run waits for it", async () => {
  const release = holdMeasuring();
  await add({ batches: [COHORT] });
  const saving = savedStudy();
  await setTimeout(50);
  assert.deepEqual([user.files.size, isUnsaved.value], [0, true]);
  release();
  const study = await saving;
  assert.deepEqual([user.asked, isUnsaved.value], [[], false]);
  emptyStudy();
  await drop(study);
  assert.equal(withValues(), 4);
});

test("saving a cancelled run says what is missing, and does not count as saved", async () => {
  holdMeasuring();
  await add({ batches: [COHORT] });
  setPaused(true);
  await savedStudy();
  assert.match(user.asked.join(), /no results for 4 recordings not measured yet/);
  assert.equal(isUnsaved.value, true);
});

test("saving a reopened study under another recipe asks before it leaves results out", async () => {
  await drop(...COHORT);
  const study = await savedStudy();
  emptyStudy();
  await drop(study);
  chooseBuiltIn("monge-2015");
  user.files.clear();
  user.agrees = false;
  await saveStudy();
  assert.match(user.asked.join(), /4 recordings not here/);
  assert.equal(user.files.size, 0);
});

test("a file with codes does not count as a copy of the names", async () => {
  await drop(...COHORT);
  setCodes(true);
  await savedStudy();
  assert.equal(isUnsaved.value, true);
});

test("the workbook is made from the report that is shown", async () => {
  await drop(...COHORT);
  await rest();
  saveWorkbook();
  await until(() => preparing.value === 0);
  assert.deepEqual([[...user.files.keys()], timesDone("report")], [["results.xlsx"], 1]);
});
