import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { RecipeChooser, RecordingChooser } from "../parts/Choosers.tsx";
import { Downloads } from "../parts/Downloads.tsx";
import { Problems } from "../parts/Notices.tsx";
import { SectionCard } from "../parts/SectionCard.tsx";
import { Unstated } from "../parts/Unstated.tsx";
import { reading } from "../state/intake.ts";
import { cohortReport, focused, measured, recordingReport } from "../state/results.ts";
import { isPaused, pending, tasks } from "../state/runner.ts";
import { focus, recordings, screen } from "../state/study.ts";

export function Results(): JSX.Element {
  const task = focused.value;
  const { current, latest } = task ? recordingReport : cohortReport;
  useEffect(() => void scrollTo(0, 0), [task?.id]);
  if (recordings.value.length === 0) return <p class="empty">Drop a recording to see its results.</p>;
  const isWorking =
    reading.value > 0 || (pending.value > 0 ? !isPaused.value : measured.value !== undefined && !latest.value?.problem);
  return (
    <>
      <div class="row">
        <RecipeChooser />
        <RecordingChooser shown={task} offersCohort />
        {task && tasks.value.length > 1 && (
          <button class="link" onClick={() => (focus.value = undefined)}>
            Back to the cohort
          </button>
        )}
        {task && (
          <button class="link" onClick={() => (screen.value = "Review")}>
            See its traces
          </button>
        )}
      </div>
      <Downloads html={current.value?.html} />
      <Unstated onlyIfUnnamed />
      <Problems problems={[latest.value?.problem]} />
      {current.value ? (
        <div data-testid="report">
          {current.value.sections.map((section, index) => (
            <SectionCard key={`${index} ${section.title}`} section={section} />
          ))}
        </div>
      ) : (
        <p class="empty" role="status">
          {isWorking
            ? "Working…"
            : pending.value > 0
              ? "The run was cancelled. Resume it to see results."
              : "There are no results."}
        </p>
      )}
    </>
  );
}
