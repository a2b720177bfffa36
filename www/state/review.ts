// The recording under review: what the viewer lays out, and each verdict with the user's newest decisions on top.
import { computed } from "@preact/signals";
import type { Verdict } from "../core/types.ts";
import { decide } from "./decisions.ts";
import { derived } from "./derived.ts";
import { focused } from "./results.ts";
import { lastResult, tasks } from "./runner.ts";
import { screen } from "./study.ts";
import { aside } from "./workers.ts";

export const reviewed = computed(() => (screen.value === "Review" ? (focused.value ?? tasks.value[0]) : undefined));
const recording = computed(() => reviewed.value?.recording);
const toml = computed(() => reviewed.value?.recipe.toml);
/** A result from before the last decision still serves while the next is computed; one from another recipe does not. */
export const outcome = computed(() => {
  const result = reviewed.value && lastResult(reviewed.value);
  return result?.recipeKey === reviewed.value?.recipe.key ? result?.outcome : undefined;
});

export const view = derived(
  () => {
    if (!recording.value || recording.value.isAbsent || toml.value === undefined) return undefined;
    const { id, place, assumptions } = recording.value;
    return { source: { id, place, assumptions }, toml: toml.value, detail: outcome.value?.detail };
  },
  ({ source, toml, detail }) => aside.run((core) => core.view(source, toml, detail)),
);

const judged = derived(
  () => outcome.value && { id: recording.value?.id, outcome: outcome.value },
  ({ outcome }) => aside.run((core) => core.verdicts(outcome)),
);

export const layout = computed(() =>
  view.latest.value?.input.source.id === recording.value?.id ? view.latest.value?.output : undefined,
);
export const verdicts = computed(() =>
  outcome.value && judged.latest.value?.input.id === recording.value?.id ? judged.latest.value?.output : undefined,
);

function overridden(verdict: Verdict | undefined, byHand: boolean | undefined): Verdict {
  const reason = verdict?.reason ?? null;
  return { bad: byHand ?? reason !== null, by_hand: byHand !== undefined, reason };
}

export const channelVerdicts = computed(() =>
  (layout.value?.channels ?? []).map((name, row) =>
    overridden(
      verdicts.value?.channels[row],
      reviewed.value?.decisions.channels.findLast((decision) => decision.name === name)?.bad,
    ),
  ),
);

export const epochVerdicts = computed(() => {
  const seconds = layout.value?.epoch_seconds ?? 0;
  const slack = layout.value?.slack ?? 0;
  return (layout.value?.onsets ?? []).map((onset, epoch) => {
    const span = reviewed.value?.decisions.spans.findLast(({ from, to, bad }) =>
      bad
        ? from < onset + seconds - slack && to > onset + slack
        : from <= onset + slack && to >= onset + seconds - slack,
    );
    return overridden(verdicts.value?.epochs[epoch], span?.bad);
  });
});

export function explain({ bad, by_hand, reason }: Verdict): string {
  if (!by_hand) return reason ?? "";
  return (bad ? "marked by hand" : "kept by hand") + (reason === null ? "" : ` (${reason})`);
}

export function toggleEpoch(epoch: number): void {
  const from = layout.value?.onsets[epoch];
  if (!recording.value || !layout.value || from === undefined) return;
  decide(recording.value, {
    spans: [{ from, to: from + layout.value.epoch_seconds, bad: !epochVerdicts.value[epoch]?.bad }],
  });
}

export function toggleChannel(row: number): void {
  const name = layout.value?.channels[row];
  if (recording.value && name !== undefined)
    decide(recording.value, { channels: [{ name, bad: !channelVerdicts.value[row]?.bad }] });
}
