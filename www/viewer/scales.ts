// Sensitivity: how much signal makes a millimetre of the screen.
import type { Line } from "../generated/entrospect.js";
import { significant } from "../state/numbers.ts";

/** In CSS pixels. A screen's own millimetre may differ, so the calibration mark is what counts. */
export const MILLIMETRE = 96 / 25.4;
const STEPS = [1, 1.5, 2, 3, 5, 7];

/** The usual sensitivities, numbered so that 0 is 1 and each next one is coarser. */
export function rung(number: number): number {
  const decade = Math.floor(number / STEPS.length);
  return significant((STEPS[number - decade * STEPS.length] ?? 1) * 10 ** decade, 2);
}

export const nearestRung = (sensitivity: number): number => Math.round(STEPS.length * Math.log10(sensitivity));

/** So many rungs coarser, or finer if negative. */
export const stepped = (sensitivity: number, rungs: number): number =>
  rung(Math.max(-60, Math.min(60, nearestRung(sensitivity) + rungs)));

export const hasOwnScale = ({ scale, unit }: Line): boolean => scale !== unit;

/** For each of the lines' scales: the one that is `held`, or else the one at which its usual size fills a row. */
export function sensitivitiesOf(
  lines: Line[],
  sizes: [string, number][],
  held: Record<string, number>,
  rowPixels: number,
): Map<string, number> {
  const [usual, chosen] = [new Map(sizes), new Map(Object.entries(held))];
  const fitted = (size?: number): number => (size ? rung(nearestRung((size * MILLIMETRE) / rowPixels)) : 1);
  return new Map(lines.map(({ scale }) => [scale, chosen.get(scale) ?? fitted(usual.get(scale))]));
}

/** The greatest of 1, 2, 5, 10, … that is at most `value`. */
export function roundDown(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return significant(([5, 2].find((step) => step * decade <= value) ?? 1) * decade, 1);
}
