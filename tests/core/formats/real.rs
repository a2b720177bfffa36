//! Real files' events and channels, against what MNE-Python or the files' own rows give.

use super::build::brain_names;
use super::{files, folder, open_in};
use crate::common::*;
use entrospect::formats::{self, Assumptions, Place};
use entrospect::problem::ProblemKind;
use entrospect::recording::events;

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn the_real_files_have_their_events() {
    let all = folder(&real("more-formats"));
    for (path, wanted) in [
        ("ant/test-ref.cnt", &[("impedance", 2)][..]),
        ("bci2000/eeg1_1.dat", &[("1", 8), ("2", 7)]),
        ("curry/test_bdf_stim_channel Curry 7.dat", &[("1", 7), ("2", 1), ("4", 1), ("50000", 9)]),
        ("curry/test_bdf_stim_channel Curry 8.cdt", &[("1", 7), ("2", 1), ("4", 1), ("50000", 9)]),
        ("curry/Ref_channel_omitted Curry7.dat", &[]),
        ("nedf/testdata.nedf", &[("1", 4)]),
    ] {
        assert_eq!(events::counts(&open_in(&all, path).unwrap().annotations), wanted, "{path}");
    }
    assert_eq!(brain_names(&open_in(&all, "unicorn/UnicornRecorder_alpha.csv").unwrap()).len(), 8);
    for path in ["name-only/fieldtrip_averaged_v7.mat", "name-only/test_BRSMPGRP_raw.ns3"] {
        assert_eq!(open_in(&all, path).err().unwrap().kind, ProblemKind::BadInput);
    }
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn the_real_muse_files_have_one_steady_rate_and_their_markers() {
    let all = folder(&real("cohorts/faces-and-houses"));
    assert_eq!(all.len(), 6);
    for (path, bytes) in &all {
        let recording = formats::open_at(&Place::new(&files(&all), path), &Assumptions::default()).unwrap();
        assert_eq!((recording.rate(), recording.segments.len(), brain_names(&recording).len()), (256.0, 1, 4));
        let rows_marked =
            |code: &str| String::from_utf8_lossy(bytes).lines().filter(|line| line.ends_with(code)).count();
        assert_eq!(events::counts(&recording.annotations), [("1", rows_marked(",1")), ("2", rows_marked(",2"))]);
    }
}
