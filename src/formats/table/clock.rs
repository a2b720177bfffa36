//! A sampling rate and the gaps, from a column of times.
//!
//! An even clock was computed from the samples' numbers, so each long step is a gap. An uneven one says when rows reached
//! the computer: its stamps jitter, repeat or come in bursts, and only a delay that lasts is a gap.

use crate::numeric::{median, quantile};
use crate::problem::{Problem, Result};
use crate::recording::Segment;
use crate::text;

const DAY_SECONDS: f64 = 86_400.0;
/// No jitter takes a clock this far back.
const LONGEST_STEP_BACK: f64 = 1.0;
/// An amplifier's own clock, and rows that were lost, keep the stamps up to a hundredth off one of these.
const USUAL_RATES: [f64; 22] = [
    50.0, 64.0, 100.0, 125.0, 128.0, 160.0, 200.0, 220.0, 250.0, 256.0, 300.0, 400.0, 500.0, 512.0, 600.0, 1000.0,
    1024.0, 1200.0, 2000.0, 2048.0, 4000.0, 4096.0,
];

pub struct Clock {
    /// Seconds from the first row.
    times: Vec<f64>,
    /// The first row of each run without a gap.
    starts: Vec<usize>,
    pub rate: f64,
    /// The stamps give the rate only on the whole.
    pub is_uneven: bool,
}

pub enum Reading {
    Clock(Clock),
    /// The rows at which the times step far back; none if they are in no order at all.
    Scrambled(Vec<usize>),
    /// The times do not advance.
    Unusable,
}

impl Clock {
    /// `is_wall_clock` says that the times are a computer's, which never quite agrees with an amplifier's.
    pub fn read(times: Vec<f64>, is_wall_clock: bool) -> Result<Reading> {
        let times = from_first(times);
        let steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        if steps.iter().any(|step| !step.is_finite()) || steps.iter().all(|&step| step == 0.0) {
            return Ok(Reading::Unusable);
        }
        let rows_after = |is_it: &dyn Fn(f64) -> bool| (1..times.len()).filter(|&row| is_it(steps[row - 1])).collect();
        let backward: Vec<usize> = rows_after(&|step| step < 0.0);
        let usual = median(&steps);
        let restart = backward.iter().find(|&&row| times[row] == 0.0 && times[row - 1] > 2.0 * usual);
        if let Some(&row) = restart.filter(|_| backward.len() * 4 <= steps.len() && usual > 0.0) {
            return Err(Problem::new(
                format!(
                    "its time column steps back to its start at sample {}, from {} s",
                    row + 1,
                    text::number(times[row - 1])
                ),
                "Save each recording in a file of its own, with a column for each channel.",
            ));
        }
        let resets: Vec<usize> = rows_after(&|step| step < -LONGEST_STEP_BACK);
        if backward.len() * 100 > steps.len() * 45 || resets.len() * 100 > steps.len() {
            return Ok(Reading::Scrambled(Vec::new()));
        }
        if !resets.is_empty() {
            return Ok(Reading::Scrambled(resets));
        }
        // Rounding can halve a step, but no more.
        let is_even = usual > 0.0 && steps.iter().all(|&step| step > 0.45 * usual);
        let clock = if is_even { Self::even(times, &steps, is_wall_clock) } else { Self::uneven(times, &steps) };
        Ok(if clock.rate > 0.0 && clock.rate.is_finite() {
            Reading::Clock(clock)
        } else {
            Reading::Scrambled(Vec::new())
        })
    }

    fn even(times: Vec<f64>, steps: &[f64], is_wall_clock: bool) -> Self {
        let usual = median(steps);
        let rounding = usual - quantile(steps, 0.05);
        let longest = 1.5 * usual + 3.0 * rounding;
        let starts: Vec<usize> = (0..times.len()).filter(|&row| row == 0 || steps[row - 1] > longest).collect();
        let seconds: f64 = steps.iter().filter(|&&step| step <= longest).sum();
        let timed = (times.len() - starts.len()) as f64 / seconds;
        let rate = rounded(timed, timed * (rounding * (starts.len() as f64).sqrt() / seconds).max(1e-9));
        match usual_rate(rate, 0.002).filter(|_| is_wall_clock) {
            Some(usual) => Self { times, starts, rate: usual, is_uneven: (rate / usual - 1.0).abs() > 1e-5 },
            None => Self { times, starts, rate, is_uneven: false },
        }
    }

    fn uneven(times: Vec<f64>, steps: &[f64]) -> Self {
        // A window holds several bursts, however long those are.
        let bursts = steps.iter().filter(|&&step| step > 0.0).count().max(1);
        let window = (8 * (times.len() / bursts)).max(1024).min(times.len() / 4).max(1);
        let paces: Vec<f64> =
            times.iter().zip(&times[window..]).map(|(from, to)| (to - from) / window as f64).collect();
        let pace = median(&paces);
        let delays: Vec<f64> = (0..).zip(&times).map(|(row, time)| time - f64::from(row) * pace).collect();
        // A gap only ever adds to the delay, so what the delay falls by is jitter.
        let falls: Vec<f64> = delays.chunks(window.div_ceil(2).max(2)).map(largest_fall).collect();
        let jitter = quantile(&falls, 0.9);
        let is_gap = |&row: &usize| {
            let lasting = || {
                median(&delays[row..delays.len().min(row + window)]) - median(&delays[row.saturating_sub(window)..row])
            };
            steps[row - 1] > 1.5 * pace + 2.0 * jitter && lasting() > 0.5 * pace + 2.0 * jitter
        };
        let starts: Vec<usize> = [0].into_iter().chain((1..times.len()).filter(is_gap)).collect();

        // The slope of time on row, by least squares within the runs.
        let (mut products, mut squares) = (0.0, 0.0);
        for (&start, end) in starts.iter().zip(starts.iter().skip(1).copied().chain([times.len()])) {
            for row in start..end {
                let from_middle = row as f64 - (start + end - 1) as f64 / 2.0;
                products += from_middle * (times[row] - times[start]);
                squares += from_middle * from_middle;
            }
        }
        let timed = squares / products;
        let rate =
            usual_rate(timed, 0.01).unwrap_or_else(|| rounded(timed, timed * timed * jitter / times.len() as f64));
        Self { times, starts, rate, is_uneven: true }
    }

    /// For samples at `rate`. The times are first multiplied by `unit`.
    pub fn segments(&self, rate: f64, unit: f64) -> Vec<Segment> {
        let ends = self.starts.iter().skip(1).copied().chain([self.times.len()]);
        let segment = |(&start, end): (&usize, usize)| Segment {
            onset: self.times[start] * unit,
            seconds: (end - start) as f64 / rate,
        };
        Segment::without_overlap(self.starts.iter().zip(ends).map(segment))
    }
}

/// The times since the first, over midnight too. A single missing time is taken from its neighbours.
fn from_first(mut times: Vec<f64>) -> Vec<f64> {
    for row in 1..times.len() - 1 {
        if !times[row].is_finite() {
            times[row] = (times[row - 1] + times[row + 1]) / 2.0;
        }
    }
    if let [first, second, third, ..] = &mut times[..]
        && !first.is_finite()
    {
        *first = 2.0 * *second - *third;
    }
    let (first, mut days, mut previous) = (times[0], 0.0, times[0]);
    for time in &mut times {
        days += f64::from(previous - *time > DAY_SECONDS - 60.0 && previous < DAY_SECONDS);
        previous = std::mem::replace(time, *time - first + days * DAY_SECONDS);
    }
    times
}

fn largest_fall(values: &[f64]) -> f64 {
    let mut highest = f64::NEG_INFINITY;
    let fall = |&value: &f64| {
        highest = highest.max(value);
        highest - value
    };
    values.iter().map(fall).fold(0.0, f64::max)
}

/// To as few decimals as the `doubt` allows.
fn rounded(rate: f64, doubt: f64) -> f64 {
    let candidates = [1.0, 10.0, 100.0, 1e3, 1e4, 1e6].map(|scale| (rate * scale).round() / scale);
    candidates.into_iter().find(|round| (round - rate).abs() <= doubt).unwrap_or(rate)
}

fn usual_rate(rate: f64, share: f64) -> Option<f64> {
    USUAL_RATES.into_iter().find(|usual| (rate / usual - 1.0).abs() <= share)
}
