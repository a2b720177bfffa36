// Drawing on a canvas in the theme's colours.
import type { Line } from "../generated/entrospect.js";

const COLOURS = ["ink", "muted", "line", "accent", "bad", "raw", "note", "left-side", "right-side"] as const;
export type Colours = Record<(typeof COLOURS)[number], string>;

export function coloursOf(element: Element): Colours {
  const style = getComputedStyle(element);
  return Object.fromEntries(COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`).trim()])) as Colours;
}

/** Beside the red of the right side, a bad line is grey. */
export function colourOf({ is_bad, side }: Line, colours: Colours): string {
  if (is_bad) return colours.muted;
  return side === null ? colours.ink : colours[`${side}-side`];
}

/** It clears its canvas, and draws on it in CSS pixels at the screen's resolution. */
export class Brush {
  readonly colours: Colours;
  private context: CanvasRenderingContext2D;

  constructor(canvas: HTMLCanvasElement) {
    const [width, height] = [
      Math.round(canvas.clientWidth * devicePixelRatio),
      Math.round(canvas.clientHeight * devicePixelRatio),
    ];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.colours = coloursOf(canvas);
    this.context = canvas.getContext("2d") as CanvasRenderingContext2D;
    this.context.resetTransform();
    this.context.clearRect(0, 0, width, height);
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.font = "11px system-ui, sans-serif";
    this.context.textBaseline = "middle";
  }

  fill(fillStyle: string, globalAlpha: number, x: number, y: number, across: number, down: number): void {
    Object.assign(this.context, { fillStyle, globalAlpha }).fillRect(x, y, across, down);
  }

  widthOf(text: string): number {
    return this.context.measureText(text).width;
  }

  /** Cut short to fit `room`; empty if not even a few letters do. */
  fitted(text: string, room: number): string {
    const width = this.widthOf(text);
    if (width <= room) return text;
    const letters = Math.floor((text.length * room) / width) - 2;
    return letters > 0 ? `${text.slice(0, letters)}…` : "";
  }

  write(text: string, fillStyle: string, textAlign: CanvasTextAlign, x: number, y: number, room = Infinity): void {
    Object.assign(this.context, { fillStyle, textAlign, globalAlpha: 1 }).fillText(this.fitted(text, room), x, y);
  }
}
