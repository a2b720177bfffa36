import { computed } from "@preact/signals";
import type { JSX } from "preact";
import type { TableChoices } from "../core/types.ts";
import { derived } from "../state/derived.ts";
import { assume } from "../state/intake.ts";
import { assumptions, complain, nameOf, recordings, screen } from "../state/study.ts";
import { aside } from "../state/workers.ts";
import { toNumber, Typed } from "./Fields.tsx";
import { Rows } from "./SectionCard.tsx";

const OPTIONS: [keyof TableChoices, string, [string | boolean, string][]][] = [
  [
    "separator",
    "Cells are separated by",
    [
      [",", "commas"],
      [";", "semicolons"],
      ["\t", "tabs"],
      [" ", "spaces"],
      ["|", "bars"],
    ],
  ],
  [
    "decimal_comma",
    "Decimal sign",
    [
      [false, "point"],
      [true, "comma"],
    ],
  ],
  [
    "rows_are_channels",
    "Each channel is a",
    [
      [false, "column"],
      [true, "row"],
    ],
  ],
];

/** A table that could not be read comes first, since it needs the corrections most. */
const shown = computed(() => {
  const present = recordings.value.filter(({ isAbsent }) => !isAbsent);
  const failed = present.find(({ facts, place }) => !facts && /\.(csv|tsv|txt|asc|dat)$/i.test(place));
  return failed ?? present.find(({ facts }) => facts?.format === "table");
});

const preview = derived(
  () => (screen.value === "Recordings" ? shown.value : undefined),
  ({ place, assumptions }) => aside.run((core) => core.preview(place, assumptions.table ?? {})),
);

function choose(change: TableChoices): void {
  assume(({ table }) => ({ table: { ...table, ...change } }));
}

function setRate(text: string): void {
  const rate = toNumber(text);
  if (typeof rate === "string" && text !== "")
    complain(`“${text}” is not a sampling rate`, "Give a number of hertz, such as 256.");
  else choose({ rate: typeof rate === "number" ? rate : null });
}

export function TablePreview(): JSX.Element | null {
  const [recording, seen, chosen] = [shown.value, preview.current.value, assumptions.value.table ?? {}];
  if (!recording || !seen) return null;
  const signals = recording.facts?.channels.filter(({ kind }) => ["eeg", "magnetometer", "gradiometer"].includes(kind));
  return (
    <section class="card" aria-label="How the tables are read">
      <h2>How the tables are read</h2>
      <p class="quiet">
        The start of {nameOf(recording)}. A correction holds for every text table.
        {signals &&
          ` ${signals.length} of its ${recording.facts?.channels.length} columns of numbers are taken as signal; change that, or the unit, under Channels.`}
      </p>
      <div class="scrolls" tabIndex={0} role="group" aria-label="The table's first rows">
        <table class="preview">
          <Rows rows={seen.rows} />
        </table>
      </div>
      <div class="row bottom">
        {OPTIONS.map(([key, label, options]) => (
          <label class="field" key={key}>
            <span>{label}</span>
            <select
              aria-label={label}
              value={options.findIndex(([value]) => value === chosen[key])}
              onChange={(event) => choose({ [key]: options[Number(event.currentTarget.value)]?.[0] ?? null })}
            >
              <option
                value={-1}
              >{`${options.find(([value]) => value === seen.read_as[key])?.[1] ?? "unclear"} (guessed)`}</option>
              {options.map(([, name], index) => (
                <option key={name} value={index}>
                  {name}
                </option>
              ))}
            </select>
          </label>
        ))}
        {recording.facts && !recording.facts.unstated.rate && (
          <label class="field">
            <span>Samples a second</span>
            <Typed
              value={String(chosen.rate ?? "")}
              placeholder={`${Number(recording.facts.rate.toFixed(3))} (from the table)`}
              commit={setRate}
            />
          </label>
        )}
      </div>
    </section>
  );
}
