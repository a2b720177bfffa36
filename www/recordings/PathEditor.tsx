import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { PathPart, Problem, RecordingId } from "../generated/entrospect.js";
import { Problems } from "../parts/Notices.tsx";
import { pathOf, patternOf, view } from "../state/study.ts";
import { LABELS } from "./columns.ts";
import { choose, chosen } from "./designKeys.ts";
import { PathParts } from "./PathParts.tsx";
import { named } from "./words.ts";

/** What the user has entered, which the core may have refused. It lapses at the study's next change, such as an undo. */
interface Draft {
  revision: number;
  text: string;
  parts?: PathPart[];
  problem?: Problem;
}

interface Props {
  example: RecordingId;
  setExample: (example: RecordingId) => void;
  close: () => void;
}

/** Lets the user say which part of one path is which, and reads every path by the pattern that this gives. */
export function PathEditor({ example, setExample, close }: Props): JSX.Element {
  const { recordings, revision } = view.value;
  const [newest, setDraft] = useState<Draft>();
  const draft = newest?.revision === revision ? newest : undefined;
  const parts = draft?.parts ?? pathOf(example)?.parts ?? [];
  const inUse = chosen("pattern");
  const text = draft?.text ?? inUse ?? patternOf({ parts });

  const member = recordings.find(({ id }) => id === example)?.member;
  const labels = LABELS.map(({ key }) => named(key, member?.[key]));

  const form = useRef<HTMLFormElement>(null);
  useEffect(() => form.current?.focus(), []);

  const apply = (text: string, parts?: PathPart[]): void => {
    const problem = choose("pattern", text);
    setDraft(problem || parts ? { revision: view.value.revision, text, parts, problem } : undefined);
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    apply(text);
  };
  const showAnother = (recording: RecordingId): void => {
    setDraft(undefined);
    setExample(recording);
  };
  return (
    <form class="path-editor" aria-label="How the paths are read" tabIndex={-1} ref={form} onSubmit={submit}>
      <div class="row">
        <h3>Say which part is which</h3>
        <span class="quiet read-as">Every path is read alike. This one now has {labels.join(", ")}.</span>
        <label class="quiet">
          Example{" "}
          <select
            aria-label="Example"
            value={example}
            onChange={(event) => showAnother(Number(event.currentTarget.value))}
          >
            {recordings.map(({ id, member }) => (
              <option key={id} value={id}>
                {member.recording}
              </option>
            ))}
          </select>
        </label>
        <button type="button" onClick={close}>
          Done
        </button>
      </div>
      <div class="path-and-pattern">
        <PathParts parts={parts} change={(parts) => apply(patternOf({ parts }), parts)} />
        <div class="row bottom">
          <label class="field wide">
            <span>Pattern, where * is a part that is not used</span>
            <input
              aria-label="Pattern"
              aria-invalid={draft?.problem !== undefined}
              spellcheck={false}
              value={text}
              onInput={(event) => setDraft({ revision, text: event.currentTarget.value, parts: draft?.parts })}
            />
          </label>
          <button disabled={text === inUse}>Use this pattern</button>
          <button type="button" disabled={inUse === undefined} onClick={() => apply("")}>
            Guess again
          </button>
        </div>
      </div>
      <Problems problems={[draft?.problem]} />
    </form>
  );
}
