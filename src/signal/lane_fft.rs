//! The Fourier transforms of eight signals at once, one in each lane. Epochs have awkward lengths, such as 848 = 16 × 53,
//! and across lanes even a large odd factor is plain multiplications and additions.

use super::fft::{Complex32, ComplexFft};
use crate::numeric::lanes::{Aligned, LANES, Lanes};
use std::f64::consts::TAU;

/// Past this factor its square costs more than transforming each lane by itself.
const LARGEST_FACTOR: usize = 200;

/// The real and the imaginary parts.
pub type Values = [Aligned; 2];

pub enum LaneFft {
    /// Stockham's passes, and the buffer that they alternate with.
    Together(Vec<Pass>, Vec<Values>),
    OneByOne(ComplexFft),
}

pub struct Pass {
    factor: usize,
    /// By position, then by output.
    twiddles: Vec<[f32; 2]>,
    /// For an odd factor, by two of the first half of its outputs and by the first half of its inputs.
    cosines: Vec<[f32; 2]>,
    sines: Vec<[f32; 2]>,
}

fn turn(steps: usize, of: usize) -> [f32; 2] {
    let (sine, cosine) = libm::sincos(TAU * (steps % of) as f64 / of as f64);
    [cosine as f32, sine as f32]
}

impl LaneFft {
    /// Only the bins up to `highest`, and their mirrors, will be right.
    pub fn new(length: usize, highest: usize) -> Self {
        let (mut passes, mut rest) = (Vec::new(), length);
        while rest > 1 {
            let Some(factor) = [4].into_iter().chain(2..=LARGEST_FACTOR).find(|factor| rest % factor == 0) else {
                return Self::OneByOne(ComplexFft::new(length, rustfft::FftDirection::Forward));
            };
            let twiddles = (0..rest).map(|index| turn(index / factor * (index % factor), rest)).collect();
            let outputs = if rest == factor { highest.div_ceil(length / factor).min(factor / 2) } else { factor / 2 };
            let [cosines, sines] = [0, 1].map(|part| {
                let two = |first: usize| {
                    (1..=factor / 2)
                        .map(move |input| [first, first + 1].map(|output| turn(output * input, factor)[part]))
                };
                (1..=outputs).step_by(2).flat_map(two).collect()
            });
            passes.push(Pass { factor, twiddles, cosines, sines });
            rest /= factor;
        }
        Self::Together(passes, vec![Values::default(); length])
    }

    /// Forward and unscaled.
    #[inline(always)]
    pub fn run<V: Lanes>(&mut self, values: &mut Vec<Values>) {
        match self {
            Self::Together(passes, other) => {
                for pass in passes {
                    match pass.factor {
                        2 => pass.of_two::<V>(values, other),
                        4 => pass.of_four::<V>(values, other),
                        _ => pass.of_odd::<V>(values, other),
                    }
                    std::mem::swap(values, other);
                }
            }
            Self::OneByOne(fft) => {
                for lane in 0..LANES {
                    let mut own: Vec<_> =
                        values.iter().map(|[real, imaginary]| Complex32::new(real[lane], imaginary[lane])).collect();
                    fft.run(&mut own);
                    values
                        .iter_mut()
                        .zip(own)
                        .for_each(|([real, imaginary], bin)| (real.0[lane], imaginary.0[lane]) = (bin.re, bin.im));
                }
            }
        }
    }
}

#[inline(always)]
pub fn load<V: Lanes>([real, imaginary]: &Values) -> (V, V) {
    (V::load(real), V::load(imaginary))
}

/// Turned clockwise.
#[inline(always)]
fn turned<V: Lanes>(real: V, imaginary: V, [cosine, sine]: [f32; 2]) -> Values {
    let (cosine, sine) = (V::splat(cosine), V::splat(sine));
    [(real * cosine + imaginary * sine).aligned(), (imaginary * cosine - real * sine).aligned()]
}

/// Each of the two weights' sums over the values.
#[inline(always)]
fn weighed<V: Lanes>(start: (V, V), values: &[Values], weights: &[[f32; 2]]) -> [(V, V); 2] {
    let [mut first, mut second] = [start; 2];
    for (values, &[a, b]) in values.iter().zip(weights) {
        let ((real, imaginary), a, b) = (load::<V>(values), V::splat(a), V::splat(b));
        first = (first.0 + real * a, first.1 + imaginary * a);
        second = (second.0 + real * b, second.1 + imaginary * b);
    }
    [first, second]
}

impl Pass {
    /// Each butterfly's first input, its first output and its twiddles. Its outputs are `stride` apart.
    #[inline(always)]
    fn butterflies(&self, stride: usize) -> impl Iterator<Item = (usize, usize, &[[f32; 2]])> {
        self.twiddles.chunks_exact(self.factor).enumerate().flat_map(move |(position, twiddles)| {
            (0..stride)
                .map(move |offset| (offset + stride * position, offset + stride * self.factor * position, twiddles))
        })
    }

    #[inline(always)]
    fn of_two<V: Lanes>(&self, from: &[Values], into: &mut [Values]) {
        let (stride, apart) = (from.len() / self.twiddles.len(), from.len() / 2);
        for (source, target, twiddles) in self.butterflies(stride) {
            let (a, b) = (load::<V>(&from[source]), load::<V>(&from[source + apart]));
            into[target] = [(a.0 + b.0).aligned(), (a.1 + b.1).aligned()];
            into[target + stride] = turned(a.0 - b.0, a.1 - b.1, twiddles[1]);
        }
    }

    #[inline(always)]
    fn of_four<V: Lanes>(&self, from: &[Values], into: &mut [Values]) {
        let (stride, apart) = (from.len() / self.twiddles.len(), from.len() / 4);
        for (source, target, twiddles) in self.butterflies(stride) {
            let (a, b) = (load::<V>(&from[source]), load::<V>(&from[source + apart]));
            let (c, d) = (load::<V>(&from[source + 2 * apart]), load::<V>(&from[source + 3 * apart]));
            let (even, odd) = ((a.0 + c.0, a.1 + c.1), (b.0 + d.0, b.1 + d.1));
            into[target] = [(even.0 + odd.0).aligned(), (even.1 + odd.1).aligned()];
            into[target + 2 * stride] = turned(even.0 - odd.0, even.1 - odd.1, twiddles[2]);
            let (even, odd) = ((a.0 - c.0, a.1 - c.1), (b.0 - d.0, b.1 - d.1));
            into[target + stride] = turned(even.0 + odd.1, even.1 - odd.0, twiddles[1]);
            into[target + 3 * stride] = turned(even.0 - odd.1, even.1 + odd.0, twiddles[3]);
        }
    }

    /// Inputs that mirror each other share a cosine, and so do the outputs.
    #[inline(always)]
    fn of_odd<V: Lanes>(&self, from: &[Values], into: &mut [Values]) {
        let (factor, half) = (self.factor, self.factor / 2);
        let (stride, apart) = (from.len() / self.twiddles.len(), from.len() / factor);
        let (mut sums, mut differences) = (vec![Values::default(); half], vec![Values::default(); half]);
        for (source, target, twiddles) in self.butterflies(stride) {
            let first = load::<V>(&from[source]);
            let mut total = first;
            for (input, (sum, difference)) in (1..).zip(sums.iter_mut().zip(&mut differences)) {
                let (a, b) =
                    (load::<V>(&from[source + apart * input]), load::<V>(&from[source + apart * (factor - input)]));
                total = (total.0 + (a.0 + b.0), total.1 + (a.1 + b.1));
                *sum = [(a.0 + b.0).aligned(), (a.1 + b.1).aligned()];
                *difference = [(a.0 - b.0).aligned(), (a.1 - b.1).aligned()];
            }
            into[target] = [total.0.aligned(), total.1.aligned()];
            for (pair, (cosines, sines)) in
                self.cosines.chunks_exact(half).zip(self.sines.chunks_exact(half)).enumerate()
            {
                let (evens, odds) =
                    (weighed(first, &sums, cosines), weighed((V::splat(0.0), V::splat(0.0)), &differences, sines));
                for k in 0..2 {
                    let (output, even, odd) = (2 * pair + 1 + k, evens[k], odds[k]);
                    if output <= half {
                        into[target + stride * output] = turned(even.0 + odd.1, even.1 - odd.0, twiddles[output]);
                        into[target + stride * (factor - output)] =
                            turned(even.0 - odd.1, even.1 + odd.0, twiddles[factor - output]);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::lanes::Portable;
    use crate::numeric::random::Random;
    use rustfft::num_complex::Complex64;

    #[test]
    fn each_lane_has_the_transform_that_rustfft_gives_in_double_precision() {
        let whole = [8, 9, 45, 640, 848, 2 * 199, 3391].map(|length| (length, length / 2));
        for (length, highest) in whole.into_iter().chain([(848, 325), (848, 16), (848, 17), (53, 3), (875, 126)]) {
            let mut random = Random::seeded(length as u64);
            let mut values: Vec<Values> =
                (0..length).map(|_| [(); 2].map(|()| Aligned([(); LANES].map(|()| random.normal() as f32)))).collect();
            let lane = |values: &[Values]| {
                values
                    .iter()
                    .map(|[real, imaginary]| Complex64::new(real[5].into(), imaginary[5].into()))
                    .collect::<Vec<_>>()
            };
            let mut wanted = lane(&values);
            entrospect_fft::double_precision(length, rustfft::FftDirection::Forward).process(&mut wanted);
            LaneFft::new(length, highest).run::<Portable>(&mut values);
            assert!(
                lane(&values)
                    .iter()
                    .zip(wanted)
                    .enumerate()
                    .filter(|(bin, _)| *bin <= highest || length - bin <= highest)
                    .all(|(_, (got, wanted))| (got - wanted).norm() < 3e-6 * (length as f64).sqrt()),
                "{length}"
            );
        }
    }
}
