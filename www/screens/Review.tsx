import type { JSX } from "preact";
import type { Component, Layout, Task } from "../generated/entrospect.js";
import { Anonymise } from "../parts/Anonymise.tsx";
import { chooseFiles, chooseFolder, RecordingChooser } from "../parts/Choosers.tsx";
import { Fields } from "../parts/Fields.tsx";
import { Problems, Warnings } from "../parts/Notices.tsx";
import { Picture } from "../parts/Picture.tsx";
import { recipe, revise } from "../state/recipe.ts";
import * as review from "../state/review.ts";
import { channelVerdicts, decide, epochVerdicts, explain, toggleChannel, toggleEpoch } from "../state/review.ts";
import { catalogue, factsOf, masked } from "../state/study.ts";
import { Viewer } from "../viewer/Viewer.tsx";

function Automatic(): JSX.Element {
  const offered = { prepare: ["bad_channels", "interpolate", "ica"], epochs: ["reject"] };
  return (
    <>
      {(["prepare", "epochs"] as const).map((section) => (
        <Fields
          key={section}
          parameters={catalogue[section].filter(({ key }) => offered[section].includes(key))}
          settings={recipe.value.table[section]}
          change={(change) => revise((table) => ({ ...table, [section]: { ...table[section], ...change } }))}
        />
      ))}
    </>
  );
}

function Decided({ shown }: { shown: Layout }): JSX.Element {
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

function ComponentRow({ component, number }: { component: Component; number: number }): JSX.Element {
  const { label, evidence, variance_share, map, verdict, figures } = component;
  const isRemoved = review.isRemoved(component);
  return (
    <div class={isRemoved ? "component removed" : "component"}>
      <div>
        <label>
          <input
            type="checkbox"
            aria-label={`Remove component ${number}`}
            checked={isRemoved}
            onChange={() => decide({ components: [{ map, bad: !isRemoved }] })}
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

function WithoutSamples({ task }: { task: Task }): JSX.Element {
  return (
    <>
      <div class="row bottom">
        <h2>{task.member.recording}</h2>
        <RecordingChooser shown={task} />
      </div>
      <section class="card">
        <p>
          A saved study holds no samples. Drop this recording again, under any name, to see its traces and clean it.
        </p>
        <div class="row">
          <button onClick={chooseFiles}>Choose files</button>
          <button onClick={chooseFolder}>Choose a folder</button>
        </div>
      </section>
    </>
  );
}

export function Review(): JSX.Element {
  const task = review.reviewed.value;
  const facts = task && factsOf(task.recording);
  if (!task || !facts) return <p class="empty">Drop a recording to see its traces and clean it.</p>;
  if (!task.file) return <WithoutSamples task={task} />;
  const shown = review.layout.value;
  const judged = review.verdicts.value;
  return (
    <>
      <div class="row bottom">
        <h2>{task.member.recording}</h2>
        <RecordingChooser shown={task} />
        <span class="spacer" />
        <Automatic />
      </div>
      {!review.status.value?.problem && <Problems problems={[masked(review.layoutProblem.value)]} />}
      {shown && <Viewer key={task.id} task={task} source={shown.source} facts={facts} layout={shown} />}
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
            <Warnings warnings={review.warnings.value} />
          </section>
        )}
      </div>
      {judged && judged.components.length > 0 && (
        <section class="card" aria-label="Independent components">
          <h2>Independent components</h2>
          <p class="quiet">Labels are suggested by fixed rules. Tick a component to remove it.</p>
          {judged.components.map((component, index) => (
            <ComponentRow key={index} component={component} number={index + 1} />
          ))}
        </section>
      )}
      <Anonymise key={task.id} task={task} />
    </>
  );
}
