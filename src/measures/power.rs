//! Measures of a channel's mean spectrum.

use super::common::{BANDS, TIME_COURSE};
use super::{Accumulator, Band, Context, Definition, Family, Input, Measure, Output, Site, by_output};
use crate::numeric::{add_scaled, all_finite, entropy_of_many, finite, is_flat, mean};
use crate::problem::{Problem, Result};
use crate::settings::{Parameter, Settings, Shape};
use crate::signal::spectrum::{Estimator, bins_within};
use crate::text;
use std::ops::Range;
use std::rc::Rc;

/// Enough for a figure.
const MOST_POINTS: usize = 300;

pub const RELATIVE: Definition = Definition {
    kind: "relative_power",
    title: "Relative power",
    family: Family::Spectral,
    formula: "A band's share of the mean spectrum's sum over all the bands. A band holds its lower edge and not its upper.",
    source: "Monge et al. 2015",
    peers: "The shares sum to 1. Libraries that integrate by Simpson's rule, or divide by the whole spectrum, differ slightly.",
    parameters: &[BANDS, TIME_COURSE],
    build: |settings, context| {
        let (outputs, bins) = band_bins(&context.chosen_bands(settings)?, context)?;
        let (_, all) = band_bins(&context.bands, context)?;
        Ok(of_spectrum(settings, context, outputs, move |density| {
            let total: f64 = all.iter().map(|bins| sum(density, bins)).sum();
            bins.iter().map(|bins| sum(density, bins) / total).collect()
        }))
    },
};

pub const ABSOLUTE: Definition = Definition {
    kind: "absolute_power",
    title: "Absolute power",
    family: Family::Spectral,
    formula: "The mean spectral density summed over a band's bins, times the width of a bin, in the signal's SI unit squared.",
    source: "Monge et al. 2015",
    peers: "Equals the same sum of SciPy's periodogram or welch, or of MNE's psd_array_multitaper with normalization=\"full\".",
    parameters: &[BANDS, TIME_COURSE],
    build: |settings, context| {
        let (outputs, bins) = band_bins(&context.chosen_bands(settings)?, context)?;
        let (outputs, width) =
            (outputs.into_iter().map(|output| output.with_unit("{}²")).collect(), context.estimator.frequencies[1]);
        Ok(of_spectrum(settings, context, outputs, move |density| {
            bins.iter().map(|bins| sum(density, bins) * width).collect()
        }))
    },
};

pub const RATIO: Definition = Definition {
    kind: "power_ratio",
    title: "Power ratio",
    family: Family::Spectral,
    formula: "One band's power in the mean spectrum divided by another's.",
    source: "Monge et al. 2015",
    peers: "The tables give the ratio as the band. It is a ratio of summed power, not of mean density, so it depends on the bands' widths.",
    parameters: &[
        Parameter::new("ratios", "Ratios", Shape::Names, "Each is two bands with a slash between.")
            .default("[\"theta/beta\", \"theta/alpha\"]"),
        TIME_COURSE,
    ],
    build: |settings, context| {
        let bins = |ratio: &&str| {
            let (above, below) = ratio.split_once('/').ok_or_else(|| {
                Problem::new(format!("{} is not a ratio", text::quoted(ratio)), "Write it as theta/beta.")
            })?;
            Ok(band_bins(&[context.band(above.trim())?, context.band(below.trim())?], context)?.1)
        };
        let ratios = settings.names("ratios");
        let pairs = ratios.iter().map(bins).collect::<Result<Vec<_>>>()?;
        let outputs = ratios.into_iter().map(Output::in_band).collect();
        Ok(of_spectrum(settings, context, outputs, move |density| {
            pairs.iter().map(|pair| sum(density, &pair[0]) / sum(density, &pair[1])).collect()
        }))
    },
};

pub const SPECTRAL_ENTROPY: Definition = Definition {
    kind: "spectral_entropy",
    title: "Spectral entropy",
    family: Family::Spectral,
    formula: "The Shannon entropy of each epoch's periodogram scaled to sum to 1, divided by the logarithm of the number of \
              bins. In a band, only that band's bins count.",
    source: "Inouye et al. 1991",
    peers: "Broadband, it equals antropy's spectral_entropy(method=\"fft\", normalize=True), whatever the recipe's spectrum.",
    parameters: &[
        Parameter::new("bands", "In bands", Shape::Names, "Use only the bins of each of these bands."),
        TIME_COURSE,
    ],
    build: |settings, context| {
        let estimator = Estimator::new(
            crate::signal::spectrum::Method::Periodogram,
            context.applied.epoch_samples,
            context.applied.rate,
        );
        let (outputs, bins): (Vec<_>, Vec<_>) = match settings.names("bands").is_empty() {
            true => [(Output::default(), 0..estimator.frequencies.len())].into_iter().unzip(),
            false => {
                let bins = |band: &Band| {
                    (Output::in_band(&band.name), bins_within(&estimator.frequencies, band.low, band.high))
                };
                context.chosen_bands(settings)?.iter().map(bins).unzip()
            }
        };
        super::per_epoch::measure(&Settings::default(), context, outputs, move |epoch| {
            let density = estimator.of_epochs([epoch]);
            let entropy = |bins: &Range<usize>| entropy_of_many(&density[bins.clone()]) / libm::log(bins.len() as f64);
            bins.iter().map(|bins| (bins.len() > 1).then(|| entropy(bins)).and_then(finite)).collect()
        })
    },
};

fn sum(density: &[f64], bins: &Range<usize>) -> f64 {
    density[bins.clone()].iter().sum()
}

pub(super) fn band_bins(bands: &[Band], context: &Context) -> Result<(Vec<Output>, Vec<Range<usize>>)> {
    bins_among(bands, &context.estimator.frequencies)
}

/// An output and the bins for each band.
pub(super) fn bins_among(bands: &[Band], frequencies: &[f64]) -> Result<(Vec<Output>, Vec<Range<usize>>)> {
    let bins = |band: &Band| match bins_within(frequencies, band.low, band.high) {
        bins if bins.is_empty() => Err(Problem::new(
            format!(
                "the band {} falls between the spectrum's bins, which are {} apart",
                text::quoted(&band.name),
                text::hertz(frequencies[1])
            ),
            "Use longer epochs or a wider band.",
        )),
        bins => Ok((Output::in_band(&band.name), bins)),
    };
    bands.iter().map(bins).collect()
}

type Function = dyn Fn(&[f64]) -> Vec<f64>;

/// `function` takes a density, and gives a value for each of the `outputs`.
pub(super) fn of_spectrum(
    settings: &Settings,
    context: &Context,
    outputs: Vec<Output>,
    function: impl Fn(&[f64]) -> Vec<f64> + 'static,
) -> Measure {
    let (function, estimator, width): (Rc<Function>, _, _) =
        (Rc::new(function), context.estimator.clone(), outputs.len());
    let keeps_course = settings.flag("time_course");
    Measure::new(outputs, move |rows| Spectral {
        spectra: MeanSpectra::new(&estimator, rows.len()),
        function: function.clone(),
        width,
        courses: vec![Vec::new(); if keeps_course { rows.len() } else { 0 }],
    })
}

/// The frequencies of [`for_figures`]: the spectrum's own, averaged in runs, to a little past the pass band.
pub fn figure_frequencies(context: &Context) -> Vec<f64> {
    thinned(&context.estimator.frequencies, figure_bins(context))
}

/// The mean spectrum itself, with an output for each of [`figure_frequencies`].
pub fn for_figures(context: &Context) -> Measure {
    let (bins, outputs) = (figure_bins(context), vec![Output::default(); figure_frequencies(context).len()]);
    of_spectrum(&Settings::default(), context, outputs, move |density| thinned(density, bins.clone()))
}

fn figure_bins(context: &Context) -> Range<usize> {
    let (low, high) = context.applied.pass_band();
    let bins = bins_within(&context.estimator.frequencies, low, high * 1.000_001);
    bins.start.max(1)..bins.end.max(1)
}

fn thinned(values: &[f64], bins: Range<usize>) -> Vec<f64> {
    values[bins.clone()].chunks(bins.len().div_ceil(MOST_POINTS).max(1)).map(mean).collect()
}

/// Each channel's spectrum, averaged over its good epochs.
pub(super) struct MeanSpectra {
    estimator: Rc<Estimator>,
    sums: Vec<(Vec<f64>, usize)>,
}

impl MeanSpectra {
    pub fn new(estimator: &Rc<Estimator>, channels: usize) -> Self {
        Self { estimator: estimator.clone(), sums: vec![(estimator.zeros(), 0); channels] }
    }

    pub fn add(&mut self, input: &Input) {
        for (row, ((sums, count), power)) in self.sums.iter_mut().zip(input.powers()).enumerate() {
            add_scaled(sums, 1.0, power);
            *count += input.good_epochs(row).count();
        }
    }

    /// Each density with its number of epochs; all NaN with none.
    pub fn densities(&self) -> impl Iterator<Item = (Vec<f64>, usize)> {
        self.sums.iter().map(|(sums, count)| (self.estimator.density(sums, *count), *count))
    }
}

struct Spectral {
    spectra: MeanSpectra,
    function: Rc<Function>,
    width: usize,
    /// By channel, epoch and output; empty unless asked for.
    courses: Vec<Vec<Vec<f64>>>,
}

impl Accumulator for Spectral {
    fn of_one_epoch(&self, samples: &[f64]) -> Option<Vec<f64>> {
        if is_flat(samples) || !all_finite(samples) {
            return Some(vec![f64::NAN; self.width]);
        }
        let values = (self.function)(&self.spectra.estimator.of_epochs([samples]));
        Some(values.into_iter().map(|value| finite(value).unwrap_or(f64::NAN)).collect())
    }

    fn add(&mut self, input: &Input) {
        self.spectra.add(input);
        let keeps_courses = !self.courses.is_empty();
        for epoch in input.block.epochs.clone().filter(|_| keeps_courses) {
            let sums = input.sums_over(epoch..epoch + 1);
            for (row, (course, sums)) in self.courses.iter_mut().zip(sums).enumerate() {
                course.push(if input.block.is_usable(row, epoch) {
                    (self.function)(&input.estimator.density(&sums, 1))
                } else {
                    vec![f64::NAN; self.width]
                });
            }
        }
    }

    fn finish(self: Box<Self>) -> Vec<Vec<Site>> {
        by_output(self.spectra.densities().enumerate().map(|(row, (density, count))| {
            let values = if count > 0 { (self.function)(&density) } else { vec![f64::NAN; self.width] };
            let course =
                |output: usize| self.courses.get(row).into_iter().flatten().map(|values| values[output]).collect();
            values
                .into_iter()
                .enumerate()
                .map(|(output, value)| Site { course: course(output), ..Site::new(value, count) })
                .collect()
        }))
    }
}
