//! A whole recording at a glance, for each hemisphere. It is of the signal as recorded, artifacts and all.

use super::{Display, Filters, Montage, Side, Traces};
use crate::numeric::{all_finite, is_flat, mean_of, present, quantile, shannon_entropy};
use crate::problem::{Problem, Result};
use crate::recording::Recording;
use crate::recording::positions::cosine;
use crate::signal::spectrum::{Estimator, Method, bins_within};
use crate::text;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::rc::Rc;

/// The spectrogram has a row for each hertz between these. Asymmetry and entropy take the same range.
pub(crate) const SPECTROGRAM_HERTZ: Range<usize> = 1..30;
const ALPHA: (f64, f64) = (8.0, 13.0);
const DELTA: (f64, f64) = (1.0, 4.0);
const INTEGRATED_BAND: (f64, f64) = (2.0, 15.0);
const WINDOW_SECONDS: f64 = 2.0;
/// One cycle at the lower edge of the integrated band.
const PEAK_SECONDS: f64 = 0.5;
/// The amplitude-integrated EEG's lower and upper margin.
const MARGINS: [f64; 2] = [0.1, 0.9];
const MOST_COLUMNS: f64 = 480.0;
const LEAST_COLUMN_SECONDS: f64 = 4.0;
/// A shorter recording has too few columns to show a trend.
const LEAST_SECONDS: f64 = 4.0 * LEAST_COLUMN_SECONDS;
const MOST_LINES_ON_A_SIDE: usize = 8;
/// Two sensors are twins if one lies within 12° of the other's mirror image.
const LEAST_TWIN_COSINE: f64 = 0.978;

/// One side in one column of time. NaN where it has no signal.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SideTrend {
    /// The mean density in each hertz.
    pub spectrum: Vec<f64>,
    pub alpha_over_delta: f64,
    /// Spectral entropy, as a share of its greatest value.
    pub entropy: f64,
    /// The margins of the amplitude-integrated EEG, from peak to peak.
    pub amplitude: [f64; 2],
}

/// They are filled in from the start, as much at a time as the caller likes.
///
/// ```
/// use entrospect::reading::Trends;
///
/// let recording = std::rc::Rc::new(entrospect::simulate::cohort(1, 1)[0].recording(20.0));
/// let mut trends = Trends::planned(&recording, &[])?;
/// trends.extend(&recording, f64::INFINITY)?;
/// assert_eq!((trends.share(), trends.asymmetry().len()), (1.0, 5));
/// # Ok::<(), entrospect::problem::Problem>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trends {
    display: Display,
    /// The left's lines and then their twins; or some lines of all, where no twins are known.
    lines: Vec<usize>,
    /// The names of those, side by side.
    pub(crate) sides: Vec<Vec<String>>,
    pub(crate) unit: String,
    pub(crate) column_seconds: f64,
    pub(crate) end: f64,
    /// Those that are done, each side by side.
    pub(crate) columns: Vec<Vec<SideTrend>>,
}

impl Trends {
    /// With no column done. The longitudinal montage is taken where it has twins, since it depends on no reference.
    /// Lines with a `bad` channel are left out, and their twins too.
    pub fn planned(recording: &Rc<Recording>, bad: &[String]) -> Result<Self> {
        if recording.seconds() < LEAST_SECONDS {
            return Err(Problem::new(
                format!("trends need {LEAST_SECONDS} s of signal"),
                "The traces show all that it has.",
            ));
        }
        let fitted = [Montage::DoubleBanana, Montage::Referential].map(|montage| {
            let display = Display { bad: bad.to_vec(), ..Display::of(montage) };
            let traces = Traces::of(recording.clone(), &display);
            (twins(&traces), traces, display)
        });
        let (twins, traces, display) = fitted.iter().find(|(twins, ..)| !twins.is_empty()).unwrap_or(&fitted[1]);
        let sides: Vec<Vec<usize>> = match twins.is_empty() {
            true => vec![spread(&usable(traces), 2 * MOST_LINES_ON_A_SIDE)],
            false => {
                (0..2).map(|side| spread(twins, MOST_LINES_ON_A_SIDE).iter().map(|own| own[side]).collect()).collect()
            }
        };
        let least_rate = 2.0 * SPECTROGRAM_HERTZ.end as f64;
        let Some(&first) = sides[0].first().filter(|&&first| traces.group_of(first).rate >= least_rate) else {
            let cause = format!("trends need a good EEG or MEG channel at {} or more", text::hertz(least_rate));
            return Err(Problem::new(cause, "Check the channels' types, and which are marked bad."));
        };
        let names = |lines: &Vec<usize>| lines.iter().map(|&line| traces.lines()[line].name.clone()).collect();
        let windows = (traces.end() / MOST_COLUMNS / WINDOW_SECONDS).ceil();
        Ok(Self {
            display: display.clone(),
            lines: sides.concat(),
            sides: sides.iter().map(names).collect(),
            unit: traces.lines()[first].unit.clone(),
            column_seconds: (windows * WINDOW_SECONDS).max(LEAST_COLUMN_SECONDS),
            end: traces.end(),
            columns: Vec::new(),
        })
    }

    /// The last one needs a whole window.
    fn count(&self) -> usize {
        ((self.end - WINDOW_SECONDS) / self.column_seconds) as usize + 1
    }

    /// How much is done, from 0 to 1.
    pub fn share(&self) -> f64 {
        self.columns.len() as f64 / self.count() as f64
    }

    /// Does the columns of about this many more seconds of the recording that they were planned for.
    pub fn extend(&mut self, recording: &Rc<Recording>, seconds: f64) -> Result<()> {
        let filtered = |filters: Filters| {
            Traces::of(recording.clone(), &Display { filters, ..self.display.clone() }).keeping(&self.lines)
        };
        let plain = filtered(Filters::default());
        let integrated = filtered(Filters::new(Some(INTEGRATED_BAND.0), Some(INTEGRATED_BAND.1), None));
        let (rate, per_side) = (plain.groups[0].rate, self.sides[0].len());
        let estimator = Estimator::new(Method::Welch { seconds: WINDOW_SECONDS }, window_samples(rate), rate);
        let more = (seconds / self.column_seconds).ceil().max(1.0) as usize;
        for column in (self.columns.len()..self.count()).take(more) {
            let span = column as f64 * self.column_seconds..(column + 1) as f64 * self.column_seconds;
            let read = |traces: &Traces| traces.read(&traces.groups[0], &traces.groups[0].lines, span.clone());
            let stretches = [read(&plain)?, read(&integrated)?];
            let side = |side: usize| {
                let [plain, integrated] = stretches.each_ref().map(|all| {
                    let of_line = |line: usize| Vec::from_iter(all.iter().map(|own| &own.rows[line][..]));
                    Vec::from_iter((side * per_side..(side + 1) * per_side).map(of_line))
                });
                SideTrend::of(&estimator, rate, &plain.concat(), &integrated)
            };
            self.columns.push((0..self.sides.len()).map(side).collect());
        }
        Ok(())
    }

    /// For each column that is done, (right − left)/(right + left) of the twins' power. Empty with no twins.
    pub fn asymmetry(&self) -> Vec<f64> {
        let of_column = |sides: &Vec<SideTrend>| {
            let [left, right] = [sides.first()?, sides.get(1)?].map(|own| own.spectrum.iter().sum::<f64>());
            Some((right - left) / (right + left))
        };
        self.columns.iter().filter_map(of_column).collect()
    }
}

fn window_samples(rate: f64) -> usize {
    (WINDOW_SECONDS * rate).round() as usize
}

impl SideTrend {
    /// Of stretches of the side's lines. The `integrated` ones are filtered, and listed line by line.
    fn of(estimator: &Estimator, rate: f64, plain: &[&[f64]], integrated: &[Vec<&[f64]>]) -> Self {
        let length = window_samples(rate);
        let windows = plain.iter().flat_map(|row| row.windows(length).step_by(length - length / 2));
        let density = estimator.of_epochs(windows.filter(|window| all_finite(window) && !is_flat(window)));
        let within = |(low, high): (f64, f64)| &density[bins_within(&estimator.frequencies, low, high)];
        let in_hertz = |hertz: usize| mean_of(within((hertz as f64, hertz as f64 + 1.0)).iter().copied());
        let whole = within((SPECTROGRAM_HERTZ.start as f64, SPECTROGRAM_HERTZ.end as f64));
        let heights = |rows: &Vec<&[f64]>| {
            let pieces = rows.iter().flat_map(|row| row.chunks_exact((PEAK_SECONDS * rate).round() as usize));
            let height = |piece: &[f64]| 2.0 * piece.iter().fold(0.0, |peak: f64, value| peak.max(value.abs()));
            Some(present(pieces.filter(|piece| all_finite(piece)).map(height))).filter(|all| !all.is_empty())
        };
        let heights = Vec::from_iter(integrated.iter().filter_map(heights));
        let entropy = shannon_entropy(whole) / libm::log(whole.len() as f64);
        Self {
            spectrum: SPECTROGRAM_HERTZ.map(|hertz| in_hertz(hertz).unwrap_or(f64::NAN)).collect(),
            alpha_over_delta: within(ALPHA).iter().sum::<f64>() / within(DELTA).iter().sum::<f64>(),
            entropy: if all_finite(whole) { entropy } else { f64::NAN },
            amplitude: MARGINS.map(|share| mean_of(heights.iter().map(|own| quantile(own, share))).unwrap_or(f64::NAN)),
        }
    }
}

/// The good lines of brain signal that are like the first.
fn usable(traces: &Traces) -> Vec<usize> {
    let lines = traces.lines();
    let Some(first) = (0..lines.len()).find(|&line| traces.is_brain(line) && !lines[line].is_bad) else {
        return Vec::new();
    };
    let is_usable =
        |&line: &usize| traces.is_brain(line) && !lines[line].is_bad && lines[line].unit == lines[first].unit;
    traces.group_of(first).lines.iter().copied().filter(is_usable).collect()
}

/// Each usable line on the left with the one that lies where it would on the right.
fn twins(traces: &Traces) -> Vec<[usize; 2]> {
    let usable = usable(traces);
    let on = |side: Side| {
        let lines = usable.iter().filter(move |&&line| traces.lines()[line].side == Some(side));
        lines.filter_map(|&line| Some((line, traces.derivations[line].position(&traces.channels)?)))
    };
    let mut twins: Vec<[usize; 2]> = Vec::new();
    for (left, [x, y, z]) in on(Side::Left) {
        let free = on(Side::Right).filter(|(right, _)| twins.iter().all(|pair| pair[1] != *right));
        let nearest =
            free.map(|(right, position)| (right, cosine([x, -y, z], position))).max_by(|a, b| a.1.total_cmp(&b.1));
        twins.extend(nearest.filter(|own| own.1 >= LEAST_TWIN_COSINE).map(|(right, _)| [left, right]));
    }
    twins
}

/// At most so many, evenly chosen.
fn spread<T: Copy>(all: &[T], most: usize) -> Vec<T> {
    let count = all.len().min(most);
    (0..count).map(|index| all[index * all.len() / count]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recording::{Channel, labels};

    /// O1 and O2 have no neighbours, so they are taken as they are. Each is a sum of sines, as hertz and µV.
    fn trends_of(left: &[(f64, f64)], right: &[(f64, f64)]) -> Trends {
        let mut channels = ["O1", "O2"].map(|name| Channel::new(name, "V", 200.0));
        labels::place(&mut channels);
        let row = |sines: &[(f64, f64)]| {
            let sine =
                |time: f64| move |own: &(f64, f64)| 1e-6 * own.1 * libm::sin(std::f64::consts::TAU * own.0 * time);
            Vec::from_iter((0..8000).map(|sample| sines.iter().map(sine(f64::from(sample) / 200.0)).sum::<f64>()))
        };
        let recording = Rc::new(Recording::from_rows(channels.into(), vec![row(left), row(right)]));
        let mut trends = Trends::planned(&recording, &[]).unwrap();
        while trends.share() < 1.0 {
            trends.extend(&recording, 12.0).unwrap();
        }
        trends
    }

    #[test]
    fn each_trend_has_its_closed_form_on_sines() {
        let trends = trends_of(&[(2.0, 40.0), (10.0, 10.0)], &[(9.5, 20.0)]);
        assert_eq!((trends.columns.len(), &trends.sides), (10, &vec![vec!["O1".to_owned()], vec!["O2".to_owned()]]));
        let [left, right] = &trends.columns[5][..] else { panic!("two sides") };
        assert!((left.alpha_over_delta - 1.0 / 16.0).abs() < 1e-9);
        assert!((trends.asymmetry()[5] - (400.0 - 1700.0) / (400.0 + 1700.0)).abs() < 1e-9);
        assert!((right.spectrum.iter().sum::<f64>() - 200.0).abs() < 1e-6, "a sine's power is half its square");
        assert_eq!(crate::numeric::argmax(right.spectrum.iter().copied()) + SPECTROGRAM_HERTZ.start, 9);
        // A Hann window spreads a sine over three bins as 1, 4 and 1, among 58.
        let entropy = -(libm::log(1.0 / 6.0) / 3.0 + 2.0 / 3.0 * libm::log(2.0 / 3.0)) / libm::log(58.0);
        assert!((right.entropy - entropy).abs() < 1e-6, "{}", right.entropy);
        assert!(right.amplitude.iter().all(|margin| (margin - 40.0).abs() < 0.4), "{:?}", right.amplitude);
    }

    #[test]
    fn the_integrated_amplitude_leaves_out_drift_and_muscle_and_a_flat_side_has_no_spectrum() {
        let trends = trends_of(&[(40.0, 100.0), (0.02, 100.0)], &[]);
        let [left, right] = &trends.columns[5][..] else { panic!("two sides") };
        assert!(left.amplitude[1] < 1.0, "{:?}", left.amplitude);
        assert!(right.amplitude == [0.0; 2] && right.entropy.is_nan() && trends.asymmetry()[5].is_nan());
    }
}
