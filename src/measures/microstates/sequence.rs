//! A recording as runs of classes, and the values that are taken from those.

use super::super::Site;
use super::Class;
use super::peaks::field;
use crate::entropy::symbols;
use crate::numeric::{add_scaled, argmax, mean_of};
use std::iter::repeat_n;

const LONGEST_WORD: usize = 6;
/// Lempel–Ziv complexity depends on the length of its sequence, so that is fixed.
const RUNS_IN_A_PIECE: usize = 250;

struct Run {
    /// Its place among the classes.
    class: usize,
    onset: f64,
    samples: usize,
    /// The sum of squares of its maps, and the part of that which its class explains.
    power: f64,
    explained: f64,
}

struct Sample {
    onset: f64,
    power: f64,
    /// What each class would explain of it.
    explained: [f64; *super::COUNTS.end()],
}

impl Sample {
    fn class(&self) -> usize {
        argmax(self.explained)
    }
}

/// Takes a recording's signal piece by piece.
pub(crate) struct Sequence<'a> {
    classes: &'a [Class],
    rate: f64,
    by_peaks: bool,
    /// The runs of each unbroken stretch.
    stretches: Vec<Vec<Run>>,
    /// The samples from the last peak on, or from the stretch's start, which wait for the next.
    waiting: Vec<Sample>,
    last_peak: Option<usize>,
}

impl<'a> Sequence<'a> {
    pub fn new(classes: &'a [Class], rate: f64, by_peaks: bool) -> Self {
        Self { classes, rate, by_peaks, stretches: vec![Vec::new()], waiting: Vec::new(), last_peak: None }
    }

    /// `rows` are the classes' channels. They follow on from the last, unless the sequence was [broken](Self::interrupt).
    pub fn extend(&mut self, rows: &[&[f64]], onset: f64) {
        let (_, powers) = field(rows);
        // A map's mean is zero, so the reference does not matter to its projection.
        let projection = |class: &Class| {
            let mut sums = vec![0.0; powers.len()];
            rows.iter().zip(&class.map).for_each(|(row, &weight)| add_scaled(&mut sums, weight, row));
            sums
        };
        let projections = Vec::from_iter(self.classes.iter().map(projection));
        for (time, &power) in powers.iter().enumerate() {
            let explained =
                std::array::from_fn(|class| projections.get(class).map_or(0.0, |own| own[time] * own[time]));
            let sample = Sample { onset: onset + time as f64 / self.rate, power, explained };
            if self.by_peaks { self.wait(sample) } else { self.label(&sample, sample.class()) }
        }
    }

    fn label(&mut self, sample: &Sample, class: usize) {
        let runs = self.stretches.last_mut().expect("there is always one");
        if runs.last().is_none_or(|run| run.class != class) {
            runs.push(Run { class, onset: sample.onset, samples: 0, power: 0.0, explained: 0.0 });
        }
        let run = runs.last_mut().expect("one was just added");
        run.samples += 1;
        run.power += sample.power;
        run.explained += sample.explained[class];
    }

    /// Once a peak shows, the samples since the last one each take the class of the nearer.
    fn wait(&mut self, next: Sample) {
        if let [.., before, peak] = &self.waiting[..]
            && before.power < peak.power
            && peak.power > next.power
        {
            let class = peak.class();
            let kept = self.waiting.split_off(self.waiting.len() - 1);
            let between = std::mem::replace(&mut self.waiting, kept);
            let earlier = self.last_peak.replace(class).unwrap_or(class);
            for (index, sample) in between.iter().enumerate() {
                self.label(sample, if 2 * index < between.len() { earlier } else { class });
            }
        }
        self.waiting.push(next);
    }

    /// The first and the last run of a stretch are dropped, since their lengths are unknown.
    pub fn interrupt(&mut self) {
        let waiting = std::mem::take(&mut self.waiting);
        if let Some(class) = self.last_peak.take() {
            waiting.iter().for_each(|sample| self.label(sample, class));
        }
        let runs = self.stretches.last_mut().expect("there is always one");
        runs.pop();
        runs.drain(..runs.len().min(1));
        if !runs.is_empty() {
            self.stretches.push(Vec::new());
        }
    }

    /// The outputs of the classes and those of the whole head, and then the sequence itself.
    pub fn finish(mut self, epochs: usize) -> (Vec<Vec<Site>>, Site) {
        self.interrupt();
        let runs = || self.stretches.iter().flatten();
        let seconds = runs().map(|run| run.samples).sum::<usize>() as f64 / self.rate;
        let power: f64 = runs().map(|run| run.power).sum();
        let of_class = |(place, class): (usize, &Class)| {
            let own = || runs().filter(|run| run.class == place);
            let (count, covered) =
                (own().count() as f64, own().map(|run| run.samples).sum::<usize>() as f64 / self.rate);
            let explained = own().map(|run| run.explained).sum::<f64>() / power + 0.0;
            let site = |value: f64| Site { marks: vec![class.number as f64], ..Site::new(value, epochs) };
            [covered / seconds, covered / count, count / seconds, explained].map(site).to_vec()
        };
        let mut outputs = super::super::by_output(self.classes.iter().enumerate().map(of_class));
        let samples = self
            .stretches
            .iter()
            .flat_map(|runs| runs.iter().flat_map(|run| repeat_n(Some(run.class), run.samples)).chain([None]));
        let order = Vec::from_iter(runs().map(|run| run.class as u8));
        let whole = [
            Some(runs().map(|run| run.explained).sum::<f64>() / power),
            symbols::entropy_rate(samples, self.classes.len(), LONGEST_WORD),
            mean_of(order.chunks_exact(RUNS_IN_A_PIECE).map(|piece| symbols::lempel_ziv(piece, self.classes.len()))),
        ];
        outputs.extend(whole.map(|value| vec![Site::new(value.unwrap_or(f64::NAN), epochs)]));
        let changes = self.stretches.iter().flat_map(|runs| {
            let end = runs.last().map(|run| (run.onset + run.samples as f64 / self.rate, f64::NAN));
            runs.iter().map(|run| (run.onset, self.classes[run.class].number as f64)).chain(end)
        });
        let (marks, course) = changes.unzip();
        (outputs, Site { marks, course, ..Site::new(f64::NAN, 0) })
    }
}
