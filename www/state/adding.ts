// The ways in, which are dropped or chosen files, a saved study and the examples, and the screen that each leads to.
import { computed, effect, signal } from "@preact/signals";
import { asProblem } from "../core/problems.ts";
import type { DroppedFile } from "../core/shelves.ts";
import type { Added, Code, Example, HeldStudy, RecordingId, RecordingView } from "../generated/entrospect.js";
import { alert, complain, dismissAlerts } from "./alerts.ts";
import { openReference } from "./clinical.ts";
import type { Drop } from "./drops.ts";
import { completeHashes, inTurn, isReading, shelve, take } from "./intake.ts";
import { isKeeping, keptState } from "./keeping.ts";
import { type Screen, screen, selection } from "./navigation.ts";
import { finishTyping } from "./notes.ts";
import { chooseBuiltIn } from "./recipe.ts";
import { setPaused } from "./runner.ts";
import { isUnsaved } from "./saving.ts";
import { catalogue, change, edit, openStudy, view } from "./study.ts";
import { pool } from "./workers.ts";

/** The screen that the last drop found or led to, until the user leaves it. */
let undisturbed: Screen | undefined;
screen.subscribe((now) => {
  if (now !== undisturbed) undisturbed = undefined;
});

/** Whoever has gone to another screen while the files were read stays there. */
function lead(to: Screen): void {
  if (undisturbed) screen.value = undisturbed = to;
}

/** Asks first if the open study holds work that is in no file. */
function mayClose(question: string): boolean {
  finishTyping();
  if (!isUnsaved.value) return true;
  const isOwnCopy = isKeeping.value && keptState.value.is !== "stored_by_another_tab";
  const stored = isOwnCopy ? " The copy in this browser is replaced too." : "";
  return confirm(
    `The open study has work that is not saved in a file.${stored} Undo brings it back while this tab stays open.\n\n${question}`,
  );
}

export function startAgain(): void {
  if (!mayClose("Start again?")) return;
  edit({ edit: "clear" });
  lastListedBy.value = undefined;
  dismissAlerts();
}

function readStudy(shelf: number, path: string): Promise<HeldStudy> {
  return pool
    .run((core) => core.study(shelf, path), { urgent: true })
    .catch((thrown: unknown) => Promise.reject(asProblem(thrown, path)));
}

/** The open study is touched only once the file has been read whole. Says whether it was. */
async function openSaved(shelf: number, path: string): Promise<boolean> {
  const saved = await readStudy(shelf, path);
  await completeHashes();
  if (!openStudy.wouldJoin(saved) && !mayClose("Open the other study in its place?")) return false;
  change((study) => study.open(saved));
  selection.value = undefined;
  if (screen.value !== "Clinical") lead("Results");
  return true;
}

/** These put a question about a recording, which only the list can answer. */
const DOUBTS: Code["code"][] = ["named_like_saved", "earlier_rate", "earlier_channel_names"];

/** A recording that was dropped on Clinical, and went to the list for its rate. */
let awaitedByClinical: RecordingId | undefined;

/** One recording goes straight to its results; several go to the list, to confirm who is who. */
function leadTo({ recordings: ids }: Added): void {
  const all = view.value.recordings;
  const arrived = all.filter(({ id }) => all.length === 1 || ids.includes(id));
  if (arrived.length === 0) return;
  const isRejoined = all.length > 1 && arrived.some(({ is_from_saved_study }) => is_from_saved_study);
  const doubted = view.value.notices.flatMap(({ about, recordings }) =>
    DOUBTS.includes(about.code) ? recordings : [],
  );
  const isSettled = ({ id, problem }: RecordingView): boolean => !problem && !doubted.includes(id);
  const only = arrived.length === 1 && !isRejoined ? arrived.find(isSettled) : undefined;
  if (only) selection.value = { recording: only.id };
  else if (!isRejoined) selection.value = undefined;
  // These ask for recordings themselves.
  const asking: Screen[] = isRejoined ? ["Clinical", "Learn", "Review"] : ["Clinical", "Learn"];
  const isForClinical = screen.value === "Clinical" && arrived.length === 1 && !only;
  if (isForClinical && arrived[0]) selection.value = { recording: arrived[0].id };
  awaitedByClinical = isForClinical ? arrived.find(({ problem }) => problem)?.id : undefined;
  if (!arrived.every(isSettled) || !asking.includes(screen.value)) lead(only ? "Results" : "Recordings");
}

async function addFiles(files: DroppedFile[], isExample: boolean): Promise<void> {
  const shelf = shelve(files);
  const paths = files.map(({ path }) => path);
  // A study inside a folder of recordings is some run's output, and must not take the open one's place.
  const loose = paths.filter((path) => !path.includes("/"));
  const [saved] = await pool.run((core) => core.studiesAmong(shelf, loose), { urgent: true });
  if (saved !== undefined && !(await openSaved(shelf, saved))) return;
  const others = paths.filter((path) => path !== saved);
  if (others.length > 0) tell(await take(shelf, others, isExample));
  setPaused(false);
}

function tell(added: Added): void {
  added.problems.forEach(alert);
  const { unused, reference } = added;
  // What is no recording may have been the part that an earlier one lacked.
  if (unused !== null && !view.value.recordings.some(({ file }) => file?.parts.includes(unused)))
    complain("found no recording", "Drop MEG or EEG files, or a folder or a zip of them.", unused.split("/")[0]);
  if (reference !== null) {
    openReference(reference);
    lead("Clinical");
  }
  leadTo(added);
}

/** Of the last drop, if it had a folder. */
export const lastListedBy = signal<Drop["listedBy"]>();

/** Settles when the files are in the study. */
export function add(drop: Drop | Promise<Drop>): Promise<void> {
  // A failure is told when its turn comes.
  Promise.resolve(drop).catch(() => undefined);
  undisturbed = screen.value;
  return inTurn(async () => {
    const { batches, problems = [], isExample = false, listedBy } = await drop;
    if (batches.length + problems.length === 0 && !listedBy) return;
    dismissAlerts();
    lastListedBy.value = listedBy;
    problems.forEach(alert);
    for (const files of batches) await addFiles(files, isExample);
  });
}

/** A lone recording that waited for its rate goes on to its results, and one for Clinical goes back there. */
const lone = computed(() => (view.value.recordings.length === 1 ? view.value.recordings[0] : undefined));
let waiting: RecordingView | undefined;
effect(() => {
  if (isReading.value) return;
  const now = lone.value;
  const isAnswered = now !== undefined && now.id === waiting?.id && !now.problem;
  waiting = now?.problem ? now : undefined;
  const returning = view.value.recordings.find(({ id, problem }) => id === awaitedByClinical && !problem);
  if (returning) [selection.value, awaitedByClinical] = [{ recording: returning.id }, undefined];
  if ((isAnswered || returning) && screen.peek() === "Recordings") screen.value = returning ? "Clinical" : "Results";
});

const simulated = (index: number, seconds: number): Promise<DroppedFile> =>
  pool.run((core) => core.simulatedRecording(index, seconds));

async function exampleRecording(): Promise<Drop> {
  const { file } = await simulated(0, 300);
  return { batches: [[{ path: "simulated-example.edf", file }]], isExample: true };
}

async function exampleStudy(): Promise<Drop> {
  const count = catalogue.children;
  const children = await Promise.all(Array.from({ length: count }, (_, index) => simulated(index, 100)));
  const table = await pool.run((core) => core.simulatedParticipants(count));
  const files = [...children, { path: "participants.tsv", file: new Blob([table]) }];
  return { batches: [files.map(({ path, file }) => ({ path: `simulated/${path}`, file }))], isExample: true };
}

async function knownAnswer(example: Example): Promise<Drop> {
  const [subjects, seconds] = example === "evoked" ? [12, 120] : [16, 40];
  const simulate = (_: unknown, index: number): Promise<DroppedFile> =>
    pool.run((core) => core.simulatedExample(example, index, seconds));
  const files = await Promise.all(Array.from({ length: subjects }, simulate));
  return { batches: [files.map(({ path, file }) => ({ path: `simulated/${path}`, file }))], isExample: true };
}

/** With the built-in recipe of its name. That is chosen first, so that nothing is measured by another. */
export async function addExample(example: Example): Promise<void> {
  chooseBuiltIn(example);
  await add(knownAnswer(example));
  // Only now are the events known.
  if (example === "evoked") chooseBuiltIn(example);
}

export const addExampleRecording = (): void => void add(exampleRecording());
export const addExampleStudy = (): void => void add(exampleStudy());
