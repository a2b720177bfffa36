//! Long multichannel signals in single precision, cut into panels that fit the cache, and products of them.

use super::lanes::{Kernel, LANES, Lanes, Row, dispatch};

pub const PANEL_ROWS: usize = 32;
pub const PANEL_SAMPLES: usize = PANEL_ROWS * LANES;
/// Products work on this many signals at once, so their number is padded to a multiple with zeros.
const GROUP: usize = 4;

/// One signal's part of a panel.
pub type Strip = [Row; PANEL_ROWS];
pub const EMPTY_STRIP: Strip = [[0.0; LANES]; PANEL_ROWS];

pub struct Panels {
    pub signals: usize,
    pub samples: usize,
    /// Panel by panel; the last is padded with zeros.
    strips: Vec<Strip>,
}

pub fn padded(signals: usize) -> usize {
    signals.next_multiple_of(GROUP)
}

impl Panels {
    pub fn new(signals: usize) -> Self {
        Self { signals, samples: 0, strips: Vec::new() }
    }

    /// Adds `length` samples to every signal.
    pub fn extend<I: Iterator<Item = f64>>(&mut self, length: usize, signal: impl Fn(usize) -> I) {
        let width = padded(self.signals);
        self.strips.resize((self.samples + length).div_ceil(PANEL_SAMPLES) * width, EMPTY_STRIP);
        for index in 0..self.signals {
            for (time, value) in (self.samples..).zip(signal(index)) {
                self.strips[time / PANEL_SAMPLES * width + index].as_flattened_mut()[time % PANEL_SAMPLES] =
                    value as f32;
            }
        }
        self.samples += length;
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Strip]> {
        self.strips.chunks(padded(self.signals))
    }

    pub fn signal(&self, index: usize) -> Vec<f64> {
        self.iter()
            .flat_map(|panel| panel[index].as_flattened())
            .take(self.samples)
            .map(|&value| value.into())
            .collect()
    }

    /// The mean product of each two signals.
    pub fn moments(&self) -> Vec<Vec<f64>> {
        let sums = dispatch(Moments(self));
        let entry = |a: usize, b: usize| sums[a.max(b) * padded(self.signals) + a.min(b)] / self.samples as f64;
        (0..self.signals).map(|a| (0..self.signals).map(|b| entry(a, b)).collect()).collect()
    }

    /// A new signal for each row of `weights`.
    pub fn mixed(&self, weights: &[Vec<f64>]) -> Self {
        dispatch(Mixed(self, &Mixer::new(weights), weights.len()))
    }
}

/// Weights in the order that [`Self::mix`] reads them.
pub struct Mixer(Vec<Vec<[f32; GROUP]>>);

impl Mixer {
    pub fn new(weights: &[Vec<f64>]) -> Self {
        let group = |rows: &[Vec<f64>]| {
            (0..rows[0].len())
                .map(|k| std::array::from_fn(|row| rows.get(row).map_or(0.0, |row| row[k] as f32)))
                .collect()
        };
        Self(weights.chunks(GROUP).map(group).collect())
    }

    #[inline(always)]
    pub fn mix<V: Lanes>(&self, panel: &[Strip], into: &mut [Strip]) {
        for (weights, into) in self.0.iter().zip(into.as_chunks_mut::<GROUP>().0) {
            for row in 0..PANEL_ROWS {
                let mut sums = [V::splat(0.0); GROUP];
                for (weights, strip) in weights.iter().zip(panel) {
                    let value = V::load(&strip[row]);
                    for k in 0..GROUP {
                        sums[k] = sums[k] + value * V::splat(weights[k]);
                    }
                }
                for k in 0..GROUP {
                    into[k][row] = sums[k].row();
                }
            }
        }
    }
}

/// Adds each of `left` dotted with each of `right` to `sums`, row by row; if `lower`, only on and below the diagonal.
#[inline(always)]
pub fn add_products<V: Lanes>(left: &[Strip], right: &[Strip], lower: bool, sums: &mut [f64]) {
    for (i, [a, b]) in left.as_chunks().0.iter().enumerate() {
        for (j, [c, d]) in right.as_chunks().0.iter().enumerate().take(if lower { i + 1 } else { usize::MAX }) {
            let [mut ac, mut ad, mut bc, mut bd] = [V::splat(0.0); 4];
            for row in 0..PANEL_ROWS {
                let (a, b, c, d) = (V::load(&a[row]), V::load(&b[row]), V::load(&c[row]), V::load(&d[row]));
                (ac, ad, bc, bd) = (ac + a * c, ad + a * d, bc + b * c, bd + b * d);
            }
            let (top, bottom) = (2 * i * right.len() + 2 * j, (2 * i + 1) * right.len() + 2 * j);
            sums[top] += ac.total();
            sums[top + 1] += ad.total();
            sums[bottom] += bc.total();
            sums[bottom + 1] += bd.total();
        }
    }
}

struct Moments<'a>(&'a Panels);

impl Kernel for Moments<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Vec<f64> {
        let mut sums = vec![0.0; padded(self.0.signals).pow(2)];
        for panel in self.0.iter() {
            add_products::<V>(panel, panel, true, &mut sums);
        }
        sums
    }
}

struct Mixed<'a>(&'a Panels, &'a Mixer, usize);

impl Kernel for Mixed<'_> {
    type Output = Panels;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Panels {
        let Self(from, mixer, signals) = self;
        let mut strips = vec![EMPTY_STRIP; from.iter().count() * padded(signals)];
        for (panel, into) in from.iter().zip(strips.chunks_mut(padded(signals))) {
            mixer.mix::<V>(panel, into);
        }
        Panels { signals, samples: from.samples, strips }
    }
}
