import type { Shown } from "../core/jobs.ts";
import type { Tile } from "../generated/entrospect.js";
import { alert } from "../state/alerts.ts";
import { aside } from "../state/workers.ts";

const MOST_TILES = 32;
/** Enough for the next page. */
const AHEAD = 4;
/** A window that takes longer than this to arrive is drawn in parts. */
const PATIENCE_MILLISECONDS = 150;

/** A window shows two or three tiles, each with at least as many columns as it has pixels. */
export const tileSeconds = (windowSeconds: number): number => 2 ** Math.round(Math.log2(windowSeconds / 2));

const keyOf = (seconds: number, index: number): string => `${seconds}/${index}`;

/** The min/max summaries of one signal in one montage, read as they are needed. */
export class Tiles {
  private held = new Map<string, Tile>();
  private wanted: [number, number][] = [];
  /** Those that the last drawing asked for and had to do without. */
  private missed = new Set<string>();
  private waitingSince = 0;
  private isLoading = false;

  constructor(
    readonly shown: Shown,
    private end: number,
    private arrived: () => void,
  ) {}

  /** For drawing. If it has not come yet, `arrived` is called when it has. */
  get(seconds: number, index: number): Tile | undefined {
    const tile = this.held.get(keyOf(seconds, index));
    if (!tile && index >= 0) this.missed.add(keyOf(seconds, index));
    return tile;
  }

  /** Those in the window first, then those beside it. Earlier wishes are forgotten. */
  want(from: number, to: number): void {
    const seconds = tileSeconds(to - from);
    const [first, last] = [Math.floor(from / seconds), Math.floor(to / seconds)];
    const indices = [
      ...Array.from({ length: last - first + 1 + AHEAD }, (_, step) => first + step),
      first - 1,
      first - 2,
      first - 3,
    ];
    this.wanted = indices.filter((index) => index >= 0 && index * seconds < this.end).map((index) => [seconds, index]);
    this.missed.clear();
    this.waitingSince = performance.now();
    void this.load();
  }

  close(): void {
    this.wanted = [];
  }

  private async load(): Promise<void> {
    const lacking = this.wanted.filter((own) => !this.held.has(keyOf(...own)));
    const next = lacking.find((own) => this.missed.has(keyOf(...own))) ?? lacking[0];
    if (this.isLoading || !next) return;
    const [seconds, index] = next;
    this.isLoading = true;
    try {
      this.held.set(
        keyOf(seconds, index),
        await aside.run((core) => core.tile(this.shown, index * seconds, (index + 1) * seconds)),
      );
    } catch (thrown) {
      // Loading stays stopped, so that one fault gives one message.
      if (this.wanted.length > 0) alert(thrown);
      return;
    }
    for (const oldest of [...this.held.keys()].slice(0, -MOST_TILES)) this.held.delete(oldest);
    this.isLoading = false;
    const wasMissed = this.missed.delete(keyOf(seconds, index));
    const isLate = performance.now() - this.waitingSince > PATIENCE_MILLISECONDS;
    if (wasMissed && (this.missed.size === 0 || isLate)) this.arrived();
    await this.load();
  }
}
