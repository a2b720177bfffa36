//! The pairs that share a block, which [`super::sweep`] cannot order. They are few, and are summed directly.

use super::all_pairs::{self, BATCH, FAR};
use super::axes::Axis;
use super::{Membership, grid};
use crate::numeric::lanes::{Aligned, LANES, Lanes, Row};

pub const MAX_BLOCK: usize = 64;
/// Far beyond any distance, even after the nudge in [`sharing`].
const VAST: f32 = (1u64 << 60) as f32;

#[cfg_attr(target_arch = "wasm32", inline(never))]
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
fn add_memberships<V: Lanes>(distances: &[Aligned], memberships: &[Membership], sums: &mut [f64]) {
    match memberships == grid::MEMBERSHIPS {
        true => grid::add_memberships::<V>(distances, sums),
        false => all_pairs::add_memberships::<V>(distances, memberships, sums),
    }
}

/// The pairs inside the blocks of the only axis, which hold one row each.
#[inline(always)]
pub fn on_one_axis<V: Lanes>(axis: &Axis, memberships: &[Membership], sums: &mut [f64]) {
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
        add_memberships::<V>(&distances, memberships, sums);
    }
}

/// Those of three axes, whose blocks hold `size` vectors.
#[inline(always)]
pub fn on_three_axes<V: Lanes>(axes: &[Axis], size: usize, memberships: &[Membership], sums: &mut [f64]) {
    let records = records::<V>(axes);
    sharing::<V, 0>(axes, &records, size, memberships, sums);
    sharing::<V, 1>(axes, &records, size, memberships, sums);
    sharing::<V, 2>(axes, &records, size, memberships, sums);
}

/// The pairs that share a block of axis `FIRST`, less those that a sweep or an earlier axis has counted.
#[inline(always)]
fn sharing<V: Lanes, const FIRST: usize>(
    axes: &[Axis],
    records: &[Aligned],
    size: usize,
    memberships: &[Membership],
    sums: &mut [f64],
) {
    // With p and q a pair's differences of block on the other axes, it was counted by a sweep if p·q > 0, by the
    // first axis if p = 0, and by the second if q = 0. Then p·(q − nudge·p) + bias is vast, and otherwise at most 0.
    const NUDGE: f32 = 1.0 / 16_777_216.0;
    let (others, bias) = [([1, 2], 0.0), ([0, 2], NUDGE / 2.0), ([0, 1], 0.5)][FIRST];
    let [nudge, bias] = V::all_held([NUDGE / VAST, bias * VAST]);
    let order = &axes[FIRST].blocks.order;
    let mut distances = vec![Aligned::default(); size * (size - 1) / 2 / LANES];
    // The next block's rings are laid out before this one's are read, since reading across fresh stores stalls.
    let [mut current, mut next] = [[[[0.0; LANES]; 2 * MAX_BLOCK / LANES]; 4]; 2];
    let (mut rings, mut blocks) = (&mut current, order.chunks(size));
    let mut coming = &mut next;
    lay_rings::<V>(coming, records, blocks.next().unwrap_or_default(), size, others);
    for _ in 0..order.len().div_ceil(size) {
        std::mem::swap(&mut rings, &mut coming);
        lay_rings::<V>(coming, records, blocks.next().unwrap_or_default(), size, others);
        let [s, t, p, q] = rings.each_ref().map(|ring| ring.as_flattened());
        let mut free = &mut distances[..];
        for start in (0..size.min(MAX_BLOCK)).step_by(LANES) {
            // Half a turn of the ring meets each pair from both ends, so only half the ring makes it.
            let (taken, rest) = free.split_at_mut(size / 2 - usize::from(start >= size / 2));
            free = rest;
            let (s0, t0, p0, q0) = (V::at(s, start), V::at(t, start), V::at(p, start), V::at(q, start));
            for (distance, other) in taken.iter_mut().zip(start + 1..2 * MAX_BLOCK - LANES) {
                let (ds, dt) = ((V::at(s, other) - s0).abs(), (V::at(t, other) - t0).abs());
                let (dp, dq) = (V::at(p, other) - p0, V::at(q, other) - q0);
                let counted = match FIRST {
                    0 => dp * dq,
                    1 => dp * (dq - nudge * dp) + bias,
                    _ => dp * dq + bias,
                };
                *distance = (ds + ds.max(dt)).max(counted).aligned();
            }
        }
        add_memberships::<V>(&distances, memberships, sums);
    }
}

/// Each vector's s and t, its three blocks times [`VAST`], and those blocks plain. With s = v/2 and t = (u − w)/2, the largest of
/// |Δu|, |Δv| and |Δw| is |Δs| + max(|Δs|, |Δt|).
#[inline(always)]
fn records<V: Lanes>(axes: &[Axis]) -> Vec<Aligned> {
    let blocks = |axis: &Axis| -> Vec<f32> { axis.blocks.of.iter().map(|&block| block as i32 as f32).collect() };
    let columns =
        [&axes[0].values, &axes[1].values, &axes[2].values, &blocks(&axes[0]), &blocks(&axes[1]), &blocks(&axes[2])];
    let (count, [half, vast]) = (columns[0].len(), V::all_held([0.5, VAST]));
    let mut records = vec![Aligned::default(); count];
    // The last eight overlap those before.
    for start in (0..count).step_by(LANES).map(|start| start.min(count - LANES)) {
        let mut rows = [V::splat(0.0); 6];
        for (row, column) in rows.iter_mut().zip(columns) {
            *row = V::at(column, start);
        }
        let [u, v, w, a, b, c] = rows;
        for (record, row) in records[start..][..LANES].iter_mut().zip(V::transpose([
            v * half,
            (u - w) * half,
            a * vast,
            b * vast,
            c * vast,
            a,
            b,
            c,
        ])) {
            *record = row.aligned();
        }
    }
    records
}

/// As [`fill_ring`], for a block's s and t and its blocks on two axes.
#[inline(always)]
fn lay_rings<V: Lanes>(
    rings: &mut [[Row; 2 * MAX_BLOCK / LANES]; 4],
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
        let [s, t, blocks @ ..] = V::transpose(rows);

        for (ring, column) in rings.iter_mut().zip([s, t, blocks[p], blocks[3 + q]]) {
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
