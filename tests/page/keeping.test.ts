import { COHORT, drop, emptyStudy, markBad, rest, taskOf, user, withValues } from "./study.ts";
import assert from "node:assert/strict";
import { afterEach, test } from "node:test";
import { startAgain } from "../../www/state/adding.ts";
import { alerts } from "../../www/state/alerts.ts";
import { until } from "../../www/state/derived.ts";
import {
  forgetEverything,
  isAtRisk,
  keep,
  keptState,
  type KeptState,
  startKeeping,
  storeAnyway,
} from "../../www/state/keeping.ts";
import { chooseBuiltIn } from "../../www/state/recipe.ts";
import type { Kept, Storage } from "../../www/state/storage.ts";
import { setCodes, tasks, undo, view } from "../../www/state/study.ts";

class StorageInMemory implements Storage {
  isFull = false;
  writes = 0;
  /** What another tab's change sets off, if the browser passes it on. */
  tell = (): void => undefined;

  constructor(public kept?: Kept) {}

  async read(): Promise<Kept | undefined> {
    return this.kept;
  }

  async write(kept: Kept, over: string | undefined): Promise<boolean> {
    if (this.isFull) throw new DOMException("", "QuotaExceededError");
    if (this.kept?.stamp !== over) return false;
    this.kept = kept;
    this.writes++;
    return true;
  }

  async forget(): Promise<void> {
    this.kept = undefined;
  }

  watch(listener: () => void): void {
    this.tell = listener;
  }
}

async function settled(): Promise<KeptState["is"]> {
  await rest();
  await until(() => keptState.value.is !== "storing");
  return keptState.value.is;
}

async function keptCohort(): Promise<StorageInMemory> {
  const storage = new StorageInMemory();
  await startKeeping(storage);
  await drop(...COHORT);
  assert.deepEqual([storage.kept, isAtRisk.value], [undefined, true]);
  keep();
  assert.deepEqual([await settled(), isAtRisk.value], ["stored", false]);
  return storage;
}

async function reloaded({ kept }: StorageInMemory): Promise<StorageInMemory> {
  await forgetEverything();
  emptyStudy();
  const storage = new StorageInMemory(kept);
  await startKeeping(storage);
  return storage;
}

afterEach(forgetEverything);

test("the real names outlive codes and a reload, and the codes stay on", async () => {
  const storage = await keptCohort();
  setCodes(true);
  await settled();
  await reloaded(storage);
  assert.deepEqual([view.value.uses_codes, tasks.value[0]?.member.recording], [true, "R001"]);
  setCodes(false);
  assert.equal(taskOf("ADHD/a.csv").member.subject, "a");
});

test("taking up the stored study writes nothing, and cannot be undone into an empty one", async () => {
  const storage = await reloaded(await keptCohort());
  assert.deepEqual([await settled(), storage.writes, withValues(), view.value.undo], ["stored", 0, 4, null]);
});

test("starting again asks before it empties the only copy, and undo stores it again", async () => {
  const storage = await reloaded(await keptCohort());
  startAgain();
  assert.match(user.asked.join(), /copy in this browser/);
  await settled();
  assert.equal(storage.kept?.file.size, 0);
  undo();
  await settled();
  await reloaded(storage);
  assert.equal(withValues(), 4);
});

test("trying another recipe after a reload leaves the stored results alone", async () => {
  const storage = await reloaded(await keptCohort());
  chooseBuiltIn("monge-2015");
  assert.deepEqual([await settled(), isAtRisk.value], ["would_lose_results", true]);
  undo();
  assert.deepEqual([await settled(), storage.writes], ["stored", 0]);
  chooseBuiltIn("monge-2015");
  await storeAnyway();
  assert.deepEqual([await settled(), storage.writes], ["stored", 1]);
});

test("another tab's copy is replaced only when the user says so", async () => {
  const storage = await keptCohort();
  const theirs = { file: new Blob(), stamp: "another tab's" };
  storage.kept = theirs;
  markBad("ADHD/a.csv", "Cz");
  assert.deepEqual([await settled(), isAtRisk.value], ["stored_by_another_tab", true]);
  assert.equal(storage.kept, theirs);
  await storeAnyway();
  assert.equal(await settled(), "stored");
  await reloaded(storage);
  assert.equal(taskOf("ADHD/a.csv").decisions.channels.length, 1);
});

test("a study that another tab forgot is not stored again", async () => {
  const storage = await keptCohort();
  storage.kept = undefined;
  markBad("ADHD/a.csv", "Cz");
  assert.deepEqual([await settled(), storage.kept], ["forgotten_by_another_tab", undefined]);
});

test("another tab's change is noticed without an edit here", async () => {
  const storage = await keptCohort();
  storage.kept = undefined;
  storage.tell();
  await until(() => keptState.value.is !== "stored");
  assert.deepEqual([keptState.value.is, isAtRisk.value], ["forgotten_by_another_tab", true]);
});

test("a full storage is said, and storing can be tried again", async () => {
  const storage = await keptCohort();
  storage.isFull = true;
  markBad("ADHD/a.csv", "Cz");
  assert.deepEqual([await settled(), isAtRisk.value], ["failed", true]);
  storage.isFull = false;
  await storeAnyway();
  assert.equal(await settled(), "stored");
});

test("a stored copy that cannot be read is named, and not overwritten", async () => {
  const damaged = { file: new Blob(["no study"]), stamp: "" };
  const storage = new StorageInMemory(damaged);
  await startKeeping(storage);
  assert.equal(alerts.value[0]?.file, "The study kept in this browser");
  await drop(...COHORT);
  keep();
  assert.notEqual(await settled(), "stored");
  assert.equal(storage.kept, damaged);
});
