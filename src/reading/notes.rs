//! What a reader leaves on a recording. It is saved with the study.

use super::ChosenPage;
use crate::problem::{Problem, Result};
use crate::recording::Annotation;
use crate::text;
use serde::{Deserialize, Serialize};

const LONGEST_LABEL: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ReaderNotes {
    /// Beside the file's own, in the order of time.
    pub annotations: Vec<Annotation>,
    /// For the summary, in the order of time.
    pub pages: Vec<ChosenPage>,
    pub text: String,
    /// For the head of every printed page.
    pub identifier: String,
    /// As it was typed. With none, the participants table's is taken.
    pub age: Option<String>,
}

/// A montage that the user typed, as [`Montage::Own`](super::Montage::Own) takes it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct NamedMontage {
    pub name: String,
    pub derivations: String,
}

impl ReaderNotes {
    /// Checked, and in order.
    pub(crate) fn tidied(mut self) -> Result<Self> {
        for Annotation { onset, duration, label } in &mut self.annotations {
            *label = text::shortened(label.trim(), LONGEST_LABEL);
            if label.is_empty() || !(*onset >= 0.0 && *duration >= 0.0 && (*onset + *duration).is_finite()) {
                return Err(Problem::new("An annotation needs a label and a time", "Type a few words for it."));
            }
        }
        self.annotations.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        self.pages.sort_by(|a, b| a.start.total_cmp(&b.start));
        Ok(self)
    }
}
