// What the user points at on the Results screen, and the views of it that a worker keeps ready.
import { batch, computed, effect, signal, untracked } from "@preact/signals";
import type { RemoteCore } from "../core/pool.ts";
import type { HeldStudy, Link, ShownReport, Topic } from "../generated/entrospect.js";
import { arrival, focused, remembering, selection } from "./navigation.ts";
import { showReview } from "./queue.ts";
import { revise } from "./recipe.ts";
import { cohortReport, recordingReport, shownCohortReport } from "./results.ts";
import { openStudy, tasks } from "./study.ts";
import { aside } from "./workers.ts";

export const TABS = ["Explore", "Would it hold?", "Report and files"] as const;
const opensOnReport = new URLSearchParams(location.search).get("results") === "report";
export const tab = signal<(typeof TABS)[number]>(opensOnReport ? "Report and files" : "Explore");

export interface Pointing {
  /** The keys of the chosen topics. One recording shows a measure of pairs beside a measure of channels. */
  topic?: string;
  pairTopic?: string;
  sensor?: string;
  area?: string;
  /** Whether the cortex shows its leakage in place of the measure. */
  showsLeakage?: boolean;
  /** In hertz, once an edge was dragged. */
  band?: [number, number];
  /** In a response to events, once they were moved: the time from the event, and the frequency. */
  seconds?: number;
  hertz?: number;
}

// The cohort keeps its own, so that Back finds it as it was left.
const ofCohort = signal<Pointing>({});
const ofRecording = signal<Pointing>({});
const present = computed(() => (focused.value ? ofRecording : ofCohort));

export const pointing = computed(() => present.value.value);
export const pointAt = (change: Pointing): void => void (present.value.value = { ...pointing.value, ...change });

/** Of a cohort's topics, the one that was chosen, or else the first. */
export function chosenTopic(topics: Topic[]): Topic | undefined {
  const key = ofCohort.value.topic;
  return topics.find((own) => key && own.key.startsWith(key)) ?? topics[0];
}

export function followLink(link: Link): void {
  if (link.to === "sensor") pointAt({ sensor: link.name === pointing.value.sensor ? undefined : link.name });
  if (link.to === "connection") pointAt({ area: link.name });
  if (link.to === "epoch") {
    arrival.value = { epoch: link.index, seconds: link.seconds };
    remembering(() => showReview(focused.value));
  }
  const task = link.to === "recording" && tasks.value.find(({ member }) => member.recording === link.name);
  if (!task) return;
  const { sensor, area } = ofCohort.value;
  const topic = chosenTopic(explored.value?.report.overview.topics ?? [])?.key;
  remembering(() => {
    ofRecording.value = { topic, pairTopic: topic, sensor, area };
    selection.value = task;
  });
}

/** Makes the band that was dragged a measure, which is then tested like any other. */
export function addBand([low, high]: [number, number]): void {
  const [name, band] = ["relative_power_in_range", `${low}-${high} Hz`];
  batch(() => {
    revise((table) => {
      const earlier = table.measure.find((entry) => entry.name === name);
      const bands = [...new Set([...((earlier?.bands ?? []) as string[]), band])];
      const others = table.measure.filter((entry) => entry !== earlier);
      return { ...table, measure: [...others, { kind: "relative_power", name, bands }] };
    });
    pointAt({ band: undefined, topic: `${name}/${band}/` });
  });
}

export interface Explored {
  report: ShownReport;
  /** A worker keeps one of each open. */
  scope: "cohort" | "recording";
  id: number;
  study: () => HeldStudy;
}

const known = new WeakMap<ShownReport, Explored>();
let lastId = 0;

function explorable(report: ShownReport, scope: Explored["scope"], study: () => HeldStudy): Explored {
  const own = known.get(report) ?? { report, scope, id: ++lastId, study };
  known.set(report, own);
  return own;
}

/** The report that Results shows, with the study that it was made from. */
export const explored = computed((): Explored | undefined => {
  if (focused.value) {
    const [report, input] = [recordingReport.current.value, recordingReport.latest.value?.input];
    return report && input && explorable(report, "recording", () => openStudy.snapshotOf(input.task, input.outcome));
  }
  const [report, study] = [shownCohortReport.value, cohortReport.latest.value?.input];
  return report && study && explorable(report, "cohort", () => study);
});

/** The pointer moves faster than views are made, so a question that is out of date by its turn is dropped. */
export function askAbout<T>(
  { scope, id, study }: Explored,
  ask: (core: RemoteCore) => Promise<T>,
  outdated?: AbortSignal,
): Promise<T | undefined> {
  return aside.run(async (core) => {
    if (outdated?.aborted) return undefined;
    if (!(await core.isExploring(scope, id))) await core.explore(scope, id, study());
    return ask(core);
  });
}

// A study that is closed leaves nothing behind, here or in the worker.
effect(() => {
  if (tasks.value.length > 0 || lastId === 0) return;
  ofCohort.value = ofRecording.value = {};
  untracked(() => aside.run((core) => core.stopExploring())).catch(() => undefined);
});
