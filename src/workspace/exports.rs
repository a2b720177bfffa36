//! Which recordings an export of the study writes, and under what names.

use super::{RecordingFile, Workspace};
use crate::cleaning::Decisions;
use crate::formats::files::without_extension;
use serde::Serialize;
use std::collections::HashSet;

#[derive(Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Exportable {
    pub recording: super::RecordingId,
    /// Under its code, if those are on.
    pub name: String,
    /// That without its ending. No two are alike, even where letters' case is ignored.
    pub stem: String,
    /// `None` where only a saved study knows of it.
    pub file: Option<RecordingFile>,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Required<Decisions>"))]
    pub decisions: Decisions,
    pub is_excluded: bool,
}

impl<R> Workspace<R> {
    /// One for each recording that can be read.
    pub fn exportable(&self) -> Vec<Exportable> {
        let mut taken = HashSet::new();
        let readable = self.state.entries.iter().zip(&self.roster.members).filter(|(entry, _)| entry.facts().is_some());
        let mut all = Vec::new();
        for (entry, member) in readable {
            let name = &member.recording;
            // A saved study's names are text from a file, and must not lead out of the folder.
            let parts = without_extension(name)
                .split(['/', '\\', ':'])
                .filter(|part| !part.trim_matches(['.', ' ']).is_empty());
            let plain = parts.collect::<Vec<_>>().join("/");
            let mut stems = (1..).map(|copy| if copy == 1 { plain.clone() } else { format!("{plain}-{copy}") });
            all.push(Exportable {
                recording: entry.id,
                name: name.clone(),
                stem: stems.find(|stem| taken.insert(stem.to_lowercase())).unwrap_or_default(),
                file: RecordingFile::annotated(entry, entry.notes.annotations.clone()),
                decisions: entry.decisions.clone(),
                is_excluded: entry.review.excluded.is_some(),
            });
        }
        all
    }
}
