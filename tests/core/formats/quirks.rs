use super::written::{self, microvolts};
use super::{Folder, files, open_in, saved};
use crate::common::*;
use entrospect::formats::channel_list::ChannelList;
use entrospect::formats::{Assumptions, parts, table};
use entrospect::problem::ProblemKind;
use entrospect::recording::{Annotation, ChannelKind, Recording, Segment, Unit, labels, positions};
use entrospect::study::Facts;
use std::io::Write;

pub fn renamed(mut folder: Folder, pairs: &[(&str, &str)]) -> Folder {
    for (old, new) in pairs {
        let bytes = folder.remove(*old).unwrap();
        folder.extend((!new.is_empty()).then(|| (new.to_string(), bytes)));
    }
    folder
}

pub fn with(mut folder: Folder, more: &[(&str, &str)]) -> Folder {
    folder.extend(more.iter().map(|(path, text)| (path.to_string(), text.as_bytes().to_vec())));
    folder
}

pub fn zipped(folder: &Folder, method: zip::CompressionMethod) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (path, bytes) in folder {
        zip.start_file(path, zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn marks(recording: &Recording) -> Vec<(f64, f64, &str)> {
    recording
        .annotations
        .iter()
        .map(|Annotation { onset, duration, label }| (*onset, *duration, label.as_str()))
        .collect()
}

#[test]
fn the_parts_of_a_split_fif_are_one_recording_however_they_were_renamed() {
    for names in
        [["sss.fif", "sss-1.fif"], ["sub-1_split-01_meg.fif", "sub-1_split-02_meg.fif"], ["one.fif", "other.fif"]]
    {
        let folder = renamed(saved(), &[("split_raw.fif", names[0]), ("split_raw-1.fif", names[1])]);
        assert_eq!(open_in(&folder, names[0]).unwrap().segments, [Segment { onset: 0.0, seconds: 6.0 }]);
        assert_eq!(open_in(&folder, names[1]).err().unwrap().kind, ProblemKind::MissingPart);
    }
    let alone = open_in(&renamed(saved(), &[("split_raw-1.fif", "")]), "split_raw.fif").unwrap();
    assert_mentions(&alone.warnings, &["split_raw-1.fif", "missing"]);
    assert!(alone.seconds() < 6.0);
}

#[test]
fn a_fif_file_brings_its_bad_channels_projectors_and_epochs() {
    let recording = open_in(&saved(), "projector_raw.fif").unwrap();
    let (plain, projected) = (recipe("", "", &["fuzzy_entropy"]), recipe("projectors = true", "", &["fuzzy_entropy"]));
    assert_mentions(analyse(&recording, &plain).summary.warnings, &["1 projector", "does not apply"]);
    let outcome = analyse(&recording, &projected);
    assert_eq!(outcome.summary.quality.bad_channels, [("T7".to_owned(), "the file marks it bad".to_owned())]);
    let first = &prepared(&recording, &projected, &outcome.detail.cleaning.spatial)[0];
    assert_near(&first[..5], &numbers(&expected("formats")["projected"]), 1e-10);
    assert_eq!(open_in(&saved(), "three-epo.fif").unwrap().segments.len(), 3);
}

#[test]
fn annotations_keep_their_times_in_every_format() {
    let all = with(
        saved(),
        &[
            ("a.ds/bad.segments", "2\t0.5\t1.0\n"),
            ("a.ds/MarkerFile.mrk", "NAME:\ngo\nLIST OF SAMPLES:\nTRIAL NUMBER\n  +1\t +0.25\n"),
        ],
    );
    for (path, wanted) in [
        ("single_raw.fif", &[(1.0, 2.0, "mark")][..]),
        ("mne.vhdr", &[(1.0, 2.0, "Comment/mark")]),
        ("mne.set", &[(1.0, 2.0, "mark")]),
        ("a.gdf", &[(1.0, 2.0, "7")]),
        ("a.ds", &[(2.25, 0.0, "go"), (2.5, 0.5, "BAD_segment")]),
        ("segmented.raw", &[(0.0, 2.0, "rest"), (2.0, 2.0, "rest"), (4.0, 2.0, "rest")]),
    ] {
        assert_eq!(marks(&open_in(&all, path).unwrap()), wanted, "{path}");
    }
    let paused = open_in(&all, "a.xdf").unwrap();
    assert_eq!(paused.segments, [Segment { onset: 0.0, seconds: 4.0 }, Segment { onset: 9.0, seconds: 2.0 }]);
    assert_near(&[paused.annotations[0].onset], &[9.5], 1e-9);
}

#[test]
fn a_4d_channel_has_the_type_of_its_code_and_ctf_states_its_grade() {
    let channels = open_in(&saved(), "4d/c,rfDC").unwrap().channels;
    let described: Vec<_> = channels.iter().map(|channel| (channel.name.as_str(), channel.kind)).collect();
    assert_eq!(described[2..], [("A3", ChannelKind::Magnetometer), ("AF3", ChannelKind::Eeg)]);
    let ctf = open_in(&saved(), "a.ds").unwrap();
    assert_eq!(
        (ctf.noise_reduction.as_deref(), ctf.channels[3].is_marked_bad),
        (Some("CTF compensation of grade 3"), true)
    );
}

#[test]
fn a_missing_part_is_named_and_can_come_by_itself_afterwards() {
    for (main, part) in [
        ("mne.vhdr", "mne.eeg"),
        ("flat-beside-73.set", "samples.fdt"),
        ("4d/c,rfDC", "4d/config"),
        ("a.ds", "a.ds/a.meg4"),
        ("mne.eeg", "mne.vhdr"),
    ] {
        let name = part.rsplit('/').next().unwrap();
        let problem = open_in(&renamed(saved(), &[(part, "")]), main).err().unwrap();
        assert_eq!(problem.kind, ProblemKind::MissingPart);
        assert_mentions([problem], &[name]);
    }
    assert!(open_in(&renamed(saved(), &[("4d/config", "config")]), "4d/c,rfDC").is_ok());
    let moved = renamed(saved(), &[("mne.vhdr", "s01.vhdr"), ("mne.eeg", "s01.eeg"), ("mne.vmrk", "S01.VMRK")]);
    assert_eq!(open_in(&moved, "s01.vhdr").unwrap().annotations.len(), 1);
}

#[test]
fn bids_sidecars_are_inherited_and_are_not_recordings() {
    let path = "set/sub-01/eeg/sub-01_task-rest_run-1_eeg.edf";
    let dataset = with(
        Folder::from([(path.to_owned(), saved()["mne.edf"].clone())]),
        &[
            ("set/dataset_description.json", "{}"),
            ("set/task-rest_eeg.json", r#"{"PowerLineFrequency": 60}"#),
            ("set/task-other_eeg.json", r#"{"PowerLineFrequency": 50}"#),
            ("set/task-rest_events.tsv", "onset\tduration\ttrial_type\n0\t1\tfar\n"),
            ("set/sub-01/eeg/sub-01_task-rest_run-1_events.tsv", "\u{feff}onset\tduration\ttrial_type\n2\tn/a\tnear\n"),
            (
                "set/sub-01/sub-01_channels.tsv",
                "name\ttype\tunits\tstatus\nFp1\tVEOG\tuV\tgood\nCz\tEEG\tuV\tbad\nO1\tSEEG\tuV\tn/a\n",
            ),
            ("set/derivatives/sub-01_task-rest_eeg.edf", ""),
            ("set/__MACOSX/._x.edf", ""),
        ],
    );
    let recording = open_in(&dataset, path).unwrap();
    let channels: Vec<_> = recording.channels.iter().map(|channel| (channel.kind, channel.is_marked_bad)).collect();
    assert_eq!(channels[..3], [(ChannelKind::Eog, false), (ChannelKind::Eeg, true), (ChannelKind::Other, false)]);
    assert_eq!((recording.mains, marks(&recording)), (Some(60.0), vec![(2.0, 0.0, "near")]));
    let listed = parts::list(&files(&dataset), "", dataset.keys().cloned()).candidates;
    assert_eq!(listed.iter().filter(|path| !path.ends_with(".json")).collect::<Vec<_>>(), [path]);
}

#[test]
fn a_zip_reads_like_its_folder_and_a_damaged_one_is_refused() {
    for method in [zip::CompressionMethod::Stored, zip::CompressionMethod::Deflated] {
        let archive = Folder::from([("all.zip".into(), zipped(&saved(), method))]);
        assert!(parts::list(&files(&archive), "", ["all.zip".into()]).candidates.contains(&"all.zip/a.ds".into()));
        for path in
            ["a.ds", "4d/c,rfDC", "mne.vhdr", "split_raw.fif", "packed_raw.fif.gz", "mffpy.mff", "flat-beside-73.set"]
        {
            assert_eq!(
                samples(&open_in(&archive, &format!("all.zip/{path}")).unwrap()),
                samples(&open_in(&saved(), path).unwrap())
            );
        }
    }
    for method in [zip::CompressionMethod::Stored, zip::CompressionMethod::Deflated] {
        let mut bytes = zipped(&Folder::from([("a.gdf".into(), saved()["a.gdf"].clone())]), method);
        bytes[2000] ^= 1;
        assert_mentions(
            open_in(&Folder::from([("a.zip".into(), bytes.clone())]), "a.zip/a.gdf").err(),
            &["could not be read"],
        );
        bytes.truncate(1000);
        assert_eq!(parts::list(&files(&Folder::from([("a.zip".into(), bytes)])), "", ["a.zip".into()]).failed.len(), 1);
    }
}

#[test]
fn a_long_gzipped_file_is_read_anywhere_and_a_bomb_is_refused() {
    let repeats = 1500;
    let header = written::brainvision("long", "MULTIPLEXED", "BINARY");
    let long = Folder::from([
        ("long.vhdr".into(), header),
        ("long.dat".into(), gzipped(&written::blocks(1, i16::to_le_bytes).repeat(repeats))),
    ]);
    let recording = open_in(&long, "long.vhdr").unwrap();
    for repeat in [repeats - 1, 0, 436, 873] {
        let row = recording.read(&[2], 600 * repeat as u64..600 * (repeat as u64 + 1)).unwrap().remove(0);
        assert_near(&row.iter().map(|volts| volts * 1e6).collect::<Vec<_>>(), &microvolts()[2], 1e-9);
    }
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    (0..80).for_each(|_| encoder.write_all(&[0; 1 << 20]).unwrap());
    assert_mentions(
        open_bytes(encoder.finish().unwrap(), &Assumptions::default()).err(),
        &["times its size", "unpack it"],
    );
}

#[test]
fn a_compressed_matrix_is_unpacked_and_checked_only_when_its_samples_are_read() {
    let facts = |bytes: &[u8]| Facts::of(&open_bytes(bytes.to_vec(), &at_rate(100.0))?);
    let mut bytes = written::workspace(&[('x', 40), ('y', 8)]);
    let recording = open_bytes(bytes.clone(), &at_rate(100.0)).unwrap();
    for first in [0, 23_400] {
        assert_eq!(recording.read(&[0, 1, 2, 3], first..first + 600).unwrap(), microvolts());
    }
    *bytes.last_mut().unwrap() ^= 1;
    assert_eq!(facts(&bytes).unwrap().seconds, 240.0, "only the other matrix's checksum is wrong");

    let mut bytes = written::workspace(&[('x', 40)]);
    *bytes.last_mut().unwrap() ^= 1;
    assert_mentions(facts(&bytes).err(), &["compressed variable is damaged", "copy it again"]);
}

#[test]
fn caps_are_told_by_their_sockets() {
    let placed = |names: Vec<String>| {
        let mut channels: Vec<_> =
            names.iter().map(|name| entrospect::recording::Channel::new(name, "uV", 100.0)).collect();
        labels::place(&mut channels);
        move |name: &str| channels.iter().find(|channel| channel.name == name).unwrap().position
    };
    let banks = |count: usize| {
        (0..count).map(|index| format!("{}{}", b"ABCDEFGH"[index / 32] as char, index % 32 + 1)).collect()
    };
    let numbered = |count: usize| (1..=count).map(|number| format!("E{number}")).collect();
    // As the makers' own maps name them.
    for (names, socket, site) in [
        (banks(64), "A13", "c3"),
        (banks(64), "B16", "cz"),
        (banks(128), "C21", "fz"),
        (banks(128), "D19", "c3"),
        (numbered(128), "E104", "c4"),
        (numbered(256), "E21", "fz"),
    ] {
        assert!(
            positions::cosine(placed(names)(socket).unwrap(), positions::of_electrode(site).unwrap()) > 0.97,
            "{socket}"
        );
    }
    assert_eq!(placed(numbered(40))("E1"), None);
}

#[test]
fn a_channel_list_corrects_a_name_type_and_unit() {
    let list = ChannelList::read("list", b"name,new_name,type,unit\nCz,Pz,,mV\nO1,,ecg,\n").unwrap();
    let recording =
        open_bytes(saved()["pandas.csv"].clone(), &Assumptions { channels: Some(list), ..Assumptions::default() })
            .unwrap();
    let [_, renamed, heart, _] = &recording.channels[..] else { panic!() };
    assert_eq!(
        (renamed.name.as_str(), &renamed.unit, renamed.position),
        ("Pz", &Unit::Volt, positions::of_electrode("pz"))
    );
    assert_eq!((samples(&recording)[1][0], heart.kind), (-0.2, ChannelKind::Ecg));
}

#[test]
fn the_guesses_about_a_table_can_be_corrected() {
    let text = "1,5 2,5 9,5 4,5\n3,5 7,5 1,5 8,5\n";
    let table = table::Choices {
        separator: Some(' '),
        decimal_comma: Some(true),
        rows_are_channels: Some(true),
        rate: Some(50.0),
    };
    let recording = open_bytes(text, &Assumptions { table, ..Assumptions::default() }).unwrap();
    assert_eq!(
        (recording.rate(), samples(&recording)),
        (50.0, vec![vec![1.5, 2.5, 9.5, 4.5], vec![3.5, 7.5, 1.5, 8.5]])
    );
}

#[test]
fn a_time_range_limits_the_epochs() {
    let limited = |range: &str| {
        try_analyse(&seeded(), &recipe("", &format!("time_range = {range}"), &["fuzzy_entropy"]), &Default::default())
    };
    let outcome = limited("[10, 32]").unwrap();
    let kept = outcome.detail.epochs.iter().zip(&outcome.detail.cleaning.epochs).filter(|(_, verdict)| !verdict.bad);
    assert_eq!(kept.map(|(epoch, _)| epoch.onset).collect::<Vec<_>>(), [10.0, 15.0, 20.0, 25.0]);
    assert_mentions(limited("[100, 200]").err(), &["no whole epoch", "90 s"]);
}
