import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { assume } from "../state/intake.ts";
import { alert, assumptions, complain, recordings } from "../state/study.ts";
import { aside } from "../state/workers.ts";
import { toNumber } from "./Fields.tsx";

const UNITS = { V: "V", mV: "mV", uV: "µV", nV: "nV", T: "T", pT: "pT", fT: "fT" };

/** Asks once for what the files do not state. With `onlyIfUnnamed`, only while that keeps maps from being drawn. */
export function Unstated({ onlyIfUnnamed = false }: { onlyIfUnnamed?: boolean }): JSX.Element | null {
  const { rate, channels, unit } = assumptions.value;
  const [typedRate, setRate] = useState<string>();
  const [typedNames, setNames] = useState<string>();
  const all = recordings.value.filter(({ isAbsent }) => !isAbsent);
  const waiting = all.filter(({ problem }) => problem?.kind === "needs_rate").length;
  const lacksRate =
    waiting > 0 || all.some(({ facts }) => facts?.unstated.rate) || (Boolean(rate) && all.some(({ facts }) => !facts));
  const isUnnamed = all.some(({ facts }) => facts?.unstated.names);
  const lacksNames = waiting > 0 || isUnnamed || Boolean(channels);
  const lacksUnit =
    Boolean(unit) ||
    all.some(({ facts }) => facts?.channels.some((channel) => channel.unit === "Unknown" && channel.kind === "eeg"));
  if (all.length === 0) return null;
  if (onlyIfUnnamed ? !isUnnamed || channels : !(lacksRate || lacksNames || lacksUnit)) return null;

  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    const number = typedRate === undefined ? rate : toNumber(typedRate.replace(/\s*hz$/i, "").trim());
    if (typeof number === "string" && number !== "") {
      return complain(`“${number}” is not a sampling rate`, "Give a number of hertz, such as 256.");
    }
    const names =
      typedNames === undefined
        ? channels
        : typedNames.trim() === ""
          ? undefined
          : await aside.run((core) => core.readChannelNames(typedNames));
    setNames(undefined);
    assume(() => ({ rate: typeof number === "number" ? number : null, channels: names ?? null }));
  };
  return (
    <form class={waiting > 0 ? "card asking" : "card"} onSubmit={(event) => void submit(event).catch(alert)}>
      <h2>What the files do not say</h2>
      {waiting > 0 && (
        <p>
          {waiting === 1 ? "One file states" : `${waiting} files state`} no sampling rate, and Entrospect never guesses
          one. Give it once for all of them.
        </p>
      )}
      <div class="row bottom">
        {lacksRate && (
          <label class="field">
            <span>Sampling rate (Hz)</span>
            <input
              inputMode="decimal"
              value={typedRate ?? rate ?? ""}
              onInput={(event) => setRate(event.currentTarget.value)}
            />
          </label>
        )}
        {lacksNames && (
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
        {lacksUnit && (
          <label class="field">
            <span>Unit</span>
            <select
              aria-label="Unit"
              value={unit ?? ""}
              onChange={({ currentTarget: { value } }) => assume(() => ({ unit: value || null }))}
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
        {(lacksRate || lacksNames) && <button class="primary">Apply</button>}
      </div>
    </form>
  );
}
