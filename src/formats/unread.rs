//! Formats that we can name but do not read.

use crate::problem::Problem;

const VIA_EDF: &str = "Export it as EDF from the recording software.";
const VIA_MNE: &str = "Export it as EDF or BrainVision from eego, or convert it with MNE-Python: \
                       mne.io.read_raw_ant(path).save(\"out_raw.fif\").";
const UNPACK: &str = "Unpack it first, or pack it as a zip.";

/// Each signature with its offset.
const SIGNATURES: [(usize, &[u8], &str, &str); 11] = [
    (12, b"CNT ", "an ANT Neuro CNT file", VIA_MNE),
    (8, b"CNT ", "an ANT Neuro CNT file", VIA_MNE),
    (0, b"* MICROMED", "a Micromed TRC file", VIA_EDF),
    (
        0,
        b"NEURALCD",
        "a Blackrock NSx file",
        "Convert it with MNE-Python: mne.io.read_raw_nsx(path).save(\"out_raw.fif\").",
    ),
    (0, b"POLY SAMPLE FILE", "a TMSi Poly5 file", VIA_EDF),
    (0, b"[FileInfo]", "a Persyst layout", VIA_EDF),
    (0, b"\x89HDF\r\n", "an HDF5 file that MATLAB did not write", "Save its samples with numpy.save, or as EDF."),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (0, b"\xfd7zXZ", "an xz archive", UNPACK),
    (257, b"ustar", "a tar archive", UNPACK),
];

pub(super) fn recognise(head: &[u8]) -> Option<Problem> {
    let fits = |at: usize, signature: &[u8]| {
        head.get(at..).is_some_and(|rest| rest.starts_with(signature)) && (at == 0 || !super::encoding::is_text(head))
    };
    let (.., name, remedy) = SIGNATURES.iter().find(|(at, signature, ..)| fits(*at, signature))?;
    Some(Problem::new(format!("this is {name}, which Entrospect does not read"), *remedy))
}
