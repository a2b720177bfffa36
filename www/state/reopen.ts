// A saved study in the page: its results alone at first, and its recordings again when they are dropped.
import type * as T from "../core/types.ts";
import { restoreDecisions } from "./decisions.ts";
import { taskKey } from "./runner.ts";
import * as study from "./study.ts";
import type { Recording } from "./study.ts";
import { pool } from "./workers.ts";

const hashes = new Map<number, Promise<string>>();

/** Empty if the files can no longer be read. */
export function hashOf({ id, parts, isAbsent, saved }: Recording): Promise<string> {
  if (isAbsent) return Promise.resolve(saved?.sha256 ?? "");
  const hash = hashes.get(id) ?? pool.run((core) => core.hash(parts)).catch(() => "");
  hashes.set(id, hash);
  return hash;
}

export function restore({ study: file, recipe, facts, outcomes }: T.OpenedStudy): void {
  const { assumptions } = file;
  let next = 0;
  study.recipe.value = recipe;
  study.assumptions.value = assumptions;
  study.notes.value = file.warnings;
  study.recordings.value = file.recordings.map(({ member, sha256, decisions, parts }, index): Recording => {
    const [key, first] = [`saved ${index}`, next];
    const results = parts.map(({ within, problem }) => ({
      within,
      key: taskKey(recipe, assumptions, { ...decisions, within }),
      recipeKey: recipe.key,
      ...(problem ? { problem } : { outcome: outcomes[next++] }),
    }));
    restoreDecisions(key, decisions);
    const known = next > first ? { facts: facts[first] } : { problem: parts[0]?.problem ?? study.ABSENT };
    const saved = { member, sha256, results };
    return {
      id: study.newId(),
      key,
      place: member.recording,
      parts: [],
      assumptions,
      isExample: false,
      isAbsent: true,
      saved,
      ...known,
    };
  });
}

/**
 * Puts each dropped recording in the place of the saved one that has its content, or else its name. `replaced` were
 * dropped before, and have just been dropped again.
 */
export async function rejoined(all: Recording[], replaced: Recording[]): Promise<Recording[]> {
  const entries = [...all, ...replaced].filter(({ saved }) => saved);
  const fresh = all.filter(({ saved }) => !saved);
  const sums = new Map(
    await Promise.all((entries.length > 0 ? fresh : []).map(async (one) => [one, await hashOf(one)] as const)),
  );
  const joined = new Map<Recording, Recording>();
  const isSame = (entry: Recording, one: Recording): boolean => sums.get(one) === entry.saved?.sha256;
  const isNamesake = (entry: Recording, one: Recording): boolean =>
    [entry.place, entry.saved?.member.recording].some((name) => `/${one.place}`.endsWith(`/${name}`));
  const isBoth = (entry: Recording, one: Recording): boolean => isSame(entry, one) && isNamesake(entry, one);
  for (const fits of [isBoth, isSame, isNamesake]) {
    for (const entry of entries.filter((entry) => !joined.has(entry))) {
      const one = [...sums.keys()].find((one) => fits(entry, one));
      if (!one || !entry.saved) continue;
      const hasChanged = !isSame(entry, one);
      const saved = hasChanged ? { ...entry.saved, sha256: sums.get(one) ?? "", results: [] } : entry.saved;
      joined.set(entry, { ...one, key: entry.key, saved, hasChanged });
      sums.delete(one);
    }
  }
  const left = entries.length > 0 ? [...sums.keys()] : fresh;
  const order = ({ key }: Recording): number => Number(key.split(" ")[1]);
  return [
    ...entries.map((entry) => joined.get(entry) ?? entry).sort((a, b) => order(a) - order(b)),
    ...left.sort((a, b) => (a.place < b.place ? -1 : 1)),
  ];
}
