// One wasm instance, which does the reading and computing. It holds nothing but the last recording that it opened.
import { expose } from "comlink";
import * as wasm from "../generated/entrospect.js";
import type * as T from "./types.ts";

let held: { key: string; opened: wasm.Opened } | undefined;

function open({ id, name, file, assumptions }: T.Source): wasm.Opened {
  const key = JSON.stringify([id, assumptions]);
  if (held?.key !== key) {
    held?.opened.free();
    held = undefined;
    held = { key, opened: new wasm.Opened(name, file, assumptions) };
  }
  return held.opened;
}

const blob = (bytes: unknown): Blob => new Blob([bytes as BlobPart]);
const outcome = ([summary, detail, warnings]: unknown[]): T.Outcome => ({
  summary: blob(summary),
  detail: blob(detail),
  warnings: warnings as string[],
});

const core = {
  start(module: WebAssembly.Module): void {
    // The benchmarks time the kernels and read the memory through these.
    Object.assign(self, { wasm, memory: wasm.initSync({ module }).memory });
  },
  catalogue: (): T.Catalogue => wasm.catalogue(),
  checkRecipe: (recipe: string | T.RecipeTable): T.Recipe => wasm.checkRecipe(recipe),
  readChannelNames: (text: string): T.ChannelList => wasm.readChannelNames(text),
  roster: (
    recordings: (T.Edits & { path: string; facts: T.Facts | undefined })[],
    participants: T.Participants | undefined,
    recipe: string,
  ): T.Roster => wasm.roster(recordings, participants, recipe),
  isLitter: (path: string): boolean => wasm.isLitter(path),
  isNamedAsCompanion: (path: string): boolean => wasm.isNamedAsCompanion(path),
  readCompanion: (name: string, file: Blob): T.Companion => wasm.readCompanion(name, file),
  facts: (source: T.Source): T.Facts => open(source).facts(),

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

  recordingReport: (recipe: string, member: T.Member, { summary, detail }: T.Outcome): T.Report =>
    wasm.recordingReport(recipe, member, summary, detail),
  cohortReport: (recipe: string, members: T.Member[], summaries: Blob[], failures: T.Problem[]): T.Report =>
    wasm.cohortReport(recipe, members, summaries, failures),
  tableRows: (
    table: string,
    recipe: string,
    member: T.Member,
    { summary, detail }: T.Outcome,
    isFirst: boolean,
  ): Blob => blob(wasm.tableRows(table, recipe, member, summary, detail, isFirst)),
  verdicts: ({ summary, detail }: T.Outcome): T.Verdicts => wasm.verdicts(summary, detail),
  view: (source: T.Source, recipe: string, detail?: Blob): T.View => open(source).view(recipe, detail),
  tile: (source: T.Source, montage: T.Montage, from: number, to: number): T.Tile =>
    open(source).tile(montage, from, to) as T.Tile,

  simulatedRecording(index: number, seconds: number): { path: string; file: Blob } {
    const [path, bytes] = wasm.simulatedRecording(index, seconds);
    return { path, file: blob(bytes) };
  },
  simulatedParticipants: (count: number): string => wasm.simulatedParticipants(count),
};

export type Core = typeof core;
expose(core);
