//! Sums of memberships over all pairs of vectors of two or three samples, without visiting the pairs.
//!
//! A mean-removed vector of three has coordinates u + v + w = 0, so |Δu| is a pair's largest difference exactly when Δv
//! and Δw agree in sign. Walking in order of v, with sums of exp(iωu) kept by rank of w, therefore gives Σ exp(iω|Δu|)
//! over those pairs, and the membership's [`Series`] turns that into the sum wanted; likewise for v and w. Coordinates
//! are integers that sum to exactly zero, and ties go by index in two of them and by reversed index in the third, so each
//! pair counts once. Ranks are coarsened into blocks, and the few pairs that share a block are summed directly.
//!
//! A vector of two is one number, and needs only running sums.

use super::Membership;
use super::all_pairs::{self, BATCH, FAR, add_memberships};
use super::phasors::Phasors;
use super::ranks::Blocks;
use super::series::{self, Series, TERMS_PER_ROW};
use crate::numeric::extent;
use crate::numeric::lanes::{Aligned, Kernel, LANES, Lanes, Row, dispatch};
use std::rc::Rc;

/// Below this many vectors, visiting the pairs is faster.
const FEWEST_VECTORS: usize = 96;
/// Setting one vector aside costs about as much as this many terms of the series.
const TERMS_PER_OUTLIER: f64 = 0.22;
const MAX_BLOCK: usize = 64;
/// So many blocks are summed in single precision before their sum moves to double.
const BLOCKS_PER_SUM: usize = 4;

/// `None` where [`all_pairs`] must serve.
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
    let mut sorted = Vec::new();
    for (index, values) in axes.into_iter().enumerate() {
        let blocks = Blocks::new(&values, shift, index == 2);
        let series = Series::covering(f64::from(blocks.high.abs_diff(blocks.low)) * unit, memberships)?;
        let middle = blocks.low / 2 + blocks.high / 2;
        let centred = values.iter().map(|&value| (value - middle) as f32 * unit as f32).collect();
        sorted.push(Axis { values: centred, blocks, series });
    }
    dispatch(Sweeps { axes: &sorted, block: 1 << shift, memberships, sums: &mut sums });
    Some(sums)
}

/// Each coordinate of every vector in integers, and the size of their unit.
fn coordinates(signal: &[f64], length: usize) -> (Vec<Vec<i32>>, f64) {
    let steps = || signal.iter().zip(&signal[1..]).map(|(before, after)| after - before);
    let (low, high) = extent(steps());
    let scale = f64::from(1 << 28) / high.max(-low).max(1e-30);
    // Adding this leaves the rounded integer in the low bits.
    let steps: Vec<i32> = steps().map(|step| (step * scale + 6_755_399_441_055_744.0).to_bits() as i32).collect();
    if length == 2 {
        return (vec![steps], 0.5 / scale);
    }
    let axis = |first: i32, second: i32| steps.iter().zip(&steps[1..]).map(|(a, b)| first * a + second * b).collect();
    (vec![axis(-2, -1), axis(1, -1), axis(1, 2)], 1.0 / (3.0 * scale))
}

/// A spike widens the range and so lengthens the series. Removes the vectors that are cheaper to visit pair by pair,
/// and gives the sums over their pairs.
fn set_outliers_aside(axes: &mut [Vec<i32>], unit: f64, memberships: &[Membership]) -> Option<Vec<f64>> {
    let mut reach: Vec<i32> = axes[0].iter().map(|value| value.abs()).collect();
    for axis in &axes[1..] {
        reach.iter_mut().zip(axis).for_each(|(reach, value)| *reach = value.abs().max(*reach));
    }
    let price =
        TERMS_PER_OUTLIER * (1.0 + 0.5 * (memberships.len() - 1) as f64) * if axes.len() == 1 { 4.0 } else { 1.0 };
    let (mut limit, mut best) = (reach.iter().copied().max()?, (f64::INFINITY, 0, 0));
    loop {
        let outliers = reach.iter().map(|&reach| u32::from(reach > limit)).sum::<u32>() as usize;
        let cost = price * outliers as f64;
        if cost >= best.0 || outliers * 2 > reach.len() {
            break;
        }
        let total = cost + series::outline(2.0 * f64::from(limit) * unit, memberships)?.1;
        best = if total < best.0 { (total, limit, outliers) } else { best };
        if limit < 8 {
            break;
        }
        limit -= limit / 6;
    }
    let (_, limit, outliers) = best;
    if outliers == 0 {
        return Some(vec![0.0; memberships.len()]);
    }
    let mut columns = Vec::new();
    let places: Vec<usize> = (0..reach.len()).filter(|&index| reach[index] > limit).collect();
    for axis in axes {
        // Every axis is reordered alike, and any order of the vectors will do.
        let aside: Vec<i32> = places.iter().rev().map(|&place| axis.swap_remove(place)).collect();
        let mut column = Vec::with_capacity(reach.len() + LANES);
        for part in [&aside, &*axis] {
            column.extend(part.iter().map(|&value| value as f32 * unit as f32));
        }
        columns.push(column);
    }
    Some(all_pairs::sums(columns, outliers, memberships))
}

struct Axis {
    /// Centred, so that each is within half a period of zero.
    values: Vec<f32>,
    blocks: Blocks,
    series: Rc<Series>,
}

impl Axis {
    #[inline(always)]
    fn in_order(&self, of: &Blocks) -> impl ExactSizeIterator<Item = f32> {
        of.order.iter().map(|&index| self.values[index as usize])
    }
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
            return self.near_on_one_axis::<V>(axis);
        }
        let records = records(axes);
        for first in 0..3 {
            let [own, walked, ranked] = [&axes[first], &axes[(first + 1) % 3], &axes[(first + 2) % 3]];
            self.dominated::<V>(own, walked, ranked, &mut phasors);
            self.near::<V>(first, &records);
        }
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

    /// The pairs inside the blocks of the only axis, which hold one row each.
    #[inline(always)]
    fn near_on_one_axis<V: Lanes>(&mut self, axis: &Axis) {
        let half = V::load(&[0.0, 0.0, 0.0, 0.0, FAR, FAR, FAR, FAR]);
        let mut distances = Vec::with_capacity(BATCH);
        let mut ring = [0.0; 2 * LANES];
        for batch in axis.blocks.order.chunks(BATCH / 4 * LANES) {
            distances.clear();
            for block in batch.chunks(LANES) {
                fill_ring(&mut ring, block, |index| axis.values[index]);
                for turn in 1..=LANES / 2 {
                    let distance = (V::at(&ring, 0) - V::at(&ring, turn)).abs();
                    distances.push(if turn == LANES / 2 { distance + half } else { distance }.aligned());
                }
            }
            add_memberships::<V>(&distances, self.memberships, self.sums);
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

    /// The pairs that share a block of axis `first`, less those that a sweep or an earlier axis has counted.
    #[inline(always)]
    fn near<V: Lanes>(&mut self, first: usize, records: &[Aligned]) {
        const NUDGE: f32 = 1.0 / 16_777_216.0;
        // With p and q a pair's differences of block on the other axes, it was counted if p·(q − nudge·p) > limit:
        // by a sweep if p·q > 0, by the first axis if p = 0, and by the second if q = 0.
        let (others, nudge, limit) = [([1, 2], 0.0, 0.5), ([0, 2], NUDGE, -NUDGE / 2.0), ([0, 1], 0.0, -0.5)][first];
        let (nudge, limit, far) = (V::splat(nudge), V::splat(limit), V::splat(FAR));
        let (order, size) = (&self.axes[first].blocks.order, self.block);
        let mut distances = vec![Aligned::default(); size * (size - 1) / 2 / LANES];
        // The next block's rings are laid out before this one's are read, since reading across fresh stores stalls.
        let [mut current, mut next] = [[[[0.0; LANES]; 2 * MAX_BLOCK / LANES]; 5]; 2];
        let (mut rings, mut blocks) = (&mut current, order.chunks(size));
        let mut coming = &mut next;
        lay_rings::<V>(coming, records, blocks.next().unwrap_or_default(), size, others);
        for _ in 0..order.len().div_ceil(size) {
            std::mem::swap(&mut rings, &mut coming);
            lay_rings::<V>(coming, records, blocks.next().unwrap_or_default(), size, others);
            let [x, y, z, p, q] = rings.each_ref().map(|ring| ring.as_flattened());
            let mut free = &mut distances[..];
            for start in (0..size.min(MAX_BLOCK)).step_by(LANES) {
                // Half a turn of the ring meets each pair from both ends, so only half the ring makes it.
                let (taken, rest) = free.split_at_mut(size / 2 - usize::from(start >= size / 2));
                free = rest;
                let (x0, y0, z0, p0, q0) =
                    (V::at(x, start), V::at(y, start), V::at(z, start), V::at(p, start), V::at(q, start));
                for (distance, other) in taken.iter_mut().zip(start + 1..2 * MAX_BLOCK - LANES) {
                    let largest = (V::at(x, other) - x0)
                        .abs()
                        .max((V::at(y, other) - y0).abs())
                        .max((V::at(z, other) - z0).abs());
                    let (dp, dq) = (V::at(p, other) - p0, V::at(q, other) - q0);
                    *distance = (largest + far.where_below(limit, dp * (dq - nudge * dp))).aligned();
                }
            }
            add_memberships::<V>(&distances, self.memberships, self.sums);
        }
    }
}

/// Each vector's three coordinates, then its three blocks.
fn records(axes: &[Axis]) -> Vec<Aligned> {
    let mut records = vec![Aligned::default(); axes[0].values.len()];
    for (place, axis) in axes.iter().enumerate().take(3) {
        for (record, (&value, &block)) in records.iter_mut().zip(axis.values.iter().zip(&axis.blocks.of)) {
            (record.0[place], record.0[3 + place]) = (value, block as i32 as f32);
        }
    }
    records
}

/// As [`fill_ring`], for a block's three coordinates and its blocks on two axes.
#[inline(always)]
fn lay_rings<V: Lanes>(
    rings: &mut [[Row; 2 * MAX_BLOCK / LANES]; 5],
    records: &[Aligned],
    block: &[u32],
    size: usize,
    [p, q]: [usize; 2],
) {
    for part in 0..size / LANES {
        let mut rows = [V::splat(0.0); LANES];
        for (row, place) in rows.iter_mut().zip(part * LANES..) {
            *row = match block.get(place) {
                Some(&index) => V::load(&records[index as usize]),
                None => V::splat(FAR * place as f32),
            };
        }
        let columns = V::transpose(rows);
        let blocks = [columns[3], columns[4], columns[5]];
        for (ring, column) in rings.iter_mut().zip([columns[0], columns[1], columns[2], blocks[p], blocks[q]]) {
            (ring[part], ring[part + size / LANES]) = (column.row(), column.row());
        }
    }
}

/// A block's values twice over, so that turning it pairs each with every other. A short block is filled with far values.
#[inline(always)]
fn fill_ring(ring: &mut [f32], block: &[u32], value: impl Fn(usize) -> f32) {
    let (first, second) = ring.split_at_mut(ring.len() / 2);
    for ((first, second), &index) in first.iter_mut().zip(second.iter_mut()).zip(block) {
        *first = value(index as usize);
        *second = *first;
    }
    for place in block.len()..first.len() {
        first[place] = FAR * place as f32;
        second[place] = first[place];
    }
}
