//! Measures of plain arrays: any of them for the npm package, and the entropies of one epoch for timing beside other
//! libraries.

use crate::entropy::fuzzy::{self, Membership};
use crate::entropy::{lempel_ziv, matches};
use crate::numeric::random::Random;
use crate::numeric::standardised;
use crate::recording::{Channel, Recording, labels};
use crate::study::{Analysis, Recipe, arrays};
use js_sys::{Array, Float64Array};
use wasm_bindgen::prelude::*;

/// Pairs of an output's name and its values.
#[wasm_bindgen(js_name = measureArrays)]
pub fn measure_arrays(
    kind: &str,
    samples: &[f64],
    epochs: usize,
    channels: usize,
    rate: f64,
    settings: &str,
) -> Result<Array, JsError> {
    let outputs = arrays::measure(kind, samples, [epochs, channels], rate, settings)
        .map_err(|problem| JsError::new(&problem.to_string()))?;
    Ok(outputs.iter().map(|(name, values)| Array::of2(&name.into(), &Float64Array::from(&values[..]))).collect())
}

/// One value for each r with its n.
#[wasm_bindgen(js_name = fuzzyEntropies)]
pub fn fuzzy_entropies(epoch: &[f64], m: usize, r: &[f64], n: &[f64]) -> Vec<f64> {
    let memberships: Vec<_> = r.iter().zip(n).map(|(&r, &n)| Membership { r, n }).collect();
    fuzzy::fuzzy_entropies(&standardised(epoch).unwrap_or_default(), m, &memberships)
        .into_iter()
        .map(|value| value.unwrap_or(f64::NAN))
        .collect()
}

#[wasm_bindgen(js_name = sampleEntropy)]
pub fn sample_entropy(epoch: &[f64], m: usize, r: f64) -> Option<f64> {
    matches::sample_entropy(&standardised(epoch)?, m, r)
}

#[wasm_bindgen(js_name = approximateEntropy)]
pub fn approximate_entropy(epoch: &[f64], m: usize, r: f64) -> Option<f64> {
    matches::approximate_entropy(&standardised(epoch)?, m, r)
}

#[wasm_bindgen(js_name = lempelZiv)]
pub fn lempel_ziv(epoch: &[f64]) -> Option<f64> {
    lempel_ziv::lempel_ziv(epoch)
}

/// The weights that unmix `signals` rows of equal length, laid end to end, each with mean zero.
#[wasm_bindgen]
pub fn unmix(samples: &[f64], signals: usize, components: usize) -> Vec<f64> {
    let (mut panels, length) = (crate::numeric::panels::Panels::new(signals), samples.len() / signals);
    panels.extend(length, |signal| samples[signal * length..][..length].iter().copied());
    crate::cleaning::ica::picard::unmix(&panels, components, 1).weights.concat()
}

/// The maps that explain most of some peaks, of so many channels each, laid end to end.
#[wasm_bindgen(js_name = clusterPeaks)]
pub fn cluster_peaks(peaks: &[f64], channels: usize, classes: usize, starts: usize) -> Vec<f64> {
    let mut points = crate::numeric::kmeans::Points::new(channels);
    peaks.chunks(channels).for_each(|peak| points.add(peak));
    points.cluster(classes, starts, &mut Random::seeded(1)).map_or(Vec::new(), |found| found.directions.concat())
}

/// Of a square of weights: the mean clustering, the efficiency, the small-worldness, the leaf fraction and the diameter.
#[wasm_bindgen(js_name = describeGraph)]
pub fn describe_graph(weights: &[f64], densities: &[f64], nulls: usize) -> Vec<f64> {
    let rows = Vec::from_iter(weights.chunks(weights.len().isqrt()).map(<[f64]>::to_vec));
    let (clustering, whole) = crate::measures::graph::describe(&rows, densities, nulls, 1);
    [crate::numeric::mean(&clustering)].into_iter().chain(whole).collect()
}

/// By `recipe`, the first measure's outputs at each parcel, from EEG at these sites in rows of equal length.
#[wasm_bindgen(js_name = measureParcels)]
pub fn measure_parcels(samples: &[f64], sites: Vec<String>, rate: f64, recipe: &str) -> Result<Vec<f64>, JsError> {
    let mut channels = Vec::from_iter(sites.iter().map(|name| Channel::new(name, "V", rate)));
    labels::place(&mut channels);
    let rows = samples.chunks(samples.len() / sites.len()).map(<[f64]>::to_vec).collect();
    let measured = || -> crate::problem::Result<_> {
        let (recording, recipe) = (Recording::from_rows(channels, rows), Recipe::parse("The recipe", recipe)?);
        Analysis::new(&recording, &recipe)?.whole(&Default::default(), None)
    };
    let outcome = measured().map_err(|problem| JsError::new(&problem.to_string()))?;
    Ok(outcome.detail.measured[0].outputs.iter().flatten().map(|site| site.value).collect())
}
