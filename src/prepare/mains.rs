//! The spectrum of the signal as recorded, and the mains hum in it.

use crate::numeric::{all_finite, extent, is_flat, median};
use crate::problem::Result;
use crate::recording::Recording;
use crate::signal::spectrum::{Estimator, Method, bins_within};
use serde::{Deserialize, Serialize};

const SURVEYED_SECONDS: f64 = 20.0;
const SURVEYED_CHANNELS: usize = 16;
const CLEAR_DECIBELS: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mains {
    pub frequency: f64,
    /// The peak's height over the frequencies beside it.
    pub decibels: f64,
}

impl Mains {
    pub fn is_clear(&self) -> bool {
        self.decibels > CLEAR_DECIBELS
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Survey {
    pub frequencies: Vec<f64>,
    /// The median over channels.
    pub density: Vec<f64>,
    /// The higher of 50 and 60 Hz; `None` where the rate holds neither.
    pub mains: Option<Mains>,
}

/// Looks at the middle of the longest segment, in a spread of the channels of the first one's kind.
pub fn survey(recording: &Recording, channels: &[usize]) -> Result<Survey> {
    let first = &recording.channels[channels[0]];
    let alike: Vec<usize> =
        channels.iter().copied().filter(|&index| recording.channels[index].kind == first.kind).collect();
    let some: Vec<usize> = alike.iter().copied().step_by(alike.len().div_ceil(SURVEYED_CHANNELS)).collect();
    let longest = recording.ranges(first.rate).into_iter().max_by_key(|range| range.end - range.start).unwrap_or(0..0);
    let length = (longest.end - longest.start).min((SURVEYED_SECONDS * first.rate).min(1e6) as u64);
    if length < 8 {
        return Ok(Survey::default());
    }
    let start = (longest.start + longest.end - length) / 2;
    let seconds = crate::signal::fft::fast_length((1.5 * first.rate) as usize) as f64 / first.rate;
    let estimator = Estimator::new(Method::Welch { seconds }, length as usize, first.rate);
    let rows = recording.read(&some, start..start + length)?;
    let spectra: Vec<_> =
        rows.iter().filter(|row| all_finite(row) && !is_flat(row)).map(|row| estimator.of_epochs([&row[..]])).collect();
    let frequencies = estimator.frequencies;
    let density: Vec<f64> =
        (0..frequencies.len()).map(|bin| median(&spectra.iter().map(|row| row[bin]).collect::<Vec<_>>())).collect();

    let level = |frequency: f64| {
        let within = |low: f64, high: f64| &density[bins_within(&frequencies, frequency + low, frequency + high)];
        let ratio =
            extent(within(-0.6, 0.6).iter().copied()).1 / median(&[within(-5.0, -2.0), within(2.0, 5.0)].concat());
        Some(Mains { frequency, decibels: crate::numeric::finite(10.0 * libm::log10(ratio))? })
    };
    let candidates = [50.0, 60.0].into_iter().filter(|frequency| frequency + 2.0 < first.rate / 2.0);
    let mains = candidates.filter_map(level).max_by(|a, b| a.decibels.total_cmp(&b.decibels));
    Ok(Survey { frequencies, density, mains })
}
