//! One act of a person who reviews a recording.

use super::components::is_same_component;
use super::{ChannelDecision, ComponentDecision, Decisions, SpanDecision};
use serde::Deserialize;

/// `by_rule` is whether the automatic checks reject the thing. A choice that only agrees with them again leaves no
/// decision behind, so that they go on applying when the recipe changes.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "of", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Choice {
    Channel {
        name: String,
        bad: bool,
        by_rule: bool,
    },
    /// Times that differ by less than `slack` are the same.
    Epoch {
        from: f64,
        to: f64,
        slack: f64,
        bad: bool,
        by_rule: bool,
    },
    Component {
        map: Vec<(String, f64)>,
        bad: bool,
        by_rule: bool,
    },
    /// Marks a stretch of time bad.
    Span {
        from: f64,
        to: f64,
    },
    ForgetSpan {
        from: f64,
        to: f64,
    },
    /// Forgets every decision on components.
    ForgetComponents,
    ForgetAll,
}

impl Decisions {
    pub(crate) fn choose(&mut self, choice: Choice) {
        match choice {
            Choice::Channel { name, bad, by_rule } => {
                self.channels.retain(|earlier| earlier.name != name);
                self.channels.extend((bad != by_rule).then_some(ChannelDecision { name, bad }));
            }
            Choice::Epoch { from, to, slack, bad, by_rule } => {
                self.spans.retain(|span| (span.from - from).abs() > slack || (span.to - to).abs() > slack);
                let is_bad_anyway = self.on_epoch(from, to, slack).unwrap_or(by_rule);
                self.spans.extend((bad != is_bad_anyway).then_some(SpanDecision { from, to, bad }));
            }
            Choice::Component { map, bad, by_rule } => {
                self.components.retain(|earlier| !is_same_component(&earlier.map, &map));
                self.components.extend((bad != by_rule).then_some(ComponentDecision { map, bad }));
            }
            Choice::Span { from, to } => self.spans.push(SpanDecision { from, to, bad: true }),
            Choice::ForgetSpan { from, to } => self.spans.retain(|span| (span.from, span.to) != (from, to)),
            Choice::ForgetComponents => self.components.clear(),
            Choice::ForgetAll => *self = Self::default(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    fn epoch(index: usize, bad: bool, by_rule: bool) -> Choice {
        Choice::Epoch { from: 4.0 * index as f64, to: 4.0 * (index + 1) as f64, slack: 0.004, bad, by_rule }
    }

    #[test]
    fn choosing_twice_leaves_no_decision() {
        let map = || vec![("Fz".to_owned(), 1.0), ("Cz".to_owned(), 0.4), ("Pz".to_owned(), -0.2)];
        for by_rule in [false, true] {
            let mut decisions = Decisions::default();
            for bad in [!by_rule, by_rule] {
                decisions.choose(epoch(3, bad, by_rule));
                decisions.choose(Choice::Channel { name: "Cz".into(), bad, by_rule });
                decisions.choose(Choice::Component { map: map(), bad, by_rule });
                assert_eq!(decisions == Decisions::default(), bad == by_rule);
            }
        }
    }

    #[test]
    fn an_epoch_is_as_it_was_last_chosen_whatever_stretches_were_marked() {
        let mut random = Random::seeded(17);
        let mut decisions = Decisions::default();
        for _ in 0..300 {
            let from = random.uniform(0.0, 40.0);
            decisions.choose(Choice::Span { from, to: from + random.uniform(0.1, 9.0) });
            let index = random.uniform(0.0, 10.0) as usize;
            let bad = random.uniform(0.0, 1.0) < 0.5;
            let by_rule = index.is_multiple_of(3);
            decisions.choose(epoch(index, bad, by_rule));
            let onset = 4.0 * index as f64;
            assert_eq!(decisions.on_epoch(onset, onset + 4.0, 0.004).unwrap_or(by_rule), bad);
        }
    }
}
