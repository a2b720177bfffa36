//! Formats that we can name but do not read.

use crate::problem::Problem;

const VIA_MNE: &str = "Convert it to EDF, for example with MNE-Python: mne.io.read_raw(path).export(\"out.edf\").";
const VIA_TABLE: &str = "Save it as a text table, for example with MNE-Python: \
                         mne.io.read_raw(path).to_data_frame().to_csv(\"out.csv\", index=False).";

const SIGNATURES: [(&[u8], &str, &str); 11] = [
    (b"\0\0\0\x64\0\0\0\x1f", "a FIF file", VIA_TABLE),
    (b"\0\0\0\0\x10\0\0\0\x20\0\0\0", "a KIT file", VIA_TABLE),
    (b"MEG4", "part of a CTF dataset", VIA_TABLE),
    (b"GDF ", "a GDF file", VIA_MNE),
    (b"XDF:", "an XDF file", "Load it with pyxdf and save the EEG stream as a text table."),
    (b"Version 3.0", "a Neuroscan CNT file", VIA_MNE),
    (b"RF64", "an ANT Neuro CNT file", "Export it as EDF from the recording software."),
    (b"EEG-1", "a Nihon Kohden file", VIA_MNE),
    (b"Brain Vision Data Exchange Header", "a BrainVision header", VIA_MNE),
    (b"BrainVision Data Exchange Header", "a BrainVision header", VIA_MNE),
    (b"MATLAB 7.3", "a MATLAB 7.3 file", "In MATLAB, save the matrix again with save(name, 'data', '-v7')."),
];

pub(super) fn recognise(head: &[u8]) -> Option<Problem> {
    let (_, name, remedy) = SIGNATURES.iter().find(|(signature, ..)| head.starts_with(signature))?;
    Some(Problem::new(format!("this is {name}, which Entrospect does not read"), *remedy))
}
