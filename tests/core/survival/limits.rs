//! The limits in docs/formats.md, met by the command line under a cap on its memory and its processor time.

use crate::common::*;
use crate::formats::quirks::{gzipped, zipped};
use crate::formats::{Folder, saved, written};
use std::fs;
use std::process::Command;

const CAPS: &str = "ulimit -v 524288 && ulimit -t 1";

/// What the command says of the files. A status of 1 is a refusal; a cap ends it with a signal.
#[track_caller]
fn capped(words: &str, files: &[(&str, &[u8])], status: i32) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("good.edf"), fs::read(project("tests/fixtures/formats/mne.edf")).unwrap()).unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let output = Command::new("sh")
        .args(["-c", &format!("{CAPS} && exec \"$0\" {words}"), env!("CARGO_BIN_EXE_entrospect")])
        .current_dir(&folder)
        .output()
        .unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{words}: {said}");
    said
}

fn header(from: &str, to: &str) -> Vec<u8> {
    String::from_utf8_lossy(&written::brainvision("a", "MULTIPLEXED", "BINARY")).replace(from, to).into_bytes()
}

#[test]
fn a_recording_past_a_limit_is_refused() {
    let refused = |files: &[(&str, &[u8])], cause: &str| {
        assert_mentions([capped(&format!("info {}", files[0].0), files, 1)], &[files[0].0, cause]);
    };
    let samples = ("a.dat", &[0u8; 80][..]);
    refused(&[("a.vhdr", &header("Channels=4", "Channels=10001")), samples], "limit of 10000");
    refused(&[("a.vhdr", &header("[Comment]", &" ".repeat(65 << 20))), samples], "64 MB");
    refused(&[("a.gz", &gzipped(&vec![0; 65 << 20]))], "200 times its size");

    let mut edf = saved()["mne.edf"].clone();
    let counts = 256 + 5 * 216;
    edf[counts..counts + 16].copy_from_slice(b"9999999999999999");
    refused(&[("a.edf", &edf)], "record");
    edf.truncate(256 * 6);
    edf[counts..counts + 40].copy_from_slice(b"1       1       1       1       1100000 ");
    edf.extend([&[0; 8][..], b"+0\x14", &b"a\x14".repeat(1_000_000), &[0; 200_000]].concat());
    refused(&[("a.edf", &edf)], "a million annotations");
}

#[test]
fn a_header_that_claims_more_than_its_file_holds_allocates_nothing_for_it() {
    let files = [("a.vhdr", &header("DataPoints=600", "DataPoints=900000000000")[..]), ("a.dat", &[0; 800])];
    assert_mentions([capped("export a.vhdr --to a.csv", &files, 0)], &["900000000000"]);
    let array = b"\x93NUMPY\x01\x00\x46\x00{'descr': '<f8', 'fortran_order': False, 'shape': (4, 900000000000), }";
    assert_mentions([capped("info a.npy --sampling-rate 100", &[("a.npy", array)], 1)], &["ends inside"]);
}

#[test]
fn nesting_past_the_limit_is_not_followed() {
    let words = |values: &[u32]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    let cell = |depth: u32| words(&[14, 48 * depth + 40, 6, 8, 1, 0, 5, 8, 1, 1, 1, 0]);
    let nested = [saved()["fieldtrip.mat"][..128].to_vec(), (0..100_000).rev().flat_map(cell).collect()].concat();
    assert_mentions([capped("info a.mat --sampling-rate 100", &[("a.mat", &nested)], 1)], &["a.mat", "no "]);
    let xml = [&[1, 0, 0, 0][..], "<a>".repeat(100_000).as_bytes()].concat();
    let xdf = [b"XDF:\x04".to_vec(), words(&[xml.len() as u32 + 2]), vec![2, 0], xml].concat();
    assert_mentions([capped("info a.xdf", &[("a.xdf", &xdf)], 1)], &["a.xdf", "stream"]);
}

#[test]
fn a_recipe_or_a_table_of_people_past_a_limit_is_refused() {
    let refused = |flag: &str, name: &str, bytes: &[u8], cause: &str| {
        let said = capped(&format!("run good.edf --out out --{flag} {name}"), &[(name, bytes)], 1);
        assert_mentions([said], &[name, cause]);
    };
    let shuffled = recipe("", "", &["fuzzy_entropy"]) + "[[test]]\nkind = \"max_permutation\"\npermutations = 100001";
    refused("recipe", "a.toml", shuffled.as_bytes(), "100000");
    refused("recipe", "a.toml", recipe("", "", &["fuzzy_entropy"; 201]).as_bytes(), "200");
    let bands = String::from_iter((1..=2000).map(|band| format!("b{band} = [1, {}]\n", band + 1)));
    refused("recipe", "a.toml", (recipe("", "", &["coherence"]) + "[bands]\n" + &bands).as_bytes(), "2000 bands");
    refused("recipe", "a.toml", format!("a = {}", "[".repeat(100_000)).as_bytes(), "line 1");
    let ragged = format!("participant_id{}\n{}", ",a".repeat(50_000), "1\n".repeat(50_000));
    refused("participants", "a.csv", ragged.as_bytes(), "4 million cells");
    let long_headed = format!("participant_id{}{}\n{}", ",a".repeat(200), "a".repeat(400_000), "1\n".repeat(50_000));
    refused("participants", "a.csv", long_headed.as_bytes(), "4 million cells");
    refused("participants", "a.csv", &vec![b'\n'; 17 << 20], "16 MB");
    let swollen = Folder::from([("xl/sharedStrings.xml".into(), vec![b' '; 65 << 20])]);
    refused("participants", "a.xlsx", &zipped(&swollen, zip::CompressionMethod::Deflated), "200 times its size");
}

#[test]
fn a_measure_that_would_take_hours_or_gigabytes_is_refused() {
    let refused = |kind: &str, channels: usize, samples: usize, cause: &str| {
        let row = |sample: usize| Vec::from_iter((0..channels).map(|own| ((sample + own) % 7).to_string())).join(",");
        let header = Vec::from_iter((0..channels).map(|own| format!("E{own}"))).join(",");
        let table = Vec::from_iter([header].into_iter().chain((0..samples).map(row))).join("\n");
        let recipe = format!("[[measure]]\nkind = \"{kind}\"");
        let files = [("a.csv", table.as_bytes()), ("a.toml", recipe.as_bytes())];
        assert_mentions(
            [capped("run a.csv --sampling-rate 100 --recipe a.toml --out out", &files, 1)],
            &["a.csv", cause],
        );
    };
    refused("coherence", 1001, 1100, "up to 1000 channels");
    refused("sample_entropy", 1, 250_001, "epochs of up to 250000 samples");
}
