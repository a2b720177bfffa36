//! One-sided power spectral densities, averaged over epochs.

use super::fft::{self, RealFft};
use super::long_fft;
pub use super::tapers::hann;
use super::tapers::slepian;
use crate::numeric::{dot, mean};
use std::cell::RefCell;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// The transform of the biased autocorrelation over 2N−1 lags.
    Autocorrelation,
    /// The plain transform of the N samples.
    Periodogram,
    /// Hann windows of this length, overlapping by half.
    Welch {
        seconds: f64,
    },
    Multitaper {
        half_bandwidth: f64,
    },
}

/// The bins of a band, which holds its lower edge and not its upper.
pub fn bins_within(frequencies: &[f64], low: f64, high: f64) -> Range<usize> {
    frequencies.partition_point(|&frequency| frequency < low)
        ..frequencies.partition_point(|&frequency| frequency < high)
}

pub struct Estimator {
    pub frequencies: Vec<f64>,
    rate: f64,
    /// Each scaled so that their powers sum to the density.
    windows: Vec<Vec<f64>>,
    starts: Vec<usize>,
    /// Of the transform that the frequencies are of.
    length: usize,
    transform: RefCell<Transform>,
}

enum Transform {
    Plain(RealFft),
    /// 2N−1 is slow to transform. Epochs are summed at a fast length, and only the sum is brought to that one.
    ByLags {
        fast: RealFft,
        lags: RealFft,
    },
    Long,
}

impl Estimator {
    /// For epochs of `length` samples.
    pub fn new(method: Method, length: usize, rate: f64) -> Self {
        let (tapers, starts, padded): (Vec<(Vec<f64>, f64)>, Vec<usize>, _) = match method {
            Method::Autocorrelation => (vec![(vec![1.0; length], 1.0 / length as f64)], vec![0], Some(2 * length - 1)),
            Method::Periodogram => (vec![(vec![1.0; length], 1.0 / length as f64)], vec![0], None),
            Method::Welch { seconds } => {
                let width = ((seconds * rate).round() as usize).clamp(4.min(length), length);
                let (window, starts): (_, Vec<_>) =
                    (hann(width, width), (0..=length - width).step_by(width - width / 2).collect());
                let weight = 1.0 / (dot(&window, &window) * starts.len() as f64);
                (vec![(window, weight)], starts, None)
            }
            Method::Multitaper { half_bandwidth } => {
                let tapers = slepian(length, half_bandwidth.min(length as f64 / 4.0));
                let total: f64 = tapers.iter().map(|(_, share)| share).sum();
                (tapers.into_iter().map(|(taper, share)| (taper, share / total)).collect(), vec![0], None)
            }
        };
        let scaled = |(taper, weight): (Vec<f64>, f64)| taper.into_iter().map(|value| value * weight.sqrt()).collect();
        let windows: Vec<Vec<f64>> = tapers.into_iter().map(scaled).collect();
        let width = windows[0].len();
        let length = padded.unwrap_or(width);
        let transform = RefCell::new(match padded {
            _ if length > long_fft::LONG_FROM => Transform::Long,
            Some(_) => Transform::ByLags { fast: RealFft::new(fft::fast_length(length)), lags: RealFft::new(length) },
            None => Transform::Plain(RealFft::new(length)),
        });
        Self { frequencies: fft::frequencies(length, rate), rate, windows, starts, length, transform }
    }

    /// Empty sums for [`Self::add`].
    pub fn zeros(&self) -> Vec<f64> {
        match &*self.transform.borrow() {
            Transform::ByLags { fast, .. } => vec![0.0; fast.bins.len()],
            _ => vec![0.0; self.frequencies.len()],
        }
    }

    pub fn add(&self, epoch: &[f64], sums: &mut [f64]) {
        if matches!(*self.transform.borrow(), Transform::Long) {
            self.tapered(epoch).for_each(|own| long_fft::add_powers(&Vec::from_iter(own), self.length, sums));
        }
        self.each_transform(epoch, |bins| sums.iter_mut().zip(bins).for_each(|(sum, bin)| *sum += bin.norm_sqr()));
    }

    /// Each piece of an epoch, less its mean, under each window.
    fn tapered<'a>(&'a self, epoch: &'a [f64]) -> impl Iterator<Item = impl Iterator<Item = f64> + 'a> + 'a {
        self.starts.iter().flat_map(move |&start| {
            let piece = &epoch[start..][..self.windows[0].len()];
            let centre = mean(piece);
            let under = move |window: &'a Vec<f64>| {
                piece.iter().zip(window).map(move |(value, weight)| (value - centre) * weight)
            };
            self.windows.iter().map(under)
        })
    }

    /// The transforms whose squares [`Self::add`] sums. Past [`long_fft::LONG_FROM`] samples, none is kept whole to be seen.
    pub(crate) fn each_transform(&self, epoch: &[f64], mut visit: impl FnMut(&[fft::Complex64])) {
        if let Transform::Plain(fft) | Transform::ByLags { fast: fft, .. } = &mut *self.transform.borrow_mut() {
            self.tapered(epoch).for_each(|own| visit(fft.forward(own)));
        }
    }

    /// How many transforms an epoch has.
    pub(crate) fn transforms_per_epoch(&self) -> usize {
        self.starts.len() * self.windows.len()
    }

    /// The mean density at each of [`Self::frequencies`], in the signal's unit squared per hertz.
    pub fn density(&self, sums: &[f64], epochs: usize) -> Vec<f64> {
        let mut power: Vec<f64> = match &mut *self.transform.borrow_mut() {
            Transform::ByLags { fast, lags } => {
                let scale = (fast.length() as f64).recip();
                fast.bins.iter_mut().zip(sums).for_each(|(bin, sum)| *bin = (sum * scale).into());
                let one_way = &fast.inverse()[..self.windows[0].len()];
                let both_ways = one_way.iter().chain(one_way[1..].iter().rev()).copied();
                lags.forward(both_ways).iter().map(|bin| bin.re.max(0.0)).collect()
            }
            _ => sums.to_vec(),
        };
        let scale = 2.0 / (self.rate * epochs as f64);
        power.iter_mut().for_each(|power| *power *= scale);
        // These two have no mirror to fold in.
        power[0] /= 2.0;
        if self.length.is_multiple_of(2) {
            power[self.length / 2] /= 2.0;
        }
        power
    }

    pub fn of_epochs<'a>(&self, epochs: impl IntoIterator<Item = &'a [f64]>) -> Vec<f64> {
        let mut sums = self.zeros();
        let count = epochs.into_iter().map(|epoch| self.add(epoch, &mut sums)).count();
        self.density(&sums, count)
    }
}
