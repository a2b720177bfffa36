//! Measures of two channels. Their sites are the pairs in the order of [`all`].

mod analytic;
mod cross_spectra;
mod envelope;
mod locking;
mod products;

use super::common::BANDS;
use super::power::{MeanSpectra, band_bins};
use super::{Accumulator, Definition, Family, Input, Measure, Site};
use cross_spectra::Reading;
pub(crate) use locking::BATCHED;
use std::ops::Range;

/// Each channel with each later one.
pub fn all(channels: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..channels).flat_map(move |a| (a + 1..channels).map(move |b| (a, b)))
}

pub fn count(channels: usize) -> usize {
    channels * channels.saturating_sub(1) / 2
}

/// The mean coherence of unrelated signals over so many epochs, and the level that 5% of their bins exceed.
pub fn chance_coherence(epochs: usize) -> (f64, f64) {
    (1.0 / epochs as f64, 1.0 - libm::pow(0.05, 1.0 / (epochs as f64 - 1.0)))
}

pub const COHERENCE: Definition = Definition {
    kind: "coherence",
    title: "Coherence",
    family: Family::Pairs,
    formula: "|Sxy|²/(Sxx·Syy) from the demeaned, Hann-windowed epochs' mean spectra, averaged over the band's bins. Unrelated \
              signals give 1/K over K epochs, and one epoch always gives 1, so it is refused.",
    source: "Khadmaoui et al. 2016",
    peers: "Each bin equals the square of mne-connectivity's coh in fourier mode, and SciPy's coherence without overlap up to \
            the window's symmetry.",
    parameters: &[BANDS],
    build: |settings, context| cross_spectra::measure(settings, context, Reading::Coherence),
};

pub const IMAGINARY_COHERENCE: Definition = Definition {
    kind: "imaginary_coherence",
    title: "Imaginary coherence",
    family: Family::Pairs,
    formula: "|Im Sxy|/√(Sxx·Syy), averaged over the band's bins. One source seen by two sensors has no lag, and adds nothing to it.",
    source: "Nolte et al. 2004",
    peers: "Each bin equals the absolute value of mne-connectivity's imcoh, whose sign depends on the order of the pair.",
    parameters: &[BANDS],
    build: |settings, context| cross_spectra::measure(settings, context, Reading::Imaginary),
};

pub const WEIGHTED_PHASE_LAG: Definition = Definition {
    kind: "weighted_phase_lag",
    title: "Weighted phase-lag index",
    family: Family::Pairs,
    formula: "|Σ Im Sxy|/Σ|Im Sxy| over epochs, averaged over the band's bins.",
    source: "Vinck et al. 2011",
    peers: "Equals mne-connectivity's wpli in fourier mode, not the debiased square. Fewer epochs give higher values.",
    parameters: &[BANDS],
    build: |settings, context| cross_spectra::measure(settings, context, Reading::PhaseLag),
};

pub const DEBIASED_PHASE_LAG: Definition = Definition {
    kind: "debiased_phase_lag",
    title: "Debiased weighted phase-lag index",
    family: Family::Pairs,
    formula: "The sum of Im Sxy·Im Sxy′ over all pairs of different Hann-windowed epochs, divided by the sum of those \
              products' sizes, and averaged over the band's bins. It estimates the square of the weighted phase-lag index. \
              Unrelated signals give about 0, and so can give less, however few the epochs.",
    source: "Vinck et al. 2011",
    peers: "Equals mne-connectivity's wpli2_debiased in fourier mode.",
    parameters: &[BANDS],
    build: |settings, context| cross_spectra::measure(settings, context, Reading::DebiasedPhaseLag),
};

pub(crate) const PHASE_SLOPE_INDEX: Definition = Definition {
    kind: "phase_slope_index",
    title: "Phase slope index",
    family: Family::Pairs,
    formula: "Im Σ C*(f)·C(f + δf) over the neighbouring bins that lie strictly within the band, where C is the coherency of \
              the Hann-windowed epochs. It is positive where the first channel leads the second, and changes sign with \
              their order. Between two regions it is the mean from the first to the second, and over all channels the \
              mean of its size.",
    source: "Nolte et al. 2008",
    peers: "Equals mne-connectivity's phase_slope_index in fourier mode, from the seed to the target. It is not divided by \
            its standard error. A lead in time is no proof of a cause.",
    parameters: &[BANDS],
    build: |settings, context| cross_spectra::measure(settings, context, Reading::PhaseSlope),
};

pub const PHASE_LOCKING: Definition = Definition {
    kind: "phase_locking",
    title: "Phase-locking value",
    family: Family::Pairs,
    formula: "The continuous signal is band-passed and its analytic phase taken. In each epoch the value is the modulus of the \
              mean of exp(iΔφ) over time; it is then averaged over epochs.",
    source: "Lachaux et al. 1999",
    peers: "It averages over time, whereas mne-connectivity's spectral_connectivity_epochs averages over epochs. The signal's \
            ends wrap round as in SciPy's hilbert, except past 8 million samples in all, where they are reflected.",
    parameters: &[BANDS, BATCHED],
    build: locking::measure,
};

pub const ENVELOPE_CORRELATION: Definition = Definition {
    kind: "envelope_correlation",
    title: "Orthogonalised envelope correlation",
    family: Family::Pairs,
    formula: "In each epoch, the absolute correlation of one band-passed channel's envelope with the envelope of the part of \
              the other that is out of phase with it, averaged over both directions and over epochs.",
    source: "Hipp et al. 2012",
    peers: "Equals mne-connectivity's envelope_correlation with its defaults.",
    parameters: &[BANDS],
    build: envelope::measure,
};

pub const SPECTRAL_SIMILARITY: Definition = Definition {
    kind: "spectral_similarity",
    title: "Spectral similarity",
    family: Family::Pairs,
    formula: "1 − √(Σ(Px−Py)²/2), with each channel's mean spectrum scaled to sum to 1 within the band.",
    source: "Khadmaoui et al. 2016",
    peers: "The paper's printed formula is garbled; this reading has the range of 0 to 1 that it states.",
    parameters: &[BANDS],
    build: |settings, context| {
        let ((outputs, bins), estimator) =
            (band_bins(&context.chosen_bands(settings)?, context)?, context.estimator.clone());
        Ok(Measure::new(outputs, move |rows| Similarity {
            spectra: MeanSpectra::new(&estimator, rows.len()),
            bins: bins.clone(),
        }))
    },
};

struct Similarity {
    spectra: MeanSpectra,
    bins: Vec<Range<usize>>,
}

impl Accumulator for Similarity {
    fn add(&mut self, input: &Input) {
        self.spectra.add(input);
    }

    fn finish(self: Box<Self>) -> Vec<Vec<Site>> {
        let (densities, epochs): (Vec<_>, Vec<_>) = self.spectra.densities().unzip();
        let band = |bins: &Range<usize>| {
            let shares = |density: &Vec<f64>| {
                let total: f64 = density[bins.clone()].iter().sum();
                density[bins.clone()].iter().map(|power| power / total).collect::<Vec<f64>>()
            };
            let shares: Vec<_> = densities.iter().map(shares).collect();
            let distance =
                |a: usize, b: usize| shares[a].iter().zip(&shares[b]).map(|(a, b)| (a - b) * (a - b)).sum::<f64>();
            all(shares.len())
                .map(|(a, b)| Site::new(1.0 - (distance(a, b) / 2.0).sqrt(), epochs[a].min(epochs[b])))
                .collect()
        };
        self.bins.iter().map(band).collect()
    }
}
