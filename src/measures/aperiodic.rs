use super::common::TIME_COURSE;
use super::{Definition, Family, Output, power};
use crate::settings::{Parameter, Shape};
use crate::signal::peaks::{Limits, Model};
use crate::signal::spectrum::bins_within;

pub const APERIODIC: Definition = Definition {
    kind: "aperiodic",
    title: "Aperiodic fit",
    family: Family::Spectral,
    formula: "The mean spectrum's log₁₀ is fitted as offset − exponent·log₁₀f plus Gaussian peaks, within the pass band. The \
              tables give aperiodic_exponent, aperiodic_offset (of the density in SI units) and aperiodic_alpha_peak, the \
              centre of the highest peak in the alpha range, missing if there is none. A change of exponent alone moves \
              both band ratios and entropy.",
    source: "Donoghue et al. 2020",
    peers: "Follows specparam's algorithm without a knee. Its own defaults allow any number of peaks of any height, 0.5 to 12 Hz wide. \
            Where two Gaussians share one bump, the two libraries can split it differently, which moves the alpha peak by some tenths of a hertz.",
    parameters: &[
        Parameter::new("range", "Fitted range (Hz)", Shape::Range(0.01, 1e4), "Cut to the pass band.")
            .default("[2, 40]"),
        Parameter::new(
            "alpha_range",
            "Alpha range (Hz)",
            Shape::Range(1.0, 30.0),
            "Where the alpha peak is looked for.",
        )
        .default("[7, 14]"),
        Parameter::new("peak_width", "Peak width (Hz)", Shape::Range(0.1, 50.0), "The limits of twice a peak's SD.")
            .default("[1, 8]"),
        Parameter::new("max_peaks", "Most peaks", Shape::Whole(0, 20), "How many peaks may be fitted.").default("6"),
        Parameter::new(
            "min_peak_height",
            "Least peak height",
            Shape::Number(0.0, 5.0),
            "In log₁₀ power above the power law.",
        )
        .default("0.1"),
        TIME_COURSE,
    ],
    build: |settings, context| {
        let range = |key: &str| settings.range(key).expect("it has a default");
        let ((low, high), pass, alpha) = (range("range"), context.applied.pass_band(), range("alpha_range"));
        let bins = bins_within(
            &context.estimator.frequencies,
            low.max(pass.0),
            (high.min(pass.1) + 1e-9).max(low.max(pass.0)),
        );
        let frequencies = context.estimator.frequencies[bins.clone()].to_vec();
        let limits = Limits {
            widths: range("peak_width"),
            most_peaks: settings.whole("max_peaks"),
            least_height: settings.number("min_peak_height"),
        };
        let outputs = vec![
            Output::named("_exponent", "exponent"),
            Output::named("_offset", "offset").with_unit("log₁₀ density"),
            Output::named("_alpha_peak", "alpha peak").with_unit("Hz"),
        ];
        Ok(power::of_spectrum(settings, context, outputs, move |density| {
            match Model::fit(&frequencies, &density[bins.clone()], limits) {
                Some(model) => vec![model.exponent, model.offset, model.highest_within(alpha).unwrap_or(f64::NAN)],
                None => vec![f64::NAN; 3],
            }
        }))
    },
};
