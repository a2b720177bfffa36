//! Small files with whatever content a test needs.

use super::{Folder, open_in};
use entrospect::recording::Recording;

/// A signal of whole numbers that never stands still.
pub fn wiggle(length: usize, seed: usize) -> Vec<i32> {
    (0..length).map(|time| ((time * time * (2 * seed + 3) + 17 * time) % 101) as i32 - 50).collect()
}

pub fn open_alone(name: &str, bytes: impl Into<Vec<u8>>) -> Recording {
    open_in(&Folder::from([(name.to_owned(), bytes.into())]), name).unwrap()
}

/// Each segment's onset and length.
pub fn spans(recording: &Recording) -> Vec<(f64, f64)> {
    let tidy = |seconds: f64| (seconds * 1e6).round() / 1e6;
    recording.segments.iter().map(|segment| (tidy(segment.onset), tidy(segment.seconds))).collect()
}

pub fn brain_names(recording: &Recording) -> Vec<&str> {
    recording.channels.iter().filter(|channel| channel.kind.is_brain()).map(|channel| channel.name.as_str()).collect()
}

/// An EDF or BDF of one record, whose stored numbers are microvolts.
#[derive(Clone)]
pub struct Edf {
    pub version: &'static [u8],
    pub start: &'static str,
    pub seconds: usize,
    pub prefiltering: &'static str,
    pub signals: Vec<(&'static str, Vec<i32>)>,
    /// Each an onset, a duration and a label.
    pub annotations: Vec<(f64, f64, &'static str)>,
}

impl Edf {
    /// Ten seconds at 100 Hz.
    pub fn of(names: &[&'static str]) -> Self {
        let signals = names.iter().enumerate().map(|(seed, &name)| (name, wiggle(1000, seed))).collect();
        Self {
            version: b"0       ",
            start: "10.00.00",
            seconds: 10,
            prefiltering: "",
            signals,
            annotations: Vec::new(),
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let width = if self.version[0] == 0xff { 3 } else { 2 };
        let lists =
            self.annotations.iter().map(|(onset, duration, label)| format!("+{onset}\x15{duration}\x14{label}\x14\0"));
        let mut lists = ("+0\x14\x14\0".to_owned() + &lists.collect::<String>()).into_bytes();
        lists.resize(lists.len().next_multiple_of(width), 0);
        let signals = self.signals.iter().map(|(name, values)| (*name, values.len()));
        let signals: Vec<_> = signals.chain([("EDF Annotations", lists.len() / width)]).collect();
        let (start, seconds, count) = (self.start, self.seconds, signals.len());
        let mut header =
            format!("{:160}01.01.20{start}{:<8}{:44}1       {seconds:<8}{count:<4}", "", 256 * (count + 1), "EDF+C");
        for (field, width) in [16, 80, 8, 8, 8, 8, 8, 80, 8, 32].into_iter().enumerate() {
            for (name, length) in &signals {
                let cells =
                    [name, "", "uV", "-9000", "9000", "-9000", "9000", self.prefiltering, &length.to_string(), ""];
                header += &format!("{:width$}", cells[field]);
            }
        }
        let values = self.signals.iter().flat_map(|(_, values)| values);
        let samples: Vec<u8> = values.flat_map(|value| value.to_le_bytes().into_iter().take(width)).collect();
        [self.version, header.as_bytes(), &samples, &lists].concat()
    }

    pub fn open(&self) -> Recording {
        open_alone("a.edf", self.bytes())
    }
}

/// A value in a MATLAB file of version 5.
#[derive(Clone)]
pub enum Mat {
    /// Its rows, and its numbers column by column.
    Numbers(usize, Vec<f64>),
    Text(String),
    Cells(Vec<Mat>),
    /// Each element's fields.
    Struct(Vec<Vec<(&'static str, Mat)>>),
}

impl Mat {
    pub fn number(value: f64) -> Self {
        Self::Numbers(1, vec![value])
    }

    pub fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }

    pub fn texts(texts: &[&str]) -> Self {
        Self::Cells(texts.iter().map(|text| Self::text(text)).collect())
    }

    /// Channels by 1000 samples.
    pub fn samples(channels: usize) -> Self {
        Self::Numbers(channels, wiggle(1000 * channels, 0).into_iter().map(f64::from).collect())
    }

    fn element(&self, name: &str) -> Vec<u8> {
        let tagged = |kind: u32, content: &[u8]| {
            let mut bytes = [&kind.to_le_bytes()[..], &(content.len() as u32).to_le_bytes(), content].concat();
            bytes.resize(bytes.len().next_multiple_of(8), 0);
            bytes
        };
        let words = |words: &[usize]| words.iter().flat_map(|&word| (word as u32).to_le_bytes()).collect::<Vec<u8>>();
        let (class, shape, content) = match self {
            Self::Numbers(rows, values) => {
                let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
                (6, [*rows, values.len() / rows], tagged(9, &bytes))
            }
            Self::Text(text) => {
                (4, [1, text.len()], tagged(4, &text.bytes().flat_map(|byte| [byte, 0]).collect::<Vec<u8>>()))
            }
            Self::Cells(cells) => (1, [1, cells.len()], cells.iter().flat_map(|cell| cell.element("")).collect()),
            Self::Struct(elements) => {
                let names: String = elements[0].iter().map(|(name, _)| format!("{name:\0<32}")).collect();
                let values = elements.iter().flatten().flat_map(|(_, value)| value.element("")).collect();
                (2, [1, elements.len()], [words(&[0x4_0005, 32]), tagged(1, names.as_bytes()), values].concat())
            }
        };
        tagged(
            14,
            &[tagged(6, &words(&[class, 0])), tagged(5, &words(&shape)), tagged(1, name.as_bytes()), content].concat(),
        )
    }

    pub fn file(variables: &[(&str, Self)]) -> Vec<u8> {
        let header = format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file").into_bytes();
        header.into_iter().chain(variables.iter().flat_map(|(name, value)| value.element(name))).collect()
    }
}
