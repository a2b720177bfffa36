//! Power and inter-trial coherence over frequency and the time from an event.

use super::common::BANDS;
use super::curves::{CurveAxes, INTERVAL, Timing, events_of, places_of};
use super::{Accumulator, Context, Definition, Family, Input, Measure, Output, Setup, Site, by_output};
use crate::numeric::mean;
use crate::prepare::{EventWindow, HIGHEST_SHARE};
use crate::problem::{Problem, Result, Warning, warning};
use crate::settings::{Parameter, Settings, Shape};
use crate::signal::morlet::{self, Wavelets};
use crate::signal::spectrum::bins_within;
use crate::text;
use std::ops::Range;
use std::rc::Rc;

pub(super) const KIND: &str = "time_frequency";
/// Power and coherence. Each band's values follow in the same order.
pub(super) const CURVES: usize = 2;
/// Over all channels.
const MOST_POINTS: usize = 1_500_000;
/// Within this many SDs of its envelope from an end, a wavelet loses a noticeable part of its signal.
const EDGE_IN_SDS: f64 = 2.0;

pub(super) const TIME_FREQUENCY: Definition = Definition {
    kind: KIND,
    title: "Time–frequency",
    family: Family::Spectral,
    formula: "Each epoch, less its mean in the baseline, is convolved with Morlet wavelets of mean zero. Power is the mean \
              of the squared size over epochs, in dB against its mean in the baseline. Inter-trial coherence is the size of \
              the mean unit phasor, and is higher by chance with fewer epochs. Both are also averaged over each band within \
              the interval, or else after the event. Near the window's ends the wavelets run past the epoch, which lowers power.",
    source: "Tallon-Baudry et al. 1996",
    peers: "Equals MNE's compute_tfr with morlet, decim and return_itc, and ten times its logratio baseline. The maps are in \
            time_frequency.csv, and the tables call the values time_frequency_power and time_frequency_coherence.",
    parameters: &[
        Parameter::new("frequencies", "Frequencies (Hz)", Shape::Range(0.1, 1e4), "The lowest and the highest.")
            .default("[4, 30]"),
        Parameter::new("frequency_step", "Frequency step (Hz)", Shape::Number(0.1, 1e3), "Between the wavelets.")
            .default("2"),
        Parameter::new(
            "cycles",
            "Cycles",
            Shape::Number(1.0, 100.0),
            "More tell frequencies apart better, and times worse. With half the frequency, every wavelet lasts 0.8 s.",
        )
        .or(&["half_the_frequency"])
        .default("\"half_the_frequency\""),
        Parameter::new(
            "time_step",
            "Time step (s)",
            Shape::Number(0.0, 10.0),
            "Rounded to whole samples; 0 takes every one.",
        )
        .default("0.02"),
        INTERVAL,
        BANDS,
    ],
    build: |settings, context| measure(settings, context, &Setup::default()),
};

fn step(settings: &Settings, rate: f64) -> usize {
    ((settings.number("time_step") * rate).round() as usize).max(1)
}

/// Each frequency with its wavelet's width.
fn wavelets(settings: &Settings) -> Vec<(f64, f64)> {
    let (low, high) = settings.range("frequencies").expect("it has a default");
    let all = (0..).map(|index| low + f64::from(index) * settings.number("frequency_step"));
    let with_width = |hertz: f64| (hertz, morlet::width(hertz, settings.maybe_number("cycles").unwrap_or(hertz / 2.0)));
    all.take_while(|hertz| *hertz <= high + 1e-9).map(with_width).collect()
}

pub(super) fn axes(settings: &Settings, events: &EventWindow, rate: f64) -> CurveAxes {
    CurveAxes {
        frequencies: wavelets(settings).into_iter().map(|(hertz, _)| hertz).collect(),
        times: events.times(rate).into_iter().step_by(step(settings, rate)).collect(),
    }
}

pub(crate) fn edge_warning(settings: &Settings, events: &EventWindow) -> Option<Warning> {
    let ((from, to), needed) = (events.baseline?, EDGE_IN_SDS * wavelets(settings)[0].1);
    ((from - events.window.0).min(events.window.1 - to) < needed).then(|| {
        warning!(
            "the baseline lies within {} of the window's end, where the wavelets lose power. Power against it is then too \
             high at all times. Widen the window.",
            text::milliseconds(needed)
        )
    })
}

fn check(axes: &CurveAxes, wavelets: &[(f64, f64)], context: &Context, channels: usize) -> Result<()> {
    let (rate, (lowest, widest), (highest, _)) = (context.applied.rate, wavelets[0], wavelets[wavelets.len() - 1]);
    let samples = 2 * morlet::reach(widest, rate) + 1;
    let (cause, remedy) = if highest > HIGHEST_SHARE * rate {
        let [rate, top] = [rate, HIGHEST_SHARE * rate].map(text::hertz);
        (format!("a rate of {rate} holds only up to {top}"), "Lower its highest frequency.")
    } else if samples > context.applied.epoch_samples {
        let (hertz, length) = (text::hertz(lowest), text::milliseconds(samples as f64 / rate));
        let cause = format!("its wavelet at {hertz} lasts {length}, longer than the window");
        (cause, "Widen the window, or choose fewer cycles and a higher lowest frequency.")
    } else if axes.points().saturating_mul(channels) > MOST_POINTS {
        (format!("its maps would have over {MOST_POINTS} points in all"), "Choose larger steps, or fewer channels.")
    } else {
        return Ok(());
    };
    Err(Problem::new(cause, remedy))
}

pub(super) fn measure(settings: &Settings, context: &Context, setup: &Setup) -> Result<Measure> {
    let (events, rate) = (events_of(setup)?, context.applied.rate);
    let baseline = events.baseline.ok_or_else(|| Problem::new("it needs a baseline", "Give one under Epochs."))?;
    let (axes, wavelets) = (axes(settings, events, rate), wavelets(settings));
    check(&axes, &wavelets, context, setup.sensors.len())?;
    let both = [Output::named("_power", "power").with_unit("dB"), Output::named("_coherence", "inter-trial coherence")];
    let (mut outputs, mut bands) = (both.to_vec(), Vec::new());
    for band in context.chosen_bands(settings)? {
        let rows = bins_within(&axes.frequencies, band.low, band.high);
        if !rows.is_empty() {
            outputs.extend(both.clone().map(|output| Output { band: band.name.clone(), ..output }));
            bands.push(rows);
        } else if !settings.names("bands").is_empty() {
            let cause = format!("none of its frequencies lies in the band {}", text::quoted(&band.name));
            return Err(Problem::new(cause, "Choose other frequencies or bands."));
        }
    }
    let plan = Rc::new(Plan {
        baseline: places_of("baseline", baseline, &axes.times)?,
        timing: Timing::new(axes, settings, context, setup)?,
        wavelets: Wavelets::new(&wavelets, rate),
        step: step(settings, rate),
        bands,
    });
    Ok(Measure::new(outputs, move |rows| {
        let points = plan.timing.axes.points();
        let channel = Sums { powers: vec![0.0; points], phasors: vec![[0.0; 2]; points], ..Sums::default() };
        Transforming { plan: plan.clone(), channels: vec![channel; rows.len()] }
    }))
}

struct Plan {
    timing: Timing,
    wavelets: Wavelets,
    step: usize,
    /// Among the axes' times, and among their frequencies.
    baseline: Range<usize>,
    bands: Vec<Range<usize>>,
}

/// Of one channel, over its epochs.
#[derive(Clone, Default)]
struct Sums {
    epochs: usize,
    powers: Vec<f64>,
    phasors: Vec<[f64; 2]>,
    trials: Vec<f64>,
}

impl Sums {
    /// Gives the epoch's own power.
    fn add(&mut self, transform: &[[f64; 2]]) -> Vec<f64> {
        self.epochs += 1;
        let powers = Vec::from_iter(transform.iter().map(|[real, imaginary]| real * real + imaginary * imaginary));
        crate::numeric::add_scaled(&mut self.powers, 1.0, &powers);
        for ((sum, own), power) in self.phasors.iter_mut().zip(transform).zip(&powers) {
            let scale = power.sqrt().recip();
            *sum = [sum[0] + own[0] * scale, sum[1] + own[1] * scale];
        }
        powers
    }
}

fn decibels(power: f64) -> f64 {
    10.0 * libm::log10(power)
}

impl Plan {
    /// In dB against the trial's own baseline. That of its condition would be shared, and trials could then not be shuffled.
    fn trial_cells(&self, powers: &[f64]) -> Vec<f64> {
        let Timing { axes, cells, .. } = &self.timing;
        let levels =
            Vec::from_iter(cells.frequencies.iter().map(|own| axes.mean_within(powers, own.clone(), &self.baseline)));
        let all = axes.in_cells(powers, cells).into_iter().enumerate();
        all.map(|(cell, power)| decibels(power / levels[cell / cells.times.len()])).collect()
    }
}

struct Transforming {
    plan: Rc<Plan>,
    channels: Vec<Sums>,
}

impl Accumulator for Transforming {
    fn add(&mut self, input: &Input) {
        let Plan { timing, wavelets, step, .. } = &*self.plan;
        for (row, channel) in self.channels.iter_mut().enumerate() {
            for epoch in input.block.epochs.clone().filter(|&epoch| input.kept[epoch]) {
                let transform =
                    input.block.epoch(row, epoch).map(|own| wavelets.transform(&timing.less_baseline(own), *step));
                let powers = transform.map(|own| channel.add(&own));
                timing.keep_trial(&mut channel.trials, powers.as_deref(), |own| self.plan.trial_cells(own));
            }
        }
    }

    fn finish(self: Box<Self>) -> Vec<Vec<Site>> {
        let Plan { timing: Timing { axes, interval, .. }, baseline, bands, .. } = &*self.plan;
        let sites = |Sums { epochs, powers, phasors, trials }| {
            let against_baseline = |row: &[f64]| {
                let level = mean(&row[baseline.clone()]);
                Vec::from_iter(row.iter().map(|power| decibels(power / level)))
            };
            let power = Vec::from_iter(powers.chunks(axes.times.len()).flat_map(against_baseline));
            let coherence = Vec::from_iter(phasors.iter().map(|[x, y]| libm::hypot(*x, *y) / epochs as f64));
            let in_band = |rows: &Range<usize>| {
                [&power, &coherence].map(|own| Site::new(axes.mean_within(own, rows.clone(), interval), epochs))
            };
            let values = Vec::from_iter(bands.iter().flat_map(in_band));
            let curves = [Site { marks: trials, ..Site::of_curve(power, epochs) }, Site::of_curve(coherence, epochs)];
            curves.into_iter().chain(values).collect()
        };
        by_output(self.channels.into_iter().map(sites))
    }
}
