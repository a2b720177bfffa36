// Everything around the traces: epochs, gaps, annotations, names, times and calibration marks.
import { explainEpoch } from "../state/review.ts";
import { Brush, colourOf } from "./brush.ts";
import { inLanes } from "./labels.ts";
import { hasOwnScale, MILLIMETRE, roundDown } from "./scales.ts";
import { gapsOf, inFrame, isTurnedOver, type Scene, spanOf } from "./scene.ts";
import { written } from "./times.ts";

const LANE = 13;
const MOST_LANES = 3;
const LONGEST_LABEL = 220;
const MOST_ANNOTATIONS = 500;
/** The height of the strip of microstates, and Okabe and Ito's colours for their classes. */
const STRIP = 16;
const CLASS_COLOURS = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#f0e442", "#999999"];
const TALLEST_MARK = 15 * MILLIMETRE;

export type Margin = Record<"left" | "right" | "top" | "bottom", number>;

const lanesOf = ({ annotations }: Pick<Scene, "annotations">): number => Math.min(MOST_LANES, annotations.length);

export function marginOf(scene: Pick<Scene, "annotations" | "epochs">): Margin {
  const top = 4 + LANE * lanesOf(scene) + (scene.epochs ? 17 : 0);
  return { left: 84, right: 64, top, bottom: 22 + (scene.epochs?.microstates ? STRIP : 0) };
}

class Surround extends Brush {
  private margin: Margin;
  private width: number;
  private height: number;

  constructor(
    canvas: HTMLCanvasElement,
    private scene: Scene,
  ) {
    super(canvas);
    const margin = (this.margin = marginOf(scene));
    this.width = canvas.clientWidth - margin.left - margin.right;
    this.height = canvas.clientHeight - margin.top - margin.bottom;
  }

  private xOf(time: number): number {
    const { start, seconds } = this.scene.frame;
    return this.margin.left + this.width * Math.max(0, Math.min(1, (time - start) / seconds));
  }

  private isInFrame(from: number, to: number): boolean {
    const { start, seconds } = this.scene.frame;
    return from <= start + seconds && to >= start;
  }

  private shade(
    colour: string,
    alpha: number,
    from: number,
    to: number,
    top = this.margin.top,
    down = this.height,
  ): void {
    if (!this.isInFrame(from, to)) return;
    this.fill(colour, alpha, this.xOf(from), top, Math.max(1, this.xOf(to) - this.xOf(from)), down);
  }

  epochs(): void {
    const [{ epochs, picked }, { colours, margin }] = [this.scene, this];
    epochs?.grounds.onsets.forEach((onset, epoch, onsets) => {
      const [to, standing] = [onset + epochs.grounds.seconds, epochs.standings[epoch]];
      if (!this.isInFrame(onset, to - 1e-6) || !standing) return;
      const isRejected = standing.verdict.bad && standing.unused === null;
      if (isRejected) this.shade(colours.bad, 0.13, onset, to);
      else if (standing.unused !== null) this.shade(colours.muted, 0.12, onset, to);
      if (epoch === picked.epoch) {
        this.shade(colours.accent, 1, onset, to, margin.top - 3, 3);
        this.shade(colours.accent, 0.06, onset, to);
      }
      for (const border of [onset, to]) this.shade(colours.muted, 0.3, border, border);
      const why = explainEpoch(standing) || (epochs.atAnEdge[epoch] ? "filter's edge" : "");
      // Epochs may overlap.
      const room = this.xOf(Math.min(to, onsets[epoch + 1] ?? to)) - this.xOf(onset) - 6;
      const [text, colour] = isRejected ? [`${epoch + 1} ✕`, colours.bad] : [epoch + 1, colours.muted];
      this.write(`${text} ${why}`.trim(), colour, "left", this.xOf(onset) + 4, margin.top - 11, room);
    });
  }

  /** Under the traces, each run with its class's name where there is room. */
  microstates(): void {
    const [sequence, { colours, margin, height }] = [this.scene.epochs?.microstates, this];
    if (!sequence) return;
    const [{ starts, classes, names }, top] = [sequence, margin.top + height + 2];
    this.write("Microstates", colours.muted, "right", margin.left - 8, top + STRIP / 2 - 1);
    const { start, seconds } = this.scene.frame;
    for (
      let run = Math.max(
        0,
        starts.findLastIndex((own) => own <= start),
      );
      run + 1 < starts.length;
      run++
    ) {
      const [from = 0, to = 0, number = NaN] = [starts[run], starts[run + 1], classes[run]];
      if (from > start + seconds) break;
      if (Number.isNaN(number)) continue;
      const [left, right] = [this.xOf(from), this.xOf(to)];
      this.fill(
        CLASS_COLOURS[number % CLASS_COLOURS.length] ?? colours.muted,
        0.55,
        left,
        top,
        right - left,
        STRIP - 2,
      );
      if (right - left > 9)
        this.write(names[number] ?? "", colours.ink, "center", (left + right) / 2, top + STRIP / 2 - 1);
    }
  }

  spans(): void {
    const [{ stretches, picked, facts, selection }, { colours, margin, height }] = [this.scene, this];
    for (const { from, to } of stretches) {
      this.shade(colours.bad, from === picked.stretch?.from ? 0.3 : 0.14, from, to);
      this.shade(colours.bad, 0.8, from, to, margin.top + height - 3, 3);
    }
    for (const [from, to] of gapsOf(facts).filter(([from, to]) => this.isInFrame(from, to))) {
      const [left, right] = [this.xOf(from), this.xOf(to)];
      this.shade(colours.line, 0.9, from, to);
      this.write("gap", colours.muted, "center", (left + right) / 2, margin.top + height / 2, right - left);
    }
    if (!selection) return;
    const { from, to } = spanOf(selection);
    this.shade(colours.accent, from === to ? 0.8 : 0.1, from, to);
  }

  annotations(): void {
    const { colours, margin } = this;
    const all = this.scene.annotations.filter(({ onset, duration }) => this.isInFrame(onset, onset + duration));
    const notes = all.slice(0, MOST_ANNOTATIONS).map((note) => {
      const text = this.fitted(note.label, LONGEST_LABEL);
      return { ...note, text, x: this.xOf(note.onset), width: this.widthOf(text) + 10 };
    });
    const places = inLanes(notes, lanesOf(this.scene), margin.left + this.width);
    notes.forEach(({ onset, duration, text, own }, index) => {
      const [place, colour] = [places[index], own === undefined ? colours.note : colours.accent];
      const y = 2 + LANE * (lanesOf(this.scene) - 1 - (place?.lane ?? 0));
      this.shade(colour, 0.6, onset, onset);
      this.shade(colour, 0.5, onset, onset + duration, margin.top, 3);
      if (!place) return;
      this.shade(colour, 0.6, onset, onset, y, LANE);
      this.write(text, colour, "left", place.left + 4, y + LANE / 2);
    });
    const unlabelled = all.length - places.filter(Boolean).length;
    if (unlabelled > 0) this.write(`+${unlabelled} more`, colours.note, "left", margin.left + this.width + 6, 9);
  }

  /** With a line each second, as on paper, unless the epochs have theirs. */
  times(): void {
    const [{ frame, end, epochs }, { colours, margin, width, height }] = [this.scene, this];
    const each = (step: number, draw: (time: number) => void): void => {
      for (let at = Math.ceil(frame.start / step - 1e-9); at * step <= frame.start + frame.seconds + 1e-9; at++)
        draw(at * step);
    };
    const tick = roundDown(frame.seconds / Math.max(2, width / 180));
    const decimals = Math.max(0, -Math.floor(Math.log10(tick)));
    each(tick, (at) =>
      this.write(
        written(at, end, decimals),
        colours.muted,
        "center",
        this.xOf(at),
        margin.top + height + margin.bottom - 10,
      ),
    );
    if (!epochs) each(frame.seconds <= 60 ? Math.min(1, tick) : tick, (at) => this.shade(colours.line, 1, at, at));
  }

  names(): void {
    const [{ rows, picked, selection }, { colours, margin, height }] = [this.scene, this];
    const every = Math.ceil(11 / (height * rows.height));
    inFrame(this.scene).forEach((line, index) => {
      const y = margin.top + height * (rows.centres[index] ?? 0);
      if ([picked.line, selection?.line].includes(line.name))
        this.fill(colours.accent, 0.16, 0, y - 8, margin.left - 4, 16);
      const name = line.is_bad ? `✕ ${line.name}` : line.name;
      if (index % every === 0) this.write(name, colourOf(line, colours), "right", margin.left - 8, y, margin.left - 8);
    });
  }

  /** One for each unit of brain signal, from the top down, and a short one beside each line with a scale of its own. */
  calibration(): void {
    const [{ rows, sensitivities }, { colours, margin, height }] = [this.scene, this];
    const [x, room] = [margin.left + this.width + 6, margin.right - 12];
    const marked = new Set<string>();
    inFrame(this.scene).forEach((line, index) => {
      const perPixel = (sensitivities.get(line.scale) ?? 1) / MILLIMETRE;
      if (hasOwnScale(line)) {
        const [size, y] = [
          roundDown(perPixel * 0.9 * height * rows.height),
          margin.top + height * (rows.centres[index] ?? 0),
        ];
        this.fill(colours.muted, 1, x, y - size / perPixel / 2, 2, size / perPixel);
        this.write(`${size} ${line.unit}`, colours.muted, "left", x + 5, y, room);
      } else if (!marked.has(line.scale)) {
        const [size, top] = [roundDown(perPixel * TALLEST_MARK), margin.top + 20 + 110 * marked.size];
        marked.add(line.scale);
        this.fill(colours.ink, 1, x, top, 2, size / perPixel);
        this.write(isTurnedOver(this.scene, line) ? "neg. up" : "pos. up", colours.muted, "left", x, top - 9);
        this.write(String(size), colours.ink, "left", x + 5, top + 6, room);
        this.write(line.unit, colours.ink, "left", x + 5, top + 19, room);
      }
    });
  }
}

export function paintSurround(canvas: HTMLCanvasElement, scene: Scene): void {
  const surround = new Surround(canvas, scene);
  surround.times();
  surround.epochs();
  surround.microstates();
  surround.spans();
  surround.annotations();
  surround.names();
  surround.calibration();
}
