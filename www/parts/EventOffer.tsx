// Offers the analysis of responses, where the recordings have repeated events and the recipe names none.
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { screen, selection } from "../state/navigation.ts";
import { chooseEvents, recipe } from "../state/recipe.ts";
import { contents } from "../state/study.ts";

/** The labels that were last turned down. */
const declined = signal<string>();

export function EventOffer(): JSX.Element | null {
  const { repeated, events } = contents.value;
  const { epochs } = recipe.value.table;
  const offer = JSON.stringify(repeated);
  if (repeated.length === 0 || epochs.events || epochs.conditions || declined.value === offer) return null;
  const counted = repeated.map((label) => `“${label}” (${events.find((own) => own.label === label)?.count} times)`);
  const accept = (): void => {
    chooseEvents(repeated);
    if (screen.value === "Results") selection.value = undefined;
  };
  return (
    <div class="row event-offer" role="group" aria-label="Repeated events">
      <span>These events recur: {new Intl.ListFormat("en-GB").format(counted)}.</span>
      <button onClick={accept}>Analyse the responses to them</button>
      <button class="link" onClick={() => (declined.value = offer)}>
        No thanks
      </button>
    </div>
  );
}
