//! The peers' small recording in the formats that no peer writes, laid out from each format's description. Every header
//! that has room for it names a patient.

use super::Folder;
use std::io::Write;

pub const PATIENT: &str = "Zelda Quixote";
pub const RECORD_NUMBER: &str = "MRN8675309";
const NAMES: [&str; 4] = ["Fp1", "Cz", "O1", "T7"];

fn sample(channel: usize, time: usize) -> i16 {
    ((time * time * (2 * channel + 3) + 17 * time * channel) % 401) as i16 - 200
}

pub fn microvolts() -> Vec<Vec<f64>> {
    (0..4).map(|channel| (0..600).map(|time| sample(channel, time).into()).collect()).collect()
}

/// In blocks of `length` samples of each channel in turn.
pub fn blocks<const N: usize>(length: usize, encode: impl Fn(i16) -> [u8; N]) -> Vec<u8> {
    (0..2400).flat_map(|at| encode(sample(at / length % 4, at / (4 * length) * length + at % length))).collect()
}

/// Bytes with each piece at its offset, and zeros elsewhere.
macro_rules! laid {
    ($length:expr $(, $at:expr => $piece:expr)* $(,)?) => {{
        let mut bytes = vec![0u8; $length];
        $(let piece = $piece; let piece: &[u8] = piece.as_ref(); bytes[$at..][..piece.len()].copy_from_slice(piece);)*
        bytes
    }};
}

fn each(piece: impl Fn(usize) -> Vec<u8>) -> Vec<u8> {
    (0..4).flat_map(piece).collect()
}

fn gdf() -> Vec<u8> {
    let same = |piece: &[u8]| piece.repeat(4);
    let fixed = laid!(256, 0 => "GDF 2.10", 8 => PATIENT, 88 => RECORD_NUMBER, 184 => [5], 236 => [6], 244 => [1], 248 => [1], 252 => [4]);
    let limits = [-100.0, 100.0, -100.0, 100.0].map(|limit: f64| same(&limit.to_le_bytes())).concat();
    let signals = laid!(1024, 0 => each(|c| laid!(16, 0 => NAMES[c])), 408 => same(&4275u16.to_le_bytes()), 416 => limits, 864 => same(&[100, 0, 0, 0]), 880 => same(&[3, 0, 0, 0]));
    let events = laid!(20, 0 => [3, 1], 4 => 100f32.to_le_bytes(), 8 => [101], 12 => [7], 16 => [200]);
    [fixed, signals, blocks(100, i16::to_le_bytes), events].concat()
}

/// Like many real ones, it does not state its number of samples.
fn neuroscan(data: Vec<u8>) -> Vec<u8> {
    let table = 1200 + data.len() as u32;
    let setup = laid!(900, 0 => "Version 3.0", 21 => RECORD_NUMBER, 121 => PATIENT, 370 => [4], 376 => [100], 886 => table.to_le_bytes());
    let electrodes = each(|c| laid!(75, 0 => NAMES[c], 59 => 204.8f32.to_le_bytes(), 71 => 1f32.to_le_bytes()));
    [setup, electrodes, data, laid!(9, 0 => [1])].concat()
}

fn egi(is_segmented: bool) -> Vec<u8> {
    let fixed = laid!(30, 3 => [4 + u8::from(is_segmented)], 4 => 2020u16.to_be_bytes(), 7 => [1], 9 => [1], 21 => [100], 23 => [4]);
    let data = blocks(1, |value| f32::from(value).to_be_bytes());
    match is_segmented {
        false => [fixed, laid!(6, 0 => 600u32.to_be_bytes()), data].concat(),
        true => [
            fixed,
            laid!(15, 1 => [1, 4], 3 => "rest", 8 => [3], 12 => [200]),
            data.chunks(3200).flat_map(|segment| [&[0, 1, 0, 0, 0, 0], segment].concat()).collect(),
        ]
        .concat(),
    }
}

fn nihon_kohden() -> Vec<u8> {
    let start =
        laid!(0x17fe, 0 => "EEG-1100C V01.00", 0x30 => RECORD_NUMBER, 0x91 => [1, 0, 4], 0x411 => [1, 0xfe, 0x17]);
    let block =
        laid!(0x27 + 40, 0 => [1], 0x1a => [100, 0xc0, 60], 0x26 => [4, 0], 0x31 => [17], 0x3b => [8], 0x45 => [12]);
    let data = blocks(1, |value| ((f64::from(value) * 10.24 + 32768.0).round() as u16).to_le_bytes());
    [start, block, data.chunks(8).flat_map(|frame| [frame, &[0, 0]].concat()).collect()].concat()
}

/// With a pause of five seconds after the fourth.
fn xdf() -> Vec<u8> {
    let chunk = |tag: u8, stream: u8, content: &[u8]| {
        [&[4][..], &(content.len() as u32 + 6).to_le_bytes(), &[tag, 0, stream, 0, 0, 0], content].concat()
    };
    let header = |count: u8, rate: u8, format: &str, more: String| {
        format!(
            "<info><channel_count>{count}</channel_count><nominal_srate>{rate}</nominal_srate><channel_format>{format}</channel_format>{more}</info>"
        )
    };
    let channels =
        NAMES.map(|name| format!("<channel><label>{name}</label><unit>microvolts</unit></channel>")).concat();
    let described = format!(
        "<type>EEG</type><desc><subject><name>{PATIENT}</name></subject><channels>{channels}</channels></desc>"
    );
    let mut file = [
        b"XDF:".to_vec(),
        chunk(2, 1, header(4, 100, "int16", described).as_bytes()),
        chunk(2, 2, header(1, 0, "string", String::new()).as_bytes()),
    ]
    .concat();
    for (frames, start) in blocks(1, i16::to_le_bytes).chunks(1600).zip([50.0f64, 52.0, 59.0]) {
        let rest: Vec<u8> = frames[8..].chunks(8).flat_map(|frame| [&[0], frame].concat()).collect();
        file.extend(chunk(3, 1, &[&[1, 200, 8][..], &start.to_le_bytes(), &frames[..8], &rest].concat()));
    }
    // The markers' clock is ten seconds behind.
    file.extend(chunk(4, 2, &[40f64, 10.0].map(f64::to_le_bytes).concat()));
    [file, chunk(3, 2, &[&[1, 1, 8][..], &49.5f64.to_le_bytes(), b"\x01\x04mark"].concat())].concat()
}

fn kit() -> Vec<u8> {
    let entry = |offset: u32, size: u32| [offset, size, 0, 0].map(u32::to_le_bytes).concat();
    let directory = laid!(512, 4 => [16], 8 => [32], 16 => entry(512, 0), 64 => entry(1256, 72), 80 => entry(1544, 0), 112 => entry(1608, 0), 128 => entry(1612, 0), 144 => entry(1640, 0));
    let system = laid!(744, 0 => [2], 4 => [4], 268 => [4], 272 => PATIENT, 716 => 65536f64.to_le_bytes(), 728 => [16], 732 => [16]);
    let acquisition = laid!(28, 0 => [1], 4 => 100f64.to_le_bytes(), 16 => 600u32.to_le_bytes());
    [
        directory,
        system,
        each(|_| laid!(72, 0 => [2])),
        each(|_| laid!(16, 8 => 1e-15f64.to_le_bytes())),
        vec![0; 4],
        acquisition,
        blocks(1, i16::to_le_bytes),
    ]
    .concat()
}

fn ctf() -> [Vec<u8>; 2] {
    let fixed = laid!(1846, 0 => "MEG41RS", 1291 => [200], 1293 => [4], 1296 => 100f64.to_be_bytes(), 1313 => [3], 1712 => PATIENT);
    let sensors = each(|_| laid!(1328, 1 => [5], 8 => 1e15f64.to_be_bytes(), 16 => 1f64.to_be_bytes(), 43 => [3]));
    [
        [fixed, each(|c| laid!(32, 0 => format!("MLC1{c}-606"))), sensors].concat(),
        [b"MEG41CP\0".to_vec(), blocks(200, |value| i32::from(value).to_be_bytes())].concat(),
    ]
}

/// The last channel is an electrode named like a sensor, and the config lists the channels backwards.
fn bti() -> [Vec<u8>; 2] {
    let configured = |c: usize| {
        let common = |name: String, kind: u8| laid!(96, 0 => name, 17 => [c as u8 + 1], 19 => [kind], 24 => 1f32.to_be_bytes(), 28 => 1e-15f32.to_be_bytes());
        match c {
            3 => [common("E1".into(), 2), vec![0; 208]].concat(),
            _ => [
                common(format!("A{}", c + 1), 1),
                laid!(216, 72 => (c as f64 - 1.0).to_be_bytes(), 136 => 1f64.to_be_bytes()),
            ]
            .concat(),
        }
    };
    let fixed = laid!(96 + 56, 1 => [1], 9 => [1], 15 => [1], 28 => 0.01f32.to_be_bytes(), 53 => [4], 96 => 600u32.to_be_bytes());
    let listed = each(
        |c| laid!(104, 0 => ["A1", "A2", "A3", "AF3"][c], 17 => [c as u8 + 1], 20 => 1f32.to_be_bytes(), 67 => [c as u8]),
    );
    [
        [laid!(112, 2 => PATIENT, 59 => [4]), each(|c| configured(3 - c))].concat(),
        [blocks(1, i16::to_be_bytes), fixed, listed, 4800u64.to_be_bytes().to_vec()].concat(),
    ]
}

/// In Latin-1, and with no resolution or unit on some channels.
pub fn brainvision(name: &str, orientation: &str, format: &str) -> Vec<u8> {
    let text = format!(
        "Brain Vision Data Exchange Header File Version 1.0\r\n[Common Infos]\r\nDataFile={name}.dat\r\nDataFormat={format}\r\nDataOrientation={orientation}\r\n\
         NumberOfChannels=4\r\nDataPoints=600\r\nSamplingInterval=10000\r\n[Binary Infos]\r\nBinaryFormat=INT_16\r\n[Channel Infos]\r\nCh1=Fp1,,1,\u{b5}V\r\nCh2=Cz,,\r\nCh3=O1,,1\r\n\
         Ch4=T7,,1000,nV\r\n[Comment]\r\n{PATIENT} {RECORD_NUMBER}\r\n"
    );
    text.chars().map(|c| c as u8).collect()
}

/// Compressed variables, each the samples so many times over, by time.
pub fn workspace(variables: &[(char, usize)]) -> Vec<u8> {
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let mut file = laid!(128, 0 => "MATLAB 5.0 MAT-file", 124 => b"\0\x01IM");
    for &(name, repeats) in variables {
        let samples = blocks(1, i16::to_le_bytes).repeat(repeats);
        let (bytes, length) = (samples.len() as u32, 600 * repeats as u32);
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
        encoder
            .write_all(&words(&[14, 48 + bytes, 6, 8, 10, 0, 5, 8, 4, length, 0x1_0001, name as u32, 3, bytes]))
            .unwrap();
        encoder.write_all(&samples).unwrap();
        let packed = encoder.finish().unwrap();
        file.extend(words(&[15, packed.len() as u32]).into_iter().chain(packed));
    }
    file
}

pub fn all() -> Folder {
    let ([res4, meg4], [config, pdf]) = (ctf(), bti());
    let lines = microvolts()
        .iter()
        .map(|row| row.iter().map(|value| format!("{value},0 ")).collect::<String>() + "\n")
        .collect::<String>();
    let files = [
        ("a.gdf", gdf()),
        ("16.cnt", neuroscan(blocks(1, i16::to_le_bytes))),
        ("32.cnt", neuroscan(blocks(1, |value| i32::from(value).to_le_bytes()))),
        ("continuous.raw", egi(false)),
        ("segmented.raw", egi(true)),
        ("FA001.EEG", nihon_kohden()),
        ("FA001.PNT", laid!(200, 0 => "EEG-1100C V01.00", 100 => PATIENT)),
        ("a.xdf", xdf()),
        ("a.con", kit()),
        ("a.ds/a.res4", res4),
        ("a.ds/a.meg4", meg4),
        ("a.ds/BadChannels", b"MLC13\n".to_vec()),
        ("4d/config", config),
        ("4d/c,rfDC", pdf),
        ("mffpy.mff/subject.xml", format!("<patient><name>{PATIENT}</name></patient>").into_bytes()),
        ("vector.vhdr", brainvision("vector", "VECTORIZED", "BINARY")),
        ("vector.dat", blocks(600, i16::to_le_bytes)),
        ("text.vhdr", brainvision("text", "VECTORIZED", "ASCII")),
        ("text.dat", lines.into_bytes()),
    ];
    let files = files.into_iter().chain(super::written_ant::files()).chain(super::written_more::files());
    files.map(|(path, bytes)| (path.to_owned(), bytes)).collect()
}
