import {
  COHORT,
  drop,
  holdMeasuring,
  markBad,
  recording,
  rest,
  taskOf,
  timesMeasured,
  withValues,
  workers,
} from "./study.ts";
import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { add } from "../../www/state/adding.ts";
import { until } from "../../www/state/derived.ts";
import { screen } from "../../www/state/navigation.ts";
import { revise } from "../../www/state/recipe.ts";
import { failures, measured } from "../../www/state/results.ts";
import { hasCrashed, pending, retry, setPaused } from "../../www/state/runner.ts";
import { edit, redo, statuses, undo } from "../../www/state/study.ts";

test("a cohort is measured once, and a new label measures nothing", async () => {
  await drop(...COHORT);
  edit({ edit: "label", recordings: [taskOf("ADHD/a.csv").recording], labels: { group: "Control" } });
  await rest();
  assert.deepEqual([timesMeasured(), measured.value?.outcomes.length], [4, 4]);
});

test("a decision measures only its recording, and undo and redo find the results again", async () => {
  await drop(...COHORT);
  const before = statuses.value[0]?.outcome?.detail;
  markBad("ADHD/a.csv", "Cz");
  assert.deepEqual([pending.value, measured.value], [1, undefined]);
  await rest();
  undo();
  assert.equal(statuses.value[0]?.outcome?.detail, before);
  redo();
  assert.deepEqual([pending.value, timesMeasured()], [0, 5]);
});

test("work that a change outdates is aborted, and gives no result", async () => {
  const release = holdMeasuring();
  await add({ batches: [COHORT] });
  await setTimeout(20);
  workers.terminated = 0;
  revise((table) => ({ ...table, epochs: { ...table.epochs, seconds: 2 } }));
  release();
  await rest();
  assert.deepEqual([workers.terminated, timesMeasured(), withValues()], [2, 4, 4]);
});

test("cancelling keeps what is finished, even if it is not shown yet, and resuming does the rest", async () => {
  workers.before = (job) => job === "whole" && timesMeasured() === 2 && setPaused(true);
  await drop(...COHORT);
  assert.deepEqual([withValues(), pending.value, measured.value], [2, 2, undefined]);
  workers.before = undefined;
  setPaused(false);
  await rest();
  assert.deepEqual([withValues(), timesMeasured()], [4, 4]);
});

test("results are shown together, and not one at a time", async () => {
  const seen = new Set<number>();
  const stop = statuses.subscribe(() => seen.add(withValues()));
  await drop(...Array.from({ length: 30 }, (_, index) => recording(`many/s${index}.csv`, index)));
  stop();
  assert.ok(seen.has(30) && seen.size < 15, [...seen].join());
});

test("a crash fails one task, which can be tried again", async () => {
  workers.before = (job) => {
    if (job !== "whole") return;
    workers.before = undefined;
    throw new WebAssembly.RuntimeError("unreachable");
  };
  await drop(...COHORT);
  assert.deepEqual([hasCrashed.value, failures.value.map(({ file }) => file), withValues()], [true, ["ADHD/a.csv"], 3]);
  retry();
  await rest();
  assert.deepEqual([hasCrashed.value, withValues(), timesMeasured()], [false, 4, 4]);
});

test("a rate that is given has the files read again, and undoing it asks again", async () => {
  await drop(recording("a.csv", 1, { times: false }));
  assert.deepEqual([failures.value[0]?.kind, screen.value], ["needs_rate", "Recordings"]);
  assert.ok(edit({ edit: "assume", assumptions: { rate: 0 } }));
  assert.equal(edit({ edit: "assume", assumptions: { rate: 100 } }), undefined);
  await until(() => withValues() === 1);
  assert.equal(screen.value, "Results");
  undo();
  await rest();
  assert.equal(failures.value[0]?.kind, "needs_rate");
});
