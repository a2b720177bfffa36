use serde::{Deserialize, Serialize};

/// What a person decided about one recording. It overrides the automatic choices, and is kept in terms that outlive a
/// change of recipe: names, times and maps, never indices.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Decisions {
    pub channels: Vec<ChannelDecision>,
    /// Later ones override earlier ones.
    pub spans: Vec<SpanDecision>,
    pub components: Vec<ComponentDecision>,
    /// Analyse only the epochs that lie within annotations with this label.
    pub within: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChannelDecision {
    pub name: String,
    pub bad: bool,
}

/// A bad span rejects every epoch that it touches; a good one restores those that it covers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct SpanDecision {
    pub from: f64,
    pub to: f64,
    pub bad: bool,
}

/// Applies to the component whose map matches, however the next fit numbers it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ComponentDecision {
    pub map: Vec<(String, f64)>,
    pub bad: bool,
}

/// Whether one channel, epoch or component is rejected, and why.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Verdict {
    pub bad: bool,
    pub by_hand: bool,
    /// What the automatic checks found, even if a person overrode it.
    pub reason: Option<String>,
}

impl Verdict {
    pub(crate) fn new(reason: Option<String>, by_hand: Option<bool>) -> Self {
        Self { bad: by_hand.unwrap_or(reason.is_some()), by_hand: by_hand.is_some(), reason }
    }

    pub fn explanation(&self) -> &str {
        self.reason.as_deref().filter(|_| !self.by_hand).unwrap_or("marked by hand")
    }
}

impl Decisions {
    pub(crate) fn on_channel(&self, name: &str) -> Option<bool> {
        self.channels.iter().rfind(|decision| decision.name == name).map(|decision| decision.bad)
    }

    /// `slack` keeps rounding from making a span touch the next epoch.
    pub(crate) fn on_epoch(&self, from: f64, to: f64, slack: f64) -> Option<bool> {
        let touches = |span: &SpanDecision| span.from < to - slack && span.to > from + slack;
        let covers = |span: &SpanDecision| span.from <= from + slack && span.to >= to - slack;
        let applies = |span: &&SpanDecision| if span.bad { touches(span) } else { covers(span) };
        self.spans.iter().rfind(applies).map(|span| span.bad)
    }
}
