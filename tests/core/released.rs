//! The tables that the released program made, which no later change may move.
//!
//! `ENTROSPECT_FREEZE=PROGRAM cargo test --test core released -- --include-ignored` stores another program's tables in
//! their place. Only a commit that corrects a wrong result may do that, and it says so.

use crate::common::*;
use entrospect::formats::Source;
use entrospect::formats::archive::{Archive, Packer};
use entrospect::measures::MEASURES;
use entrospect::study::{Recipe, TESTS};
use std::f64::consts::TAU;
use std::fs;
use std::path::Path;
use std::process::Command;

const TABLES: [&str; 4] = ["features.csv", "statistics.csv", "pairs.csv", "time_courses.csv"];
const CHANNELS: [&str; 10] = ["Fp1", "Fp2", "C3", "C4", "T7", "T8", "O1", "O2", "Pz", "VEOG"];
const RATE: f64 = 250.0;

/// A minute of alpha, coloured noise, blinks and mains. It uses none of the product's code, which could change it.
fn samples(subject: usize) -> Vec<u8> {
    let mut state = 1 + subject as u64;
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 40) as f64 / f64::from(1 << 23) - 1.0
    };
    let memory = 0.8 + 0.04 * (subject % 2) as f64 + 0.04 * random();
    let (mut noise, mut shared, mut bytes) = ([0.0; CHANNELS.len()], 0.0, Vec::new());
    for sample in 0..60 * RATE as usize {
        let time = sample as f64 / RATE;
        let alpha = libm::sin(TAU * (9.0 + 0.2 * subject as f64) * time) * if time < 30.0 { 60.0 } else { 25.0 };
        let blink = 1500.0 * libm::exp(-((time % 3.7 - 1.0) / 0.08).powi(2));
        shared = 0.95 * shared + 40.0 * random();
        for (channel, own) in noise.iter_mut().enumerate() {
            *own = memory * *own + 80.0 * random();
            let eye = [1.0, 1.0, 0.2, 0.2, 0.1, 0.1, 0.0, 0.0, 0.05, 2.0][channel];
            let mut value = *own + shared * libm::cos(channel as f64 / 3.0) + alpha * channel as f64 / 6.0;
            value += eye * blink + 30.0 * libm::sin(TAU * 50.0 * time);
            value *= if (subject, channel) == (2, 3) { 0.0 } else { 1.0 };
            value *= if subject == 5 && channel == 6 && (41.0..41.5).contains(&time) { 25.0 } else { 1.0 };
            bytes.extend((value.round() as i16).to_le_bytes());
        }
    }
    bytes
}

/// Ten subjects in two groups, as BrainVision files.
fn write_cohort(folder: &Path) {
    let mut table = "participant_id,age,sex,score\n".to_owned();
    let channels: String = (1..).zip(CHANNELS).map(|(number, name)| format!("Ch{number}={name},,0.1,uV\n")).collect();
    for subject in 0..10 {
        let group = folder.join(["Control", "ADHD"][subject % 2]);
        let header = format!(
            "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile=s{subject}.eeg\n\
             MarkerFile=s{subject}.vmrk\nDataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels=10\n\
             SamplingInterval=4000\n[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\n{channels}"
        );
        let markers = "Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n\
                       Mk1=Comment,rest,1,7000,0\nMk2=Comment,task,7001,8000,0\n";
        fs::create_dir_all(&group).unwrap();
        for (ending, bytes) in [("vhdr", header.into_bytes()), ("vmrk", markers.into()), ("eeg", samples(subject))] {
            fs::write(group.join(format!("s{subject}.{ending}")), bytes).unwrap();
        }
        table += &format!("s{subject},{},{},{}\n", 8 + subject * 7 % 6, ["f", "m"][subject / 3 % 2], subject * 13 % 17);
    }
    fs::write(folder.join("participants.csv"), table).unwrap();
}

#[track_caller]
fn assert_same_table(name: &str, got: &str, frozen: &str) {
    let is_same = |(a, b): (&str, &str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(x), Ok(y)) => a == b || (x - y).abs() <= 1e-6 * x.abs().max(y.abs()),
        _ => a == b,
    };
    assert_eq!(got.lines().count(), frozen.lines().count(), "{name}");
    for (got, frozen) in got.lines().zip(frozen.lines()) {
        // New columns may follow the released ones.
        let has_all = got.split(',').count() >= frozen.split(',').count();
        // The cell of means holds several numbers, as in "ADHD: 1.5; Control: 1.7".
        let [new, old] = [got, frozen].map(|line| line.split([',', ' ', ';', '"']));
        assert!(has_all && new.zip(old).all(is_same), "{name}:\n{got}\nwas\n{frozen}");
    }
}

fn hold(name: &str, cohort: &Path, flags: &[&str], tables: &[&str]) {
    let (out, freezer) = (tempfile::tempdir().unwrap(), std::env::var_os("ENTROSPECT_FREEZE"));
    let mut command = Command::new(freezer.clone().unwrap_or(env!("CARGO_BIN_EXE_entrospect").into()));
    let output = command.arg("run").arg(cohort).args(flags).arg("--out").arg(out.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let written: Vec<(&str, String)> =
        tables.iter().filter_map(|&table| Some((table, fs::read_to_string(out.path().join(table)).ok()?))).collect();
    let path = project(&format!("tests/fixtures/released/{name}.zip"));
    if freezer.is_some() {
        let mut packer = Packer::default();
        written.iter().for_each(|(table, text)| packer.add(table, text.as_bytes()).unwrap());
        fs::write(&path, packer.finish().unwrap()).unwrap();
    }
    let frozen = Archive::of(Source::new(fs::read(path).unwrap())).unwrap();
    assert_eq!(written.len(), frozen.members.len());
    for (table, got) in written {
        let bytes = frozen.source(table).unwrap().unwrap().small(table).unwrap();
        assert_same_table(&format!("{name}, {table}"), &got, &String::from_utf8(bytes).unwrap());
    }
}

#[test]
fn the_built_in_recipes_give_the_released_tables() {
    let cohort = tempfile::tempdir().unwrap();
    write_cohort(cohort.path());
    for name in ["overview", "gomez-2013", "monge-2015", "khadmaoui-2016", "fernandez-2009", "latchoumane"] {
        hold(name, cohort.path(), &["--recipe", name], &TABLES);
    }
}

#[test]
fn every_measure_step_and_test_gives_the_released_tables() {
    let (cohort, path) = (tempfile::tempdir().unwrap(), project("tests/fixtures/released/everything.toml"));
    let recipe = Recipe::parse("everything", &fs::read_to_string(&path).unwrap()).unwrap();
    // As many kinds as were released; a new kind needs no place here.
    assert!((recipe.measures.len(), recipe.tests.len()) == (23, 18) && MEASURES.len() >= 23 && TESTS.len() >= 18);
    write_cohort(cohort.path());
    hold("everything", cohort.path(), &["--recipe", path.to_str().unwrap()], &TABLES);
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn the_real_cohort_gives_the_released_statistics() {
    let cohort = real("cohorts/adhd-eeg");
    let channels = cohort.join("channels.tsv");
    let flags = ["--recipe", "gomez-2013", "--sampling-rate", "128", "--channels", channels.to_str().unwrap()];
    hold("children", &cohort, &flags, &["statistics.csv"]);
}

#[test]
#[should_panic(expected = "was")]
fn a_tiny_value_that_became_zero_is_a_difference() {
    assert_same_table("power", "Cz,0", "Cz,3e-26");
}
