// What the Analysis screen calls things, for a reader who is new to the field. Whatever is not listed here keeps the
// words of the core's reference tables, so a new setting, measure or test appears without a change to this file.
import type { Definition, Family, FormPart, Parameter } from "../generated/entrospect.js";

export interface Wording {
  label: string;
  help: string;
  /** Shown after the box. */
  unit?: string;
  /** What it means to leave the setting out. */
  absent?: string;
  /** For the words that the setting takes. */
  choices?: Record<string, string>;
  /** For a setting that takes words, the choice of giving a value instead. */
  other?: string;
}

type Wordings = Record<string, Partial<Wording>>;

const PREPARE: Wordings = {
  band_pass: {
    label: "Frequencies to keep",
    unit: "Hz",
    help: "The band-pass filter. Leave both empty to keep all, or start at 0 to keep all slow waves.",
  },
  notch: {
    label: "Mains hum",
    unit: "Hz",
    absent: "No notch filter",
    choices: { auto: "Find 50 or 60 Hz and remove it" },
    other: "Remove a frequency that I give…",
    help: "A notch filter takes out the hum of the power line.",
  },
  reference: {
    label: "EEG reference",
    absent: "As recorded",
    choices: {
      average: "Average of all channels",
      laplacian: "Nearby channels (Laplacian)",
      double_banana: "Bipolar chains (double banana)",
    },
    other: "Channels that I pick…",
    help: "What each channel's voltage is measured against.",
  },
  ica: {
    label: "Blinks, heartbeat and muscle (ICA)",
    absent: "Leave them in",
    choices: { auto: "Remove automatically", strict: "Remove, with stricter rules", manual: "I choose in Review" },
    help: "Splits the signal into components, and removes those that are not brain.",
  },
  sources: {
    label: "Measure on the cortex (eLORETA)",
    help: "Estimates 68 parcels of an adult template. It needs EEG with 19 or more electrodes.",
  },
  exclude: { label: "Channels to leave out", absent: "None", help: "They are left out of every recording." },
  bad_channels: { help: "Those that are flat, noisy or unlike their neighbours." },
  channels: { label: "Use only these channels", absent: "All brain channels", help: "The rest are not analysed." },
  sensors: {
    label: "Kind of sensor",
    absent: "Every kind",
    choices: { eeg: "EEG only", magnetometer: "MEG magnetometers only", gradiometer: "MEG gradiometers only" },
    help: "For recordings that have several kinds.",
  },
  notch_width: { label: "Width of the notch", unit: "Hz", help: "How much is removed around the mains hum." },
  downsample_to: {
    label: "New sampling rate",
    unit: "Hz",
    absent: "Keep",
    help: "Fewer samples are quicker to measure. A slower recording keeps its rate.",
  },
  interpolate: {
    label: "Rebuild bad EEG channels",
    help: "Interpolates them from the others, instead of dropping them.",
  },
  ica_components: { label: "Most ICA components", help: "The signal is split into at most this many." },
  projectors: { help: "Removes the noise patterns that are stored in a FIF file." },
  adapt: { help: "Skips a step where it would do harm, and says so in the report." },
};

const EPOCHS: Wordings = {
  seconds: {
    label: "Epoch length",
    unit: "s",
    absent: "Whole",
    help: "Leave it empty to take the longest unbroken stretch as one epoch.",
  },
  reject: { label: "Reject noisy epochs", help: "Those far larger or rougher than is usual for the recording." },
  conditions: {
    label: "Split by events",
    absent: "Not split",
    help: "Each event that you pick, such as “eyes closed”, becomes a condition.",
  },
  events: {
    label: "Around events",
    absent: "None",
    help: "Cuts an epoch around each event that you pick, such as a stimulus. Each becomes a condition.",
  },
  window: { label: "Window", unit: "s", help: "From each event; before it is negative. Empty means −0.2 to 0.8." },
  baseline: { label: "Baseline", unit: "s", help: "Responses are measured against this time, such as −0.2 to 0." },
  overlap: { label: "Overlap", absent: "0", help: "With 0.5, each epoch repeats half of the one before." },
  max_peak_to_peak_uv: {
    label: "Largest EEG swing",
    unit: "µV",
    absent: "No limit",
    help: "An epoch is rejected if a channel spans more, from peak to peak.",
  },
  max_peak_to_peak_ft: { label: "Largest MEG swing", unit: "fT", absent: "No limit" },
  max_peak_to_peak_ft_cm: { label: "Largest planar MEG swing", unit: "fT/cm", absent: "No limit" },
  limit: { label: "Most epochs to use", unit: "epochs", absent: "All" },
  time_range: { label: "Time to analyse", unit: "s", help: "Counted from the start of each recording." },
};

const SPECTRUM: Wordings = {
  method: {
    label: "Spectrum method",
    choices: { autocorrelation: "Autocorrelation", welch: "Welch", multitaper: "Multitaper" },
    help: "How the power at each frequency is estimated.",
  },
  window_seconds: { label: "Welch window", unit: "s", help: "A longer one tells closer frequencies apart." },
  half_bandwidth: { help: "A larger one gives a smoother spectrum." },
};

const MEASURE: Wordings = {
  m: { label: "Pattern length (m)", help: "How many samples in a row are compared." },
  r: { label: "Tolerance (r)", help: "How near two patterns must be to match, in standard deviations." },
  n: { label: "Steepness (n)", help: "How sharply a match fades with distance." },
  ratios: { help: "The first band's power over the second's." },
  interval: { label: "Interval", unit: "s" },
  frequencies: { label: "Frequencies", unit: "Hz" },
  labelling: { label: "Give a class to", choices: { samples: "Each sample", peaks: "Each peak of field power" } },
  r_policy: { label: "Tolerance at each scale" },
  name: { label: "Name in the tables", absent: "Automatic", help: "Tells two measures of one kind apart." },
};

const TEST: Wordings = {
  sites: {
    label: "Where to test",
    choices: {
      channels: "At each channel",
      regions: "In each region",
      connections: "At each connection",
      all: "Over the whole head",
    },
    help: "Fewer places mean fewer tests.",
  },
  correction: {
    label: "Correction for many tests",
    choices: { fdr: "False discovery rate", bonferroni: "Bonferroni", holm: "Holm", none: "None" },
    help: "Testing many places finds some by chance. This allows for it.",
  },
  measures: {
    label: "Measures to test",
    absent: "All",
    help: "Grid points and single scales are tested only if named.",
  },
  groups: {
    label: "Groups to compare",
    absent: "All",
    help: "With two, pick the cases first and the controls second.",
  },
  conditions: { label: "Conditions to compare", absent: "All", help: "A paired effect is the first minus the second." },
  covariates: { absent: "Nothing", help: "Covariates: other things, such as age, that could explain a difference." },
  formula: { help: "+ adds a term. * also asks whether one effect depends on the other." },
  term: { label: "Term to test", absent: "Group, condition and both", help: "One part of the formula." },
  permutations: { label: "Shuffles", help: "More permutations give a more exact p, and take longer." },
  with: { label: "Correlate with" },
  method: { choices: { pearson: "Pearson (values)", spearman: "Spearman (ranks)" } },
};

const GENERAL: Wordings = {
  seed: { help: "The same seed gives the same random shuffles, and so the same results." },
  follows: { label: "Compare with a published study", absent: "None" },
  checks: {
    label: "Check each finding",
    help: "Tests it again, allowing for other things that differ between the groups, such as noise.",
  },
};

const WORDINGS: Record<FormPart["part"], Wordings> = {
  prepare: PREPARE,
  epochs: EPOCHS,
  spectrum: SPECTRUM,
  measure: MEASURE,
  test: TEST,
  general: GENERAL,
};

export function wordingOf({ part }: FormPart, { key, label, help }: Parameter): Wording {
  return { label, help, ...WORDINGS[part][key] };
}

/** `left_lateral` as `Left lateral`. */
export const spelledOut = (key: string): string => capitalised(key.replaceAll("_", " "));

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** What each built-in recipe is for. */
export const PURPOSES: Record<string, string> = {
  standard: "Start here. Cleans any recording, then measures complexity, rhythms and connections.",
  overview: "A quick first look, with no cleaning.",
  evoked: "What follows a stimulus? Averages and rhythms around events.",
  microstates: "Which few maps does resting EEG move between, and for how long?",
  sources: "Where in the brain? Power, entropy and networks on the cortex, from EEG.",
  "gomez-2013": "Is the signal more regular in one group? Entropy by region.",
  "monge-2015": "Which entropy settings tell groups apart best?",
  "khadmaoui-2016": "Do regions work together differently? Connectivity.",
  "fernandez-2009": "How does complexity change with age?",
  latchoumane: "How long does the signal stay in one state?",
};

export const FAMILIES: Record<Family, string> = {
  complexity: "Complexity",
  grid: "Complexity",
  multiscale: "Complexity",
  stationarity: "Complexity",
  spectral: "Rhythms",
  pairs: "Connections between channels",
};

/** The measures that are offered under another heading than their family's. */
export const OWN_HEADINGS: Record<string, string> = {
  graph: FAMILIES.pairs,
  evoked: "Events and states",
  time_frequency: "Events and states",
  microstates: "Events and states",
};

export const headingOf = ({ kind, family }: Definition): string => OWN_HEADINGS[kind] ?? FAMILIES[family];

/** What each measure tells, in a line. */
export const MEASURE_GISTS: Record<string, string> = {
  fuzzy_entropy: "How unpredictable the signal is.",
  fuzzy_entropy_grid: "Fuzzy entropy at 24 combinations of its settings.",
  sample_entropy: "How seldom short patterns repeat.",
  approximate_entropy: "The older form of sample entropy.",
  lempel_ziv: "How hard the signal is to compress.",
  permutation_entropy: "How varied its patterns of ups and downs are.",
  multiscale_sample_entropy: "Sample entropy from fine to coarse time scales.",
  multiscale_fuzzy_entropy: "Fuzzy entropy from fine to coarse time scales.",
  higuchi_dimension: "How jagged the trace is.",
  detrended_fluctuation: "How long the signal remembers its past.",
  stationary_duration: "How long the signal stays in one state.",
  relative_power: "Each band's share of the power.",
  absolute_power: "The power in each band.",
  power_ratio: "One band's power over another's.",
  spectral_entropy: "How evenly power is spread over frequencies.",
  aperiodic: "The slope of the spectrum, and its alpha peak.",
  periodic_power: "How far each band's rhythm rises above the background.",
  phase_amplitude_coupling: "Whether a slow rhythm sets the strength of a fast one.",
  coherence: "How alike two channels are in each band.",
  imaginary_coherence: "Coherence, without what one source sends to both channels.",
  phase_locking: "How well two channels' rhythms keep in step.",
  spectral_similarity: "How alike two channels' spectra are.",
  weighted_phase_lag: "How steadily one channel leads another.",
  debiased_phase_lag: "How steadily one channel leads another, fair to short recordings.",
  envelope_correlation: "Whether two channels' rhythms swell and fade together.",
  hjorth: "How fast the signal is, and how far from one rhythm.",
  dispersion_entropy: "How varied its moves between levels are.",
  weighted_permutation_entropy: "Permutation entropy in which large waves count more.",
  phase_slope_index: "Which of two channels leads the other.",
  graph: "The shape of the network that the strongest connections make.",
  evoked: "The average signal after an event.",
  time_frequency: "How each rhythm changes after an event.",
  microstates: "The few maps that the EEG moves between.",
};

/** The question that each test answers, under the heading that it is offered under. */
export const TEST_GISTS: Record<string, Record<string, string>> = {
  "Any design": {
    linear_model: "Do groups or conditions differ, allowing for covariates?",
    max_permutation: "Where is the difference larger than chance would give?",
    cluster_permutation: "Does a patch of neighbouring channels, or of times after an event, differ?",
    network: "Does a set of linked connections differ?",
  },
  "Compare groups": {
    welch_t: "Do two groups differ on average?",
    student_t: "Do two groups of equal spread differ on average?",
    mann_whitney: "Do two groups differ, judged by ranks?",
    anova: "Do two or more groups differ on average?",
    kruskal_wallis: "Do two or more groups differ, judged by ranks?",
    mixed_anova: "Does the groups' difference depend on the place?",
    grid_choice: "Which entropy settings tell the groups apart best?",
  },
  "Compare conditions": {
    paired_t: "Do the same people differ between two conditions?",
    wilcoxon: "Do they differ between two conditions, judged by ranks?",
  },
  "Relate and predict": {
    correlation: "Does a measure go with a score?",
    age_regression: "How does a measure change with age in each group?",
    roc: "How well does one measure tell who is in which group?",
    logistic: "Which places, with age, predict the group?",
    classifier: "How well do all measures together predict the group?",
  },
  "Check assumptions": {
    lilliefors: "Are the values normally distributed?",
    bartlett: "Do the groups have equal spread?",
  },
};
