import type { Line, Tile } from "../generated/entrospect.js";
import { colourOf, type Colours } from "./brush.ts";
import { hasOwnScale, MILLIMETRE } from "./scales.ts";
import { inFrame, isTurnedOver, type Scene } from "./scene.ts";
import { tileSeconds, type Tiles } from "./tiles.ts";
import { drawTrace, Sampler } from "./traces.ts";

/** A trace is cut off this many rows from its own, but brain signal not within so many millimetres. */
const REACH_ROWS = 3;
const REACH_MILLIMETRES = 30;

function packed(colour: string): number {
  const rgb = parseInt(colour.length === 4 ? colour.slice(1).replace(/./g, "$&$&") : colour.slice(1), 16);
  return ((rgb & 0xff) << 16) | (rgb & 0xff00) | (rgb >> 16);
}

/** Draws the traces. While scrolling it moves what is there, and draws only the strip that comes into view. */
export class TracePainter {
  /** Each trace's middle, by layer and row, as of the last whole drawing. */
  private middles: number[][] = [];
  private drawn: { look: string; tiles: Tiles; firstPixel: number; isShifted: boolean } | undefined;

  constructor(private canvas: HTMLCanvasElement) {}

  /** Makes the next drawing a whole one if the last was not, which centres each trace again. Says whether it did. */
  forgetIfShifted(): boolean {
    if (!this.drawn?.isShifted) return false;
    this.drawn = undefined;
    return true;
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
    const look = JSON.stringify([frame, width, height, colours, [...scene.sensitivities], scene.isNegativeUp]);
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
    const front = sampler("front");
    if (isWhole) this.middles = [];
    if (!front.isEmpty) this.draw(strip, scene, [sampler("behind"), front], colours, ratio);
    context.putImageData(strip, left - 1, 0, 1, 0, columns, height);
    this.drawn = front.isComplete ? { look, tiles, firstPixel, isShifted: !isWhole } : undefined;
    return front.isComplete;
  }

  /** `ratio` is the canvas's pixels in a CSS pixel. */
  private draw(
    strip: ImageData,
    scene: Scene,
    layers: [behind: Sampler, front: Sampler],
    colours: Colours,
    ratio: number,
  ): void {
    const { frame, rows, sensitivities } = scene;
    const [pixels, reach] = [new Uint32Array(strip.data.buffer), REACH_ROWS * strip.height * rows.height];
    layers.forEach((sampler, layer) => {
      if (sampler.isEmpty) return;
      const [middles, isFront] = [(this.middles[layer] ??= []), layer === 1];
      const colour = (line: Line): string => {
        if (!isFront) return colours.raw;
        // Over the recorded signal, only the names keep their sides' colours.
        return layers[0].isEmpty ? colourOf(line, colours) : line.is_bad ? colours.bad : colours.ink;
      };
      inFrame(scene).forEach((line, index) => {
        if (!isFront && hasOwnScale(line)) return;
        const own = sampler.read(frame.firstRow + index);
        const upwards = isTurnedOver(scene, line) ? -1 : 1;
        drawTrace(pixels, sampler, {
          y: strip.height * (rows.centres[index] ?? 0),
          middle: (middles[index] = Number.isFinite(middles[index]) ? (middles[index] as number) : own),
          scale: (upwards * ratio * MILLIMETRE) / (sensitivities.get(line.scale) ?? 1),
          reach: hasOwnScale(line) ? reach : Math.max(reach, REACH_MILLIMETRES * MILLIMETRE * ratio),
          thickness: ratio,
          colour: packed(colour(line)),
        });
      });
    });
  }
}
