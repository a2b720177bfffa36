//! How a measure's values are laid out, which its [`Family`] has no room to say.

use super::{Context, Definition, Family, Measure, evoked, graph, microstates, pairs, time_frequency};
use crate::prepare::EventWindow;
use crate::problem::Result;
use crate::recording::Channel;
use crate::settings::Settings;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub(crate) enum Form {
    Channels,
    Pairs,
    /// A value changes its sign with the order of its pair.
    OrderedPairs,
    Graph,
    Evoked,
    TimeFrequency,
    Microstates,
}

/// What the sites of one output are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Placing {
    Channels,
    Pairs,
    OrderedPairs,
    WholeHead,
    Classes,
    /// It has no single value anywhere, as a waveform has none, and so its series has no sites.
    Unplaced,
}

/// What a measure may know beside its [`Context`].
#[derive(Default)]
pub(crate) struct Setup<'a> {
    pub sensors: &'a [Channel],
    pub events: Option<&'a EventWindow>,
}

impl Form {
    pub fn placing(self, output: usize) -> Placing {
        match self {
            Self::Channels => Placing::Channels,
            Self::Pairs => Placing::Pairs,
            Self::OrderedPairs => Placing::OrderedPairs,
            Self::Graph => graph::placing(output),
            Self::Evoked | Self::TimeFrequency if self.curve_of(output) == Some(output) => Placing::Unplaced,
            Self::Evoked | Self::TimeFrequency => Placing::Channels,
            Self::Microstates => microstates::placing(output),
        }
    }

    /// The output that holds the curve over time from which this one is taken.
    pub fn curve_of(self, output: usize) -> Option<usize> {
        match self {
            Self::Evoked => Some(0),
            Self::TimeFrequency => Some(output % time_frequency::CURVES),
            _ => None,
        }
    }

    /// Whether its work cannot be split by channels.
    pub fn needs_all_channels(self) -> bool {
        matches!(self, Self::Pairs | Self::OrderedPairs | Self::Graph | Self::Microstates)
    }

    /// The factor for the value of a pair whose channels are taken in the other order.
    pub fn reversal(self) -> f64 {
        if self == Self::OrderedPairs { -1.0 } else { 1.0 }
    }
}

impl Definition {
    pub(crate) fn form(&self) -> Form {
        match self.kind {
            graph::KIND => Form::Graph,
            evoked::KIND => Form::Evoked,
            time_frequency::KIND => Form::TimeFrequency,
            microstates::KIND => Form::Microstates,
            kind if kind == pairs::PHASE_SLOPE_INDEX.kind => Form::OrderedPairs,
            _ if self.family == Family::Pairs => Form::Pairs,
            _ => Form::Channels,
        }
    }

    /// As its `build`, for the measures too that need to know the sensors or the events.
    pub(crate) fn built(&self, settings: &Settings, context: &Context, setup: &Setup) -> Result<Measure> {
        match self.form() {
            Form::Graph => graph::measure(settings, context, setup),
            Form::Evoked => evoked::measure(settings, context, setup),
            Form::TimeFrequency => time_frequency::measure(settings, context, setup),
            Form::Microstates => microstates::measure(setup),
            Form::Channels | Form::Pairs | Form::OrderedPairs => (self.build)(settings, context),
        }
    }
}
