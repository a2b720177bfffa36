use crate::common::*;
use entrospect::formats::{Assumptions, edf};
use entrospect::numeric::random::Random;
use entrospect::numeric::{mean, variance};
use entrospect::recording::{Annotation, Recording, Segment, Unit};

/// Records of one second, stamped with these onsets. A signal is its label, unit and rate; its samples count up from 0.
fn file(signals: &[(&str, &[u8], usize)], listed: &str, stamps: &[&str]) -> Vec<u8> {
    let signals = [signals, &[("EDF Annotations", b"", 30)]].concat();
    let mut bytes = format!(
        "{:168}99.99.9900.00.00{:<8}{:44}{listed:8}1       {:<4}",
        "0",
        256 * (signals.len() + 1),
        "EDF+D",
        signals.len()
    )
    .into_bytes();
    for (field, width) in [16, 80, 8, 8, 8, 8, 8, 80, 8, 32].into_iter().enumerate() {
        for (label, unit, rate) in &signals {
            let rate = rate.to_string();
            let cells: [&[u8]; 10] =
                [label.as_bytes(), b"", unit, b"-1000", b"1000", b"-1000", b"1000", b"", rate.as_bytes(), b""];
            bytes.extend(cells[field].iter().chain(std::iter::repeat(&b' ')).take(width));
        }
    }
    for (record, stamp) in stamps.iter().enumerate() {
        for (_, _, rate) in &signals[..signals.len() - 1] {
            bytes.extend((record * rate..(record + 1) * rate).flat_map(|sample| (sample as i16).to_le_bytes()));
        }
        bytes.extend(format!("{stamp}\x14\x14\0").bytes().chain(std::iter::repeat(0)).take(60));
    }
    bytes
}

fn read(bytes: Vec<u8>) -> Recording {
    open_bytes(bytes, &Assumptions::default()).unwrap()
}

#[test]
fn stamps_make_a_gap_only_where_there_is_one() {
    let segments = |stamps: &[&str]| read(file(&[("Cz", b"uV", 10)], "3", stamps)).segments;
    assert_eq!(
        segments(&["+0", "+1", "+10"]),
        [Segment { onset: 0.0, seconds: 2.0 }, Segment { onset: 10.0, seconds: 1.0 }]
    );
    assert_eq!(segments(&["+0.5", "+1.5", "+2.5"]), [Segment { onset: 0.0, seconds: 3.0 }]);
}

#[test]
fn each_channel_keeps_its_rate_and_unit() {
    let recording = read(file(&[("a", b"\xb5V", 10), ("b", "µV".as_bytes(), 20), ("c", b"", 30)], "2", &["+0", "+1"]));
    assert_eq!(
        recording.channels.iter().map(|channel| (channel.rate, channel.unit.clone())).collect::<Vec<_>>(),
        [(10.0, Unit::Volt), (20.0, Unit::Volt), (30.0, Unit::Unknown)]
    );
    assert_near(&recording.read(&[1], 18..22).unwrap()[0], &[18e-6, 19e-6, 20e-6, 21e-6], 1e-15);
    assert_eq!(recording.read(&[2], 59..60).unwrap()[0], [59.0]);
}

#[test]
fn a_short_file_gives_its_whole_records_and_both_numbers() {
    for listed in ["10", "-1"] {
        let mut bytes = file(&[("Cz", b"uV", 10)], listed, &["+0", "+1", "+2", "+3", "+4", "+5", "+6", "+7"]);
        bytes.truncate(bytes.len() - 40);
        let recording = read(bytes);
        assert_eq!(recording.seconds(), 7.0);
        assert_mentions(&recording.warnings, &[listed, "7.5"]);
    }
}

#[test]
fn faulty_metadata_never_blocks_the_samples() {
    let recording = read(file(&[("Cz", b"uV", 10), ("Cz", b"uV", 10)], "1", &["+0\x14\x14\0+99\x14late"]));
    assert_eq!(
        (recording.channels[1].name.as_str(), recording.annotations.len(), samples(&recording)[1].len()),
        ("Cz (2)", 0, 10)
    );
    for cause in ["date", "outside", "more than one channel"] {
        assert_mentions(&recording.warnings, &[cause]);
    }
}

#[test]
fn what_is_written_reads_back_with_its_gaps_and_annotations() {
    let segments = vec![Segment { onset: 0.0, seconds: 20.0 }, Segment { onset: 31.5, seconds: 40.0 }];
    let annotations = vec![Annotation { onset: 33.25, duration: 2.0, label: "目を閉じる".into() }];
    let (original, mut bytes) =
        (Recording { segments, annotations, ..from_rows(169.55, noise(2, 3 * 3391, 1)) }, Vec::new());
    let sink = |piece: &[u8]| {
        bytes.extend(piece);
        Ok(())
    };
    edf::write(&original, sink).unwrap();
    let copy = read(bytes);
    assert_eq!((&copy.segments, &copy.annotations, copy.rate()), (&original.segments, &original.annotations, 169.55));
    assert_near(&samples(&copy).concat(), &samples(&original).concat(), 1e-4);
}

#[test]
fn matlab_matrices_are_read_either_way_round_with_what_is_saved_beside_them() {
    let wanted: Vec<Vec<f64>> =
        (0..3).map(|channel| (0..40).map(|sample| f64::from(3 * sample + channel - 60)).collect()).collect();
    let (plain, named) =
        (std::fs::read(project("tests/fixtures/plain.mat")).unwrap(), open(&project("tests/fixtures/named.mat")));
    assert_mentions(open_bytes(plain.clone(), &Assumptions::default()).err(), &["input", "no sampling rate"]);
    assert_eq!(samples(&open_bytes(plain, &at_rate(128.0)).unwrap()), wanted);
    assert_eq!((samples(&named), named.rate(), named.channels[2].name.as_str()), (wanted, 250.0, "C3"));
}

#[test]
fn a_file_cut_short_or_damaged_never_panics() {
    let table = (0..40).map(|row| format!("{},{},{}\n", f64::from(row) / 100.0, row % 7, row % 5)).collect::<String>();
    let mut wholes = vec![
        file(&[("Cz", b"uV", 20), ("Pz", b"uV", 10)], "3", &["+0", "+1", "+5"]),
        format!("time,Cz,Pz\n{table}").into_bytes(),
    ];
    wholes.extend(["plain.mat", "named.mat"].map(|name| std::fs::read(project("tests/fixtures").join(name)).unwrap()));
    let mut random = Random::seeded(1);
    for (whole, round) in wholes.iter().flat_map(|whole| (0..1500).map(move |round| (whole, round))) {
        let mut bytes = whole[..if round % 3 == 0 { random.below(whole.len()) } else { whole.len() }].to_vec();
        for _ in (0..round % 3 * 2).filter(|_| !whole.is_empty()) {
            bytes[random.below(whole.len())] =
                [0, 255, b'9', b'-', b'\n', b',', b'e', random.below(256) as u8][random.below(8)];
        }
        match open_bytes(bytes, &at_rate(100.0)) {
            Ok(recording) => assert!(samples(&recording).iter().all(|row| !row.is_empty())),
            Err(problem) => assert!(problem.file.is_some() && !problem.remedy.is_empty()),
        }
    }
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn real_edf_and_bdf_files_read_as_in_mne() {
    let folder = real("formats");
    let all: serde_json::Map<_, _> =
        serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
    let files: Vec<_> = all.iter().filter(|(name, _)| name.starts_with("edf/") || name.starts_with("bdf/")).collect();
    assert!(files.len() > 10);
    for (name, wanted) in files {
        let recording = open(&folder.join(name));
        let rows = samples(&recording);
        assert_near(
            &[recording.rate(), recording.sample_count(recording.rate()) as f64],
            &["sampling_rate", "samples"].map(|key| wanted[key].as_f64().unwrap()),
            1e-6,
        );
        for probe in wanted["probes"].as_array().unwrap() {
            let (index, [last, centre, sd]) = (
                probe["index"].as_u64().unwrap() as usize,
                ["last", "mean", "sd"].map(|key| probe[key].as_f64().unwrap()),
            );
            let (row, wanted) = (&rows[index], [numbers(&probe["first"]), vec![last, centre, sd]].concat());
            let got = [&row[..3], &[row[row.len() - 1], mean(row), variance(row).sqrt()]].concat();
            assert!(
                gap(&got, &wanted) <= 1e-6 * (centre.abs() + sd),
                "{name}, channel {index}: {got:?}, not {wanted:?}"
            );
            assert_eq!(recording.read(&[index], 7..row.len() as u64 - 3).unwrap()[0], row[7..row.len() - 3]);
        }
    }
    assert_mentions(
        open_bytes(std::fs::read(folder.join("edf/SC4001EC-Hypnogram.edf")).unwrap(), &Assumptions::default()).err(),
        &["no signal"],
    );
}
