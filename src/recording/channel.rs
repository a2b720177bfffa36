use super::labels;
use super::positions::Position;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Channel {
    pub name: String,
    pub kind: ChannelKind,
    pub unit: Unit,
    /// Turns a value as the file scales it into `unit`.
    pub scale: f64,
    pub rate: f64,
    pub position: Option<Position>,
    /// By the file, or by a list that came with it.
    pub is_marked_bad: bool,
}

impl Channel {
    /// A channel whose kind is judged from its name and from its unit as the file writes it.
    pub fn new(name: &str, written_unit: &str, rate: f64) -> Self {
        let (unit, scale) = Unit::parse(written_unit);
        let name = name.trim().to_owned();
        Self { kind: labels::kind_of(&name, &unit), name, unit, scale, rate, position: None, is_marked_bad: false }
    }

    /// A channel whose kind the file states.
    pub fn of_kind(name: &str, kind: ChannelKind, written_unit: &str, rate: f64) -> Self {
        Self { kind, ..Self::new(name, written_unit, rate) }
    }

    /// Takes the user's word for the unit that the file's values are in.
    pub fn set_unit(&mut self, written: &str) {
        (self.unit, self.scale) = Unit::parse(written);
        if self.kind == ChannelKind::Eeg {
            self.kind = labels::kind_of(&self.name, &self.unit);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub enum ChannelKind {
    Magnetometer,
    Gradiometer,
    Eeg,
    MegReference,
    Eog,
    Ecg,
    Emg,
    Trigger,
    Other,
}

impl ChannelKind {
    pub const BRAIN: [Self; 3] = [Self::Magnetometer, Self::Gradiometer, Self::Eeg];

    pub fn is_brain(self) -> bool {
        Self::BRAIN.contains(&self)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Magnetometer => "magnetometer",
            Self::Gradiometer => "gradiometer",
            Self::Eeg => "eeg",
            Self::MegReference => "meg_reference",
            Self::Eog => "eog",
            Self::Ecg => "ecg",
            Self::Emg => "emg",
            Self::Trigger => "trigger",
            Self::Other => "other",
        }
    }

    /// Reads our own names, and those of BIDS and MNE.
    pub fn parse(text: &str) -> Option<Self> {
        Some(match text.trim().to_lowercase().as_str() {
            "eeg" => Self::Eeg,
            "magnetometer" | "mag" | "meg" | "megmag" => Self::Magnetometer,
            "gradiometer" | "grad" | "meggradaxial" | "meggradplanar" => Self::Gradiometer,
            "meg_reference" | "ref_meg" | "megrefmag" | "megrefgradaxial" | "megrefgradplanar" => Self::MegReference,
            "eog" | "heog" | "veog" => Self::Eog,
            "ecg" | "ekg" => Self::Ecg,
            "emg" => Self::Emg,
            "trigger" | "trig" | "stim" => Self::Trigger,
            "other" | "misc" | "resp" | "gsr" | "temp" | "audio" | "ref" | "ppg" | "sysclock" | "adc" | "dac"
            | "hlu" | "eyegaze" | "pupil" | "acc" | "aux" => Self::Other,
            _ => return None,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub enum Unit {
    Volt,
    Tesla,
    TeslaPerMetre,
    /// Not stated, or garbled. Values stay as the file has them.
    Unknown,
    /// Something that no brain sensor records, as the file writes it.
    Other(String),
}

impl Unit {
    /// The unit, and the factor that takes written values to it.
    pub fn parse(written: &str) -> (Self, f64) {
        const BASES: [(&str, Unit, f64); 6] = [
            ("t/cm", Unit::TeslaPerMetre, 100.0),
            ("t/m", Unit::TeslaPerMetre, 1.0),
            ("volt", Unit::Volt, 1.0),
            ("tesla", Unit::Tesla, 1.0),
            ("v", Unit::Volt, 1.0),
            ("t", Unit::Tesla, 1.0),
        ];
        const OTHERS: [&str; 22] = [
            "%", "g", "mg", "m/s2", "m/s^2", "bpm", "deg", "degc", "°c", "c", "mmhg", "cmh2o", "l/s", "l/min", "hz",
            "ohm", "kohm", "s", "ms", "mm", "boolean", "bool",
        ];
        let lower = written.trim().to_lowercase();
        let singular = lower.strip_suffix('s').unwrap_or(&lower);
        for (base, unit, base_factor) in BASES {
            let factor = match singular.strip_suffix(base).map(str::trim) {
                Some("") => 1.0,
                Some("m" | "milli") => 1e-3,
                // The last two are micro in UTF-8 and in Shift JIS, each read as Windows-1252.
                Some("u" | "µ" | "μ" | "micro" | "mc" | "âµ" | "ƒê") => 1e-6,
                Some("n" | "nano") => 1e-9,
                Some("p" | "pico") => 1e-12,
                Some("f" | "femto") => 1e-15,
                _ => continue,
            };
            return (unit, factor * base_factor);
        }
        match OTHERS.contains(&lower.as_str()) {
            true => (Self::Other(written.trim().to_owned()), 1.0),
            false => (Self::Unknown, 1.0),
        }
    }

    pub fn symbol(&self) -> &str {
        match self {
            Self::Volt => "V",
            Self::Tesla => "T",
            Self::TeslaPerMetre => "T/m",
            Self::Unknown => "unknown",
            Self::Other(written) => written,
        }
    }

    /// The unit that people read such signals in, and the factor that takes values to it.
    pub fn customary(&self) -> (&str, f64) {
        match self {
            Self::Volt => ("µV", 1e6),
            Self::Tesla => ("fT", 1e15),
            Self::TeslaPerMetre => ("fT/cm", 1e13),
            Self::Unknown => ("units", 1.0),
            Self::Other(written) if written == super::MOMENT_UNIT => ("nA·m", 1e9),
            Self::Other(written) => (written, 1.0),
        }
    }

    /// A measure's unit, such as `{}²/Hz`, with a `symbol` for the signal's.
    pub(crate) fn within(measured: &str, symbol: &str) -> String {
        let squared = if symbol.contains('/') { format!("({symbol})²") } else { symbol.replace('·', "²·") + "²" };
        measured.replace("{}²", &squared).replace("{}", symbol)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_micro_is_accepted() {
        for written in ["uV", "µV", "μV", "UV", " uv ", "microvolts", "ÂµV"] {
            assert_eq!(Unit::parse(written), (Unit::Volt, 1e-6), "{written}");
        }
    }

    #[test]
    fn a_blank_or_garbled_unit_is_never_volts() {
        for written in ["", "?V", "\u{fffd}V", "xyz"] {
            assert_eq!(Unit::parse(written), (Unit::Unknown, 1.0), "{written}");
        }
    }
}
