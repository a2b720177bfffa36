// How the viewer is set. Review and Clinical each have their own, which stay from one recording to the next.
import { signal, type Signal } from "@preact/signals";
import { type Filters, type Montage, type NamedMontage, routinePage } from "../generated/entrospect.js";

/** One of the usual montages, or one of the user's own by its name. */
export type MontageChoice = Extract<Montage, string> | { name: string };

export interface Settings {
  /** These three as the user asked for them. A recording with fewer seconds or lines shows what it has. */
  seconds: number;
  firstRow: number;
  rows: number;
  /** `both` lays the cleaned signal over the recorded one. */
  signal: "recorded" | "cleaned" | "both";
  montage: MontageChoice;
  filters: Filters;
  /** Whether a channel is shown below the montage, where the user has said. */
  others: Record<string, boolean>;
  /** By a line's scale, the signal in a millimetre. One that is not here is fitted to each recording. */
  sensitivities: Record<string, number>;
  isNegativeUp: boolean;
  drag: "measures" | "marks";
  pagesPerSecond: number;
  isFilling: boolean;
  showsAnnotations: boolean;
  /** A filled window is for the traces, so it has a choice of its own. */
  showsTrends: { inCard: boolean; filling: boolean };
}

export type Change = (change: Partial<Settings>) => void;

const common = { firstRow: 0, others: {}, pagesPerSecond: 1, isFilling: false };

export const reviewSettings: Signal<Settings> = signal({
  ...common,
  seconds: 20,
  rows: 24,
  signal: "both",
  montage: "referential",
  filters: { high_pass: null, low_pass: null, notch: null },
  sensitivities: {},
  isNegativeUp: false,
  drag: "marks",
  showsAnnotations: false,
  showsTrends: { inCard: false, filling: false },
});

const routine = routinePage();

export const clinicalSettings: Signal<Settings> = signal({
  ...common,
  seconds: routine.seconds,
  rows: 26,
  signal: "recorded",
  montage: routine.display.montage as MontageChoice,
  filters: routine.display.filters,
  sensitivities: Object.fromEntries(routine.sensitivities),
  isNegativeUp: routine.is_negative_up,
  drag: "measures",
  showsAnnotations: true,
  showsTrends: { inCard: true, filling: false },
});

/** One that has been deleted leaves the channels as they are. */
export function montageOf(choice: MontageChoice, own: NamedMontage[]): Montage {
  if (typeof choice === "string") return choice;
  const named = own.find(({ name }) => name === choice.name);
  return named ? { own: named.derivations } : "referential";
}
