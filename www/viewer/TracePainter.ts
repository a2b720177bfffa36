import type { Tile } from "../generated/entrospect.js";
import { rowCentre, rowShare } from "./frame.ts";
import type { Colours, Scene } from "./paint.ts";
import { tileSeconds, type Tiles } from "./tiles.ts";
import { drawTrace, Sampler } from "./traces.ts";

function packed(colour: string): number {
  const rgb = parseInt(colour.length === 4 ? colour.slice(1).replace(/./g, "$&$&") : colour.slice(1), 16);
  return ((rgb & 0xff) << 16) | (rgb & 0xff00) | (rgb >> 16);
}

/** Draws the traces. While scrolling it moves what is there, and draws only the strip that comes into view. */
export class TracePainter {
  /** Each trace's middle, by layer and row, as of the last whole drawing. */
  private middles: number[][] = [];
  private drawn: { look: string; tiles: Tiles; firstPixel: number } | undefined;

  constructor(private canvas: HTMLCanvasElement) {}

  /** Makes the next drawing a whole one, which centres each trace again. */
  forget(): void {
    this.drawn = undefined;
  }

  /** Says whether all of the traces were there to draw. */
  paint(scene: Scene, tiles: Tiles, colours: Colours): boolean {
    const { canvas, drawn } = this;
    const { start, ...frame } = scene.frame;
    const ratio = Math.min(devicePixelRatio, 2);
    const [width, height] = [
      Math.max(1, Math.round(canvas.clientWidth * ratio)),
      Math.max(1, Math.round(canvas.clientHeight * ratio)),
    ];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const look = JSON.stringify([
      frame,
      width,
      height,
      colours,
      scene.showsRecorded,
      scene.sizes,
      scene.channels.map(({ bad }) => bad),
    ]);
    const firstPixel = Math.floor((start / frame.seconds) * width);
    const shift = drawn?.look === look && drawn.tiles === tiles ? firstPixel - drawn.firstPixel : Infinity;
    if (shift === 0) return true;

    const context = canvas.getContext("2d") as CanvasRenderingContext2D;
    const isWhole = Math.abs(shift) > width / 4;
    const [left, columns] = isWhole ? [0, width] : [shift > 0 ? width - shift : 0, Math.abs(shift)];
    if (!isWhole) Object.assign(context, { globalCompositeOperation: "copy" }).drawImage(canvas, -shift, 0);
    // One more column on the left, for the line to start from.
    const strip = new ImageData(columns + 1, height);
    const sampler = (layer: keyof Tile): Sampler =>
      new Sampler(
        tiles,
        layer,
        tileSeconds(frame.seconds),
        ((firstPixel + left - 1) * frame.seconds) / width,
        frame.seconds / width,
        strip.width,
      );
    const cleaned = sampler("cleaned");
    if (isWhole) this.middles = [];
    if (!cleaned.isEmpty)
      this.draw(strip, scene, scene.showsRecorded ? [sampler("recorded"), cleaned] : [cleaned], colours, ratio);
    context.putImageData(strip, left - 1, 0, 1, 0, columns, height);
    this.drawn = cleaned.isComplete ? { look, tiles, firstPixel } : undefined;
    return cleaned.isComplete;
  }

  /** The cleaned layer is the last. */
  private draw(
    strip: ImageData,
    { frame, lines, sizes, channels }: Scene,
    layers: Sampler[],
    colours: Colours,
    thickness: number,
  ): void {
    const [pixels, rowHeight, cleaned] = [
      new Uint32Array(strip.data.buffer),
      strip.height * rowShare(frame),
      layers.at(-1) as Sampler,
    ];
    const [raw = 0, bad = 0, ink = 0] = [colours.raw, colours.bad, colours.ink].map(packed);
    layers.forEach((sampler, layer) => {
      const middles = (this.middles[layer] ??= []);
      lines.slice(frame.firstRow, frame.firstRow + frame.rows).forEach(({ unit, row, less }, index) => {
        const colour = sampler !== cleaned ? raw : channels[row]?.bad || channels[less ?? -1]?.bad ? bad : ink;
        const scale = (rowHeight * frame.gain) / (sizes[unit] ?? 1);
        const own = sampler.read(frame.firstRow + index);
        const middle = (middles[index] = Number.isFinite(middles[index]) ? (middles[index] as number) : own);
        drawTrace(pixels, sampler, {
          y: strip.height * rowCentre(frame, index),
          middle,
          scale,
          reach: 3 * rowHeight,
          thickness,
          colour,
        });
      });
    });
  }
}
