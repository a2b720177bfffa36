// All that one drawing of the viewer shows.
import type {
  Annotation,
  EpochStanding,
  Facts,
  Grounds,
  Line,
  ShownSequence,
  SpanDecision,
} from "../generated/entrospect.js";
import { significant } from "../state/numbers.ts";
import type { Frame, Rows } from "./frame.ts";

/** What Review adds: the epochs, and what was decided about them. */
export interface Epochs {
  grounds: Grounds;
  standings: EpochStanding[];
  atAnEdge: boolean[];
  microstates: ShownSequence | null;
}

/** Which channels are bad, and the way to change that for those that can be. */
export interface Channels {
  bad: string[];
  markable: string[];
  toggle: (name: string) => void;
}

/** A drag along one line, or a click on it. Its `rise` is in the line's unit, and upwards on the screen. */
export interface Selection {
  line: string;
  from: number;
  to: number;
  rise: number;
  /** Where it began, as a share of the traces' height. */
  down: number;
}

/** Its earlier and its later end, whichever way it was dragged. */
export const spanOf = ({ from, to }: Selection): { from: number; to: number } => ({
  from: Math.min(from, to),
  to: Math.max(from, to),
});

/** What was last clicked. Picking changes nothing in the study. */
export interface Picked {
  epoch?: number;
  stretch?: SpanDecision;
  line?: string;
}

export interface Mark extends Annotation {
  /** Its place among the reader's own, if it is one of those. */
  own?: number;
}

export interface Scene {
  frame: Frame;
  facts: Facts;
  /** The time of the recording's end. */
  end: number;
  /** All of the montage's, and where those in the frame lie. */
  lines: Line[];
  rows: Rows;
  /** By a line's scale, the signal in a millimetre. */
  sensitivities: Map<string, number>;
  isNegativeUp: boolean;
  /** In the order of time. */
  annotations: Mark[];
  epochs: Epochs | undefined;
  stretches: SpanDecision[];
  picked: Picked;
  selection: Selection | undefined;
}

export const inFrame = ({ lines, frame }: Pick<Scene, "lines" | "frame">): Line[] =>
  lines.slice(frame.firstRow, frame.firstRow + frame.rows);

export const isTurnedOver = ({ isNegativeUp }: Scene, line: Line): boolean => isNegativeUp && line.is_electric;

export function gapsOf({ segments }: Facts): [number, number][] {
  return segments
    .slice(1)
    .map(({ onset }, index) => [(segments[index]?.onset ?? 0) + (segments[index]?.seconds ?? 0), onset]);
}

/** What the ruler reads, each with its name. */
export function rulerOf({ from, to, rise }: Selection, unit: string): [string, string][] {
  const seconds = Math.abs(to - from);
  if (seconds === 0 && rise === 0) return [];
  const height: [string, string] = ["Ruler's height", `${significant(Math.abs(rise), 3)} ${unit}`];
  if (seconds === 0) return [height];
  const duration = seconds < 1 ? `${Math.round(1000 * seconds)} ms` : `${significant(seconds, 3)} s`;
  return [["Duration", duration], ["As one wave", `${significant(1 / seconds, 3)} Hz`], height];
}
