// Every recording's figures of quality side by side.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { QualityRow } from "../generated/entrospect.js";
import { reviewOf, showReview } from "../state/queue.ts";
import { unmeasured } from "../state/runner.ts";
import { quality, tasks } from "../state/study.ts";
import { count } from "../state/words.ts";
import { collator, type Order } from "./columns.ts";

const SHOWN_AT_FIRST = 12;
const SHOWN_MORE = 200;
const THUMBNAIL = { width: 96, height: 24 };

type Row = QualityRow & { name: string; rank: number };

interface Column {
  heading: string;
  help: string;
  /** The more, the worse, where that can be said. */
  valueOf: (row: Row) => number | null;
  textOf: (row: Row) => string;
  /** The codes of the flags that it raises. */
  flags: string[];
}

const decibels = (value: number | null): string => (value === null ? "–" : `${Math.round(value)} dB`.replace("-", "−"));

const COLUMNS: Column[] = [
  {
    heading: "Rejected",
    help: "Epochs rejected, of those that the recipe has a use for",
    valueOf: ({ figures: { rejected, kept } }) => rejected / Math.max(1, rejected + kept),
    textOf: ({ figures: { rejected, kept } }) => `${rejected} of ${rejected + kept}`,
    flags: ["epochs"],
  },
  {
    heading: "Bad channels",
    help: "Of the channels that are analysed",
    valueOf: ({ figures }) => figures.bad_channels,
    textOf: ({ figures }) => `${figures.bad_channels} of ${figures.channels}`,
    flags: ["channels"],
  },
  {
    heading: "Components",
    help: "Independent components removed",
    valueOf: ({ figures }) => figures.components_removed,
    textOf: ({ figures }) => (figures.components > 0 ? `${figures.components_removed} of ${figures.components}` : "–"),
    flags: ["components"],
  },
  {
    heading: "Amplitude",
    help: "The root mean square of the signal that is measured",
    valueOf: ({ figures }) => figures.amplitude,
    textOf: ({ amplitude }) => amplitude ?? "–",
    flags: ["amplitude", "implausible"],
  },
  {
    heading: "Mains",
    help: "The mains peak over the spectrum beside it, as recorded",
    valueOf: ({ figures }) => figures.mains_db,
    textOf: ({ figures }) => decibels(figures.mains_db),
    flags: ["mains"],
  },
  {
    heading: "Muscle",
    help: "The density at 25–45 Hz over that at 2–25 Hz, as recorded",
    valueOf: ({ figures }) => figures.muscle_db,
    textOf: ({ figures }) => decibels(figures.muscle_db),
    flags: ["muscle"],
  },
];

function sorted(rows: Row[], { key, isDescending }: Order): Row[] {
  const sign = isDescending ? -1 : 1;
  if (key === "Recording") return rows.toSorted((a, b) => sign * collator.compare(a.name, b.name));
  const valueOf = COLUMNS.find(({ heading }) => heading === key)?.valueOf ?? (({ rank }: Row) => -rank);
  const [known, blank] = [rows.filter((row) => valueOf(row) !== null), rows.filter((row) => valueOf(row) === null)];
  return [...known.sort((a, b) => sign * ((valueOf(a) ?? 0) - (valueOf(b) ?? 0))), ...blank];
}

/** The least and the greatest level of each unit's spectra, so that all are drawn to one scale. */
function rangesOf(rows: Row[]): Map<string, [number, number]> {
  const ranges = new Map<string, [number, number]>();
  for (const { figures } of rows) {
    const unit = JSON.stringify(figures.unit);
    const levels = [...(ranges.get(unit) ?? []), ...figures.spectrum.filter((level) => level !== null)];
    if (levels.length > 0) ranges.set(unit, [Math.min(...levels), Math.max(...levels)]);
  }
  return ranges;
}

function Thumbnail({ row, range: [low, high] = [0, 1] }: { row: Row; range?: [number, number] }): JSX.Element {
  const { width, height } = THUMBNAIL;
  const { spectrum } = row.figures;
  const points = spectrum.flatMap((level, index) =>
    level === null ? [] : [(width * index) / spectrum.length, 1 + ((height - 2) * (high - level)) / (high - low || 1)],
  );
  return (
    <svg class="thumbnail" width={width} height={height} role="img" aria-label={`Spectrum of ${row.name}`}>
      <polyline points={points.map((value) => value.toFixed(1)).join(" ")} />
    </svg>
  );
}

function Standing({ row }: { row: Row }): JSX.Element {
  const { is_reviewed, excluded } = reviewOf(row);
  return (
    <td class="flags">
      {excluded !== null ? <span class="tag">excluded</span> : is_reviewed && <span class="tag">reviewed</span>}{" "}
      {row.flags.map(({ text }) => text).join("; ")}
    </td>
  );
}

export function QualityCard(): JSX.Element | null {
  const [order, setOrder] = useState<Order>({ key: "Flags", isDescending: true });
  const [most, setMost] = useState(SHOWN_AT_FIRST);
  if (quality.value.length === 0) return null;
  const names = new Map(tasks.value.map(({ id, member }) => [id, member.recording]));
  const rows = quality.value.map((row, rank) => ({ ...row, rank, name: names.get(row.task) ?? "" }));
  const ranges = rangesOf(rows);
  const flagged = rows.filter(({ flags }) => flags.length > 0).length;
  const heading = (key: string, help: string): JSX.Element => (
    <th
      key={key}
      scope="col"
      aria-sort={order.key !== key ? undefined : order.isDescending ? "descending" : "ascending"}
    >
      <button
        title={help}
        onClick={() => setOrder({ key, isDescending: order.key === key ? !order.isDescending : key !== "Recording" })}
      >
        {key}
      </button>
    </th>
  );
  return (
    <section class="card" aria-labelledby="quality-heading">
      <h2 id="quality-heading">Quality</h2>
      <p class="quiet">
        {flagged === 0 ? "None" : flagged} of the {rows.length} measured {flagged > 1 ? "are" : "is"} flagged. A flag
        asks for a look, and leaves nobody out; Review can exclude a recording.
        {unmeasured.value > 0 && " Flags may change until all are measured."}
      </p>
      <div class="scrolls">
        <table class="quality">
          <thead>
            <tr>
              {heading("Recording", "Sort by name")}
              <th scope="col">Spectrum, 1–40 Hz</th>
              {COLUMNS.map((column) => heading(column.heading, column.help))}
              {heading("Flags", "The worst first")}
            </tr>
          </thead>
          <tbody>
            {sorted(rows, order)
              .slice(0, most)
              .map((row) => (
                <tr key={row.task}>
                  <td>
                    <button
                      class="link"
                      aria-label={`Look at ${row.name}`}
                      onClick={() => showReview({ recording: row.recording, id: row.task })}
                    >
                      {row.name}
                    </button>
                  </td>
                  <td>
                    <Thumbnail row={row} range={ranges.get(JSON.stringify(row.figures.unit))} />
                  </td>
                  {COLUMNS.map(({ heading, textOf, flags }) => (
                    <td key={heading} class={row.flags.some(({ code }) => flags.includes(code)) ? "failed" : undefined}>
                      {textOf(row)}
                    </td>
                  ))}
                  <Standing row={row} />
                </tr>
              ))}
          </tbody>
        </table>
      </div>
      {most < rows.length && (
        <button onClick={() => setMost(most + SHOWN_MORE)}>
          Show {count(Math.min(SHOWN_MORE, rows.length - most), "more row")}
        </button>
      )}
    </section>
  );
}
