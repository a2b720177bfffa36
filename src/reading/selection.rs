//! What a reader measures in a stretch of one line: its size, its spectrum, and the field at its largest deflection.

use super::{Display, Montage, Traces};
use crate::numeric::{all_finite, argmax, extent, mean, mean_of, present};
use crate::problem::Result;
use crate::recording::{Channel, ChannelKind};
use crate::signal::spectrum::{Estimator, Method};
use std::ops::Range;

/// A shorter selection holds too few waves for a spectrum.
pub(crate) const LEAST_SECONDS: f64 = 0.5;
const WINDOW_SECONDS: f64 = 2.0;
/// With no high-pass, a map is of the signal less its mean over this long each way.
const BASELINE_SECONDS: f64 = 1.0;

pub(crate) struct Selection {
    pub peak_to_peak: Option<f64>,
    /// Frequencies with their densities. Empty for one that is too short, or that spans a gap.
    pub spectrum: Vec<(f64, f64)>,
    /// Of the highest peak that the selection holds two cycles of.
    pub hertz: Option<f64>,
    /// When the line lies farthest from its mean.
    pub moment: f64,
}

impl Selection {
    pub fn of(traces: &Traces, line: usize, seconds: Range<f64>) -> Result<Self> {
        let group = traces.group_of(line);
        let stretches = traces.read(group, &[line], seconds.clone())?;
        let timed = stretches.iter().flat_map(|own| {
            own.rows[0].iter().enumerate().map(|(sample, &value)| (own.onset + sample as f64 / group.rate, value))
        });
        let (times, values): (Vec<f64>, Vec<f64>) = timed.filter(|own| own.1.is_finite()).unzip();
        let ((low, high), middle) = (extent(values.iter().copied()), mean(&values));
        let moment = times.get(argmax(values.iter().map(|value| (value - middle).abs()))).copied();
        let is_whole = stretches.len() == 1 && all_finite(&stretches[0].rows[0]) && low < high;
        let mut spectrum = Vec::new();
        if is_whole && values.len() as f64 >= (LEAST_SECONDS * group.rate).max(8.0) {
            let estimator = Estimator::new(Method::Welch { seconds: WINDOW_SECONDS }, values.len(), group.rate);
            spectrum.extend(estimator.frequencies.iter().copied().zip(estimator.of_epochs([&values[..]])));
        }
        Ok(Self {
            peak_to_peak: (values.len() > 1).then_some(high - low),
            hertz: highest_peak(&spectrum),
            spectrum,
            moment: moment.unwrap_or(seconds.start),
        })
    }
}

/// Between the bins, by a parabola through the logarithms of three.
fn highest_peak(spectrum: &[(f64, f64)]) -> Option<f64> {
    let peaks = spectrum.get(1..)?.windows(3).filter(|bins| bins[1].1 > bins[0].1 && bins[1].1 >= bins[2].1);
    let bins = peaks.max_by(|a, b| a[1].1.total_cmp(&b[1].1))?;
    let [before, at, after] = [0, 1, 2].map(|index| libm::log(bins[index].1));
    let shift = 0.5 * (before - after) / (before - 2.0 * at + after);
    Some(bins[1].0 + if shift.is_finite() { shift * (bins[2].0 - bins[1].0) } else { 0.0 })
}

/// The good sensors' values at one moment. EEG is taken against its average.
pub(crate) struct Field {
    pub sensors: Vec<(Channel, f64)>,
    pub unit: String,
}

impl Field {
    /// Of the kind of sensor that a line shows; of the first kind for a line that is no brain signal. `traces_in` gives
    /// the same signal under another display. `None` where there are no positions, or no electrodes of their own.
    pub fn at(
        moment: f64,
        (shown, line): (&Traces, usize),
        display: &Display,
        traces_in: impl Fn(&Display) -> Traces,
    ) -> Result<Option<Self>> {
        let kinds = [line, 0].map(|line| shown.channels[shown.derivations[line].channel].kind);
        let Some(kind) = kinds.into_iter().find(|kind| kind.is_brain()) else { return Ok(None) };
        let montage = if kind == ChannelKind::Eeg { Montage::Average } else { Montage::Referential };
        let traces = traces_in(&Display { montage: montage.clone(), shown: Vec::new(), ..display.clone() });
        let sensor = |line: usize| &traces.channels[traces.derivations[line].channel];
        let is_mapped = |&line: &usize| {
            sensor(line).kind == kind && sensor(line).position.is_some() && !traces.lines()[line].is_bad
        };
        let first = (0..traces.lines().len()).find(is_mapped).filter(|_| traces.montage == montage);
        let Some(group) = first.map(|line| traces.group_of(line)) else { return Ok(None) };
        let lines = Vec::from_iter(group.lines.iter().copied().filter(is_mapped));
        let stretches = traces.read(group, &lines, moment - BASELINE_SECONDS..moment + BASELINE_SECONDS)?;
        let sample = |onset: f64| ((moment - onset) * group.rate).round();
        let stretch = stretches.iter().find(|own| (0.0..own.rows[0].len() as f64).contains(&sample(own.onset)));
        Ok(stretch.map(|stretch| {
            let value = |row: &Vec<f64>| {
                let baseline = mean_of(present(row.iter().copied())).filter(|_| traces.filters.high_pass.is_none());
                row[sample(stretch.onset) as usize] - baseline.unwrap_or(0.0)
            };
            let sensors = lines.iter().zip(&stretch.rows).map(|(&line, row)| (sensor(line).clone(), value(row)));
            Self { sensors: sensors.collect(), unit: traces.lines()[lines[0]].unit.clone() }
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use crate::recording::{Recording, labels};
    use std::rc::Rc;

    fn of_three(rows: [Vec<f64>; 3]) -> Rc<Recording> {
        let mut channels = ["C3", "Cz", "C4"].map(|name| Channel::new(name, "V", 200.0));
        labels::place(&mut channels);
        Rc::new(Recording::from_rows(channels.into(), rows.into()))
    }

    #[test]
    fn a_sine_of_any_frequency_is_measured_within_a_twentieth_of_a_hertz() {
        let mut random = Random::seeded(1);
        for _ in 0..50 {
            let (hertz, seconds) = (12.0 + 2.0 * random.normal(), 1.0 + random.normal().abs());
            let wave = |sample: u32| 50e-6 * libm::sin(std::f64::consts::TAU * hertz * f64::from(sample) / 200.0);
            let traces = Traces::of(of_three([(); 3].map(|()| (0..2000).map(wave).collect())), &Display::default());
            let selection = Selection::of(&traces, 0, 2.0..2.0 + seconds).unwrap();
            assert!((selection.hertz.unwrap() - hertz).abs() < 0.05, "{hertz} Hz in {seconds} s");
            assert!((selection.peak_to_peak.unwrap() - 100.0).abs() < 1.0);
        }
    }

    #[test]
    fn the_map_is_of_the_largest_deflection_against_the_average_whatever_the_offsets() {
        let mut rows = [1e-3, -2e-3, 0.0].map(|offset| vec![offset; 2000]);
        rows[0][1000] -= 90e-6;
        let (recording, display) = (of_three(rows), Display::of(Montage::Transverse));
        let traces = Traces::of(recording.clone(), &display);
        let Selection { moment, spectrum, .. } = Selection::of(&traces, 0, 4.9..5.2).unwrap();
        assert!((moment - 5.0).abs() < 1e-9 && spectrum.is_empty());
        let field =
            Field::at(moment, (&traces, 0), &display, |own| Traces::of(recording.clone(), own)).unwrap().unwrap();
        let values = Vec::from_iter(field.sensors.iter().map(|(sensor, value)| (sensor.name.as_str(), value.round())));
        assert_eq!((values, field.unit.as_str()), (vec![("C3", -60.0), ("C4", 30.0), ("Cz", 30.0)], "µV"));
    }
}
