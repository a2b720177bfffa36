// Typing a montage of one's own. The core reads it, and says as the user types what it makes of it.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Shown } from "../core/jobs.ts";
import type { Line, Problem } from "../generated/entrospect.js";
import { Problems } from "../parts/Notices.tsx";
import { edit, view } from "../state/study.ts";
import { count } from "../state/words.ts";
import { hasOwnScale } from "./scales.ts";
import type { MontageChoice } from "./settings.ts";
import { useAnswer } from "./useAnswer.ts";

/** The lines on the screen, as a start. */
function asTyped(lines: Line[]): string {
  const brain = lines.filter((line) => !hasOwnScale(line));
  const before = (index: number): string => (brain[index - 1]?.chain === brain[index]?.chain ? ", " : "\n");
  return brain
    .map(({ name }, index) => before(index) + name.replace("–", "-").replace(/ Lap$/, ""))
    .join("")
    .trim();
}

interface Props {
  source: Shown;
  montage: MontageChoice;
  lines: Line[];
  choose: (montage: MontageChoice) => void;
}

export function OwnMontage({ source, montage, lines, choose }: Props): JSX.Element {
  const { montages } = view.value;
  const edited = montages.find(({ name }) => typeof montage !== "string" && name === montage.name);
  const [name, setName] = useState(edited?.name ?? `My montage${montages.length > 0 ? ` ${montages.length + 1}` : ""}`);
  const [derivations, setDerivations] = useState(edited?.derivations ?? asTyped(lines));
  const [problem, setProblem] = useState<Problem>();
  const tried = useAnswer(derivations, (core) => core.tried(source, { own: derivations }))?.output;
  const replaces = montages.some((known) => known.name === name.trim());
  const save = (): void => {
    const refusal = edit({ edit: "montage", name, derivations });
    setProblem(refusal);
    if (!refusal) choose({ name: view.value.montages.at(-1)?.name ?? name });
  };
  return (
    <div class="drawer" role="group" aria-label="Your own derivations">
      <div class="row bottom">
        <label class="field wide">
          <span>A chain on each line, as in Fp1-F7, F7-T3. A reference can be A1+A2 or avg.</span>
          <textarea
            rows={5}
            spellcheck={false}
            value={derivations}
            onInput={(event) => setDerivations(event.currentTarget.value)}
          />
        </label>
        <label class="field">
          <span>Its name</span>
          <input maxLength={60} value={name} onInput={(event) => setName(event.currentTarget.value)} />
        </label>
        <button class="primary" disabled={!tried?.lines} onClick={save}>
          {replaces ? "Replace and show" : "Save and show"}
        </button>
        {edited && (
          <button
            onClick={() => {
              edit({ edit: "montage", name: edited.name, derivations: null });
              choose("referential");
            }}
          >
            Delete it
          </button>
        )}
      </div>
      <p class={tried?.notes.length ? "failed" : "quiet"} role="status">
        {tried && [`${count(tried.lines, "line")}.`, ...tried.notes].join(" ")}
      </p>
      <Problems problems={[problem]} />
    </div>
  );
}
