// Everything around the traces: epochs, gaps, annotations, names and scales.
import type { Derivation, Facts, Layout, SpanDecision, Verdict } from "../generated/entrospect.js";
import { explain } from "../state/review.ts";
import { type Frame, roundDown } from "./frame.ts";

export const MARGIN = { left: 84, right: 64, top: 34, bottom: 22 };
const COLOURS = ["ink", "muted", "line", "accent", "bad", "raw", "note"] as const;
export type Colours = Record<(typeof COLOURS)[number], string>;

export interface Scene {
  frame: Frame;
  facts: Facts;
  layout: Layout;
  lines: Derivation[];
  channels: Verdict[];
  epochs: Verdict[];
  spans: SpanDecision[];
  cursor: number | undefined;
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

/** `sizes` are the trace painter's. */
export function paintSurround(
  canvas: HTMLCanvasElement,
  sizes: Map<string, number>,
  { frame, facts, layout, lines, channels, epochs, spans, cursor }: Scene,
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
    const letters = Math.floor(room / 5.6);
    if (letters > 1)
      Object.assign(context, { fillStyle: colour, textAlign, globalAlpha: 1 }).fillText(
        text.length > letters ? `${text.slice(0, letters - 1)}…` : text,
        x,
        y,
      );
  };

  layout.onsets.forEach((onset, epoch) => {
    const [to, verdict] = [onset + layout.epoch_seconds, epochs[epoch]];
    if (onset > end || to <= frame.start || !verdict) return;
    if (verdict.bad) shade(colours.bad, 0.13, onset, to);
    if (epoch === cursor) shade(colours.accent, 1, onset, to, MARGIN.top - 2, 2);
    for (const border of [onset, to]) shade(colours.muted, 0.3, border, border);
    write(
      `${epoch + 1}${verdict.bad ? " ✕" : ""} ${explain(verdict)}`,
      verdict.bad ? colours.bad : colours.muted,
      "left",
      xOf(onset) + 4,
      MARGIN.top - 10,
      xOf(to) - xOf(onset) - 6,
    );
  });
  for (const { from, to } of spans.filter(({ bad }) => bad))
    shade(colours.bad, 0.8, from, to, MARGIN.top + height - 3, 3);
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

  const rowHeight = height / frame.rows;
  const shown = lines.slice(frame.firstRow, frame.firstRow + frame.rows);
  shown.forEach(({ name, row }, index) => {
    const [isBad, y] = [channels[row]?.bad === true, MARGIN.top + (index + 0.5) * rowHeight];
    if (index % Math.ceil(11 / rowHeight) === 0)
      write(
        isBad ? `✕ ${name}` : name,
        isBad ? colours.bad : colours.ink,
        "right",
        MARGIN.left - 8,
        y,
        MARGIN.left - 8,
      );
  });
  [...new Set(shown.map(({ unit }) => unit))].forEach((unit, index) => {
    const perPixel = (sizes.get(unit) ?? NaN) / frame.gain / rowHeight;
    const [size, x, y] = [roundDown(50 * perPixel), MARGIN.left + width + 6, MARGIN.top + height - 80 * index - 16];
    if (!(size > 0)) return;
    fill(colours.ink, 1, x, y - size / perPixel, 2, size / perPixel);
    write(`${size} ${unit}`, colours.ink, "left", x, y + 10);
  });
}
