//! Measures of two band-passed analytic signals within each epoch.

use super::super::{Accumulator, Context, Input, Measure, Output, Site};
use crate::numeric::lanes::{Kernel, LANES, Lanes, Row, dispatch};
use crate::problem::Result;
use crate::settings::Settings;
use crate::signal::analytic::AnalyticBands;
use crate::signal::fft::Complex32;
use crate::signal::fir::Fir;
use std::rc::Rc;

/// Unit phasors are rounded to 16-bit integers of this size, which multiply twice as fast and err by 1e-5 in the mean.
const UNIT: f32 = 2048.0;
/// So many products of them fit a 32-bit lane.
const ROWS_PER_SUM: usize = 256;

#[derive(Clone, Copy)]
pub enum PerEpoch {
    PhaseLocking,
    EnvelopeCorrelation,
}

pub fn measure(settings: &Settings, context: &Context, kind: PerEpoch) -> Result<Measure> {
    let bands = context.chosen_bands(settings)?;
    let filters: Rc<[Fir]> = bands.iter().map(|band| band.filter(context.applied.rate)).collect();
    let shared = filters.clone();
    let start = move |rows: std::ops::Range<usize>| Means {
        kind,
        filters: shared.clone(),
        sums: vec![vec![(0.0, 0); super::count(rows.len())]; shared.len()],
    };
    Ok(Measure::new(bands.iter().map(|band| Output::in_band(&band.name)).collect(), start).reaching(&filters))
}

/// A pair's values summed over epochs, and how many there were.
type Sum = (f64, usize);

struct Means {
    kind: PerEpoch,
    filters: Rc<[Fir]>,
    sums: Vec<Vec<Sum>>,
}

impl Accumulator for Means {
    fn add(&mut self, input: &Input) {
        let block = input.block;
        let mut bands = AnalyticBands::new(&self.filters, block.rows[0].len(), block.is_whole_stretch);
        let transforms: Vec<_> = block.rows.iter().map(|row| bands.transform(row)).collect();
        for (band, sums) in self.sums.iter_mut().enumerate() {
            let signals: Vec<_> = transforms.iter().map(|transform| bands.band(transform, band)).collect();
            for epoch in block.epochs.clone().filter(|&epoch| input.kept[epoch]) {
                let pieces = signals
                    .iter()
                    .enumerate()
                    .map(|(row, signal)| block.is_usable(row, epoch).then(|| &signal[block.span(epoch)]));
                let length = block.span(epoch).len() as f64;
                match self.kind {
                    PerEpoch::PhaseLocking => dispatch(Locking {
                        phasors: &pieces.map(|piece| piece.map(phasors)).collect::<Vec<_>>(),
                        length,
                        sums,
                    }),
                    PerEpoch::EnvelopeCorrelation => {
                        dispatch(Correlating {
                            envelopes: &pieces.map(|piece| piece.map(Envelope::new)).collect::<Vec<_>>(),
                            length,
                            sums,
                        });
                    }
                }
            }
        }
    }

    fn finish(self: Box<Self>) -> Vec<Vec<Site>> {
        self.sums
            .into_iter()
            .map(|sums| sums.into_iter().map(|(sum, count)| Site::new(sum / count as f64, count)).collect())
            .collect()
    }
}

fn size(value: Complex32) -> f32 {
    value.norm_sqr().sqrt() + 1e-18
}

/// Each lane holds a sample's cosine and sine as two integers.
fn phasors(signal: &[Complex32]) -> Vec<Row> {
    // Adding this leaves the rounded integer in the low bits.
    let rounded = |value: f32| (value + 12_582_912.0).to_bits() & 0xffff;
    let mut rows = vec![[0.0; LANES]; signal.len().div_ceil(LANES)];
    for (lane, &value) in rows.as_flattened_mut().iter_mut().zip(signal) {
        let scale = UNIT / size(value);
        *lane = f32::from_bits(rounded(value.re * scale) | rounded(value.im * scale) << 16);
    }
    rows
}

struct Locking<'a> {
    phasors: &'a [Option<Vec<Row>>],
    length: f64,
    sums: &'a mut [Sum],
}

#[inline(always)]
fn integer_total<V: Lanes>(sums: V) -> f64 {
    sums.row().iter().map(|lane| i64::from(lane.to_bits() as i32)).sum::<i64>() as f64
}

impl Kernel for Locking<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let mut sums = self.sums.iter_mut();
        let scale = (f64::from(UNIT * UNIT) * self.length).recip();
        for (a, own) in self.phasors.iter().enumerate() {
            // The same phasors a quarter turn on, whose products give the imaginary part.
            let mut turned = own.clone().unwrap_or_default();
            for lane in turned.as_flattened_mut() {
                *lane = f32::from_bits(lane.to_bits() << 16 | (lane.to_bits() >> 16).wrapping_neg() & 0xffff);
            }
            for (other, sum) in self.phasors[a + 1..].iter().zip(&mut sums) {
                let (Some(own), Some(other)) = (own, other) else { continue };
                let (mut real, mut imaginary) = (0.0, 0.0);
                for ((own, turned), other) in
                    own.chunks(ROWS_PER_SUM).zip(turned.chunks(ROWS_PER_SUM)).zip(other.chunks(ROWS_PER_SUM))
                {
                    let (mut along, mut across) = (V::splat(0.0), V::splat(0.0));
                    for ((own, turned), other) in own.iter().zip(turned).zip(other) {
                        let other = V::load(other);
                        (along, across) = (
                            along.add_integer_dots(V::load(own), other),
                            across.add_integer_dots(V::load(turned), other),
                        );
                    }
                    (real, imaginary) = (real + integer_total(along), imaginary + integer_total(across));
                }
                *sum = (sum.0 + ((real * real + imaginary * imaginary).sqrt() * scale).min(1.0), sum.1 + 1);
            }
        }
    }
}

struct Envelope {
    /// Cosine, sine, envelope, and the envelope scaled to mean 0 and length 1.
    rows: Vec<[Row; 4]>,
}

impl Envelope {
    fn new(signal: &[Complex32]) -> Self {
        let sizes: Vec<f64> = signal.iter().map(|&value| size(value).into()).collect();
        let (centre, norm) =
            (crate::numeric::mean(&sizes), (crate::numeric::variance(&sizes) * sizes.len() as f64).sqrt());
        let mut rows = vec![[[0.0; LANES]; 4]; signal.len().div_ceil(LANES)];
        for (time, (value, size)) in signal.iter().zip(sizes).enumerate() {
            let parts = [
                value.re / size as f32,
                value.im / size as f32,
                (size / centre) as f32,
                ((size - centre) / norm) as f32,
            ];
            rows[time / LANES].iter_mut().zip(parts).for_each(|(row, part)| row[time % LANES] = part);
        }
        Self { rows }
    }
}

struct Correlating<'a> {
    envelopes: &'a [Option<Envelope>],
    length: f64,
    sums: &'a mut [Sum],
}

impl Kernel for Correlating<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        for (sum, (a, b)) in self.sums.iter_mut().zip(super::all(self.envelopes.len())) {
            let (Some(a), Some(b)) = (&self.envelopes[a], &self.envelopes[b]) else { continue };
            let mut value = 0.0;
            for (own, other) in [(a, b), (b, a)] {
                let [mut total, mut squares, mut products] = [V::splat(0.0); 3];
                for ([cosine, sine, envelope, _], [other_cosine, other_sine, _, other_shape]) in
                    own.rows.iter().zip(&other.rows)
                {
                    let apart = (V::load(sine) * V::load(other_cosine) - V::load(cosine) * V::load(other_sine)).abs()
                        * V::load(envelope);
                    (total, squares, products) =
                        (total + apart, squares + apart * apart, products + apart * V::load(other_shape));
                }
                let spread = squares.total() - total.total().powi(2) / self.length;
                // Where one signal is a copy of the other, what is out of phase is only rounding error.
                value +=
                    if spread > 1e-9 * self.length { products.total().abs() / spread.sqrt() / 2.0 } else { f64::NAN };
            }
            if value.is_finite() {
                *sum = (sum.0 + value, sum.1 + 1);
            }
        }
    }
}
