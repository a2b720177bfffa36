// The columns of the list, which its sorting and its filter read too.
import type { RecordingView } from "../generated/entrospect.js";

export interface Column {
  /** Unlike a heading, which a covariate can share with another column, this is unique. */
  key: string;
  heading: string;
  textOf: (recording: RecordingView) => string;
}

export interface Order {
  key: string;
  isDescending: boolean;
}

export const NAME: Column = { key: "name", heading: "Recording", textOf: ({ member }) => member.recording };

export const LABELS = [
  { key: "subject", heading: "Subject", textOf: ({ member }) => member.subject },
  { key: "group", heading: "Group", textOf: ({ member }) => member.group },
  { key: "condition", heading: "Condition", textOf: ({ member }) => member.condition },
] as const satisfies Column[];

export const HOLDS: Column = {
  key: "holds",
  heading: "Holds",
  textOf: ({ holds, file }) => [holds, !file && "(from the saved study)"].filter(Boolean).join(" "),
};

export const covariateColumn = (name: string): Column => ({
  key: `covariate ${name}`,
  heading: name,
  textOf: ({ member }) => (Object.hasOwn(member.covariates, name) && member.covariates[name]) || "",
});

export const collator = new Intl.Collator(undefined, { numeric: true });

/** By value in a column of numbers, and otherwise so that `s2` precedes `s10`. Blanks come last either way. */
export function sorted(recordings: RecordingView[], column: Column, isDescending: boolean): RecordingView[] {
  const rows = recordings.map((recording) => ({ recording, text: column.textOf(recording) }));
  const isNumeric = rows.every(({ text }) => Number.isFinite(Number(text)));
  const compare = isNumeric ? (a: string, b: string) => Number(a) - Number(b) : collator.compare;
  const sign = isDescending ? -1 : 1;
  rows.sort((a, b) => Number(a.text === "") - Number(b.text === "") || sign * compare(a.text, b.text));
  return rows.map(({ recording }) => recording);
}

/** Those in which each word of the filter occurs in some column. */
export function filtered(recordings: RecordingView[], columns: Column[], filter: string): RecordingView[] {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return recordings;
  return recordings.filter((recording) => {
    const texts = columns.map(({ textOf }) => textOf(recording).toLowerCase());
    return words.every((word) => texts.some((text) => text.includes(word)));
  });
}
