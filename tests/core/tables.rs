use crate::common::*;
use entrospect::formats::Assumptions;
use entrospect::formats::channel_list::ChannelList;
use entrospect::recording::{Recording, Unit};

fn clean() -> String {
    let rows = (0..1500).map(|row| {
        format!("{:.3},{:.2},{:.2}\n", f64::from(row) / 250.0, f64::from(row % 17) - 8.25, f64::from(row % 13) * 1.5)
    });
    format!("time,Fp1,Cz\n{}", rows.collect::<String>())
}

fn read(text: impl Into<Vec<u8>>) -> Recording {
    open_bytes(text, &Assumptions::default()).unwrap()
}

fn brain_names(recording: &Recording) -> Vec<&str> {
    recording.channels.iter().filter(|channel| channel.kind.is_brain()).map(|channel| channel.name.as_str()).collect()
}

#[test]
fn a_table_as_people_save_it_reads_like_a_clean_one() {
    let wanted = [(17, 1.0, -8.25), (13, 1.5, 0.0)]
        .map(|(period, scale, shift)| (0..1500).map(|row| f64::from(row % period) * scale + shift).collect::<Vec<_>>());
    let cells: Vec<Vec<String>> = clean().lines().map(|line| line.split(',').map(str::to_owned).collect()).collect();
    let turned = (0..3).map(|column| cells.iter().map(|row| row[column].as_str()).collect::<Vec<_>>().join(",") + "\n");
    let variants = [
        clean(),
        clean().replace(',', ";").replace('.', ","),
        clean().replace(',', "\t").replace('\n', "\r\n"),
        clean().replace(',', "   ").replace('\n', "\r"),
        clean().replace('\n', ",,\n\n"),
        format!("\u{feff}Session 3, eyes closed\n\n{}\nTotal,1,2\n", clean()),
        clean().lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\"").replace('.', ","))).collect(),
        turned.collect(),
        clean().replacen("0.000,", ",", 1).replace("2.000,", "n/a,"),
    ];
    let wide: Vec<u8> = "\u{feff}".encode_utf16().chain(clean().encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for (index, bytes) in variants.into_iter().map(String::into_bytes).chain([wide]).enumerate() {
        let recording =
            open_bytes(bytes, &Assumptions::default()).unwrap_or_else(|problem| panic!("variant {index}: {problem}"));
        assert_eq!((brain_names(&recording), recording.rate()), (vec!["Fp1", "Cz"], 250.0), "variant {index}");
        assert!(
            samples(&recording) == wanted && recording.read(&[1], 700..1100).unwrap()[0] == wanted[1][700..1100],
            "variant {index}"
        );
    }
}

#[test]
fn every_decimal_reads_as_the_standard_library_reads_it() {
    let mut random = entrospect::numeric::random::Random::seeded(3);
    let mut cell = || format!("{:.*}", random.below(13), random.normal() * 10f64.powi(random.below(9) as i32));
    let cells: Vec<String> = (0..4000).map(|_| cell()).collect();
    let wanted: Vec<f64> = cells.iter().map(|cell| cell.parse().unwrap()).collect();
    let text = format!("Cz;Pz\n{}", cells.iter().map(|cell| format!("{cell};0.5\n")).collect::<String>());
    for text in [text.replace('.', ","), text] {
        assert!(samples(&open_bytes(text, &at_rate(100.0)).unwrap())[0] == wanted);
    }
}

#[test]
fn a_table_too_large_to_hold_reads_the_same() {
    let value = |row: usize, column: usize| (row * 7 + column * column) % 9;
    let line = |row: usize| (0..64).flat_map(move |column| [b'0' + value(row, column) as u8, b",\n"[column / 63]]);
    let mut text: Vec<u8> = (0..66_000).flat_map(line).collect();
    text.splice(128 * 65_100..128 * 65_100, *b"\n# a pause\n");
    let read = open_bytes(text, &at_rate(100.0)).unwrap().read(&[63, 2], 64_999..66_000).unwrap();
    assert!(read == [63, 2].map(|column| (64_999..66_000).map(|row| value(row, column) as f64).collect::<Vec<_>>()));
}

#[test]
fn units_come_from_the_header_or_the_row_below() {
    for header in ["time (s),Fp1 (µV),Cz [uV]", "time,Fp1,Cz\ns,uV,uV"] {
        let recording = read(clean().replace("time,Fp1,Cz", header));
        assert_eq!(
            (brain_names(&recording), &recording.channels[1].unit, samples(&recording)[1][2]),
            (vec!["Fp1", "Cz"], &Unit::Volt, 3e-6)
        );
    }
}

#[test]
fn missing_rows_become_a_gap() {
    let text: String = clean()
        .lines()
        .enumerate()
        .filter(|(line, _)| !(501..1001).contains(line))
        .map(|(_, line)| format!("{line}\n"))
        .collect();
    assert_eq!(
        read(text).segments.iter().map(|segment| (segment.onset, segment.seconds)).collect::<Vec<_>>(),
        [(0.0, 2.0), (4.0, 2.0)]
    );
}

#[test]
fn a_rate_is_never_invented_and_a_bad_cell_is_named() {
    let problem = |text: String| open_bytes(text, &Assumptions::default()).err();
    assert_mentions(problem("Fp1,Cz\n1.5,2\n-3,4\n5,1\n".into()), &["no sampling rate"]);
    assert_mentions(problem("Time,Cz\n0,2\n4,4\n8,1\n12,1\n".into()), &["steps by 4", "unit"]);
    assert_mentions(problem(clean().replace("2.000,-1.25", "2.000,1.2.5")), &["line 502", "column 2", "1.2.5"]);
    assert_mentions(problem(clean().replacen("0.000,-8.25,0.00", "0.001,about 8,0.5", 1)), &["line 2", "about 8"]);
    assert_mentions(problem(clean().replacen("0.000,-8.25", "#DIV/0!,-8", 1)), &["line 2", "#DIV/0!"]);
    assert_mentions(problem(clean().replacen("0.000,-8.25", "zero,-8", 1)), &["line 2", "zero"]);
    assert_mentions(problem(clean().replacen("2.000,", "#REF!,", 1)), &["line 502", "#REF!"]);
    assert_mentions(problem("Dear all,\nthe data follow.\n".into()), &["no table of numbers"]);
    assert_mentions(
        problem("Notes\nRecorded by us, in room, 12, on a dull day, by hand.\n".into()),
        &["no table of numbers"],
    );
}

#[test]
fn channel_lists_give_names_in_the_order_of_their_numbers() {
    let lists = [
        "Number\tlabels\ttheta\tradius\n2\tCz\t0\t0\n1\tFp1\t-18\t0.5\n",
        "2 0 0 Cz..\n1 -18 0.511 Fp1.\n",
        "name\nFp1\nCz\n",
        "['Fp1', 'Cz']",
        "Fp1 Cz",
    ];
    let named = |list: &str| {
        open_bytes(
            "1.5,2\n-3,4\n5,1\n",
            &Assumptions { channels: Some(ChannelList::read("list", list.as_bytes()).unwrap()), ..at_rate(100.0) },
        )
    };
    for list in lists {
        assert_eq!(brain_names(&named(list).unwrap()), ["Fp1", "Cz"], "{list}");
    }
    assert_mentions(named("Fp1 Cz Pz").err(), &["2 channels", "3 names"]);
    let misspelt = ChannelList::read("list", b"name,status\nFpl,bad\nCz,bad\n").unwrap();
    let corrected = open_bytes(clean(), &Assumptions { channels: Some(misspelt), ..Assumptions::default() }).unwrap();
    assert_mentions(&corrected.warnings, &["corrects Fpl, which it lacks"]);
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn headsets_tables_give_only_their_electrodes() {
    let folder = real("formats");
    let read = |name: &str| open_bytes(std::fs::read(folder.join(name)).unwrap(), &at_rate(128.0));
    for (name, rate, electrodes) in [
        ("openbci/OpenBCI-sampleData-1-blinks-jawClench-alpha.txt", 250.0, 8),
        ("openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt", 250.0, 8),
        ("muse/subjecta-relaxed-1.csv", 256.0, 4),
        ("emotiv/eeg-eye-state.csv", 128.0, 14),
        ("ascii/test_egi.txt", 250.0, 256),
    ] {
        let recording = read(name).unwrap();
        assert_eq!(
            (recording.rate().round(), brain_names(&recording).len(), recording.segments.len()),
            (rate, electrodes, 1),
            "{name}"
        );
    }
    assert_mentions(read("muse/testmusemonitor.csv").err(), &["too slowly"]);
}
