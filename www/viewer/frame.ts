// What the viewer shows, and the ways that it can move.

export interface Frame {
  start: number;
  seconds: number;
  firstRow: number;
  rows: number;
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
const BETWEEN_CHAINS = 0.5;

/** Where the shown lines lie, in shares of the traces' height. */
export interface Rows {
  centres: number[];
  height: number;
}

export function rowsOf(lines: { chain: number }[]): Rows {
  let place = SPARE_ROWS - 0.5;
  const step = (index: number): number =>
    index > 0 && lines[index - 1]?.chain !== lines[index]?.chain ? 1 + BETWEEN_CHAINS : 1;
  const places = lines.map((_, index) => (place += step(index)));
  const height = 1 / (place + 0.5 + SPARE_ROWS);
  return { centres: places.map((own) => own * height), height };
}

/** The nearest to that share of the height. */
export function rowAt({ centres }: Rows, share: number): number {
  const distances = centres.map((centre) => Math.abs(centre - share));
  return distances.indexOf(Math.min(...distances));
}

export function within(frame: Frame, extent: Extent): Frame {
  const seconds = clamp(frame.seconds, SHORTEST_SECONDS, Math.min(LONGEST_SECONDS, extent.end));
  const rows = clamp(Math.round(frame.rows), 1, extent.rows);
  const [start, firstRow] = [
    clamp(frame.start, 0, extent.end - seconds),
    clamp(Math.round(frame.firstRow), 0, extent.rows - rows),
  ];
  return { start, seconds, firstRow, rows };
}

/** `anchor` is the share of the window that stays where it is. */
export function zoomed({ start, seconds }: Frame, factor: number, anchor = 0): Partial<Frame> {
  const next = clamp(seconds * factor, SHORTEST_SECONDS, LONGEST_SECONDS);
  return { start: start + anchor * (seconds - next), seconds: next };
}

/** MNE-Python's keys, and EDFbrowser's for paging. */
export function byKey(frame: Frame, { key, shiftKey }: KeyboardEvent): Partial<Frame> | undefined {
  const { start, seconds, firstRow, rows } = frame;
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
    "[": { rows: Math.floor(rows / 1.5) },
    "]": { rows: Math.ceil(rows * 1.5) },
  };
  return moves[key];
}

/** In pixels. */
export const turnOf = ({ deltaX, deltaY, deltaMode }: WheelEvent): number =>
  (Math.abs(deltaX) > Math.abs(deltaY) ? deltaX : deltaY) * (deltaMode === 0 ? 1 : 33);

export function byWheel(frame: Frame, event: WheelEvent, anchor: number): Partial<Frame> {
  const turn = turnOf(event);
  if (event.ctrlKey || event.metaKey) return zoomed(frame, 1.002 ** turn, anchor);
  if (event.shiftKey) return { firstRow: frame.firstRow + Math.sign(turn) * Math.ceil(frame.rows / 8) };
  return { start: frame.start + (frame.seconds * turn) / 1000 };
}
