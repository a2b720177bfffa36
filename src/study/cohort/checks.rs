//! What makes recordings unfit to compare. It needs only their facts, so it can be said before the run.

use super::{Member, distinct, propose};
use crate::problem::{Warning, warning};
use crate::recording::labels;
use crate::study::{Facts, Recipe};
use crate::text;

pub struct Described<'a> {
    member: &'a Member,
    facts: &'a Facts,
    /// After any downsampling.
    rate: f64,
}

impl<'a> Described<'a> {
    pub fn of(member: &'a Member, facts: &'a Facts, rate: f64) -> Self {
        Self { member, facts, rate }
    }

    pub fn before_run(member: &'a Member, facts: &'a Facts, recipe: &Recipe) -> Self {
        let recorded = commonest(
            &facts
                .channels
                .iter()
                .filter(|channel| channel.kind.is_brain())
                .map(|channel| channel.rate)
                .collect::<Vec<_>>(),
        )
        .unwrap_or(facts.rate);
        Self::of(
            member,
            facts,
            recipe.prepare.maybe_number("downsample_to").map_or(recorded, |target| target.min(recorded)),
        )
    }
}

fn commonest<T: PartialEq + Clone>(items: &[T]) -> Option<T> {
    distinct(items).into_iter().rev().max_by_key(|&item| items.iter().filter(|&other| other == item).count()).cloned()
}

/// The places of the recordings that can be compared, and what is wrong with the others.
pub fn comparable(all: &[Described]) -> (Vec<usize>, Vec<Warning>) {
    let (mut included, mut warnings): (Vec<usize>, _) = ((0..all.len()).collect(), Vec::new());
    let names = |places: &[usize]| text::list(places.iter().map(|&place| &all[place].member.recording));
    let mut leave_out =
        |included: &mut Vec<usize>, is_unfit: &dyn Fn(usize) -> bool, why: &dyn Fn(&[usize]) -> String| {
            let unfit: Vec<usize>;
            (unfit, *included) = included.iter().partition(|&&place| is_unfit(place));
            warnings.extend(
                (!unfit.is_empty()).then(|| warning!("Left out of the statistics: {}. {}", names(&unfit), why(&unfit))),
            );
        };

    // One file under two annotated conditions is no copy.
    let files: Vec<&str> = all.iter().map(|one| propose::file_of(one.member)).collect();
    let original = |place: usize| {
        (0..place).find(|&other| {
            all[other].facts.fingerprint == all[place].facts.fingerprint
                && (files[other] != files[place] || all[other].member.recording == all[place].member.recording)
        })
    };
    leave_out(&mut included, &|place| original(place).is_some(), &|copies| {
        format!(
            "The same samples are in {}. Remove the copies.",
            names(&distinct(copies.iter().filter_map(|&place| original(place))))
        )
    });

    let rates: Vec<f64> = included.iter().map(|&place| all[place].rate).collect();
    let is_near = |a: f64, b: f64| (a / b - 1.0).abs() <= 2e-3;
    let usual = distinct(rates.clone())
        .into_iter()
        .rev()
        .max_by_key(|&rate| rates.iter().filter(|&&other| is_near(rate, other)).count())
        .unwrap_or(1.0);
    leave_out(&mut included, &|place| !is_near(all[place].rate, usual), &|unfit| {
        let (own, lowest) = (
            distinct(unfit.iter().map(|&place| text::hertz(all[place].rate))),
            crate::numeric::extent(rates.clone()).0,
        );
        format!(
            "Entropy depends on the rate, which is {} there and {} elsewhere. To include them, downsample to {}.",
            text::list(own),
            text::hertz(usual),
            text::hertz(lowest)
        )
    });

    let sensor = |place: usize| {
        all[place].facts.channels.iter().map(|channel| channel.kind).filter(|kind| kind.is_brain()).min()
    };
    let usual = commonest(&included.iter().map(|&place| sensor(place)).collect::<Vec<_>>());
    leave_out(&mut included, &|place| Some(sensor(place)) != usual, &|_| {
        "Their kind of sensor differs from the others'. Analyse them apart.".into()
    });

    let before = included.clone();
    let is_split = |place: usize| {
        before.iter().any(|&other| {
            all[other].member.subject == all[place].member.subject && all[other].member.group != all[place].member.group
        })
    };
    leave_out(&mut included, &is_split, &|_| {
        "One subject cannot be in two groups. Correct the subject or the group.".into()
    });

    let (ungrouped, grouped): (Vec<usize>, Vec<usize>) =
        included.iter().partition(|&&place| all[place].member.group.is_empty());
    if !ungrouped.is_empty() && !grouped.is_empty() {
        warnings
            .push(warning!("No group is given for {}, so comparisons of groups leave them out.", names(&ungrouped)));
    }
    let reductions =
        distinct(included.iter().map(|&place| all[place].facts.noise_reduction.as_deref().unwrap_or("none")));
    if reductions.len() > 1 {
        warnings.push(warning!("The recordings differ in the noise reduction that their system applied: {}. That alone can make groups differ.", text::list(reductions)));
    }
    let sites = |place: usize| {
        let brain = all[place].facts.channels.iter().filter(|channel| channel.kind.is_brain());
        brain
            .map(|channel| {
                if channel.position.is_some() { labels::electrode(&channel.name) } else { channel.name.to_lowercase() }
            })
            .collect::<std::collections::BTreeSet<_>>()
    };
    let sets: Vec<_> = included.iter().map(|&place| sites(place)).collect();
    let usual = commonest(&sets).unwrap_or_default();
    let (odd, odd_sets): (Vec<usize>, Vec<_>) = included.iter().zip(&sets).filter(|(_, set)| **set != usual).unzip();
    if !odd.is_empty() {
        warnings.push(warning!(
            "The channels of {} differ from the others' in {}. A channel is compared among those who have it, but regions then \
             average different channels. To avoid that, name the shared ones in the recipe's channels.",
            names(&odd),
            text::list(distinct(odd_sets.iter().flat_map(|set| set.symmetric_difference(&usual))))
        ));
    }
    (included, warnings)
}
