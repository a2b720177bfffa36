//! A sampling rate and the gaps, from a column of times that may be rounded or may jitter.

use crate::numeric::{median, quantile};
use crate::problem::{Problem, Result};
use crate::recording::Segment;
use crate::text;

const DAY_SECONDS: f64 = 86_400.0;

pub struct Clock {
    /// Seconds from the first row.
    times: Vec<f64>,
    /// The first row of each run without a gap.
    starts: Vec<usize>,
    pub rate: f64,
}

impl Clock {
    /// `None` where the times do not advance. A single missing time is taken from its neighbours.
    pub fn read(mut times: Vec<f64>) -> Result<Option<Self>> {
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
        let steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        if steps.iter().any(|step| !step.is_finite()) || steps.iter().all(|&step| step == 0.0) {
            return Ok(None);
        }
        let usual = median(&steps);
        // Rounded times and packets of rows both show as steps that fall short of the usual one, or exceed a usual 0.
        let jitter = if usual > 0.0 { usual - quantile(&steps, 0.05) } else { quantile(&steps, 0.999) };
        let longest = 1.5 * usual + 3.0 * jitter;
        if let Some(row) = steps.iter().position(|&step| step < -longest.max(0.0)) {
            return Err(Problem::new(
                format!(
                    "its time column steps back at sample {}, from {} s to {} s",
                    row + 2,
                    text::number(times[row]),
                    text::number(times[row + 1])
                ),
                "Sort the rows by time, or save each recording in a file of its own.",
            ));
        }
        let starts: Vec<usize> = (0..times.len()).filter(|&row| row == 0 || steps[row - 1] > longest).collect();
        let seconds: f64 = steps.iter().filter(|&&step| step <= longest).sum();
        let rate = (times.len() - starts.len()) as f64 / seconds;
        let doubt = rate * (jitter * (starts.len() as f64).sqrt() / seconds).max(1e-9);
        let rounded = [1.0, 10.0, 100.0, 1e3, 1e4, 1e6].map(|scale| (rate * scale).round() / scale);
        let rate = rounded.into_iter().find(|round| (round - rate).abs() <= doubt).unwrap_or(rate);
        Ok((rate > 0.0 && rate.is_finite()).then_some(Self { times, starts, rate }))
    }

    pub fn segments(&self, rate: f64) -> Vec<Segment> {
        let ends = self.starts.iter().skip(1).copied().chain([self.times.len()]);
        let segment =
            |(&start, end): (&usize, usize)| Segment { onset: self.times[start], seconds: (end - start) as f64 / rate };
        Segment::without_overlap(self.starts.iter().zip(ends).map(segment))
    }
}
