// The order in which Review goes through the recordings, and how far it has got.
import { batch, computed, effect, signal } from "@preact/signals";
import type { Review, Task } from "../generated/entrospect.js";
import { screen, type Selection, selection, taskOf } from "./navigation.ts";
import { edit, quality, tasks, view } from "./study.ts";

const chosen = signal<Selection>();
/** The tasks' ids, the worst first, and what that order was taken for. */
let order = { of: "", ids: [] as string[] };

/** The worst first. No decision changes the order while Review is open, or "next" would jump about. */
export const queue = computed((): Task[] => {
  if (screen.value !== "Review") {
    order = { of: "", ids: [] };
    return [];
  }
  const ids = quality.value.map(({ task }) => task);
  const of = JSON.stringify([view.value.recipe.toml, ids.toSorted()]);
  if (of !== order.of) order = { of, ids };
  const places = new Map(order.ids.map((id, place) => [id, place]));
  return tasks.value.toSorted((a, b) => (places.get(a.id) ?? places.size) - (places.get(b.id) ?? places.size));
});

const reviews = computed(() => new Map(view.value.recordings.map(({ id, review }) => [id, review])));
export const reviewOf = ({ recording }: Selection): Review =>
  reviews.value.get(recording) ?? { is_reviewed: false, excluded: null };

/** The task that Review shows. */
export const reviewed = computed(() => {
  const all = queue.value;
  if (all.length === 0) return undefined;
  const withSamples = all.filter(({ file }) => file);
  return taskOf(chosen.value) ?? withSamples.find((task) => !reviewOf(task).is_reviewed) ?? withSamples[0] ?? all[0];
});

// Review opens on what another screen has chosen, and stays on a recording while others are measured or marked.
effect(() => {
  if (selection.value) chosen.value = selection.value;
});
effect(() => {
  if (reviewed.value?.file && !taskOf(chosen.value)) chosen.value = reviewed.value;
});

/** Results follows, if it shows one recording and not the cohort. */
export function showReview(task: Selection | undefined): void {
  batch(() => {
    chosen.value = task;
    if (selection.value) selection.value = task;
    screen.value = "Review";
  });
}

/** The task that lies so many places on in the queue. */
export const neighbour = (places: number): Task | undefined =>
  queue.value[queue.value.findIndex(({ id }) => id === reviewed.value?.id) + places];

export function step(places: number): void {
  const task = neighbour(places);
  if (task) showReview(task);
}

export function markReviewed({ recording }: Selection, is_reviewed: boolean): void {
  edit({ edit: "mark_reviewed", recording, is_reviewed });
}
