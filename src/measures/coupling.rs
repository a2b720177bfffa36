use super::common::TIME_COURSE;
use super::{Accumulator, Definition, Family, Input, Measure, Output, Site};
use crate::numeric::{add_scaled, shannon_entropy};
use crate::settings::{Parameter, Shape};
use crate::signal::analytic::AnalyticBands;
use crate::signal::fir::Fir;
use std::rc::Rc;

const BINS: usize = 18;

pub const PHASE_AMPLITUDE: Definition = Definition {
    kind: "phase_amplitude_coupling",
    title: "Phase–amplitude coupling",
    family: Family::Spectral,
    formula: "The modulation index: 1 − H/ln 18, where H is the entropy of one band's mean envelope over 18 bins of another \
              band's phase, pooled over epochs.",
    source: "Tort et al. 2010",
    peers: "Less data gives a higher index, so compare equal numbers of epochs. The amplitude band must be at least twice as \
            wide as the phase frequency.",
    parameters: &[
        Parameter::new("phase", "Phase band", Shape::Text, "The slow band.").default("\"theta\""),
        Parameter::new("amplitude", "Amplitude band", Shape::Text, "The fast band.").default("\"gamma\""),
        TIME_COURSE,
    ],
    build: |settings, context| {
        let bands = [context.band(settings.word("phase"))?, context.band(settings.word("amplitude"))?];
        let filters: Rc<[Fir]> = bands.iter().map(|band| band.filter(context.applied.rate)).collect();
        let (outputs, shared) =
            (vec![Output::in_band(&format!("{}-{}", bands[0].name, bands[1].name))], filters.clone());
        let start = move |rows: std::ops::Range<usize>| Coupling {
            filters: shared.clone(),
            channels: vec![Default::default(); rows.len()],
        };
        Ok(Measure::new(outputs, start).reaching(&filters))
    },
};

/// The envelope's sum, and the number of samples, in each bin of phase.
#[derive(Clone, Default)]
struct Histogram([[f64; BINS]; 2]);

impl Histogram {
    fn modulation(&self) -> f64 {
        let means: Vec<f64> = self.0[0].iter().zip(self.0[1]).map(|(sum, count)| sum / count).collect();
        1.0 - shannon_entropy(&means) / libm::log(BINS as f64)
    }
}

struct Coupling {
    filters: Rc<[Fir]>,
    /// The pooled histogram, its number of epochs, and the index of each epoch alone.
    channels: Vec<(Histogram, usize, Vec<f64>)>,
}

impl Accumulator for Coupling {
    fn add(&mut self, input: &Input) {
        let mut bands = AnalyticBands::new(&self.filters, input.block.rows[0].len(), false);
        for (row, (pooled, count, course)) in self.channels.iter_mut().enumerate() {
            let transform = bands.transform(&input.block.rows[row]);
            // Undoes the transform's scaling, which differs from block to block.
            let scale = crate::numeric::variance(&input.block.rows[row]).sqrt();
            let [slow, fast] = [0, 1].map(|band| bands.band(&transform, band));
            for epoch in input.block.epochs.clone() {
                let mut own = Histogram::default();
                for time in input.block.span(epoch).filter(|_| input.block.is_usable(row, epoch)) {
                    let turn = libm::atan2f(slow[time].im, slow[time].re) / std::f32::consts::TAU + 0.5;
                    let bin = (turn * BINS as f32) as usize % BINS;
                    own.0[0][bin] += f64::from(fast[time].norm_sqr().sqrt()) * scale;
                    own.0[1][bin] += 1.0;
                }
                course.push(own.modulation());
                if input.is_good(row, epoch) {
                    add_scaled(pooled.0.as_flattened_mut(), 1.0, own.0.as_flattened());
                    *count += 1;
                }
            }
        }
    }

    fn finish(self: Box<Self>) -> Vec<Vec<Site>> {
        vec![
            self.channels
                .into_iter()
                .map(|(pooled, count, course)| Site { course, ..Site::new(pooled.modulation(), count) })
                .collect(),
        ]
    }
}
