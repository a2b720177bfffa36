// A saved study in the page: its results alone at first, and its recordings again when they are dropped.
import type * as T from "../core/types.ts";
import { restoreDecisions } from "./decisions.ts";
import { taskKey } from "./runner.ts";
import * as study from "./study.ts";
import type { Recording } from "./study.ts";
import { aside, pool } from "./workers.ts";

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
  const byPlace = (a: Recording, b: Recording): number => (a.place < b.place ? -1 : 1);
  if (entries.length === 0) return fresh.sort(byPlace);
  const known = entries.map(({ place, saved }) => ({
    sha256: saved?.sha256 ?? "",
    names: [place, saved?.member.recording ?? place],
  }));
  // A study names its recordings from inside the folder that was dropped.
  const dropped = await Promise.all(
    fresh.map(async (one) => ({ sha256: await hashOf(one), names: [one.place, one.place.replace(/^.*?\//, "")] })),
  );
  const places = await aside.run((core) => core.rejoin(known, dropped));
  const joined = entries.map((entry, index) => {
    const place = places[index] ?? -1;
    const [one, sha256] = [fresh[place], dropped[place]?.sha256 ?? ""];
    if (!one || !entry.saved) return entry;
    const hasChanged = sha256 !== entry.saved.sha256;
    return {
      ...one,
      key: entry.key,
      saved: hasChanged ? { ...entry.saved, sha256, results: [] } : entry.saved,
      hasChanged,
    };
  });
  const order = ({ key }: Recording): number => Number(key.split(" ")[1]);
  return [
    ...joined.sort((a, b) => order(a) - order(b)),
    ...fresh.filter((_, place) => !places.includes(place)).sort(byPlace),
  ];
}
