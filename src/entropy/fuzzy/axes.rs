//! A signal's vectors as the coordinates that [`super::sweep`] walks along.

use super::ranks::Blocks;
use super::series::{self, Series};
use super::{Membership, all_pairs};
use crate::numeric::lanes::LANES;
use std::rc::Rc;

/// Setting one vector aside costs about as much as this many terms of the series.
const TERMS_PER_OUTLIER: f64 = 0.22;

pub struct Axis {
    /// Centred, so that each is within half a period of zero.
    pub values: Vec<f32>,
    pub blocks: Blocks,
    pub series: Rc<Series>,
}

impl Axis {
    /// `None` where no short series covers its range.
    pub fn new(values: &[i32], unit: f64, blocks: Blocks, memberships: &[Membership]) -> Option<Self> {
        let series = Series::covering(f64::from(blocks.high.abs_diff(blocks.low)) * unit, memberships)?;
        let middle = blocks.low / 2 + blocks.high / 2;
        Some(Self {
            values: values.iter().map(|&value| (value - middle) as f32 * unit as f32).collect(),
            blocks,
            series,
        })
    }

    #[inline(always)]
    pub fn in_order(&self, of: &Blocks) -> impl ExactSizeIterator<Item = f32> {
        of.order.iter().map(|&index| self.values[index as usize])
    }
}

/// Each coordinate of every vector in integers, and the size of their unit.
pub fn coordinates(signal: &[f64], length: usize) -> (Vec<Vec<i32>>, f64) {
    let steps = || signal.iter().zip(&signal[1..]).map(|(before, after)| after - before);
    // Sizes are in the order of their bits, and integers are compared four at a time.
    let largest = f32::from_bits(steps().fold(0, |largest, step| (step as f32).abs().to_bits().max(largest)));
    let scale = f64::from(1 << 28) / f64::from(largest).max(1e-30);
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
pub fn set_outliers_aside(axes: &mut [Vec<i32>], unit: f64, memberships: &[Membership]) -> Option<Vec<f64>> {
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
