//! From a [`Recording`] to epochs. [`Steps`] are what the recipe asks for, a [`Preparation`] is those steps fitted to one
//! recording, and a [`Stream`] reads the prepared signal a [`Block`] at a time.

pub mod mains;
mod spatial;
mod steps;
mod stream;

pub use spatial::{Projection, Spatial};
pub use steps::{EPOCHS, Notch, PREPARE, Steps};
pub use stream::{Block, Stream};

use crate::problem::{Problem, ProblemKind, Result, Warning, warning};
use crate::recording::{Channel, ChannelKind, Recording, Unit, kinds, labels};
use crate::signal::fir::{self, Fir};
use crate::text;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::ops::Range;

/// No band reaches above this share of the sampling rate.
pub const HIGHEST_SHARE: f64 = 0.45;
const EPOCH_SAMPLES: Range<f64> = 8.0..4e6;
const MAX_FILTER_REACH: f64 = 2e6;

pub struct Preparation {
    /// The analysed channels' places in the recording.
    pub channels: Vec<usize>,
    pub sensors: Vec<Channel>,
    pub applied: Applied,
    pub epochs: Vec<Epoch>,
    pub stretches: Vec<Stretch>,
    pub warnings: Vec<Warning>,
    filter: Fir,
    /// Recorded samples for each prepared one.
    ratio: f64,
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
        let mut warnings = Vec::new();
        let channels = choose_channels(recording, steps, &mut warnings)?;
        let mut sensors: Vec<Channel> = channels.iter().map(|&index| recording.channels[index].clone()).collect();
        for named_by_recipe in sensors.iter_mut().filter(|sensor| !sensor.kind.is_brain()) {
            named_by_recipe.kind = ChannelKind::Eeg;
        }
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

        let stretch = |(recorded, segment): (Range<u64>, &crate::recording::Segment)| Stretch {
            onset: segment.onset,
            samples: ((recorded.end - recorded.start) as f64 / ratio - 1e-9).ceil() as u64,
            recorded,
        };
        let stretches: Vec<Stretch> =
            recording.ranges(recorded_rate).into_iter().zip(&recording.segments).map(stretch).collect();
        let is_padding = recording.padding();
        let recorded = || stretches.iter().enumerate().filter(|(index, _)| !is_padding[*index]);
        let longest = recorded().map(|(_, stretch)| stretch.samples).max().unwrap_or(0);
        let epoch_samples = epoch_length(steps.epoch_seconds, rate, longest)?;
        let mut epochs = Vec::new();
        for (index, stretch) in recorded() {
            let starts = (0..stretch.samples / epoch_samples as u64).map(|epoch| epoch * epoch_samples as u64);
            epochs.extend(starts.map(|start| Epoch {
                stretch: index,
                start,
                onset: stretch.onset + start as f64 / rate,
            }));
        }

        let has_eeg = sensors.iter().filter(|sensor| sensor.kind == ChannelKind::Eeg).count() > 1;
        if steps.average_reference && !has_eeg {
            warnings.push(warning!("an average reference needs two or more EEG channels, and was left out."));
        }
        let applied = Applied {
            recorded_rate,
            rate,
            band_pass,
            notch,
            average_reference: steps.average_reference && has_eeg,
            epoch_samples,
        };
        let filter = design_filter(&applied, steps.notch_width);
        if 2 * filter.reach() as u64 > (longest as f64 * ratio) as u64 {
            let seconds = text::number(2.0 * filter.reach() as f64 / recorded_rate);
            warnings.push(warning!(
                "the filter is {seconds} s long, longer than the signal, so the lowest frequencies are unreliable."
            ));
        }
        Ok(Self { channels, sensors, applied, epochs, stretches, warnings, filter, ratio, held: RefCell::default() })
    }

    /// For work that passes over the signal more than once.
    pub fn hold_blocks(&self) {
        self.held.borrow_mut().get_or_insert_default();
    }
}

fn choose_channels(recording: &Recording, steps: &Steps, warnings: &mut Vec<Warning>) -> Result<Vec<usize>> {
    let all = &recording.channels;
    let is_in = |names: &[String], channel: &Channel| names.iter().any(|name| labels::refers_to(name, &channel.name));
    let absent: Vec<_> = steps
        .channels
        .iter()
        .filter(|name| !all.iter().any(|channel| labels::refers_to(name, &channel.name)))
        .collect();
    if !absent.is_empty() {
        warnings.push(warning!("the recipe asks for {}, which this recording does not have.", text::list(absent)));
    }
    let is_wanted = |channel: &Channel| {
        (channel.kind.is_brain() || (is_in(&steps.channels, channel) && kinds::could_be_eeg(channel)))
            && (steps.channels.is_empty() || is_in(&steps.channels, channel))
            && !is_in(&steps.exclude, channel)
    };
    let wanted = |(_, members): (f64, Vec<usize>)| {
        members.into_iter().filter(|&index| is_wanted(&all[index])).collect::<Vec<_>>()
    };
    let mut groups: Vec<Vec<usize>> =
        recording.channels_by_rate().into_iter().map(wanted).filter(|group| !group.is_empty()).collect();
    groups.sort_by(|a, b| a.len().cmp(&b.len()).then(all[a[0]].rate.total_cmp(&all[b[0]].rate)));
    let chosen = groups.pop().ok_or_else(|| {
        Problem::new(
            format!(
                "it has no EEG or MEG channel to analyse among {}",
                text::list(all.iter().map(|channel| &channel.name))
            ),
            "Check the recipe's choice of channels, or give the channels' types in a channel list.",
        )
    })?;
    if !groups.is_empty() {
        let (others, rate) =
            (text::list(groups.iter().flatten().map(|&index| &all[index].name)), text::hertz(all[chosen[0]].rate));
        warnings.push(warning!(
            "left out {others}, since the other channels are at {rate} and measures depend on the rate. \
             To analyse them, name them in the recipe's channels."
        ));
    }
    let unplaced: Vec<_> =
        chosen.iter().map(|&index| &all[index]).filter(|channel| channel.position.is_none()).collect();
    let is_nameless = recording.unstated.names && unplaced.len() == chosen.len();
    if !unplaced.is_empty() && !is_nameless {
        let names = text::list(unplaced.iter().map(|channel| &channel.name));
        warnings.push(warning!("found no position for {names}, so maps and regions leave them out. A .ced or .locs file can give positions."));
    }
    Ok(chosen)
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

/// Without a length, the longest stretch is the one epoch.
fn epoch_length(seconds: Option<f64>, rate: f64, longest: u64) -> Result<usize> {
    let samples = seconds.map_or(longest as f64, |seconds| (seconds * rate).round_ties_even());
    let (wanted, held) = (text::number(samples / rate), text::number(longest as f64 / rate));
    match () {
        _ if samples > longest as f64 => Err(Problem::new(
            format!("its longest stretch without a gap is {held} s, shorter than one epoch of {wanted} s"),
            "Choose shorter epochs, or use a longer recording.",
        )
        .of_kind(ProblemKind::TooShort)),
        _ if !EPOCH_SAMPLES.contains(&samples) => Err(Problem::new(
            format!("an epoch of {wanted} s would hold {samples} samples, outside the limits of 8 to 4 million"),
            "Choose another epoch length, and check the sampling rate.",
        )),
        _ => Ok(samples as usize),
    }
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
