//! A [`Recording`] as files that other programs read. None of them holds a name, a record number or a date.

mod brainvision;
mod continuous;
mod eeglab;
mod fif;
mod mat;
mod table;

use super::edf;
use crate::problem::{Result, Warning, warning};
use crate::recording::{Channel, DENSITY_UNIT, Recording, Stated, Unit};
use crate::text;
use continuous::Continuous;
use serde::{Deserialize, Serialize};

/// Takes a file's bytes in pieces.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;
/// Takes a file's name, and what fills it.
pub type Folder<'a> = &'a mut dyn FnMut(&str, &mut dyn FnMut(Sink) -> Result<()>) -> Result<()>;

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Target {
    Fif,
    /// EEGLAB.
    Set,
    /// BrainVision.
    Vhdr,
    Edf,
    Csv,
}

impl Target {
    pub const ALL: &[Self] = &[Self::Fif, Self::Set, Self::Vhdr, Self::Edf, Self::Csv];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Fif => "fif",
            Self::Set => "set",
            Self::Vhdr => "vhdr",
            Self::Edf => "edf",
            Self::Csv => "csv",
        }
    }

    pub fn of_extension(extension: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|target| target.extension().eq_ignore_ascii_case(extension))
    }

    /// Writes the file called `name`, with any others that the format needs beside it. Says what it could not hold.
    pub fn write(self, recording: &Recording, stated: &Stated, name: &str, folder: Folder) -> Result<Vec<Warning>> {
        let mut warnings = Vec::new();
        let continuous = Continuous::of(recording);
        match self {
            Self::Edf => folder(name, &mut |sink| edf::write(recording, sink).map(|own| warnings = own))?,
            Self::Csv => folder(name, &mut |sink| table::write(&continuous, sink))?,
            Self::Fif => folder(name, &mut |sink| fif::write(&continuous, stated, sink))?,
            Self::Set => eeglab::write(&continuous, stated, name, folder)?,
            Self::Vhdr => brainvision::write(&continuous, name, folder)?,
        }
        warnings.extend(self.losses(recording));
        Ok(warnings)
    }

    fn losses(self, recording: &Recording) -> Vec<Warning> {
        let names = |is_meant: &dyn Fn(&Channel) -> bool| {
            let names = text::list(recording.channels.iter().filter(|own| is_meant(own)).map(|own| &own.name));
            (!names.is_empty()).then_some(names)
        };
        let is_meg = |own: &Channel| [Unit::Tesla, Unit::TeslaPerMetre].contains(&own.unit);
        let is_continuous = [Self::Fif, Self::Set, Self::Vhdr].contains(&self);
        let has_gaps = recording.end() - recording.seconds() > 0.5 / recording.rate();
        let losses = [
            names(&|own| own.kind.is_brain() && own.unit == Unit::Unknown).map(|names| {
                warning!("unit unknown for {names}. Wrote their values as they are, which other programs may take for volts or microvolts.")
            }),
            names(&|own| is_continuous && own.rate < recording.rate())
                .map(|names| warning!("the format has one rate, so resampled {names} to {}.", text::hertz(recording.rate()))),
            (is_continuous && has_gaps).then(|| {
                warning!("the format has no gaps, so its segments follow each other, with a boundary marked at each join.")
            }),
            names(&|own| [Self::Set, Self::Vhdr].contains(&self) && own.is_marked_bad)
                .map(|names| warning!("the format cannot mark channels as bad. Leave out {names}.")),
            names(&|own| [Self::Set, Self::Vhdr].contains(&self) && own.unit == Unit::Other(DENSITY_UNIT.into())).map(|_| {
                warning!("the format knows no current source density, so other programs misname its unit or its kind. FIF keeps both.")
            }),
            names(&is_meg).and_then(|_| match self {
                Self::Fif => Some(warning!(
                    "its MEG sensors are written on a sphere, facing outwards. That serves for maps, and not for source modelling."
                )),
                Self::Set => Some(warning!("EEGLAB knows only microvolts, so MEG is written in microteslas. MNE takes those channels for EEG.")),
                Self::Vhdr => Some(warning!("BrainVision knows no MEG, so other programs take those channels as auxiliary.")),
                _ => None,
            }),
        ];
        losses.into_iter().flatten().collect()
    }
}
