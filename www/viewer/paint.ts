// Everything around the traces: epochs, gaps, annotations, names and scales.
import type { Derivation, EpochStanding, Facts, Grounds, SpanDecision, Verdict } from "../generated/entrospect.js";
import { explainEpoch } from "../state/review.ts";
import { type Frame, roundDown, rowCentre, rowShare } from "./frame.ts";

export const MARGIN = { left: 84, right: 58, top: 34, bottom: 22 };
const COLOURS = ["ink", "muted", "line", "accent", "bad", "raw", "note"] as const;
export type Colours = Record<(typeof COLOURS)[number], string>;

/** What was last clicked. Picking changes nothing in the study. */
export interface Picked {
  epoch?: number;
  stretch?: SpanDecision;
  line?: Derivation;
}

export interface Scene {
  frame: Frame;
  facts: Facts;
  grounds: Grounds;
  lines: Derivation[];
  /** For each unit, the signal that fills a row at a gain of 1. */
  sizes: Record<string, number>;
  channels: Verdict[];
  epochs: EpochStanding[];
  atAnEdge: boolean[];
  stretches: SpanDecision[];
  picked: Picked;
  showsRecorded: boolean;
}

export function coloursOf(element: Element): Colours {
  const style = getComputedStyle(element);
  return Object.fromEntries(COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`).trim()])) as Colours;
}

/** Cleared, at the screen's resolution, and drawn on in CSS pixels. */
export function contextOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const [width, height] = [
    Math.round(canvas.clientWidth * devicePixelRatio),
    Math.round(canvas.clientHeight * devicePixelRatio),
  ];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.resetTransform();
  context.clearRect(0, 0, width, height);
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = "11px system-ui, sans-serif";
  context.textBaseline = "middle";
  return context;
}

export function gapsOf({ segments }: Facts): [number, number][] {
  return segments
    .slice(1)
    .map(({ onset }, index) => [(segments[index]?.onset ?? 0) + (segments[index]?.seconds ?? 0), onset]);
}

export function paintSurround(
  canvas: HTMLCanvasElement,
  { frame, facts, grounds, lines, sizes, channels, epochs, atAnEdge, stretches, picked }: Scene,
  colours: Colours,
): void {
  const context = contextOf(canvas);
  const [width, height, end] = [
    canvas.clientWidth - MARGIN.left - MARGIN.right,
    canvas.clientHeight - MARGIN.top - MARGIN.bottom,
    frame.start + frame.seconds,
  ];
  const xOf = (time: number): number =>
    MARGIN.left + (width * (Math.max(frame.start, Math.min(time, end)) - frame.start)) / frame.seconds;
  const fill = (colour: string, alpha: number, x: number, y: number, across: number, down: number): void => {
    Object.assign(context, { fillStyle: colour, globalAlpha: alpha }).fillRect(x, y, across, down);
  };
  const shade = (colour: string, alpha: number, from: number, to: number, top = MARGIN.top, down = height): void => {
    if (from <= end && to >= frame.start) fill(colour, alpha, xOf(from), top, Math.max(1, xOf(to) - xOf(from)), down);
  };
  const write = (
    text: string,
    colour: string,
    textAlign: CanvasTextAlign,
    x: number,
    y: number,
    room = Infinity,
  ): void => {
    const letters = Math.floor(room / 6.3);
    if (letters > 1)
      Object.assign(context, { fillStyle: colour, textAlign, globalAlpha: 1 }).fillText(
        text.length > letters ? `${text.slice(0, letters - 1)}…` : text,
        x,
        y,
      );
  };

  grounds.onsets.forEach((onset, epoch) => {
    const [to, standing] = [onset + grounds.seconds, epochs[epoch]];
    if (onset > end || to <= frame.start || !standing) return;
    const isRejected = standing.verdict.bad && standing.unused === null;
    if (isRejected) shade(colours.bad, 0.13, onset, to);
    else if (standing.unused !== null) shade(colours.muted, 0.12, onset, to);
    if (epoch === picked.epoch) {
      shade(colours.accent, 1, onset, to, MARGIN.top - 3, 3);
      shade(colours.accent, 0.06, onset, to);
    }
    for (const border of [onset, to]) shade(colours.muted, 0.3, border, border);
    write(
      `${epoch + 1}${isRejected ? " ✕" : ""} ${explainEpoch(standing) || (atAnEdge[epoch] ? "filter's edge" : "")}`,
      isRejected ? colours.bad : colours.muted,
      "left",
      xOf(onset) + 4,
      MARGIN.top - 11,
      // Epochs may overlap.
      xOf(Math.min(to, grounds.onsets[epoch + 1] ?? to)) - xOf(onset) - 6,
    );
  });
  for (const { from, to } of stretches) {
    shade(colours.bad, from === picked.stretch?.from ? 0.3 : 0.14, from, to);
    shade(colours.bad, 0.8, from, to, MARGIN.top + height - 3, 3);
  }
  for (const [from, to] of gapsOf(facts).filter(([from, to]) => from < end && to > frame.start)) {
    shade(colours.line, 0.9, from, to);
    write("gap", colours.muted, "center", (xOf(from) + xOf(to)) / 2, MARGIN.top + height / 2, xOf(to) - xOf(from));
  }
  const notes = facts.annotations
    .filter(({ onset, duration }) => onset <= end && onset + duration >= frame.start)
    .slice(0, 500);
  notes.forEach(({ onset, duration, label }, index) => {
    shade(colours.note, 0.6, onset, onset);
    shade(colours.note, 0.18, onset, onset + duration, 1, 14);
    write(label, colours.note, "left", xOf(onset) + 4, 8, xOf(notes[index + 1]?.onset ?? end) - xOf(onset) - 4);
  });
  const tick = roundDown(frame.seconds / Math.max(2, width / 180));
  for (let step = Math.ceil(frame.start / tick); step * tick <= end; step++) {
    write(`${Number((step * tick).toFixed(3))} s`, colours.muted, "center", xOf(step * tick), MARGIN.top + height + 12);
  }

  const rowHeight = height * rowShare(frame);
  const shown = lines.slice(frame.firstRow, frame.firstRow + frame.rows);
  shown.forEach(({ name, row, less }, index) => {
    const isBad = channels[row]?.bad === true || channels[less ?? -1]?.bad === true;
    const y = MARGIN.top + height * rowCentre(frame, index);
    if (index % Math.ceil(11 / rowHeight) === 0)
      write(
        isBad ? `✕ ${name}` : name,
        isBad ? colours.bad : name === picked.line?.name ? colours.accent : colours.ink,
        "right",
        MARGIN.left - 8,
        y,
        MARGIN.left - 8,
      );
  });
  [...new Set(shown.map(({ unit }) => unit))].forEach((unit, index) => {
    const perPixel = (sizes[unit] ?? NaN) / frame.gain / rowHeight;
    const [size, x, y] = [roundDown(50 * perPixel), MARGIN.left + width + 6, MARGIN.top + height - 90 * index - 28];
    if (!(size > 0)) return;
    fill(colours.ink, 1, x, y - size / perPixel, 2, size / perPixel);
    write(String(size), colours.ink, "left", x, y + 10);
    write(unit, colours.ink, "left", x, y + 22);
  });
}
