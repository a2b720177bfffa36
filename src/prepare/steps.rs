use crate::settings::{Parameter, Settings, Shape};

const AUTO: &[&str] = &["auto"];

pub const PREPARE: &[Parameter] = &[
    Parameter::new("channels", "Only these channels", Shape::Names, "Analyse only these brain channels."),
    Parameter::new("exclude", "Leave out", Shape::Names, "Channels to leave out."),
    Parameter::new("sensors", "Restriction to sensors", Shape::Word, "If absent, every kind of brain sensor.")
        .or(&["eeg", "magnetometer", "gradiometer"]),
    Parameter::new(
        "band_pass",
        "Band-pass (Hz)",
        Shape::Range(0.0, 1e5),
        "Zero-phase FIR filter. A lower edge of 0 makes it a low-pass.",
    ),
    Parameter::new(
        "notch",
        "Notch (Hz)",
        Shape::Number(10.0, 1e4),
        "The mains frequency, stopped with its harmonics; auto takes the one that the file states, or detects 50 or 60 Hz.",
    )
    .or(AUTO),
    Parameter::new("notch_width", "Notch width (Hz)", Shape::Number(0.05, 8.0), "The width of each stop band.")
        .default("1.0"),
    Parameter::new(
        "downsample_to",
        "Downsample to (Hz)",
        Shape::Number(10.0, 1e5),
        "Anti-aliased. A slower recording keeps its rate.",
    ),
    Parameter::new(
        "reference",
        "Reference",
        Shape::Names,
        "Subtract the mean of the good EEG channels, or of those named, such as the mastoids; or take the current source density, or the longitudinal bipolar montage.",
    )
    .or(&["average", "laplacian", "double_banana"]),
    Parameter::new("projectors", "Apply the file's projectors", Shape::Flag, "Remove the noise patterns that a FIF file offers and has not applied.").default("false"),
    Parameter::new(
        "bad_channels",
        "Find bad channels",
        Shape::Word,
        "Find flat, clipped and noisy channels, and those unlike their neighbours.",
    )
    .or(AUTO),
    Parameter::new(
        "interpolate",
        "Interpolate bad EEG channels",
        Shape::Flag,
        "Rebuild bad EEG channels by spherical splines, and do not drop them.",
    )
    .default("false"),
    Parameter::new(
        "ica",
        "ICA",
        Shape::Word,
        "With auto, eye, heart, muscle and mains components are removed. Strict asks more of muscle, also finds sideways eye movement and single noisy channels, and removes at most a third. With manual, only those you choose.",
    )
    .or(&["auto", "strict", "manual"]),
    Parameter::new(
        "ica_components",
        "ICA components",
        Shape::Whole(2, 128),
        "At most this many, and never more than the data's rank.",
    )
    .default("30"),
    Parameter::new(
        "adapt",
        "Adapt to each recording",
        Shape::Flag,
        "Skip the average reference, interpolation and ICA where they would do harm, and shorten the epochs of a short recording. Each change is said.",
    ),
    Parameter::new(
        "sources",
        "Sources",
        Shape::Word,
        "Turn the cleaned EEG into 68 parcels of an adult template's cortex, and measure those. It needs 19 electrodes with positions.",
    )
    .or(&["eloreta"]),
];

pub const EPOCHS: &[Parameter] = &[
    Parameter::new(
        "seconds",
        "Epoch length (s)",
        Shape::Number(0.01, 1e5),
        "If absent, the longest stretch without a gap is one epoch.",
    ),
    Parameter::new(
        "overlap",
        "Overlap (share)",
        Shape::Number(0.0, 0.95),
        "The share of each epoch that the next one repeats.",
    ),
    Parameter::new(
        "reject",
        "Reject bad epochs",
        Shape::Word,
        "Reject epochs far larger or rougher than the recording's usual ones.",
    )
    .or(AUTO),
    Parameter::new(
        "max_peak_to_peak_uv",
        "EEG limit (µV)",
        Shape::Number(1.0, 1e6),
        "Reject epochs in which a good EEG channel spans more than this, after any ICA.",
    ),
    Parameter::new(
        "max_peak_to_peak_ft",
        "MEG limit (fT)",
        Shape::Number(1.0, 1e9),
        "The same for magnetometers and axial gradiometers.",
    ),
    Parameter::new(
        "max_peak_to_peak_ft_cm",
        "Planar MEG limit (fT/cm)",
        Shape::Number(1.0, 1e9),
        "The same for planar gradiometers.",
    ),
    Parameter::new(
        "limit",
        "Use at most (epochs)",
        Shape::Whole(1, 1_000_000),
        "Use only the first so many clean epochs, so that recordings have equal numbers.",
    ),
    Parameter::new(
        "time_range",
        "Only this time (s)",
        Shape::Range(0.0, 1e9),
        "Analyse only the epochs that lie between these times.",
    ),
    Parameter::new(
        "conditions",
        "Conditions from annotations",
        Shape::Names,
        "Analyse the epochs within annotations of each of these labels as a condition. A marker with no duration lasts until the next of these, or the end of its segment.",
    ),
    Parameter::new(
        "events",
        "Epochs around events",
        Shape::Names,
        "Cut an epoch around each event with one of these labels, which becomes its condition. A difference is the first less the second. Seconds and overlap are then not used.",
    ),
    Parameter::new(
        "window",
        "Window (s)",
        Shape::Range(-600.0, 600.0),
        "From each event, both ends included. If absent, −0.2 to 0.8.",
    ),
    Parameter::new(
        "baseline",
        "Baseline (s)",
        Shape::Range(-600.0, 600.0),
        "Within the window. Evoked responses and time–frequency maps subtract each channel's mean there. If absent, nothing is subtracted.",
    ),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notch {
    At(f64),
    Detected,
}

/// What shapes the signal before any cleaning.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Steps {
    pub channels: Vec<String>,
    pub exclude: Vec<String>,
    pub band_pass: Option<(f64, f64)>,
    pub notch: Option<Notch>,
    pub notch_width: f64,
    pub downsample_to: Option<f64>,
    pub average_reference: bool,
    pub epoch_seconds: Option<f64>,
}

impl Steps {
    pub fn new(prepare: &Settings, epochs: &Settings) -> Self {
        let names = |key: &str| prepare.names(key).into_iter().map(str::to_owned).collect();
        Self {
            channels: names("channels"),
            exclude: names("exclude"),
            band_pass: prepare.range("band_pass"),
            notch: prepare
                .maybe_number("notch")
                .map(Notch::At)
                .or((prepare.word("notch") == "auto").then_some(Notch::Detected)),
            notch_width: prepare.number("notch_width"),
            downsample_to: prepare.maybe_number("downsample_to"),
            average_reference: prepare.word("reference") == "average",
            epoch_seconds: epochs.maybe_number("seconds"),
        }
    }
}
