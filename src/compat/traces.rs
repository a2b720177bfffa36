//! The three montages of the released viewer, and its tiles.

use crate::prepare::Stream;
use crate::problem::Result;
use crate::reading::{Display, Layer, SCREEN_COLUMNS, Traces, samples_within};
use crate::recording::{Channel, Recording, Segment, labels};
use crate::steps::{AverageReference, DoubleBanana, Step};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Montage {
    Referential,
    Average,
    DoubleBanana,
}

/// A line of the viewer: an analysed channel, perhaps less another.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Derivation {
    pub name: String,
    pub row: usize,
    pub less: Option<usize>,
    /// What the tiles' values are in.
    pub unit: String,
}

impl Montage {
    /// One for each line of a [`tile`].
    pub fn derivations(self, sensors: &[Channel]) -> Vec<Derivation> {
        let line = |name: String, row: usize, less| Derivation {
            name,
            row,
            less,
            unit: sensors[row].unit.customary().0.to_owned(),
        };
        if self == Self::DoubleBanana {
            return DoubleBanana::links(sensors).into_iter().map(|(name, [a, b])| line(name, a, Some(b))).collect();
        }
        sensors
            .iter()
            .enumerate()
            .map(|(row, sensor)| line(labels::short_name(&sensor.name).to_owned(), row, None))
            .collect()
    }

    /// The signal through this montage's step. The `bad` channels stay out of an average.
    fn applied(self, signal: Rc<Recording>, bad: &[usize]) -> Result<Rc<Recording>> {
        match self {
            Self::Referential => Ok(signal),
            Self::Average => AverageReference::without(bad.to_vec()).apply(signal).map(Rc::new),
            Self::DoubleBanana => DoubleBanana::default().apply(signal).map(Rc::new),
        }
    }
}

/// The signal as recorded and as cleaned. It reads only these seconds, and the filter's reach around them.
pub fn tile(stream: Stream, montage: Montage, seconds: Range<f64>) -> Result<[Layer; 2]> {
    let preparation = stream.preparation;
    let layer = |is_cleaned: bool| {
        let rate = if is_cleaned { preparation.applied.rate } else { preparation.applied.recorded_rate };
        let mut segments = Vec::new();
        let mut rows = vec![Vec::new(); preparation.sensors.len()];
        for (index, stretch) in preparation.stretches.iter().enumerate() {
            let count = if is_cleaned { stretch.samples } else { stretch.recorded.end - stretch.recorded.start };
            let Range { start, end } = samples_within(&seconds, stretch.onset, rate, count);
            let read = match (start < end, is_cleaned) {
                (false, _) => continue,
                (_, true) => {
                    stream.read(0..rows.len(), index, start..end, &[])?.into_iter().map(|(row, _)| row).collect()
                }
                _ => stream
                    .recording
                    .read(&preparation.channels, stretch.recorded.start + start..stretch.recorded.start + end)?,
            };
            rows.iter_mut().zip(read).for_each(|(row, read): (_, Vec<f64>)| row.extend(read));
            segments.push(Segment { onset: stretch.onset + start as f64 / rate, seconds: (end - start) as f64 / rate });
        }
        let channels =
            preparation.sensors.iter().map(|sensor| Channel { rate, scale: 1.0, ..sensor.clone() }).collect();
        let held = Rc::new(Recording::new("memory", channels, segments, rows));
        Traces::of(montage.applied(held, &stream.spatial.dropped)?, &Display::default())
            .layer(seconds.clone(), SCREEN_COLUMNS)
    };
    if montage.derivations(&preparation.sensors).is_empty() {
        return Ok([(); 2].map(|()| Layer { columns: 1, extents: Vec::new() }));
    }
    Ok([layer(false)?, layer(true)?])
}
