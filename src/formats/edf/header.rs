use super::super::binary::{Number, Scaling};
use super::super::records::Slot;
use super::super::{Source, check_channel_count, encoding, sheet, source::cut_short};
use super::Start;
use crate::problem::{Problem, Result, Warning, warning};
use crate::text;

const FIXED_BYTES: usize = 256;

pub struct Header {
    pub sample_bytes: usize,
    /// The reserved field begins `EDF+` or `BDF+`.
    pub is_plus: bool,
    pub may_have_gaps: bool,
    /// Whole records that the file really holds.
    pub records: u64,
    pub record_seconds: f64,
    pub record_bytes: usize,
    pub signals: Vec<Signal>,
    pub start: Option<Start>,
    pub identifying: [(&'static str, String); 3],
    data_offset: u64,
}

pub struct Signal {
    pub label: String,
    pub unit: String,
    pub transducer: String,
    pub prefiltering: String,
    pub is_scaled: bool,
    pub slot: Slot,
}

impl Signal {
    pub fn is_annotations(&self) -> bool {
        ["EDF Annotations", "BDF Annotations"].contains(&self.label.as_str())
    }

    pub fn has_samples(&self) -> bool {
        self.slot.samples > 0 && !self.is_annotations()
    }
}

pub fn recognises(head: &[u8]) -> bool {
    // A padded text table can start with a zero too, but its lines end.
    let is_one_line = || !head[..head.len().min(FIXED_BYTES)].contains(&b'\n');
    // Emotiv's programs write a date for the version, but the header's length still fits its number of signals.
    let number = |at: std::ops::Range<usize>| field(head.get(at)?).parse::<usize>().ok();
    let is_laid_out = || number(252..256).is_some_and(|count| count > 0 && number(184..192) == Some(256 * (count + 1)));
    head.starts_with(b"\xffBIOSEMI") || ((head.starts_with(b"0       ") || is_laid_out()) && is_one_line())
}

fn field(bytes: &[u8]) -> String {
    encoding::eight_bit(bytes).trim_matches(|c: char| c == '\0' || c.is_whitespace()).to_owned()
}

fn damaged(what: &str, found: &str) -> Problem {
    Problem::new(
        format!("the header gives {} as {what}", text::quoted(found)),
        "The file is damaged. Export it again from the recording software.",
    )
}

fn whole_number(written: &str, what: &str) -> Result<usize> {
    let number = sheet::number(written).filter(|number| (0.0..1e8).contains(number) && number.fract() == 0.0);
    number.map(|number| number as usize).ok_or_else(|| damaged(what, written))
}

impl Header {
    /// It may have only annotations.
    pub fn read(source: &Source, warnings: &mut Vec<Warning>) -> Result<Self> {
        let fixed = source.exactly(0, FIXED_BYTES, "header")?;
        let count = whole_number(&field(&fixed[252..256]), "the number of signals")?;
        check_channel_count(count as u64)?;
        let sample_bytes = if fixed[0] == 0xff { 3 } else { 2 };
        let (signals, record_bytes) =
            signals(&source.exactly(FIXED_BYTES as u64, count * 256, "header")?, sample_bytes)?;
        if record_bytes == 0 {
            return Err(super::no_signal());
        }
        if sample_bytes == 2 && field(&fixed[..8]) != "0" {
            warnings.push(warning!("its version field is not EDF's, but the rest of its header is. Read it as EDF."));
        }
        let has_samples = signals.iter().any(Signal::has_samples);
        let seconds = field(&fixed[244..252]);
        let record_seconds = sheet::number(&seconds)
            .filter(|seconds| (1e-6..1e6).contains(seconds) || (!has_samples && *seconds == 0.0))
            .ok_or_else(|| damaged("the length of a record", &seconds))?;
        let data_offset = (FIXED_BYTES + count * 256) as u64;
        let held = (source.size() - data_offset) as f64 / record_bytes as f64;
        if held < 1.0 {
            return Err(cut_short("first record"));
        }
        let listed = field(&fixed[236..244]);
        if sheet::number(&listed) != Some(held.floor()) {
            warnings.push(warning!(
                "the header lists {} records but the file holds {}. Read the {} whole records, {} s. \
                 If the copy was interrupted, copy it again.",
                text::shortened(&listed, 8),
                text::significant(held, 6),
                held.floor(),
                text::significant(held.floor() * record_seconds, 6)
            ));
        }
        if !is_date(&field(&fixed[168..176])) {
            warnings.push(warning!("the start date is not a valid date. No result depends on it."));
        }
        Ok(Self {
            sample_bytes,
            is_plus: &fixed[193..196] == b"DF+",
            may_have_gaps: &fixed[193..197] == b"DF+D",
            records: held as u64,
            record_seconds,
            record_bytes,
            signals,
            start: Start::read(&field(&fixed[168..176]), &field(&fixed[176..184])),
            identifying: [("patient", 8..88), ("recording", 88..168), ("date", 168..176)].map(|(name, at)| {
                // EDF+ writes an X for whatever is unknown.
                (
                    name,
                    field(&fixed[at])
                        .split(' ')
                        .filter(|word| !["X", "Startdate", "01.01.85"].contains(word))
                        .collect(),
                )
            }),
            data_offset,
        })
    }

    pub fn format(&self) -> &'static str {
        [["EDF", "EDF+"], ["BDF", "BDF+"]][self.sample_bytes - 2][usize::from(self.is_plus)]
    }

    pub fn record_offset(&self, record: u64) -> u64 {
        self.data_offset + record * self.record_bytes as u64
    }
}

fn is_date(written: &str) -> bool {
    let mut parts = written.split(|c: char| !c.is_ascii_digit()).filter_map(|part| part.parse::<u32>().ok());
    matches!((parts.next(), parts.next()), (Some(1..=31), Some(1..=12)))
}

/// The signals, and the bytes of one record.
fn signals(bytes: &[u8], sample_bytes: usize) -> Result<(Vec<Signal>, usize)> {
    let count = bytes.len() / 256;
    let mut signals = Vec::new();
    let mut offset = 0;
    for index in 0..count {
        // Each field is given for every signal before the next field starts.
        let cell = |start: usize, width: usize| field(&bytes[start * count + index * width..][..width]);
        let range = |starts: [usize; 2]| starts.map(|start| sheet::number(&cell(start, 8)).unwrap_or(f64::NAN));
        let stored_range = range([120, 128]);
        let scaling = Scaling::between(stored_range, range([104, 112]));
        let samples = whole_number(&cell(216, 8), "a signal's number of samples")?;
        let slot = Slot::next(
            &mut offset,
            if sample_bytes == 3 { Number::I24 } else { Number::I16 },
            samples as u64,
            scaling,
        )?;
        let slot = if scaling.is_some() { Slot { stored_range, ..slot } } else { slot };
        signals.push(Signal {
            label: cell(0, 16),
            unit: cell(96, 8),
            transducer: cell(16, 80),
            prefiltering: cell(136, 80),
            is_scaled: scaling.is_some(),
            slot,
        });
    }
    Ok((signals, offset))
}
