//! The small recording as Curry, Persyst, BCI2000, NEDF and Nicolet files, and the quirks of those formats.

use super::written::{PATIENT, RECORD_NUMBER, blocks, microvolts};
use super::{Folder, open_in};
use crate::common::*;
use entrospect::problem::ProblemKind;
use entrospect::recording::{ChannelKind, Recording, Segment, Unit};

const NAMES: [&str; 4] = ["Fp1", "Cz", "O1", "T7"];
const SAMPLES: usize = 600;
/// One second in.
const EVENT_SAMPLE: usize = 100;
const EVENT_CODE: u8 = 7;
/// NEDF has no other scale, so its values are only within half of this.
const NEDF_STEP_MICROVOLTS: f64 = 2.4e6 / (6.0 * 8_388_607.0);
/// Its patient is a number, so it has no room for a name.
const NICOLET_HEADER: &str = "start_ts=2020-01-01 12:00:00.000\nnum_samples=600\nsample_freq=100\n\
                              conversion_factor=0.250000\nnum_channels=4\nelec_names=[Fp1,Cz,O1,T7]\npat_id=8675309\n\
                              adm_id=1\nrec_id=1\nduration_in_sec=6\nsample_bytes=2\n";

fn code_at(time: usize) -> u8 {
    if time == EVENT_SAMPLE { EVENT_CODE } else { 0 }
}

fn curry_parameters(name: &str, lines: &str) -> String {
    format!("{name} START\n{lines}\n{name} END\n\n")
}

fn curry_list(name: &str, rows: &str) -> String {
    format!(
        "{name} START\n   ListBinary = 0\n{name} END\n\n{name} START_LIST\t# Do not edit!\n{rows}\n{name} END_LIST\n\n"
    )
}

fn curry_header(format: &str) -> String {
    let data = format!(
        "   DataFormat = {format}\n   DataGuid = {{0B86B22B-1A49-411A-9657-4A4BDA3D3ED8}}\n   \
         DataByteOrder = INTEL\n   DataSampOrder = SAMP\n   AmplifierInfo = \n   Comments = {PATIENT}\n   \
         NumSamples = 600\n   NumTrials = 1\n   NumChannels = 4\n   SampleTimeUsec = 10000\n   SampleFreqHz = 100"
    );
    let group = "   DataUnit = uV\n   NumChanThisGroup = 4";
    format!("\u{feff}{}{}", curry_parameters("DATA_PARAMETERS", &data), curry_parameters("DEVICE_PARAMETERS", group))
}

fn curry_labels() -> String {
    let sensors = " 30\t-85\t 40\n 0\t 0\t 130\n 30\t 85\t 40\n 80\t 0\t 40";
    curry_list("LABELS", &NAMES.join("\n")) + &curry_list("SENSORS", sensors)
}

fn curry_events() -> String {
    [
        curry_parameters("POINT_KEYWORDS", "   PointNrLocations = 1"),
        curry_list("NUMBER_LIST", " 100\t 0\t 7\t-1\t 100\t 100\t 0\t 0\t 0\t 0\t 0"),
        curry_list("REMARK_LIST", ""),
    ]
    .concat()
}

fn persyst_layout() -> String {
    format!(
        "[FileInfo]\nFile=persyst.dat\nFileType=Interleaved\nSamplingRate=100\nHeaderLength=0\nCalibration=0.25\n\
         WaveformCount=4\nDataType=0\n\n[Patient]\nFirst={PATIENT}\nSex=\nHand=\nBirthDate=01/02/70\n\
         ID={RECORD_NUMBER}\nTestDate=2020.01.01\nTestTime=12:00:00\n\n\
         [ChannelMap]\nFp1-Ref=1\nCz-Ref=2\nO1-Ref=3\nT7-Ref=4\n\n\
         [Comments]\n1.000,0.500,0,65536,eyes closed, resting\n\n[SampleTimes]\n0=43200.000\n"
    )
}

/// Stored in quarters of a microvolt from a zero at 8. The stimulus code straddles two bytes, among bits that are set.
fn bci2000() -> Vec<u8> {
    let definitions = format!(
        "[ State Vector Definition ]\r\nRunning 6 0 0 0\r\nStimulusCode 8 0 0 6\r\nFeedback 10 0 1 6\r\n\
         [ Parameter Definition ]\r\nSource int SamplingRate= 100Hz 256Hz 1 % // sample rate\r\n\
         Source list ChannelNames= 4 Fp1 Cz O1 T7 % % %\r\n\
         Source floatlist SourceChGain= 4 0.25 0.25muV 2.5e-4mV 250nV 1 % % // gain\r\n\
         Source floatlist SourceChOffset= {{ a b c d }} 8 8 8 8 0 % %\r\n\
         Storage string SubjectName= {} Name % %\r\n\r\n",
        PATIENT.replace(' ', "%20")
    );
    let first_line = |length: usize| {
        format!("BCI2000V= 1.1 HeaderLen= {length:5} SourceCh= 4 StatevectorLen= 3 DataFormat= int16\r\n")
    };
    let mut file = (first_line(first_line(0).len() + definitions.len()) + &definitions).into_bytes();
    for (time, signals) in blocks(1, |value| (4 * value + 8).to_le_bytes()).chunks(8).enumerate() {
        let states = 0xff_c03f | (u32::from(code_at(time)) << 6);
        file.extend_from_slice(signals);
        file.extend_from_slice(&states.to_le_bytes()[..3]);
    }
    file
}

/// The first `count` samples. `root` names the header's outermost element.
fn nedf(root: &str, count: usize, has_currents: bool) -> Vec<u8> {
    let entry = |number: usize| format!("<Channel{number}>{}</Channel{number}>", NAMES[number - 1]);
    let montage = [1, 2, 3, 4].map(entry).concat();
    let stimulation = if has_currents { "<STIMSettings></STIMSettings>" } else { "" };
    let mut file = format!(
        "<{root}><NEDFversion>1.4</NEDFversion><EEGSettings><TotalNumberOfChannels>4</TotalNumberOfChannels>\
         <NumberOfRecordsOfEEG>{count}</NumberOfRecordsOfEEG><EEGSamplingRate>100</EEGSamplingRate>\
         <EEGMontage>{montage}</EEGMontage></EEGSettings>{stimulation}\
         <NumberOfChannelsOfAccelerometer>3</NumberOfChannelsOfAccelerometer><UserNotes>{PATIENT}</UserNotes></{root}>"
    )
    .into_bytes();
    file.resize(10_240, 0);
    let rows = microvolts();
    for time in 0..count {
        if time % 5 == 0 {
            file.extend([0x55; 6]);
        }
        for row in &rows {
            let steps = (row[time] / NEDF_STEP_MICROVOLTS).round() as i32;
            file.extend_from_slice(&steps.to_be_bytes()[1..]);
        }
        if has_currents {
            file.extend([0x33; 24]);
        }
        file.extend([0, 0, 0, code_at(time)]);
    }
    file
}

pub fn files() -> Vec<(&'static str, Vec<u8>)> {
    let floats = blocks(1, |value| f32::from(value).to_le_bytes());
    let quarters = blocks(1, |value| (4 * value).to_le_bytes());
    vec![
        ("curry7.dat", floats.clone()),
        ("curry7.dap", curry_header("FLOAT").into_bytes()),
        ("curry7.rs3", curry_labels().into_bytes()),
        ("curry7.cef", curry_events().into_bytes()),
        ("curry8.cdt", floats),
        ("curry8.cdt.dpa", (curry_header("6") + &curry_labels()).into_bytes()),
        ("curry8.cdt.cef", curry_events().into_bytes()),
        ("persyst.lay", persyst_layout().into_bytes()),
        ("persyst.dat", quarters.clone()),
        ("bci2000.dat", bci2000()),
        ("enobio.nedf", nedf("enobio", SAMPLES, false)),
        ("nicolet.head", NICOLET_HEADER.as_bytes().to_vec()),
        ("nicolet.data", quarters),
    ]
}

fn saved() -> Folder {
    files().into_iter().map(|(path, bytes)| (path.to_owned(), bytes)).collect()
}

/// With the first of each text in one file replaced. What is not text stays as it is.
fn edited(path: &str, replacements: &[(&str, &str)]) -> Folder {
    let mut folder = saved();
    let bytes = folder.get_mut(path).unwrap();
    for (old, new) in replacements {
        let at = bytes.windows(old.len()).position(|window| window == old.as_bytes()).unwrap();
        *bytes = [&bytes[..at], new.as_bytes(), &bytes[at + old.len()..]].concat();
    }
    folder
}

fn appended(mut folder: Folder, path: &str, text: &str) -> Folder {
    folder.get_mut(path).unwrap().extend_from_slice(text.as_bytes());
    folder
}

fn cut_by(path: &str, count: usize) -> Folder {
    let mut folder = saved();
    let bytes = folder.get_mut(path).unwrap();
    bytes.truncate(bytes.len() - count);
    folder
}

fn names(recording: &Recording) -> Vec<&str> {
    recording.channels.iter().map(|channel| channel.name.as_str()).collect()
}

fn marks(recording: &Recording) -> Vec<(f64, f64, &str)> {
    recording.annotations.iter().map(|mark| (mark.onset, mark.duration, mark.label.as_str())).collect()
}

#[track_caller]
fn assert_holds_the_samples(recording: &Recording, tolerance: f64) {
    let got: Vec<f64> = samples(recording)[..4].concat().iter().map(|volts| volts * 1e6).collect();
    assert_near(&got, &microvolts().concat(), tolerance);
}

#[test]
fn a_part_without_the_rest_names_the_file_that_it_needs() {
    let all = saved();
    for (part, needed) in [
        ("curry7.dap", "curry7.dat"),
        ("curry7.rs3", "curry7.dat"),
        ("curry7.cef", "curry7.dat"),
        ("curry8.cdt", "curry8.cdt.dpa"),
        ("curry8.cdt.dpa", "curry8.cdt"),
        ("curry8.cdt.cef", "curry8.cdt"),
        ("persyst.lay", "persyst.dat"),
        ("nicolet.head", "nicolet.data"),
    ] {
        let problem = open_in(&Folder::from([(part.to_owned(), all[part].clone())]), part).err().unwrap();
        assert_eq!(problem.kind, ProblemKind::MissingPart, "{part}");
        assert_mentions([problem], &[needed]);
    }
}

#[test]
fn samples_that_end_inside_a_frame_are_read_with_a_warning() {
    for (part, main) in [
        ("curry8.cdt", "curry8.cdt"),
        ("persyst.dat", "persyst.lay"),
        ("bci2000.dat", "bci2000.dat"),
        ("enobio.nedf", "enobio.nedf"),
        ("nicolet.data", "nicolet.data"),
    ] {
        let recording = open_in(&cut_by(part, 1), main).unwrap();
        assert_eq!(recording.sample_count(100.0), 599, "{part}");
        assert_mentions(&recording.warnings, &["599", "copy it again"]);
    }
}

#[test]
fn curry_names_its_channels_in_the_stored_order_and_leaves_out_one_that_was_not_stored() {
    let folder = edited("curry8.cdt.dpa", &[("NumChanThisGroup = 4", "NumChanThisGroup = 5"), ("Cz\n", "Ref\nCz\n")]);
    let folder = appended(folder, "curry8.cdt.dpa", &curry_list("CHAN_IN_FILE", "4\n0\n2\n3\n1"));
    assert_eq!(names(&open_in(&folder, "curry8.cdt").unwrap()), ["T7", "Cz", "O1", "Fp1"]);
}

#[test]
fn a_curry_sensor_with_an_unknown_name_is_placed_by_its_coordinates() {
    let recording = open_in(&edited("curry7.rs3", &[("Fp1", "X1")]), "curry7.dat").unwrap();
    let [forward, left, _] = recording.channels[0].position.unwrap();
    assert!(forward > 0.8 && left > 0.2);
}

#[test]
fn a_curry_event_goes_by_its_remark_or_else_by_its_type() {
    assert_eq!(marks(&open_in(&saved(), "curry7.dat").unwrap()), [(1.0, 0.0, "7")]);
    let folder =
        edited("curry7.cef", &[("100\t 100", "100\t 150"), ("\n\nREMARK_LIST END_", "\nblink\nREMARK_LIST END_")]);
    assert_eq!(marks(&open_in(&folder, "curry7.dat").unwrap()), [(1.0, 0.5, "blink")]);
    assert_mentions(open_in(&cut_by("curry7.cef", 10), "curry7.dat").unwrap().warnings, &["event file", "cut short"]);
}

#[test]
fn curry_trials_are_segments_and_averages_are_refused() {
    let trials = edited("curry7.dap", &[("NumSamples = 600", "NumSamples = 300"), ("NumTrials = 1", "NumTrials = 2")]);
    assert_eq!(open_in(&trials, "curry7.dat").unwrap().segments.len(), 2);
    let averages = appended(trials, "curry7.dap", &curry_list("EPOCH_INFORMATION", "40 40 1 1 0 0 0\n38 40 2 1 0 0 0"));
    assert_mentions(open_in(&averages, "curry7.dat").err(), &["Curry average"]);
}

#[test]
fn compressed_curry_samples_are_refused_with_a_way_out() {
    let guids = ("0B86B22B-1A49-411A-9657-4A4BDA3D3ED8", "2912E8D8-F5C8-4E25-A8E7-A1385967DA09");
    assert_mentions(open_in(&edited("curry8.cdt.dpa", &[guids]), "curry8.cdt").err(), &["compressed", "raw float"]);
}

#[test]
fn curry_samples_may_be_text_or_lie_channel_by_channel() {
    let rows = microvolts();
    let line = |time: usize| rows.iter().map(|row| row[time].to_string()).collect::<Vec<_>>().join("\t") + "\n";
    let mut as_text = edited("curry7.dap", &[("FLOAT", "ASCII")]);
    as_text.insert("curry7.dat".into(), (0..SAMPLES).map(line).collect::<String>().into_bytes());
    let mut by_channel = edited("curry7.dap", &[("= SAMP", "= CHAN")]);
    by_channel.insert("curry7.dat".into(), blocks(SAMPLES, |value| f32::from(value).to_le_bytes()));
    for folder in [as_text, by_channel] {
        assert_holds_the_samples(&open_in(&folder, "curry7.dat").unwrap(), 1e-9);
    }
}

#[test]
fn a_jump_of_the_persyst_clock_is_a_pause_that_delays_later_comments() {
    // The first step only passes midnight.
    let times = ("0=43200.000", "0=86399\n200=1.001\n400=13.001");
    let folder = edited("persyst.lay", &[times, ("[Comments]\n", "[Comments]\n5.000,0,0,65536,later\n")]);
    let recording = open_in(&folder, "persyst.lay").unwrap();
    let spans: Vec<f64> = recording.segments.iter().flat_map(|&Segment { onset, seconds }| [onset, seconds]).collect();
    assert_near(&spans, &[0.0, 4.0, 14.0, 2.0], 1e-9);
    assert_eq!(marks(&recording)[0], (1.0, 0.5, "eyes closed, resting"));
    assert_near(&[recording.annotations[1].onset], &[15.0], 1e-9);
}

#[test]
fn persyst_samples_may_be_wide_and_follow_a_header() {
    let mut folder = edited("persyst.lay", &[("HeaderLength=0", "HeaderLength=6"), ("DataType=0", "DataType=7")]);
    folder.insert("persyst.dat".into(), [vec![9; 6], blocks(1, |value| i32::from(4 * value).to_le_bytes())].concat());
    let recording = open_in(&folder, "persyst.lay").unwrap();
    assert_eq!(names(&recording), ["FP1", "CZ", "O1", "T7"]);
    assert_holds_the_samples(&recording, 1e-9);
}

#[test]
fn a_persyst_layout_for_a_file_of_another_format_is_refused() {
    let folder = edited("persyst.lay", &[("Interleaved", "EDF90")]);
    assert_mentions(open_in(&folder, "persyst.lay").err(), &["EDF90", "Open that file"]);
}

#[test]
fn the_codes_of_bci2000_and_nedf_are_a_last_channel() {
    let codes: Vec<f64> = (0..SAMPLES).map(|time| f64::from(code_at(time))).collect();
    for path in ["bci2000.dat", "enobio.nedf"] {
        let recording = open_in(&saved(), path).unwrap();
        assert_eq!(recording.channels[4].kind, ChannelKind::Trigger, "{path}");
        assert_eq!(samples(&recording)[4], codes, "{path}");
    }
}

#[test]
fn a_bci2000_gain_may_be_in_a_unit_that_is_not_volts() {
    let recording = open_in(&edited("bci2000.dat", &[("250nV", "25lux")]), "bci2000.dat").unwrap();
    assert_eq!(recording.channels[3].kind, ChannelKind::Other);
    assert_eq!(recording.channels[3].unit, Unit::Other("lux".into()));
}

#[test]
fn a_bci2000_state_outside_the_vector_is_damage() {
    let folder = edited("bci2000.dat", &[("StimulusCode 8 0 0 6", "StimulusCode 8 0 2 6")]);
    assert_mentions(open_in(&folder, "bci2000.dat").err(), &["damaged", "StimulusCode"]);
}

#[test]
fn nedf_skips_stimulation_currents_and_needs_no_well_formed_root() {
    let recording = open_bytes(nedf("20200101 rest", SAMPLES, true), &Default::default()).unwrap();
    assert_holds_the_samples(&recording, NEDF_STEP_MICROVOLTS / 2.0);
    assert_mentions(&recording.warnings, &["stimulation"]);
}

#[test]
fn the_last_block_of_nedf_may_be_short() {
    let recording = open_bytes(nedf("enobio", 598, false), &Default::default()).unwrap();
    assert!(recording.warnings.is_empty());
    let last = recording.read(&[3], 597..598).unwrap()[0][0];
    assert_near(&[last * 1e6], &[microvolts()[3][597]], NEDF_STEP_MICROVOLTS / 2.0);
}

#[test]
fn a_nicolet_header_must_name_every_channel() {
    let folder = edited("nicolet.head", &[(",T7]", "]")]);
    assert_mentions(open_in(&folder, "nicolet.data").err(), &["damaged", "4 channels"]);
}
