//! What the measures of two band-passed analytic signals share: a value in each epoch, averaged over the epochs.

use super::super::{Accumulator, Context, Measure, Output, Site};
use crate::problem::Result;
use crate::settings::Settings;
use crate::signal::fir::Fir;
use std::ops::Range;
use std::rc::Rc;

/// A pair's values summed over epochs, and how many there were.
pub type Sum = (f64, usize);

pub struct BandSums {
    pub filters: Rc<[Fir]>,
    /// By band, then by pair.
    pub sums: Vec<Vec<Sum>>,
    /// The bands that are worked out.
    pub wanted: Range<usize>,
}

impl BandSums {
    pub fn means(self) -> Vec<Vec<Site>> {
        let mean = |(sum, count): Sum| Site::new(sum / count as f64, count);
        self.sums.into_iter().map(|sums| sums.into_iter().map(mean).collect()).collect()
    }
}

pub fn in_bands<A: Accumulator + 'static>(
    settings: &Settings,
    context: &Context,
    accumulator: impl Fn(BandSums) -> A + 'static,
) -> Result<Measure> {
    let bands = context.chosen_bands(settings)?;
    let filters: Rc<[Fir]> = bands.iter().map(|band| band.filter(context.applied.rate)).collect();
    let shared = filters.clone();
    let start = move |rows: Range<usize>| {
        let sums = vec![vec![(0.0, 0); super::count(rows.len())]; shared.len()];
        accumulator(BandSums { filters: shared.clone(), sums, wanted: 0..shared.len() })
    };
    Ok(Measure::new(bands.iter().map(|band| Output::in_band(&band.name)).collect(), start).reaching(&filters))
}
