// Picking and rejecting epochs by keyboard, in Review.
import { toggleEpoch } from "../state/review.ts";
import type { Scene } from "./scene.ts";

/** Follows N, P and X, and says whether the key was one of those. */
export function byEpochKey(key: string, { frame, epochs, picked }: Scene, pick: (epoch: number) => void): boolean {
  if (!epochs || !["n", "p", "x"].includes(key)) return false;
  const { onsets, seconds } = epochs.grounds;
  const isShown = (onset = NaN): boolean => onset + seconds > frame.start + 1e-6 && onset < frame.start + frame.seconds;
  const here = isShown(onsets[picked.epoch ?? -1]) ? picked.epoch : undefined;
  // No key rejects an epoch that the user has not seen picked.
  if (here === undefined) pick(onsets.findIndex((onset) => isShown(onset)));
  else if (key !== "x") pick(here + (key === "n" ? 1 : -1));
  else if (epochs.standings[here]?.unused === null) toggleEpoch(here);
  return true;
}

export function epochAt({ epochs }: Scene, time: number): number | undefined {
  return epochs?.grounds.onsets.findLastIndex((onset) => onset <= time && time < onset + epochs.grounds.seconds);
}
