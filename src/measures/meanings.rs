//! What a high and a low value of each measure mean, in one plain sentence.

use super::{Definition, LESS_SURROGATES};

/// `detail` is that of the measure's output, such as `exponent`.
pub(crate) fn meaning(definition: &Definition, detail: &str) -> &'static str {
    match (definition.kind, detail) {
        (_, LESS_SURROGATES) => {
            "Near zero, the spectrum alone accounts for the value; far from zero, the signal has an order that its spectrum does not show."
        }
        ("fuzzy_entropy" | "fuzzy_entropy_grid" | "sample_entropy" | "approximate_entropy", _) => {
            "High means an irregular signal that is hard to predict; low means a regular or slow one."
        }
        ("lempel_ziv", _) => {
            "High means that the signal keeps making new patterns, as noise does; low means that it repeats itself."
        }
        ("permutation_entropy" | "weighted_permutation_entropy", _) => {
            "High means that every order of ups and downs is about as common; low means that a few prevail."
        }
        ("multiscale_sample_entropy" | "multiscale_fuzzy_entropy", _) => {
            "High means irregular at fast and slow time scales alike; low means regular, or irregular only from one sample to the next."
        }
        ("higuchi_dimension", _) => "High, near 2, means a jagged trace; low, near 1, means a smooth one.",
        ("detrended_fluctuation", _) => {
            "High means that the signal's drifts persist for long; 0.5 means that it has no memory."
        }
        ("stationary_duration", _) => {
            "High means that the signal keeps its character for long; low means that it changes often."
        }
        ("relative_power", _) => {
            "High means that this band holds much of the signal's power; it also rises when another band falls."
        }
        ("absolute_power", _) => {
            "High means large waves in this band and low means small ones, which the skull and the sensors affect too."
        }
        ("power_ratio", _) => {
            "High means that the first band has much more power than the second; low means the reverse."
        }
        ("spectral_entropy", _) => {
            "High means power spread evenly over frequencies; low means power gathered in a few rhythms."
        }
        ("aperiodic", "exponent") => {
            "High means a steep spectrum, in which slow activity prevails; low means a flat one, with more fast activity."
        }
        ("aperiodic", "offset") => "High means more background power at every frequency; low means less.",
        ("aperiodic", "alpha peak") => "High means a fast alpha rhythm; low means a slow one.",
        ("aperiodic", _) => {
            "Near 1, a slope with peaks describes the spectrum well; low means that the fit's other values deserve little trust."
        }
        ("periodic_power", _) => {
            "High means a rhythm that stands out from the background in this band; near zero means none."
        }
        ("phase_amplitude_coupling", _) => {
            "High means that the fast rhythm swells at one phase of the slow one; low means that they are unrelated."
        }
        ("coherence" | "phase_locking", _) => {
            "High means that two sensors keep in step, which one source seen by both also causes; low means that they do not."
        }
        ("spectral_similarity", _) => {
            "High means that two sensors have spectra of the same shape; low means different shapes."
        }
        ("imaginary_coherence" | "weighted_phase_lag" | "debiased_phase_lag", _) => {
            "High means that one sensor steadily leads the other; near zero means no link, or one with no delay."
        }
        ("envelope_correlation", _) => {
            "High means that this rhythm swells and fades together at two sensors; near zero means that it does so independently."
        }
        ("dispersion_entropy", _) => {
            "High means that the signal moves between its levels in every way; low means that a few moves prevail."
        }
        ("hjorth", "complexity") => "High means a mix of slow and fast waves; low, near 1, means a single rhythm.",
        ("hjorth", _) => "High means a fast signal; low means a slow one.",
        ("phase_slope_index", _) => {
            "Above zero, the first sensor or region leads the second in this band; below zero, it follows."
        }
        ("graph", "strength") => {
            "High means that a sensor is strongly linked to the rest; the other values of a graph can follow it."
        }
        ("graph", "clustering") => "High means that a sensor's neighbours are strongly linked to each other too.",
        ("graph", "global efficiency") => "High means that few links lead from any sensor to any other.",
        ("graph", "small-worldness") => {
            "Above 1, the network has more local clusters than a random one, and paths nearly as short."
        }
        ("graph", "leaf fraction") => {
            "High means that the strongest links make a star about a few hubs; low means a chain."
        }
        ("graph", _) => "High means that the strongest links make a long chain; low means a star about a few hubs.",
        ("evoked", "latency") => "High means that the response peaks late; low means early.",
        ("evoked", _) => {
            "It is what follows each event alike; its sign depends on the reference, and does not mean more or less activity."
        }
        ("time_frequency", "power") => {
            "Above zero, a rhythm is stronger than in the baseline; below zero, it is weaker."
        }
        ("time_frequency", _) => {
            "Near 1, a rhythm has the same phase after every event; near zero, any phase, though few epochs raise it by chance."
        }
        ("microstates", "coverage") => {
            "High means that this map prevails for much of the time; the classes' shares sum to 1."
        }
        ("microstates", "duration") => "High means that this map lasts long once it has come.",
        ("microstates", "occurrence") => "High means that this map comes often.",
        ("microstates", "explained variance" | "total explained variance") => {
            "High means that the cohort's maps describe much of this recording's field."
        }
        ("microstates", "entropy rate" | "Lempel–Ziv complexity") => {
            "High means that the next map is hard to predict; low means that the maps last long or come in a set order."
        }
        ("microstates", _) => {
            "The field on the scalp keeps to one of a few maps for a moment, and then moves to another."
        }
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_measure_has_one_sentence() {
        for definition in crate::measures::all() {
            let sentence = super::meaning(definition, "");
            assert!(sentence.ends_with('.') && !sentence.contains(". "), "{}", definition.kind);
        }
    }
}
