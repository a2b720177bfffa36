import { computed } from "@preact/signals";
import type { JSX } from "preact";
import type { Choices, Problem } from "../generated/entrospect.js";
import { assume, withRate } from "../recordings/assumptions.ts";
import { LabelBox } from "../recordings/LabelBox.tsx";
import { derived } from "../state/derived.ts";
import { screen } from "../state/navigation.ts";
import { factsOf, view } from "../state/study.ts";
import { aside } from "../state/workers.ts";
import { Rows } from "./SectionCard.tsx";

const OPTIONS: [keyof Choices, string, [string | boolean, string][]][] = [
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
  const tables = view.value.recordings.filter(({ file, is_table }) => file && is_table);
  return tables.find(({ problem }) => problem) ?? tables[0];
});

const preview = derived(
  () => {
    const file = screen.value === "Recordings" ? shown.value?.file : undefined;
    return file ? { file, choices: view.value.assumptions.table ?? {} } : undefined;
  },
  ({ file, choices }) => aside.run((core) => core.preview(file, choices)),
  (question) => [JSON.stringify(question)],
);

const choose = (change: Choices): Problem | undefined =>
  assume({ table: { ...view.value.assumptions.table, ...change } });

export function TablePreview(): JSX.Element | null {
  const recording = shown.value;
  // The last preview of this file stays while the next is made, so that the form keeps the focus.
  const { input, output: seen } = preview.latest.value ?? {};
  if (!recording || !seen || input?.file.recording !== recording.id) return null;
  const chosen = view.value.assumptions.table ?? {};
  const facts = factsOf(recording.id);
  const signals = facts?.channels.filter(({ kind }) => ["eeg", "magnetometer", "gradiometer"].includes(kind));
  return (
    <section class="card" aria-label="How the tables are read">
      <h2>How the tables are read</h2>
      <p class="quiet">
        The start of {recording.member.recording}. A correction holds for every text table.
        {signals &&
          ` ${signals.length} of its ${facts?.channels.length} columns of numbers are taken as signal; change that, or the unit, under Channels.`}
      </p>
      {view.value.uses_codes ? (
        <p>Its rows are hidden while codes are on, since they could name someone.</p>
      ) : (
        <div class="scrolls" tabIndex={0} role="group" aria-label="The table's first rows">
          <table class="preview">
            <Rows rows={seen.rows} />
          </table>
        </div>
      )}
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
        {(chosen.rate || (facts && !facts.unstated.rate)) && (
          <label class="field">
            <span>Samples a second</span>
            <LabelBox
              label="Samples a second"
              value={String(chosen.rate ?? "")}
              placeholder={facts && `${Number(facts.rate.toFixed(3))} (from the table)`}
              commit={(text) => withRate(text, (rate) => choose({ rate }))}
            />
          </label>
        )}
      </div>
    </section>
  );
}
