//! Bytes to a [`Recording`]. A file's content picks its [`Format`], which finds the other parts through its [`Place`];
//! [`Assumptions`] fill in what they do not state.

pub(crate) mod annotation_file;
mod ant;
pub mod archive;
mod ascii;
mod bci2000;
pub mod bids;
mod binary;
mod brainvision;
mod breaks;
mod bti;
pub mod channel_list;
mod complete;
mod ctf;
mod curry;
pub mod edf;
mod egi;
mod encoding;
mod fif;
pub mod files;
mod gdf;
mod inflate;
mod ini;
mod kit;
mod mat;
mod matrix;
mod nedf;
mod neuroscan;
mod nicolet;
mod nihon_kohden;
mod npy;
pub(crate) mod packing;
pub mod parts;
mod persyst;
mod records;
pub mod sheet;
mod source;
mod stored;
pub mod table;
pub mod thousands;
mod triggers;
mod unread;
pub(crate) mod write;
mod xdf;
mod xml;

pub use encoding::text_of;
pub use files::{Files, Place, Store};
pub use source::{ByteSource, Source};

use crate::problem::{Problem, ProblemKind, Result, Warning, warning};
use crate::recording::{Described, Recording, Stated};
use crate::text;
use channel_list::ChannelList;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// Far above any sensor array, and any night's scoring.
const MAX_CHANNELS: usize = 10_000;
const MAX_ANNOTATIONS: usize = 1_000_000;
const RATES: std::ops::RangeInclusive<f64> = 1e-3..=1e7;

struct Format {
    name: &'static str,
    recognises: fn(&Input) -> bool,
    read: fn(&Input) -> Result<Recording>,
}

/// A recording's main file.
struct Input<'a> {
    place: Place,
    source: Source,
    /// Its first bytes.
    head: Vec<u8>,
    assumptions: &'a Assumptions,
    notes: RefCell<Notes>,
}

/// What a reader learns that a [`Recording`] has no field for.
#[derive(Default)]
struct Notes {
    stated: Stated,
    /// Somebody has said what each channel is, so that none is judged by its company.
    are_kinds_stated: bool,
    /// The annotations already hold whatever the trigger channels do.
    are_triggers_listed: bool,
    /// The index of BioSemi's channel of flags.
    status_channel: Option<usize>,
    /// When the first sample was taken, by which a file of annotations is aligned.
    start: Option<edf::Start>,
}

impl Input<'_> {
    /// In hertz. It may be called for each filter and each brain channel.
    fn state_filters(&self, high_pass: Option<f64>, low_pass: Option<f64>) {
        self.notes.borrow_mut().stated.add_filters(high_pass, low_pass);
    }

    fn state_reference(&self, name: &str) {
        if !sheet::is_missing(name.trim()) {
            self.notes.borrow_mut().stated.reference = Some(name.trim().to_owned());
        }
    }
}

/// Those with a signature come first. Text has none, and is tried last of all.
const FORMATS: [Format; 20] = [
    edf::FORMAT,
    brainvision::FORMAT,
    fif::FORMAT,
    ctf::FORMAT,
    kit::FORMAT,
    mat::FORMAT,
    gdf::FORMAT,
    neuroscan::FORMAT,
    nihon_kohden::FORMAT,
    ant::FORMAT,
    bci2000::FORMAT,
    nedf::FORMAT,
    persyst::FORMAT,
    xdf::FORMAT,
    npy::FORMAT,
    curry::FORMAT,
    nicolet::FORMAT,
    egi::mff::FORMAT,
    egi::simple::FORMAT,
    bti::FORMAT,
];

/// What the user says about files that do not say it themselves.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Assumptions {
    pub rate: Option<f64>,
    pub channels: Option<ChannelList>,
    /// Of brain channels whose unit is unknown, such as `uV`.
    pub unit: Option<String>,
    /// To channels by name, after the list.
    pub corrections: ChannelList,
    pub table: table::Choices,
}

impl Assumptions {
    /// The rate to read a file at, which is never invented.
    fn rate_or_ask(&self, why: &str) -> Result<f64> {
        self.rate.map(possible_rate).unwrap_or_else(|| {
            Err(Problem::new(why, "Give its sampling rate in hertz.").of_kind(ProblemKind::NeedsRate))
        })
    }
}

pub fn possible_rate(rate: f64) -> Result<f64> {
    match RATES.contains(&rate) {
        true => Ok(rate),
        false => Err(Problem::new(
            format!("{} is not a possible sampling rate", text::hertz(rate)),
            "Give the number of samples a second, such as 256.",
        )),
    }
}

/// Reads the facts of a recording that is one file; its samples stay in `source`.
pub fn open(name: &str, source: Source, assumptions: &Assumptions) -> Result<Recording> {
    let files = Files::new(BTreeMap::from([(name.to_owned(), source)]));
    open_at(&Place::new(&files, name), assumptions).map_err(|problem| problem.in_file(name))
}

/// Reads the facts of the recording whose main file or folder is at `place`.
pub fn open_at(place: &Place, assumptions: &Assumptions) -> Result<Recording> {
    Ok(open_described(place, assumptions)?.recording)
}

/// As [`open_at`], with the filters and the reference that the header states.
///
/// ```
/// use entrospect::formats::{self, Assumptions, Files, Place, Source};
///
/// let table = Source::new(b"time,Cz\n0,1.5\n0.01,2.5\n0.02,0.5\n".to_vec());
/// let files = Files::new(std::collections::BTreeMap::from([("a.csv".to_owned(), table)]));
/// let described = formats::open_described(&Place::new(&files, "a.csv"), &Assumptions::default())?;
/// assert_eq!((described.recording.rate(), described.stated.high_pass), (100.0, None));
/// # Ok::<(), entrospect::problem::Problem>(())
/// ```
pub fn open_described(place: &Place, assumptions: &Assumptions) -> Result<Described> {
    let input = input(place, assumptions)?;
    let mut recording = read(&input)?;
    check(&recording)?;
    complete::apply(place, &input, &mut recording)?;
    let Notes { stated, start, .. } = input.notes.take();
    Ok(Described { recording, stated, day: start.and_then(edf::Start::in_days) })
}

/// The main file of the recording that this file is only a part of, if it is there.
pub fn main_file_of(place: &Place) -> Option<String> {
    let assumptions = Assumptions::default();
    let input =
        input(place, &assumptions).ok().filter(|input| FORMATS.iter().all(|format| !(format.recognises)(input)))?;
    Some(place.beside(&parts::lead(&input)?.1)?.path)
}

/// Whether [`open_at`] takes it for a text table, even one that it cannot read.
pub(crate) fn is_text_table(place: &Place) -> bool {
    input(place, &Assumptions::default()).is_ok_and(|input| {
        let has_another_format =
            FORMATS.iter().any(|format| (format.recognises)(&input)) || parts::lead(&input).is_some();
        !input.head.is_empty() && !has_another_format && encoding::is_text(&input.head)
    })
}

fn input<'a>(place: &Place, assumptions: &'a Assumptions) -> Result<Input<'a>> {
    let is_folder = parts::is_one_recording(&place.path) && place.files.source(&place.path).is_none();
    let place = if is_folder { parts::main_file(place)? } else { place.clone() };
    let source = place.take()?;
    Ok(Input { head: source.up_to(0, 4096)?, place, source, assumptions, notes: RefCell::default() })
}

fn read(input: &Input) -> Result<Recording> {
    if input.head.is_empty() {
        return Err(Problem::new("the file is empty", "If the copy was interrupted, copy it again."));
    }
    if let Some(problem) = unread::recognise(input) {
        return Err(problem);
    }
    if let Some(format) = FORMATS.iter().find(|format| (format.recognises)(input)) {
        return (format.read)(input);
    }
    let read = match parts::lead(input) {
        Some((what, lead)) => return Err(parts::alone(&input.place, what, &lead)),
        None if encoding::is_text(&input.head) => table::read(input),
        None => Err(not_a_recording("its content is in no known format")),
    };
    // A folder's other files are passed over, but one of these would be a subject who is missing in silence.
    let ending = files::extension(&input.place.path);
    let is_named_as_one = ["edf", "bdf", "gdf", "vhdr", "xdf"].contains(&ending.as_str());
    read.map_err(|problem| match problem.kind {
        ProblemKind::NotARecording if is_named_as_one => {
            damaged(&format!("it is named .{ending}, but its content is in no known format"))
        }
        ProblemKind::NotARecording if annotation_file::is_named_as_one(input.place.name()) => {
            annotation_file::untaken()
        }
        ProblemKind::NotARecording => parts::perhaps_one(&input.place).unwrap_or(problem),
        _ => problem,
    })
}

fn not_a_recording(cause: &str) -> Problem {
    let formats = FORMATS.map(|format| format.name).join(", ");
    Problem::new(cause, format!("Entrospect reads {formats} and text tables.")).of_kind(ProblemKind::NotARecording)
}

fn damaged(what: &str) -> Problem {
    Problem::new(
        format!("the file is damaged: {what}"),
        "Copy it again, or export it again from the software that wrote it.",
    )
}

fn missing_part(place: &Place, what: &str, name: &str) -> Problem {
    Problem::new(format!("its {what}, {}, is missing", place.quote(name)), "Add that file, in the same folder.")
        .of_kind(ProblemKind::MissingPart)
}

/// For a file that marks spans as bad on only these channels.
fn bad_on_some_channels(mut names: Vec<String>) -> Option<Warning> {
    names.sort();
    names.dedup();
    (!names.is_empty()).then(|| {
        warning!(
            "some spans are marked bad on only {}. Their epochs are rejected on every channel, so that all have the \
             same epochs. To keep one, restore it in the review.",
            text::list(names)
        )
    })
}

fn check_channel_count(count: u64) -> Result<usize> {
    match count {
        0 => Err(damaged("it lists no channels")),
        _ if count <= MAX_CHANNELS as u64 => Ok(count as usize),
        _ => Err(Problem::new(
            format!("it has {count} channels, more than the limit of {MAX_CHANNELS}"),
            "Check that this is a recording, and export only the channels that you need.",
        )),
    }
}

/// What no later stage checks again.
fn check(recording: &Recording) -> Result<()> {
    check_channel_count(recording.channels.len() as u64)?;
    if let Some(channel) = recording.channels.iter().find(|channel| !RATES.contains(&channel.rate)) {
        return Err(damaged(&format!("it states a sampling rate of {}", text::hertz(channel.rate))));
    }
    if recording.sample_count(recording.rate()) == 0 {
        return Err(source::cut_short("samples, before any stretch of them is whole"));
    }
    match recording.segments.iter().all(|segment| (0.0..1e10).contains(&(segment.onset + segment.seconds))) {
        true => Ok(()),
        false => Err(damaged("its times span centuries")),
    }
}
