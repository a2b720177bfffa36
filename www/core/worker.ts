// One wasm instance, which does the reading and computing. It holds only the shelf and the last recording that it opened.
import { expose } from "comlink";
import * as wasm from "../generated/entrospect.js";
import type * as T from "./types.ts";

let shelf: wasm.Shelf;
let held: { key: string; opened: wasm.Opened } | undefined;

function open({ id, place, assumptions }: T.Source): wasm.Opened {
  wasm.forgetFetched();
  const key = JSON.stringify([id, assumptions]);
  if (held?.key !== key) {
    held?.opened.free();
    held = undefined;
    held = { key, opened: shelf.open(place, assumptions) };
  }
  return held.opened;
}

const blob = (bytes: unknown): Blob => new Blob([bytes as BlobPart]);
const outcome = ([summary, detail, warnings, masked]: unknown[]): T.Outcome => ({
  summary: blob(summary),
  detail: blob(detail),
  warnings: warnings as string[],
  masked: masked as string[],
});

const blobsOf = (outcomes: T.Outcome[]): [Blob[], Blob[]] => [
  outcomes.map(({ summary }) => summary),
  outcomes.map(({ detail }) => detail),
];

function withResults<R>(study: object, outcomes: T.Outcome[], use: (results: wasm.Results) => R): R {
  const results = new wasm.Results(study, ...blobsOf(outcomes));
  try {
    return use(results);
  } finally {
    results.free();
  }
}

const core = {
  /** Takes a lock that the browser frees when this worker ends, and says whether it could. */
  stayLocked: (name: string): Promise<boolean> =>
    new Promise<boolean>((answer, failed) =>
      navigator.locks.request(name, () => new Promise(() => answer(true))).catch(failed),
    ).catch(() => false),
  start(module: WebAssembly.Module): void {
    // The benchmarks time the kernels and read the memory through these.
    Object.assign(self, { wasm, memory: wasm.initSync({ module }).memory });
    shelf = new wasm.Shelf([], []);
  },
  shelve(places: string[], files: Blob[]): void {
    shelf.free();
    shelf = new wasm.Shelf(places, files);
  },
  catalogue: (): T.Catalogue => wasm.catalogue(),
  checkRecipe: (recipe: string | T.RecipeTable): T.Recipe => wasm.checkRecipe(recipe),
  readChannelNames: (text: string): T.ChannelList => wasm.readChannelNames(text),
  roster: (
    recordings: (T.Edits & { path: string; facts: T.Facts | undefined; saved: T.Member | undefined })[],
    participants: T.Participants | undefined,
    recipe: string,
    usesCodes: boolean,
  ): T.Roster => wasm.roster(recordings, participants, recipe, usesCodes),
  rejoin: (saved: T.Identity[], dropped: T.Identity[]): (number | null)[] => wasm.rejoin(saved, dropped),
  list: (places: string[]): T.Listing => shelf.list(places),
  inspect: ({ place, assumptions }: T.Source): T.Inspected => shelf.inspect(place, assumptions),
  companion: (place: string): T.Companion => shelf.companion(place),
  preview: (place: string, choices: T.TableChoices): T.Preview | null => shelf.preview(place, choices),
  hash: (parts: string[]): string => shelf.hash(parts),
  studiesAmong: (places: string[]): string[] => places.filter((place) => shelf.isStudy(place)),
  study(place: string): T.OpenedStudy {
    const [contents, outcomes] = shelf.study(place);
    return { ...contents, outcomes: outcomes.map(outcome) };
  },

  whole: (source: T.Source, recipe: string, decisions: T.Decisions, earlier?: Blob): T.Outcome =>
    outcome(open(source).whole(recipe, decisions, earlier)),
  plan(
    source: T.Source,
    recipe: string,
    decisions: T.Decisions,
    parts: number,
    earlier?: Blob,
  ): { cleaning: Blob; jobs: T.Job[] } {
    const [cleaning, jobs] = open(source).plan(recipe, decisions, earlier, parts);
    return { cleaning: blob(cleaning), jobs };
  },
  run: (source: T.Source, recipe: string, cleaning: Blob, job: T.Job, progress: (share: number) => void): Blob =>
    blob(open(source).run(recipe, cleaning, job, progress)),
  assemble: (source: T.Source, recipe: string, cleaning: Blob, pieces: Blob[], earlier?: Blob): T.Outcome =>
    outcome(open(source).assemble(recipe, cleaning, earlier, pieces)),

  report: (study: object, outcomes: T.Outcome[]): T.Report =>
    withResults(study, outcomes, (results) => results.report()),
  file: (study: T.Study, outcomes: T.Outcome[], name: string): Blob =>
    withResults(study, outcomes, (results) => new Blob(results.file(name))),
  zip: (study: T.Study, outcomes: T.Outcome[], width: T.Width, names: string[], pictures: Blob[]): Blob =>
    withResults(study, outcomes, (results) => blob(results.zip(width, names, pictures))),
  reference: (study: T.Study, outcomes: T.Outcome[], group: string, condition: string): T.Reference =>
    withResults(study, outcomes, (results) => results.reference(group, condition)),
  withTimeCourses: (recipe: string): string => wasm.withTimeCourses(recipe),
  review: (asked: object, outcomes: T.Outcome[]): T.Section[] => wasm.review(asked, ...blobsOf(outcomes)),
  reviewSummary: (asked: object, outcomes: T.Outcome[]): string => wasm.reviewSummary(asked, ...blobsOf(outcomes)),
  printed: (svg: string, width: number, height: number, columns: T.Width): T.Printed =>
    wasm.printed(svg, width, height, columns),
  withResolution: (png: Blob): Blob => blob(wasm.withResolution(png)),
  anonymised(source: T.Source, labels: string[]): { file: Blob; warnings: string[] } {
    const [pieces, warnings] = open(source).anonymised(labels);
    return { file: new Blob(pieces), warnings };
  },
  verdicts: ({ summary, detail }: T.Outcome): T.Verdicts => wasm.verdicts(summary, detail),
  view: (source: T.Source, recipe: string, detail?: Blob): T.View => open(source).view(recipe, detail),
  tile: (source: T.Source, montage: T.Montage, from: number, to: number): T.Tile =>
    open(source).tile(montage, from, to) as T.Tile,

  lessonSignal: (source: T.Source): [string, T.Given] => open(source).lessonSignal(),
  showLesson: (index: number, settings: number[], given?: T.Given): T.Shown =>
    wasm.showLesson(index, Float64Array.from(settings), given),
  simulatedValue: (study: number, child: number): number => wasm.simulatedValue(study, child),
  simulatedRecording(index: number, seconds: number): { path: string; file: Blob } {
    const [path, bytes] = wasm.simulatedRecording(index, seconds);
    return { path, file: blob(bytes) };
  },
  simulatedParticipants: (count: number): string => wasm.simulatedParticipants(count),
};

export type Core = typeof core;
expose(core);
