//! The measures that are one call to [`crate::entropy`] for each epoch.

use super::common::{IN_BANDS, M, R, SURROGATES, TIME_COURSE};
use super::{Definition, Family, Output, per_epoch};
use crate::entropy::{dispersion, fractal, hjorth, lempel_ziv, matches, permutation};
use crate::settings::{Parameter, Shape};

const ORDER: Parameter =
    Parameter::new("order", "Order", Shape::Whole(2, 8), "How many samples are ordered.").default("3");
const DELAY: Parameter =
    Parameter::new("delay", "Delay (samples)", Shape::Whole(1, 10_000), "How far apart they are.").default("1");

pub const SAMPLE_ENTROPY: Definition = Definition {
    kind: "sample_entropy",
    title: "Sample entropy",
    family: Family::Complexity,
    formula: "−ln(A/B), where B and A count the pairs among the first N−m templates of m and of m+1 samples whose Chebyshev \
              distance is below r times the epoch's SD. With no match it is missing.",
    source: "Richman and Moorman 2000",
    peers: "Equals antropy's sample_entropy, which gives infinity where this is missing.",
    parameters: &[M, R, IN_BANDS, SURROGATES, TIME_COURSE],
    build: |settings, context| {
        let (m, r) = (settings.whole("m"), settings.number("r"));
        per_epoch::single(settings, context, move |epoch| matches::sample_entropy(epoch, m, r))
    },
};

pub const APPROXIMATE_ENTROPY: Definition = Definition {
    kind: "approximate_entropy",
    title: "Approximate entropy",
    family: Family::Complexity,
    formula: "Φ(m) − Φ(m+1), where Φ(k) is the mean logarithm of the share of templates of k samples within r times the \
              epoch's SD of each one, itself included.",
    source: "Pincus 1991",
    peers: "Equals antropy's app_entropy.",
    parameters: &[M, R, IN_BANDS, SURROGATES, TIME_COURSE],
    build: |settings, context| {
        let (m, r) = (settings.whole("m"), settings.number("r"));
        per_epoch::single(settings, context, move |epoch| matches::approximate_entropy(epoch, m, r))
    },
};

pub const LEMPEL_ZIV: Definition = Definition {
    kind: "lempel_ziv",
    title: "Lempel–Ziv complexity",
    family: Family::Complexity,
    formula: "c·log₂N/N, where c is the LZ76 count of phrases in the epoch written as 1 at or above its median and 0 below.",
    source: "Lempel and Ziv 1976",
    peers: "Equals antropy's lziv_complexity(bits, normalize=True). NeuroKit2 splits at the mean by default.",
    parameters: &[IN_BANDS, SURROGATES, TIME_COURSE],
    build: |settings, context| per_epoch::single(settings, context, lempel_ziv::lempel_ziv),
};

pub const PERMUTATION_ENTROPY: Definition = Definition {
    kind: "permutation_entropy",
    title: "Permutation entropy",
    family: Family::Complexity,
    formula: "The Shannon entropy of the orderings of samples taken a delay apart, divided by its greatest possible value. \
              Of two equal samples the earlier counts as lower.",
    source: "Bandt and Pompe 2002",
    peers: "Equals antropy's perm_entropy(normalize=True); antropy's default is in bits.",
    parameters: &[ORDER, DELAY, IN_BANDS, SURROGATES, TIME_COURSE],
    build: |settings, context| {
        let (order, delay) = (settings.whole("order"), settings.whole("delay"));
        per_epoch::single(settings, context, move |epoch| permutation::permutation_entropy(epoch, order, delay))
    },
};

pub const WEIGHTED_PERMUTATION_ENTROPY: Definition = Definition {
    kind: "weighted_permutation_entropy",
    title: "Weighted permutation entropy",
    family: Family::Complexity,
    formula: "The Shannon entropy of the orderings of samples taken a delay apart, each counted by the variance of its \
              samples, divided by its greatest possible value. Large waves thus weigh more than small noise.",
    source: "Fadlallah et al. 2013",
    peers: "Equals ordpy's weighted_permutation_entropy.",
    parameters: &[ORDER, DELAY, IN_BANDS, SURROGATES, TIME_COURSE],
    build: |settings, context| {
        let (order, delay) = (settings.whole("order"), settings.whole("delay"));
        per_epoch::single(settings, context, move |epoch| {
            permutation::weighted_permutation_entropy(epoch, order, delay)
        })
    },
};

pub const DISPERSION_ENTROPY: Definition = Definition {
    kind: "dispersion_entropy",
    title: "Dispersion entropy",
    family: Family::Complexity,
    formula: "Each sample falls into one of some classes that are equally likely under a normal distribution with the \
              epoch's mean and SD. The value is the Shannon entropy, in nats, of the patterns of m classes a delay apart.",
    source: "Rostaghi and Azami 2016",
    peers: "Equals EntropyHub's DispEn, whose default is also not divided by its greatest value, m·ln(classes).",
    parameters: &[
        Parameter { shape: Shape::Whole(1, 5), help: "How many samples make a pattern.", ..M },
        Parameter::new("classes", "Classes", Shape::Whole(2, 10), "How many levels of amplitude are told apart.")
            .default("3"),
        DELAY,
        IN_BANDS,
        SURROGATES,
        TIME_COURSE,
    ],
    build: |settings, context| {
        let (m, delay) = (settings.whole("m"), settings.whole("delay"));
        let borders = dispersion::borders(settings.whole("classes"));
        per_epoch::single(settings, context, move |epoch| dispersion::dispersion_entropy(epoch, m, delay, &borders))
    },
};

pub const HJORTH: Definition = Definition {
    kind: "hjorth",
    title: "Hjorth parameters",
    family: Family::Complexity,
    formula: "Mobility is the SD of the differences between samples over the SD of the samples, so it depends on the \
              sampling rate. Complexity is the mobility of those differences over that of the samples.",
    source: "Hjorth 1970",
    peers: "Equals antropy's hjorth_params. The tables call them hjorth_mobility and hjorth_complexity.",
    parameters: &[IN_BANDS, TIME_COURSE],
    build: |settings, context| {
        let outputs = ["mobility", "complexity"].map(|name| Output::named(format!("_{name}"), name));
        per_epoch::measure(settings, context, outputs.to_vec(), |epoch| hjorth::hjorth(epoch).to_vec())
    },
};

pub const HIGUCHI: Definition = Definition {
    kind: "higuchi_dimension",
    title: "Higuchi dimension",
    family: Family::Complexity,
    formula: "The slope of ln L(k) against ln(1/k) for k = 1 to k_max, where L(k) is the curve's mean length in steps of k samples.",
    source: "Higuchi 1988",
    peers: "Equals antropy's higuchi_fd.",
    parameters: &[
        Parameter::new("k_max", "Longest step", Shape::Whole(2, 1000), "In samples.").default("10"),
        IN_BANDS,
        SURROGATES,
        TIME_COURSE,
    ],
    build: |settings, context| {
        let longest = settings.whole("k_max");
        per_epoch::single(settings, context, move |epoch| fractal::higuchi_dimension(epoch, longest))
    },
};

pub const FLUCTUATION: Definition = Definition {
    kind: "detrended_fluctuation",
    title: "Detrended fluctuation exponent",
    family: Family::Complexity,
    formula: "The log–log slope of the running sum's root mean square about a line, against window size, for windows that do \
              not overlap and grow by a fifth up to a tenth of the epoch. It is of the signal, not of its envelope.",
    source: "Peng et al. 1994",
    peers: "Equals antropy's detrended_fluctuation. NeuroKit2 overlaps its windows by default.",
    parameters: &[
        Parameter::new("shortest", "Shortest window", Shape::Whole(4, 100_000), "In samples.").default("4"),
        IN_BANDS,
        SURROGATES,
        TIME_COURSE,
    ],
    build: |settings, context| {
        let shortest = settings.whole("shortest");
        per_epoch::single(settings, context, move |epoch| fractal::fluctuation_exponent(epoch, shortest))
    },
};
