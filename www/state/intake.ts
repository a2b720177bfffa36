// Sorting dropped files into recordings, their parts, companions and the rest.
import { batch, signal } from "@preact/signals";
import { asProblem } from "../core/pool.ts";
import { shelve, unshelve } from "../core/shelf.ts";
import type * as T from "../core/types.ts";
import { takeReference } from "./clinical.ts";
import { forgetDecisions } from "./decisions.ts";
import { rejoined } from "./reopen.ts";
import { isPaused, taskId } from "./runner.ts";
import * as study from "./study.ts";
import type { Dropped, Recording } from "./study.ts";
import { pool, workerCount } from "./workers.ts";

/** How many drops or re-readings are under way. */
export const reading = signal(0);
let queue = Promise.resolve();
/** The screen that the last drop found or chose, until the user leaves it. */
let undisturbed: study.Screen | undefined;
study.screen.subscribe((screen) => screen === undisturbed || (undisturbed = undefined));

/** Whoever has gone to another screen while the files were read stays there. */
export function lead(screen: study.Screen): void {
  if (undisturbed) study.screen.value = undisturbed = screen;
}

/** One at a time, so that each sees the last one's files. */
export function inTurn(work: () => Promise<void>): void {
  reading.value++;
  undisturbed = study.screen.value;
  queue = queue
    .then(() => study.started)
    .then(work)
    .catch(study.alert)
    .finally(() => reading.value--);
}

async function inspect(place: string, isExample: boolean): Promise<Recording> {
  const recording = { id: study.newId(), key: place, place, isExample, assumptions: study.assumptions.value };
  try {
    return { ...recording, ...(await pool.run((core) => core.inspect(recording), { urgent: true })) };
  } catch (thrown) {
    return { ...recording, parts: [], problem: asProblem(thrown) };
  }
}

/** One that is read from the same files as before keeps its results. */
async function reinspect(old: Recording, changed: Set<string>): Promise<Recording> {
  if (old.isAbsent) return old;
  const { id, assumptions, parts, facts, problem } = await inspect(old.place, old.isExample);
  if (parts.join() === old.parts.join() && !parts.some((part) => changed.has(part)))
    return { ...old, assumptions, facts, problem };
  return { ...old, id, assumptions, parts, facts, problem, saved: old.saved && { ...old.saved, results: [] } };
}

const reinspected = (recordings: Recording[], changed = new Set<string>()): Promise<Recording[]> =>
  Promise.all(recordings.map((recording) => reinspect(recording, changed)));

/** Says whether the channel names changed. */
function adopt(companions: [string, T.Companion][]): boolean {
  const lists: [string, T.ChannelList][] = [];
  for (const [place, companion] of companions) {
    if (companion.is === "recipe") study.recipe.value = companion.value;
    else if (companion.is === "participants") study.participants.value = companion.value;
    else if (companion.is === "channels") lists.push([place, companion.value]);
    else if (companion.is === "reference") takeReference(companion.value);
  }
  if (new Set(lists.map(([, list]) => list.map(({ name }) => name.toLowerCase()).join())).size > 1) {
    const file = lists.map(([place]) => place).join(", ");
    study.complain("these channel lists disagree, so none was used", "Drop the right one alone.", file);
    return false;
  }
  if (lists[0]) study.assumptions.value = { ...study.assumptions.value, channels: lists[0][1] };
  return lists.length > 0;
}

async function companionAt(place: string): Promise<[string, T.Companion | undefined]> {
  const read = pool.run<T.Companion>((core) => core.companion(place), { urgent: true });
  return [place, await read.catch((thrown: unknown) => void study.alert(thrown))];
}

const partsOf = (recordings: Recording[]): Set<string> =>
  new Set(recordings.flatMap(({ place, parts }) => parts.filter((part) => part !== place)));

/** Each file's first bytes are read to tell archives, so the workers share the files. */
async function listed(places: string[]): Promise<T.Listing> {
  const count = Math.min(workerCount.value, places.length);
  const shares = Array.from({ length: count }, (_, share) => places.filter((_, index) => index % count === share));
  const all = await Promise.all(shares.map((share) => pool.run((core) => core.list(share), { urgent: true })));
  return {
    candidates: [...new Set(all.flatMap(({ candidates }) => candidates))].sort(),
    passedOver: [...new Set(all.flatMap(({ passedOver }) => passedOver))].sort(),
    failed: all.flatMap(({ failed }) => failed),
  };
}

export async function take(files: Dropped[]): Promise<void> {
  const places = files.map(({ place }) => place);
  const isExample = files.some((file) => file.isExample);
  shelve(files);
  const listing = await listed(places);
  for (const [place, problem] of listing.failed) study.alert({ ...problem, file: place });
  const inspected = await Promise.all(listing.candidates.map((place) => inspect(place, isExample)));
  const isOther = ({ problem }: Recording): boolean => problem?.kind === "not_a_recording";
  // The examples make way for real recordings, and for each other.
  const earlier = study.recordings.value;
  if (!inspected.every(isOther) && earlier.length > 0 && earlier.every((recording) => recording.isExample))
    reset(places);

  // What is no recording may be the part or the sidecar that an earlier one lacked.
  const mayComplete = listing.passedOver.length > 0 || inspected.some(({ facts }) => !facts);
  const isKept = ({ place, isAbsent }: Recording): boolean => Boolean(isAbsent) || !listing.candidates.includes(place);
  const kept = study.recordings.value.filter(isKept);
  const old = mayComplete ? await reinspected(kept, new Set(places)) : kept;
  const taken = partsOf([...old, ...inspected]);
  const own = inspected.filter(({ place }) => !taken.has(place));
  const companions = new Map(await Promise.all(own.filter(isOther).map(({ place }) => companionAt(place))));
  const isUnused = (place: string): boolean => companions.get(place)?.is === "other";
  // A file that the user chose by itself deserves an answer.
  const added = own.filter(
    (recording) => !isOther(recording) || (isUnused(recording.place) && !recording.place.includes("/")),
  );
  const passed = [
    ...listing.passedOver,
    ...[...companions.keys()].filter((place) => isUnused(place) && place.includes("/")),
  ];
  study.passedOver.value = [...new Set([...study.passedOver.value, ...passed])].filter((place) => !taken.has(place));
  if (
    added.length + listing.failed.length === 0 &&
    [...companions.keys()].every(isUnused) &&
    !places.some((place) => taken.has(place))
  )
    study.complain(
      "found no recording",
      "Drop MEG or EEG files, or a folder or a zip of them.",
      places[0]?.split("/")[0],
    );

  const isRenamed = adopt([...companions].flatMap(([place, companion]) => (companion ? [[place, companion]] : [])));
  const all = [...old.filter(({ place }) => !taken.has(place)), ...added];
  const replaced = study.recordings.value.filter((recording) => !isKept(recording));
  // One that waits for its rate is read again when that is given.
  const renamed = async (one: Recording): Promise<Recording> =>
    isRenamed && one.problem?.kind !== "needs_rate" ? reinspect(one, new Set()) : one;
  const settled = await rejoined(await Promise.all(all.map(renamed)), replaced);
  batch(() => {
    study.recordings.value = settled;
    isPaused.value = false;
    if (added.length > 0 || settled.length === 1)
      show(settled.filter(({ id }) => settled.length === 1 || added.some((other) => other.id === id)));
  });
}

/** One recording goes straight to its results; several go to the list, to confirm their groups. */
function show(added: Recording[]): void {
  const isRejoined = added.some(({ saved }) => saved) && study.recordings.value.length > 1;
  const only = added.length === 1 && added[0]?.facts && !isRejoined ? added[0] : undefined;
  study.focus.value = only && taskId(only, null);
  // These two ask for recordings themselves.
  if (added.some(({ facts }) => !facts) || !["Clinical", "Learn"].includes(study.screen.value))
    lead(only ? "Results" : "Recordings");
}

export function assume(change: (before: T.Assumptions) => T.Assumptions): void {
  inTurn(async () => {
    const wasWaiting = study.recordings.value.some(({ facts }) => !facts);
    const names = study.assumptions.value.channels;
    study.assumptions.value = { ...study.assumptions.value, ...change(study.assumptions.value) };
    study.recordings.value = await reinspected(study.recordings.value);
    if (study.recordings.value.length === 1 && (wasWaiting || names !== study.assumptions.value.channels))
      show(study.recordings.value);
  });
}

export function remove({ id }: Recording): void {
  inTurn(async () => void (study.recordings.value = study.recordings.value.filter((recording) => recording.id !== id)));
}

/** Empties the study, but for these files on the shelf. */
export function reset(spared: string[] = []): void {
  const kept = new Set(spared);
  unshelve((place) => !kept.has(place));
  batch(() => {
    for (const list of [study.recordings, study.passedOver, study.alerts, study.notes]) list.value = [];
    study.participants.value = study.focus.value = undefined;
    study.assumptions.value = {};
    study.edits.value = {};
    forgetDecisions();
  });
}
