import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { ShownReport } from "../generated/entrospect.js";
import { RecipeChooser, RecordingChooser } from "../parts/Choosers.tsx";
import { Downloads } from "../parts/Downloads.tsx";
import { EventOffer } from "../parts/EventOffer.tsx";
import { Problems, Warnings } from "../parts/Notices.tsx";
import { SectionCard } from "../parts/SectionCard.tsx";
import { SignalExport } from "../parts/SignalExport.tsx";
import { Unstated } from "../parts/Unstated.tsx";
import { Variants } from "../parts/Variants.tsx";
import { Cohort } from "../results/Cohort.tsx";
import { Recording } from "../results/Recording.tsx";
import { type Explored, explored, tab, TABS } from "../state/explore.ts";
import { saveEverything } from "../state/exports.ts";
import { isReading } from "../state/intake.ts";
import { isFitting } from "../state/microstates.ts";
import { focused, selection } from "../state/navigation.ts";
import { showReview } from "../state/queue.ts";
import { cohortReport, measured, recordingReport } from "../state/results.ts";
import { isPaused, pending } from "../state/runner.ts";
import { masked, statusOf, tasks, view } from "../state/study.ts";
import { count } from "../state/words.ts";

function whyNoReport(isOnItsWay: boolean): string {
  if (isOnItsWay || isReading.value || isFitting.value) return "Working…";
  if (pending.value === 0) return "There are no results.";
  return isPaused.value ? "The run was cancelled. Resume it to see results." : "Working…";
}

/** Who was analysed, and what to beware of. The first caution is always in sight, and the rest are one click away. */
function Preamble({ report: { sections, overview } }: { report: ShownReport }): JSX.Element {
  const { paragraphs: [opening] = [], warnings = [] } = sections[0] ?? {};
  const [first, ...rest] = new Set([...overview.cautions, ...warnings]);
  return (
    <div class="preamble">
      {opening !== first && <p title={opening}>{opening}</p>}
      {first && (
        <details>
          <summary>
            <strong>{count(rest.length + 1, "caution")}</strong> <span>{first}</span>
          </summary>
          <Warnings warnings={rest} />
        </details>
      )}
    </div>
  );
}

function Tab({ shown, name }: { shown: Explored; name: (typeof TABS)[number] }): JSX.Element {
  const { sections, variants_title: title, overview } = shown.report;
  if (name === "Would it hold?" && title) {
    const empty = { title, paragraphs: [], warnings: [], figures: [], tables: [] };
    return (
      <SectionCard section={sections.find((own) => own.title === title) ?? empty}>
        <Variants />
      </SectionCard>
    );
  }
  if (name === "Explore" && overview.topics.length > 0) {
    return (
      <>
        <Preamble report={shown.report} />
        {shown.scope === "cohort" ? <Cohort explored={shown} /> : <Recording explored={shown} />}
      </>
    );
  }
  return (
    <div data-testid="report">
      {sections.map((section, index) => (
        <SectionCard key={`${index} ${section.title}`} section={section} />
      ))}
    </div>
  );
}

export function Results(): JSX.Element {
  const task = focused.value;
  const { current, problem } = task ? recordingReport : cohortReport;
  const shown = explored.value;
  useEffect(() => void scrollTo(0, 0), [task?.id]);
  if (view.value.recordings.length === 0) return <p class="empty">Drop a recording to see its results.</p>;
  const hasValues = Boolean(task ? statusOf(task)?.outcome : measured.value);
  const canVary = !task && (!shown || Boolean(shown.report.variants_title));
  const tabs = TABS.filter((name) => canVary || name !== "Would it hold?");
  const open = tabs.includes(tab.value) ? tab.value : "Explore";
  return (
    <div class="results">
      <div class="row results-bar">
        {task && tasks.value.length > 1 && (
          <button aria-label="Back to the cohort" onClick={() => (selection.value = undefined)}>
            ← Back
          </button>
        )}
        <div class="tabs" role="group" aria-label="Views of the results">
          {tabs.map((name) => (
            <button key={name} aria-pressed={name === open} onClick={() => (tab.value = name)}>
              {name}
            </button>
          ))}
        </div>
        <RecordingChooser shown={task} offersCohort />
        {task && (
          <button class="link" onClick={() => showReview(task)}>
            See its traces
          </button>
        )}
        <span class="spacer" />
        <RecipeChooser />
        <button class="primary" disabled={!measured.value} onClick={saveEverything}>
          ↓ Everything (zip)
        </button>
      </div>
      {open === "Report and files" && (
        <>
          <Downloads html={current.value?.html} />
          <SignalExport task={task} />
        </>
      )}
      <Unstated onlyIfUnnamed />
      <EventOffer />
      <Problems problems={[masked(problem.value)]} />
      {shown ? (
        <Tab shown={shown} name={open} />
      ) : (
        <p class="empty" role="status">
          {whyNoReport(hasValues && !problem.value)}
        </p>
      )}
    </div>
  );
}
