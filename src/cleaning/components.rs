//! Which independent components are removed.

use super::ica::{Class, Component, Suggestion};
use super::{ComponentDecision, Criteria, Decisions, Verdict};
use crate::numeric::{argmax, correlation};
use crate::problem::{Warning, warning};
use crate::recording::Channel;
use crate::text;

/// Two fits' components are the same one if their maps correlate this well.
const SAME_MAP: f64 = 0.9;

/// The most of `count` components that can go before the signal that is left is in doubt.
pub(crate) fn most_to_remove(count: usize) -> usize {
    count.div_ceil(3)
}

/// One suggestion for each component.
pub(super) fn judge(
    components: &[Component],
    suggestions: &[Suggestion],
    sensors: &[Channel],
    criteria: &Criteria,
    decisions: &Decisions,
    warnings: &mut Vec<Warning>,
) -> Vec<Verdict> {
    let is_artifact =
        |&index: &usize| criteria.options.remove_artifacts && suggestions[index].class != Class::Unclassified;
    let mut artifacts: Vec<usize> = (0..components.len()).filter(is_artifact).collect();
    let (found, most) = (artifacts.len(), most_to_remove(components.len()));
    if criteria.is_strict && found > most {
        // Within a class, the largest come first.
        artifacts.sort_by_key(|&index| matches!(suggestions[index].class, Class::Muscle | Class::ChannelNoise));
        artifacts.truncate(most);
        warnings.push(warning!(
            "{found} of its {} components look like artifacts. The rules remove no more than {most}, so some artifact \
             remains. Review the recording.",
            components.len()
        ));
    }
    let named = |component: &Component| -> Vec<(String, f64)> {
        sensors.iter().map(|sensor| sensor.name.clone()).zip(component.projection.pattern.iter().copied()).collect()
    };
    let by_hand = decided(&Vec::from_iter(components.iter().map(named)), decisions, warnings);
    let verdict = |(index, by_hand): (usize, Option<bool>)| {
        Verdict::new(artifacts.contains(&index).then(|| suggestions[index].class.name().to_owned()), by_hand)
    };
    let verdicts: Vec<Verdict> = by_hand.into_iter().enumerate().map(verdict).collect();
    let removed = verdicts.iter().filter(|verdict| verdict.bad).count();
    if removed > most {
        let remedy = if criteria.is_strict { "" } else { ", or set ica to strict" };
        warnings.push(warning!(
            "{removed} of its {} components were removed, which takes brain signal with them and lowers entropies. \
             Review them{remedy}.",
            components.len()
        ));
    }
    verdicts
}

/// What a person decided for the component of each map. A decision that no longer applies is said.
pub(crate) fn decided(
    maps: &[Vec<(String, f64)>],
    decisions: &Decisions,
    warnings: &mut Vec<Warning>,
) -> Vec<Option<bool>> {
    let mut applied: Vec<Option<&ComponentDecision>> = vec![None; maps.len()];
    let mut lost: Vec<&ComponentDecision> = Vec::new();
    for decision in &decisions.components {
        lost.retain(|earlier| !is_same_component(&earlier.map, &decision.map));
        let best = argmax(maps.iter().map(|map| likeness(map, &decision.map)));
        if !maps.get(best).is_some_and(|map| is_same_component(map, &decision.map)) {
            lost.push(decision);
        } else if let Some(earlier) = applied[best].replace(decision) {
            // Two components of an earlier fit have become one, and only one decision can hold.
            lost.extend(
                (earlier.bad != decision.bad && !is_same_component(&earlier.map, &decision.map)).then_some(earlier),
            );
        }
    }
    let strongest = |is_removed: bool| {
        let own = lost.iter().filter(|decision| decision.bad == is_removed);
        text::list(
            own.filter_map(|own| own.map.get(argmax(own.map.iter().map(|(_, weight)| weight.abs()))))
                .map(|(name, _)| name),
        )
    };
    let (removed, kept) = (strongest(true), strongest(false));
    let cause = if maps.is_empty() { "there is no ICA now" } else { "it has no match in the new ICA" };
    if !removed.is_empty() {
        warnings.push(warning!(
            "what you removed by hand, strongest at {removed}, is back in the signal, since {cause}. Review the components again."
        ));
    }
    if !kept.is_empty() && !maps.is_empty() {
        warnings.push(warning!(
            "what you kept by hand, strongest at {kept}, is left to the rules, since {cause}. Review the components again."
        ));
    }
    applied.into_iter().map(|decision| decision.map(|decision| decision.bad)).collect()
}

pub(super) fn is_same_component(first: &[(String, f64)], second: &[(String, f64)]) -> bool {
    likeness(first, second) > SAME_MAP
}

/// Over the channels that both fits used.
fn likeness(first: &[(String, f64)], second: &[(String, f64)]) -> f64 {
    let both = |(name, own): &(String, f64)| {
        second
            .iter()
            .find(|(other, weight)| other == name && *weight != 0.0 && *own != 0.0)
            .map(|(_, other)| (*own, *other))
    };
    let (own, other): (Vec<f64>, Vec<f64>) = first.iter().filter_map(both).unzip();
    correlation(&own, &other).abs()
}
