//! What headers and the files beside them say of the channels, and which of those files are a recording's own.

use super::build::{Edf, Mat, brain_names, open_alone};
use super::quirks::{marks, renamed, with};
use super::written::{blocks, brainvision, microvolts};
use super::{Folder, files, open_in, saved};
use crate::common::*;
use entrospect::formats::channel_list::ChannelList;
use entrospect::formats::{self, Assumptions, Place, parts};
use entrospect::problem::ProblemKind;
use entrospect::recording::positions::{self, Position};
use entrospect::recording::{ChannelKind, Stated, Unit};

fn stated(folder: &Folder, path: &str) -> Stated {
    formats::open_described(&Place::new(&files(folder), path), &Assumptions::default()).unwrap().stated
}

#[test]
fn an_unknown_name_among_sites_is_analysed_only_when_the_user_says_so() {
    let file = Edf::of(&["Fz", "Cz", "Pz", "A1", "Zap"]);
    assert_eq!(brain_names(&file.open()), ["Fz", "Cz", "Pz", "A1"]);
    assert_mentions(file.open().warnings, &["Zap", "set its type"]);
    let channels = Some(ChannelList::read("list", b"name,type\nZap,eeg\n").unwrap());
    assert_eq!(
        brain_names(&open_bytes(file.bytes(), &Assumptions { channels, ..Assumptions::default() }).unwrap()).len(),
        5
    );
    let named = analyse(&file.open(), &recipe("channels = ['Cz', 'Zap']", "", &["fuzzy_entropy"]));
    assert_eq!(values(&named, "fuzzy_entropy").len(), 2);
}

#[test]
fn an_ear_has_a_place_but_no_region() {
    let recording = Edf::of(&["Cz", "A1", "M2", "T2"]).open();
    assert!(recording.channels.iter().all(|channel| channel.position.is_some()));
    let outcome = analyse(&recording, &recipe("", "", &["fuzzy_entropy"]));
    let at = |name: &str| {
        series(&outcome, "fuzzy_entropy").sites.iter().find(|site| site.name == name).map(|site| site.value)
    };
    assert_eq!((at("left_lateral"), at("right_lateral")), (None, at("T2")));
}

#[test]
fn the_10_5_sites_lie_where_mne_has_them() {
    let sites = expected("sites");
    let sites = sites.as_object().unwrap();
    assert!(sites.len() > 330);
    for (name, wanted) in sites {
        let position = positions::of_electrode(&name.to_lowercase()).unwrap_or_else(|| panic!("{name} has no place"));
        let wanted = positions::from_angles(numbers(wanted)[0], numbers(wanted)[1]);
        let degrees = positions::cosine(position, wanted).min(1.0).acos().to_degrees();
        // Rows curve a little differently on its sphere. Neighbouring sites on the midline are 11° apart.
        assert!(degrees < 4.0, "{name} is {degrees}° off");
    }
}

/// Twenty directions over the upper half of a head.
fn scattered() -> Vec<Position> {
    (0..20).map(|index| positions::from_angles(10.0 + 4.0 * f64::from(index), 137.0 * f64::from(index))).collect()
}

#[test]
fn eeglab_positions_are_centred_and_turned_to_the_nose() {
    let location = |(index, [x, y, z]): (usize, Position)| {
        let [right, forward, up] = [-85.0 * y, 85.0 * x + 12.0, 85.0 * z + 40.0].map(Mat::number);
        vec![("labels", Mat::text(&format!("S{index}"))), ("X", right), ("Y", forward), ("Z", up)]
    };
    let set = [
        ("nbchan", Mat::number(20.0)),
        ("pnts", Mat::number(1000.0)),
        ("srate", Mat::number(100.0)),
        ("data", Mat::samples(20)),
        ("chanlocs", Mat::Struct(scattered().into_iter().enumerate().map(location).collect())),
        ("chaninfo", Mat::Struct(vec![vec![("nosedir", Mat::text("+Y"))]])),
    ];
    let placed =
        open_alone("a.set", Mat::file(&set)).channels.into_iter().flat_map(|channel| channel.position.unwrap());
    assert_near(&placed.collect::<Vec<_>>(), &scattered().concat(), 1e-9);
}

fn fieldtrip(more: Vec<(&'static str, Mat)>) -> Mat {
    let fields = vec![
        ("label", Mat::texts(&["S1"])),
        ("trial", Mat::Cells(vec![Mat::samples(1)])),
        ("fsample", Mat::number(100.0)),
    ];
    Mat::Struct(vec![[fields, more].concat()])
}

#[test]
fn only_fieldtrips_header_has_the_datas_unit() {
    let list = |unit: &str| Mat::Struct(vec![vec![("label", Mat::texts(&["S1"])), ("chanunit", Mat::texts(&[unit]))]]);
    let unit = |lists| {
        let channel =
            open_bytes(Mat::file(&[("data", fieldtrip(lists))]), &Assumptions::default()).unwrap().channels.remove(0);
        (channel.unit, channel.scale)
    };
    assert_eq!(unit(vec![("hdr", list("uV")), ("elec", list("V"))]), (Unit::Volt, 1e-6));
    assert_eq!(unit(vec![("elec", list("V"))]), (Unit::Unknown, 1.0));
    assert_eq!(unit(vec![("grad", list("T/cm"))]), (Unit::TeslaPerMetre, 1.0));
}

#[test]
fn positions_whose_axes_nothing_shows_are_doubted() {
    let elec = vec![("label", Mat::texts(&["S1"])), ("chanpos", Mat::Numbers(1, vec![1.0, 0.0, 1.0]))];
    let file = Mat::file(&[("data", fieldtrip(vec![("elec", Mat::Struct(vec![elec]))]))]);
    assert_mentions(open_alone("a.mat", file).warnings, &["which way", "+x"]);
}

#[test]
fn the_other_recordings_in_a_matlab_file_are_named() {
    let two = Mat::file(&[("first", fieldtrip(vec![])), ("second", fieldtrip(vec![]))]);
    assert_mentions(open_alone("a.mat", two).warnings, &["Read “first”", "not “second”"]);
    let array = Mat::file(&[("subjects", Mat::Struct(vec![vec![("eeg", Mat::samples(2))]; 3]))]);
    assert_mentions(open_alone("a.mat", array).warnings, &["“eeg”", "2 more of that name"]);
}

#[test]
fn a_known_format_that_is_not_read_is_named_even_in_a_folder() {
    let structure = |fields: &[&'static str]| {
        Mat::file(&[("D", Mat::Struct(vec![fields.iter().map(|&field| (field, Mat::samples(2))).collect()]))])
    };
    for (name, bytes, said) in [
        ("a.mat", structure(&["Nsamples", "Fsample", "channels"]), "SPM"),
        ("a.mat", structure(&["label", "avg"]), "FieldTrip average"),
        ("a.eeg", saved()["16.cnt"].clone(), "Neuroscan file of epochs"),
        ("a.avg", saved()["16.cnt"].clone(), "Neuroscan average"),
        ("a.ns3", b"BRSMPGRP\x03\0".to_vec(), "Blackrock"),
        ("a.avr", b"Npts= 200 TSB= 0 DI= 2\n1 2 3\n".to_vec(), "BESA"),
        ("a.trc", b"* MICROMED  Brain-Quick file *\0".to_vec(), "Micromed"),
    ] {
        let problem = open_in(&Folder::from([(name.into(), bytes)]), name).err().unwrap();
        assert!(problem.cause.contains(said) && problem.kind != ProblemKind::NotARecording, "{problem}");
    }
}

#[test]
fn stated_filters_and_the_reference_are_kept() {
    let edf = Edf { prefiltering: "HP:0.5Hz LP:70Hz", ..Edf::of(&["Cz"]) };
    assert_eq!(
        stated(&Folder::from([("a.edf".into(), edf.bytes())]), "a.edf").in_words(),
        "high-pass 0.5 Hz, low-pass 70 Hz"
    );
    let mut all = saved();
    let table = "#     Name   Low Cutoff [s]   High Cutoff [Hz]\n1     Fp1    10               250\n";
    all.get_mut("vector.vhdr").unwrap().extend(table.bytes());
    for (path, said) in [
        ("vector.vhdr", "high-pass 0.01592 Hz, low-pass 250 Hz"),
        ("single_raw.fif", "no high-pass, low-pass 50 Hz"),
        ("4d/c,rfDC", "no high-pass"),
        ("ant32.cnt", "reference CPz"),
        ("pandas.csv", ""),
    ] {
        assert_eq!(stated(&all, path).in_words(), said, "{path}");
    }
}

#[test]
fn an_edf_is_known_by_its_layout_whatever_its_version_says() {
    let recording = Edf { version: b"20170102", ..Edf::of(&["AF3"]) }.open();
    assert_eq!(samples(&recording), samples(&Edf::of(&["AF3"]).open()));
    assert_mentions(recording.warnings, &["version"]);
}

#[test]
fn a_v_amp_frame_has_one_more_channel_than_its_header_lists() {
    let frames: Vec<u8> = blocks(1, i16::to_le_bytes).chunks(8).flat_map(|frame| [frame, &[9, 9]].concat()).collect();
    let folder = Folder::from([("a.ahdr".into(), brainvision("a", "MULTIPLEXED", "BINARY")), ("a.dat".into(), frames)]);
    let read: Vec<f64> =
        samples(&open_in(&folder, "a.ahdr").unwrap()).concat().iter().map(|volts| volts * 1e6).collect();
    assert_near(&read, &microvolts().concat(), 1e-9);
}

#[test]
fn a_namesake_comes_before_the_part_that_a_stale_header_names() {
    let mut folder = renamed(saved(), &[("flat-beside-5.set", "s03.set"), ("samples.fdt", "s03.fdt")]);
    folder.insert("samples.fdt".into(), vec![0; 9600]);
    let recording = open_in(&folder, "s03.set").unwrap();
    assert_eq!(samples(&recording), samples(&open_in(&saved(), "flat-beside-5.set").unwrap()));
    assert_mentions(recording.warnings, &["samples.fdt", "namesake “s03.fdt”"]);
}

#[test]
fn a_part_that_came_by_itself_is_doubted() {
    let recording = open_in(&renamed(saved(), &[("4d/config", "config")]), "4d/c,rfDC").unwrap();
    assert_mentions(recording.warnings, &["“config”", "this recording's"]);
}

#[test]
fn a_ced_files_fiducials_are_no_channels() {
    let list = ChannelList::read(
        "a.ced",
        b"Number\tlabels\ttheta\tradius\ttype\n1\tE1\t47\t0.6\tEEG\n2\tFidNz\t0\t0.58\tFID\n",
    );
    assert_eq!(list.unwrap().0.len(), 1);
}

#[test]
fn an_mff_brings_its_bad_channels_and_categories_in_either_unit_of_time() {
    for second in [1_000_000_u64, 1_000_000_000] {
        let span =
            |from: u64, to: u64| format!("<beginTime>{}</beginTime><endTime>{}</endTime>", from * second, to * second);
        let epochs = format!("<epochs><epoch>{}<firstBlock>1</firstBlock></epoch></epochs>", span(0, 6));
        let categories = format!(
            "<categories><cat><name>rest</name><segments><seg status=\"bad\">{}</seg></segments></cat></categories>",
            span(2, 4)
        );
        let folder = with(
            saved(),
            &[
                ("mffpy.mff/info1.xml", "<dataInfo><channels exclusion=\"badChannels\">2 4</channels></dataInfo>"),
                ("mffpy.mff/epochs.xml", &epochs),
                ("mffpy.mff/categories.xml", &categories),
            ],
        );
        let recording = open_in(&folder, "mffpy.mff").unwrap();
        assert_eq!(
            recording.channels.iter().map(|channel| channel.is_marked_bad).collect::<Vec<_>>(),
            [false, true, false, true]
        );
        assert_eq!(marks(&recording), [(2.0, 2.0, "rest"), (2.0, 2.0, "BAD_segment")]);
    }
}

#[test]
fn a_fif_coil_that_is_an_axial_gradiometer_is_read_as_one() {
    let mut bytes = saved()["single_raw.fif"].clone();
    let entry = 16 + bytes.windows(12).position(|tag| tag == [0, 0, 0, 203, 0, 0, 0, 30, 0, 0, 0, 96]).unwrap();
    for (coil, kind) in
        [(7001, ChannelKind::Gradiometer), (9101, ChannelKind::Gradiometer), (7002, ChannelKind::Magnetometer)]
    {
        for (at, value) in [(8, 1), (20, coil), (72, 112_i32)] {
            bytes[entry + at..][..4].copy_from_slice(&value.to_be_bytes());
        }
        assert_eq!(open_alone("a.fif", bytes.clone()).channels[0].kind, kind);
    }
}

#[test]
fn nihon_kohdens_1200a_header_leads_to_its_electrodes_and_samples() {
    let older = saved()["FA001.EEG"].clone();
    let (electrodes, first) = (0x17fe + 0x27, older.len() as u32);
    let mut bytes = [&older[..], &[0; 124], &older[electrodes..]].concat();
    bytes[electrodes..older.len()].fill(0);
    bytes[..9].copy_from_slice(b"EEG-1200A");
    for (at, value) in [(0x3ee, first), (first + 18, first + 26), (first + 46, first + 52), (first + 120, 4)] {
        bytes[at as usize..][..4].copy_from_slice(&value.to_le_bytes());
    }
    assert_eq!(samples(&open_alone("a.EEG", bytes)), samples(&open_alone("a.EEG", older)));
}

fn dataset(recording: Vec<u8>, more: &[(&str, &str)]) -> Folder {
    with(
        Folder::from([
            ("sub-1/eeg/sub-1_eeg.edf".into(), recording),
            ("dataset_description.json".into(), b"{}".to_vec()),
        ]),
        more,
    )
}

#[test]
fn bids_rows_match_whole_names_and_one_that_matches_nothing_is_said() {
    let folder = dataset(
        Edf::of(&["Fp1", "Fp1-Fp2"]).bytes(),
        &[
            (
                "sub-1/eeg/sub-1_channels.tsv",
                "name\ttype\tstatus\tlow_cutoff\thigh_cutoff\nFp1\tEEG\tgood\t0.1\t40\nFp1-Fp2\tHEOG\tbad\tn/a\tn/a\nOz\tEEG\tbad\tn/a\tn/a\n",
            ),
            ("sub-1/eeg/sub-1_events.tsv", "onset\tduration\ttrial_type\tvalue\n1\t2\tn/a\teyes_open\n"),
            ("sub-1/eeg/sub-1_eeg.json", r#"{"EEGReference": "Cz"}"#),
        ],
    );
    let recording = open_in(&folder, "sub-1/eeg/sub-1_eeg.edf").unwrap();
    assert_eq!((brain_names(&recording), recording.channels[0].is_marked_bad), (vec!["Fp1"], false));
    assert_eq!(marks(&recording), [(1.0, 2.0, "eyes_open")]);
    assert_mentions(&recording.warnings, &["channels.tsv", "“Oz”"]);
    assert_eq!(stated(&folder, "sub-1/eeg/sub-1_eeg.edf").in_words(), "high-pass 0.1 Hz, low-pass 40 Hz, reference Cz");
}

#[test]
fn mnes_names_for_4d_sensors_find_them() {
    let moved =
        renamed(saved(), &[("4d/config", "sub-1/meg/sub-1_meg/config"), ("4d/c,rfDC", "sub-1/meg/sub-1_meg/c,rfDC")]);
    let folder = with(moved, &[("sub-1/meg/sub-1_channels.tsv", "name\ttype\tstatus\nMEG 002\tMEGMAG\tbad\n")]);
    let channels = open_in(&folder, "sub-1/meg/sub-1_meg/c,rfDC").unwrap().channels;
    assert_eq!(
        channels.iter().filter(|channel| channel.is_marked_bad).map(|channel| &channel.name).collect::<Vec<_>>(),
        ["A2"]
    );
}

#[test]
fn bids_electrodes_are_placed_along_their_systems_axes() {
    for (system, wanted) in [("CapTrak", [0.0, -1.0, 0.0]), ("CTF", [1.0, 0.0, 0.0])] {
        let folder = dataset(
            Edf::of(&["S1"]).bytes(),
            &[
                ("sub-1/eeg/sub-1_space-Mine_electrodes.tsv", "name\tx\ty\tz\nS1\t0.09\t0\t0\n"),
                ("sub-1/eeg/sub-1_space-Mine_coordsystem.json", &format!(r#"{{"EEGCoordinateSystem": "{system}"}}"#)),
            ],
        );
        assert_eq!(open_in(&folder, "sub-1/eeg/sub-1_eeg.edf").unwrap().channels[0].position, Some(wanted));
    }
}

#[test]
fn in_a_bids_dataset_only_eeg_and_meg_files_are_recordings() {
    let folder = dataset(
        Vec::new(),
        &[("sub-1/ieeg/sub-1_ieeg.edf", ""), ("sub-1/eeg/sub-1_eyetrack.tsv", ""), ("sub-1/meg/sub-1_meg/c,rfDC", "")],
    );
    let listed = parts::list(&files(&folder), "", folder.keys().cloned()).candidates;
    assert_eq!(listed, ["dataset_description.json", "sub-1/eeg/sub-1_eeg.edf", "sub-1/meg/sub-1_meg/c,rfDC"]);
}
