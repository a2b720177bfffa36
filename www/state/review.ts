// The recording under review: what the viewer lays out, and each verdict with the user's newest decisions on top.
import { computed } from "@preact/signals";
import { sourceKey } from "../core/jobs.ts";
import { type Component, decided, type Decisions, type Verdict } from "../generated/entrospect.js";
import { derived } from "./derived.ts";
import { focused, screen } from "./navigation.ts";
import { edit, sourceOf, statusOf, tasks, view } from "./study.ts";
import { aside } from "./workers.ts";

export const reviewed = computed(() => {
  if (screen.value !== "Review") return undefined;
  return focused.value ?? tasks.value.find(({ file }) => file) ?? tasks.value[0];
});
export const status = computed(() => reviewed.value && statusOf(reviewed.value));
const source = computed(() => (reviewed.value?.file ? sourceOf(reviewed.value.file) : undefined));

/** One from before the last decision still serves while the next is computed; one from another recipe does not. */
const outcome = computed(() => (status.value?.is_earlier_by_this_recipe && status.value.earlier) || undefined);
export const warnings = computed(() => (outcome.value && status.value?.warnings) ?? []);

const laidOut = derived(
  () => source.value && { source: source.value, toml: view.value.recipe.toml, detail: outcome.value?.detail },
  ({ source, toml, detail }) => aside.run((core) => core.layout(source, toml, detail)),
  ({ source, toml, detail }) => [sourceKey(source), toml, detail],
);
export const layoutProblem = laidOut.problem;

/** With the source that the viewer is to read. */
export const layout = computed(() => {
  const { input, output } = laidOut.latest.value ?? {};
  const isOfThisSource = input && source.value && sourceKey(input.source) === sourceKey(source.value);
  return isOfThisSource && output ? { ...output, source: input.source } : undefined;
});

const judged = derived(
  () => outcome.value && reviewed.value && { id: reviewed.value.id, outcome: outcome.value },
  ({ outcome }) => aside.run((core) => core.verdicts(outcome)),
  ({ id, outcome }) => [id, outcome.detail],
);

export const verdicts = computed(() => {
  const { input, output } = judged.latest.value ?? {};
  return outcome.value && input?.id === reviewed.value?.id ? output : undefined;
});

const newest = computed(() => {
  if (!layout.value || !reviewed.value) return undefined;
  const { channels: names, onsets, epoch_seconds, slack } = layout.value;
  const { channels = [], epochs = [] } = verdicts.value ?? {};
  return decided({ names, onsets, epoch_seconds, slack, channels, epochs }, reviewed.value.decisions);
});
export const channelVerdicts = computed(() => newest.value?.channels ?? []);
export const epochVerdicts = computed(() => newest.value?.epochs ?? []);

/** A click on it shows at once, before the results have followed. */
export function isRemoved({ map, verdict }: Component): boolean {
  if (status.value?.outcome && judged.current.value) return verdict.bad;
  const clicked = reviewed.value?.decisions.components.findLast((decision) => String(decision.map) === String(map));
  return clicked?.bad ?? verdict.bad;
}

export function explain({ bad, by_hand, reason }: Verdict): string {
  if (!by_hand) return reason ?? "";
  return (bad ? "marked by hand" : "kept by hand") + (reason === null ? "" : ` (${reason})`);
}

export function decide(decisions: Decisions): void {
  if (reviewed.value) edit({ edit: "decide", recording: reviewed.value.recording, decisions });
}

export function toggleEpoch(epoch: number): void {
  const from = layout.value?.onsets[epoch];
  if (!layout.value || from === undefined) return;
  decide({ spans: [{ from, to: from + layout.value.epoch_seconds, bad: !epochVerdicts.value[epoch]?.bad }] });
}

export function toggleChannel(row: number): void {
  const name = layout.value?.channels[row];
  if (name !== undefined) decide({ channels: [{ name, bad: !channelVerdicts.value[row]?.bad }] });
}
