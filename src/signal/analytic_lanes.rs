//! What [`AnalyticBands`] gives, for sixteen signals at once. The filter and the Hilbert transform both turn a real signal
//! into a real one, so each lane carries two signals, as its real and its imaginary part.

use super::analytic::{AnalyticBands, wrapped_ends};
use super::fft::Complex32;
use super::lane_fft::{LaneFft, Values, load};
use crate::numeric::lanes::{Aligned, Kernel, LANES, Lanes, dispatch};
use std::ops::Range;

/// Longer transforms outgrow the cache, and with fewer channels most lanes would be empty.
const MOST_SAMPLES: usize = 1 << 17;
const FEWEST_CHANNELS: usize = 4;

pub(crate) struct InLanes<'a> {
    bands: &'a AnalyticBands,
    fft: LaneFft,
    /// By group of eight channels, then by bin.
    transforms: Vec<Vec<Values>>,
    values: Vec<Values>,
    /// Of each of the two groups in hand, the filtered signals and their Hilbert transforms.
    signals: [[Vec<Aligned>; 2]; 2],
}

impl<'a> InLanes<'a> {
    /// `None` where one signal at a time is better.
    pub fn new(bands: &'a mut AnalyticBands, rows: &[Vec<f64>]) -> Option<Self> {
        let size = bands.size();
        (size <= MOST_SAMPLES && rows.len() >= FEWEST_CHANNELS).then_some(())?;
        let group = |rows: &[Vec<f64>]| {
            let transforms: Vec<Vec<Complex32>> = rows.iter().map(|row| bands.transform(row)).collect();
            let mut bins = vec![Values::default(); size / 2 + 1];
            for (bin, [real, imaginary]) in bins.iter_mut().enumerate() {
                for (lane, transform) in transforms.iter().enumerate() {
                    (real.0[lane], imaginary.0[lane]) = (transform[bin].re, transform[bin].im);
                }
            }
            bins
        };
        let transforms = rows.chunks(LANES).map(group).collect();
        let signals = [(); 2].map(|()| [(); 2].map(|()| vec![Aligned::default(); bands.length]));
        Some(Self {
            bands,
            fft: LaneFft::new(size, size / 2),
            transforms,
            values: vec![Values::default(); size],
            signals,
        })
    }

    /// For each of the `wanted` bands, gives each group's real and imaginary parts in turn. Each signal has a scale of its
    /// own, and the same partner whichever bands are wanted.
    pub fn each_group(&mut self, wanted: Range<usize>, mut take: impl FnMut(usize, [&[Aligned]; 2])) {
        let groups = self.transforms.len();
        let all =
            Vec::from_iter((0..self.bands.gains.len()).flat_map(|band| (0..groups).map(move |group| (band, group))));
        for two in all.chunks(2).filter(|two| two.iter().any(|(band, _)| wanted.contains(band))) {
            dispatch(Two(self, [two[0], two[two.len() - 1]]));
            for (&(band, _), [real, imaginary]) in two.iter().zip(&self.signals) {
                if wanted.contains(&band) {
                    take(band, [real, imaginary]);
                }
            }
        }
    }
}

/// Fills [`InLanes::signals`] for two pairs of a band and a group.
struct Two<'a, 'b>(&'a mut InLanes<'b>, [(usize, usize); 2]);

impl Kernel for Two<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self(InLanes { bands, fft, transforms, values, signals }, two) = self;
        let spectra = two.map(|(band, group)| (&transforms[group][..], &bands.gains[band][..]));
        lay_filtered::<V>(spectra, values);
        fft.run::<V>(values);
        keep(&values[bands.reach..], signals, 0);
        if bands.is_whole {
            lay_wrapped::<V>(signals, values);
            fft.run::<V>(values);
            let scale = (values.len() as f32).recip();
            remove_highest_bin::<V>(signals, &values[values.len() / 2], scale);
            lay_hilbert::<V>(values, scale);
        } else {
            lay_filtered::<V>(spectra, values);
            values[1..].reverse();
            lay_hilbert::<V>(values, 1.0);
        }
        fft.run::<V>(values);
        keep(&values[if bands.is_whole { 0 } else { bands.reach }..], signals, 1);
    }
}

/// The spectrum of the first filtered signal plus i times the second, reversed, so that a forward transform inverts it.
/// Both are scaled to one size, or the rounding errors of the larger would swamp the smaller.
#[inline(always)]
fn lay_filtered<V: Lanes>(spectra: [(&[Values], &[f32]); 2], values: &mut [Values]) {
    let mut scales = [V::splat(0.0); 2];
    for (scale, (bins, gains)) in scales.iter_mut().zip(spectra) {
        let mut largest = V::splat(0.0);
        for (bin, &gain) in bins.iter().zip(gains) {
            let (real, imaginary) = load::<V>(bin);
            largest = largest.max((real.abs() + imaginary.abs()) * V::splat(gain.abs()));
        }
        *scale = V::splat(1.0) / largest.max(V::splat(1e-30));
    }
    let (size, [(first, first_gains), (second, second_gains)]) = (values.len(), spectra);
    for bin in 0..=size / 2 {
        // The two bins that are their own mirrors count twice, as in `AnalyticBands::band`.
        let weight = if bin == 0 || bin == size / 2 { 2.0 } else { 1.0 };
        let (a, b) = (load::<V>(&first[bin]), load::<V>(&second[bin]));
        let gains = (scales[0] * V::splat(weight * first_gains[bin]), scales[1] * V::splat(weight * second_gains[bin]));
        let (a, b) = ((a.0 * gains.0, a.1 * gains.0), (b.0 * gains.1, b.1 * gains.1));
        values[bin] = [(a.0 + b.1).aligned(), (b.0 - a.1).aligned()];
        values[if bin == 0 { 0 } else { size - bin }] = [(a.0 - b.1).aligned(), (b.0 + a.1).aligned()];
    }
}

/// Copies the two signals in `values` to one `part` of `signals`.
#[inline(always)]
fn keep(values: &[Values], [first, second]: &mut [[Vec<Aligned>; 2]; 2], part: usize) {
    for ((first, second), values) in first[part].iter_mut().zip(&mut second[part]).zip(values) {
        [*first, *second] = *values;
    }
}

/// The filtered signals, each end continued with the other.
#[inline(always)]
fn lay_wrapped<V: Lanes>([[first, _], [second, _]]: &[[Vec<Aligned>; 2]; 2], values: &mut [Values]) {
    for (values, (first, second)) in values.iter_mut().zip(first.iter().zip(second)) {
        *values = [*first, *second];
    }
    for (place, source, fade) in wrapped_ends(first.len(), values.len()) {
        let (real, imaginary) = load::<V>(&values[source]);
        values[place] = [(real * V::splat(fade)).aligned(), (imaginary * V::splat(fade)).aligned()];
    }
}

/// The analytic signal of [`AnalyticBands::band`] has nothing at half the rate, so its real part has not either.
#[inline(always)]
fn remove_highest_bin<V: Lanes>(signals: &mut [[Vec<Aligned>; 2]; 2], bin: &Values, scale: f32) {
    for ([filtered, _], part) in signals.iter_mut().zip(bin) {
        let sizes = [V::load(part) * V::splat(scale), V::load(part) * V::splat(-scale)];
        for (time, row) in filtered.iter_mut().enumerate() {
            *row = (V::load(row) - sizes[time % 2]).aligned();
        }
    }
}

/// Turns a spectrum into that of its Hilbert transform, times `scale` and reversed.
#[inline(always)]
fn lay_hilbert<V: Lanes>(values: &mut [Values], scale: f32) {
    let (size, [plus, minus]) = (values.len(), V::all_held([scale, -scale]));
    for bin in 1..size / 2 {
        let (own, mirror) = (load::<V>(&values[bin]), load::<V>(&values[size - bin]));
        values[size - bin] = [(own.1 * plus).aligned(), (own.0 * minus).aligned()];
        values[bin] = [(mirror.1 * minus).aligned(), (mirror.0 * plus).aligned()];
    }
    [values[0], values[size / 2]] = [Values::default(); 2];
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use crate::signal::fir::Fir;

    #[test]
    fn each_lane_has_the_phases_of_its_signal_alone_however_small_it_is_beside_the_others() {
        for (length, is_whole) in [(1500, true), (1501, false), (90, true)] {
            let mut random = Random::seeded(length as u64);
            let mut rows = Vec::from_iter((0..11).map(|_| random.normals(length)));
            // A slow wave leaves this row's faster bands tiny beside those of row 9, which shares its lane. It fades at
            // both ends, or the step to the padding would fill every band.
            let swell = crate::signal::spectrum::hann(length, length - 1);
            (0..length).for_each(|time| rows[1][time] += 1e3 * swell[time].powi(2) * libm::sin(time as f64 / 10.0));
            rows[10].fill(3.0);
            let filters = [(0.0, 4.0), (8.0, 13.0), (30.0, 45.0)].map(|(low, high)| Fir::band_pass(low, high, 128.0));
            let [mut alone, mut together] = [(); 2].map(|()| AnalyticBands::new(&filters, length, is_whole));
            let mut seen = 0;
            InLanes::new(&mut together, &rows).unwrap().each_group(0..3, |band, [real, imaginary]| {
                for (lane, row) in
                    rows.chunks(LANES).nth(seen % 2).unwrap().iter().enumerate().filter(|(_, row)| row[0] != 3.0)
                {
                    let transform = alone.transform(row);
                    let wanted = alone.band(&transform, band);
                    let got = Vec::from_iter(real.iter().zip(imaginary).map(|(a, b)| Complex32::new(a[lane], b[lane])));
                    let norm = |values: &[Complex32]| {
                        values.iter().map(|value| f64::from(value.norm_sqr())).sum::<f64>().sqrt() as f32
                    };
                    let (own, other) = (norm(&got), norm(&wanted));
                    let gaps = Vec::from_iter(got.iter().zip(&wanted).map(|(got, wanted)| got / own - wanted / other));
                    assert!(norm(&gaps) < 2e-6, "{length} samples, band {band}, lane {lane}: {}", norm(&gaps));
                }
                assert_eq!(band, seen / 2);
                seen += 1;
            });
            assert_eq!(seen, 6);
        }
    }
}
