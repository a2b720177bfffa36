import type { JSX } from "preact";
import type { Task, Verdicts } from "../generated/entrospect.js";
import { chooseFiles, chooseFolder } from "../parts/Choosers.tsx";
import { Fields } from "../parts/Fields.tsx";
import { Problems, Warnings } from "../parts/Notices.tsx";
import { Picture } from "../parts/Picture.tsx";
import { SignalExport } from "../parts/SignalExport.tsx";
import { Components } from "../review/Components.tsx";
import { LeftOut } from "../review/LeftOut.tsx";
import { Queue } from "../review/Queue.tsx";
import { showsScored } from "../state/clinical.ts";
import { reviewed } from "../state/queue.ts";
import { recipe, revise } from "../state/recipe.ts";
import * as review from "../state/review.ts";
import { unmeasured } from "../state/runner.ts";
import { catalogue, factsOf, masked, quality } from "../state/study.ts";
import { reviewSettings } from "../viewer/settings.ts";
import { Viewer } from "../viewer/Viewer.tsx";

function Rules(): JSX.Element {
  const offered = { prepare: ["bad_channels", "interpolate", "ica"], epochs: ["reject", "max_peak_to_peak_uv"] };
  return (
    <section class="card" aria-label="Rules">
      <div class="row bottom">
        <h2>Rules for every recording</h2>
        <span class="spacer" />
        {(["prepare", "epochs"] as const).map((section) => (
          <Fields
            key={section}
            parameters={catalogue[section].filter(({ key }) => offered[section].includes(key))}
            settings={recipe.value.table[section]}
            change={(change) => revise((table) => ({ ...table, [section]: { ...table[section], ...change } }))}
          />
        ))}
      </div>
    </section>
  );
}

function Quality({ figures: [figures, spectra] }: { figures: Verdicts["quality"] }): JSX.Element {
  return (
    <section class="card" aria-label="Quality">
      <h2>Quality</h2>
      <dl>
        {figures.map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <Picture drawing={spectra} label="The spectrum before and after" />
    </section>
  );
}

function WithoutSamples(): JSX.Element {
  return (
    <section class="card">
      <p>A saved study holds no samples. Drop this recording again, under any name, to see its traces and clean it.</p>
      <div class="row">
        <button onClick={chooseFiles}>Choose files</button>
        <button onClick={chooseFolder}>Choose a folder</button>
      </div>
    </section>
  );
}

/** It keeps room for two notes, so that the traces seldom move as notes come and go. */
function Notes({ task }: { task: Task }): JSX.Element {
  const flags = quality.value.find((row) => row.task === task.id)?.flags ?? [];
  const notes = [
    ...flags.map(({ text }) => `Flagged${unmeasured.value > 0 ? " so far" : ""}: ${text}.`),
    ...review.warnings.value,
  ];
  const { work, problem } = review.status.value ?? {};
  const whyNone = work ? "Being cleaned and measured. The traces can be read meanwhile." : "Nothing stands out.";
  return (
    <div class="review-notes" role="group" aria-label="Notes on this recording" tabIndex={0}>
      <Warnings warnings={notes} />
      {notes.length === 0 && !problem && <p class="quiet">{whyNone}</p>}
    </div>
  );
}

function Scored(): JSX.Element {
  return (
    <p class="review-notes">
      These are the epochs that Clinical scores, by the reference's recipe. What you decide here counts there too.{" "}
      <button class="link" onClick={() => (showsScored.value = false)}>
        Show them by the study's recipe
      </button>
    </p>
  );
}

export function Review(): JSX.Element {
  const task = reviewed.value;
  const facts = task && factsOf(task.recording);
  if (!task || !facts) return <p class="empty">Drop a recording to see its traces and clean it.</p>;
  const [shown, grounds, judged] = [review.layout.value, review.grounds.value, review.verdicts.value];
  return (
    <>
      <Queue task={task} />
      {showsScored.value ? <Scored /> : <Notes task={task} />}
      {task.file ? (
        <>
          {!review.status.value?.problem && <Problems problems={[masked(review.layoutProblem.value)]} />}
          {(shown ?? review.layoutProblem.value) && (
            <Viewer
              key={task.id}
              file={task.file}
              facts={facts}
              title={task.member.recording}
              settings={reviewSettings}
              channels={{
                bad: review.badChannels.value,
                markable: shown?.channels ?? [],
                toggle: (name) => review.toggleChannel(shown?.channels.indexOf(name) ?? -1),
              }}
              stretches={review.stretches.value}
              cleaned={shown?.cleaned}
              epochs={
                shown &&
                grounds && {
                  grounds,
                  standings: review.epochStandings.value,
                  atAnEdge: shown.at_an_edge,
                  microstates: shown.microstates,
                }
              }
            />
          )}
          <div class="halves">
            {shown && <LeftOut task={task} names={shown.channels} />}
            {judged && <Quality figures={judged.quality} />}
          </div>
          {!showsScored.value && <Rules />}
          {!showsScored.value && <SignalExport task={task} />}
          <Components components={judged?.components ?? []} />
        </>
      ) : (
        <WithoutSamples />
      )}
    </>
  );
}
