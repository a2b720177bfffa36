//! Measures that are a function of one epoch of one channel, averaged over epochs.

use super::{Accumulator, Context, Input, Measure, Output, Site, by_output};
use crate::numeric::{mean_of, standardised};
use crate::problem::Result;
use crate::settings::Settings;
use crate::signal::fir::Fir;
use crate::signal::surrogate::surrogates;
use std::rc::Rc;

type Function = dyn Fn(&[f64]) -> Vec<Option<f64>>;

/// The detail of the output that [`surrogate_count`] adds.
pub(crate) const LESS_SURROGATES: &str = "less surrogates";

pub(crate) fn surrogate_count(settings: &Settings) -> usize {
    settings.maybe_number("surrogates").unwrap_or(0.0) as usize
}

/// `function` takes an epoch scaled to mean 0 and SD 1, and gives a value for each of the `outputs`. With surrogates, the
/// first output less its mean over them comes last.
pub fn measure(
    settings: &Settings,
    context: &Context,
    mut outputs: Vec<Output>,
    function: impl Fn(&[f64]) -> Vec<Option<f64>> + 'static,
) -> Result<Measure> {
    let copies = surrogate_count(settings);
    let seed = context.seed;
    outputs.extend((copies > 0).then(|| Output::named("_less_surrogates", LESS_SURROGATES)));
    let function = move |epoch: &[f64]| {
        let mut values = function(epoch);
        if copies > 0 {
            let expected = mean_of(surrogates(epoch, copies, seed).iter().filter_map(|copy| function(copy)[0]));
            values.push(values[0].zip(expected).map(|(own, expected)| own - expected));
        }
        values
    };
    let bands = if settings.names("bands").is_empty() { Vec::new() } else { context.chosen_bands(settings)? };
    let in_bands =
        bands.iter().flat_map(|band| outputs.iter().map(|output| Output { band: band.name.clone(), ..output.clone() }));
    let (width, outputs) = (outputs.len(), if bands.is_empty() { outputs.clone() } else { in_bands.collect() });
    let filters: Rc<[Fir]> = bands.iter().map(|band| band.filter(context.applied.rate)).collect();
    let (function, shared, count): (Rc<Function>, _, _) = (Rc::new(function), filters.clone(), outputs.len());
    let start = move |rows: std::ops::Range<usize>| Courses {
        function: function.clone(),
        filters: shared.clone(),
        width,
        courses: vec![vec![Vec::new(); count]; rows.len()],
    };
    Ok(Measure { averages_epochs: true, ..Measure::new(outputs, start).reaching(&filters) })
}

/// As [`measure`], for one output.
pub fn single(
    settings: &Settings,
    context: &Context,
    function: impl Fn(&[f64]) -> Option<f64> + 'static,
) -> Result<Measure> {
    measure(settings, context, vec![Output::default()], move |epoch| vec![function(epoch)])
}

struct Courses {
    function: Rc<Function>,
    /// Empty for broadband.
    filters: Rc<[Fir]>,
    /// Outputs in each band.
    width: usize,
    /// By channel, output and epoch. Rejected epochs are here too, so that restoring one is free.
    courses: Vec<Vec<Vec<f64>>>,
}

impl Courses {
    fn values(&self, samples: &[f64]) -> Vec<f64> {
        let values = standardised(samples).map_or_else(|| vec![None; self.width], |scaled| (self.function)(&scaled));
        values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect()
    }
}

impl Accumulator for Courses {
    fn of_one_epoch(&self, samples: &[f64]) -> Option<Vec<f64>> {
        self.filters.is_empty().then(|| self.values(samples))
    }

    fn add(&mut self, input: &Input) {
        let block = input.block;
        for (row, signal) in block.rows.iter().enumerate() {
            for band in 0..self.filters.len().max(1) {
                let filtered = self.filters.get(band).map(|filter| filter.apply(signal));
                for epoch in block.epochs.clone() {
                    let values = match block.is_usable(row, epoch) {
                        true => self.values(&filtered.as_ref().unwrap_or(signal)[block.span(epoch)]),
                        false => vec![f64::NAN; self.width],
                    };
                    self.courses[row][band * self.width..].iter_mut().zip(values).for_each(|(all, own)| all.push(own));
                }
            }
        }
    }

    fn finish(self: Box<Self>) -> Vec<Vec<Site>> {
        let site = |course| Site { course, ..Site::new(f64::NAN, 0) };
        by_output(self.courses.into_iter().map(|courses| courses.into_iter().map(site).collect()))
    }
}
