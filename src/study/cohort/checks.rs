//! What makes recordings unfit to compare. It needs only their facts, so it can be said before the run.

pub use crate::compat::comparable;

use super::{Member, distinct};
use crate::notice::{Code, Notice};
use crate::recording::{ChannelKind, labels};
use crate::study::{Facts, Recipe};
use std::collections::{BTreeSet, HashMap, HashSet};

pub struct Described<'a> {
    pub(crate) member: &'a Member,
    facts: &'a Facts,
    /// After any downsampling.
    rate: f64,
}

impl<'a> Described<'a> {
    pub fn of(member: &'a Member, facts: &'a Facts, rate: f64) -> Self {
        Self { member, facts, rate }
    }

    pub fn before_run(member: &'a Member, facts: &'a Facts, recipe: &Recipe) -> Self {
        let brain = facts.channels.iter().filter(|channel| channel.kind.is_brain());
        let recorded = commonest(&brain.map(|channel| channel.rate).collect::<Vec<_>>()).unwrap_or(facts.rate);
        Self::of(member, facts, recipe.steps().downsample_to.map_or(recorded, |target| target.min(recorded)))
    }

    fn sensor(&self) -> Option<ChannelKind> {
        self.facts.channels.iter().map(|channel| channel.kind).filter(|kind| kind.is_brain()).min()
    }
}

/// The first among equals.
pub(crate) fn commonest<T: PartialEq + Clone>(items: &[T]) -> Option<T> {
    distinct(items).into_iter().rev().max_by_key(|&item| items.iter().filter(|&other| other == item).count()).cloned()
}

struct Judging<'a> {
    all: &'a [Described<'a>],
    included: Vec<usize>,
    notices: Vec<Notice>,
}

/// The indices of the recordings that can be compared, and what is wrong with the others. `files` numbers the file that
/// each is from, since one file under two annotated conditions is no copy of itself.
pub(crate) fn judge(all: &[Described], files: &[usize]) -> (Vec<usize>, Vec<Notice>) {
    let mut judging = Judging { all, included: (0..all.len()).collect(), notices: Vec::new() };
    judging.leave_out_copies(files);
    judging.leave_out_other_rates();

    let usual = commonest(&judging.each(Described::sensor));
    let unfit = judging.take_out(|index| Some(all[index].sensor()) != usual);
    judging.tell(&unfit, Code::OtherSensors);

    let mut groups: HashMap<&str, HashSet<&str>> = HashMap::new();
    for member in judging.each(|one| one.member) {
        groups.entry(&member.subject).or_default().insert(&member.group);
    }
    let split = judging.take_out(|index| groups[all[index].member.subject.as_str()].len() > 1);
    judging.tell(&split, Code::InTwoGroups);

    let ungrouped: Vec<usize> =
        judging.included.iter().copied().filter(|&index| all[index].member.group.is_empty()).collect();
    if ungrouped.len() < judging.included.len() {
        judging.tell(&ungrouped, Code::NoGroup);
    }
    let kinds = distinct(judging.each(|one| one.facts.noise_reduction.clone().unwrap_or("none".into())));
    if kinds.len() > 1 {
        judging.notices.push(Notice::new(Code::MixedNoiseReduction { kinds }));
    }
    judging.note_other_channels();
    (judging.included, judging.notices)
}

impl<'a> Judging<'a> {
    fn each<T>(&self, property: impl Fn(&'a Described<'a>) -> T) -> Vec<T> {
        self.included.iter().map(|&index| property(&self.all[index])).collect()
    }

    fn take_out(&mut self, is_unfit: impl Fn(usize) -> bool) -> Vec<usize> {
        self.included.extract_if(.., |index| is_unfit(*index)).collect()
    }

    fn names(&self, indices: &[usize]) -> Vec<&'a String> {
        indices.iter().map(|&index| &self.all[index].member.recording).collect()
    }

    fn tell(&mut self, indices: &[usize], code: Code) {
        self.notices.extend(Notice::about_any(self.names(indices), code));
    }

    fn leave_out_copies(&mut self, files: &[usize]) {
        let all = self.all;
        let original = |index: usize| {
            let is_other = |other: usize| {
                files[other] != files[index] || all[other].member.recording == all[index].member.recording
            };
            (0..index).find(|&other| all[other].facts.has_same_samples(all[index].facts) && is_other(other))
        };
        let copies = self.take_out(|index| original(index).is_some());
        let originals = self.names(&distinct(copies.iter().filter_map(|&index| original(index))));
        self.notices
            .extend(Notice::about_any(self.names(&copies), Code::Copies).map(|notice| notice.naming(originals)));
    }

    fn leave_out_other_rates(&mut self) {
        let all = self.all;
        let rates = self.each(|one| one.rate);
        let is_near = |a: f64, b: f64| (a / b - 1.0).abs() <= 2e-3;
        let near_count = |rate: &f64| rates.iter().filter(|&&other| is_near(*rate, other)).count();
        let usual = distinct(rates.clone()).into_iter().rev().max_by_key(near_count).unwrap_or(1.0);
        let unfit = self.take_out(|index| !is_near(all[index].rate, usual));
        let lowest = crate::numeric::extent(rates).0;
        self.tell(
            &unfit,
            Code::OtherRate { rates: distinct(unfit.iter().map(|&index| all[index].rate)), usual, lowest },
        );
    }

    fn note_other_channels(&mut self) {
        // Most recordings have the same channels, whose sites are then worked out once.
        let lists = self.each(|one| {
            let brain = one.facts.channels.iter().filter(|channel| channel.kind.is_brain());
            brain.map(|channel| (channel.name.as_str(), channel.position.is_some())).collect::<Vec<_>>()
        });
        let site =
            |&(name, is_placed): &(&str, bool)| if is_placed { labels::electrode(name) } else { name.to_lowercase() };
        let kinds = distinct(&lists);
        let sets: Vec<BTreeSet<String>> = kinds.iter().map(|list| list.iter().map(site).collect()).collect();
        let first_alike: Vec<usize> =
            sets.iter().map(|set| sets.iter().take_while(|other| *other != set).count()).collect();
        let own: Vec<usize> =
            lists.iter().map(|list| first_alike[kinds.iter().take_while(|kind| **kind != list).count()]).collect();
        let Some(usual) = commonest(&own) else { return };
        let odd: Vec<usize> =
            self.included.iter().zip(&own).filter(|(_, set)| **set != usual).map(|(index, _)| *index).collect();
        let channels = distinct(sets.iter().flat_map(|set| set.symmetric_difference(&sets[usual])).cloned());
        self.tell(&odd, Code::OtherChannels { channels });
    }
}
