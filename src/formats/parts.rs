//! Which files make one recording: folders that are one, and files that cannot be opened without another.

use super::files::{Files, extension, joined, name_of, stem};
use super::{Input, Place, bids, brainvision, bti, curry, nicolet, nihon_kohden, persyst};
use crate::problem::{Problem, ProblemKind};
use serde::Serialize;

/// A CTF dataset or an MFF is a folder, whatever is in it.
fn as_one(path: &str) -> &str {
    let mut folders = path.match_indices('/').map(|(at, _)| &path[..at]);
    folders.find(|folder| is_one_recording(folder)).unwrap_or(path)
}

pub fn is_one_recording(folder: &str) -> bool {
    ["ds", "mff"].contains(&extension(folder).as_str())
}

/// Hidden files, and what archivers and office programs leave behind.
fn is_litter(path: &str) -> bool {
    path.split('/').any(|part| {
        part.starts_with('.') || part.starts_with("~$") || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&part)
    })
}

#[derive(Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Listing {
    /// What may be a recording or a companion.
    pub candidates: Vec<String>,
    /// What by its name is neither.
    pub passed_over: Vec<String>,
    /// Archives that cannot be listed.
    pub failed: Vec<(String, Problem)>,
}

/// Sorts the files at these paths below `root`, and the members of the archives among them.
pub fn list(files: &Files, root: &str, paths: impl IntoIterator<Item = String>) -> Listing {
    let mut listing = Listing::default();
    for path in paths {
        let below = |path: &'_ str| path.strip_prefix(root).unwrap_or(path).trim_start_matches('/').to_owned();
        let is_dataset =
            |folder: &str| files.source(&joined(root, &joined(folder, "dataset_description.json"))).is_some();
        let is_unwanted = |path: &str| is_litter(&below(path)) || bids::is_not_a_recording(&below(path), is_dataset);
        let members = if is_unwanted(&path) || as_one(&path) != path { Ok(None) } else { files.members(&path) };
        match members {
            Ok(members) => {
                for path in members.unwrap_or(vec![path]) {
                    let list =
                        if is_unwanted(as_one(&path)) { &mut listing.passed_over } else { &mut listing.candidates };
                    list.push(as_one(&path).to_owned());
                }
            }
            Err(problem) => listing.failed.push((path, problem)),
        }
    }
    for list in [&mut listing.candidates, &mut listing.passed_over] {
        list.sort();
        list.dedup();
    }
    listing
}

/// The file in a CTF or MFF folder that leads to the others.
pub(super) fn main_file(folder: &Place) -> Result<Place, Problem> {
    let (names, is_ctf) = (folder.files.names_in(&folder.path), extension(&folder.path) == "ds");
    let main = names.iter().find(|name| if is_ctf { extension(name) == "res4" } else { *name == "signal1.bin" });
    let wanted = if is_ctf { format!("{}.res4", stem(&folder.path)) } else { "signal1.bin".into() };
    let main = main.map(|name| folder.moved_to(joined(&folder.path, name)));
    main.or_else(|| folder.beside(&wanted)).ok_or_else(|| super::missing_part(folder, "main file", &wanted))
}

/// For a file that is only a part of a recording: what it is, and the name of the file that leads to it.
pub(super) fn lead(input: &Input) -> Option<(&'static str, String)> {
    let Input { place, head, source, .. } = input;
    let namesake = |extension: &str| format!("{}.{extension}", stem(&place.path));
    Some(match extension(&place.path).as_str() {
        "amrk" => ("the markers of a BrainVision recording", namesake("ahdr")),
        _ if brainvision::is_file_of(head, "marker") => ("the markers of a BrainVision recording", namesake("vhdr")),
        _ if head.starts_with(b"MEG4") => ("the samples of a CTF dataset", namesake("res4")),
        _ if nihon_kohden::is_signed(head) => ("a part of a Nihon Kohden recording", namesake("EEG")),
        _ if name_of(&place.path).contains("config") && bti::is_config(source) => {
            ("the configuration of a 4D system", "c,rfDC".into())
        }
        "21e" => ("the electrode names of a Nihon Kohden recording", namesake("EEG")),
        "fdt" => ("the samples of an EEGLAB dataset", namesake("set")),
        "evt" | "trg" | "seg" if place.with_extension("cnt").is_some() => {
            ("the events of an ANT Neuro recording", namesake("cnt"))
        }
        "eeg" if place.with_extension("ahdr").is_some() => ("the samples of a BrainVision recording", namesake("ahdr")),
        "eeg" => ("the samples of a BrainVision recording", namesake("vhdr")),
        "dat" | "seg" if place.with_extension("vhdr").is_some() => {
            ("the samples of a BrainVision recording", namesake("vhdr"))
        }
        _ => return [curry::lead, persyst::lead, nicolet::lead].into_iter().find_map(|lead| lead(input)),
    })
}

pub(super) fn alone(place: &Place, what: &str, lead: &str) -> Problem {
    let cause = format!("this is only {what}, and cannot be read without {}", place.quote(lead));
    Problem::new(cause, "Add that file, in the same folder.").of_kind(ProblemKind::MissingPart)
}

/// For a file whose ending several formats give to a part, and whose content does not tell which.
pub(super) fn perhaps_one(place: &Place) -> Option<Problem> {
    let leads = match extension(&place.path).as_str() {
        "dat" => ".dap (Curry), .lay (Persyst) or .vhdr (BrainVision)",
        "cdt" => ".cdt.dpa (Curry)",
        "data" => ".head (Nicolet)",
        "evt" | "trg" | "seg" => ".cnt (ANT Neuro)",
        _ => return None,
    };
    let remedy = format!("If it is a part of a recording, add the file of the same name that ends in {leads}.");
    Some(Problem::new("by itself, its content is in no known format", remedy).of_kind(ProblemKind::NotARecording))
}
