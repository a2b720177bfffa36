// The shapes that src/wasm sends and takes.

export interface Problem {
  file: string | null;
  cause: string;
  remedy: string;
  kind: "bad_input" | "needs_rate" | "missing_part" | "too_short" | "crashed" | "not_a_recording";
}

export interface Channel {
  name: string;
  kind: string;
  unit: string | { Other: string };
  scale: number;
  position: number[] | null;
  is_marked_bad: boolean;
}

export interface Facts {
  format: string;
  rate: number;
  seconds: number;
  channels: Channel[];
  segments: { onset: number; seconds: number }[];
  annotations: { onset: number; duration: number; label: string }[];
  warnings: string[];
  unstated: { rate: boolean; names: boolean };
  identifying: string[];
}

export type ChannelList = { name: string }[];

export interface Correction {
  name: string;
  new_name?: string | null;
  kind?: string | null;
  unit?: string | null;
}

export interface TableChoices {
  separator?: string | null;
  decimal_comma?: boolean | null;
  rows_are_channels?: boolean | null;
  rate?: number | null;
}

export interface Preview {
  read_as: TableChoices;
  rows: string[][];
}

export interface Listing {
  candidates: string[];
  passedOver: string[];
  failed: [string, Problem][];
}

export interface Inspected {
  facts?: Facts | undefined;
  problem?: Problem | undefined;
  /** The files that it was read from. */
  parts: string[];
}

export interface Assumptions {
  corrections?: Correction[];
  table?: TableChoices;
  rate?: number | null;
  channels?: ChannelList | null;
  unit?: string | null;
}

/** A recording as a worker opens it. */
export interface Source {
  id: number;
  /** Its path on the shelf. */
  place: string;
  assumptions: Assumptions;
}

export type Value = number | string | boolean | number[] | string[];
export type Settings = Record<string, Value | undefined>;
export type Entry = Settings & { kind: string };

export interface RecipeTable {
  title?: string;
  about?: string;
  seed: number;
  prepare: Settings;
  epochs: Settings;
  spectrum: Settings;
  bands: Record<string, number[]>;
  regions?: Record<string, string[]>;
  connection_regions?: Record<string, string[]>;
  measure: Entry[];
  test?: Entry[];
}

export interface Recipe {
  toml: string;
  table: RecipeTable;
  /** Changes when the recordings must be measured again. */
  key: string;
}

export interface Parameter {
  key: string;
  label: string;
  help: string;
  shape: { type: "number" | "whole" | "range" | "flag" | "word" | "text" | "names" };
  words: string[];
  default: string | null;
}

export interface Definition {
  kind: string;
  title: string;
  parameters: Parameter[];
}

export interface Catalogue {
  version: string;
  lessons: Lesson[];
  /** In the simulated cohort. */
  children: number;
  measures: (Definition & { family: string; formula: string; source: string; peers: string })[];
  tests: (Definition & { description: string })[];
  general: Parameter[];
  prepare: Parameter[];
  epochs: Parameter[];
  spectrum: Parameter[];
  name: Parameter;
  recipes: [string, Recipe][];
}

export interface Participants {
  file: string;
}

export type Companion =
  | { is: "recipe"; value: Recipe }
  | { is: "channels"; value: ChannelList }
  | { is: "participants"; value: Participants }
  | { is: "reference"; value: Reference }
  | { is: "other" };

export interface Member {
  recording: string;
  subject: string;
  group: string;
  condition: string;
  covariates: Record<string, string>;
}

export type Edits = Partial<Pick<Member, "subject" | "group" | "condition">>;

export interface Roster {
  members: Member[];
  /** For each member, its parts, each with the annotation that it lies within. */
  tasks: [Member, string | null][][];
  /** Between the recordings and the participants table. */
  unmatched: string[];
  warnings: string[];
  annotated: string[];
}

export interface Decisions {
  channels: { name: string; bad: boolean }[];
  spans: { from: number; to: number; bad: boolean }[];
  components: { map: [string, number][]; bad: boolean }[];
  within?: string | null;
}

/** The blobs are the core's own bytes. */
export interface Outcome {
  summary: Blob;
  detail: Blob;
  warnings: string[];
  /** The same without the names of files. */
  masked: string[];
}

export interface StudyEntry {
  member: Member;
  sha256: string;
  decisions: Decisions;
  parts: { member: Member; within: string | null; problem: Problem | null }[];
}

export interface Study {
  recipe: string;
  assumptions: Assumptions;
  recordings: StudyEntry[];
  warnings: string[];
  has_codes: boolean;
}

export interface OpenedStudy {
  study: Study;
  recipe: Recipe;
  /** For each part that has no problem. */
  facts: Facts[];
  outcomes: Outcome[];
}

export interface Reference {
  /** The file. */
  text: string;
  description: string;
  has_ages: boolean;
  recipe: Recipe;
}

export interface Lesson {
  name: string;
  title: string;
  question: string;
  explanation: string;
  to_try: string;
  /** What the learner's own recording stands in for. */
  own: string | null;
  sliders: { key: string; label: string; least: number; most: number; step: number; default: number }[];
}

export interface Given {
  values: number[];
}

export interface Shown {
  figures: [string, Drawing][];
  readings: [string, string][];
}

export type Width = "fit" | "single" | "double";

export interface Printed {
  svg: string;
  pixels: [number, number];
}

export interface Job {
  rows: { start: number; end: number };
}

export interface Field {
  left: number;
  top: number;
  width: number;
  height: number;
  columns: number;
  values: number[];
  unit: string;
  row_names: string[];
  column_names: string[];
}

export interface Drawing {
  svg: string;
  width: number;
  height: number;
  /** As CSV. */
  numbers: string;
  spots: { x: number; y: number; text: string; recording: string | null }[];
  fields: Field[];
}

export interface Figure {
  name: string;
  caption: string;
  drawing: Drawing;
}

export interface Table {
  title: string;
  header: string[];
  rows: string[][];
  is_detail: boolean;
}

export interface Section {
  title: string;
  paragraphs: string[];
  warnings: string[];
  figures: Figure[];
  tables: Table[];
}

export interface Report {
  sections: Section[];
  html: string;
  statistics: string;
}

export interface Verdict {
  bad: boolean;
  by_hand: boolean;
  reason: string | null;
}

export interface Component {
  label: string;
  evidence: string;
  variance_share: number;
  map: [string, number][];
  verdict: Verdict;
  figures: { map: Drawing | null; trace: Drawing; spectrum: Drawing };
}

export interface Verdicts {
  channels: Verdict[];
  epochs: Verdict[];
  components: Component[];
  quality: [[string, string][], Drawing];
}

export const MONTAGES = ["referential", "average", "double_banana"] as const;
export type Montage = (typeof MONTAGES)[number];

export interface Derivation {
  name: string;
  row: number;
  less: number | null;
  unit: string;
}

export interface View {
  channels: string[];
  /** In the order of MONTAGES. */
  montages: Derivation[][];
  onsets: number[];
  epoch_seconds: number;
  /** Within which a span's end counts as being on an epoch's border. */
  slack: number;
  /** Changes when the tiles do. */
  signal: string;
}

/** Its number of columns; then by derivation and column, a least and a greatest value. */
export type Layer = [number, Float32Array];
/** As recorded, and as cleaned. */
export type Tile = [Layer, Layer];

/** What tells one recording from another. */
export interface Identity {
  sha256: string;
  names: string[];
}
