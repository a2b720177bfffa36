//! The phase-locking value of all pairs, as products of matrices of unit phasors. Eight channels share a row of lanes.

use super::super::{Accumulator, Context, Input, Measure, Site};
use super::analytic::{BandSums, Sum, in_bands};
use super::products::tiles;
use crate::numeric::lanes::{Aligned, Kernel, LANES, Lanes, Row, dispatch};
use crate::problem::Result;
use crate::settings::{Parameter, Settings, Shape};
use crate::signal::analytic::AnalyticBands;
use crate::signal::analytic_lanes::InLanes;
use std::ops::Range;

/// Unit phasors are rounded to 16-bit integers of this size, which multiply twice as fast and err by 1e-5 in the mean.
const UNIT: f32 = 2048.0;
/// So many products of them fit a 32-bit lane.
const SAMPLES_PER_SUM: usize = 448;

/// A setting, since recipes that are already written must keep their values.
pub const BATCHED: Parameter = Parameter::new(
    "batched",
    "Batched transforms",
    Shape::Flag,
    "Filter sixteen signals at once. That is faster with many channels, and rounds differently, by about 1e-5.",
);

pub fn measure(settings: &Settings, context: &Context) -> Result<Measure> {
    let is_batched = settings.flag(BATCHED.key);
    in_bands(settings, context, move |bands| PhaseLocking { bands, is_batched })
}

struct PhaseLocking {
    bands: BandSums,
    is_batched: bool,
}

impl Accumulator for PhaseLocking {
    fn add(&mut self, input: &Input) {
        let (block, BandSums { filters, sums, wanted }) = (input.block, &mut self.bands);
        let mut bands = AnalyticBands::new(filters, block.rows[0].len(), block.is_whole_stretch);
        let mut add_band = |band: usize, phasors: &[Vec<Aligned>]| {
            for epoch in block.epochs.clone().filter(|&epoch| input.kept[epoch]) {
                let usable = Vec::from_iter((0..block.rows.len()).map(|row| block.is_usable(row, epoch)));
                dispatch(Locking { phasors, span: block.span(epoch), usable: &usable, sums: &mut sums[band] });
            }
        };
        let mut phasors = Vec::new();
        if self.is_batched
            && let Some(mut lanes) = InLanes::new(&mut bands, &block.rows)
        {
            return lanes.each_group(wanted.clone(), |band, signals| {
                phasors.push(dispatch(Phasors(signals)));
                if phasors.len() * LANES >= block.rows.len() {
                    add_band(band, &std::mem::take(&mut phasors));
                }
            });
        }
        let transforms: Vec<_> = block.rows.iter().map(|row| bands.transform(row)).collect();
        phasors.resize_with(transforms.len().div_ceil(LANES), || vec![Aligned::default(); block.rows[0].len()]);
        for band in wanted.clone() {
            for (channel, transform) in transforms.iter().enumerate() {
                let own = Vec::from_iter(bands.band(transform, band).iter().map(|value| phasor(value.re, value.im)));
                phasors[channel / LANES].iter_mut().zip(own).for_each(|(row, own)| row.0[channel % LANES] = own);
            }
            add_band(band, &phasors);
        }
    }

    fn keep_only(&mut self, outputs: Range<usize>) {
        self.bands.wanted = outputs;
    }

    fn finish(self: Box<Self>) -> Vec<Vec<Site>> {
        self.bands.means()
    }
}

/// A cosine and a sine as two integers in one lane.
#[inline(always)]
fn phasor(real: f32, imaginary: f32) -> f32 {
    // Adding this leaves the rounded integer in the low bits.
    let rounded = |value: f32| (value + 12_582_912.0).to_bits() & 0xffff;
    let scale = UNIT / ((real * real + imaginary * imaginary).sqrt() + 1e-18);
    f32::from_bits(rounded(real * scale) | rounded(imaginary * scale) << 16)
}

/// From real and imaginary parts.
struct Phasors<'a>([&'a [Aligned]; 2]);

impl Kernel for Phasors<'_> {
    type Output = Vec<Aligned>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Vec<Aligned> {
        let [reals, imaginaries] = self.0;
        let mut rows = vec![Aligned::default(); reals.len()];
        for (row, (real, imaginary)) in rows.iter_mut().zip(reals.iter().zip(imaginaries)) {
            for lane in 0..LANES {
                row.0[lane] = phasor(real[lane], imaginary[lane]);
            }
        }
        rows
    }
}

/// Adds one epoch's values to the sums.
struct Locking<'a> {
    /// By group of channels, then by sample.
    phasors: &'a [Vec<Aligned>],
    span: Range<usize>,
    usable: &'a [bool],
    sums: &'a mut [Sum],
}

impl Kernel for Locking<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { phasors, span, usable, sums } = self;
        let (channels, scale) = (usable.len(), (f64::from(UNIT * UNIT) * span.len() as f64).recip());
        let mut turned = Vec::new();
        for (a, b) in tiles(phasors.len()) {
            let (own, other) = (&phasors[a][span.clone()], &phasors[b][span.clone()]);
            if a == b {
                quarter_turn(own, &mut turned);
            }
            let [reals, imaginaries] = [dots::<V>(own, other), dots::<V>(&turned, other)];
            for first in (a * LANES..channels).take(LANES).filter(|&first| usable[first]) {
                for second in (b * LANES..channels).take(LANES).filter(|&second| second > first && usable[second]) {
                    let [real, imaginary] = [&reals, &imaginaries].map(|dots| dots[first % LANES][second % LANES]);
                    let sum = &mut sums[first * (2 * channels - first - 1) / 2 + second - first - 1];
                    *sum = (sum.0 + ((real * real + imaginary * imaginary).sqrt() * scale).min(1.0), sum.1 + 1);
                }
            }
        }
    }
}

/// The products of these give the imaginary part.
#[inline(always)]
fn quarter_turn(phasors: &[Aligned], into: &mut Vec<Aligned>) {
    into.resize(phasors.len(), Aligned::default());
    for (turned, row) in into.iter_mut().zip(phasors) {
        for lane in 0..LANES {
            let bits = row[lane].to_bits();
            turned.0[lane] = f32::from_bits(bits << 16 | (bits >> 16).wrapping_neg() & 0xffff);
        }
    }
}

/// For each lane of `left`, its dot products with the lanes of `right`. Four lanes at a time fill the registers.
#[inline(always)]
fn dots<V: Lanes>(left: &[Aligned], right: &[Aligned]) -> [[f64; LANES]; LANES] {
    let mut totals = [[0.0; LANES]; LANES];
    for (left, right) in left.chunks(SAMPLES_PER_SUM).zip(right.chunks(SAMPLES_PER_SUM)) {
        for (half, totals) in totals.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let [mut a, mut b, mut c, mut d] = [V::splat(0.0); 4];
            for (left, right) in left.iter().zip(right) {
                let (own, right) = (&left.as_chunks::<4>().0[half], V::load(right));
                a = a.add_integer_dots(V::splat(own[0]), right);
                b = b.add_integer_dots(V::splat(own[1]), right);
                c = c.add_integer_dots(V::splat(own[2]), right);
                d = d.add_integer_dots(V::splat(own[3]), right);
            }
            let rows: [Row; 4] = [a.row(), b.row(), c.row(), d.row()];
            for (total, sum) in totals.as_flattened_mut().iter_mut().zip(rows.as_flattened()) {
                *total += f64::from(sum.to_bits() as i32);
            }
        }
    }
    totals
}
