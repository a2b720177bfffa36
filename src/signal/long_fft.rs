//! Fourier transforms of millions of samples, made of short ones. A library's plan and buffers for such a length take
//! ten to eighty times the signal's memory, which a worker does not have.

use super::fft::fast_length;
use entrospect_fft::double_precision;
use num_complex::Complex64;
use rustfft::{Fft, FftDirection};
use std::f64::consts::TAU;
use std::sync::Arc;

/// Transforms of more samples than this are made here.
pub(crate) const LONG_FROM: usize = 1 << 18;

/// So many `steps` clockwise, `of` a whole turn.
fn turn(steps: u64, of: u64) -> Complex64 {
    let (sine, cosine) = libm::sincos(TAU * (steps % of) as f64 / of as f64);
    Complex64::new(cosine, -sine)
}

/// Every [`turn`] of one circle, as the product of a coarse and a fine one.
struct Turns {
    of: u64,
    coarse: Vec<Complex64>,
    fine: Vec<Complex64>,
}

impl Turns {
    const FINE: u64 = 1 << 12;

    fn new(of: usize) -> Self {
        let of = of as u64;
        let coarse = (0..of).step_by(Self::FINE as usize).map(|steps| turn(steps, of)).collect();
        Self { of, coarse, fine: (0..Self::FINE).map(|steps| turn(steps, of)).collect() }
    }

    /// For `a` times `b` steps.
    fn at(&self, a: usize, b: usize) -> Complex64 {
        let steps = a as u64 * b as u64;
        let steps = if steps < self.of { steps } else { steps % self.of };
        self.coarse[(steps / Self::FINE) as usize] * self.fine[(steps % Self::FINE) as usize]
    }
}

/// A plan with its working space.
struct Planned(Arc<dyn Fft<f64>>, Vec<Complex64>);

impl Planned {
    fn new(length: usize) -> Self {
        let plan = double_precision(length, FftDirection::Forward);
        let scratch = vec![Complex64::ZERO; plan.get_inplace_scratch_len()];
        Self(plan, scratch)
    }

    fn run(&mut self, values: &mut [Complex64]) {
        self.0.process_with_scratch(values, &mut self.1);
    }
}

/// Adds the squared size of each bin to `sums`, for the transform of `samples` padded with zeros to any `length`.
pub(crate) fn add_powers(samples: &[f64], length: usize, sums: &mut [f64]) {
    add_powers_in_blocks(samples, length, sums, 1 << 19);
}

/// Bluestein's method, for each block of samples with each block of bins.
fn add_powers_in_blocks(samples: &[f64], length: usize, sums: &mut [f64], most: usize) {
    let block = samples.len().div_ceil(samples.len().div_ceil(most));
    let size = fast_length(2 * block);
    let (whole_steps, half_steps, mut fft) = (Turns::new(length), Turns::new(2 * length), Planned::new(size));
    let mut chirp = vec![Complex64::ZERO; size];
    for lag in 0..block {
        chirp[lag] = half_steps.at(lag, lag).conj() / size as f64;
        chirp[(size - lag) % size] = chirp[lag];
    }
    fft.run(&mut chirp);

    let mut work = vec![Complex64::ZERO; size];
    for (first_bin, sums) in (0..).step_by(block).zip(sums.chunks_mut(block)) {
        let mut bins = vec![Complex64::ZERO; sums.len()];
        for (first_sample, samples) in (0..).step_by(block).zip(samples.chunks(block)) {
            for (time, (value, sample)) in work.iter_mut().zip(samples).enumerate() {
                *value = half_steps.at(time, time + 2 * first_bin) * sample;
            }
            work[samples.len()..].fill(Complex64::ZERO);
            fft.run(&mut work);
            // The forward transform of the conjugates is the conjugate of the inverse one.
            work.iter_mut().zip(&chirp).for_each(|(value, chirp)| *value = (*value * chirp).conj());
            fft.run(&mut work);
            for (bin, (total, value)) in (first_bin..).zip(bins.iter_mut().zip(&work)) {
                *total += value.conj() * whole_steps.at(first_sample, bin);
            }
        }
        sums.iter_mut().zip(bins).for_each(|(sum, bin)| *sum += bin.norm_sqr());
    }
}

/// Multiplies each bin of a real signal by its `factor`, in place. The result is scaled by the signal's length, which
/// must be a [`fast_length`] of 64 or more.
pub(crate) fn multiply_bins(signal: &mut [f64], factor: impl Fn(usize) -> Complex64) {
    let turns = Turns::new(signal.len());
    // Each two samples are one complex value.
    let values: &mut [Complex64] = bytemuck::cast_slice_mut(signal);
    let half = values.len();
    let mut table = Table::new(half, &turns);
    table.down_columns(values);
    table.twiddle(values);
    table.across.run(values);

    for bin in 0..=half / 2 {
        let (own, mirror, turn) = (table.place(bin), table.place((half - bin) % half), turns.at(bin, 1));
        let (even, odd) = (values[own] + values[mirror].conj(), (values[own] - values[mirror].conj()) * turn);
        let odd = odd * Complex64::new(0.0, -1.0);
        let (mut low, mut high) = ((even + odd) * factor(bin), (even - odd) * factor(half - bin).conj());
        if bin == 0 {
            (low.im, high.im) = (0.0, 0.0);
        }
        let (even, odd) = ((low + high) / 2.0, (low - high) * turn.conj() * Complex64::new(0.0, 0.5));
        // Conjugated, so that the same forward transforms lead back.
        (values[own], values[mirror]) = ((even + odd).conj(), even - odd);
    }

    table.across.run(values);
    table.twiddle(values);
    table.down_columns(values);
    values.iter_mut().for_each(|value| *value = value.conj());
}

/// The four-step method's view of a long sequence: rows one after another.
struct Table<'a> {
    rows: usize,
    columns: usize,
    across: Planned,
    down: Planned,
    /// Twice as many to the circle as there are values.
    turns: &'a Turns,
}

impl<'a> Table<'a> {
    /// So many columns lie in one cache line.
    const TOGETHER: usize = 4;

    fn new(length: usize, turns: &'a Turns) -> Self {
        let columns = 1 << (length.ilog2() / 2);
        let rows = length / columns;
        Self { rows, columns, across: Planned::new(columns), down: Planned::new(rows), turns }
    }

    /// Where a bin lies after the transform.
    fn place(&self, bin: usize) -> usize {
        bin % self.rows * self.columns + bin / self.rows
    }

    fn down_columns(&mut self, values: &mut [Complex64]) {
        let mut taken = vec![Complex64::ZERO; Self::TOGETHER * self.rows];
        for first in (0..self.columns).step_by(Self::TOGETHER) {
            for (row, values) in values.chunks(self.columns).enumerate() {
                (0..Self::TOGETHER).for_each(|column| taken[column * self.rows + row] = values[first + column]);
            }
            self.down.run(&mut taken);
            for (row, values) in values.chunks_mut(self.columns).enumerate() {
                (0..Self::TOGETHER).for_each(|column| values[first + column] = taken[column * self.rows + row]);
            }
        }
    }

    fn twiddle(&self, values: &mut [Complex64]) {
        for (row, values) in values.chunks_mut(self.columns).enumerate() {
            values.iter_mut().enumerate().for_each(|(column, value)| *value *= self.turns.at(2 * row, column));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use crate::signal::fft::RealFft;

    #[test]
    fn powers_in_blocks_are_those_of_one_transform() {
        for (count, length, most) in [(100, 100, 1000), (101, 201, 16), (997, 1993, 300), (5003, 5003, 512), (9, 17, 4)]
        {
            let samples = Random::seeded(count as u64).normals(count);
            let mut sums = vec![1.0; length / 2 + 1];
            add_powers_in_blocks(&samples, length, &mut sums, most);
            for (sum, bin) in sums.iter().zip(RealFft::new(length).forward(samples)) {
                assert!((sum - 1.0 - bin.norm_sqr()).abs() < 1e-11 * count as f64, "{count} in {length}");
            }
        }
    }

    #[test]
    fn bins_multiplied_in_place_give_what_one_transform_each_way_gives() {
        for length in [64, 96, 1024, 6144, 32_768] {
            let mut random = Random::seeded(length as u64);
            let mut signal = random.normals(length);
            let factors = Vec::from_iter((0..=length / 2).map(|_| Complex64::new(random.normal(), random.normal())));
            let mut fft = RealFft::new(length);
            fft.forward(signal.clone()).iter_mut().zip(&factors).for_each(|(bin, factor)| *bin *= factor);
            multiply_bins(&mut signal, |bin| factors[bin]);
            for (got, wanted) in signal.iter().zip(fft.inverse()) {
                assert!((got - wanted).abs() < 1e-13 * length as f64, "{length}: {got} for {wanted}");
            }
        }
    }
}
