//! All that a recipe asks of the signal before any cleaning.

use super::{EventWindow, Steps};
use crate::recording::ChannelKind;
use crate::settings::Settings;

/// [`Steps`], with what that released type has no room for.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pipeline {
    pub steps: Steps,
    pub reference: Reference,
    /// Only this kind of sensor.
    pub sensors: Option<ChannelKind>,
    /// The share of an epoch that the next one repeats.
    pub overlap: f64,
    /// With these, the epochs' own length and overlap are not used.
    pub events: Option<EventWindow>,
    /// Steps that would not suit a recording are changed or left out.
    pub adapts: bool,
    /// The cleaned EEG is to become parcels of the cortex.
    pub has_sources: bool,
}

/// What the EEG is to be measured against.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Reference {
    #[default]
    AsRecorded,
    Average,
    /// The mean of these channels.
    Named(Vec<String>),
    Laplacian,
    DoubleBanana,
}

impl Pipeline {
    pub fn new(prepare: &Settings, epochs: &Settings) -> Self {
        let names = prepare.names("reference");
        let reference = match prepare.word("reference") {
            "average" => Reference::Average,
            "laplacian" => Reference::Laplacian,
            "double_banana" => Reference::DoubleBanana,
            _ if names.is_empty() => Reference::AsRecorded,
            _ => Reference::Named(names.into_iter().map(str::to_owned).collect()),
        };
        Self {
            steps: Steps::new(prepare, epochs),
            reference,
            sensors: ChannelKind::parse(prepare.word("sensors")),
            overlap: epochs.maybe_number("overlap").unwrap_or(0.0),
            events: EventWindow::of(epochs),
            adapts: prepare.flag("adapt"),
            has_sources: !prepare.word("sources").is_empty(),
        }
    }
}

impl From<Steps> for Pipeline {
    fn from(steps: Steps) -> Self {
        let reference = if steps.average_reference { Reference::Average } else { Reference::AsRecorded };
        Self { steps, reference, ..Self::default() }
    }
}
