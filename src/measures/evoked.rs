//! The mean of the epochs around events, and its size in an interval.

use super::curves::{CurveAxes, INTERVAL, Timing, events_of};
use super::{Accumulator, Context, Definition, Family, Input, Measure, Output, Setup, Site, by_output};
use crate::numeric::{argmax, mean};
use crate::prepare::EventWindow;
use crate::problem::Result;
use crate::settings::{Parameter, Settings, Shape};

pub(super) const KIND: &str = "evoked";
/// The outputs before this one are the waveform and its mean amplitude.
pub(crate) const PEAK: usize = 2;
/// The output after the named ones, whose course is the variance over epochs at each time.
pub(crate) const VARIANCES: usize = 4;

pub(super) const EVOKED: Definition = Definition {
    kind: KIND,
    title: "Evoked response",
    family: Family::Spectral,
    formula: "The mean of the kept epochs, each less its own mean in any baseline. Within the interval, or else after the \
              event, its mean amplitude and its peak with that peak's latency are taken at each channel. A peak is the \
              most extreme sample, and so grows with noise; the mean amplitude does not.",
    source: "Luck 2014",
    peers: "Equals MNE's Epochs.average. The waveforms are in evoked.csv, and the tables call the values evoked_mean, \
            evoked_peak and evoked_latency. Give the measure once for each interval, with a name such as n170.",
    parameters: &[
        INTERVAL,
        Parameter::new("peak", "Peak", Shape::Word, "The highest sample, the lowest, or that furthest from zero.")
            .or(&["positive", "negative", "largest"])
            .default("\"largest\""),
    ],
    build: |settings, context| measure(settings, context, &Setup::default()),
};

pub(super) fn axes(events: &EventWindow, rate: f64) -> CurveAxes {
    CurveAxes { frequencies: Vec::new(), times: events.times(rate) }
}

pub(super) fn measure(settings: &Settings, context: &Context, setup: &Setup) -> Result<Measure> {
    let timing = Timing::new(axes(events_of(setup)?, context.applied.rate), settings, context, setup)?;
    let height: fn(f64) -> f64 = match settings.word("peak") {
        "positive" => |value| value,
        "negative" => |value| -value,
        _ => f64::abs,
    };
    let outputs = vec![
        Output::default().with_unit("{}"),
        Output::named("_mean", "mean amplitude").with_unit("{}"),
        Output::named("_peak", "peak").with_unit("{}"),
        Output::named("_latency", "latency").with_unit("s"),
    ];
    Ok(Measure::new(outputs, move |rows| {
        let zeros = vec![0.0; timing.axes.points()];
        let channel = Average { means: zeros.clone(), squares: zeros, ..Average::default() };
        Averaging { timing: timing.clone(), height, channels: vec![channel; rows.len()] }
    }))
}

/// Of one channel, by Welford's method.
#[derive(Clone, Default)]
struct Average {
    epochs: usize,
    means: Vec<f64>,
    squares: Vec<f64>,
    trials: Vec<f64>,
    /// The mean amplitude of every epoch, kept or not.
    amplitudes: Vec<f64>,
}

impl Average {
    fn add(&mut self, epoch: &[f64]) {
        self.epochs += 1;
        for ((mean, squares), sample) in self.means.iter_mut().zip(&mut self.squares).zip(epoch) {
            let step = sample - *mean;
            *mean += step / self.epochs as f64;
            *squares += step * (sample - *mean);
        }
    }
}

struct Averaging {
    timing: Timing,
    /// The peak is where this is greatest.
    height: fn(f64) -> f64,
    channels: Vec<Average>,
}

impl Accumulator for Averaging {
    fn add(&mut self, input: &Input) {
        for (row, channel) in self.channels.iter_mut().enumerate() {
            for epoch in input.block.epochs.clone() {
                let samples = input.block.epoch(row, epoch).map(|own| self.timing.less_baseline(own));
                let samples = samples.as_deref();
                channel.amplitudes.push(samples.map_or(f64::NAN, |own| mean(&own[self.timing.interval.clone()])));
                if input.kept[epoch] {
                    samples.into_iter().for_each(|own| channel.add(own));
                    let Timing { axes, cells, .. } = &self.timing;
                    self.timing.keep_trial(&mut channel.trials, samples, |own| axes.in_cells(own, cells));
                }
            }
        }
    }

    fn finish(self: Box<Self>) -> Vec<Vec<Site>> {
        let Self { timing: Timing { interval, axes, .. }, height, channels } = *self;
        let sites = |Average { epochs, means, squares, trials, amplitudes }| {
            let peak = interval.start + argmax(means[interval.clone()].iter().map(|&value| height(value)));
            let variances = squares.iter().map(|sum| sum / (epochs as f64 - 1.0)).collect();
            let amplitude = Site { course: amplitudes, ..Site::new(mean(&means[interval.clone()]), epochs) };
            let [size, latency] = [means[peak], axes.times[peak]].map(|value| Site::new(value, epochs));
            vec![
                Site { marks: trials, ..Site::of_curve(means, epochs) },
                amplitude,
                size,
                latency,
                Site::of_curve(variances, epochs),
            ]
        };
        by_output(channels.into_iter().map(sites))
    }
}
