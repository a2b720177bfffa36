import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { asProblem } from "../core/problems.ts";
import { type ChannelList, type Problem, readChannelNames } from "../generated/entrospect.js";
import { assume, withRate } from "../recordings/assumptions.ts";
import { view } from "../state/study.ts";
import { Problems } from "./Notices.tsx";

const UNITS = { V: "V", mV: "mV", uV: "µV", nV: "nV", T: "T", pT: "pT", fT: "fT" };

interface Questions {
  /** How many files cannot be read until they have a rate. */
  waiting: number;
  asksRate: boolean;
  asksNames: boolean;
  asksUnit: boolean;
}

function Form({ waiting, asksRate, asksNames, asksUnit }: Questions): JSX.Element {
  const { rate, channels, unit } = view.value.assumptions;
  // Each is held only until the core accepts it. From then on the box shows the core's.
  const [typedRate, setRate] = useState<string>();
  const [typedNames, setNames] = useState<string>();
  const [problem, setProblem] = useState<Problem>();
  const shownRate = typedRate ?? String(rate ?? "");

  const names = (): ChannelList | null => {
    if (typedNames === undefined) return channels ?? null;
    return typedNames.trim() === "" ? null : readChannelNames(typedNames);
  };
  const apply = (): Problem | undefined => {
    try {
      return withRate(shownRate, (rate) => assume({ rate, channels: names() }));
    } catch (thrown) {
      return asProblem(thrown);
    }
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    const refusal = apply();
    setProblem(refusal);
    if (refusal) return;
    setRate(undefined);
    setNames(undefined);
  };
  return (
    <form class={waiting > 0 ? "card unstated asking" : "card unstated"} onSubmit={submit}>
      <h2>What the files do not say</h2>
      {waiting > 0 && (
        <p>
          {waiting === 1 ? "One file states" : `${waiting} files state`} no sampling rate, and Entrospect never guesses
          one. Give it once for all of them.
        </p>
      )}
      <div class="row bottom">
        {asksRate && (
          <label class="field">
            <span>Sampling rate (Hz)</span>
            <input inputMode="decimal" value={shownRate} onInput={(event) => setRate(event.currentTarget.value)} />
          </label>
        )}
        {asksNames && (
          <label class="field wide">
            <span>Channel names in the file's order: paste them, or drop a .ced, .locs or .tsv</span>
            <textarea
              rows={1}
              placeholder="Fp1, Fp2, F3, …"
              value={typedNames ?? channels?.map(({ name }) => name).join(", ") ?? ""}
              onInput={(event) => setNames(event.currentTarget.value)}
            />
          </label>
        )}
        {asksUnit && (
          <label class="field">
            <span>Unit</span>
            <select
              aria-label="Unit"
              value={unit ?? ""}
              onChange={(event) => setProblem(assume({ unit: event.currentTarget.value || null }))}
            >
              <option value="">unknown</option>
              {Object.entries(UNITS).map(([value, name]) => (
                <option key={value} value={value}>
                  {name}
                </option>
              ))}
            </select>
          </label>
        )}
        {(asksRate || asksNames) && (
          <button class={waiting > 0 || typedRate || typedNames ? "primary" : undefined}>Apply</button>
        )}
      </div>
      <Problems problems={[problem]} />
    </form>
  );
}

/** Asks once for what the files do not state. With `onlyIfUnnamed`, only while that keeps maps from being drawn. */
export function Unstated({ onlyIfUnnamed = false }: { onlyIfUnnamed?: boolean }): JSX.Element | null {
  const { rate, channels, unit } = view.value.assumptions;
  const present = view.value.recordings.filter(({ file }) => file);
  const waiting = present.filter(({ problem }) => problem?.kind === "needs_rate").length;
  const isUnnamed = present.some(({ unstated }) => unstated.names);
  // An answer stays on show, since it may be why a file cannot be read.
  const asksRate = waiting > 0 || Boolean(rate) || present.some(({ unstated }) => unstated.rate);
  const asksNames = waiting > 0 || Boolean(channels) || isUnnamed;
  const asksUnit = Boolean(unit) || present.some(({ lacks_unit }) => lacks_unit);
  const isWanted = onlyIfUnnamed ? isUnnamed && !channels : asksRate || asksNames || asksUnit;
  if (present.length === 0 || !isWanted) return null;
  // What was typed for a question goes when the question does.
  return <Form key={`${asksRate} ${asksNames}`} {...{ waiting, asksRate, asksNames, asksUnit }} />;
}
