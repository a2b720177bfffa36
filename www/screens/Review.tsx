import type { JSX } from "preact";
import type { Component, View } from "../core/types.ts";
import { Anonymise } from "../parts/Anonymise.tsx";
import { RecordingChooser } from "../parts/Choosers.tsx";
import { Fields } from "../parts/Fields.tsx";
import { Problems, Warnings } from "../parts/Notices.tsx";
import { Picture } from "../parts/Picture.tsx";
import { decide } from "../state/decisions.ts";
import {
  channelVerdicts,
  epochVerdicts,
  explain,
  layout,
  outcome,
  reviewed,
  toggleChannel,
  toggleEpoch,
  verdicts,
  view,
} from "../state/review.ts";
import { currentResult, type Task } from "../state/runner.ts";
import { catalogue, revise, warningsOf } from "../state/study.ts";
import { Viewer } from "../viewer/Viewer.tsx";

function Automatic({ task }: { task: Task }): JSX.Element {
  const offered = { prepare: ["bad_channels", "interpolate", "ica"], epochs: ["reject"] };
  return (
    <>
      {(["prepare", "epochs"] as const).map((section) => (
        <Fields
          key={section}
          parameters={catalogue.value?.[section].filter(({ key }) => offered[section].includes(key)) ?? []}
          settings={task.recipe.table[section]}
          change={(change) => revise((table) => ({ ...table, [section]: { ...table[section], ...change } }))}
        />
      ))}
    </>
  );
}

function Decided({ shown }: { shown: View }): JSX.Element {
  const lines = [
    ...channelVerdicts.value.map((verdict, row) => ({
      verdict,
      name: shown.channels[row],
      toggle: () => toggleChannel(row),
    })),
    ...epochVerdicts.value.map((verdict, epoch) => ({
      verdict,
      name: `Epoch ${epoch + 1}, at ${shown.onsets[epoch]?.toFixed(0)} s`,
      toggle: () => toggleEpoch(epoch),
    })),
  ].filter(({ verdict }) => verdict.bad || verdict.reason !== null);
  return (
    <section class="card" aria-label="Left out">
      <h2>Left out</h2>
      {lines.length === 0 && <p class="quiet">No channel or epoch is left out.</p>}
      <div class="decided">
        {lines.map(({ verdict, name, toggle }) => (
          <label key={name}>
            <input type="checkbox" checked={verdict.bad} onChange={toggle} /> {name}{" "}
            <span class="quiet">{explain(verdict)}</span>
          </label>
        ))}
      </div>
      <select
        aria-label="Mark a channel bad"
        value=""
        onChange={(event) => toggleChannel(Number(event.currentTarget.value))}
      >
        <option value="">Mark a channel bad…</option>
        {shown.channels.map(
          (name, row) =>
            !channelVerdicts.value[row]?.bad && (
              <option key={name} value={row}>
                {name}
              </option>
            ),
        )}
      </select>
    </section>
  );
}

function ComponentRow({ task, component, number }: { task: Task; component: Component; number: number }): JSX.Element {
  const { label, evidence, variance_share, map, verdict, figures } = component;
  // The decision shows at once, before the results have followed it.
  const isRemoved = currentResult(task)
    ? verdict.bad
    : (task.decisions.components.findLast((decision) => decision.map === map)?.bad ?? verdict.bad);
  return (
    <div class={isRemoved ? "component removed" : "component"}>
      <div>
        <label>
          <input
            type="checkbox"
            aria-label={`Remove component ${number}`}
            checked={isRemoved}
            onChange={() => decide(task.recording, { components: [{ map, bad: !isRemoved }] })}
          />{" "}
          <strong>
            {number}: {label}
          </strong>
          {isRemoved && ", removed"}
          {verdict.by_hand && " (by hand)"}
        </label>
        <p class="quiet">
          {(100 * variance_share).toFixed(1)}% of the variance. {evidence}
        </p>
      </div>
      {figures.map && <Picture drawing={figures.map} label={`Map of component ${number}`} />}
      <Picture drawing={figures.trace} label={`Trace of component ${number}`} />
      <Picture drawing={figures.spectrum} label={`Spectrum of component ${number}`} />
    </div>
  );
}

export function Review(): JSX.Element {
  const [task, shown, judged] = [reviewed.value, layout.value, verdicts.value];
  if (!task?.recording.facts) return <p class="empty">Drop a recording to see its traces and clean it.</p>;
  if (task.recording.isAbsent)
    return <p class="empty">A saved study holds no samples. Drop the recordings again to see their traces.</p>;
  return (
    <>
      <div class="row bottom">
        <h2>{task.member.recording}</h2>
        <RecordingChooser shown={task} />
        <span class="spacer" />
        <Automatic task={task} />
      </div>
      {!currentResult(task)?.problem && <Problems problems={[view.latest.value?.problem]} />}
      {shown && <Viewer key={task.id} task={task} facts={task.recording.facts} layout={shown} />}
      <div class="halves">
        {shown && <Decided shown={shown} />}
        {judged && (
          <section class="card" aria-label="Quality">
            <h2>Quality</h2>
            <dl>
              {judged.quality[0].map(([name, value]) => (
                <div key={name}>
                  <dt>{name}</dt>
                  <dd>{value}</dd>
                </div>
              ))}
            </dl>
            <Picture drawing={judged.quality[1]} label="The spectrum before and after" />
            <Warnings warnings={warningsOf(outcome.value)} />
          </section>
        )}
      </div>
      {judged && judged.components.length > 0 && (
        <section class="card" aria-label="Independent components">
          <h2>Independent components</h2>
          <p class="quiet">Labels are suggested by fixed rules. Tick a component to remove it.</p>
          {judged.components.map((component, index) => (
            <ComponentRow key={index} task={task} component={component} number={index + 1} />
          ))}
        </section>
      )}
      <Anonymise key={task.id} task={task} />
    </>
  );
}
