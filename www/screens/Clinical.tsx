import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Summary } from "../clinical/Summary.tsx";
import type { ChannelKind, Task } from "../generated/entrospect.js";
import { chooseFiles } from "../parts/Choosers.tsx";
import { Typed } from "../parts/Fields.tsx";
import { Problems, Warnings } from "../parts/Notices.tsx";
import { SectionCard } from "../parts/SectionCard.tsx";
import { Unstated } from "../parts/Unstated.tsx";
import { addExampleStudy } from "../state/adding.ts";
import * as clinical from "../state/clinical.ts";
import { prepare, save } from "../state/downloads.ts";
import { selection } from "../state/navigation.ts";
import { notesOf, writeNotes } from "../state/notes.ts";
import { measured } from "../state/results.ts";
import { factsOf, masked, setCodes, tasks, view } from "../state/study.ts";
import { count } from "../state/words.ts";
import { clinicalSettings } from "../viewer/settings.ts";
import { Viewer } from "../viewer/Viewer.tsx";

const BRAIN: ChannelKind[] = ["eeg", "magnetometer", "gradiometer"];

/** No label is only a space, while an empty one stands for those who have none. */
const UNCHOSEN = " ";

function Choice({
  label,
  value,
  options,
  choose,
}: {
  label: string;
  value: string;
  options: [string, string][];
  choose: (value: string) => void;
}): JSX.Element {
  return (
    <label class="field">
      <span>{label}</span>
      <select aria-label={label} value={value} onChange={(event) => choose(event.currentTarget.value)}>
        {options.map(([value, name]) => (
          <option key={value} value={value}>
            {name}
          </option>
        ))}
      </select>
    </label>
  );
}

/** Nothing is taken for the controls unless the study's design says so. */
function Builder(): JSX.Element {
  const { groups, conditions, controls } = view.value.design;
  const [chosen, setChosen] = useState<{ group?: string; condition?: string }>({});
  const group = groups.find((name) => name === chosen.group) ?? controls ?? undefined;
  const condition = conditions.length > 1 ? conditions.find((name) => name === chosen.condition) : conditions[0];
  const choice = (key: "group" | "condition", label: string, names: string[], value?: string): JSX.Element => {
    const options = names.map((name): [string, string] => [name, name || "(none given)"]);
    return (
      <Choice
        label={label}
        value={value ?? UNCHOSEN}
        options={value === undefined ? [[UNCHOSEN, "choose…"], ...options] : options}
        choose={(name) => setChosen({ ...chosen, [key]: name })}
      />
    );
  };
  const build =
    measured.value && group !== undefined && condition !== undefined
      ? () => prepare(() => clinical.buildReference(group, condition))
      : undefined;
  return (
    <div class="row bottom">
      {choice("group", "The controls of the open cohort", groups, group)}
      {conditions.length > 1 && choice("condition", "In the condition", conditions, condition)}
      <button disabled={!build} onClick={build}>
        Build a reference
      </button>
    </div>
  );
}

function Reference(): JSX.Element {
  const reference = clinical.reference.value;
  return (
    <section class="card" aria-label="The reference">
      <h2>A reference, if you have one</h2>
      <p>
        {reference
          ? `The open one: ${reference.description}.`
          : "Summary statistics of controls, with no names and nobody's own values. Drop one that was saved, or drop a cohort and build one from its controls."}
      </p>
      {tasks.value.length > 2 && <Builder />}
      <div class="row">
        <button onClick={chooseFiles}>Open a reference</button>
        {reference && <button onClick={() => save("reference.json", reference.text)}>↓ reference.json</button>}
        {reference && <button onClick={clinical.closeReference}>Close the reference</button>}
        {!reference && tasks.value.length === 0 && (
          <button class="link" onClick={addExampleStudy}>
            Load a simulated cohort to try this
          </button>
        )}
      </div>
    </section>
  );
}

/** Files of two people may have one name. */
function whose({ recording, member }: Task): string {
  const identifier = view.value.uses_codes ? "" : notesOf(recording).identifier;
  return [member.recording, identifier].filter(Boolean).join(" · ");
}

function Person(): JSX.Element {
  const person = clinical.person.value;
  const earlier = clinical.earlier.value;
  const taskWith = (id: string): Task | undefined => tasks.value.find((task) => task.id === id);
  const usesCodes = view.value.uses_codes;
  const options = tasks.value.map((task): [string, string] => [task.id, whose(task)]);
  return (
    <section class="card" aria-label="The person">
      <h2>The person</h2>
      {!person && <p>Drop their recording{options.length > 0 && ", or choose one"}.</p>}
      <div class="row bottom">
        {options.length > 0 && (
          <Choice
            label="Recording"
            value={person?.id ?? ""}
            options={[["", "choose…"], ...options]}
            choose={(id) => (selection.value = taskWith(id))}
          />
        )}
        {person && (
          <label class="field age">
            <span>Age (years)</span>
            <Typed key={person.id} value={clinical.age.value} commit={(age) => writeNotes(person.recording, { age })} />
          </label>
        )}
        {person && options.length > 1 && (
          <Choice
            label="An earlier visit"
            value={earlier?.id ?? ""}
            options={[["", "none"], ...options.filter(([id]) => id !== person.id)]}
            choose={(id) => clinical.chooseEarlier(taskWith(id))}
          />
        )}
      </div>
      <div class="row">
        <button onClick={chooseFiles}>Add a recording</button>
        {person && (
          <button class="link" onClick={clinical.showTraces}>
            See its traces as they are analysed
          </button>
        )}
        <label>
          <input type="checkbox" checked={usesCodes} onChange={() => setCodes(!usesCodes)} /> Codes in place of file
          names
        </label>
      </div>
      {clinical.isAgeUnreadable.value && (
        <p class="problem" role="alert">
          The age “{clinical.age.value}” is no number. Give it in years, such as 9 or 0.5.
        </p>
      )}
      <Warnings
        warnings={
          clinical.isAControl.value
            ? ["This person is one of the reference's controls, so they will look more ordinary than they are."]
            : []
        }
      />
    </section>
  );
}

function Traces({ person }: { person: Task }): JSX.Element | null {
  const facts = factsOf(person.recording);
  const stretches = useMemo(() => person.decisions.spans.filter(({ bad }) => bad), [person]);
  if (!person.file || !facts) return null;
  const markable = facts.channels.filter(({ kind }) => BRAIN.includes(kind)).map(({ name }) => name);
  return (
    <Viewer
      key={person.recording}
      file={person.file}
      facts={facts}
      settings={clinicalSettings}
      channels={{ bad: clinical.badChannels.value, markable, toggle: clinical.toggleChannel }}
      stretches={stretches}
      title={whose(person)}
      hasSummary
    />
  );
}

function Doubted(): JSX.Element | null {
  const names = clinical.doubtedChannels.value;
  if (names.length === 0) return null;
  return (
    <p class="warnings">
      The rules take {count(names.length, "channel")} for bad. They cannot tell a bad electrode from large activity at
      one place, so the traces and trends still have every channel. To measure one after all, keep it:{" "}
      {names.map((name) => (
        <button key={name} class="link" aria-label={`Keep ${name}`} onClick={() => clinical.keepChannel(name)}>
          {name}
        </button>
      ))}
    </p>
  );
}

function waitingFor(): string {
  if (!clinical.person.value) return "Drop or choose a recording. One is enough.";
  if (clinical.isAgeUnreadable.value) return "Correct the person's age.";
  return clinical.lacksAge.value
    ? "Give the person's age, since the reference is adjusted for it."
    : "Measuring. The traces can be read meanwhile.";
}

export function Clinical(): JSX.Element {
  const [person, shown] = [clinical.person.value, clinical.review.current.value];
  const problem = masked(clinical.outcomes.problem.value ?? clinical.review.problem.value);
  return (
    <>
      {!person && (
        <p class="quiet">
          What one person's recording shows, where it lies among controls, and how it has changed. This describes a
          recording. It is not a medical device, and gives no diagnosis.
        </p>
      )}
      <div class={person ? "halves compact" : "halves"}>
        <Person />
        <Reference />
      </div>
      <Unstated onlyIfUnnamed />
      <Problems problems={[problem]} />
      {person && <Traces person={person} />}
      <Doubted />
      {person && <Summary recording={person.recording} />}
      {shown ? (
        <div data-testid="review">
          {shown.map((section) => (
            <SectionCard key={section.title} section={section} />
          ))}
        </div>
      ) : (
        !problem && (
          <p class="empty" role="status">
            {waitingFor()}
          </p>
        )
      )}
    </>
  );
}
