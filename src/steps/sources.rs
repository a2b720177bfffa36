//! Turns EEG into the 68 parcels of the template's cortex.

use super::{Step, derived, prepare_keys};
use crate::numeric::panels::Panels;
use crate::numeric::rows::mixed;
use crate::numeric::{add_scaled, mean};
use crate::prepare::{Block, Pipeline, Preparation, Spatial, Steps, Stream};
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::positions::{cosine, of_electrode};
use crate::recording::{Channel, Recording};
use crate::settings::Parameter;
use crate::sources::{SourceFit, parcels};
use crate::text;
use std::rc::Rc;

pub(crate) const METHODS: [&str; 4] = [
    "Sources were estimated on the adult template fsaverage (Fischl et al. 1999), and not on each subject's own anatomy.",
    "Its boundary-element model had three layers of 0.3, 0.006 and 0.3 S/m, with an interpolated outer skull, and 1,162 \
     dipoles of free orientation on the cortex.",
    "The average-referenced EEG was inverted by eLORETA (Pascual-Marqui 2007), with white noise and λ² = 1/9.",
    "In each of the 68 Desikan–Killiany parcels (Desikan et al. 2006), the power spectrum was the mean over its dipoles, \
     and the time course their first principal component over the recording's clean epochs, scaled to their mean power.",
];

/// A cap covers the head if it has an electrode within this many degrees of each of these sites.
const WIDEST_GAP_DEGREES: f64 = 40.0;
const LANDMARKS: [&str; 9] = ["Fpz", "F7", "F8", "T7", "Cz", "T8", "P7", "P8", "Oz"];

/// It is fitted to one recording, since a parcel's time course follows its strongest activity there.
pub struct Sources {
    /// The places in the recording of the electrodes.
    channels: Vec<usize>,
    fitted: SourceFit,
}

impl Sources {
    /// To all of a recording's EEG that is not marked bad, so filter and clean it first.
    pub fn fit(recording: &Recording) -> Result<Self> {
        let steps = Steps { epoch_seconds: Some(2.0), ..Steps::default() };
        let pipeline = Pipeline { has_sources: true, adapts: true, ..steps.into() };
        let preparation = Preparation::fit_pipeline(recording, &pipeline)?;
        let dropped = (0..preparation.sensors.len()).filter(|&row| preparation.sensors[row].is_marked_bad).collect();
        let stream =
            Stream { recording, preparation: &preparation, spatial: &Spatial { dropped, ..Spatial::default() } };
        let (fitted, _) = fit(stream, &vec![true; preparation.epochs.len()])?;
        Ok(Self { channels: preparation.channels.clone(), fitted })
    }
}

impl Step for Sources {
    fn keys(&self) -> Vec<Parameter> {
        prepare_keys(&["sources"])
    }

    fn apply(&self, input: Rc<Recording>) -> Result<Recording> {
        let SourceFit { electrodes, used, .. } = &self.fitted;
        let is_same =
            |(&index, own): (&usize, &Channel)| input.channels.get(index).is_some_and(|other| other.name == own.name);
        if !self.channels.iter().zip(electrodes).all(is_same) {
            return Err(Problem::new("these sources were fitted to another recording", "Fit them to this one."));
        }
        let used = Vec::from_iter(used.iter().map(|&row| self.channels[row]));
        let weights = self.fitted.weights(0..parcels::COUNT)?;
        Ok(derived(&input.clone(), parcels::channels(&electrodes[0]), input.segments.clone(), move |wanted, range| {
            let weights = Vec::from_iter(wanted.iter().map(|&parcel| weights[parcel].clone()));
            Ok(mixed(&input.read(&used, range)?, &weights))
        }))
    }

    fn methods(&self) -> Vec<String> {
        METHODS.map(str::to_owned).to_vec()
    }

    fn cache_key(&self) -> u64 {
        text::fingerprint(&self.fitted)
    }
}

/// What a pass over the chosen epochs found.
struct Pass {
    /// Of the used electrodes, summed over the epochs in which all of them are usable.
    covariance: Vec<Vec<f64>>,
    whole_epochs: usize,
    /// For each used electrode, the epochs in which it is flat or missing.
    lost: Vec<usize>,
}

impl Pass {
    fn over(stream: Stream, used: &[usize], is_chosen: &[bool]) -> Result<Self> {
        let count = used.len();
        let mut pass = Self { covariance: vec![vec![0.0; count]; count], whole_epochs: 0, lost: vec![0; count] };
        for epochs in stream.blocks() {
            pass.add(&stream.block(0..stream.preparation.sensors.len(), epochs, 0)?, used, is_chosen);
        }
        Ok(pass)
    }

    fn add(&mut self, block: &Block, used: &[usize], is_chosen: &[bool]) {
        let mut panels = Panels::new(used.len());
        for epoch in block.epochs.clone().filter(|&epoch| is_chosen[epoch]) {
            let signals = Vec::from_iter(used.iter().map(|&row| block.epoch(row, epoch)));
            self.lost.iter_mut().zip(&signals).for_each(|(lost, own)| *lost += usize::from(own.is_none()));
            let Some(signals) = signals.into_iter().collect::<Option<Vec<_>>>() else { continue };
            panels.extend(block.span(epoch).len(), |index| {
                let centre = mean(signals[index]);
                signals[index].iter().map(move |value| value - centre)
            });
            self.whole_epochs += 1;
        }
        if panels.samples > 0 {
            let rows = self.covariance.iter_mut().zip(panels.moments());
            rows.for_each(|(sums, moments)| add_scaled(sums, panels.samples as f64, &moments));
        }
    }
}

/// To the chosen epochs of a cleaned signal. An electrode that is flat or missing in most of them is left out.
pub(crate) fn fit(stream: Stream, is_chosen: &[bool]) -> Result<(SourceFit, Vec<Warning>)> {
    let (electrodes, chosen) = (stream.preparation.sensors.clone(), is_chosen.iter().filter(|own| **own).count());
    let mut used = Vec::from_iter((0..electrodes.len()).filter(|row| !stream.spatial.dropped.contains(row)));
    let mut pass = Pass::over(stream, &used, is_chosen)?;
    let losing = |used: &[usize], pass: &Pass, most: usize| {
        Vec::from_iter(used.iter().zip(&pass.lost).filter(|(_, lost)| **lost > most).map(|(&row, _)| row))
    };
    let names = |rows: &[usize]| text::list(rows.iter().map(|&row| &electrodes[row].name));
    let (mut warnings, silent) = (Vec::new(), losing(&used, &pass, chosen / 2));
    if !silent.is_empty() {
        warnings.push(warning!("its sources leave out {}, flat or missing in most epochs.", names(&silent)));
        used.retain(|row| !silent.contains(row));
        pass = Pass::over(stream, &used, is_chosen)?;
    }
    if pass.whole_epochs < chosen {
        warnings.push(warning!(
            "{} of {chosen} epochs have no sources, for flat or missing signal in {}. Mark those channels bad to keep the epochs.",
            chosen - pass.whole_epochs,
            names(&losing(&used, &pass, 0))
        ));
    }
    let recorded = used.iter().filter(|row| !stream.spatial.rebuilt.contains(row));
    warnings.extend(coverage_warning(&Vec::from_iter(recorded.map(|&row| &electrodes[row]))));
    let fitted = SourceFit { electrodes, used, covariance: pass.covariance };
    // It is better refused here than in every job.
    fitted.inverse()?;
    Ok((fitted, warnings))
}

fn coverage_warning(electrodes: &[&Channel]) -> Option<Warning> {
    let least = libm::cos(WIDEST_GAP_DEGREES.to_radians());
    let is_bare = |site: &&str| {
        let site = of_electrode(&site.to_lowercase());
        electrodes.iter().filter_map(|own| own.position.zip(site)).all(|(own, site)| cosine(own, site) < least)
    };
    let bare = text::list(LANDMARKS.into_iter().filter(is_bare));
    (!bare.is_empty()).then(|| {
        warning!("no good electrode lies near {bare}, so the sources under there are little more than a guess.")
    })
}
