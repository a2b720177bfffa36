// What the viewer shows, and the ways that it can move.

export interface Frame {
  start: number;
  seconds: number;
  firstRow: number;
  rows: number;
  /** Multiplies the scale that suits the usual signal. */
  gain: number;
}

export interface Extent {
  end: number;
  rows: number;
}

const LONGEST_SECONDS = 160;
const SHORTEST_SECONDS = 0.25;
const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(value, high));

/** Above the first row and below the last, so that their traces have room to swing. */
const SPARE_ROWS = 0.75;

/** These two are shares of the traces' height. */
export const rowShare = ({ rows }: Frame): number => 1 / (rows + 2 * SPARE_ROWS);
export const rowCentre = (frame: Frame, index: number): number => (SPARE_ROWS + index + 0.5) * rowShare(frame);
/** Among the rows that are shown, the nearest to that share of the height. */
export const rowAt = (frame: Frame, share: number): number =>
  clamp(Math.floor(share / rowShare(frame) - SPARE_ROWS), 0, frame.rows - 1);

export function within(frame: Frame, extent: Extent): Frame {
  const seconds = clamp(frame.seconds, SHORTEST_SECONDS, Math.min(LONGEST_SECONDS, extent.end));
  const rows = clamp(Math.round(frame.rows), 1, extent.rows);
  const [start, firstRow] = [
    clamp(frame.start, 0, extent.end - seconds),
    clamp(Math.round(frame.firstRow), 0, extent.rows - rows),
  ];
  return { start, seconds, firstRow, rows, gain: clamp(frame.gain, 1e-4, 1e4) };
}

/** `anchor` is the share of the window that stays where it is. */
export function zoomed({ start, seconds }: Frame, factor: number, anchor = 0): Partial<Frame> {
  const next = clamp(seconds * factor, SHORTEST_SECONDS, LONGEST_SECONDS);
  return { start: start + anchor * (seconds - next), seconds: next };
}

/** MNE-Python's keys, and EDFbrowser's for paging. */
export function byKey(frame: Frame, { key, shiftKey }: KeyboardEvent): Partial<Frame> | undefined {
  const { start, seconds, firstRow, rows, gain } = frame;
  const step = shiftKey ? seconds : seconds / 4;
  const moves: Record<string, Partial<Frame>> = {
    ArrowLeft: { start: start - step },
    ArrowRight: { start: start + step },
    PageUp: { start: start - seconds },
    PageDown: { start: start + seconds },
    ArrowUp: { firstRow: firstRow - rows },
    ArrowDown: { firstRow: firstRow + rows },
    Home: zoomed(frame, 1 / 2),
    End: zoomed(frame, 2),
    "+": { gain: gain * 1.25 },
    "=": { gain: gain * 1.25 },
    "-": { gain: gain / 1.25 },
    "[": { rows: Math.floor(rows / 1.5) },
    "]": { rows: Math.ceil(rows * 1.5) },
  };
  return moves[key];
}

export function byWheel(frame: Frame, event: WheelEvent, anchor: number): Partial<Frame> {
  const turn =
    (Math.abs(event.deltaX) > Math.abs(event.deltaY) ? event.deltaX : event.deltaY) * (event.deltaMode === 0 ? 1 : 33);
  if (event.ctrlKey || event.metaKey) return zoomed(frame, 1.002 ** turn, anchor);
  if (event.altKey) return { gain: frame.gain * 0.998 ** turn };
  if (event.shiftKey) return { firstRow: frame.firstRow + Math.sign(turn) * Math.ceil(frame.rows / 8) };
  return { start: frame.start + (frame.seconds * turn) / 1000 };
}

/** The greatest of 1, 2, 5, 10, … that is at most `value`. */
export function roundDown(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return Number((([5, 2].find((step) => step * decade <= value) ?? 1) * decade).toPrecision(1));
}
