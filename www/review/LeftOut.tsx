import type { JSX } from "preact";
import type { Task } from "../generated/entrospect.js";
import * as review from "../state/review.ts";
import { channelVerdicts, decide, epochStandings, explain, toggleChannel, toggleEpoch } from "../state/review.ts";
import { count } from "../state/words.ts";

export function LeftOut({ task, names }: { task: Task; names: string[] }): JSX.Element {
  const onsets = review.grounds.value?.onsets ?? [];
  const epochs = epochStandings.value.flatMap(({ verdict, unused }, epoch) => {
    const name = `Epoch ${epoch + 1}, at ${onsets[epoch]?.toFixed(0)} s`;
    return unused === null ? [{ verdict, name, toggle: () => toggleEpoch(epoch) }] : [];
  });
  const lines = [
    ...channelVerdicts.value.map((verdict, row) => ({ verdict, name: names[row], toggle: () => toggleChannel(row) })),
    ...epochs,
  ].filter(({ verdict }) => verdict.bad || verdict.reason !== null);
  const unused = epochStandings.value.flatMap(({ unused }) => unused ?? []);
  const { channels, spans, components } = task.decisions;
  return (
    <section class="card" aria-label="Left out">
      <h2>Left out</h2>
      {lines.length === 0 && <p class="quiet">No channel is bad, and no epoch is rejected.</p>}
      <div class="decided">
        {review.stretches.value.map(({ from, to }) => (
          <div key={`${from} ${to}`}>
            Stretch from {from.toFixed(1)} to {to.toFixed(1)} s{" "}
            <button class="link" onClick={() => decide({ of: "forget_span", from, to })}>
              Delete
            </button>
          </div>
        ))}
        {lines.map(({ verdict, name, toggle }) => (
          <label key={name}>
            <input type="checkbox" checked={verdict.bad} onChange={toggle} /> {name}{" "}
            <span class="quiet">{explain(verdict)}</span>
          </label>
        ))}
      </div>
      {[...new Set(unused)].map((reason) => (
        <p key={reason} class="quiet">
          Not used, whatever their signal: {count(unused.filter((own) => own === reason).length, "epoch")} {reason}.
        </p>
      ))}
      <div class="row">
        <select
          aria-label="Mark a channel bad"
          value=""
          onChange={(event) => toggleChannel(Number(event.currentTarget.value))}
        >
          <option value="">Mark a channel bad…</option>
          {names.map(
            (name, row) =>
              !channelVerdicts.value[row]?.bad && (
                <option key={name} value={row}>
                  {name}
                </option>
              ),
          )}
        </select>
        {components.length > 0 && (
          <button class="link" onClick={() => decide({ of: "forget_components" })}>
            Forget my choices of components
          </button>
        )}
        {channels.length + spans.length + components.length > 0 && (
          <button class="link" onClick={() => decide({ of: "forget_all" })}>
            Forget all my decisions
          </button>
        )}
      </div>
    </section>
  );
}
