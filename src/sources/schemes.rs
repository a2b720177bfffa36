//! The two ways that sites are grouped: sensors into regions of the head, and parcels into lobes.

use super::parcels::{self, LOBES};
use crate::recording::{Channel, regions};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Scheme {
    Scalp,
    Cortex,
}

impl Scheme {
    pub fn of(sites: &[Channel]) -> Self {
        if parcels::are_parcels(sites) { Self::Cortex } else { Self::Scalp }
    }

    /// Those that values are averaged over.
    pub fn regions(self) -> &'static [&'static str] {
        if self == Self::Cortex { &LOBES } else { &regions::FIVE }
    }

    /// The regions that connections join.
    pub fn ends(self) -> &'static [&'static str] {
        if self == Self::Cortex { &LOBES } else { &regions::EIGHT }
    }

    /// As places among the [`Self::ends`].
    pub fn connections(self) -> Vec<(usize, usize)> {
        if self == Self::Cortex { parcels::connections().collect() } else { regions::connections().collect() }
    }

    pub fn connection_name(self, (a, b): (usize, usize)) -> String {
        format!("{}-{}", self.ends()[a], self.ends()[b])
    }
}
