//! The table of measures. A [`Definition`] and its checked settings build a [`Measure`] for one recording; that starts an
//! [`Accumulator`], which takes the signal a block at a time and gives a [`Site`] for each channel or pair.

mod aperiodic;
mod complexity;
mod coupling;
pub(crate) mod curves;
mod dipoles;
pub(crate) mod evoked;
mod form;
mod fuzzy;
pub(crate) mod graph;
mod meanings;
pub(crate) mod microstates;
mod multiscale;
pub mod pairs;
mod per_epoch;
pub mod power;
mod stationarity;
pub(crate) mod time_frequency;

pub(crate) use aperiodic::exponent_of;
pub(crate) use dipoles::Dipoles;
pub(crate) use form::{Form, Placing, Setup};
pub(crate) use meanings::meaning;
pub(crate) use multiscale::is_refined_composite;
pub(crate) use per_epoch::{LESS_SURROGATES, surrogate_count};

use crate::prepare::{Applied, Block, Epoch, HIGHEST_SHARE};
use crate::problem::{Problem, Result};
use crate::settings::{Parameter, Settings};
use crate::signal::fir::Fir;
use crate::signal::spectrum::Estimator;
use crate::text;
use crate::values::Coordinates;
use serde::{Deserialize, Serialize};
use std::cell::OnceCell;
use std::rc::Rc;

/// Those that give a value at each channel or pair from any epochs. [`all`] has the others too.
pub const MEASURES: &[Definition] = &[
    fuzzy::FUZZY_ENTROPY,
    fuzzy::GRID,
    complexity::SAMPLE_ENTROPY,
    complexity::APPROXIMATE_ENTROPY,
    complexity::LEMPEL_ZIV,
    complexity::PERMUTATION_ENTROPY,
    multiscale::SAMPLE,
    multiscale::FUZZY,
    complexity::HIGUCHI,
    complexity::FLUCTUATION,
    stationarity::STATIONARY_DURATION,
    power::RELATIVE,
    power::ABSOLUTE,
    power::RATIO,
    power::SPECTRAL_ENTROPY,
    aperiodic::APERIODIC,
    coupling::PHASE_AMPLITUDE,
    pairs::COHERENCE,
    pairs::PHASE_LOCKING,
    pairs::SPECTRAL_SIMILARITY,
    pairs::IMAGINARY_COHERENCE,
    pairs::WEIGHTED_PHASE_LAG,
    pairs::ENVELOPE_CORRELATION,
    pairs::DEBIASED_PHASE_LAG,
    aperiodic::PERIODIC_POWER,
    complexity::HJORTH,
    complexity::DISPERSION_ENTROPY,
    complexity::WEIGHTED_PERMUTATION_ENTROPY,
    pairs::PHASE_SLOPE_INDEX,
];

/// Every measure that a recipe can name: [`MEASURES`], and those that need a recording's sensors, events or cohort.
///
/// ```
/// assert!(entrospect::measures::all().any(|measure| measure.kind == "microstates"));
/// ```
pub fn all() -> impl Iterator<Item = &'static Definition> + Clone {
    const OTHERS: &[Definition] =
        &[graph::GRAPH, evoked::EVOKED, time_frequency::TIME_FREQUENCY, microstates::MICROSTATES];
    MEASURES.iter().chain(OTHERS)
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Definition {
    pub kind: &'static str,
    pub title: &'static str,
    pub family: Family,
    /// The definition, as it goes into the methods text and the manual.
    pub formula: &'static str,
    pub source: &'static str,
    /// How it agrees with and differs from other libraries.
    pub peers: &'static str,
    pub parameters: &'static [Parameter],
    #[serde(skip)]
    pub build: fn(&Settings, &Context) -> Result<Measure>,
}

impl Definition {
    /// Whether it compares each stretch of an epoch with every other, so that its time can grow with the square.
    pub(crate) fn compares_all_templates(&self) -> bool {
        let kinds = [fuzzy::FUZZY_ENTROPY.kind, complexity::SAMPLE_ENTROPY.kind, complexity::APPROXIMATE_ENTROPY.kind];
        matches!(self.family, Family::Grid | Family::Multiscale) || kinds.contains(&self.kind)
    }

    /// Whether it takes nothing from the signal but its mean spectra, so that parcels need no time courses.
    pub(crate) fn reads_only_spectra(&self) -> bool {
        let all = [power::RELATIVE, power::ABSOLUTE, power::RATIO, aperiodic::APERIODIC, aperiodic::PERIODIC_POWER];
        all.iter().any(|own| own.kind == self.kind)
    }

    /// Whether it lies between 0 and 1 and is what is left when single-precision terms cancel, so that its rounding
    /// error does not shrink with its value.
    #[cfg(feature = "cli")]
    pub(crate) fn is_rounded_to_its_range(&self) -> bool {
        [pairs::PHASE_LOCKING.kind, pairs::ENVELOPE_CORRELATION.kind, coupling::PHASE_AMPLITUDE.kind]
            .contains(&self.kind)
    }

    /// Whether its values depend on the sampling rate even where no band is asked for.
    pub fn needs_rate(&self) -> bool {
        !matches!(self.family, Family::Complexity | Family::Grid | Family::Multiscale)
            && self.kind != power::SPECTRAL_ENTROPY.kind
    }
}

/// Measures that are shown alike.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub enum Family {
    Complexity,
    Grid,
    Multiscale,
    Stationarity,
    Spectral,
    Pairs,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Band {
    pub name: String,
    pub low: f64,
    pub high: f64,
}

impl Band {
    /// From a name such as `9-11 Hz`, which a measure may use in place of one of the recipe's bands. It is no part of the
    /// total that relative power is a share of.
    pub(crate) fn of_range(name: &str) -> Option<Self> {
        let (low, high) = name.strip_suffix("Hz")?.split_once('-')?;
        let (low, high): (f64, f64) = (low.trim().parse().ok()?, high.trim().parse().ok()?);
        (0.0 <= low && low < high && high.is_finite()).then(|| Self { name: name.to_owned(), low, high })
    }

    /// Cut to what a rate holds; `None` if that is nothing.
    pub fn at(&self, rate: f64) -> Option<Self> {
        let top = HIGHEST_SHARE * rate;
        (self.low < top).then(|| Self { high: self.high.min(top), ..self.clone() })
    }

    fn filter(&self, rate: f64) -> Fir {
        Fir::band_pass(self.low, self.high, rate)
    }
}

/// What a measure may know of the recording.
pub struct Context {
    pub applied: Applied,
    pub epochs: Vec<Epoch>,
    /// Cut to the rate.
    pub bands: Vec<Band>,
    pub estimator: Rc<Estimator>,
    pub seed: u64,
}

impl Context {
    fn band(&self, name: &str) -> Result<Band> {
        let defined = self.bands.iter().find(|band| band.name == name).cloned();
        defined.or_else(|| Band::of_range(name)?.at(self.applied.rate)).ok_or_else(|| {
            let (rate, names) = (self.applied.rate, text::list(self.bands.iter().map(|band| &band.name)));
            let remedy = match self.bands.is_empty() {
                true => format!("Define one that starts below {}.", text::hertz(HIGHEST_SHARE * rate)),
                false => format!("Choose from {names}, or define it under [bands]."),
            };
            Problem::new(format!("there is no band {} at a rate of {}", text::quoted(name), text::hertz(rate)), remedy)
        })
    }

    /// Those that a measure's `bands` names, or else all.
    fn chosen_bands(&self, settings: &Settings) -> Result<Vec<Band>> {
        match &settings.names("bands")[..] {
            [] if self.bands.is_empty() => {
                Err(Problem::new("no band lies below 0.45 of the sampling rate", "Define lower bands."))
            }
            [] => Ok(self.bands.clone()),
            names => names.iter().map(|name| self.band(name)).collect(),
        }
    }
}

/// One of the values that a measure gives at each site.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Output {
    /// Follows the measure's name in the tables, as in `_scale3`.
    pub suffix: String,
    /// Follows its title on figures.
    pub detail: String,
    pub band: String,
    /// Empty for a pure number; `{}` stands for the signal's unit.
    pub unit: String,
}

impl Output {
    fn named(suffix: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { suffix: suffix.into(), detail: detail.into(), ..Self::default() }
    }

    fn in_band(band: &str) -> Self {
        Self { band: band.to_owned(), ..Self::default() }
    }

    fn with_unit(self, unit: &str) -> Self {
        Self { unit: unit.to_owned(), ..self }
    }
}

/// An output at one channel or pair. NaN is a missing value.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(from = "(f64, u32, Vec<f64>, Vec<f64>)")]
pub struct Site {
    pub value: f64,
    /// How many epochs the value rests on.
    pub epochs: u32,
    /// The value in each epoch, if it was kept.
    pub course: Vec<f64>,
    /// The times of events, in seconds, with NaN after each run of epochs.
    pub marks: Vec<f64>,
}

/// Without the fields' names, which in a saved study would outweigh the values.
impl Serialize for Site {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.value, self.epochs, &self.course, &self.marks).serialize(serializer)
    }
}

impl From<(f64, u32, Vec<f64>, Vec<f64>)> for Site {
    fn from((value, epochs, course, marks): (f64, u32, Vec<f64>, Vec<f64>)) -> Self {
        Self { value, epochs, course, marks }
    }
}

impl Site {
    fn new(value: f64, epochs: usize) -> Self {
        let is_known = value.is_finite() && epochs > 0;
        Self {
            value: if is_known { value } else { f64::NAN },
            epochs: if is_known { epochs as u32 } else { 0 },
            course: Vec::new(),
            marks: Vec::new(),
        }
    }

    /// It has no single value.
    fn of_curve(course: Vec<f64>, epochs: usize) -> Self {
        Self { value: f64::NAN, epochs: epochs as u32, course, marks: Vec::new() }
    }

    /// Makes the value the mean of the course over the kept epochs.
    pub fn average(&mut self, kept: &[bool]) {
        let values =
            crate::numeric::present(self.course.iter().zip(kept).filter(|(_, kept)| **kept).map(|(value, _)| *value));
        (self.value, self.epochs) = (crate::numeric::mean(&values), values.len() as u32);
    }
}

type Start = Box<dyn Fn(std::ops::Range<usize>) -> Box<dyn Accumulator>>;

pub struct Measure {
    pub outputs: Vec<Output>,
    /// Samples of signal that it needs on each side of a block's epochs.
    pub margin: usize,
    /// Its values are [`Site::average`]s, so rejecting an epoch needs no new computing.
    pub averages_epochs: bool,
    /// It keeps its channels' whole signal in memory.
    pub holds_signal: bool,
    /// Starts an accumulator for a range of the prepared channels.
    pub start: Start,
}

impl Measure {
    fn new<A: Accumulator + 'static>(
        outputs: Vec<Output>,
        start: impl Fn(std::ops::Range<usize>) -> A + 'static,
    ) -> Self {
        Self {
            outputs,
            margin: 0,
            averages_epochs: false,
            holds_signal: false,
            start: Box::new(move |rows| Box::new(start(rows))),
        }
    }

    /// See [`Accumulator::keep_only`].
    pub(crate) fn keeping_only(self, outputs: std::ops::Range<usize>) -> Self {
        let start_all = self.start;
        let start = move |rows| {
            let mut accumulator = start_all(rows);
            accumulator.keep_only(outputs.clone());
            accumulator
        };
        Self { start: Box::new(start), ..self }
    }

    fn reaching(self, filters: &[Fir]) -> Self {
        Self { margin: filters.iter().map(Fir::reach).max().unwrap_or(0), ..self }
    }
}

pub trait Accumulator {
    fn add(&mut self, input: &Input);
    /// For each output, a site for each channel or pair.
    fn finish(self: Box<Self>) -> Vec<Vec<Site>>;

    /// Before the first block: only these outputs will be read, and must be just as they would otherwise have been.
    fn keep_only(&mut self, _outputs: std::ops::Range<usize>) {}

    /// Each output of a signal that is one epoch of one channel, if that can be had without a [`Block`]. NaN is missing.
    fn of_one_epoch(&self, _samples: &[f64]) -> Option<Vec<f64>> {
        None
    }
}

/// A block, with what the measures of one job share.
pub struct Input<'a> {
    block: &'a Block,
    /// For every epoch of the recording.
    kept: &'a [bool],
    estimator: &'a Estimator,
    powers: OnceCell<Vec<Vec<f64>>>,
    /// If the block is of parcels, whose spectra are not those of their time courses.
    dipoles: Option<Dipoles<'a>>,
}

impl<'a> Input<'a> {
    pub fn new(block: &'a Block, kept: &'a [bool], estimator: &'a Estimator) -> Self {
        Self { block, kept, estimator, powers: OnceCell::new(), dipoles: None }
    }

    pub(crate) fn of_parcels(self, dipoles: Dipoles<'a>) -> Self {
        Self { dipoles: Some(dipoles), ..self }
    }

    fn is_good(&self, row: usize, epoch: usize) -> bool {
        self.kept[epoch] && self.block.is_usable(row, epoch)
    }

    /// A channel's epochs that are both usable and kept.
    fn good_epochs(&self, row: usize) -> impl Iterator<Item = (usize, &[f64])> {
        self.block
            .epochs
            .clone()
            .filter(|&epoch| self.kept[epoch])
            .filter_map(move |epoch| Some((epoch, self.block.epoch(row, epoch)?)))
    }

    /// Each channel's spectral sums over those of these epochs in which it is usable.
    fn sums_over(&self, epochs: impl Iterator<Item = usize> + Clone) -> Vec<Vec<f64>> {
        if let Some(dipoles) = &self.dipoles {
            return dipoles.sums(self.estimator, &Vec::from_iter(epochs.filter(|&own| self.block.is_usable(0, own))));
        }
        let sums = |row: usize| {
            let mut sums = self.estimator.zeros();
            let usable = epochs.clone().filter_map(|epoch| self.block.epoch(row, epoch));
            usable.for_each(|samples| self.estimator.add(samples, &mut sums));
            sums
        };
        (0..self.block.rows.len()).map(sums).collect()
    }

    /// Each channel's spectral sums over its good epochs.
    fn powers(&self) -> &[Vec<f64>] {
        self.powers.get_or_init(|| self.sums_over(self.block.epochs.clone().filter(|&epoch| self.kept[epoch])))
    }
}

/// Where one of a measure's outputs lies on the axes that it has beside its bands. Each band has the same outputs.
pub(crate) fn coordinates(definition: &Definition, settings: &Settings, output: usize) -> Coordinates {
    let mut in_each_band = match definition.family {
        Family::Grid => fuzzy::grid_points().map(fuzzy::coordinates).collect(),
        Family::Multiscale => {
            let less_surrogates = (surrogate_count(settings) > 0).then_some(None);
            multiscale::points(settings).chain(less_surrogates).map(multiscale::coordinates).collect()
        }
        _ => vec![Coordinates::new()],
    };
    in_each_band.swap_remove(output % in_each_band.len())
}

/// The frequencies and times of a measure's curves, if it has any.
pub(crate) fn curve_axes(
    definition: &Definition,
    settings: &Settings,
    events: &crate::prepare::EventWindow,
    rate: f64,
) -> Option<curves::CurveAxes> {
    match definition.form() {
        Form::Evoked => Some(evoked::axes(events, rate)),
        Form::TimeFrequency => Some(time_frequency::axes(settings, events, rate)),
        _ => None,
    }
}

/// Whether a change of the spectrum's slope alone moves it: an entropy, a complexity, or a share or ratio of power.
pub(crate) fn follows_the_slope(definition: &Definition) -> bool {
    let spectral = [power::RELATIVE.kind, power::RATIO.kind, power::SPECTRAL_ENTROPY.kind];
    matches!(definition.family, Family::Complexity | Family::Grid | Family::Multiscale)
        || spectral.contains(&definition.kind)
}

/// Whether one source that is seen at two sites raises it.
pub(crate) fn is_inflated_by_leakage(definition: &'static Definition, settings: &Settings) -> bool {
    let of_pairs = if definition.form() == Form::Graph { graph::edges(settings) } else { definition };
    [pairs::COHERENCE.kind, pairs::PHASE_LOCKING.kind, pairs::SPECTRAL_SIMILARITY.kind].contains(&of_pairs.kind)
}

/// Whether values in this unit change with the signal's.
pub(crate) fn is_absolute(unit: &str) -> bool {
    unit.contains("{}") || unit == aperiodic::OFFSET_UNIT
}

/// The names of the bands that a measure's settings ask for. With none, it is broadband or takes them all.
pub(crate) fn named_bands(settings: &Settings) -> Vec<&str> {
    let in_ratios = settings.names("ratios").into_iter().flat_map(|ratio| ratio.split('/')).map(str::trim);
    let coupled = [settings.word("phase"), settings.word("amplitude")].into_iter().filter(|band| !band.is_empty());
    settings.names("bands").into_iter().chain(in_ratios).chain(coupled).collect()
}

/// Turns each channel's sites, one for each output, into each output's sites.
fn by_output(channels: impl IntoIterator<Item = Vec<Site>>) -> Vec<Vec<Site>> {
    let mut outputs: Vec<Vec<Site>> = Vec::new();
    for sites in channels {
        outputs.resize_with(sites.len(), Vec::new);
        outputs.iter_mut().zip(sites).for_each(|(output, site)| output.push(site));
    }
    outputs
}

/// Parameters that many measures share.
pub(crate) mod common {
    use crate::settings::{Parameter, Shape};

    pub const M: Parameter =
        Parameter::new("m", "m", Shape::Whole(1, 16), "The length of the vectors compared.").default("2");
    pub const R: Parameter =
        Parameter::new("r", "r", Shape::Number(0.001, 10.0), "The tolerance, in units of the epoch's SD.")
            .default("0.2");
    pub const N: Parameter =
        Parameter::new("n", "n", Shape::Number(0.25, 16.0), "The steepness of the membership function.").default("2");
    pub const IN_BANDS: Parameter =
        Parameter::new("bands", "In bands", Shape::Names, "Filter the signal into each of these bands first.");
    pub const BANDS: Parameter = Parameter::new(
        "bands",
        "Only these bands",
        Shape::Names,
        "If absent, all of the recipe's bands. A range such as \"9-11 Hz\" is a band too.",
    );
    pub const SURROGATES: Parameter = Parameter::new(
        "surrogates",
        "Surrogates",
        Shape::Whole(0, 1000),
        "Also give the value less its mean over this many copies of each epoch with the same spectrum and amplitudes. \
         The tables add _less_surrogates to its name.",
    );
    pub const TIME_COURSE: Parameter =
        Parameter::new("time_course", "Time course", Shape::Flag, "Also give the value in each epoch.")
            .default("false");
}
