// All that a worker can be asked: whatever reads a file or takes time. It holds only its copy of the shelves, and the
// last recording that it opened, and what the Results screen explores.
import * as wasm from "../generated/entrospect.js";
import type { DroppedFile } from "./shelves.ts";

/** All that a worker needs to open a recording. */
export interface Source {
  file: wasm.RecordingFile;
  assumptions: wasm.Assumptions;
}

/** A recording as a recipe cleans it. Without the `detail` of an outcome, it is only filtered. */
export interface LayoutRequest {
  source: Source;
  toml: string;
  detail: Blob | undefined;
}

/** That, with the key of the layout that it gave. */
export type Cleaned = LayoutRequest & Pick<wasm.Layout, "signal">;

/** What the viewer shows. With nothing `cleaned`, it is the signal as recorded. */
export interface Shown {
  source: Source;
  cleaned: Cleaned | undefined;
  /** Whether the cleaned signal has the recorded one behind it. */
  hasBehind: boolean;
  display: wasm.Display;
}

/** Changes whenever opening it might give something else. */
export const sourceKey = ({ file, assumptions }: Source): string =>
  JSON.stringify([file.shelf, file.path, file.content, file.annotations, assumptions]);

export const shownKey = ({ source, cleaned, hasBehind, display }: Shown): string =>
  JSON.stringify([sourceKey(source), cleaned?.signal, hasBehind, display]);

const asDropped = ({ path, bytes }: wasm.Simulated): DroppedFile => ({ path, file: new Blob([bytes]) });

function withResults<R>(study: wasm.HeldStudy, use: (results: wasm.Results) => R): R {
  const results = new wasm.Results(study);
  try {
    return use(results);
  } finally {
    results.free();
  }
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- `Core` is inferred from it.
export function createCore() {
  const stores = new Map<number, wasm.FileStore>();
  /** `signal` is that of the layout that it last gave, and `shown` the key of its last view. */
  let held: { key: string; opened: wasm.Opened; signal?: string; shown?: string } | undefined;
  const explored = new Map<string, { id: number; open: wasm.Explored }>();

  function exploredAs(scope: string): wasm.Explored {
    const own = explored.get(scope);
    if (!own) throw new Error(`no ${scope} is being explored`);
    return own.open;
  }

  function storeOf(shelf: number): wasm.FileStore {
    const store = stores.get(shelf);
    if (!store) throw new Error(`shelf ${shelf} was never stocked`);
    wasm.forgetFetched();
    return store;
  }

  function open(source: Source): wasm.Opened {
    const store = storeOf(source.file.shelf);
    const key = sourceKey(source);
    if (held?.key !== key) {
      held?.opened.free();
      held = undefined;
      held = { key, opened: store.open(source.file, source.assumptions) };
    }
    return held.opened;
  }

  function layout({ source, toml, detail }: LayoutRequest): wasm.Layout {
    const laidOut = open(source).layOut(toml, detail);
    if (held) held.signal = laidOut.signal;
    return laidOut;
  }

  /** Another recording, recipe or display may have had this worker since it was last asked for. */
  function show(shown: Shown): wasm.Opened {
    const [{ cleaned }, opened, key] = [shown, open(shown.source), shownKey(shown)];
    if (held?.shown === key) return opened;
    if (cleaned && held?.signal !== cleaned.signal) layout({ ...cleaned, source: shown.source });
    if (held) held.shown = undefined;
    opened.show(shown.display, cleaned !== undefined, shown.hasBehind);
    if (held) held.shown = key;
    return opened;
  }

  return {
    /** WebKit lets no worker read a blob, or so a file, if the page was opened from disk. */
    canReadFiles: (): Promise<boolean> => new Blob(["?"]).text().then(Boolean, () => false),
    /** The browser compiles wasm well only once it has run, which would otherwise slow the first drop. */
    warmUp(): void {
      const [epochs, channels] = [8, 8];
      const samples = Float64Array.from(
        { length: epochs * channels * 800 },
        (_, at) => Math.sin(at / 3) + Math.random(),
      );
      wasm.measureArrays("fuzzy_entropy", samples, epochs, channels, 160, '{ "bands": ["1-40 Hz"] }');
    },
    stock(shelf: number, files: DroppedFile[]): void {
      const paths = files.map(({ path }) => path);
      const blobs = files.map(({ file }) => file);
      stores.get(shelf)?.free();
      stores.set(shelf, new wasm.FileStore(paths, blobs));
    },
    list: (shelf: number, paths: string[]) => storeOf(shelf).list(paths),
    inspect: (shelf: number, path: string, assumptions: wasm.Assumptions, withHash: boolean) =>
      storeOf(shelf).inspect(path, assumptions, withHash),
    preview: ({ shelf, path }: wasm.RecordingFile, choices: wasm.Choices) => storeOf(shelf).preview(path, choices),
    hash: ({ shelf, parts }: wasm.RecordingFile) => storeOf(shelf).hash(parts),
    studiesAmong: (shelf: number, paths: string[]) => paths.filter((path) => storeOf(shelf).isStudy(path)),
    study: (shelf: number, path: string) => storeOf(shelf).study(path),

    whole: (source: Source, recipe: string, decisions: wasm.Decisions, earlier?: Blob) =>
      open(source).whole(recipe, decisions, earlier),
    describe: (source: Source, recipe: string, outcome: wasm.HeldOutcome) => open(source).describe(recipe, outcome),
    restore: (source: Source, recipe: string, decisions: wasm.Decisions, saved: Blob) =>
      open(source).restore(recipe, decisions, saved),
    plan: (source: Source, recipe: string, decisions: wasm.Decisions, parts: number, earlier?: Blob) =>
      open(source).plan(recipe, decisions, earlier, parts),
    run: (source: Source, recipe: string, cleaning: Blob, job: wasm.Job, progress: (share: number) => void) =>
      open(source).run(recipe, cleaning, job, progress),
    assemble: (source: Source, recipe: string, cleaning: Blob, pieces: Blob[], earlier?: Blob) =>
      open(source).assemble(recipe, cleaning, earlier, pieces),
    vary: (source: Source, recipe: string, batch: wasm.Batch, outcome: wasm.HeldOutcome) =>
      open(source).vary(recipe, batch, outcome),
    microstates: (study: wasm.HeldStudy, cohort: number) =>
      withResults(study, (results) => results.microstates(cohort)),
    fitBack: (source: Source, recipe: string, outcome: wasm.HeldOutcome, microstates: Uint8Array) =>
      open(source).fitBack(recipe, outcome, microstates),

    report: (study: wasm.HeldStudy) => withResults(study, (results) => results.report()),
    file: (study: wasm.HeldStudy, name: string) => withResults(study, (results) => results.file(name)),
    workbook: (study: wasm.HeldStudy, report?: Blob) => withResults(study, (results) => results.workbook(report)),
    zip: (
      study: wasm.HeldStudy,
      report: Blob,
      onScreen: Blob | undefined,
      width: wasm.Width,
      names: string[],
      pictures: Blob[],
    ) => withResults(study, (results) => results.zip(report, onScreen, width, names, pictures)),
    isExploring: (scope: string, id: number) => explored.get(scope)?.id === id,
    explore(scope: string, id: number, study: wasm.HeldStudy): void {
      explored.get(scope)?.open.free();
      explored.delete(scope);
      explored.set(scope, { id, open: new wasm.Explored(study) });
    },
    stopExploring(): void {
      explored.forEach(({ open }) => open.free());
      explored.clear();
    },
    panel: (scope: string, focus: wasm.Focus, view: wasm.ViewKind) => exploredAs(scope).panel(focus, view),
    sites: (scope: string, feature: number) => exploredAs(scope).sites(feature),
    reference: (study: wasm.HeldStudy, group: string, condition: string) =>
      withResults(study, (results) => results.reference(group, condition)),
    review: wasm.review,
    reviewSummary: wasm.reviewSummary,
    printed: wasm.printed,
    numbersOf: wasm.numbersOf,
    withResolution: wasm.withResolution,
    exported: ({ file, assumptions }: Source, request: wasm.ExportRequest) =>
      storeOf(file.shelf).export(file, assumptions, request),
    zipped: (files: wasm.ExportedFile[]) =>
      wasm.zipped(
        files.map(({ name }) => name),
        files.map(({ content }) => content),
      ),
    verdicts: wasm.verdicts,
    layout,
    lines: (shown: Shown) => show(shown).lines(),
    tried: (shown: Shown, montage: wasm.Montage) => show(shown).tried(montage),
    tile: (shown: Shown, from: number, to: number) => show(shown).tile(from, to),
    selected: (shown: Shown, line: string, from: number, to: number) => show(shown).selected(line, from, to),
    trends: (source: Source, bad: string[], earlier: Uint8Array | undefined, seconds: number) =>
      open(source).trends(bad, earlier, seconds),
    pages: (source: Source, request: wasm.PageRequest) => open(source).pages(request),

    lessonSignal: (source: Source) => open(source).lessonSignal(),
    showLesson: (index: number, settings: number[], given?: wasm.Given) =>
      wasm.showLesson(index, Float64Array.from(settings), given),
    simulatedValues: wasm.simulatedValues,
    simulatedRecording: (index: number, seconds: number) => asDropped(wasm.simulatedRecording(index, seconds)),
    simulatedExample: (example: wasm.Example, index: number, seconds: number) =>
      asDropped(wasm.simulatedExample(example, index, seconds)),
    simulatedParticipants: wasm.simulatedParticipants,
  };
}

export type Core = ReturnType<typeof createCore>;
