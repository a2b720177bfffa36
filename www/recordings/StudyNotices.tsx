import type { JSX } from "preact";
import type { Code } from "../generated/entrospect.js";
import { view } from "../state/study.ts";
import { type Actions, remediesOf } from "./remedies.ts";

/** A question waits for the user's choice, and a report needs no answer. Any other notice is a caution. */
const TONES: Partial<Record<Code["code"], "question" | "report">> = {
  controls_unclear: "question",
  no_such_controls: "question",
  no_group_column: "question",
  recipe_offered: "question",
  channels_offered: "question",
  recipe_taken: "report",
  ages_with_units: "report",
  condition_as_covariate: "report",
  earlier_results: "report",
  other_tables: "report",
};

export function StudyNotices({ actions }: { actions: Actions }): JSX.Element | null {
  const { notices } = view.value;
  if (notices.length === 0) return null;
  return (
    <ul class="study-notices" aria-label="Notices">
      {notices.map((notice, index) => {
        const { about, recordings, text } = notice;
        return (
          <li key={`${about.code} ${index}`} class={TONES[about.code] ?? "caution"} data-notice={about.code}>
            <span>{text}</span>
            <div>
              {recordings.length > 0 && (
                <button class="link" onClick={() => actions.show({ recordings, name: "those in the notice" })}>
                  {recordings.length === 1 ? "Show it" : `Show these ${recordings.length}`}
                </button>
              )}
              {remediesOf(notice, actions).map(({ label, apply }) => (
                <button key={label} onClick={apply}>
                  {label}
                </button>
              ))}
            </div>
          </li>
        );
      })}
    </ul>
  );
}
