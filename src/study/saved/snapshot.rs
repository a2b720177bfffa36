//! A [`Study`] with what that released type has no room for.

use super::{Study, stored};
use crate::notice::Withheld;
use crate::problem::{Problem, Result};
use crate::reading::{NamedMontage, ReaderNotes};
use crate::study::design::table::Participants;
use crate::study::quality::{QualityFigures, QualityNotes};
use crate::study::{Member, Outcome, Summary, Trials};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The open study at one moment, from which the report and the study file are made.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Snapshot {
    /// Its names and messages are already under codes, if it has those.
    pub study: Study,
    /// What to keep out of its outcomes' messages.
    pub(crate) withheld: Withheld,
    /// `None` under codes, since they are full of names.
    pub(crate) origins: Option<Origins>,
    /// For each of the study's recordings; empty for a file of version 1.
    pub(crate) quality: Vec<QualityNotes>,
    /// For each of [`Study::measured`], which spares reading its outcome. Empty where they are not at hand.
    pub(crate) figures: Vec<QualityFigures>,
    /// Likewise, or empty where no variant was tried.
    pub(crate) trials: Vec<Trials>,
    /// For each of the study's recordings; empty for a file before version 4.
    pub(crate) notes: Vec<ReaderNotes>,
    pub(crate) montages: Vec<NamedMontage>,
    /// Those of [`Study::measured`] whose microstates are of other maps than most, and so cannot be compared.
    pub(crate) of_other_maps: Vec<usize>,
}

/// Where the labels came from, so that the work can go on as it was left.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Origins {
    /// One for each of the study's.
    pub recordings: Vec<Origin>,
    pub removed: Vec<String>,
    /// Each with whether the user chose it.
    pub tables: Vec<(Participants, bool)>,
    pub carried: Vec<String>,
    pub kept_columns: BTreeMap<String, bool>,
    pub uses_codes: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub path: Option<String>,
    /// Before any table and anything typed.
    pub guessed: Member,
    pub is_settled: bool,
    pub labels: Labels,
    pub quoted: Vec<String>,
}

/// What the user typed for a recording.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
#[non_exhaustive]
pub struct Labels {
    pub subject: Option<String>,
    pub group: Option<String>,
    pub condition: Option<String>,
}

impl Labels {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl Snapshot {
    /// Each under its part's name.
    pub fn failures(&self) -> Vec<Problem> {
        let parts = self.study.recordings.iter().flat_map(|entry| &entry.parts);
        parts
            .filter_map(|part| Some(Problem { file: Some(part.member.recording.clone()), ..part.problem.clone()? }))
            .collect()
    }

    /// The study file. `outcome` gives each of [`Study::measured`] by its number.
    pub fn saved(&self, outcome: impl Fn(usize) -> Result<Outcome>) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.save(outcome, &mut |piece| {
            bytes.extend_from_slice(piece);
            Ok(())
        })?;
        Ok(bytes)
    }

    /// As [`Self::saved`], one outcome at a time.
    pub(crate) fn save(
        &self,
        outcome: impl Fn(usize) -> Result<Outcome>,
        sink: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        stored::write(self, outcome, sink)
    }
}

impl Withheld {
    pub(crate) fn trials(&self, mut trials: Trials) -> Trials {
        for reason in trials.by_variant.values_mut().filter_map(|trial| trial.failure.as_mut()) {
            *reason = self.warning(&crate::problem::Warning(std::mem::take(reason))).0;
        }
        trials
    }

    pub(crate) fn summary(&self, mut summary: Summary) -> Summary {
        for warning in summary.warnings.iter_mut().chain(&mut summary.facts.warnings) {
            *warning = self.warning(warning);
        }
        summary
    }
}
