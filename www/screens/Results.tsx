import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { RecipeChooser, RecordingChooser } from "../parts/Choosers.tsx";
import { Problems } from "../parts/Notices.tsx";
import { SectionCard } from "../parts/SectionCard.tsx";
import { Unstated } from "../parts/Unstated.tsx";
import { reading } from "../state/intake.ts";
import { cohortReport, focused, measured, recordingReport, save, saveTable } from "../state/results.ts";
import { isPaused, pending, tasks } from "../state/runner.ts";
import { catalogue, focus, recipe, recordings, screen } from "../state/study.ts";

function Downloads({ html }: { html: string | undefined }): JSX.Element {
  const entries = recipe.value?.table.measure ?? [];
  const hasPairs = entries.some(
    ({ kind }) => catalogue.value?.measures.find((measure) => measure.kind === kind)?.family === "pairs",
  );
  const statistics = cohortReport.current.value?.statistics;
  const offers: [string, boolean, unknown, () => void][] = [
    ["pairs.csv", hasPairs, measured.value, () => saveTable("pairs.csv")],
    [
      "time_courses.csv",
      entries.some((entry) => entry.time_course),
      measured.value,
      () => saveTable("time_courses.csv"),
    ],
    ["statistics.csv", tasks.value.length > 1, statistics, () => save("statistics.csv", statistics ?? "")],
    ["report.html", true, html, () => save("report.html", html ?? "")],
    ["recipe.toml", true, true, () => save("recipe.toml", recipe.value?.toml ?? "")],
  ];
  return (
    <>
      {offers.map(
        ([name, isOffered, ready, download]) =>
          isOffered && (
            <button key={name} disabled={!ready} onClick={download}>
              ↓ {name}
            </button>
          ),
      )}
    </>
  );
}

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
        <span class="spacer" />
        <Downloads html={current.value?.html} />
      </div>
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
