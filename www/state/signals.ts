// Recordings on their way out, cleaned or as they were recorded.
import { signal } from "@preact/signals";
import { asProblem, badInput } from "../core/problems.ts";
import type { Exportable, Exported, Problem, RecordingId, Target } from "../generated/entrospect.js";
import { until } from "./derived.ts";
import { save } from "./downloads.ts";
import { isAtRest } from "./results.ts";
import { openStudy, sourceOf, statusOf, tasks, view } from "./study.ts";
import { pool } from "./workers.ts";

export interface Wanted {
  /** With none, every recording that is not excluded. */
  recording: RecordingId | undefined;
  isCleaned: boolean;
  target: Target;
  /** Of the annotations that are kept. */
  labels: string[];
}

export interface Written {
  file?: string;
  recordings: number;
  notes: string[];
  problems: Problem[];
}

/** How many recordings of an export are done, while it runs. */
export const exporting = signal<{ done: number; total: number }>();

async function write(own: Exportable, { isCleaned, target, labels }: Wanted): Promise<Exported> {
  if (!own.file) throw badInput("a saved study holds no samples", "Drop the recording again.");
  const source = sourceOf(own.file);
  const task = tasks.value.find(({ recording }) => recording === own.recording);
  const detail = (task && statusOf(task)?.earlier?.detail) ?? new Blob();
  const recipe = isCleaned ? view.value.recipe.toml : null;
  const { decisions, stem } = own;
  return pool.run((core) => core.exported(source, { recipe, decisions, detail, target, stem, labels }));
}

function chosen({ recording, isCleaned }: Wanted): Exportable[] {
  const all = openStudy.exportable();
  if (recording === undefined) return all.filter(({ is_excluded }) => !is_excluded);
  // A copy of one recording is made for sharing, and its own name may be a person's.
  const stemOf = ({ stem }: Exportable): string => (isCleaned ? stem.slice(stem.lastIndexOf("/") + 1) : "anonymised");
  return all.filter((own) => own.recording === recording).map((own) => ({ ...own, stem: stemOf(own) }));
}

/** Hands over one file, or else a zip. A recording that fails does not stop the others. */
export async function saveSignals(wanted: Wanted): Promise<Written> {
  exporting.value = { done: 0, total: chosen(wanted).length };
  try {
    // The cleaning that is under way is then not done twice.
    if (wanted.isCleaned) await until(() => isAtRest.value);
    const all = chosen(wanted);
    const problems: Problem[] = [];
    const noted = new Map<string, string[]>();
    const each = async (own: Exportable): Promise<Exported | undefined> => {
      const exported = await write(own, wanted).catch((thrown) => void problems.push(asProblem(thrown, own.name)));
      for (const warning of exported?.warnings ?? []) noted.set(warning, [...(noted.get(warning) ?? []), own.name]);
      exporting.value = { done: (exporting.value?.done ?? 0) + 1, total: all.length };
      return exported;
    };
    const done = (await Promise.all(all.map(each))).filter((exported) => exported !== undefined);
    const whose = (names: string[]): string => (names.length > 3 ? `${names.length} recordings` : names.join(", "));
    const notes = [...noted].map(([warning, names]) => `${whose(names)}: ${warning}`);
    const files = done.flatMap(({ files }) => files);
    const [first] = files;
    if (!first) return { recordings: 0, notes, problems };
    const stem = wanted.recording === undefined ? "recordings" : all[0]?.stem;
    const isAlone = files.length === 1 && wanted.recording !== undefined;
    const file = isAlone ? first.name : `${stem}${wanted.isCleaned ? "_clean" : ""}.zip`;
    save(file, isAlone ? first.content : await pool.run((core) => core.zipped(files)));
    return { file, recordings: done.length, notes, problems };
  } finally {
    exporting.value = undefined;
  }
}
