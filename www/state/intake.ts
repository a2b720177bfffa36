// Sorting dropped files into recordings, companions and the rest.
import { batch, signal } from "@preact/signals";
import { asProblem } from "../core/pool.ts";
import type * as T from "../core/types.ts";
import { forgetDecisions } from "./decisions.ts";
import { isPaused, taskId } from "./runner.ts";
import * as study from "./study.ts";
import type { Dropped, Recording } from "./study.ts";
import { pool } from "./workers.ts";

/** How many drops or re-readings are under way. */
export const reading = signal(0);
let nextId = 0;
let queue = Promise.resolve();

/** One at a time, so that each sees the last one's files. */
function inTurn(work: () => Promise<void>): void {
  reading.value++;
  queue = queue
    .then(() => study.started)
    .then(work)
    .catch(study.alert)
    .finally(() => reading.value--);
}

async function inspect({ root, path, file, isExample = false }: Dropped, id: number): Promise<Recording> {
  const { rate, ...stated } = study.assumptions.value;
  const attempt = async (assumptions: T.Assumptions): Promise<Recording> => {
    const recording = { root, path, file, isExample, id, assumptions };
    try {
      return {
        ...recording,
        facts: await pool.run((core) => core.facts({ id, name: path, file, assumptions }), { urgent: true }),
      };
    } catch (thrown) {
      return { ...recording, problem: asProblem(thrown, path) };
    }
  };
  // Only a file that asks for the rate is given it.
  const first = await attempt(stated);
  return first.problem?.kind === "needs_rate" && rate !== undefined ? attempt({ ...stated, rate }) : first;
}

const reinspected = (recordings: Recording[]): Promise<Recording[]> =>
  Promise.all(recordings.map((recording) => inspect(recording, recording.id)));

type Sorted = { recording: Recording } | { dropped: Dropped; companion: T.Companion };

async function sort(dropped: Dropped): Promise<Sorted> {
  const { path, file, root } = dropped;
  const [isLitter, isCompanion] = await pool.run(
    (core) => Promise.all([core.isLitter(path), core.isNamedAsCompanion(path)]),
    { urgent: true },
  );
  if (isLitter && root !== "") return { dropped, companion: { is: "other" } };
  const recording = isCompanion ? undefined : await inspect(dropped, nextId++);
  if (recording && recording.problem?.kind !== "not_a_recording") return { recording };
  const companion = await pool
    .run<T.Companion>((core) => core.readCompanion(path, file), { urgent: true })
    .catch(study.alert);
  // A file that the user chose by itself deserves an answer.
  return recording && companion?.is === "other" && root === ""
    ? { recording }
    : { dropped, companion: companion ?? { is: "other" } };
}

/** Says whether the channel names changed. */
function adopt(companions: { dropped: Dropped; companion: T.Companion }[]): boolean {
  const lists: [string, T.ChannelList][] = [];
  for (const { dropped, companion } of companions) {
    if (companion.is === "recipe") study.recipe.value = companion.value;
    else if (companion.is === "participants") study.participants.value = companion.value;
    else if (companion.is === "channels") lists.push([dropped.path, companion.value]);
    else study.passedOver.value = [...new Set([...study.passedOver.value, dropped.path])];
  }
  if (new Set(lists.map(([, list]) => list.map(({ name }) => name.toLowerCase()).join())).size > 1) {
    const file = lists.map(([path]) => path).join(", ");
    study.alert({
      file,
      cause: "these channel lists disagree, so none was used",
      remedy: "Drop the right one alone.",
      kind: "bad_input",
    });
    return false;
  }
  if (lists[0]) study.assumptions.value = { ...study.assumptions.value, channels: lists[0][1] };
  return lists.length > 0;
}

async function take(files: Dropped[]): Promise<void> {
  study.alerts.value = [];
  const sorted = await Promise.all(files.map(sort));
  const added = sorted.flatMap((item) => ("recording" in item ? [item.recording] : []));
  // The examples make way for real recordings, and for each other.
  if (
    added.length > 0 &&
    study.recordings.value.length > 0 &&
    study.recordings.value.every(({ isExample }) => isExample)
  )
    reset();
  const isRenamed = adopt(sorted.flatMap((item) => ("companion" in item ? [item] : [])));
  if (sorted.every((item) => "companion" in item && item.companion.is === "other")) {
    const file = files[0]?.root || null;
    study.alert({
      file,
      cause: "found no recording",
      remedy: "Drop EDF, BDF or MATLAB files or text tables.",
      kind: "bad_input",
    });
  }
  const places = new Set(added.map(study.placeOf));
  const all = [...study.recordings.value.filter((recording) => !places.has(study.placeOf(recording))), ...added];
  all.sort((a, b) => (study.placeOf(a) < study.placeOf(b) ? -1 : 1));
  const settled = isRenamed ? await reinspected(all) : all;
  batch(() => {
    study.recordings.value = settled;
    isPaused.value = false;
    if (added.length > 0 || settled.length === 1)
      show(settled.filter(({ id }) => settled.length === 1 || added.some((other) => other.id === id)));
  });
}

/** One recording goes straight to its results; several go to the list, to confirm their groups. */
function show(added: Recording[]): void {
  const only = added.length === 1 && added[0]?.facts ? added[0] : undefined;
  study.focus.value = only && taskId(only, null);
  study.screen.value = only ? "Results" : "Recordings";
}

export function add(files: Dropped[] | Promise<Dropped[]>): void {
  // A failure is told when its turn comes.
  Promise.resolve(files).catch(() => undefined);
  inTurn(async () => {
    const arrived = await files;
    if (arrived.length > 0) await take(arrived);
  });
}

export function assume(change: T.Assumptions): void {
  inTurn(async () => {
    study.assumptions.value = { ...study.assumptions.value, ...change };
    study.recordings.value = await reinspected(study.recordings.value);
    if (study.recordings.value.length === 1) show(study.recordings.value);
  });
}

export function remove({ id }: Recording): void {
  inTurn(async () => void (study.recordings.value = study.recordings.value.filter((recording) => recording.id !== id)));
}

export function reset(): void {
  batch(() => {
    for (const list of [study.recordings, study.passedOver, study.alerts]) list.value = [];
    study.participants.value = study.focus.value = undefined;
    study.assumptions.value = {};
    study.edits.value = {};
    forgetDecisions();
  });
}

const EXAMPLE_SUBJECTS = 27;

async function simulated(index: number, seconds: number): Promise<Dropped> {
  return { root: "simulated", isExample: true, ...(await pool.run((core) => core.simulatedRecording(index, seconds))) };
}

export function addExampleRecording(): void {
  add(simulated(0, 300).then((example) => [{ ...example, path: "simulated-example.edf" }]));
}

export function addExampleStudy(): void {
  const table = pool.run((core) => core.simulatedParticipants(EXAMPLE_SUBJECTS));
  const children = Array.from({ length: EXAMPLE_SUBJECTS }, (_, index) => simulated(index, 100));
  add(
    Promise.all([
      ...children,
      table.then((text) => ({ root: "simulated", path: "participants.tsv", file: new Blob([text]) })),
    ]),
  );
}
