// Times from a recording's start, as the viewer writes and reads them.
import { toNumber } from "../state/numbers.ts";

/** From this length on, a recording's times are written as a clock shows them. */
const LONG_SECONDS = 600;

/** `25.0 s` in a short recording, and `1:02:25.0` in one that lasts to a later `end`. */
export function written(seconds: number, end: number, decimals = 1): string {
  if (end < LONG_SECONDS) return `${seconds.toFixed(decimals)} s`;
  const rounded = Number(seconds.toFixed(decimals));
  const [hours, minutes] = [Math.floor(rounded / 3600), Math.floor(rounded / 60) % 60];
  const rest = (rounded % 60).toFixed(decimals).padStart(decimals > 0 ? decimals + 3 : 2, "0");
  return `${hours}:${String(minutes).padStart(2, "0")}:${rest}`;
}

export const writtenSpan = (from: number, to: number, end: number): string =>
  `${written(from, end).replace(" s", "")}–${written(to, end)}`;

/** Of `90`, `90 s`, `1:30` or `0:01:30`. */
export function readTime(text: string): number | undefined {
  const parts = text.replace(/\s*s$/, "").split(":").map(toNumber);
  const isTime = parts.length <= 3 && parts.every((part) => typeof part === "number" && part >= 0);
  return isTime ? parts.reduce<number>((sum, part) => 60 * sum + Number(part), 0) : undefined;
}
