import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Settings, Tally } from "../generated/entrospect.js";
import { isAroundEvents, revise } from "../state/recipe.ts";
import { contents, view } from "../state/study.ts";
import { count as counted } from "../state/words.ts";

const SHOWN_AT_FIRST = 12;

const keyOf = (epochs: Settings): "events" | "conditions" => (isAroundEvents(epochs) ? "events" : "conditions");

function choose(labels: string[]): void {
  revise((table) => ({
    ...table,
    epochs: { ...table.epochs, [keyOf(table.epochs)]: labels.length > 0 ? labels : undefined },
  }));
}

function Row({ event, chosen, total }: { event: Tally; chosen: string[]; total: number }): JSX.Element {
  const { label, count, recordings } = event;
  const isChosen = chosen.includes(label);
  return (
    <tr>
      <td>
        <label>
          <input
            type="checkbox"
            checked={isChosen}
            onChange={() => choose(isChosen ? chosen.filter((other) => other !== label) : [...chosen, label])}
          />{" "}
          {label}
        </label>
      </td>
      <td>{count}</td>
      <td>{recordings === total ? "all" : `${recordings} of ${total}`}</td>
    </tr>
  );
}

/** The labels of the recordings' annotations, any of which can be made a condition. */
export function Events(): JSX.Element | null {
  const [showsAll, setShowsAll] = useState(false);
  const { events } = contents.value;
  if (events.length === 0) return null;
  const { epochs } = view.value.recipe.table;
  const chosen = [epochs[keyOf(epochs)] ?? []].flat().map(String);
  const total = view.value.recordings.filter(({ holds }) => holds).length;
  // A condition that no recording has must stay in sight, so that it can be taken off.
  const absent = chosen.filter((label) => !events.some((event) => event.label === label));
  const all = [...absent.map((label) => ({ label, count: 0, recordings: 0 })), ...events];
  const shown = all.filter(({ label }, index) => showsAll || index < SHOWN_AT_FIRST || chosen.includes(label));
  return (
    <section class="card" aria-labelledby="events-heading">
      <h2 id="events-heading">Events</h2>
      <p class="quiet">
        {keyOf(epochs) === "events"
          ? "Tick the labels to cut epochs around. Each is a condition."
          : "Tick labels to analyse each as a condition. A marker with no duration lasts until the next ticked one, or until the recording breaks."}
      </p>
      <div class="scrolls">
        <table class="roster events">
          <thead>
            <tr>
              <th>Label</th>
              <th>Events</th>
              <th>Recordings</th>
            </tr>
          </thead>
          <tbody>
            {shown.map((event) => (
              <Row key={event.label} event={event} chosen={chosen} total={total} />
            ))}
          </tbody>
        </table>
      </div>
      {shown.length < all.length && (
        <button onClick={() => setShowsAll(true)}>Show {counted(all.length - shown.length, "more label")}</button>
      )}
    </section>
  );
}
