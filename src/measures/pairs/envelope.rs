//! The correlation of two band-passed signals' orthogonalised envelopes.

use super::super::{Accumulator, Context, Input, Measure, Site};
use super::analytic::{BandSums, Sum, in_bands};
use crate::numeric::lanes::{Kernel, LANES, Lanes, Row, dispatch};
use crate::problem::Result;
use crate::settings::Settings;
use crate::signal::analytic::AnalyticBands;
use crate::signal::fft::Complex32;
use std::ops::Range;

pub fn measure(settings: &Settings, context: &Context) -> Result<Measure> {
    in_bands(settings, context, EnvelopeCorrelation)
}

struct EnvelopeCorrelation(BandSums);

impl Accumulator for EnvelopeCorrelation {
    fn add(&mut self, input: &Input) {
        let (block, BandSums { filters, sums, wanted }) = (input.block, &mut self.0);
        let mut bands = AnalyticBands::new(filters, block.rows[0].len(), block.is_whole_stretch);
        let transforms: Vec<_> = block.rows.iter().map(|row| bands.transform(row)).collect();
        for (band, sums) in sums.iter_mut().enumerate().filter(|(band, _)| wanted.contains(band)) {
            let signals: Vec<_> = transforms.iter().map(|transform| bands.band(transform, band)).collect();
            for epoch in block.epochs.clone().filter(|&epoch| input.kept[epoch]) {
                let envelope = |(row, signal): (usize, &Vec<Complex32>)| {
                    block.is_usable(row, epoch).then(|| Envelope::new(&signal[block.span(epoch)]))
                };
                let envelopes = Vec::from_iter(signals.iter().enumerate().map(envelope));
                dispatch(Correlating { envelopes: &envelopes, length: block.span(epoch).len() as f64, sums });
            }
        }
    }

    fn keep_only(&mut self, outputs: Range<usize>) {
        self.0.wanted = outputs;
    }

    fn finish(self: Box<Self>) -> Vec<Vec<Site>> {
        self.0.means()
    }
}

struct Envelope {
    /// Cosine, sine, envelope, and the envelope scaled to mean 0 and length 1.
    rows: Vec<[Row; 4]>,
}

impl Envelope {
    fn new(signal: &[Complex32]) -> Self {
        let sizes: Vec<f64> = signal.iter().map(|&value| (value.norm_sqr().sqrt() + 1e-18).into()).collect();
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
