//! The spectrum of the signal as recorded, and the mains hum in it.

use crate::numeric::{all_finite, extent, is_flat, median};
use crate::problem::Result;
use crate::recording::Recording;
use crate::signal::spectrum::{Estimator, Method, bins_within};
use serde::{Deserialize, Serialize};

const SURVEYED_SECONDS: f64 = 20.0;
pub(crate) const SURVEYED_CHANNELS: usize = 16;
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
    let rows = recording.read(&some, start..start + length)?;
    Ok(Survey::of(&rows.into_iter().map(|row| vec![row]).collect::<Vec<_>>(), first.rate))
}

impl Survey {
    /// From each channel's pieces of signal, which are all of one length.
    pub(crate) fn of(channels: &[Vec<Vec<f64>>], rate: f64) -> Self {
        let Some(length) = channels.iter().flatten().map(Vec::len).next() else { return Self::default() };
        let seconds = crate::signal::fft::fast_length((1.5 * rate) as usize) as f64 / rate;
        let estimator = Estimator::new(Method::Welch { seconds }, length, rate);
        let spectrum = |pieces: &Vec<Vec<f64>>| {
            let sound: Vec<&[f64]> =
                pieces.iter().map(Vec::as_slice).filter(|piece| all_finite(piece) && !is_flat(piece)).collect();
            (!sound.is_empty()).then(|| estimator.of_epochs(sound))
        };
        let spectra: Vec<_> = channels.iter().filter_map(spectrum).collect();
        let frequencies = estimator.frequencies;
        let middle = |bin: usize| median(&spectra.iter().map(|row| row[bin]).collect::<Vec<_>>());
        let density: Vec<f64> = (0..frequencies.len()).map(middle).collect();

        let level = |frequency: f64| {
            let within = |low: f64, high: f64| &density[bins_within(&frequencies, frequency + low, frequency + high)];
            let peak = extent(within(-0.6, 0.6).iter().copied()).1;
            let beside = median(&[within(-5.0, -2.0), within(2.0, 5.0)].concat());
            Some(Mains { frequency, decibels: crate::numeric::finite(10.0 * libm::log10(peak / beside))? })
        };
        let candidates = [50.0, 60.0].into_iter().filter(|frequency| frequency + 2.0 < rate / 2.0);
        let mains = candidates.filter_map(level).max_by(|a, b| a.decibels.total_cmp(&b.decibels));
        Self { frequencies, density, mains }
    }
}
