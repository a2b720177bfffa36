//! From EEG to the cortex of a template head. An [`Inverse`] is eLORETA for one set of electrodes, and gives the power of
//! the 68 [`parcel_names`]. A recipe asks for it with `sources = "eloreta"`.
//!
//! ```
//! use entrospect::recording::{Channel, labels};
//! use entrospect::sources::{Inverse, parcel_names};
//!
//! let names = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split(' ');
//! let mut cap = Vec::from_iter(names.map(|name| Channel::new(name, "V", 100.0)));
//! labels::place(&mut cap);
//! let at_o1 = Vec::from_iter(cap.iter().map(|own| vec![if own.name == "O1" { 1e-5 } else { 0.0 }]));
//! let powers = Inverse::new(&cap)?.parcel_powers(&at_o1);
//! assert_eq!(parcel_names()[entrospect::numeric::argmax(powers)], "lateraloccipital-lh");
//! # Ok::<(), entrospect::problem::Problem>(())
//! ```
//!
//! The head is derived from FreeSurfer's fsaverage, under the terms in `LICENSE-FREESURFER`.

mod eloreta;
mod inverse;
pub(crate) mod lead_field;
pub(crate) mod parcels;
mod schemes;
pub(crate) mod tables;

pub use inverse::Inverse;
pub(crate) use inverse::products;
pub use parcels::parcel_names;
pub(crate) use schemes::Scheme;

use crate::recording::Channel;
use serde::{Deserialize, Serialize};

/// With fewer electrodes, sources are refused.
pub(crate) const FEWEST_ELECTRODES: usize = 19;
/// With fewer good ones, they come with a caution.
pub(crate) const ENOUGH_ELECTRODES: usize = 32;
/// The work grows with the square of their number.
pub(crate) const MOST_ELECTRODES: usize = 512;

/// How one recording's electrodes become parcels.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ParcelWeights {
    /// All that were cleaned.
    pub electrodes: Vec<Channel>,
    /// The places among those of the ones that have a signal.
    pub used: Vec<usize>,
    /// For each parcel, the weights of the used electrodes that give its time course. A study file does not hold them.
    pub weights: Vec<Vec<f64>>,
}

impl ParcelWeights {
    pub fn used_electrodes(&self) -> Vec<Channel> {
        self.used.iter().map(|&row| self.electrodes[row].clone()).collect()
    }
}
