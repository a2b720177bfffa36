//! An array of numbers as MATLAB and NumPy save it, and a recording made of nothing more.

use super::binary::{Endian, Number, Scaling};
use super::stored::{Encoding, Order, Stored};
use super::{Assumptions, Source, check_channel_count, not_a_recording};
use crate::problem::{Problem, Result};
use crate::recording::{Channel, Recording, Unstated, labels};

const MIN_SAMPLES: u64 = 16;

#[derive(Clone)]
pub struct Matrix {
    /// The first index moves fastest.
    pub shape: Vec<u64>,
    pub source: Source,
    pub number: Number,
    pub endian: Endian,
}

impl Matrix {
    pub fn count(&self) -> u64 {
        self.shape.iter().fold(1, |count, &length| count.saturating_mul(length))
    }

    /// The first `most` numbers.
    pub fn values(&self, most: usize) -> Result<Vec<f64>> {
        let count = self.count().min(most as u64) as usize;
        Ok(self.number.all(self.endian, &self.source.exactly(0, count * self.number.bytes(), "numbers")?))
    }

    pub fn encoding(&self, order: Order) -> Encoding {
        Encoding { number: self.number, endian: self.endian, order }
    }

    /// The longer side is time. `names` is asked for so many channels' names.
    pub fn recording(
        &self,
        format: &'static str,
        stated_rate: Option<f64>,
        names: impl Fn(usize) -> Option<Vec<String>>,
        assumptions: &Assumptions,
    ) -> Result<Recording> {
        let (rows, columns) = match self.shape.iter().copied().filter(|&length| length != 1).collect::<Vec<_>>()[..] {
            [length] if length >= MIN_SAMPLES => (length, 1),
            [rows, columns] if rows.max(columns) >= MIN_SAMPLES && self.count() > 0 => (rows, columns),
            [_, _, _, ..] => {
                return Err(Problem::new(
                    format!(
                        "its array has {} dimensions, so channels and samples cannot be told apart",
                        self.shape.len()
                    ),
                    "Save one matrix of channels by samples.",
                ));
            }
            _ => return Err(not_a_recording("it holds no matrix of samples")),
        };
        let count = check_channel_count(rows.min(columns))?;
        let rate = stated_rate.map_or_else(|| assumptions.rate_or_ask("the file states no sampling rate"), Ok)?;
        let names = names(count);
        let name =
            |index: usize| names.as_ref().map_or_else(|| labels::numbered_name(index), |names| names[index].clone());
        let channels = (0..count).map(|index| Channel::new(&name(index), "", rate)).collect();
        let mut stored = Stored::new(vec![Scaling::NONE; count]);
        let order = if rows >= columns { Order::ByChannel } else { Order::ByTime };
        stored.add(self.source.clone(), self.encoding(order), rows.max(columns));
        Ok(Recording {
            warnings: stored.shortfall(rows.max(columns), rate).into_iter().collect(),
            unstated: Unstated { rate: stated_rate.is_none(), names: names.is_none() },
            ..Recording::new(format, channels, stored.segments([], rate), stored)
        })
    }
}
