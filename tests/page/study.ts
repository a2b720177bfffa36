// What the tests of www/state share: small recordings, the user's answers, and a study that starts empty.
import { workers } from "./core.ts";
import assert from "node:assert/strict";
import { afterEach, beforeEach } from "node:test";
import type { DroppedFile } from "../../www/core/shelves.ts";
import type { Task } from "../../www/generated/entrospect.js";
import { add } from "../../www/state/adding.ts";
import { alerts } from "../../www/state/alerts.ts";
import { until } from "../../www/state/derived.ts";
import { screen } from "../../www/state/navigation.ts";
import { isAtRest } from "../../www/state/results.ts";
import { setPaused } from "../../www/state/runner.ts";
import { saveStudy } from "../../www/state/saving.ts";
import { change, edit, setCodes, statuses, tasks } from "../../www/state/study.ts";

export { workers };

/** The questions that `confirm` put, the answer that it gives, and the files that were handed over. */
export const user = { asked: [] as string[], agrees: true, files: new Map<string, Blob>() };

let offered: Blob;
Object.assign(URL, { createObjectURL: (blob: Blob) => void (offered = blob), revokeObjectURL: () => undefined });
Object.assign(globalThis, {
  confirm(question: string) {
    user.asked.push(question);
    return user.agrees;
  },
  document: {
    createElement: () => ({
      download: "",
      click() {
        user.files.set(this.download, offered);
      },
    }),
  },
});
// A download's address is freed after a minute, which must not keep the tests running.
const { setTimeout: later } = globalThis;
Object.assign(globalThis, {
  setTimeout: (act: () => void, delay = 0) => (delay > 10_000 ? later(act, delay).unref() : later(act, delay)),
});

/** Twelve seconds of four channels, which differ by `seed`. Without `times`, it does not state its rate. */
export function recording(path: string, seed: number, { times = true } = {}): DroppedFile {
  const row = (index: number): number[] =>
    [1, 2, 3, 4].map((channel) => Math.sin(index * index * (seed + channel / 7)));
  const rows = Array.from({ length: 1200 }, (_, index) => [...(times ? [index / 100] : []), ...row(index)]);
  return text(path, [`${times ? "time," : ""}Fz,Cz,Pz,Oz`, ...rows].join("\n"));
}

export const text = (path: string, content: string): DroppedFile => ({ path, file: new Blob([content]) });

export const COHORT = ["ADHD/a", "ADHD/b", "Control/c", "Control/d"].map((name, index) =>
  recording(`study/${name}.csv`, index + 1),
);

export const rest = (): Promise<void> => until(() => isAtRest.value);

export async function drop(...files: DroppedFile[]): Promise<void> {
  await add({ batches: [files] });
  await rest();
}

export function taskOf(name: string): Task {
  const task = tasks.value.find(({ member }) => member.recording === name);
  assert.ok(task, `${name} is not among ${tasks.value.map(({ member }) => member.recording).join(", ")}`);
  return task;
}

export const withValues = (): number => statuses.value.filter(({ outcome }) => outcome).length;
export const timesDone = (...jobs: string[]): number => workers.done.filter((job) => jobs.includes(job)).length;
export const timesMeasured = (): number => timesDone("whole", "assemble");

export function markBad(name: string, channel: string): void {
  const choice = { of: "channel", name: channel, bad: true, by_rule: false } as const;
  assert.equal(edit({ edit: "decide", recording: taskOf(name).recording, choice }), undefined);
}

/** Holds up all measuring, until the function that it gives is called. */
export function holdMeasuring(): () => void {
  let release = (): void => undefined;
  const released = new Promise<void>((done) => (release = done));
  workers.before = (job) => (job === "whole" || job === "plan") && released;
  return release;
}

export async function savedStudy(): Promise<DroppedFile> {
  await saveStudy();
  const file = user.files.get("study.entrospect");
  assert.ok(file, "no study was saved");
  return { path: "study.entrospect", file };
}

/** As a page that has just been opened, but for its quicker recipe. */
export function emptyStudy(): void {
  edit({ edit: "clear" });
  edit({ edit: "built_in_recipe", name: "overview" });
  change((study) => study.forgetSteps());
  setCodes(false);
  setPaused(false);
  screen.value = "Recordings";
}

beforeEach(async () => {
  emptyStudy();
  await rest();
  Object.assign(user, { asked: [], agrees: true, files: new Map() });
  Object.assign(workers, { done: [], terminated: 0, before: undefined });
  alerts.value = [];
});
afterEach(() => assert.deepEqual(alerts.value, [], "an unexpected problem was shown"));
