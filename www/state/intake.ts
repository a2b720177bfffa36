// Reading files for the open study: a drop's, and again those that a change has made stale.
import { computed, effect, signal, untracked } from "@preact/signals";
import { asProblem } from "../core/problems.ts";
import { type DroppedFile, putOnShelf } from "../core/shelves.ts";
import { type Added, failedInspection, type Inspected, type Listing } from "../generated/entrospect.js";
import { alert } from "./alerts.ts";
import { change, openStudy, stale, view } from "./study.ts";
import { pool, workerCount } from "./workers.ts";

const turns = signal(0);
let queue = Promise.resolve();

/** While a drop or a second inspection is under way. */
export const isReading = computed(() => turns.value > 0);

/** One at a time, so that each sees the last one's files. What it throws is told to the user. */
export function inTurn(work: () => Promise<void>): Promise<void> {
  turns.value++;
  queue = queue
    .then(work)
    .catch(alert)
    .finally(() => turns.value--);
  return queue;
}

export function shelve(files: DroppedFile[]): number {
  const shelf = openStudy.shelve(files.map(({ path }) => path));
  putOnShelf(shelf, files, openStudy.shelfCopiedBy(shelf));
  return shelf;
}

/** Each file's first bytes are read to tell archives, so the workers share the files. */
async function list(shelf: number, paths: string[]): Promise<Listing> {
  const count = Math.min(workerCount.value, paths.length);
  const shares = Array.from({ length: count }, (_, share) => paths.filter((_, index) => index % count === share));
  const all = await Promise.all(shares.map((share) => pool.run((core) => core.list(shelf, share), { urgent: true })));
  return {
    candidates: [...new Set(all.flatMap(({ candidates }) => candidates))].sort(),
    passedOver: [...new Set(all.flatMap(({ passedOver }) => passedOver))].sort(),
    failed: all.flatMap(({ failed }) => failed),
  };
}

function inspect(shelf: number, path: string): Promise<Inspected> {
  const { assumptions } = view.value;
  const withHash = openStudy.wantsHashes();
  return pool
    .run((core) => core.inspect(shelf, path, assumptions, withHash), { urgent: true })
    .catch((thrown: unknown) => failedInspection(path, asProblem(thrown), assumptions));
}

async function inspectStale(): Promise<void> {
  while (stale.value.length > 0) {
    const files = stale.value;
    const inspected = await Promise.all(files.map(({ shelf, path }) => inspect(shelf, path)));
    change((study) => study.update(files, inspected));
  }
}

/** Gives the open study these files of a shelf, as one step. Call it in turn. */
export async function take(shelf: number, paths: string[], isExample: boolean): Promise<Added> {
  const { candidates, passedOver, failed } = await list(shelf, paths);
  const inspected = [
    ...(await Promise.all(candidates.map((path) => inspect(shelf, path)))),
    ...failed.map(([path, problem]) => failedInspection(path, problem, view.value.assumptions)),
  ];
  const added = change((study) => study.add({ shelf, inspected, passed_over: passedOver, is_example: isExample }));
  await inspectStale();
  return added;
}

const hasStale = computed(() => stale.value.length > 0);
effect(() => {
  if (hasStale.value) untracked(() => void inTurn(inspectStale));
});

const hashing = new Map<string, Promise<void>>();

/** Hashing reads every byte, so it waits until a study file is written or opened. A file that has gone gets none. */
export async function completeHashes(): Promise<void> {
  const hashed = openStudy.unhashed().map((file) => {
    const key = `${file.recording} ${file.content}`;
    const done =
      hashing.get(key) ??
      pool
        .run((core) => core.hash(file), { urgent: true })
        .then((sha256) => openStudy.setHash(file, sha256))
        .catch(() => undefined)
        .finally(() => hashing.delete(key));
    hashing.set(key, done);
    return done;
  });
  await Promise.all(hashed);
}
