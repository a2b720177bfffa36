// Traces go straight into pixels, a column at a time: as canvas paths, 148 channels take several frames.
import type { Tile } from "../generated/entrospect.js";
import type { Tiles } from "./tiles.ts";

/** One layer of the tiles, looked up for each column of pixels. */
export class Sampler {
  readonly lows: Float32Array;
  readonly highs: Float32Array;
  private spans: { from: number; to: number; extents: Float32Array; columns: number; first: number; step: number }[] =
    [];

  /** Whether every tile that it needs has arrived. */
  readonly isComplete: boolean = true;

  /** `width` pixels from `start`, each `perPixel` seconds, out of tiles that are `length` seconds long. */
  constructor(tiles: Tiles, layer: keyof Tile, length: number, start: number, perPixel: number, width: number) {
    [this.lows, this.highs] = [new Float32Array(width), new Float32Array(width)];
    for (let index = Math.floor(start / length); index * length < start + (width - 1) * perPixel; index++) {
      const tile = tiles.get(length, index);
      this.isComplete &&= tile !== undefined || index < 0;
      const { columns, extents } = tile?.[layer] ?? {};
      if (!columns || !extents) continue;
      const pixel = (time: number): number => Math.max(0, Math.min(width, Math.ceil((time - start) / perPixel)));
      const [from, to] = [pixel(index * length), pixel((index + 1) * length)];
      this.spans.push({
        from,
        to,
        extents,
        columns,
        first: ((start + from * perPixel) / length - index) * columns,
        step: (perPixel / length) * columns,
      });
    }
  }

  get isEmpty(): boolean {
    return this.spans.length === 0;
  }

  /** Fills `lows` and `highs` for one row, with NaN where there is no signal, and gives their middle. */
  read(row: number): number {
    const { lows, highs } = this;
    let [sum, count] = [0, 0];
    lows.fill(NaN);
    for (const { from, to, extents, columns, first, step } of this.spans) {
      const base = 2 * row * columns;
      for (let x = from; x < to; x++) {
        const position = Math.max(0, first + (x - from) * step);
        const column = Math.min(position | 0, columns - 1);
        let low = extents[base + 2 * column] as number;
        let high = extents[base + 2 * column + 1] as number;
        if (step < 1 && low === high) {
          const next = base + 2 * Math.min(column + 1, columns - 1);
          low = high = low + (position - column) * ((extents[next] as number) - low);
        }
        for (let other = column + 1, last = Math.min((position + step) | 0, columns); other < last; other++) {
          low = Math.min(low, extents[base + 2 * other] as number);
          high = Math.max(high, extents[base + 2 * other + 1] as number);
        }
        lows[x] = low;
        highs[x] = high;
        if (low <= high) {
          sum += low + high;
          count += 2;
        }
      }
    }
    return sum / count;
  }
}

export interface Stroke {
  /** The row's centre line, the signal that lies on it, and pixels upwards for each unit of signal. */
  y: number;
  middle: number;
  scale: number;
  /** Beyond this many pixels from the centre line, the trace is cut off. */
  reach: number;
  thickness: number;
  /** Blue, green and red from the high byte. */
  colour: number;
}

/** Draws the row that `sampler` read last. */
export function drawTrace(
  pixels: Uint32Array,
  sampler: Sampler,
  { y, middle, scale, reach, thickness, colour }: Stroke,
): void {
  const centre = y + scale * middle;
  const [uppers, lowers] = scale > 0 ? [sampler.highs, sampler.lows] : [sampler.lows, sampler.highs];
  const width = uppers.length;
  const [ceiling, floor] = [Math.max(0, y - reach), Math.min(pixels.length / width - 0.001, y + reach)];
  let [lastTop, lastBottom] = [NaN, NaN];
  for (let x = 0; x < width; x++) {
    const ownTop = centre - scale * (uppers[x] as number);
    const ownBottom = centre - scale * (lowers[x] as number);
    // Reaching back to the last column keeps the line unbroken.
    let top = (lastBottom < ownTop ? lastBottom : ownTop) - thickness / 2;
    let bottom = (lastTop > ownBottom ? lastTop : ownBottom) + thickness / 2;
    lastTop = ownBottom === ownBottom ? ownTop : NaN;
    lastBottom = ownBottom;
    if (top < ceiling) top = ceiling;
    if (bottom > floor) bottom = floor;
    if (!(top < bottom)) continue;
    const [first, last] = [top | 0, bottom | 0];
    pixels[first * width + x] = colour | (((first + 1 - top) * 255) << 24);
    for (let line = first + 1; line < last; line++) pixels[line * width + x] = colour | 0xff000000;
    if (last > first) pixels[last * width + x] = colour | (((bottom - last) * 255) << 24);
  }
}
