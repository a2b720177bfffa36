// What the user says of files that do not say it themselves.
import { badInput } from "../core/problems.ts";
import type { Assumptions, Problem } from "../generated/entrospect.js";
import { toNumber } from "../state/numbers.ts";
import { edit, view } from "../state/study.ts";

/** The assumptions that are not given stay as they are. */
export const assume = (change: Assumptions): Problem | undefined =>
  edit({ edit: "assume", assumptions: { ...view.value.assumptions, ...change } });

/** Hands on the number in a text such as `256 Hz`, or `null` for a blank. The core judges whether it is possible. */
export function withRate(text: string, use: (rate: number | null) => Problem | undefined): Problem | undefined {
  const rate = toNumber(text.replace(/hz\s*$/i, "").trim());
  if (typeof rate === "number") return use(rate);
  if (rate === "") return use(null);
  return badInput(`“${text}” is not a number`, "Give the number of samples a second, such as 256.");
}
