// The recording under review: what the viewer lays out, and each verdict with the user's newest decisions on top.
import { computed } from "@preact/signals";
import { sourceKey } from "../core/jobs.ts";
import { type Choice, decided, type EpochStanding, type Verdict } from "../generated/entrospect.js";
import { scored } from "./clinical.ts";
import { derived } from "./derived.ts";
import { reviewed } from "./queue.ts";
import { edit, plainSourceOf, statusOf, view } from "./study.ts";
import { aside } from "./workers.ts";

export const status = computed(() => reviewed.value && statusOf(reviewed.value));
const source = computed(() => (reviewed.value?.file ? plainSourceOf(reviewed.value.file) : undefined));

/** One from before the last decision still serves while the next is computed; one from another recipe does not. */
const ownOutcome = computed(() => (status.value?.is_earlier_by_this_recipe && status.value.earlier) || undefined);
const outcome = computed(() => (scored.value ? scored.value.outcome : ownOutcome.value));
const toml = computed(() => (scored.value ?? view.value.recipe).toml);
export const warnings = computed(() => (ownOutcome.value && status.value?.warnings) ?? []);

const laidOut = derived(
  () => source.value && { source: source.value, toml: toml.value, detail: outcome.value?.detail },
  (request, signal) => aside.run((core) => (signal.aborted ? Promise.reject(signal.reason) : core.layout(request))),
  ({ source, toml, detail }) => [sourceKey(source), toml, detail],
);
export const layoutProblem = laidOut.problem;

/** With what it was asked for by, which the viewer needs for its tiles. */
export const layout = computed(() => {
  const { input, output } = laidOut.latest.value ?? {};
  const isOfThisSource = input && source.value && sourceKey(input.source) === sourceKey(source.value);
  return isOfThisSource && output ? { ...output, cleaned: { ...input, signal: output.signal } } : undefined;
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

/** Where the epochs lie, with what the rules found in them once that is known. */
export const grounds = computed(() => {
  const [found, bare] = [verdicts.value?.grounds, layout.value?.grounds];
  return bare && found?.onsets.length === bare.onsets.length ? found : bare;
});

const newest = computed(() => {
  if (!layout.value || !grounds.value || !reviewed.value) return undefined;
  const { channels = [], components = [] } = verdicts.value ?? {};
  return decided(
    {
      channels: layout.value.channels.map((name, row) => [name, channels[row]?.reason ?? null]),
      grounds: grounds.value,
      maps: components.map(({ map }) => map),
      reasons: components.map(({ verdict }) => verdict.reason),
    },
    reviewed.value.decisions,
  );
});
export const channelVerdicts = computed(() => newest.value?.channels ?? []);
export const badChannels = computed(
  () => layout.value?.channels.filter((_, row) => channelVerdicts.value[row]?.bad) ?? [],
);
export const epochStandings = computed(() => newest.value?.epochs ?? []);
export const componentVerdicts = computed(() => newest.value?.components ?? []);

/** The spans that were marked bad by dragging, and not by choosing an epoch. */
export const stretches = computed(() => {
  const { onsets = [], seconds = 0, slack = 0 } = grounds.value ?? {};
  const isEpoch = (from: number, to: number): boolean =>
    Math.abs(to - from - seconds) <= slack && onsets.some((onset) => Math.abs(onset - from) <= slack);
  return reviewed.value?.decisions.spans.filter(({ from, to, bad }) => bad && !isEpoch(from, to)) ?? [];
});

export function explain({ bad, by_hand, reason }: Verdict): string {
  if (!by_hand) return reason ?? "";
  return (bad ? "marked by hand" : "kept by hand") + (reason === null ? "" : ` (${reason})`);
}

export function explainEpoch({ verdict, unused }: EpochStanding): string {
  return [unused !== null && `not used: ${unused}`, explain(verdict)].filter(Boolean).join("; ");
}

export function decide(choice: Choice): void {
  if (reviewed.value) edit({ edit: "decide", recording: reviewed.value.recording, choice });
}

const opposite = ({ bad, reason }: Verdict): { bad: boolean; by_rule: boolean } => ({
  bad: !bad,
  by_rule: reason !== null,
});

export function toggleEpoch(epoch: number): void {
  const [from, standing] = [grounds.value?.onsets[epoch], epochStandings.value[epoch]];
  if (!grounds.value || from === undefined || !standing) return;
  const { seconds, slack } = grounds.value;
  decide({ of: "epoch", from, to: from + seconds, slack, ...opposite(standing.verdict) });
}

export function toggleChannel(row: number): void {
  const [name, verdict] = [layout.value?.channels[row], channelVerdicts.value[row]];
  if (name !== undefined && verdict) decide({ of: "channel", name, ...opposite(verdict) });
}

export function toggleComponent(index: number): void {
  const [component, verdict] = [verdicts.value?.components[index], componentVerdicts.value[index]];
  if (component && verdict) decide({ of: "component", map: component.map, ...opposite(verdict) });
}
