//! Morlet wavelets, as MNE makes them, at chosen samples of an epoch.
//!
//! A wavelet's real part is even and its imaginary part odd, so it needs only the sums and the differences of the samples on
//! either side. Eight frequencies share a row of lanes.

use crate::numeric::lanes::{Aligned, Kernel, LANES, Lanes, dispatch};
use std::f64::consts::{PI, TAU};

/// A wavelet ends this many SDs of its envelope from its centre.
const REACH_IN_SDS: f64 = 5.0;

/// The SD of a wavelet's envelope, in seconds.
pub fn width(hertz: f64, cycles: f64) -> f64 {
    cycles / (TAU * hertz)
}

/// In samples, on each side of its centre.
pub fn reach(width: f64, rate: f64) -> usize {
    ((REACH_IN_SDS * width * rate).ceil() as usize).saturating_sub(1)
}

/// From its centre onwards, with mean zero. The whole has the energy 2.
fn half_wavelet(hertz: f64, width: f64, rate: f64) -> Vec<[f64; 2]> {
    let offset = libm::exp(-2.0 * (PI * hertz * width).powi(2));
    let tap = |sample: usize| {
        let seconds = sample as f64 / rate;
        let (sine, cosine) = libm::sincos(TAU * hertz * seconds);
        [cosine - offset, sine].map(|part| part * libm::exp(-(seconds / width).powi(2) / 2.0))
    };
    let taps = Vec::from_iter((0..=reach(width, rate)).map(tap));
    let energy = 2.0 * taps.as_flattened().iter().map(|part| part * part).sum::<f64>() - taps[0][0].powi(2);
    taps.into_iter().map(|tap| tap.map(|part| part / (energy / 2.0).sqrt())).collect()
}

pub struct Wavelets {
    /// For each eight frequencies and each distance from the centre, the real and the imaginary weights.
    groups: Vec<Vec<[Aligned; 2]>>,
    count: usize,
    reach: usize,
}

impl Wavelets {
    /// Each is a frequency with its [`width`].
    pub fn new(wavelets: &[(f64, f64)], rate: f64) -> Self {
        let group = |wavelets: &[(f64, f64)]| {
            let mut taps: Vec<[Aligned; 2]> = Vec::new();
            for (lane, &(hertz, width)) in wavelets.iter().enumerate() {
                let mut own = half_wavelet(hertz, width, rate);
                // The centre is on both sides.
                own[0][0] /= 2.0;
                taps.resize(taps.len().max(own.len()), Default::default());
                for (tap, [real, imaginary]) in taps.iter_mut().zip(own) {
                    (tap[0].0[lane], tap[1].0[lane]) = (real as f32, imaginary as f32);
                }
            }
            taps
        };
        let groups = Vec::from_iter(wavelets.chunks(LANES).map(group));
        Self { reach: groups.iter().map(Vec::len).max().unwrap_or(1) - 1, groups, count: wavelets.len() }
    }

    /// The real and the imaginary parts at every `step`th sample, by frequency and then by time. Beyond its ends, the
    /// epoch is zero.
    pub fn transform(&self, epoch: &[f64], step: usize) -> Vec<[f64; 2]> {
        // Teslas squared would underflow single precision.
        let scale = crate::numeric::extent(epoch.iter().map(|sample| sample.abs())).1.max(f64::MIN_POSITIVE);
        let mut padded = vec![0.0; epoch.len() + 2 * self.reach + step];
        padded[self.reach..].iter_mut().zip(epoch).for_each(|(own, sample)| *own = (sample / scale) as f32);
        dispatch(Transform { wavelets: self, padded: &padded, step, times: epoch.len().div_ceil(step), scale })
    }
}

struct Transform<'a> {
    wavelets: &'a Wavelets,
    padded: &'a [f32],
    step: usize,
    times: usize,
    scale: f64,
}

impl Kernel for Transform<'_> {
    type Output = Vec<[f64; 2]>;

    /// Two times at once share each row of weights.
    #[inline(always)]
    fn run<V: Lanes>(self) -> Self::Output {
        let Self { wavelets: Wavelets { groups, count, reach }, padded, step, times, scale } = self;
        let reversed = Vec::from_iter(padded.iter().rev().copied());
        let mut all = vec![[0.0; 2]; count * times];
        let mut folded = [(); 2].map(|()| vec![[0.0f32; 2]; reach + 1]);
        for first in (0..times).step_by(2) {
            for (time, folded) in (first..).zip(&mut folded) {
                let centre = reach + time * step;
                let sides = reversed[padded.len() - 1 - centre..].iter().zip(&padded[centre..]);
                folded.iter_mut().zip(sides).for_each(|(own, (before, after))| *own = [before + after, before - after]);
            }
            for (group, taps) in groups.iter().enumerate() {
                let [mut a, mut b, mut c, mut d] = [V::splat(0.0); 4];
                for ((tap, earlier), later) in taps.iter().zip(&folded[0]).zip(&folded[1]) {
                    let (real, imaginary) = (V::load(&tap[0]), V::load(&tap[1]));
                    (a, b) = (a + real * V::splat(earlier[0]), b + imaginary * V::splat(earlier[1]));
                    (c, d) = (c + real * V::splat(later[0]), d + imaginary * V::splat(later[1]));
                }
                for (time, [real, imaginary]) in (first..times).zip([[a.row(), b.row()], [c.row(), d.row()]]) {
                    for (lane, frequency) in (group * LANES..*count).take(LANES).enumerate() {
                        all[frequency * times + time] =
                            [scale * f64::from(real[lane]), scale * f64::from(imaginary[lane])];
                    }
                }
            }
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn the_folded_transform_is_the_plain_convolution() {
        let mut random = Random::seeded(1);
        for _ in 0..20 {
            let (length, step, count) = (30 + random.below(200), 1 + random.below(6), 1 + random.below(19));
            let epoch = Vec::from_iter(random.normals(length).into_iter().map(|sample| 1e-13 * sample));
            let wavelets = Vec::from_iter((0..count).map(|_| (random.uniform(3.0, 40.0), random.uniform(0.01, 0.2))));
            let plain = |&(hertz, width): &(f64, f64), centre: usize| {
                let taps = half_wavelet(hertz, width, 100.0);
                let term = |(time, sample): (usize, &f64)| {
                    let [real, imaginary] = taps.get(time.abs_diff(centre)).copied().unwrap_or_default();
                    [real * sample, if time <= centre { imaginary } else { -imaginary } * sample]
                };
                epoch.iter().enumerate().map(term).fold([0.0; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]])
            };
            let wanted = wavelets.iter().flat_map(|own| (0..length).step_by(step).map(|centre| plain(own, centre)));
            let (got, wanted) = (Wavelets::new(&wavelets, 100.0).transform(&epoch, step), Vec::from_iter(wanted));
            assert_eq!(got.len(), wanted.len());
            assert!(got.as_flattened().iter().zip(wanted.as_flattened()).all(|(a, b)| (a - b).abs() < 5e-19));
        }
    }
}
