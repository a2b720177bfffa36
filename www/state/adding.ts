// The ways in: dropped or chosen files, a saved study, and the examples.
import { batch } from "@preact/signals";
import { asProblem } from "../core/pool.ts";
import { shelve } from "../core/shelf.ts";
import { inTurn, lead, reset, take } from "./intake.ts";
import { restore } from "./reopen.ts";
import { isUnsaved, markSaved } from "./saving.ts";
import { alerts, catalogue, type Dropped, started } from "./study.ts";
import { pool } from "./workers.ts";

/** The open study is touched only once the file has been read whole. Says whether it was. */
async function openStudy(place: string): Promise<boolean> {
  const opened = await pool
    .run((core) => core.study(place), { urgent: true })
    .catch((thrown: unknown) => Promise.reject(asProblem(thrown, place)));
  if (isUnsaved.value && !confirm("The study that is open has unsaved work. Open the other in its place?"))
    return false;
  batch(() => {
    reset();
    restore(opened);
    lead("Results");
  });
  markSaved();
  return true;
}

export function add(files: Dropped[] | Promise<Dropped[]>): void {
  // A failure is told when its turn comes.
  Promise.resolve(files).catch(() => undefined);
  inTurn(async () => {
    const arrived = await files;
    if (arrived.length === 0) return;
    alerts.value = [];
    // A study inside a folder of recordings is some run's output, and must not take the open one's place.
    const loose = arrived.filter(({ place }) => !place.includes("/"));
    shelve(loose);
    const [study] = await pool.run((core) => core.studiesAmong(loose.map(({ place }) => place)), { urgent: true });
    const others = arrived.filter(({ place }) => place !== study);
    if (study !== undefined && !(await openStudy(study))) return;
    if (others.length > 0) await take(others);
  });
}

async function simulated(index: number, seconds: number): Promise<Dropped> {
  const { path, file } = await pool.run((core) => core.simulatedRecording(index, seconds));
  return { place: `simulated/${path}`, file, isExample: true };
}

export function addExampleRecording(): void {
  add(simulated(0, 300).then((example) => [{ ...example, place: "simulated-example.edf" }]));
}

export function addExampleStudy(): void {
  add(exampleStudy());
}

async function exampleStudy(): Promise<Dropped[]> {
  await started;
  const count = catalogue.value?.children ?? 0;
  const table = pool.run((core) => core.simulatedParticipants(count));
  const children = Array.from({ length: count }, (_, index) => simulated(index, 100));
  return Promise.all([
    ...children,
    table.then((text) => ({ place: "simulated/participants.tsv", file: new Blob([text]) })),
  ]);
}
