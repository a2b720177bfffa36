//! Sums of memberships over all pairs of vectors of two or three samples, without visiting the pairs.
//!
//! A mean-removed vector of three has coordinates u + v + w = 0, so |Δu| is a pair's largest difference exactly when Δv
//! and Δw agree in sign. Walking in order of v, with sums of exp(iωu) kept by rank of w, therefore gives Σ exp(iω|Δu|)
//! over those pairs, and the membership's [`Series`] turns that into the sum wanted; likewise for v and w. Coordinates
//! are integers that sum to exactly zero, and ties go by index in two of them and by reversed index in the third, so each
//! pair counts once. Ranks are coarsened into blocks, and the pairs that share a block are left to [`near`].
//!
//! A vector of two is one number, and needs only running sums.

use super::Membership;
use super::axes::{Axis, coordinates, set_outliers_aside};
use super::near::{self, MAX_BLOCK};
use super::phasors::Phasors;
use super::ranks::Blocks;
use super::series::{self, Series, TERMS_PER_ROW};
use crate::numeric::lanes::{Aligned, Kernel, LANES, Lanes, dispatch};

/// Below this many vectors, visiting the pairs is faster.
const FEWEST_VECTORS: usize = 96;
/// So many blocks are summed in single precision before their sum moves to double.
const BLOCKS_PER_SUM: usize = 4;

/// `None` where [`super::all_pairs`] must serve.
pub fn sums(signal: &[f64], length: usize, memberships: &[Membership]) -> Option<Vec<f64>> {
    if length > 3 || signal.len() < FEWEST_VECTORS + length {
        return None;
    }
    series::outline(1.0, memberships)?;
    let (mut axes, unit) = coordinates(signal, length);
    let mut sums = set_outliers_aside(&mut axes, unit, memberships)?;
    let count = axes[0].len();
    let shift = match count {
        _ if length == 2 => 3,
        ..1_500 => 4,
        1_500..12_000 => 5,
        _ => MAX_BLOCK.ilog2(),
    };
    let axis = |(index, values): (usize, &Vec<i32>)| {
        Axis::new(values, unit, Blocks::new(values, shift, index == 2), memberships)
    };
    let sorted: Vec<Axis> = axes.iter().enumerate().map(axis).collect::<Option<_>>()?;
    dispatch(Sweeps { axes: &sorted, block: 1 << shift, memberships, sums: &mut sums });
    Some(sums)
}

struct Sweeps<'a> {
    axes: &'a [Axis],
    block: usize,
    memberships: &'a [Membership],
    sums: &'a mut [f64],
}

impl Kernel for Sweeps<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(mut self) {
        let axes = self.axes;
        let mut phasors = Phasors::default();
        if let [axis] = axes {
            self.along_one_axis::<V>(axis, &mut phasors);
            return near::on_one_axis::<V>(axis, self.memberships, self.sums);
        }

        for first in 0..3 {
            let [own, walked, ranked] = [&axes[first], &axes[(first + 1) % 3], &axes[(first + 2) % 3]];
            self.dominated::<V>(own, walked, ranked, &mut phasors);
        }
        near::on_three_axes::<V>(axes, self.block, self.memberships, self.sums);
    }
}

/// Σ larger · conj(smaller) over pairs of phasors, as the products that it is made of.
#[derive(Default)]
struct PairSums([[f64; LANES]; 2]);

impl PairSums {
    #[inline(always)]
    fn add<V: Lanes>(&mut self, straight: V, crossed: V) {
        for (sums, row) in self.0.iter_mut().zip([straight.row(), crossed.row()]) {
            for lane in 0..LANES {
                sums[lane] += f64::from(row[lane]);
            }
        }
    }

    fn weigh(&self, series: &Series, row: usize, sums: &mut [f64]) {
        let [straight, crossed] = &self.0;
        for (coefficients, sum) in series.coefficients.iter().zip(sums) {
            for (cosine, sine) in (0..TERMS_PER_ROW).zip(TERMS_PER_ROW..) {
                *sum += f64::from(coefficients[row][cosine]) * (straight[cosine] + straight[sine]);
                *sum += f64::from(coefficients[row][sine]) * (crossed[cosine] - crossed[sine]);
            }
        }
    }
}

impl Sweeps<'_> {
    /// The pairs that lie in different blocks of the only axis.
    #[inline(always)]
    fn along_one_axis<V: Lanes>(&mut self, axis: &Axis, phasors: &mut Phasors) {
        phasors.start::<V>(axis.in_order(&axis.blocks), axis.series.period);
        for row in 0..axis.series.rows() {
            if row > 0 {
                phasors.advance::<V>();
            }
            let (mut pairs, mut below, mut lost) = (PairSums::default(), V::splat(0.0), V::splat(0.0));
            for block in phasors.rows.chunks(self.block) {
                let mut total = V::splat(0.0);
                for phasor in block {
                    total = total + V::load(phasor);
                }
                pairs.add(total * below, total.swap_halves() * below);
                // Kahan's summation, for long signals.
                let (added, before) = (total - lost, below);
                below = before + added;
                lost = (below - before) - added;
            }
            pairs.weigh(&axis.series, row, self.sums);
        }
    }

    /// The pairs whose blocks differ in the same direction along `walked` and `ranked`.
    ///
    /// Sums by rank of block are kept in a Fenwick tree whose upper levels are replaced by a flat table of running sums,
    /// rebuilt after each block. The table's size is bounded, so the cost stays O(log N) a vector.
    #[inline(always)]
    fn dominated<V: Lanes>(&mut self, own: &Axis, walked: &Axis, ranked: &Axis, phasors: &mut Phasors) {
        let cells: Vec<u32> = walked.blocks.order.iter().map(|&index| ranked.blocks.of[index as usize]).collect();
        let blocks = cells.len().div_ceil(self.block);
        let levels = blocks.div_ceil(9 * self.block).next_power_of_two().ilog2() as usize;
        let groups = blocks.div_ceil(1 << levels).next_multiple_of(2);
        let zeros = |count: usize| vec![Aligned::default(); count];
        // In `tree`, level l's node j holds its left sibling's sum, so that a left node holds zero.
        let (mut totals, mut before, mut tree) = (zeros(groups), zeros(groups), vec![zeros(blocks + 2); levels]);
        phasors.start::<V>(own.in_order(&walked.blocks), own.series.period);
        for row in 0..own.series.rows() {
            if row > 0 {
                phasors.advance::<V>();
                [&mut totals, &mut before].into_iter().chain(&mut tree).for_each(|sums| sums.fill(Aligned::default()));
            }
            let mut pairs = PairSums::default();
            let (mut straight, mut crossed) = (V::splat(0.0), V::splat(0.0));
            for (done, (block, cells)) in (1..).zip(phasors.rows.chunks(self.block).zip(cells.chunks(self.block))) {
                for (phasor, &cell) in block.iter().zip(cells) {
                    let (phasor, group) = (V::load(phasor), cell as usize >> levels);
                    let larger = V::load(&before[group]);
                    (straight, crossed) = (straight + larger * phasor, crossed + larger.swap_halves() * phasor);
                    totals[group] = (V::load(&totals[group]) + phasor).aligned();
                }
                for (level, nodes) in tree.iter_mut().enumerate() {
                    for (phasor, &cell) in block.iter().zip(cells) {
                        let (phasor, larger) = (V::load(phasor), V::load(&nodes[cell as usize >> level]));
                        (straight, crossed) = (straight + larger * phasor, crossed + larger.swap_halves() * phasor);
                    }
                    for (phasor, &cell) in block.iter().zip(cells) {
                        let node = cell as usize >> level;
                        let sibling = &mut nodes[node | 1];
                        *sibling = (V::load(sibling) + V::load(phasor) * V::splat((!node & 1) as f32)).aligned();
                    }
                }
                if done % BLOCKS_PER_SUM == 0 || done == blocks {
                    pairs.add(straight, crossed);
                    (straight, crossed) = (V::splat(0.0), V::splat(0.0));
                }
                let mut running = V::splat(0.0);
                // Two at a time, so that each addition waits for half as many.
                for (before, [first, second]) in before.as_chunks_mut().0.iter_mut().zip(totals.as_chunks().0) {
                    *before = [running.aligned(), (running + V::load(first)).aligned()];
                    running = running + (V::load(first) + V::load(second));
                }
            }
            pairs.weigh(&own.series, row, self.sums);
        }
    }
}
