import type { JSX } from "preact";
import type { Member } from "../core/types.ts";
import { Channels } from "../parts/Channels.tsx";
import { chooseFiles, chooseFolder, RecipeChooser } from "../parts/Choosers.tsx";
import { Typed } from "../parts/Fields.tsx";
import { Warnings } from "../parts/Notices.tsx";
import { TablePreview } from "../parts/TablePreview.tsx";
import { Unstated } from "../parts/Unstated.tsx";
import { addExampleRecording, addExampleStudy } from "../state/adding.ts";
import { remove, reset } from "../state/intake.ts";
import { currentResult, tasks, tasksOf } from "../state/runner.ts";
import { isUnsaved } from "../state/saving.ts";
import {
  edit,
  focus,
  participants,
  passedOver,
  recipe,
  type Recording,
  recordings,
  revise,
  roster,
  screen,
  usesCodes,
  warningsOf,
} from "../state/study.ts";

function Welcome(): JSX.Element {
  return (
    <section class="welcome">
      <h2>Drop MEG or EEG files here</h2>
      <p>One recording or a folder of them. Entropies, spectra, connectivity and group statistics follow in seconds.</p>
      <div class="row">
        <button class="primary" onClick={chooseFiles}>
          Choose files
        </button>
        <button onClick={chooseFolder}>Choose a folder</button>
      </div>
      <p class="quiet">
        EDF, BDF, BrainVision, EEGLAB, FieldTrip, FIF, CTF, 4D, KIT, EGI, Neuroscan, Nihon Kohden, GDF, XDF, MATLAB,
        NumPy and text tables; BIDS folders, zips and saved studies.
      </p>
      <p class="quiet">Nothing leaves this machine: the page cannot reach the network.</p>
      <div class="row">
        <button class="link" onClick={addExampleRecording}>
          Try an example (simulated)
        </button>
        <button class="link" onClick={addExampleStudy}>
          Try the example study (27 simulated children)
        </button>
      </div>
    </section>
  );
}

const NEEDS: Record<string, string> = {
  needs_rate: "needs a rate",
  missing_part: "needs a file",
  too_short: "too short",
};

function Status({ recording }: { recording: Recording }): JSX.Element {
  const [task] = tasksOf(recording);
  const result = task && currentResult(task);
  const problem = recording.problem ?? result?.problem;
  if (problem) return <span class="failed">{NEEDS[problem.kind] ?? "failed"}</span>;
  if (!result?.outcome) return <span class="quiet">waiting</span>;
  const { length } = result.outcome.warnings;
  const show = (): void => {
    focus.value = task?.id;
    screen.value = "Results";
  };
  return (
    <button class="link" title={warningsOf(result.outcome).join("\n")} onClick={show}>
      {length === 0 ? "results" : `results, ${length} ${length === 1 ? "note" : "notes"}`}
    </button>
  );
}

function Row({
  recording,
  member,
  covariates,
}: {
  recording: Recording;
  member: Member;
  covariates: string[];
}): JSX.Element {
  const { facts } = recording;
  return (
    <tr>
      <td class="name">{member.recording}</td>
      {(["subject", "group", "condition"] as const).map((key) => (
        <td key={key}>
          <Typed
            label={`${key} of ${member.recording}`}
            value={member[key]}
            commit={(text) => edit([recording], { [key]: text })}
          />
        </td>
      ))}
      {covariates.map((name) => (
        <td key={name}>{member.covariates[name]}</td>
      ))}
      <td>
        {facts &&
          `${facts.format}, ${facts.channels.length} channels, ${Number(facts.rate.toFixed(2))} Hz, ${facts.seconds < 10 ? Number(facts.seconds.toFixed(1)) : Math.round(facts.seconds)} s`}
        {recording.isAbsent && <span class="quiet"> (from the saved study)</span>}
      </td>
      <td>
        <Status recording={recording} />
      </td>
      <td>
        <button class="link" aria-label={`Remove ${member.recording}`} onClick={() => remove(recording)}>
          ✕
        </button>
      </td>
    </tr>
  );
}

/** Each group or condition once, where renaming it renames it for all. */
function Labels({
  kind,
  listed,
  members,
}: {
  kind: "group" | "condition";
  listed: Recording[];
  members: Member[];
}): JSX.Element | null {
  const names = [...new Set(members.map((member) => member[kind]))].filter(Boolean);
  if (names.length === 0) return null;
  return (
    <div class="row">
      <span class="quiet">{kind === "group" ? "Groups" : "Conditions"}</span>
      {names.map((name) => {
        const count = new Set(members.filter((member) => member[kind] === name).map(({ subject }) => subject)).size;
        const rename = (text: string): void =>
          edit(
            listed.filter((_, index) => members[index]?.[kind] === name),
            { [kind]: text },
          );
        return (
          <span key={name} class="chip">
            <Typed label={`Rename the ${kind} ${name}`} value={name} commit={rename} /> {count}{" "}
            {count === 1 ? "subject" : "subjects"}
          </span>
        );
      })}
    </div>
  );
}

export function Recordings(): JSX.Element {
  const { input, output } = roster.latest.value ?? {};
  if (recordings.value.length === 0 || !input || !output) return <Welcome />;
  const { members, unmatched, warnings, annotated } = output;
  const covariates = [...new Set(members.flatMap((member) => Object.keys(member.covariates)))];
  const isSplit = recipe.value?.table.epochs.conditions !== undefined;
  const split = (): void =>
    revise((table) => ({ ...table, epochs: { ...table.epochs, conditions: isSplit ? undefined : annotated } }));
  const showResults = (): void => {
    focus.value = undefined;
    screen.value = "Results";
  };
  return (
    <>
      <Unstated />
      <TablePreview />
      <section class="card">
        <div class="row">
          <h2>{members.length === 1 ? "1 recording" : `${members.length} recordings`}</h2>
          <button onClick={chooseFiles}>Add files</button>
          <button onClick={chooseFolder}>Add a folder</button>
          <button
            onClick={() =>
              (!isUnsaved.value ||
                confirm("Your results and decisions are not saved, and will be lost. Start again?")) &&
              reset()
            }
          >
            Start again
          </button>
          <span class="spacer" />
          <RecipeChooser />
          <button class="primary" disabled={tasks.value.length === 0} onClick={showResults}>
            See results
          </button>
        </div>
        <p class="quiet">
          {participants.value && !usesCodes.value
            ? `Groups and covariates come from ${participants.value.file}.`
            : "Subjects, groups and conditions are proposed from the names of folders and files. Correct them here, or drop a participants table (CSV, TSV or XLSX) with participant_id, group and any covariates."}
        </p>
        <Labels kind="group" listed={input.recordings} members={members} />
        <Labels kind="condition" listed={input.recordings} members={members} />
        {annotated.length > 0 && (
          <label>
            <input type="checkbox" checked={isSplit} onChange={split} /> Use the annotations {annotated.join(", ")} as
            conditions
          </label>
        )}
        <Warnings warnings={[...unmatched, ...warnings]} />
        <div class="scrolls">
          <table class="roster">
            <thead>
              <tr>
                {["Recording", "Subject", "Group", "Condition", ...covariates, "Holds", "Status"].map(
                  (name, column) => (
                    <th key={column}>{name}</th>
                  ),
                )}
                <td />
              </tr>
            </thead>
            <tbody>
              {input.recordings.map(
                (recording, index) =>
                  members[index] && (
                    <Row key={recording.id} recording={recording} member={members[index]} covariates={covariates} />
                  ),
              )}
            </tbody>
          </table>
        </div>
        {passedOver.value.length > 0 && !usesCodes.value && (
          <p class="quiet">
            Not recordings:{" "}
            {passedOver.value
              .slice(0, 50)
              .map((place) => place.slice(place.indexOf("/") + 1))
              .join(", ")}
            {passedOver.value.length > 50 && ", and more"}
          </p>
        )}
      </section>
      <Channels />
    </>
  );
}
