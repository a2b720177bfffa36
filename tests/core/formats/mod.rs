//! The contract that every reader keeps, and each format's quirks.

mod breaks;
pub mod build;
mod described;
mod events;
mod export;
mod headsets;
pub mod quirks;
mod real;
pub mod written;
mod written_ant;
mod written_more;

use crate::common::*;
use entrospect::formats::{self, Assumptions, Files, Place, Source};
use entrospect::numeric::random::Random;
use entrospect::numeric::{mean, variance};
use entrospect::problem::Result;
use entrospect::recording::{ChannelKind, Recording};
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;

pub type Folder = BTreeMap<String, Vec<u8>>;

pub fn folder(root: &Path) -> Folder {
    let files =
        walkdir::WalkDir::new(root).into_iter().map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file());
    files
        .map(|path| {
            (path.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/"), std::fs::read(&path).unwrap())
        })
        .collect()
}

pub fn files(folder: &Folder) -> Files {
    Files::new(
        folder.iter().map(|(path, bytes)| (path.clone(), Source::new(bytes.clone()))).collect::<BTreeMap<_, _>>(),
    )
}

pub fn open_in(folder: &Folder, path: &str) -> Result<Recording> {
    formats::open_at(&Place::new(&files(folder), path), &Assumptions { unit: Some("uV".into()), ..at_rate(100.0) })
}

/// What the peers saved, and what the tests write for the formats that no peer writes.
pub fn saved() -> Folder {
    folder(&project("tests/fixtures/formats")).into_iter().chain(written::all()).collect()
}

/// The recordings among [`saved`], each with only its own parts.
pub fn recordings() -> Vec<(String, Folder)> {
    let all = saved();
    let listed = formats::parts::list(&files(&all), "", all.keys().cloned()).candidates;
    listed
        .into_iter()
        .filter(|path| open_in(&all, path).is_ok())
        .map(|path| (path.clone(), parts(&all, &path)))
        .collect()
}

fn parts(all: &Folder, path: &str) -> Folder {
    let place = Place::new(&files(all), path);
    formats::open_at(&place, &at_rate(100.0)).unwrap();
    place.parts().into_iter().map(|part| (part.clone(), all[&part].clone())).collect()
}

/// Every sample, or the problem that stops them being read.
fn read_all(recording: &Recording) -> Result<Vec<Vec<f64>>> {
    let groups = recording
        .channels_by_rate()
        .into_iter()
        .map(|(rate, channels)| recording.read(&channels, 0..recording.sample_count(rate)));
    Ok(groups.collect::<Result<Vec<_>>>()?.concat())
}

fn keeps_the_contract(folder: &Folder, path: &str, cuts: usize) {
    let (recording, mut random) = (open_in(folder, path).unwrap(), Random::seeded(1));
    let (rate, channels) = recording.channels_by_rate().remove(0);
    let count = recording.sample_count(rate) as usize;
    let whole = recording.read(&channels, 0..count as u64).unwrap();
    for _ in 0..20 {
        let (row, start) = (random.below(channels.len()), random.below(count));
        let end = start + random.below(count - start + 1);
        let ranged = recording.read(&[channels[row], channels[0]], start as u64..end as u64).unwrap();
        assert_eq!(gap(&ranged.concat(), &[&whole[row][start..end], &whole[0][start..end]].concat()), 0.0, "{path}");
    }
    let whole = read_all(&recording).unwrap();
    // Text that ends at a line's end, or bare samples that end at a frame's, do not show that there was more.
    let may_end_anywhere = ["table", "BrainVision", "XDF", "EGI MFF", "Persyst", "BCI2000"].contains(&recording.format);
    for (part, bytes) in folder.iter().filter(|(_, bytes)| !bytes.is_empty()) {
        for cut in 0..cuts {
            let length = if cut % 2 == 0 { random.below(bytes.len()) } else { random.below(bytes.len().min(2000)) };
            let mut shorter = folder.clone();
            shorter.get_mut(part).unwrap().truncate(length);
            match open_in(&shorter, path).and_then(|cut| Ok((read_all(&cut)?, cut.warnings))) {
                Err(problem) => assert!(!problem.cause.is_empty() && problem.remedy.ends_with('.'), "{problem}"),
                Ok((rows, warnings)) if warnings == recording.warnings && !part.ends_with(".vhdr") => {
                    let kept = |row: &Vec<f64>| if may_end_anywhere { rows[0].len() - 1 } else { row.len() };
                    let is_same = |(got, row): (&Vec<f64>, &Vec<f64>)| {
                        got.len() >= kept(row) && gap(&got[..kept(row)], &row[..kept(row)]) == 0.0
                    };
                    assert!(rows.iter().zip(&whole).all(is_same), "{part} cut at {length} is misread in silence");
                }
                Ok(_) => {}
            }
        }
    }
}

#[test]
fn every_format_gives_the_same_samples_and_features_and_keeps_the_contract() {
    let (all, wanted) = (recordings(), written::microvolts());
    let recipe = recipe("", "", &["fuzzy_entropy", "relative_power"]).replace("seconds = 5", "seconds = 2");
    let features = |recording: &Recording| {
        let outcome = analyse(recording, &recipe);
        [values(&outcome, "fuzzy_entropy")[..3].to_vec(), values(&outcome, "relative_power alpha")[..3].to_vec()]
            .concat()
    };
    let exact = features(&from_rows(100.0, wanted.clone()));
    assert_eq!(all.len(), 43, "{:?}", all.iter().map(|(path, _)| path).collect::<Vec<_>>());
    for (path, folder) in all {
        let recording = open_in(&folder, &path).unwrap();
        let factor = recording.channels[0].unit.customary().1;
        let got: Vec<f64> = samples(&recording)[..4].concat().iter().map(|value| value * factor).collect();
        // Two formats fix the size of their integers' step, in microvolts.
        let step = match recording.format {
            "Nihon Kohden" => 0.1,
            "Neuroelectrics NEDF" => 0.048,
            _ => 0.01,
        };
        assert!(gap(&got, &wanted.concat()) < step / 2.0 && recording.rate() == 100.0, "{path}: {:?}", &got[..5]);
        assert!(gap(&features(&recording), &exact) < step / 100.0, "{path}");
        keeps_the_contract(&folder, &path, 24);
        if folder.len() == 1 && !path.contains('/') {
            assert_eq!(
                open_in(&Folder::from([("x".into(), folder[&path].clone())]), "x").unwrap().format,
                recording.format
            );
        }
    }
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn the_real_files_read_as_the_peers_read_them_and_keep_the_contract() {
    read_as_the_peers_read_them(&folder(&real("formats")), expected("formats")["read"].as_object().unwrap().clone());
    read_as_the_peers_read_them(&folder(&real("more-formats")), Default::default());
}

fn read_as_the_peers_read_them(all: &Folder, by_others: serde_json::Map<String, Value>) {
    let by_mne: BTreeMap<String, Value> = serde_json::from_slice(&all["expected.json"]).unwrap();
    let store = files(all);
    for (path, wanted) in by_mne.into_iter().chain(by_others) {
        let place = Place::new(&store, &path);
        let recording =
            formats::open_at(&place, &Assumptions::default()).unwrap_or_else(|problem| panic!("{path}: {problem}"));
        let (rate, count) = (recording.rate(), recording.sample_count(recording.rate()));
        assert!((rate / wanted["sampling_rate"].as_f64().unwrap() - 1.0).abs() < 1e-9, "{path}: {rate}");
        assert_eq!(
            [count, recording.channels.len() as u64],
            ["samples", "channels"].map(|key| wanted[key].as_u64().unwrap()),
            "{path}"
        );
        for probe in wanted["probes"].as_array().unwrap() {
            let index = probe["index"].as_u64().unwrap() as usize;
            let row = recording.read(&[index], 0..count).unwrap().remove(0);
            let got = [row[0], row[1], row[2], row[row.len() - 1], mean(&row), variance(&row).sqrt()];
            let mut stated =
                [numbers(&probe["first"]), ["last", "mean", "sd"].map(|key| probe[key].as_f64().unwrap()).to_vec()]
                    .concat();
            // pymatreader gives numbers as they are stored.
            if probe["name"].is_null() {
                stated.iter_mut().for_each(|value| *value *= recording.channels[index].scale);
            }
            let size = stated.iter().fold(0.0, |size: f64, value| size.max(value.abs()));
            assert!(gap(&got, &stated) <= 1e-6 * size, "{path}, channel {index}: {got:?} for {stated:?}");
            // MNE has its own names for repeated and nameless channels.
            let name = probe["name"].as_str().filter(|_| !path.contains("duplicate") && !recording.unstated.names);
            assert!(name.is_none_or(|name| name == recording.channels[index].name), "{path}: {name:?}");
        }
        keeps_the_contract(
            &place.parts().into_iter().map(|part| (part.clone(), all[&part].clone())).collect(),
            &path,
            4,
        );
    }
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn each_helmet_has_its_nose_forward_and_its_left_on_the_left() {
    let root = real("formats");
    let all = folder(&root);
    for (path, ends) in expected("formats")["places"].as_object().unwrap() {
        let recording = open_in(&all, path).unwrap();
        for (end, axis, sign) in [("front", 0, 1.0), ("back", 0, -1.0), ("left", 1, 1.0), ("right", 1, -1.0)] {
            let channel = recording.channels.iter().find(|channel| ends[end] == channel.name).unwrap();
            assert!(sign * channel.position.unwrap()[axis] > 0.8, "{path}: {end} is at {:?}", channel.position);
        }
    }
    let neuromag = open_in(&all, "fif/141027_cropped_90Hz_raw.fif").unwrap();
    let count = |kind| neuromag.channels.iter().filter(|channel| channel.kind == kind).count();
    assert_eq!([ChannelKind::Magnetometer, ChannelKind::Gradiometer].map(count), [102, 204]);
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn the_real_files_that_cannot_be_analysed_say_why() {
    let root = real("formats");
    let all = folder(&root);
    for (path, said) in [
        ("eeglab/test_raw_h5.set", ["test_raw.fdt", "missing"]),
        ("bti/magnes2500-config-only/config", ["configuration of a 4D system", "Add that file"]),
        ("edf/SC4001EC-Hypnogram.edf", ["annotations", "no signal"]),
        ("muse/testmusemonitor.csv", ["too slowly", "every sample"]),
    ] {
        assert_mentions(open_in(&all, path).err(), &said);
    }
    assert_mentions(
        open_in(&all, "brainvision/Analyzer_nV_Export.vhdr").unwrap().warnings,
        &["lists 64 samples", "holds 2"],
    );
    let export =
        |kind: &str| samples(&open_in(&all, &format!("brainvision/bv_export_bv_txt_txt_{kind}.vhdr")).unwrap());
    assert_eq!(export("vector"), export("multi"));
}
