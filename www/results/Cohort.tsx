// A cohort on one screen: every result, and the linked views of the one that is chosen.
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Topic } from "../generated/entrospect.js";
import { chosenTopic, type Explored, pointing } from "../state/explore.ts";
import { Exploration } from "./Band.tsx";
import { Forest } from "./Forest.tsx";
import { SiteChooser } from "./SiteChooser.tsx";
import { ViewCard } from "./ViewCard.tsx";
import { bandFor, Companions, OverTheHead, Pairs } from "./views.tsx";

function Story({ explored, topic }: { explored: Explored; topic: Topic }): JSX.Element {
  const band = bandFor(topic);
  const untested =
    topic.form === "microstates" && !topic.has_sites
      ? "These maps are the whole cohort's. The other rows of microstates have each subject's values by them."
      : "No test compared groups or conditions in this measure.";
  const sentences = topic.outcome?.sentences ?? [untested];
  return (
    <div class="story">
      <div class="view-heading">
        <h2>{band ? `Relative power · ${band[0]}–${band[1]} Hz` : topic.label}</h2>
        <span class="meaning" title={topic.meaning}>
          {!band && topic.meaning}
        </span>
        <SiteChooser explored={explored} topic={topic} />
      </div>
      <div class="sentences" tabIndex={0} role="group" aria-label="What was found">
        {band ? <Exploration band={band} isTested={Boolean(topic.outcome)} /> : <p>{sentences.join(" ")}</p>}
      </div>
    </div>
  );
}

export function Cohort({ explored }: { explored: Explored }): JSX.Element {
  const topic = chosenTopic(explored.report.overview.topics) as Topic;
  const [{ area }, band] = [pointing.value, bandFor(topic)];
  const lowest = useRef<HTMLDivElement>(null);
  // On a low screen, the subjects' values at a connection lie below the diagram that it was chosen in.
  useEffect(() => void (area && lowest.current?.scrollIntoView({ block: "nearest" })), [area]);
  const shared = { explored, topic };
  return (
    <div class="explorer cohort" data-testid="explorer">
      <Forest report={explored.report} chosen={topic} />
      <section class="card chosen" aria-label="The chosen result">
        <Story {...shared} />
        <div class="all-views">
          <div class="views upper">
            <OverTheHead {...shared} />
          </div>
          {topic.is_of_pairs && !band && (
            <div class="views">
              <Pairs {...shared} />
            </div>
          )}
          <div class="views" ref={lowest}>
            {band ? (
              <div class="view">
                <p class="absent">Add the band to the recipe to see every subject's value.</p>
              </div>
            ) : (
              topic.has_sites && <ViewCard {...shared} view={{ of: "subjects" }} />
            )}
            <Companions {...shared} />
          </div>
        </div>
      </section>
    </div>
  );
}
