use super::common::TIME_COURSE;
use super::{Accumulator, Context, Definition, Family, Input, Measure, Output, Site, by_output};
use crate::entropy::stationarity::{Embedding, Surrogates, information_delay};
use crate::numeric::random::Random;
use crate::numeric::{mean, mean_of, standardised, variance};
use crate::prepare::Epoch;
use crate::problem::{Problem, Result};
use crate::settings::{Parameter, Settings, Shape};
use std::rc::Rc;

pub const STATIONARY_DURATION: Definition = Definition {
    kind: "stationary_duration",
    title: "Stationary duration",
    family: Family::Stationarity,
    formula: "Successive windows, each one epoch long, are compared by Σ(Q−R)²/(Q+R) over the cells of their symbolic \
              embeddings, or by the difference of their means or variances. A comparison more than the threshold above the \
              series' mean, in SDs, is a transition; the value is the mean time between transitions. A rejected epoch ends a \
              run. A stationary signal also gives about 2.7 windows, so the same is computed for phase-randomised copies.",
    source: "Latchoumane et al.",
    peers: "The tables call that stationary_duration_surrogate. The paper's threshold rule is ambiguous; this reading standardises the series of comparisons.",
    parameters: &[
        Parameter::new("by", "Compare", Shape::Word, "What is compared between windows.")
            .or(&["dynamics", "mean", "variance"])
            .default("\"dynamics\""),
        Parameter::new("symbols", "Symbols", Shape::Whole(2, 64), "How many levels the signal is binned into.")
            .default("14"),
        Parameter::new("dimension", "Dimension", Shape::Whole(1, 10), "The length of the embedded vectors.")
            .default("5"),
        Parameter::new(
            "delay",
            "Delay (samples)",
            Shape::Whole(1, 10_000),
            "Or the first minimum of each channel's mutual information.",
        )
        .or(&["auto"])
        .default("30"),
        Parameter::new(
            "threshold",
            "Threshold (SD)",
            Shape::Number(-5.0, 10.0),
            "Above this, a comparison is a transition.",
        )
        .default("0.32"),
        Parameter::new(
            "overlap",
            "Overlap",
            Shape::Number(0.0, 0.9),
            "The share of a window that the next one repeats.",
        )
        .default("0"),
        Parameter::new(
            "surrogates",
            "Surrogates",
            Shape::Whole(0, 1000),
            "How many phase-randomised copies make the baseline.",
        )
        .default("5"),
        TIME_COURSE,
    ],
    build,
};

fn build(settings: &Settings, context: &Context) -> Result<Measure> {
    let window = context.applied.epoch_samples;
    let dimension = settings.whole("dimension");
    let delay = settings.maybe_number("delay").map(|delay| delay as usize);
    let surrogates = settings.whole("surrogates");
    let by = match settings.word("by") {
        "mean" => Compared::Mean,
        "variance" => Compared::Variance,
        _ => Compared::Dynamics,
    };
    let span = (dimension - 1) * delay.unwrap_or(1);
    if by == Compared::Dynamics && span >= window {
        return Err(Problem::new(
            format!("its vectors span {} samples, more than an epoch's {window}", span + 1),
            "Lower the delay or the dimension, or use longer epochs.",
        ));
    }
    let overlap = |pair: &[Epoch]| pair[0].stretch == pair[1].stretch && pair[1].start < pair[0].start + window as u64;
    if context.epochs.windows(2).any(overlap) {
        return Err(Problem::new(
            "it needs consecutive epochs",
            "Set the overlap in this measure, not under [epochs].",
        ));
    }
    let mut outputs = vec![Output::default().with_unit("s")];
    outputs.extend((surrogates > 0).then(|| Output::named("_surrogate", "surrogates").with_unit("s")));
    let step = (((1.0 - settings.number("overlap")) * window as f64).round() as usize).max(1);
    let rule = Rc::new(Rule {
        by,
        symbols: settings.whole("symbols"),
        dimension,
        delay,
        threshold: settings.number("threshold"),
        surrogates,
        window,
        step,
        rate: context.applied.rate,
        epochs: context.epochs.clone(),
        seed: context.seed,
    });
    let start = move |rows: std::ops::Range<usize>| Runs {
        rule: rule.clone(),
        first_row: rows.start,
        channels: vec![Vec::new(); rows.len()],
    };
    Ok(Measure { holds_signal: true, ..Measure::new(outputs, start) })
}

/// Good epochs with nothing between them.
#[derive(Clone)]
struct Run {
    first_epoch: usize,
    samples: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Compared {
    Dynamics,
    Mean,
    Variance,
}

struct Rule {
    by: Compared,
    symbols: usize,
    dimension: usize,
    /// If absent, it is found from the signal.
    delay: Option<usize>,
    threshold: f64,
    surrogates: usize,
    window: usize,
    step: usize,
    rate: f64,
    epochs: Vec<Epoch>,
    seed: u64,
}

impl Rule {
    /// For each run, the standardised comparison of each window with the one before.
    fn comparisons(&self, runs: &[&[f64]], embedding: Embedding) -> Vec<Vec<f64>> {
        let changes = |windows: &[&[f64]], of: fn(&[f64]) -> f64| {
            Vec::from_iter(windows.iter().map(|window| of(window)))
                .windows(2)
                .map(|two| (two[0] - two[1]).abs())
                .collect()
        };
        let series = |run: &&[f64]| -> Vec<f64> {
            let windows: Vec<&[f64]> = run.windows(self.window).step_by(self.step).collect();
            match self.by {
                Compared::Mean => changes(&windows, mean),
                Compared::Variance => changes(&windows, variance),
                Compared::Dynamics => windows.windows(2).map(|two| embedding.dissimilarity(two[0], two[1])).collect(),
            }
        };
        let raw: Vec<Vec<f64>> = runs.iter().map(series).collect();
        let mut scaled = standardised(&raw.concat()).unwrap_or_default().into_iter();
        raw.iter().map(|run| scaled.by_ref().take(run.len()).collect()).collect()
    }

    /// Seconds from the run's start to the middle of the two windows of each transition.
    fn transitions(&self, comparisons: &[f64]) -> Vec<f64> {
        let above = (0..comparisons.len()).filter(|&k| comparisons[k] > self.threshold);
        above.map(|k| self.middle(k) / self.rate).collect()
    }

    fn middle(&self, comparison: usize) -> f64 {
        (comparison * self.step) as f64 + (self.window + self.step) as f64 / 2.0
    }

    fn duration(&self, comparisons: &[Vec<f64>]) -> Option<f64> {
        let intervals =
            |run: &Vec<f64>| self.transitions(run).windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>();
        mean_of(comparisons.iter().flat_map(intervals))
    }

    fn sites(&self, runs: &[Run], row: usize) -> Vec<Site> {
        let signals: Vec<&[f64]> = runs.iter().map(|run| &run.samples[..]).collect();
        let Self { symbols, dimension, .. } = *self;
        let found = || information_delay(&signals, (self.window / 2 / dimension).max(1));
        let embedding = Embedding { symbols, dimension, delay: self.delay.unwrap_or_else(found) };
        let (comparisons, epochs) =
            (self.comparisons(&signals, embedding), signals.iter().map(|run| run.len() / self.window).sum());

        let mut site = Site {
            course: vec![f64::NAN; self.epochs.len()],
            ..Site::new(self.duration(&comparisons).unwrap_or(f64::NAN), epochs)
        };
        for (run, comparisons) in runs.iter().zip(&comparisons) {
            site.marks.extend(
                self.transitions(comparisons).into_iter().map(|time| time + self.epochs[run.first_epoch].onset),
            );
            site.marks.push(f64::NAN);
            for (k, &value) in comparisons.iter().enumerate() {
                let shown = &mut site.course[run.first_epoch + self.middle(k) as usize / self.window];
                *shown = shown.max(value);
            }
        }
        let mut random = Random::seeded(self.seed.wrapping_add(row as u64));
        let sources = Vec::from_iter(signals.iter().filter(|_| self.surrogates > 0).map(|run| Surrogates::of(run)));
        let baseline = mean_of((0..self.surrogates).filter_map(|_| {
            let copies: Vec<Vec<f64>> = sources.iter().map(|source| source.draw(&mut random)).collect();
            self.duration(&self.comparisons(&copies.iter().map(Vec::as_slice).collect::<Vec<_>>(), embedding))
        }));
        let baseline = (self.surrogates > 0).then(|| Site::new(baseline.unwrap_or(f64::NAN), epochs));
        [site].into_iter().chain(baseline).collect()
    }
}

struct Runs {
    rule: Rc<Rule>,
    first_row: usize,
    channels: Vec<Vec<Run>>,
}

impl Accumulator for Runs {
    fn add(&mut self, input: &Input) {
        let Rule { window, epochs, .. } = &*self.rule;
        for (row, runs) in self.channels.iter_mut().enumerate() {
            for (epoch, samples) in input.good_epochs(row) {
                let follows = |run: &Run| {
                    run.first_epoch + run.samples.len() / window == epoch
                        && epochs[run.first_epoch].stretch == epochs[epoch].stretch
                };
                match runs.last_mut() {
                    Some(run) if follows(run) => run.samples.extend_from_slice(samples),
                    _ => runs.push(Run { first_epoch: epoch, samples: samples.to_vec() }),
                }
            }
        }
    }

    fn finish(self: Box<Self>) -> Vec<Vec<Site>> {
        by_output(self.channels.iter().zip(self.first_row..).map(|(runs, row)| self.rule.sites(runs, row)))
    }
}
