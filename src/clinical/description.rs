//! What one recording shows by itself: channels that look bad, the posterior rhythm, and how its two sides compare.

use super::eyes::{EyeSpans, Eyes};
use super::rhythm::Peak;
use crate::cleaning::channels;
use crate::numeric::{add_scaled, finite, mean_of, median, present};
use crate::prepare::Spatial;
use crate::problem::Result;
use crate::recording::{Channel, labels, regions};
use crate::signal::spectrum::{Estimator, Method, bins_within};
use crate::study::{Analysis, Outcome};
use serde::{Deserialize, Serialize};

const WINDOW_SECONDS: f64 = 2.0;
/// With less kept signal, a recording is not described, and a state of the eyes is not used.
pub(crate) const LEAST_SECONDS: f64 = 8.0;
const LEFT_SITES: [&str; 8] = ["fp1", "f7", "f3", "t7", "c3", "p7", "p3", "o1"];
const ANY_EYES: [Eyes; 3] = [Eyes::Closed, Eyes::Open, Eyes::Unmarked];

/// It needs the samples, so it is made beside the [`Outcome`]. A [`Review`](crate::report::clinical::Review) puts it in words.
///
/// ```
/// use entrospect::clinical::Description;
/// use entrospect::study::{Analysis, Recipe};
///
/// let (recording, recipe) = (entrospect::simulate::cohort(1, 1)[0].recording(20.0), Recipe::built_in("overview").unwrap());
/// let analysis = Analysis::new(&recording, &recipe)?;
/// let description = Description::of(&analysis, &analysis.whole(&Default::default(), None)?)?;
/// assert!(description.rhythm_hertz().iter().all(|side| side.is_some_and(|hertz| (4.0..14.0).contains(&hertz))));
/// # Ok::<(), entrospect::problem::Problem>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Description {
    /// Channels that the rules for bad channels would remove, and that the recipe left in. Each with the reason.
    pub(crate) suspects: Vec<(String, String)>,
    /// The whole names of those, and of the channels that the rules did remove. Nobody has looked at any of them.
    pub(crate) doubted: Vec<String>,
    /// See [`Described::day`](crate::recording::Described::day).
    pub(crate) day: Option<f64>,
    /// The left and the right. `None` for a side with no good sensor at the back.
    pub(crate) rhythms: [Option<Rhythm>; 2],
    /// The kept signal that the rhythm was sought in, and whether the eyes are marked as closed in it.
    pub(crate) rhythm_seconds: f64,
    pub(crate) has_closed_eyes: bool,
    /// The shares of all kept signal in which the eyes are marked as closed, and as open.
    pub(crate) eye_shares: [f64; 2],
    /// Each left and right pair by name, with (right − left)/(right + left) of its power in each of the recipe's bands.
    pub(crate) asymmetries: Vec<(String, Vec<f64>)>,
    /// The pairs that have a bad channel.
    pub(crate) uncompared: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Rhythm {
    pub sensors: Vec<String>,
    pub peak: Option<Peak>,
    /// The peak's power with the eyes open, over that with them closed. It is the sensors' median, so that an
    /// artifact in one does not pass for a side that fails to react.
    pub left_when_open: Option<f64>,
}

/// Each sensor's spectrum over its kept epochs, in each state of the eyes.
struct Spectra {
    estimator: Estimator,
    epoch_seconds: f64,
    /// By state and sensor, the sums and the number of epochs.
    sums: [Vec<(Vec<f64>, usize)>; 3],
}

impl Spectra {
    fn of(analysis: &Analysis, Outcome { summary, detail }: &Outcome) -> Result<Self> {
        let (applied, count) = (&summary.applied, summary.sensors.len());
        let estimator = Estimator::new(Method::Welch { seconds: WINDOW_SECONDS }, applied.epoch_samples, applied.rate);
        let mut sums = ANY_EYES.map(|_| vec![(estimator.zeros(), 0); count]);
        let (stream, spans) =
            (analysis.stream(&detail.cleaning.spatial), EyeSpans::of(&analysis.recording.annotations));
        for epochs in stream.blocks() {
            let block = stream.block(0..count, epochs.clone(), 0)?;
            for epoch in epochs.filter(|&epoch| !detail.cleaning.epochs[epoch].bad) {
                let (onset, slack) = (detail.epochs[epoch].onset, applied.half_sample());
                let eyes = spans.during(onset + slack, onset + applied.epoch_seconds() - slack);
                for (row, (own, epochs)) in sums[eyes as usize].iter_mut().enumerate() {
                    if let Some(samples) = block.epoch(row, epoch) {
                        estimator.add(samples, own);
                        *epochs += 1;
                    }
                }
            }
        }
        Ok(Self { estimator, epoch_seconds: applied.epoch_seconds(), sums })
    }

    fn seconds(&self, states: &[Eyes]) -> f64 {
        let epochs = |&eyes: &Eyes| self.sums[eyes as usize].iter().map(|own| own.1).max().unwrap_or(0);
        self.epoch_seconds * states.iter().map(epochs).sum::<usize>() as f64
    }

    /// The mean over these sensors and states; NaN with no epoch.
    fn density(&self, rows: &[usize], states: &[Eyes]) -> Vec<f64> {
        let (mut total, mut count) = (self.estimator.zeros(), 0);
        for (sums, epochs) in
            states.iter().flat_map(|&eyes| rows.iter().map(move |&row| &self.sums[eyes as usize][row]))
        {
            add_scaled(&mut total, 1.0, sums);
            count += epochs;
        }
        self.estimator.density(&total, count)
    }
}

/// The same sites on the right: `fp1-f7` gives `fp2-f8`.
fn mirrored(derivation: &str) -> String {
    let to_the_right = |digit: u32| char::from_digit(digit + digit % 2, 10);
    derivation.chars().map(|own| own.to_digit(10).and_then(to_the_right).unwrap_or(own)).collect()
}

/// The 10–20 sites on the left with their twins, from the front to the back.
fn homologous(sensors: &[Channel], good: &[usize]) -> Vec<[usize; 2]> {
    let pair = |&left: &usize| {
        let twin = mirrored(&labels::derivation(&sensors[left].name));
        Some([left, *good.iter().find(|&&row| labels::derivation(&sensors[row].name) == twin)?])
    };
    let at = |site: &'static str| good.iter().filter(move |&&row| labels::electrode(&sensors[row].name) == site);
    LEFT_SITES.into_iter().flat_map(at).filter_map(pair).collect()
}

impl Description {
    /// `outcome` is that of this analysis.
    pub fn of(analysis: &Analysis, outcome: &Outcome) -> Result<Self> {
        super::refuse_sources(&outcome.summary.sensors)?;
        let (sensors, verdicts) = (&outcome.summary.sensors, &outcome.detail.cleaning.channels);
        let mut reasons = channels::reasons(analysis.stream(&Spatial::default()))?;
        // What is already removed, or was kept by hand, is no suspect.
        reasons
            .iter_mut()
            .zip(verdicts)
            .filter(|(_, own)| own.bad || own.by_hand)
            .for_each(|(reason, _)| *reason = None);
        let kind = sensors.iter().map(|sensor| sensor.kind).min();
        let is_good = |&row: &usize| Some(sensors[row].kind) == kind && !verdicts[row].bad && reasons[row].is_none();
        let (good, spectra) = (Vec::from_iter((0..sensors.len()).filter(is_good)), Spectra::of(analysis, outcome)?);
        let name = |row: usize| labels::short_name(&sensors[row].name).to_owned();
        let frequencies = &spectra.estimator.frequencies;

        let has = |eyes: Eyes| spectra.seconds(&[eyes]) >= LEAST_SECONDS;
        let resting = [Eyes::Closed, Eyes::Unmarked]
            .into_iter()
            .find(|&eyes| has(eyes))
            .map_or(ANY_EYES.to_vec(), |own| vec![own]);
        let rhythm = |region: &str| {
            let is_there = |&row: &usize| sensors[row].position.and_then(regions::of_eight) == Some(region);
            let rows = Vec::from_iter(good.iter().copied().filter(is_there));
            let density = spectra.density(&rows, &resting);
            let peak = Peak::of(frequencies, &density, outcome.summary.applied.pass_band(), spectra.seconds(&resting));
            let left_when_open = peak.filter(|_| has(Eyes::Closed) && has(Eyes::Open)).and_then(|peak| {
                let power = |row: usize, eyes: Eyes| peak.power_in(frequencies, &spectra.density(&[row], &[eyes]));
                finite(median(&present(rows.iter().map(|&row| power(row, Eyes::Open) / power(row, Eyes::Closed)))))
            });
            (!rows.is_empty()).then(|| Rhythm { sensors: rows.into_iter().map(name).collect(), peak, left_when_open })
        };

        let asymmetry = |pair: [usize; 2]| {
            let densities = pair.map(|row| spectra.density(&[row], &ANY_EYES));
            let in_band = |band: &crate::measures::Band| {
                let bins = bins_within(frequencies, band.low, band.high);
                let [left, right] =
                    densities.each_ref().map(|own| mean_of(own[bins.clone()].iter().copied()).unwrap_or(f64::NAN));
                (right - left) / (right + left)
            };
            (pair.map(name).join(" / "), outcome.summary.bands.iter().map(in_band).collect())
        };
        let suspect = |(row, reason): (usize, &Option<String>)| Some((name(row), reason.clone()?));
        let is_removed = |row: usize| verdicts[row].bad && !verdicts[row].by_hand && !sensors[row].is_marked_bad;
        let is_doubted = |&row: &usize| reasons[row].is_some() || is_removed(row);
        let (all, pairs) = (Vec::from_iter(0..sensors.len()), homologous(sensors, &good));
        let uncompared = homologous(sensors, &all).into_iter().filter(|pair| !pairs.contains(pair));
        Ok(Self {
            uncompared: uncompared.map(|pair| pair.map(name).join(" / ")).collect(),
            doubted: (0..sensors.len()).filter(is_doubted).map(|row| sensors[row].name.clone()).collect(),
            day: None,
            suspects: reasons.iter().enumerate().filter_map(suspect).collect(),
            rhythms: ["left_posterior", "right_posterior"].map(rhythm),
            rhythm_seconds: spectra.seconds(&resting),
            has_closed_eyes: has(Eyes::Closed),
            eye_shares: [Eyes::Closed, Eyes::Open].map(|eyes| spectra.seconds(&[eyes]) / spectra.seconds(&ANY_EYES)),
            asymmetries: pairs.into_iter().map(asymmetry).collect(),
        })
    }

    /// With its file's [`day`](crate::recording::Described::day), by which two visits' order is checked.
    pub fn on_day(self, day: Option<f64>) -> Self {
        Self { day, ..self }
    }

    /// The posterior dominant rhythm on the left and on the right, where one stands out.
    pub fn rhythm_hertz(&self) -> [Option<f64>; 2] {
        self.rhythms.each_ref().map(|side| Some(side.as_ref()?.peak?.hertz))
    }
}
