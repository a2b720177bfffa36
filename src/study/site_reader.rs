//! The signal that the measures take: some of the cleaned channels, or some of the parcels that those give.

use crate::cleaning::Cleaning;
use crate::measures::{Dipoles, Input};
use crate::prepare::{Block, Stream};
use crate::problem::Result;
use crate::signal::spectrum::Estimator;
use crate::sources::{Inverse, SourceFit};
use std::ops::Range;
use std::rc::Rc;

pub(super) struct SiteReader<'a> {
    stream: Stream<'a>,
    rows: Range<usize>,
    parcels: Option<Parcels<'a>>,
}

struct Parcels<'a> {
    fit: &'a SourceFit,
    inverse: Rc<Inverse>,
    weights: Option<Vec<Vec<f64>>>,
}

pub(super) struct SiteBlock {
    pub sites: Block,
    /// Behind parcels.
    electrodes: Option<Block>,
}

impl<'a> SiteReader<'a> {
    /// Parcels get their time courses only if anything `reads_samples`.
    pub fn new(stream: Stream<'a>, cleaning: &'a Cleaning, rows: Range<usize>, reads_samples: bool) -> Result<Self> {
        let parcels = |fit: &'a SourceFit| {
            let weights = reads_samples.then(|| fit.weights(rows.clone())).transpose()?;
            fit.inverse().map(|inverse| Parcels { fit, inverse, weights })
        };
        Ok(Self { parcels: cleaning.source_fit().map(parcels).transpose()?, stream, rows })
    }

    pub fn block(&self, epochs: Range<usize>, margin: usize) -> Result<SiteBlock> {
        let Some(Parcels { fit, weights, .. }) = &self.parcels else {
            return Ok(SiteBlock { sites: self.stream.block(self.rows.clone(), epochs, margin)?, electrodes: None });
        };
        let electrodes = self.stream.block(0..fit.electrodes.len(), epochs, margin)?;
        Ok(SiteBlock {
            sites: electrodes.mixed(&fit.used, self.rows.len(), weights.as_deref()),
            electrodes: Some(electrodes),
        })
    }

    pub fn input<'b>(&'b self, block: &'b SiteBlock, kept: &'b [bool], estimator: &'b Estimator) -> Input<'b> {
        let input = Input::new(&block.sites, kept, estimator);
        match (&self.parcels, &block.electrodes) {
            (Some(Parcels { fit, inverse, .. }), Some(electrodes)) => {
                input.of_parcels(Dipoles { electrodes, used: &fit.used, inverse, parcels: &self.rows })
            }
            _ => input,
        }
    }
}
