//! One bin's cross-spectra of all pairs, as a blocked matrix product over epochs. Eight channels share a row of lanes,
//! and a tile is each of one such group with all of another.

use crate::numeric::lanes::{Aligned, LANES, Lanes, Row};
use crate::signal::lane_fft::{Values, load};

/// Over epochs, for one channel with eight: Σ Re (or Σ|Im| for the phase lag), Σ Im, the one's Σ power and the eight's.
/// For the debiased phase lag, the last two are the products of the first two's terms, over pairs of different epochs.
pub type Sums = [Row; 4];

/// Each group with itself and each later one.
pub fn tiles(groups: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..groups).flat_map(move |a| (a..groups).map(move |b| (a, b)))
}

/// A group's values in each epoch.
#[derive(Clone, Default)]
pub struct Group {
    real: Vec<Aligned>,
    imaginary: Vec<Aligned>,
    sum: Vec<Aligned>,
    difference: Vec<Aligned>,
    power: Vec<Aligned>,
    total_power: Row,
    /// One where a channel has the epoch, and else zero.
    present: Vec<Aligned>,
    is_whole: bool,
}

impl Group {
    pub fn new(present: &[Aligned]) -> Self {
        let (zeros, is_whole) =
            (vec![Aligned::default(); present.len()], present.iter().all(|row| row.0 == [1.0; LANES]));
        let [real, imaginary, sum, difference, power] = [(); 5].map(|()| zeros.clone());
        Self {
            real,
            imaginary,
            sum,
            difference,
            power,
            total_power: Row::default(),
            present: present.to_vec(),
            is_whole,
        }
    }

    #[inline(always)]
    pub fn take<V: Lanes>(&mut self, bin: &[Values]) {
        let mut total = V::splat(0.0);
        for (epoch, values) in bin.iter().enumerate().take(self.present.len()) {
            let (real, imaginary) = load::<V>(values);
            let power = real * real + imaginary * imaginary;
            (self.real[epoch], self.imaginary[epoch], self.power[epoch]) = (values[0], values[1], power.aligned());
            (self.sum[epoch], self.difference[epoch]) = ((real + imaginary).aligned(), (real - imaginary).aligned());
            total = total + power;
        }
        self.total_power = total.row();
    }

    /// The sums of each of its channels with the other group's.
    #[inline(always)]
    pub fn sums<V: Lanes>(&self, other: &Self, is_phase_lag: bool, into: &mut [Sums; LANES]) {
        if is_phase_lag {
            self.lags::<V>(other, into);
        } else {
            // Three real products in place of four.
            let (reals, imaginaries) =
                (product::<V>(&self.real, &other.real), product::<V>(&self.imaginary, &other.imaginary));
            let mixed = product::<V>(&self.sum, &other.difference);
            for (lane, sums) in into.iter_mut().enumerate() {
                let (reals, imaginaries) = (V::load(&reals[lane]), V::load(&imaginaries[lane]));
                (sums[0], sums[1]) =
                    ((reals + imaginaries).row(), (V::load(&mixed[lane]) - (reals - imaginaries)).row());
            }
        }
        if self.is_whole && other.is_whole {
            into.iter_mut()
                .zip(self.total_power)
                .for_each(|(sums, power)| (sums[2], sums[3]) = ([power; LANES], other.total_power));
            return;
        }
        // A pair's powers count only the epochs that both have.
        let (own, others) = (product::<V>(&self.power, &other.present), product::<V>(&self.present, &other.power));
        into.iter_mut().zip(own.into_iter().zip(others)).for_each(|(sums, powers)| (sums[2], sums[3]) = powers);
    }

    /// Each epoch is multiplied by the sum of those before it. The square of the sum less the sum of squares is the same,
    /// but loses its digits where one epoch outweighs the rest.
    #[inline(always)]
    pub fn lag_products<V: Lanes>(&self, other: &Self, into: &mut [Sums; LANES]) {
        for (lane, sums) in into.iter_mut().enumerate() {
            let [mut sizes, mut lags, mut size_products, mut lag_products] = [V::splat(0.0); 4];
            for ((real, imaginary), (other_real, other_imaginary)) in
                self.real.iter().zip(&self.imaginary).zip(other.real.iter().zip(&other.imaginary))
            {
                let lag =
                    V::splat(imaginary[lane]) * V::load(other_real) - V::splat(real[lane]) * V::load(other_imaginary);
                (size_products, lag_products) = (size_products + sizes * lag.abs(), lag_products + lags * lag);
                (sizes, lags) = (sizes + lag.abs(), lags + lag);
            }
            *sums = [sizes.row(), lags.row(), size_products.row(), lag_products.row()];
        }
    }

    #[inline(always)]
    fn lags<V: Lanes>(&self, other: &Self, into: &mut [Sums; LANES]) {
        for (lane, sums) in into.iter_mut().enumerate() {
            let (mut sizes, mut lags) = (V::splat(0.0), V::splat(0.0));
            for ((real, imaginary), (other_real, other_imaginary)) in
                self.real.iter().zip(&self.imaginary).zip(other.real.iter().zip(&other.imaginary))
            {
                let lag =
                    V::splat(imaginary[lane]) * V::load(other_real) - V::splat(real[lane]) * V::load(other_imaginary);
                (sizes, lags) = (sizes + lag.abs(), lags + lag);
            }
            (sums[0], sums[1]) = (sizes.row(), lags.row());
        }
    }
}

/// For the debiased phase lag: adds the products of these epochs with the `earlier` ones.
#[inline(always)]
pub fn add_products_across<V: Lanes>(sums: &mut [Sums; LANES], earlier: &[Sums; LANES]) {
    for (sums, earlier) in sums.iter_mut().zip(earlier) {
        for term in 0..2 {
            sums[term + 2] = (V::load(&sums[term + 2]) + V::load(&sums[term]) * V::load(&earlier[term])).row();
        }
    }
}

/// For each lane of `left`, its products with `right` summed over epochs. Four lanes at a time fill the registers.
#[inline(always)]
pub fn product<V: Lanes>(left: &[Aligned], right: &[Aligned]) -> [Row; LANES] {
    let mut rows = [Row::default(); LANES];
    for (half, rows) in rows.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let [mut a, mut b, mut c, mut d] = [V::splat(0.0); 4];
        for (left, right) in left.iter().zip(right) {
            let (weights, right) = (&left.as_chunks::<4>().0[half], V::load(right));
            a = a + V::splat(weights[0]) * right;
            b = b + V::splat(weights[1]) * right;
            c = c + V::splat(weights[2]) * right;
            d = d + V::splat(weights[3]) * right;
        }
        *rows = [a.row(), b.row(), c.row(), d.row()];
    }
    rows
}
