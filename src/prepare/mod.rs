//! From a [`Recording`] to epochs. [`Steps`] are what the recipe asks for, a [`Preparation`] is those steps fitted to one
//! recording, and a [`Stream`] reads the prepared signal a [`Block`] at a time.

mod channels;
pub(crate) mod epochs;
mod events;
pub mod mains;
mod pipeline;
mod reference;
mod spatial;
pub(crate) mod spline;
mod steps;
mod stream;

pub(crate) use channels::{analysed_position, choose, unmatched_warning};
pub(crate) use events::{CHOOSE_LABELS, EventWindow, times_within};
pub(crate) use pipeline::{Pipeline, Reference};
pub(crate) use reference::FEWEST_FOR_SPATIAL_STEPS;
pub use spatial::{Projection, Spatial};
pub use steps::{EPOCHS, Notch, PREPARE, Steps};
pub(crate) use stream::bridge_holes;
pub use stream::{Block, Stream};

use crate::numeric::add_scaled;
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::{Channel, ChannelKind, Recording, Segment, Unit};
use crate::signal::fir::{self, Fir};
use crate::text;
use reference::Referencing;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::ops::Range;

/// No band reaches above this share of the sampling rate.
pub const HIGHEST_SHARE: f64 = 0.45;
const MAX_FILTER_REACH: f64 = 2e6;

pub struct Preparation {
    /// The analysed channels' places in the recording; for a bipolar derivation, that of its first electrode.
    pub channels: Vec<usize>,
    pub sensors: Vec<Channel>,
    pub applied: Applied,
    pub epochs: Vec<Epoch>,
    pub stretches: Vec<Stretch>,
    pub warnings: Vec<Warning>,
    /// For each epoch around an event, that event's label. Empty for other epochs.
    pub(crate) event_labels: Vec<String>,
    filter: Fir,
    /// Recorded samples for each prepared one.
    ratio: f64,
    /// Prepared samples from one epoch's start to the next one's.
    stride: usize,
    referencing: Referencing,
    held: RefCell<Option<stream::Held>>,
}

/// The steps as they were really done.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Applied {
    pub recorded_rate: f64,
    pub rate: f64,
    pub band_pass: Option<(f64, f64)>,
    pub notch: Option<f64>,
    pub average_reference: bool,
    pub epoch_samples: usize,
}

impl Applied {
    pub fn epoch_seconds(&self) -> f64 {
        self.epoch_samples as f64 / self.rate
    }

    /// In seconds. Times that differ by less are the same sample's.
    pub fn half_sample(&self) -> f64 {
        0.5 / self.rate
    }

    /// The frequencies that the prepared signal holds.
    pub fn pass_band(&self) -> (f64, f64) {
        self.band_pass.unwrap_or((0.0, HIGHEST_SHARE * self.rate))
    }
}

/// A segment, as prepared.
pub struct Stretch {
    pub onset: f64,
    pub samples: u64,
    pub(crate) recorded: Range<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Epoch {
    pub stretch: usize,
    /// Prepared samples from the start of the stretch.
    pub start: u64,
    pub onset: f64,
}

impl Preparation {
    pub fn fit(recording: &Recording, steps: &Steps) -> Result<Self> {
        Self::fit_pipeline(recording, &steps.clone().into())
    }

    pub(crate) fn fit_pipeline(recording: &Recording, pipeline: &Pipeline) -> Result<Self> {
        let steps = &pipeline.steps;
        let mut warnings = Vec::new();
        let (channels, sensors) =
            channels::choose(&recording.channels, recording.unstated.names, pipeline, &mut warnings)?;
        let mut chosen = channels.into_iter().zip(sensors).collect();
        let referencing = Referencing::fit(recording, pipeline, &mut chosen, &mut warnings)?;
        let (channels, sensors): (Vec<usize>, Vec<Channel>) = chosen.into_iter().unzip();
        let recorded_rate = sensors[0].rate;
        let ratio = downsampling_ratio(recorded_rate, steps.downsample_to, &mut warnings);
        let rate = recorded_rate / ratio;
        let band_pass = steps.band_pass.map(|band| fit_band(band, rate, recorded_rate, &mut warnings)).transpose()?;
        let notch = match steps.notch {
            Some(Notch::At(frequency)) if frequency + steps.notch_width / 2.0 + 0.5 >= recorded_rate / 2.0 => {
                warnings.push(warning!(
                    "the notch at {} is beyond what this rate holds, and was left out.",
                    text::hertz(frequency)
                ));
                None
            }
            Some(Notch::At(frequency)) => Some(frequency),
            Some(Notch::Detected) => {
                match recording.mains.filter(|stated| stated + steps.notch_width / 2.0 + 0.5 < recorded_rate / 2.0) {
                    None => mains::survey(recording, &channels)?
                        .mains
                        .filter(mains::Mains::is_clear)
                        .map(|mains| mains.frequency),
                    stated => stated,
                }
            }
            None => None,
        };

        let stretch = |(recorded, segment): (Range<u64>, &Segment)| Stretch {
            onset: segment.onset,
            samples: ((recorded.end - recorded.start) as f64 / ratio - 1e-9).ceil() as u64,
            recorded,
        };
        let stretches: Vec<Stretch> =
            recording.ranges(recorded_rate).into_iter().zip(&recording.segments).map(stretch).collect();
        let is_padding = recording.padding();
        let recorded: Vec<_> = stretches.iter().enumerate().filter(|(index, _)| !is_padding[*index]).collect();
        let longest = recorded.iter().map(|(_, stretch)| stretch.samples).max().unwrap_or(0);
        let epochs::Cut { epochs, event_labels, length, stride } = match &pipeline.events {
            Some(events) => events.cut(recording, &recorded, rate, &mut warnings)?,
            None => epochs::cut(&recorded, rate, pipeline, &mut warnings)?,
        };

        let average_reference = matches!(referencing, Referencing::Average);
        let applied = Applied { recorded_rate, rate, band_pass, notch, average_reference, epoch_samples: length };
        let filter = design_filter(&applied, steps.notch_width);
        if 2 * filter.reach() as u64 > (longest as f64 * ratio) as u64 {
            let seconds = text::number(2.0 * filter.reach() as f64 / recorded_rate);
            warnings.push(warning!(
                "the filter is {seconds} s long, longer than the signal, so the lowest frequencies are unreliable."
            ));
        }
        let held = RefCell::default();
        Ok(Self {
            channels,
            sensors,
            applied,
            epochs,
            stretches,
            warnings,
            event_labels,
            filter,
            ratio,
            stride,
            referencing,
            held,
        })
    }

    /// For work that passes over the signal more than once.
    pub fn hold_blocks(&self) {
        self.held.borrow_mut().get_or_insert_default();
    }

    /// Some of the analysed channels as recorded. A bipolar derivation is that of its recorded electrodes.
    pub(crate) fn recorded(&self, recording: &Recording, rows: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let mut signals = recording.read(&Vec::from_iter(rows.iter().map(|&row| self.channels[row])), range.clone())?;
        if let Referencing::Bipolar(subtracted) = &self.referencing {
            let seconds = recording.read(&Vec::from_iter(rows.iter().filter_map(|&row| subtracted[row])), range)?;
            let derived = signals.iter_mut().zip(rows).filter(|(_, row)| subtracted[**row].is_some());
            derived.zip(seconds).for_each(|((signal, _), second)| add_scaled(signal, -1.0, &second));
        }
        Ok(signals)
    }

    /// Whether a [`Spatial`] is to list this channel, if it is good, among those that get a new reference.
    pub(crate) fn is_referenced(&self, row: usize) -> bool {
        self.sensors[row].kind == ChannelKind::Eeg
            && matches!(self.referencing, Referencing::Average | Referencing::Named(_) | Referencing::Laplacian(_))
    }

    /// Whether this channel's signal is part of a named reference.
    pub(crate) fn is_in_reference(&self, row: usize) -> bool {
        matches!(&self.referencing, Referencing::Named(named) if named.contains(&self.channels[row]))
    }

    /// Whether it is the only reference, which leaves it zero.
    pub(crate) fn is_the_reference(&self, row: usize) -> bool {
        matches!(&self.referencing, Referencing::Named(named) if *named == [self.channels[row]])
    }

    pub(crate) fn is_laplacian(&self) -> bool {
        matches!(self.referencing, Referencing::Laplacian(_))
    }

    /// Whether it is no longer the signal of one electrode.
    pub(crate) fn is_derived(&self, row: usize) -> bool {
        self.sensors[row].kind == ChannelKind::Eeg
            && matches!(self.referencing, Referencing::Laplacian(_) | Referencing::Bipolar(_))
    }

    /// Every so many epochs share no sample.
    pub(crate) fn epochs_per_length(&self) -> usize {
        self.applied.epoch_samples.div_ceil(self.stride)
    }

    /// The prepared samples from the start of the first of these epochs to the end of the last. They lie in one stretch.
    pub(crate) fn samples_of(&self, epochs: &Range<usize>) -> Range<u64> {
        self.epochs[epochs.start].start..self.epochs[epochs.end - 1].start + self.applied.epoch_samples as u64
    }

    /// For each epoch, whether the filter reached past an end of its stretch, where the signal had to be made up.
    pub(crate) fn at_an_edge(&self) -> Vec<bool> {
        let edges = Edges::reaching(&self.filter, &self.applied);
        let seconds = |epoch: &Epoch| {
            let recorded = &self.stretches[epoch.stretch].recorded;
            (recorded.end - recorded.start) as f64 / self.applied.recorded_rate
        };
        self.epochs.iter().map(|epoch| edges.distort(epoch, seconds(epoch))).collect()
    }
}

/// The ends of a segment, where a filter runs on into mirrored signal.
pub(crate) struct Edges<'a> {
    /// How far the filter reaches.
    pub seconds: f64,
    applied: &'a Applied,
}

impl<'a> Edges<'a> {
    pub fn of(applied: &'a Applied, notch_width: f64) -> Self {
        Self::reaching(&design_filter(applied, notch_width), applied)
    }

    fn reaching(filter: &Fir, applied: &'a Applied) -> Self {
        Self { seconds: filter.reach() as f64 / applied.recorded_rate, applied }
    }

    pub fn distort(&self, epoch: &Epoch, segment_seconds: f64) -> bool {
        let before = epoch.start as f64 / self.applied.rate;
        let after = segment_seconds - before - self.applied.epoch_seconds();
        before.min(after).max(0.0) < self.seconds - self.applied.half_sample()
    }
}

/// Says how large the signal is, so that the user can tell its unit.
pub fn unknown_unit_warning(recording: &Recording, preparation: &Preparation) -> Result<Option<Warning>> {
    let unknown: Vec<usize> =
        preparation.channels.iter().copied().filter(|&index| recording.channels[index].unit == Unit::Unknown).collect();
    if unknown.is_empty() {
        return Ok(None);
    }
    let rows = recording.read(&unknown, 0..recording.sample_count(preparation.applied.recorded_rate).min(2000))?;
    let (low, high) = crate::numeric::extent(rows.into_iter().flatten());
    // Its order is enough to guess a unit by, and lets a cohort share one warning.
    let span = libm::exp10(libm::log10(high - low).round());
    Ok(Some(warning!(
        "unit unknown; the first samples span roughly {}. Entropies, shares of power and connectivity do not depend \
         on it. For absolute power, choose the unit.",
        text::number(span)
    )))
}

fn downsampling_ratio(rate: f64, target: Option<f64>, warnings: &mut Vec<Warning>) -> f64 {
    let ratio = rate / target.unwrap_or(rate);
    if (ratio / ratio.round() - 1.0).abs() <= 1e-3 {
        return ratio.round();
    }
    if ratio < 1.0 {
        warnings.push(warning!(
            "kept its rate of {}, since a recording is never upsampled to {}.",
            text::hertz(rate),
            text::hertz(rate / ratio)
        ));
    }
    ratio.max(1.0)
}

fn fit_band((low, high): (f64, f64), rate: f64, recorded_rate: f64, warnings: &mut Vec<Warning>) -> Result<(f64, f64)> {
    let top = HIGHEST_SHARE * rate;
    if low >= top {
        return Err(Problem::new(
            format!(
                "the band-pass starts at {}, but a rate of {} holds only up to {}",
                text::hertz(low),
                text::hertz(rate),
                text::hertz(top)
            ),
            "Lower the band, and check the sampling rate.",
        ));
    }
    if low > 0.0 && fir::high_pass_reach(low) * recorded_rate > MAX_FILTER_REACH {
        return Err(Problem::new(
            format!("a high-pass at {} needs too long a filter at {}", text::hertz(low), text::hertz(recorded_rate)),
            "Raise the band's lower edge, or set it to 0.",
        ));
    }
    if high > top {
        warnings.push(warning!(
            "the band's upper edge came down from {} to {}, 0.45 of the sampling rate.",
            text::hertz(high),
            text::hertz(top)
        ));
    }
    Ok((low, high.min(top)))
}

/// The notch, the band-pass and the anti-aliasing as one filter.
fn design_filter(applied: &Applied, notch_width: f64) -> Fir {
    let (recorded, nyquist) = (applied.recorded_rate, applied.rate / 2.0);
    let mut filter = applied.band_pass.map_or_else(Fir::identity, |(low, high)| Fir::band_pass(low, high, recorded));
    let stop = applied.band_pass.map_or(recorded / 2.0, |(_, high)| fir::stop_above(high, recorded));
    if stop > nyquist {
        filter = Fir::low_pass(HIGHEST_SHARE * applied.rate, nyquist, recorded).then(&filter);
    }
    if let Some(mains) = applied.notch {
        let matters = |frequency: &f64| *frequency == mains || frequency + notch_width / 2.0 + 0.5 < stop.min(nyquist);
        let harmonics = (1..).map(|multiple| mains * f64::from(multiple)).take_while(matters);
        filter = Fir::notch(harmonics, notch_width, recorded).then(&filter);
    }
    filter
}
