// One line for each part of the recipe, to read without opening it.
import type { FormPart, Parameter, RecipeTable, Settings, Value } from "../generated/entrospect.js";
import { isAroundEvents } from "../state/recipe.ts";
import { catalogue } from "../state/study.ts";
import { count } from "../state/words.ts";
import { capitalised, headingOf, wordingOf } from "./words.ts";

const MOST_NAMED = 3;

export const asNames = (value: Value | undefined): string[] => (Array.isArray(value) ? value.map(String) : []);

const span = (value: Value): string => asNames(value).join("–");

function few(names: string[], noun: string): string {
  return names.length > MOST_NAMED ? count(names.length, noun) : names.join(", ");
}

function line(phrases: unknown[], otherwise: string): string {
  const said = phrases.filter((phrase) => typeof phrase === "string" && phrase !== "");
  return said.length > 0 ? capitalised(said.join(" · ")) : otherwise;
}

export function prepareSummary({ prepare }: RecipeTable): string {
  const { band_pass, notch, downsample_to, reference, ica, bad_channels, interpolate, sensors } = prepare;
  const only = asNames(prepare.channels);
  const without = asNames(prepare.exclude);
  const against = typeof reference === "string" ? reference.replaceAll("_", " ") : few(asNames(reference), "channel");
  const phrases = [
    sensors && `only ${sensors === "eeg" ? "EEG" : `${sensors}s`}`,
    only.length > 0 && `only ${few(only, "channel")}`,
    without.length > 0 && `without ${few(without, "channel")}`,
    band_pass && `keeps ${span(band_pass)} Hz`,
    notch && "mains hum removed",
    downsample_to && `${downsample_to} samples a second`,
    bad_channels && `bad channels ${interpolate ? "rebuilt" : "dropped"}`,
    against && `${against} reference`,
    ica && (ica === "manual" ? "ICA by hand" : "ICA"),
    prepare.sources && "sources on the cortex",
  ];
  return line(phrases, "The signal as it was recorded");
}

export function epochsSummary({ epochs }: RecipeTable): string {
  const { seconds, overlap, reject, limit, time_range } = epochs;
  const hasLimit = epochs.max_peak_to_peak_uv ?? epochs.max_peak_to_peak_ft ?? epochs.max_peak_to_peak_ft_cm;
  const events = asNames(epochs.conditions);
  const around = asNames(epochs.events);
  const cut = isAroundEvents(epochs)
    ? [
        around.length > 0 ? `around ${few(around, "event")}` : "around events, of which none is picked yet",
        epochs.window && `${asNames(epochs.window).join(" to ")} s`,
        epochs.baseline ? "less a baseline" : "no baseline",
      ]
    : [
        seconds ? `pieces of ${seconds} s` : "one piece, the longest unbroken stretch",
        overlap && `${Math.round(100 * Number(overlap))}% overlap`,
      ];
  const phrases = [
    ...cut,
    reject ? "noisy ones rejected" : hasLimit ? "those with large swings rejected" : "none rejected",
    limit && `at most ${limit}`,
    time_range && `within ${span(time_range)} s`,
    events.length > 0 && `split by ${few(events, "event")}`,
  ];
  return line(phrases, "");
}

export function measuresSummary({ measure, bands }: RecipeTable): string {
  const used = catalogue.measures.filter((known) => measure.some(({ kind }) => kind === known.kind));
  const topics = new Set(used.map((known) => headingOf(known).toLowerCase().replace(" between channels", "")));
  const of = new Intl.ListFormat("en-GB").format(topics);
  return `${count(measure.length, "measure")} of ${of} · ${count(Object.keys(bands).length, "band")}`;
}

export function statisticsSummary({ test = [], checks }: RecipeTable): string {
  if (test.length === 0) return "No tests: the measures are only described";
  const titles = test.map(({ kind }) => catalogue.tests.find((known) => known.kind === kind)?.title ?? kind);
  return line(
    [titles.length > MOST_NAMED ? count(titles.length, "test") : titles.join(" · "), checks && "findings checked"],
    "",
  );
}

/** The settings that tell a closed measure or test from its like. */
const TELLING = [
  "name",
  "m",
  "r",
  "n",
  "edges",
  "bands",
  "ratios",
  "phase",
  "amplitude",
  "formula",
  "covariates",
  "with",
  "sites",
  "measures",
];

export function entrySummary(within: FormPart, parameters: Parameter[], settings: Settings): string {
  const phrase = (key: string): string => {
    const parameter = parameters.find((own) => own.key === key);
    const value = settings[key];
    if (!parameter || value === undefined) return "";
    const choice = wordingOf(within, parameter).choices?.[String(value)]?.toLowerCase();
    const text = choice ?? (Array.isArray(value) ? few(asNames(value), key.slice(0, -1)) : String(value));
    if (key === "covariates" && text !== "") return `adjusted for ${text}`;
    return key.length === 1 ? `${key} = ${text}` : text;
  };
  return TELLING.map(phrase).filter(Boolean).join(" · ");
}
