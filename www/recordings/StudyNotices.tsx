import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Code, ShownNotice } from "../generated/entrospect.js";
import { view } from "../state/study.ts";
import { type Actions, remediesOf } from "./remedies.ts";

/** In the order shown. A question waits for the user's choice, and a report needs no answer. */
const ORDER = ["question", "caution", "report"] as const;
type Tone = (typeof ORDER)[number];

const TONES: Partial<Record<Code["code"], Tone>> = {
  controls_unclear: "question",
  no_such_controls: "question",
  no_group_column: "question",
  recipe_offered: "question",
  channels_offered: "question",
  named_like_saved: "question",
  earlier_rate: "question",
  earlier_channel_names: "question",
  recipe_taken: "report",
  ages_with_units: "report",
  condition_as_covariate: "report",
  earlier_results: "report",
  other_tables: "report",
};

const toneOf = ({ about }: ShownNotice): Tone => TONES[about.code] ?? "caution";

/** The rest wait behind a button, so that they do not push the list out of sight. */
const MOST_AT_FIRST = 8;

export function StudyNotices({ actions }: { actions: Actions }): JSX.Element | null {
  const [showsAll, setShowsAll] = useState(false);
  const notices = ORDER.flatMap((tone) => view.value.notices.filter((notice) => toneOf(notice) === tone));
  if (notices.length === 0) return null;
  return (
    <ul class="study-notices" aria-label="Notices">
      {(showsAll ? notices : notices.slice(0, MOST_AT_FIRST)).map((notice, index) => {
        const { about, recordings, text } = notice;
        return (
          <li key={`${about.code} ${index}`} class={toneOf(notice)} data-notice={about.code}>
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
      {notices.length > MOST_AT_FIRST && (
        <li class="report">
          <button class="link" aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
            {showsAll ? "Show fewer" : `Show all ${notices.length} notices`}
          </button>
        </li>
      )}
    </ul>
  );
}
