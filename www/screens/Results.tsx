import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { RecipeChooser, RecordingChooser } from "../parts/Choosers.tsx";
import { Downloads } from "../parts/Downloads.tsx";
import { Problems } from "../parts/Notices.tsx";
import { SectionCard } from "../parts/SectionCard.tsx";
import { SignalExport } from "../parts/SignalExport.tsx";
import { Unstated } from "../parts/Unstated.tsx";
import { isReading } from "../state/intake.ts";
import { focused, selection } from "../state/navigation.ts";
import { showReview } from "../state/queue.ts";
import { cohortReport, measured, recordingReport } from "../state/results.ts";
import { isPaused, pending } from "../state/runner.ts";
import { masked, statusOf, tasks, view } from "../state/study.ts";

function whyNoReport(isOnItsWay: boolean): string {
  if (isOnItsWay || isReading.value) return "Working…";
  if (pending.value === 0) return "There are no results.";
  return isPaused.value ? "The run was cancelled. Resume it to see results." : "Working…";
}

export function Results(): JSX.Element {
  const task = focused.value;
  const { current, problem } = task ? recordingReport : cohortReport;
  useEffect(() => void scrollTo(0, 0), [task?.id]);
  if (view.value.recordings.length === 0) return <p class="empty">Drop a recording to see its results.</p>;
  const hasValues = Boolean(task ? statusOf(task)?.outcome : measured.value);
  return (
    <>
      <div class="row">
        <RecipeChooser />
        <RecordingChooser shown={task} offersCohort />
        {task && tasks.value.length > 1 && (
          <button class="link" onClick={() => (selection.value = undefined)}>
            Back to the cohort
          </button>
        )}
        {task && (
          <button class="link" onClick={() => showReview(task)}>
            See its traces
          </button>
        )}
      </div>
      <Downloads html={current.value?.html} />
      <SignalExport task={task} />
      <Unstated onlyIfUnnamed />
      <Problems problems={[masked(problem.value)]} />
      {current.value ? (
        <div data-testid="report">
          {current.value.sections.map((section, index) => (
            <SectionCard key={`${index} ${section.title}`} section={section} />
          ))}
        </div>
      ) : (
        <p class="empty" role="status">
          {whyNoReport(hasValues && !problem.value)}
        </p>
      )}
    </>
  );
}
