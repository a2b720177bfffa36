//! Formats that we can name but do not read. A folder's other files are passed over, but one of these may be a subject.

use super::files::extension;
use super::{Input, encoding};
use crate::problem::Problem;

const VIA_EDF: &str = "Export it as EDF from the recording software.";
const VIA_BESA: &str = "Export the continuous recording as EDF from BESA Research.";
const VIA_MNE: &str = "Convert the .nsx file with MNE-Python: mne.io.read_raw_nsx(path).save(\"out_raw.fif\").";
const UNPACK: &str = "Unpack it first, or pack it as a zip.";
const OPEN_ORIGINAL: &str = "Open the continuous recording or the epochs that it was made from.";

/// Each signature with its offset.
const SIGNATURES: [(usize, &[u8], &str, &str); 16] = [
    (0, b"* MICROMED", "a Micromed TRC file", VIA_EDF),
    (0, b"NEURALCD", "a Blackrock NSx file", VIA_MNE),
    (0, b"NEURALSG", "a Blackrock NSx file", VIA_MNE),
    (0, b"BRSMPGRP", "a Blackrock NSx file", VIA_MNE),
    (0, b"NEURALEV", "a Blackrock NEV file", VIA_MNE),
    (0, b"BREVENTS", "a Blackrock NEV file", VIA_MNE),
    (0, b"BCF1", "a BESA file", VIA_BESA),
    (0, b"BESA Generic Data", "a BESA export", VIA_BESA),
    (0, b"Npts=", "a BESA average", VIA_BESA),
    (0, b"######## Neuralynx", "a Neuralynx file", "Convert it to FIF with MNE-Python's read_raw_neuralynx."),
    (0, b"POLY SAMPLE FILE", "a TMSi Poly5 file", VIA_EDF),
    (0, b"\x89HDF\r\n", "an HDF5 file that MATLAB did not write", "Save its samples with numpy.save, or as EDF."),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (0, b"\xfd7zXZ", "an xz archive", UNPACK),
    (257, b"ustar", "a tar archive", UNPACK),
];

/// Binary formats with no signature that we know.
const EXTENSIONS: [(&str, &str, &str); 5] = [
    ("e", "a Nicolet .e file", VIA_EDF),
    ("erd", "a Natus (XLTEK) file", VIA_EDF),
    ("foc", "a BESA file", VIA_BESA),
    ("fsg", "a BESA average", VIA_BESA),
    ("nxe", "a Nexstim eXimia file", "Convert it to FIF with MNE-Python's read_raw_eximia."),
];

pub(super) fn named(name: &str, remedy: &str) -> Problem {
    Problem::new(format!("this is {name}, which Entrospect does not read"), remedy)
}

/// For what was computed from a recording, such as an average.
pub(super) fn result(name: &str) -> Problem {
    named(name, OPEN_ORIGINAL)
}

pub(super) fn recognise(Input { head, place, .. }: &Input) -> Option<Problem> {
    let is_binary = !encoding::is_text(head);
    let fits = |at: usize, signature: &[u8]| {
        head.get(at..).is_some_and(|rest| rest.starts_with(signature)) && (at == 0 || is_binary)
    };
    if let Some((.., name, remedy)) = SIGNATURES.iter().find(|(at, signature, ..)| fits(*at, signature)) {
        return Some(named(name, remedy));
    }
    // Neuroscan's three kinds of file start alike.
    let is_neuroscan = head.starts_with(super::neuroscan::SIGNATURE);
    match extension(&place.path).as_str() {
        "avg" if is_neuroscan => Some(result("a Neuroscan average")),
        "eeg" if is_neuroscan => Some(named(
            "a Neuroscan file of epochs",
            "Open the continuous .cnt file, or import this one in EEGLAB and save it as a .set.",
        )),
        ending => {
            let (_, name, remedy) = EXTENSIONS.iter().find(|(known, ..)| *known == ending && is_binary)?;
            Some(named(name, remedy))
        }
    }
}
