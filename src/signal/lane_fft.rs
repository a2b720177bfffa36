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
    /// For an odd factor, the cosines and sines of the first half of its outputs by the first half of its inputs.
    roots: Vec<[f32; 2]>,
}

fn turn(steps: usize, of: usize) -> [f32; 2] {
    let (sine, cosine) = libm::sincos(TAU * (steps % of) as f64 / of as f64);
    [cosine as f32, sine as f32]
}

impl LaneFft {
    pub fn new(length: usize) -> Self {
        let (mut passes, mut rest) = (Vec::new(), length);
        while rest > 1 {
            let Some(factor) = (2..=LARGEST_FACTOR).find(|factor| rest % factor == 0) else {
                return Self::OneByOne(ComplexFft::new(length, rustfft::FftDirection::Forward));
            };
            let twiddles = (0..rest).map(|index| turn(index / factor * (index % factor), rest)).collect();
            let roots = (1..=factor / 2)
                .flat_map(|output| (1..=factor / 2).map(move |input| turn(output * input, factor)))
                .collect();
            passes.push(Pass { factor, twiddles, roots });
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
                    pass.run::<V>(values, other);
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

impl Pass {
    #[inline(always)]
    fn run<V: Lanes>(&self, from: &[Values], into: &mut [Values]) {
        let (factor, half) = (self.factor, self.factor / 2);
        let (stride, apart) = (from.len() / self.twiddles.len(), from.len() / factor);
        let mut folded = vec![[Values::default(); 2]; half];
        for (position, twiddles) in self.twiddles.chunks_exact(factor).enumerate() {
            for offset in 0..stride {
                let (source, target) = (offset + stride * position, offset + stride * factor * position);
                let (real, imaginary) = load::<V>(&from[source]);
                if factor == 2 {
                    let other = load::<V>(&from[source + apart]);
                    into[target] = [(real + other.0).aligned(), (imaginary + other.1).aligned()];
                    into[target + stride] = turned(real - other.0, imaginary - other.1, twiddles[1]);
                    continue;
                }
                // Inputs that mirror each other share a cosine, and so do the outputs.
                let mut total = (real, imaginary);
                for (input, fold) in (1..).zip(&mut folded) {
                    let (a, b) =
                        (load::<V>(&from[source + apart * input]), load::<V>(&from[source + apart * (factor - input)]));
                    total = (total.0 + (a.0 + b.0), total.1 + (a.1 + b.1));
                    *fold = [
                        [(a.0 + b.0).aligned(), (a.1 + b.1).aligned()],
                        [(a.0 - b.0).aligned(), (a.1 - b.1).aligned()],
                    ];
                }
                into[target] = [total.0.aligned(), total.1.aligned()];
                for (output, roots) in (1..).zip(self.roots.chunks_exact(half)) {
                    let (mut even, mut odd) = ((real, imaginary), (V::splat(0.0), V::splat(0.0)));
                    for ([sum, _], &[cosine, _]) in folded.iter().zip(roots) {
                        even = (
                            even.0 + V::load(&sum[0]) * V::splat(cosine),
                            even.1 + V::load(&sum[1]) * V::splat(cosine),
                        );
                    }
                    for ([_, difference], &[_, sine]) in folded.iter().zip(roots) {
                        odd = (
                            odd.0 + V::load(&difference[0]) * V::splat(sine),
                            odd.1 + V::load(&difference[1]) * V::splat(sine),
                        );
                    }
                    into[target + stride * output] = turned(even.0 + odd.1, even.1 - odd.0, twiddles[output]);
                    into[target + stride * (factor - output)] =
                        turned(even.0 - odd.1, even.1 + odd.0, twiddles[factor - output]);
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
        for length in [8, 9, 45, 640, 848, 2 * 199, 3391] {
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
            rustfft::FftPlanner::new().plan_fft_forward(length).process(&mut wanted);
            LaneFft::new(length).run::<Portable>(&mut values);
            assert!(
                lane(&values)
                    .iter()
                    .zip(wanted)
                    .all(|(got, wanted)| (got - wanted).norm() < 3e-6 * (length as f64).sqrt()),
                "{length}"
            );
        }
    }
}
