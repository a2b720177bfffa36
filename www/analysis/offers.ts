// What each picker offers, from what the study has.
import { computed } from "@preact/signals";
import type { ChannelKind, FormPart, OfferedChannel } from "../generated/entrospect.js";
import { channelsNamed, recipe, studyChannels, vocabulary } from "../state/recipe.ts";
import { contents, tasks, view } from "../state/study.ts";
import { count } from "../state/words.ts";
import { capitalised } from "./words.ts";

export interface Offer {
  name: string;
  /** Shown in place of the name. */
  label?: string;
  note?: string;
  heading?: string;
}

export interface Offers {
  all: Offer[];
  /** Such as `channel`. */
  noun: string;
  /** Whether a name that is not offered can be typed. */
  isOpen: boolean;
  /** Whether the study is known not to have it. */
  lacks: (name: string) => boolean;
  /** The offers that a chosen name stands for, if that can be others than itself. */
  meaning?: (name: string) => string[];
}

export const hasStudy = computed(() => tasks.value.length > 0);

export const SENSOR_KINDS: Partial<Record<ChannelKind, string>> = {
  eeg: "EEG",
  magnetometer: "Magnetometers",
  gradiometer: "Gradiometers",
};

export function channelOffers(channels: OfferedChannel[]): Offers {
  const headings = [...Object.values(SENSOR_KINDS), "Other channels"];
  const all = channels.map(({ name, kind }) => ({ name, heading: SENSOR_KINDS[kind] ?? "Other channels" }));
  return {
    all: all.sort((a, b) => headings.indexOf(a.heading) - headings.indexOf(b.heading)),
    noun: "channel",
    isOpen: true,
    lacks: (name) => hasStudy.value && channelsNamed(name).length === 0,
    meaning: channelsNamed,
  };
}

function eventOffers(): Offers {
  const { events } = contents.value;
  // While codes are on, the events' labels are withheld.
  const areKnown = hasStudy.value && !view.value.uses_codes;
  return {
    all: events.map(({ label, recordings }) => ({ name: label, note: `in ${count(recordings, "recording")}` })),
    noun: "event",
    isOpen: true,
    lacks: (name) => areKnown && !events.some(({ label }) => label === name),
  };
}

function ofTheRecipe(noun: string, names: string[]): Offers {
  return { all: names.map((name) => ({ name })), noun, isOpen: false, lacks: () => false };
}

function ofTheStudy(noun: string, all: Offer[], lacking: string[] = []): Offers {
  const named = all.filter(({ name }) => name !== "");
  return { all: named, noun, isOpen: true, lacks: (name) => hasStudy.value && lacking.includes(name) };
}

function measureOffers(key: string): Offers | undefined {
  const bands = Object.keys(recipe.value.table.bands);
  if (["bands", "phase", "amplitude"].includes(key)) return ofTheRecipe("band", bands);
  if (key !== "ratios") return undefined;
  const over = (above: string): string[] =>
    bands.filter((below) => below !== above).map((below) => `${above}/${below}`);
  return ofTheRecipe("ratio", bands.flatMap(over));
}

function testOffers(index: number, key: string): Offers | undefined {
  const { measures, quality_covariates, measure_covariates, tests } = vocabulary.value;
  const { design, covariates } = view.value;
  const own = tests[index];
  const columns = covariates.map(({ name }) => ({ name, heading: "Participants table" }));
  switch (key) {
    case "groups": {
      const groups = design.groups.map((name, row) => ({ name, note: count(design.group_sizes[row] ?? 0, "subject") }));
      return ofTheStudy("group", groups, own?.lacking_groups);
    }
    case "conditions":
      return ofTheStudy(
        "condition",
        design.conditions.map((name) => ({ name })),
        own?.lacking_conditions,
      );
    case "measures": {
      const byName = new Map(measures.map(({ name, words }) => [name, { name, note: words }]));
      return ofTheStudy("measure", [...byName.values()]);
    }
    case "covariates": {
      const quality = quality_covariates.map(({ name, words }) => ({
        name,
        note: capitalised(words),
        heading: "Recording quality",
      }));
      const measured = measure_covariates.map(({ name, words }) => ({
        name,
        note: capitalised(words),
        heading: "Measures",
      }));
      return ofTheStudy("covariate", [...columns, ...quality, ...measured], own?.lacking_covariates);
    }
    case "covariate":
    case "with":
      return ofTheStudy("column", columns, own?.lacking_covariates);
    case "term":
      return ofTheRecipe("term", own?.terms ?? []);
  }
  return undefined;
}

/** Nothing for a setting that does not take names. */
export function offersFor(within: FormPart, key: string): Offers | undefined {
  if (within.part === "measure") return measureOffers(key);
  if (within.part === "test") return testOffers(within.index, key);
  if (within.part === "epochs" && ["conditions", "events"].includes(key)) return eventOffers();
  if (within.part !== "prepare" || !["channels", "exclude", "reference"].includes(key)) return undefined;
  // A reference may be a channel that is not analysed, such as a mastoid.
  return channelOffers(studyChannels.value.channels.filter((own) => own.can_be_analysed || key === "reference"));
}
