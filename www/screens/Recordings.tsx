import type { JSX } from "preact";
import type { Member } from "../core/types.ts";
import { RecipeChooser } from "../parts/Choosers.tsx";
import { Typed } from "../parts/Fields.tsx";
import { Warnings } from "../parts/Notices.tsx";
import { Unstated } from "../parts/Unstated.tsx";
import { hasDecisions } from "../state/decisions.ts";
import { addExampleRecording, addExampleStudy, remove, reset } from "../state/intake.ts";
import { currentResult, tasks } from "../state/runner.ts";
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
} from "../state/study.ts";

const choose = (id: string) => (): void => document.getElementById(id)?.click();

function Welcome(): JSX.Element {
  return (
    <section class="welcome">
      <h2>Drop MEG or EEG files here</h2>
      <p>One recording or a folder of them. Entropies, spectra, connectivity and group statistics follow in seconds.</p>
      <div class="row">
        <button class="primary" onClick={choose("files")}>
          Choose files
        </button>
        <button onClick={choose("folder")}>Choose a folder</button>
      </div>
      <p class="quiet">
        EDF, BDF, MATLAB matrices and text tables. Nothing leaves this machine: the page cannot reach the network.
      </p>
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

function Status({ recording }: { recording: Recording }): JSX.Element {
  const task = tasks.value.find((task) => task.recording.id === recording.id);
  const result = task && currentResult(task);
  const problem = recording.problem ?? result?.problem;
  if (problem) return <span class="failed">{problem.kind === "needs_rate" ? "needs a rate" : "failed"}</span>;
  if (!result?.outcome) return <span class="quiet">waiting</span>;
  const { length } = result.outcome.warnings;
  const show = (): void => {
    focus.value = task?.id;
    screen.value = "Results";
  };
  return (
    <button class="link" title={result.outcome.warnings.join("\n")} onClick={show}>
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
          `${facts.format}, ${facts.channels.length} channels, ${Number(facts.rate.toFixed(2))} Hz, ${Math.round(facts.seconds)} s`}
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
  const { members, warnings, annotated } = output;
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
      <section class="card">
        <div class="row">
          <h2>{members.length === 1 ? "1 recording" : `${members.length} recordings`}</h2>
          <button onClick={choose("files")}>Add files</button>
          <button onClick={choose("folder")}>Add a folder</button>
          <button
            onClick={() =>
              (!hasDecisions() ||
                confirm("Your decisions on epochs, channels and components will be lost. Start again?")) &&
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
          {participants.value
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
        <Warnings warnings={warnings} />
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
        {passedOver.value.length > 0 && (
          <p class="quiet">
            Not recordings: {passedOver.value.slice(0, 50).join(", ")}
            {passedOver.value.length > 50 && ", and more"}
          </p>
        )}
      </section>
    </>
  );
}
