//! A study's design at a glance: how many subjects each group has in each condition.

use super::{controls, in_order};
use crate::notice::{Code, Notice};
use crate::study::Member;
use crate::study::cohort::distinct;
use crate::text;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Design {
    /// Controls last. An empty name stands for those who have no group, and likewise for conditions.
    pub groups: Vec<String>,
    pub conditions: Vec<String>,
    /// Subjects, by group and condition.
    pub cells: Vec<Vec<usize>>,
    pub group_sizes: Vec<usize>,
    pub subjects: usize,
    pub controls: Option<String>,
    /// By the user, and not guessed from the group's name.
    pub are_controls_chosen: bool,
    /// Where the labels came from, in sentences.
    pub read_from: Vec<String>,
}

impl Design {
    pub(crate) fn of(members: &[&Member], chosen_controls: Option<&str>, read_from: Vec<String>) -> Self {
        let mut groups = in_order(distinct(members.iter().map(|member| member.group.clone())), chosen_controls);
        if members.iter().any(|member| !groups.contains(&member.group)) {
            groups.insert(0, String::new());
        }
        let mut conditions = distinct(members.iter().map(|member| member.condition.clone()));
        conditions.sort();
        let count = |is_counted: &dyn Fn(&Member) -> bool| {
            let counted = members.iter().filter(|member| is_counted(member));
            counted.map(|member| &member.subject).collect::<BTreeSet<_>>().len()
        };
        let row = |group: &String| {
            let cell = |condition: &String| count(&|member| member.group == *group && member.condition == *condition);
            conditions.iter().map(cell).collect()
        };
        let controls = controls(&groups, chosen_controls).map(str::to_owned);
        Self {
            cells: groups.iter().map(row).collect(),
            group_sizes: groups.iter().map(|group| count(&|member| member.group == *group)).collect(),
            subjects: count(&|_| true),
            are_controls_chosen: chosen_controls.is_some() && controls.is_some(),
            controls,
            groups,
            conditions,
            read_from,
        }
    }

    /// Who lacks a condition, whose recordings are averaged, and whether the controls are known.
    pub(crate) fn notices(&self, members: &[&Member], chosen_controls: Option<&str>) -> Vec<Notice> {
        let mut cells: BTreeMap<(&str, &str), Vec<&str>> = BTreeMap::new();
        for member in members {
            cells.entry((&member.subject, &member.condition)).or_default().push(&member.recording);
        }
        let averaged = cells.values().filter(|recordings| recordings.len() > 1).flatten().copied();
        let mut notices = Vec::from_iter(Notice::about_any(averaged, Code::Averaged));

        let subjects: BTreeSet<&str> = cells.keys().map(|(subject, _)| *subject).collect();
        for condition in self.conditions.iter().filter(|condition| !condition.is_empty()) {
            let lacking = subjects.iter().copied().filter(|subject| !cells.contains_key(&(subject, condition)));
            let lacking: BTreeSet<&str> = lacking.collect();
            let theirs = members.iter().filter(|member| lacking.contains(member.subject.as_str()));
            let code = Code::LacksCondition { condition: condition.clone() };
            let notice = Notice::about(theirs.map(|member| &member.recording), code).naming(lacking.iter().copied());
            notices.extend((!notice.names.is_empty()).then_some(notice));
        }

        let groups: Vec<String> = self.groups.iter().filter(|group| !group.is_empty()).cloned().collect();
        match chosen_controls {
            _ if self.controls.is_some() || groups.is_empty() => {}
            Some(group) => notices.push(Notice::new(Code::NoSuchControls { group: group.to_owned() })),
            None if groups.len() > 1 => notices.push(Notice::new(Code::ControlsUnclear { groups })),
            None => {}
        }
        notices
    }

    /// The grid and its sources as plain text, for a terminal.
    pub fn lines(&self) -> Vec<String> {
        let or = |name: &str, otherwise: &str| text::shortened(if name.is_empty() { otherwise } else { name }, 40);
        let unnamed = if self.conditions.len() > 1 { "(no condition)" } else { "subjects" };
        let header = self.conditions.iter().map(|condition| or(condition, unnamed));
        let mut rows: Vec<Vec<String>> = vec![[String::new()].into_iter().chain(header).collect()];
        for (group, cells) in self.groups.iter().zip(&self.cells) {
            let mark = if self.controls.as_ref() == Some(group) { " (controls)" } else { "" };
            rows.push([or(group, "(no group)") + mark].into_iter().chain(cells.iter().map(usize::to_string)).collect());
        }
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let line = |row: &Vec<String>| {
            let cells = (1..row.len()).map(|column| format!("  {:>1$}", row[column], width(column)));
            format!("  {:1$}{2}", row[0], width(0), cells.collect::<String>())
        };
        let title = format!("The design has {}:", text::count(self.subjects, "subject"));
        [title].into_iter().chain(rows.iter().map(line)).chain(self.read_from.iter().cloned()).collect()
    }
}
