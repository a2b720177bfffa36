//! Neighbouring sensors record similar signals. Where they do not, the names are probably in the wrong order.

use crate::numeric::panels::Panels;
use crate::numeric::{add_scaled, correlation, finite, ranks, standardised};
use crate::prepare::Stream;
use crate::problem::Result;
use crate::recording::positions::cosine;
use crate::recording::{ChannelKind, labels};

const SURVEYED_SECONDS: f64 = 20.0;
const FEWEST_SENSORS: usize = 12;
/// Above this, the order is doubted.
pub const DOUBTFUL_FROM: f64 = -0.25;

/// The rank correlation, over pairs of channels, between their distance and the correlation of their signals.
pub fn distance_correlation(stream: Stream) -> Result<Option<f64>> {
    let (preparation, sensors) = (stream.preparation, &stream.preparation.sensors);
    // Planar gradiometers share a place and differ in direction.
    let Some(kind) = sensors.iter().map(|sensor| sensor.kind).find(|&kind| kind != ChannelKind::Gradiometer) else {
        return Ok(None);
    };
    let placed: Vec<usize> =
        (0..sensors.len()).filter(|&row| sensors[row].kind == kind && sensors[row].position.is_some()).collect();
    // Derivations that share an electrode are alike or opposite wherever they lie.
    if placed.len() < FEWEST_SENSORS || labels::is_bipolar(sensors) {
        return Ok(None);
    }
    let stretch = crate::numeric::argmax(preparation.stretches.iter().map(|stretch| stretch.samples as f64));
    let whole = preparation.stretches[stretch].samples;
    let length = whole.min((SURVEYED_SECONDS * preparation.applied.rate).min(5000.0) as u64);
    let rows = stream.read(
        0..sensors.len(),
        stretch,
        (whole - length) / 2..(whole + length) / 2,
        std::slice::from_ref(&(0..length as usize)),
    )?;
    let scaled = |&row: &usize| {
        Some((
            sensors[row].position?,
            standardised(&rows[row].0).filter(|_| rows[row].1[0] && !stream.spatial.dropped.contains(&row))?,
        ))
    };
    let (positions, mut signals): (Vec<_>, Vec<_>) = placed.iter().filter_map(scaled).unzip();
    // What all channels share, such as their reference, says nothing of where they are.
    let mut common = vec![0.0; length as usize];
    signals.iter().for_each(|signal| add_scaled(&mut common, 1.0 / positions.len() as f64, signal));
    signals.iter_mut().for_each(|signal| add_scaled(signal, -1.0, &common));
    let mut panels = Panels::new(signals.len().max(1));
    panels.extend(length as usize, |row| signals.get(row).into_iter().flatten().copied());
    let moments = panels.moments();
    let pairs = (0..positions.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let pair = |(a, b): (usize, usize)| {
        (-cosine(positions[a], positions[b]), moments[a][b] / (moments[a][a] * moments[b][b]).sqrt())
    };
    let (distances, likeness): (Vec<f64>, Vec<f64>) = pairs.map(pair).unzip();
    Ok(finite(correlation(&ranks(&distances), &ranks(&likeness))).filter(|_| positions.len() >= FEWEST_SENSORS))
}
