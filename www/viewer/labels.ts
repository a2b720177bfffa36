// Annotations' labels in lanes above the traces, so that none hides another.

export interface Placed {
  left: number;
  lane: number;
}

/** For labels in the order of time, each at its `x` unless it would pass `right`. One that no lane has room for gets none. */
export function inLanes(labels: { x: number; width: number }[], lanes: number, right: number): (Placed | undefined)[] {
  const freeFrom = Array.from({ length: lanes }, () => -Infinity);
  return labels.map(({ x, width }) => {
    const left = Math.min(x, right - width);
    const lane = freeFrom.findIndex((free) => free <= left);
    if (lane < 0) return undefined;
    freeFrom[lane] = left + width;
    return { left, lane };
  });
}
