import { COHORT, drop, markBad, recording, rest, taskOf, text, timesMeasured, user, withValues } from "./study.ts";
import assert from "node:assert/strict";
import { test } from "node:test";
import { add, startAgain } from "../../www/state/adding.ts";
import { alerts } from "../../www/state/alerts.ts";
import * as clinical from "../../www/state/clinical.ts";
import { focused, screen, selection } from "../../www/state/navigation.ts";
import { notesOf, writeNotes } from "../../www/state/notes.ts";
import { chooseBuiltIn, chooseOwn, ownRecipes, recipe, recipeProblem, revise } from "../../www/state/recipe.ts";
import { contents, edit, tasks, undo, view } from "../../www/state/study.ts";

const shownNotes = () => notesOf(focused.value.recording).text;

test("two people's recordings of one name stay two, each with its own labels, decisions and notes", async () => {
  await drop(recording("rest.csv", 1));
  const first = taskOf("rest.csv").recording;
  edit({ edit: "label", recordings: [first], labels: { subject: "Zelda" } });
  markBad("rest.csv", "Cz");
  writeNotes(first, { text: "Drowsy", age: "9" });
  await drop(recording("rest.csv", 2));

  const isZelda = tasks.value.map(({ member }) => member.subject === "Zelda");
  assert.deepEqual([isZelda.sort(), withValues()], [[false, true], 2]);
  assert.notEqual(focused.value?.recording, first);
  assert.deepEqual([shownNotes(), clinical.age.value, focused.value?.decisions.channels], ["", "", []]);
  selection.value = { recording: first };
  assert.deepEqual([shownNotes(), clinical.age.value, focused.value?.decisions.channels.length], ["Drowsy", "9", 1]);
});

test("a recording that is dropped again stays one, with its notes", async () => {
  await drop(recording("rest.csv", 1));
  writeNotes(taskOf("rest.csv").recording, { text: "Drowsy" });
  await drop(recording("rest.csv", 1));
  assert.deepEqual([tasks.value.length, shownNotes()], [1, "Drowsy"]);
});

test("starting again asks first, and undo brings back the study with its results and its files", async () => {
  await drop(...COHORT);
  user.agrees = false;
  startAgain();
  assert.deepEqual([user.asked.length, tasks.value.length], [1, 4]);
  user.agrees = true;
  startAgain();
  assert.deepEqual([tasks.value.length, view.value.undo], [0, "starting again"]);
  undo();
  assert.deepEqual([withValues(), timesMeasured()], [4, 4]);
  markBad("ADHD/a.csv", "Cz");
  await rest();
  assert.equal(withValues(), 4);
});

test("a drop of nothing useful is answered", async () => {
  await drop(text("papers/notes.md", "# Notes"));
  assert.deepEqual(
    alerts.value.map(({ file }) => file),
    ["papers"],
  );
  alerts.value = [];
});

test("one recording leads to its results, unless the user has gone elsewhere meanwhile", async () => {
  await drop(recording("a.csv", 1));
  assert.equal(screen.value, "Results");
  const added = add({ batches: [[recording("b.csv", 2)]] });
  screen.value = "Analysis";
  await added;
  assert.equal(screen.value, "Analysis");
});

test("an edited recipe stays in the menu, and comes back under the present design", async () => {
  await drop(...COHORT);
  revise((table) => ({ ...table, epochs: { ...table.epochs, seconds: 3 } }));
  chooseBuiltIn("gomez-2013");
  chooseBuiltIn("monge-2015");
  edit({ edit: "design", key: "controls", value: "ADHD" });
  chooseOwn(0);
  const { epochs, controls } = recipe.value.table;
  assert.deepEqual([epochs.seconds, controls, ownRecipes.value.length], [3, "ADHD", 1]);
});

test("a faulty change of the recipe is told, and is no step", () => {
  revise((table) => ({ ...table, epochs: { ...table.epochs, seconds: "long" } }));
  assert.deepEqual([recipeProblem.value?.kind, view.value.undo], ["bad_input", null]);
  revise((table) => ({ ...table, seed: 7, title: undefined }));
  assert.deepEqual([recipeProblem.value, recipe.value.table.seed], [undefined, 7]);
});

test("a corrected file of events takes the place of the first, until that is undone", async () => {
  const labels = () => contents.value.events.map(({ label }) => label);
  await drop(recording("rest.csv", 1), text("rest_events.csv", "onset,label\n1,opne\n"));
  await drop(text("rest_events.csv", "onset,label\n1,open\n"));
  assert.deepEqual([labels(), view.value.recordings.length, withValues()], [["open"], 1, 1]);
  undo();
  await rest();
  assert.deepEqual(labels(), ["opne"]);
});
