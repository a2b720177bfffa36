//! Steps that mix channels. They commute with filtering, so they are done on the recorded samples, and a job then
//! filters only its own channels.

use crate::numeric::add_scaled;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Spatial {
    /// Channels that have no values.
    pub dropped: Vec<usize>,
    /// Channels that get the preparation's reference. Unless that is another, their own mean is subtracted from each.
    pub averaged: Vec<usize>,
    /// Removed in turn, after the reference.
    pub projections: Vec<Projection>,
    /// Channels that a projection rebuilds, whatever was recorded on them.
    pub rebuilt: Vec<usize>,
}

/// Subtracts `pattern` times the source that `weights` make.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Projection {
    pub weights: Vec<f64>,
    pub pattern: Vec<f64>,
}

impl Projection {
    pub fn source(&self, rows: &[Vec<f64>]) -> Vec<f64> {
        let mut source = vec![0.0; rows[0].len()];
        for (&weight, row) in self.weights.iter().zip(rows).filter(|(weight, _)| **weight != 0.0) {
            add_scaled(&mut source, weight, row);
        }
        source
    }

    fn remove(&self, rows: &mut [Vec<f64>]) {
        let source = self.source(rows);
        for (&weight, row) in self.pattern.iter().zip(rows).filter(|(weight, _)| **weight != 0.0) {
            add_scaled(row, -weight, &source);
        }
    }
}

impl Spatial {
    pub fn mixes(&self) -> bool {
        !self.averaged.is_empty() || !self.projections.is_empty()
    }

    /// A channel that is not `sound` here stays out of the average.
    pub(super) fn subtract_average(&self, rows: &mut [Vec<f64>], sound: &[bool]) {
        let count = self.averaged.iter().filter(|&&channel| sound[channel]).count() as f64;
        let mut average = Projection { weights: vec![0.0; rows.len()], pattern: vec![0.0; rows.len()] };
        for &channel in &self.averaged {
            (average.weights[channel], average.pattern[channel]) =
                (if sound[channel] { 1.0 / count } else { 0.0 }, 1.0);
        }
        average.remove(rows);
    }

    pub(super) fn project(&self, rows: &mut [Vec<f64>]) {
        self.projections.iter().for_each(|projection| projection.remove(rows));
    }
}
