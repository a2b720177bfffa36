// One recording on one screen: a measure's map, the spectrum and connectivity, over a time course.
import type { JSX } from "preact";
import type { Topic } from "../generated/entrospect.js";
import { type Explored, pointAt, pointing } from "../state/explore.ts";
import { Exploration } from "./Band.tsx";
import { SiteChooser } from "./SiteChooser.tsx";
import { ViewCard } from "./ViewCard.tsx";
import { bandFor, Companions, hasSpectrum, OverTheHead, Pairs } from "./views.tsx";

interface ChooserProps {
  label: string;
  topics: Topic[];
  chosen: Topic;
  choose: (key: string) => void;
}

function TopicChooser({ label, topics, chosen, choose }: ChooserProps): JSX.Element {
  return (
    <>
      <div class="view-heading">
        <select
          aria-label={label}
          class="topic"
          value={chosen.key}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          {topics.map(({ key, label }) => (
            <option key={key} value={key}>
              {label}
            </option>
          ))}
        </select>
      </div>
      <p class="meaning">{chosen.meaning}</p>
    </>
  );
}

/** A key may come from the cohort, where it also names the comparison. */
const chosenAmong = (topics: Topic[], key: string | undefined): Topic | undefined =>
  topics.find((own) => key?.startsWith(own.key));

export function Recording({ explored }: { explored: Explored }): JSX.Element {
  const { topics } = explored.report.overview;
  const { topic: key, pairTopic: pairKey } = pointing.value;
  const ofChannels = topics.filter(({ is_of_pairs }) => !is_of_pairs);
  const ofPairs = topics.filter(({ is_of_pairs }) => is_of_pairs);
  const topic = chosenAmong(ofChannels, key) ?? ofChannels.find((own) => own.form !== "microstates" || own.has_sites);
  const pairs = chosenAmong(ofPairs, pairKey) ?? ofPairs.find(({ band }) => band === "alpha") ?? ofPairs[0];
  const shared = { explored, topic: topic ?? (pairs as Topic) };
  const band = bandFor(shared.topic);
  const hasCourse = !["microstates", "graph"].includes(shared.topic.form);
  return (
    <div class="explorer recording" data-testid="explorer">
      {(band || topic) && (
        <section class="card measure" aria-label="Measure over the head">
          {band && <Exploration band={band} isTested={false} />}
          {!band && topic && (
            <TopicChooser label="Measure" topics={ofChannels} chosen={topic} choose={(topic) => pointAt({ topic })} />
          )}
          <OverTheHead {...shared} />
        </section>
      )}
      <section class="card spectrum" aria-label={hasSpectrum(shared.topic) ? "Spectrum" : "Behind the values"}>
        <div class="view-heading">
          <SiteChooser {...shared} />
        </div>
        {hasSpectrum(shared.topic) && (
          <p class="meaning">
            A peak is a rhythm. Click a {shared.topic.has_sources ? "parcel" : "sensor"} for its spectrum, or drag the
            band's edges for its map.
          </p>
        )}
        <Companions {...shared} />
      </section>
      {pairs && (
        <section class="card connectivity" aria-label="Connectivity">
          <TopicChooser
            label="Measure of connectivity"
            topics={ofPairs}
            chosen={pairs}
            choose={(pairTopic) => pointAt({ pairTopic })}
          />
          <div class="views">
            <ViewCard explored={explored} topic={pairs} view={{ of: "maps" }} />
            <Pairs explored={explored} topic={pairs} />
          </div>
        </section>
      )}
      {shared.topic.has_sites && (
        <section class="card course" aria-label={hasCourse ? "Time course" : "Values"}>
          <ViewCard {...shared} view={{ of: hasCourse ? "time_course" : "subjects" }}>
            {hasCourse && <span class="hint">Click a point to see its traces.</span>}
          </ViewCard>
        </section>
      )}
    </div>
  );
}
