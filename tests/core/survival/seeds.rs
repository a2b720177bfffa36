//! Sound drops for each parser, from which damaged ones are made.

use super::dropped::SEPARATOR;
use crate::common::project;
use crate::formats::build::Edf;
use crate::formats::quirks::{gzipped, zipped};
use crate::formats::{Folder, open_in, recordings, saved};
use entrospect::formats::Source;
use entrospect::formats::archive::Archive;
use std::fs::read;
use zip::CompressionMethod;

pub fn bundle(folder: &Folder) -> Vec<u8> {
    let files = folder.iter().map(|(path, bytes)| [path.as_bytes(), b"\n", bytes].concat());
    files.collect::<Vec<_>>().join(SEPARATOR)
}

fn of(files: &[(&str, &[u8])]) -> Folder {
    files.iter().map(|(path, bytes)| (path.to_string(), bytes.to_vec())).collect()
}

fn rows(line: impl Fn(usize) -> String) -> String {
    (0..60).map(|row| line(row) + "\n").collect()
}

/// Each with the name of its parser.
pub fn all() -> Vec<(String, Folder)> {
    let parser = |path: &str, folder: &Folder| match open_in(folder, path).unwrap().format {
        "BDF" | "EDF" | "EDF+" | "BDF+" => "edf".into(),
        "EEGLAB" | "FieldTrip" | "MAT" => "matlab".into(),
        other => other.to_lowercase().replace([' ', '/'], "-"),
    };
    let mut seeds: Vec<_> = recordings().into_iter().map(|(path, folder)| (parser(&path, &folder), folder)).collect();
    let (saved, fixture) = (saved(), |name: &str| read(project(&format!("tests/fixtures/{name}"))).unwrap());
    let german = format!("Title\nZeit;Cz;Pz\ns;µV;µV\n{}", rows(|row| format!("0,{row:02};1,5;-{row},25")));
    let headset = format!(
        "%Sample Rate = 250 Hz\nSample Index, EXG Channel 0, Accel Channel 0, Timestamp (Formatted)\n{}",
        rows(|row| format!("{row}, {}.5, 0.0, 2020-01-01 10:00:00.{:03}", row * row, 4 * row))
    );
    let wide: Vec<u8> = format!("\u{feff}{german}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let bids = of(&[
        ("sub-01/eeg/sub-01_task-a_eeg.edf", &saved["mne.edf"]),
        ("task-a_eeg.json", br#"{"PowerLineFrequency": 60}"#),
        ("task-a_events.tsv", b"onset\tduration\ttrial_type\n2\tn/a\trest\n"),
        ("sub-01/sub-01_electrodes.tsv", b"name\tx\ty\tz\nCz\t0\t0\t1\nO1\t-0.3\t-0.9\t0\n"),
        ("sub-01/sub-01_channels.tsv", b"name\ttype\tunits\tstatus\nCz\tEEG\tuV\tbad\n"),
    ]);
    let study = Archive::of(Source::new(fixture("study-version-1.entrospect"))).unwrap();
    let member = |name: &String| (name.clone(), study.source(name).unwrap().unwrap().small("member").unwrap());
    let small = of(&[("a.gdf", &saved["a.gdf"]), ("in/a.csv", german.as_bytes())]);
    let recipes = std::fs::read_dir(project("recipes")).unwrap().map(|entry| read(entry.unwrap().path()).unwrap());
    let log =
        rows(|row| format!("{row}\t{}.5\t0.01{row}\t1700000000.{:03}\t{}", row * row % 31, row / 3 * 12, row / 30));
    let triggered =
        Edf { version: b"\xffBIOSEMI", annotations: vec![(2.0, 0.0, "boundary")], ..Edf::of(&["Cz", "Status"]) };
    let stages = Edf { annotations: vec![(1.0, 2.0, "W")], ..Edf::of(&[]) };
    let more = [
        ("edf", of(&[("a.bdf", &triggered.bytes()), ("a-hypnogram.edf", &stages.bytes())])),
        ("lists", of(&[("a.edf", &saved["mne.edf"]), ("a_events.csv", b"onset,end,label\n1,2.5,BAD_ACQ_SKIP\n")])),
        ("table", of(&[("a.txt", log.as_bytes())])),
        ("table", of(&[("a.csv", german.as_bytes())])),
        ("table", of(&[("a.txt", headset.as_bytes())])),
        ("table", of(&[("a.csv", &wide)])),
        ("matlab", of(&[("a.mat", &crate::formats::written::workspace(&[('x', 8), ('y', 1)]))])),
        ("lists", bids),
        ("lists", of(&[("people.xlsx", &fixture("participants.xlsx"))])),
        ("lists", of(&[("people.csv", b"participant_id;group;age;sex\nsub-01;ADHD;9,5;F\n2;Control;n/a;M\n")])),
        ("lists", of(&[("a.locs", b"2 0 0 Cz..\n1 -18 0.511 Fp1.\n3 90 0.2 x\n4 -90 0.5 T7\n")])),
        ("lists", of(&[("a.tsv", b"name\tnew_name\ttype\tunit\nA1\tCz\teeg\tuV\nA2\t\teog\t\nA3\t\t\t\nA4\t\t\t\n")])),
        ("archive", of(&[("a.zip", &zipped(&small, CompressionMethod::Stored))])),
        ("archive", of(&[("a.zip", &zipped(&small, CompressionMethod::Deflated))])),
        ("archive", of(&[("a.csv.gz", &gzipped(german.as_bytes()))])),
        ("study", study.members.keys().map(member).collect()),
        ("reference", of(&[("reference.json", &fixture("reference-version-1.json"))])),
    ];
    seeds.extend(more.map(|(parser, folder)| (parser.to_owned(), folder)));
    let recipes = recipes.chain([fixture("recipe-version-1.toml")]);
    seeds.extend(recipes.map(|text| ("recipe".to_owned(), of(&[("a.toml", &text)]))));
    seeds
}
