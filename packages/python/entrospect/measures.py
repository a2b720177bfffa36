"""A function for each measure. None of them filters or cleans, and NaN is a missing value.

Each measure of one channel takes every row along ``axis`` as a signal of its own, and gives arrays with the other axes.
Measures of pairs take (epochs, channels, times), and give square matrices. All read an array of float64 where it lies.
"""

# Written from the code's tables; ENTROSPECT_REWRITE=1 cargo test updates it.

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from numpy.typing import ArrayLike

from ._arrays import Array, Bands, Spectrum, of_each_row, of_pairs, single

__all__ = [
    "fuzzy_entropy",
    "fuzzy_entropy_grid",
    "sample_entropy",
    "approximate_entropy",
    "lempel_ziv",
    "permutation_entropy",
    "multiscale_sample_entropy",
    "multiscale_fuzzy_entropy",
    "higuchi_dimension",
    "detrended_fluctuation",
    "stationary_duration",
    "relative_power",
    "absolute_power",
    "power_ratio",
    "spectral_entropy",
    "aperiodic",
    "phase_amplitude_coupling",
    "coherence",
    "phase_locking",
    "spectral_similarity",
    "imaginary_coherence",
    "weighted_phase_lag",
    "envelope_correlation",
    "debiased_phase_lag",
    "periodic_power",
    "hjorth",
    "dispersion_entropy",
    "weighted_permutation_entropy",
    "phase_slope_index",
]


def fuzzy_entropy(
    samples: ArrayLike,
    *,
    m: int = 2,
    r: float = 0.2,
    n: float = 2,
    axis: int = -1,
    jobs: int = 1,
) -> Array:
    """Fuzzy entropy (Chen et al. 2007).

    With the epoch scaled to SD 1, φ(k) is the mean of exp(−dⁿ/r) over all pairs among the first N−m vectors of
    k samples, each less its own mean, where d is the Chebyshev distance. The value is ln φ(m) − ln φ(m+1).

    Equals EntropyHub's FuzzEn(z, m, r=(r, n)) of the scaled epoch; EntropyHub itself does not scale, so volts
    give it zero. NeuroKit2's default is n = 1.

    Parameters
    ----------
    samples
        Of any shape.
    m
        The length of the vectors compared.
    r
        The tolerance, in units of the epoch's SD.
    n
        The steepness of the membership function.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "m": m,
        "r": r,
        "n": n,
    }
    return single("fuzzy_entropy", samples, axis, jobs, settings)


def fuzzy_entropy_grid(
    samples: ArrayLike,
    *,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Fuzzy entropy grid (Monge et al. 2015), by output.

    Fuzzy entropy at the 24 combinations of m = 1, 2; r = 0.1, 0.15, 0.2, 0.25; and n = 1, 2, 3.

    Each value equals fuzzy_entropy with the same parameters. The tables name them as in
    fuzzy_entropy_grid_m2_r0.2_n3.

    Parameters
    ----------
    samples
        Of any shape.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    return of_each_row("fuzzy_entropy_grid", samples, None, axis, jobs, {})


def sample_entropy(
    samples: ArrayLike,
    *,
    m: int = 2,
    r: float = 0.2,
    axis: int = -1,
    jobs: int = 1,
) -> Array:
    """Sample entropy (Richman and Moorman 2000).

    −ln(A/B), where B and A count the pairs among the first N−m templates of m and of m+1 samples whose
    Chebyshev distance is below r times the epoch's SD. With no match it is missing.

    Equals antropy's sample_entropy, which gives infinity where this is missing.

    Parameters
    ----------
    samples
        Of any shape.
    m
        The length of the vectors compared.
    r
        The tolerance, in units of the epoch's SD.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "m": m,
        "r": r,
    }
    return single("sample_entropy", samples, axis, jobs, settings)


def approximate_entropy(
    samples: ArrayLike,
    *,
    m: int = 2,
    r: float = 0.2,
    axis: int = -1,
    jobs: int = 1,
) -> Array:
    """Approximate entropy (Pincus 1991).

    Φ(m) − Φ(m+1), where Φ(k) is the mean logarithm of the share of templates of k samples within r times the
    epoch's SD of each one, itself included.

    Equals antropy's app_entropy.

    Parameters
    ----------
    samples
        Of any shape.
    m
        The length of the vectors compared.
    r
        The tolerance, in units of the epoch's SD.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "m": m,
        "r": r,
    }
    return single("approximate_entropy", samples, axis, jobs, settings)


def lempel_ziv(
    samples: ArrayLike,
    *,
    axis: int = -1,
    jobs: int = 1,
) -> Array:
    """Lempel–Ziv complexity (Lempel and Ziv 1976).

    c·log₂N/N, where c is the LZ76 count of phrases in the epoch written as 1 at or above its median and 0
    below.

    Equals antropy's lziv_complexity(bits, normalize=True). NeuroKit2 splits at the mean by default.

    Parameters
    ----------
    samples
        Of any shape.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    return single("lempel_ziv", samples, axis, jobs, {})


def permutation_entropy(
    samples: ArrayLike,
    *,
    order: int = 3,
    delay: int = 1,
    axis: int = -1,
    jobs: int = 1,
) -> Array:
    """Permutation entropy (Bandt and Pompe 2002).

    The Shannon entropy of the orderings of samples taken a delay apart, divided by its greatest possible value.
    Of two equal samples the earlier counts as lower.

    Equals antropy's perm_entropy(normalize=True); antropy's default is in bits.

    Parameters
    ----------
    samples
        Of any shape.
    order
        How many samples are ordered.
    delay
        How far apart they are.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "order": order,
        "delay": delay,
    }
    return single("permutation_entropy", samples, axis, jobs, settings)


def multiscale_sample_entropy(
    samples: ArrayLike,
    *,
    m: int = 2,
    r: float = 0.2,
    scales: int = 10,
    r_policy: Literal["fixed", "per_scale"] = "fixed",
    refined_composite: bool | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Multiscale sample entropy (Costa et al. 2002), by output.

    Sample entropy of the means of consecutive runs of 1, 2, … samples, and its mean over those scales, which is
    missing in an epoch where any scale is.

    The tables give that mean under the plain name. Equals EntropyHub's MSEn with coarse graining: RadNew=0 for
    fixed, and RadNew=1 for per_scale. With fixed, the refined composite form equals its cMSEn with
    Refined=True.

    Parameters
    ----------
    samples
        Of any shape.
    m
        The length of the vectors compared.
    r
        The tolerance, in units of the epoch's SD.
    scales
        The coarsest scale, in samples.
    r_policy
        With fixed, r is relative to the original epoch's SD at every scale; with per_scale, to each coarse
        signal's own SD.
    refined_composite
        At each scale, pool the matches of the coarse signals that start at each sample. It varies less in short
        epochs.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "m": m,
        "r": r,
        "scales": scales,
        "r_policy": r_policy,
        "refined_composite": refined_composite,
    }
    return of_each_row("multiscale_sample_entropy", samples, None, axis, jobs, settings)


def multiscale_fuzzy_entropy(
    samples: ArrayLike,
    *,
    m: int = 2,
    r: float = 0.2,
    n: float = 2,
    scales: int = 10,
    r_policy: Literal["fixed", "per_scale"] = "fixed",
    refined_composite: bool | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Multiscale fuzzy entropy (Costa et al. 2002; Chen et al. 2007), by output.

    Fuzzy entropy of the means of consecutive runs of 1, 2, … samples, and its mean over those scales.

    The tables give that mean under the plain name. With fixed, equals EntropyHub's MSEn of FuzzEn. With
    per_scale the coarse signal is scaled to SD 1, whereas EntropyHub scales r, which differs unless n = 1. The
    refined composite form pools the mean memberships that its FuzzEn gives for each shifted signal of means.
    Its cMSEn takes SDs and not means there, and differs.

    Parameters
    ----------
    samples
        Of any shape.
    m
        The length of the vectors compared.
    r
        The tolerance, in units of the epoch's SD.
    n
        The steepness of the membership function.
    scales
        The coarsest scale, in samples.
    r_policy
        With fixed, r is relative to the original epoch's SD at every scale; with per_scale, to each coarse
        signal's own SD.
    refined_composite
        At each scale, pool the matches of the coarse signals that start at each sample. It varies less in short
        epochs.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "m": m,
        "r": r,
        "n": n,
        "scales": scales,
        "r_policy": r_policy,
        "refined_composite": refined_composite,
    }
    return of_each_row("multiscale_fuzzy_entropy", samples, None, axis, jobs, settings)


def higuchi_dimension(
    samples: ArrayLike,
    *,
    k_max: int = 10,
    axis: int = -1,
    jobs: int = 1,
) -> Array:
    """Higuchi dimension (Higuchi 1988).

    The slope of ln L(k) against ln(1/k) for k = 1 to k_max, where L(k) is the curve's mean length in steps of k
    samples.

    Equals antropy's higuchi_fd.

    Parameters
    ----------
    samples
        Of any shape.
    k_max
        In samples.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "k_max": k_max,
    }
    return single("higuchi_dimension", samples, axis, jobs, settings)


def detrended_fluctuation(
    samples: ArrayLike,
    *,
    shortest: int = 4,
    axis: int = -1,
    jobs: int = 1,
) -> Array:
    """Detrended fluctuation exponent (Peng et al. 1994).

    The log–log slope of the running sum's root mean square about a line, against window size, for windows that
    do not overlap and grow by a fifth up to a tenth of the epoch. It is of the signal, not of its envelope.

    Equals antropy's detrended_fluctuation. NeuroKit2 overlaps its windows by default.

    Parameters
    ----------
    samples
        Of any shape.
    shortest
        In samples.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "shortest": shortest,
    }
    return single("detrended_fluctuation", samples, axis, jobs, settings)


def stationary_duration(
    samples: ArrayLike,
    rate: float,
    *,
    by: Literal["dynamics", "mean", "variance"] = "dynamics",
    symbols: int = 14,
    dimension: int = 5,
    delay: int | Literal["auto"] = 30,
    threshold: float = 0.32,
    overlap: float = 0,
    surrogates: int = 5,
    seconds: float,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Stationary duration (Latchoumane et al.), by output.

    Successive windows, each one epoch long, are compared by Σ(Q−R)²/(Q+R) over the cells of their symbolic
    embeddings, or by the difference of their means or variances. A comparison more than the threshold above the
    series' mean, in SDs, is a transition; the value is the mean time between transitions. A rejected epoch ends
    a run. A stationary signal also gives about 2.7 windows, so the same is computed for phase-randomised
    copies.

    The tables call that stationary_duration_surrogate. The paper's threshold rule is ambiguous; this reading
    standardises the series of comparisons.

    Parameters
    ----------
    samples
        Of any shape.
    rate
        In hertz.
    by
        What is compared between windows.
    symbols
        How many levels the signal is binned into.
    dimension
        The length of the embedded vectors.
    delay
        Or the first minimum of each channel's mutual information.
    threshold
        Above this, a comparison is a transition.
    overlap
        The share of a window that the next one repeats.
    surrogates
        How many phase-randomised copies make the baseline.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "by": by,
        "symbols": symbols,
        "dimension": dimension,
        "delay": delay,
        "threshold": threshold,
        "overlap": overlap,
        "surrogates": surrogates,
        "seconds": seconds,
    }
    return of_each_row("stationary_duration", samples, rate, axis, jobs, settings)


def relative_power(
    samples: ArrayLike,
    rate: float,
    *,
    bands: Bands | None = None,
    spectrum: Spectrum | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Relative power (Monge et al. 2015), by output.

    A band's share of the mean spectrum's sum over all the bands. A band holds its lower edge and not its upper.

    The shares sum to 1. Libraries that integrate by Simpson's rule, or divide by the whole spectrum, differ
    slightly.

    Parameters
    ----------
    samples
        Of any shape.
    rate
        In hertz.
    bands
        If absent, all of the five usual bands. A range such as "9-11 Hz" is a band too. Give their names, or a
        dict of their edges in hertz.
    spectrum
        "autocorrelation" if absent, "welch" or "multitaper"; or a recipe's section of this name.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "bands": bands,
        "spectrum": spectrum,
        "seconds": seconds,
    }
    return of_each_row("relative_power", samples, rate, axis, jobs, settings)


def absolute_power(
    samples: ArrayLike,
    rate: float,
    *,
    bands: Bands | None = None,
    spectrum: Spectrum | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Absolute power (Monge et al. 2015), by output.

    The mean spectral density summed over a band's bins, times the width of a bin, in the signal's SI unit
    squared.

    Equals the same sum of SciPy's periodogram or welch, or of MNE's psd_array_multitaper with
    normalization="full".

    Parameters
    ----------
    samples
        Of any shape.
    rate
        In hertz.
    bands
        If absent, all of the five usual bands. A range such as "9-11 Hz" is a band too. Give their names, or a
        dict of their edges in hertz.
    spectrum
        "autocorrelation" if absent, "welch" or "multitaper"; or a recipe's section of this name.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "bands": bands,
        "spectrum": spectrum,
        "seconds": seconds,
    }
    return of_each_row("absolute_power", samples, rate, axis, jobs, settings)


def power_ratio(
    samples: ArrayLike,
    rate: float,
    *,
    ratios: Sequence[str] = ("theta/beta", "theta/alpha"),
    bands: Bands | None = None,
    spectrum: Spectrum | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Power ratio (Monge et al. 2015), by output.

    One band's power in the mean spectrum divided by another's.

    The tables give the ratio as the band. It is a ratio of summed power, not of mean density, so it depends on
    the bands' widths.

    Parameters
    ----------
    samples
        Of any shape.
    rate
        In hertz.
    ratios
        Each is two bands with a slash between.
    bands
        A dict of the bands' edges in hertz.
    spectrum
        "autocorrelation" if absent, "welch" or "multitaper"; or a recipe's section of this name.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "ratios": ratios,
        "bands": bands,
        "spectrum": spectrum,
        "seconds": seconds,
    }
    return of_each_row("power_ratio", samples, rate, axis, jobs, settings)


def spectral_entropy(
    samples: ArrayLike,
    *,
    axis: int = -1,
    jobs: int = 1,
) -> Array:
    """Spectral entropy (Inouye et al. 1991).

    The Shannon entropy of each epoch's periodogram scaled to sum to 1, divided by the logarithm of the number
    of bins. In a band, only that band's bins count.

    Broadband, it equals antropy's spectral_entropy(method="fft", normalize=True), whatever the recipe's
    spectrum.

    Parameters
    ----------
    samples
        Of any shape.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    return single("spectral_entropy", samples, axis, jobs, {})


def aperiodic(
    samples: ArrayLike,
    rate: float,
    *,
    range: Sequence[float] = (2, 40),
    alpha_range: Sequence[float] = (7, 14),
    peak_width: Sequence[float] = (1, 8),
    max_peaks: int = 6,
    min_peak_height: float = 0.1,
    r_squared: bool | None = None,
    spectrum: Spectrum | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Aperiodic fit (Donoghue et al. 2020), by output.

    The mean spectrum's log₁₀ is fitted as offset − exponent·log₁₀f plus Gaussian peaks, within the pass band.
    The offset is of the density in SI units. The alpha peak is the centre of the highest peak in the alpha
    range, and is missing if there is none.

    The tables give aperiodic_exponent, aperiodic_offset and aperiodic_alpha_peak. A change of exponent alone
    moves both band ratios and entropy. Follows specparam's algorithm without a knee. Its own defaults allow any
    number of peaks of any height, 0.5 to 12 Hz wide. Where two Gaussians share one bump, the two libraries can
    split it differently, which moves the alpha peak by some tenths of a hertz.

    Parameters
    ----------
    samples
        Of any shape.
    rate
        In hertz.
    range
        Cut to the pass band.
    alpha_range
        Where the alpha peak is looked for.
    peak_width
        The limits of twice a peak's SD.
    max_peaks
        How many peaks may be fitted.
    min_peak_height
        In log₁₀ power above the power law.
    r_squared
        Also give aperiodic_r_squared, the squared correlation of the whole model with the log₁₀ spectrum.
    spectrum
        "autocorrelation" if absent, "welch" or "multitaper"; or a recipe's section of this name.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "range": range,
        "alpha_range": alpha_range,
        "peak_width": peak_width,
        "max_peaks": max_peaks,
        "min_peak_height": min_peak_height,
        "r_squared": r_squared,
        "spectrum": spectrum,
        "seconds": seconds,
    }
    return of_each_row("aperiodic", samples, rate, axis, jobs, settings)


def phase_amplitude_coupling(
    samples: ArrayLike,
    rate: float,
    *,
    phase: str = "theta",
    amplitude: str = "gamma",
    bands: Bands | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Phase–amplitude coupling (Tort et al. 2010), by output.

    The modulation index: 1 − H/ln 18, where H is the entropy of one band's mean envelope over 18 bins of
    another band's phase, pooled over epochs.

    Less data gives a higher index, so compare equal numbers of epochs. The amplitude band must be at least
    twice as wide as the phase frequency.

    Parameters
    ----------
    samples
        Of any shape.
    rate
        In hertz.
    phase
        The slow band.
    amplitude
        The fast band.
    bands
        A dict of the bands' edges in hertz.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "phase": phase,
        "amplitude": amplitude,
        "bands": bands,
        "seconds": seconds,
    }
    return of_each_row("phase_amplitude_coupling", samples, rate, axis, jobs, settings)


def coherence(
    samples: ArrayLike,
    rate: float,
    *,
    bands: Bands | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Coherence (Khadmaoui et al. 2016), by output.

    |Sxy|²/(Sxx·Syy) from the demeaned, Hann-windowed epochs' mean spectra, averaged over the band's bins.
    Unrelated signals give 1/K over K epochs, and one epoch always gives 1, so it is refused.

    Each bin equals the square of mne-connectivity's coh in fourier mode, and SciPy's coherence without overlap
    up to the window's symmetry.

    Parameters
    ----------
    samples
        Epochs, channels and times; or channels and times.
    rate
        In hertz.
    bands
        If absent, all of the five usual bands. A range such as "9-11 Hz" is a band too. Give their names, or a
        dict of their edges in hertz.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core. They share out the bands.
    """
    settings = {
        "bands": bands,
        "seconds": seconds,
    }
    return of_pairs("coherence", samples, rate, axis, jobs, settings)


def phase_locking(
    samples: ArrayLike,
    rate: float,
    *,
    bands: Bands | None = None,
    batched: bool | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Phase-locking value (Lachaux et al. 1999), by output.

    The continuous signal is band-passed and its analytic phase taken. In each epoch the value is the modulus of
    the mean of exp(iΔφ) over time; it is then averaged over epochs.

    It averages over time, whereas mne-connectivity's spectral_connectivity_epochs averages over epochs. The
    signal's ends wrap round as in SciPy's hilbert, except past 8 million samples in all, where they are
    reflected.

    Parameters
    ----------
    samples
        Epochs, channels and times; or channels and times. Each epoch is filtered by itself, and its edges then
        move the value, most in slow bands. Where you have the continuous signal, give that with `seconds`.
    rate
        In hertz.
    bands
        If absent, all of the five usual bands. A range such as "9-11 Hz" is a band too. Give their names, or a
        dict of their edges in hertz.
    batched
        Filter sixteen signals at once. That is faster with many channels, and rounds differently, by about
        1e-5.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core. They share out the bands.
    """
    settings = {
        "bands": bands,
        "batched": batched,
        "seconds": seconds,
    }
    return of_pairs("phase_locking", samples, rate, axis, jobs, settings)


def spectral_similarity(
    samples: ArrayLike,
    rate: float,
    *,
    bands: Bands | None = None,
    spectrum: Spectrum | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Spectral similarity (Khadmaoui et al. 2016), by output.

    1 − √(Σ(Px−Py)²/2), with each channel's mean spectrum scaled to sum to 1 within the band.

    The paper's printed formula is garbled; this reading has the range of 0 to 1 that it states.

    Parameters
    ----------
    samples
        Epochs, channels and times; or channels and times.
    rate
        In hertz.
    bands
        If absent, all of the five usual bands. A range such as "9-11 Hz" is a band too. Give their names, or a
        dict of their edges in hertz.
    spectrum
        "autocorrelation" if absent, "welch" or "multitaper"; or a recipe's section of this name.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core. They share out the bands.
    """
    settings = {
        "bands": bands,
        "spectrum": spectrum,
        "seconds": seconds,
    }
    return of_pairs("spectral_similarity", samples, rate, axis, jobs, settings)


def imaginary_coherence(
    samples: ArrayLike,
    rate: float,
    *,
    bands: Bands | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Imaginary coherence (Nolte et al. 2004), by output.

    |Im Sxy|/√(Sxx·Syy), averaged over the band's bins. One source seen by two sensors has no lag, and adds
    nothing to it.

    Each bin equals the absolute value of mne-connectivity's imcoh, whose sign depends on the order of the pair.

    Parameters
    ----------
    samples
        Epochs, channels and times; or channels and times.
    rate
        In hertz.
    bands
        If absent, all of the five usual bands. A range such as "9-11 Hz" is a band too. Give their names, or a
        dict of their edges in hertz.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core. They share out the bands.
    """
    settings = {
        "bands": bands,
        "seconds": seconds,
    }
    return of_pairs("imaginary_coherence", samples, rate, axis, jobs, settings)


def weighted_phase_lag(
    samples: ArrayLike,
    rate: float,
    *,
    bands: Bands | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Weighted phase-lag index (Vinck et al. 2011), by output.

    |Σ Im Sxy|/Σ|Im Sxy| over epochs, averaged over the band's bins.

    Equals mne-connectivity's wpli in fourier mode, not the debiased square. Fewer epochs give higher values.

    Parameters
    ----------
    samples
        Epochs, channels and times; or channels and times.
    rate
        In hertz.
    bands
        If absent, all of the five usual bands. A range such as "9-11 Hz" is a band too. Give their names, or a
        dict of their edges in hertz.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core. They share out the bands.
    """
    settings = {
        "bands": bands,
        "seconds": seconds,
    }
    return of_pairs("weighted_phase_lag", samples, rate, axis, jobs, settings)


def envelope_correlation(
    samples: ArrayLike,
    rate: float,
    *,
    bands: Bands | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Orthogonalised envelope correlation (Hipp et al. 2012), by output.

    In each epoch, the absolute correlation of one band-passed channel's envelope with the envelope of the part
    of the other that is out of phase with it, averaged over both directions and over epochs.

    Equals mne-connectivity's envelope_correlation with its defaults.

    Parameters
    ----------
    samples
        Epochs, channels and times; or channels and times. Each epoch is filtered by itself, and its edges then
        move the value, most in slow bands. Where you have the continuous signal, give that with `seconds`.
    rate
        In hertz.
    bands
        If absent, all of the five usual bands. A range such as "9-11 Hz" is a band too. Give their names, or a
        dict of their edges in hertz.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core. They share out the bands.
    """
    settings = {
        "bands": bands,
        "seconds": seconds,
    }
    return of_pairs("envelope_correlation", samples, rate, axis, jobs, settings)


def debiased_phase_lag(
    samples: ArrayLike,
    rate: float,
    *,
    bands: Bands | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Debiased weighted phase-lag index (Vinck et al. 2011), by output.

    The sum of Im Sxy·Im Sxy′ over all pairs of different Hann-windowed epochs, divided by the sum of those
    products' sizes, and averaged over the band's bins. It estimates the square of the weighted phase-lag index.
    Unrelated signals give about 0, and so can give less, however few the epochs.

    Equals mne-connectivity's wpli2_debiased in fourier mode.

    Parameters
    ----------
    samples
        Epochs, channels and times; or channels and times.
    rate
        In hertz.
    bands
        If absent, all of the five usual bands. A range such as "9-11 Hz" is a band too. Give their names, or a
        dict of their edges in hertz.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core. They share out the bands.
    """
    settings = {
        "bands": bands,
        "seconds": seconds,
    }
    return of_pairs("debiased_phase_lag", samples, rate, axis, jobs, settings)


def periodic_power(
    samples: ArrayLike,
    rate: float,
    *,
    bands: Bands | None = None,
    range: Sequence[float] = (2, 40),
    peak_width: Sequence[float] = (1, 8),
    max_peaks: int = 6,
    min_peak_height: float = 0.1,
    spectrum: Spectrum | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Periodic power (Donoghue et al. 2020), by output.

    The mean, over those of a band's bins that lie in the fitted range, of the mean spectrum's log₁₀ less the
    power law of the aperiodic fit. Unlike a share of power, it does not move when only the exponent does.

    It is the mean over the same bins of specparam's spectrum less its aperiodic fit.

    Parameters
    ----------
    samples
        Of any shape.
    rate
        In hertz.
    bands
        If absent, all of the five usual bands. A range such as "9-11 Hz" is a band too. Give their names, or a
        dict of their edges in hertz.
    range
        Cut to the pass band.
    peak_width
        The limits of twice a peak's SD.
    max_peaks
        How many peaks may be fitted.
    min_peak_height
        In log₁₀ power above the power law.
    spectrum
        "autocorrelation" if absent, "welch" or "multitaper"; or a recipe's section of this name.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "bands": bands,
        "range": range,
        "peak_width": peak_width,
        "max_peaks": max_peaks,
        "min_peak_height": min_peak_height,
        "spectrum": spectrum,
        "seconds": seconds,
    }
    return of_each_row("periodic_power", samples, rate, axis, jobs, settings)


def hjorth(
    samples: ArrayLike,
    *,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Hjorth parameters (Hjorth 1970), by output.

    Mobility is the SD of the differences between samples over the SD of the samples, so it depends on the
    sampling rate. Complexity is the mobility of those differences over that of the samples.

    Equals antropy's hjorth_params. The tables call them hjorth_mobility and hjorth_complexity.

    Parameters
    ----------
    samples
        Of any shape.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    return of_each_row("hjorth", samples, None, axis, jobs, {})


def dispersion_entropy(
    samples: ArrayLike,
    *,
    m: int = 2,
    classes: int = 3,
    delay: int = 1,
    axis: int = -1,
    jobs: int = 1,
) -> Array:
    """Dispersion entropy (Rostaghi and Azami 2016).

    Each sample falls into one of some classes that are equally likely under a normal distribution with the
    epoch's mean and SD. The value is the Shannon entropy, in nats, of the patterns of m classes a delay apart.

    Equals EntropyHub's DispEn, whose default is also not divided by its greatest value, m·ln(classes).

    Parameters
    ----------
    samples
        Of any shape.
    m
        How many samples make a pattern.
    classes
        How many levels of amplitude are told apart.
    delay
        How far apart they are.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "m": m,
        "classes": classes,
        "delay": delay,
    }
    return single("dispersion_entropy", samples, axis, jobs, settings)


def weighted_permutation_entropy(
    samples: ArrayLike,
    *,
    order: int = 3,
    delay: int = 1,
    axis: int = -1,
    jobs: int = 1,
) -> Array:
    """Weighted permutation entropy (Fadlallah et al. 2013).

    The Shannon entropy of the orderings of samples taken a delay apart, each counted by the variance of its
    samples, divided by its greatest possible value. Large waves thus weigh more than small noise.

    Equals ordpy's weighted_permutation_entropy.

    Parameters
    ----------
    samples
        Of any shape.
    order
        How many samples are ordered.
    delay
        How far apart they are.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core.
    """
    settings = {
        "order": order,
        "delay": delay,
    }
    return single("weighted_permutation_entropy", samples, axis, jobs, settings)


def phase_slope_index(
    samples: ArrayLike,
    rate: float,
    *,
    bands: Bands | None = None,
    seconds: float | None = None,
    axis: int = -1,
    jobs: int = 1,
) -> dict[str, Array]:
    """Phase slope index (Nolte et al. 2008), by output.

    Im Σ C*(f)·C(f + δf) over the neighbouring bins that lie strictly within the band, where C is the coherency
    of the Hann-windowed epochs. It is positive where the first channel leads the second, and changes sign with
    their order. Between two regions it is the mean from the first to the second, and over all channels the mean
    of its size.

    Equals mne-connectivity's phase_slope_index in fourier mode, from the seed to the target. It is not divided
    by its standard error. A lead in time is no proof of a cause.

    Parameters
    ----------
    samples
        Epochs, channels and times; or channels and times.
    rate
        In hertz.
    bands
        If absent, all of the five usual bands. A range such as "9-11 Hz" is a band too. Give their names, or a
        dict of their edges in hertz.
    seconds
        Cut the signal into epochs of this length, and measure over those.
    axis
        That of time.
    jobs
        How many threads to use, or -1 for one on each core. They share out the bands.
    """
    settings = {
        "bands": bands,
        "seconds": seconds,
    }
    return of_pairs("phase_slope_index", samples, rate, axis, jobs, settings)
