//! Who each recording belongs to: by its path or a saved study, then the participants table, then what was typed.

use super::identity;
use super::paths::by_paths;
use super::state::{Entry, State, Table, TableOrigin};
use crate::formats::files::stem;
use crate::notice::{Code, Notice, UNNAMED_TABLE, Withheld};
use crate::problem::Problem;
use crate::study::Member;
use crate::study::cohort::checks::{self, Described};
use crate::study::cohort::{codes, propose};
use crate::study::design::guess::Guess;
use crate::study::design::table::{self, Columns, Participants};
use crate::study::design::{Design, words};
use crate::study::recipe::DesignKeys;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

/// Each list of members has one for each of the state's entries.
#[derive(Default)]
pub struct Roster {
    /// By paths and saved studies alone.
    pub guessed: Vec<Member>,
    pub uncoded: Vec<Member>,
    /// As they are shown.
    pub members: Vec<Member>,
    pub design: Design,
    pub uncoded_notices: Vec<Notice>,
    pub notices: Vec<Notice>,
    /// The first table that is used, as it was read.
    pub table: Option<(Rc<Participants>, Columns)>,
    pub table_problem: Option<Problem>,
    /// Empty unless names are to be kept out of messages.
    pub withheld: Withheld,
}

impl Roster {
    pub fn of(state: &State, uses_codes: bool) -> Self {
        let keys = state.recipe.design();
        let Guess { members: guessed, notices: doubts } = by_paths(state, &keys);
        let mut roster = Self { uncoded: guessed.clone(), guessed, ..Self::default() };
        for (member, entry) in roster.uncoded.iter_mut().zip(&state.entries) {
            entry.labels.subject.iter().for_each(|subject| member.subject.clone_from(subject));
        }
        let mut notices = state.arrival_notices.clone();
        notices.extend(state.carried.iter().map(|text| Notice::new(Code::Stored { text: text.clone() })));
        let has_row = roster.join_tables(state, &keys, &mut notices);
        notices.extend(roster.apply_typed_labels(state, &has_row));
        notices.extend(roster.unanswered(doubts, state, &has_row));
        notices.extend(roster.about_identities(state));
        notices.extend(roster.about_borrowers(state));

        let is_readable = |(entry, _): &(&Rc<Entry>, &Member)| !entry.is_unreadable();
        let readable = || state.entries.iter().zip(&roster.uncoded).filter(is_readable);
        let conditions = state.recipe.annotated_conditions();
        let parts = readable().flat_map(|(_, member)| propose::by_annotation(member, &conditions));
        let parts: Vec<Member> = parts.map(|(part, _)| part).collect();
        let parts: Vec<&Member> = parts.iter().collect();
        let controls = keys.controls.as_deref();
        let design = Design::of(&parts, controls, roster.sources(state, &keys, &notices, uses_codes));
        notices.extend(design.notices(&parts, controls));
        let described =
            readable().filter_map(|(entry, member)| Some(Described::before_run(member, entry.facts()?, &state.recipe)));
        let described: Vec<Described> = described.collect();
        notices.extend(checks::judge(&described, &Vec::from_iter(0..described.len())).1);

        roster.design = design;
        roster.members = roster.uncoded.clone();
        roster.notices = notices.clone();
        roster.uncoded_notices = notices;
        if uses_codes || state.is_coded {
            let quoted: BTreeSet<&String> = state.entries.iter().flat_map(|entry| entry.quoted()).collect();
            roster.withheld = Withheld(quoted.into_iter().cloned().collect());
        }
        if uses_codes {
            roster.replace_names(state);
        }
        roster
    }

    /// The subject whom the user means by this, which is a code while those are on.
    pub fn subject_shown_as(&self, typed: String) -> String {
        let mut coded = self.members.iter().zip(&self.uncoded).filter(|(shown, real)| shown.subject != real.subject);
        let meant = coded.find(|(shown, _)| words::is_same(&shown.subject, typed.trim()));
        meant.map_or(typed, |(_, real)| real.subject.clone())
    }

    /// A table fills in those whom no earlier one lists. Says who has a row.
    fn join_tables(&mut self, state: &State, keys: &DesignKeys, notices: &mut Vec<Notice>) -> Vec<bool> {
        let mut tables: Vec<_> = state.tables.iter().collect();
        let is_named_so = |table: &Participants| stem(&table.file).eq_ignore_ascii_case("participants");
        tables.sort_by_key(|table| (table.origin, !is_named_so(&table.participants), !table.participants.has_groups()));
        let mut has_row = vec![false; state.entries.len()];
        let mut unused = Vec::new();
        for Table { participants, origin } in tables {
            let is_open = |&index: &usize| {
                let entry = &state.entries[index];
                let is_settled = entry.saved.as_ref().is_some_and(|saved| saved.is_settled);
                !has_row[index] && (*origin == TableOrigin::Chosen || !is_settled)
            };
            let open: Vec<usize> = (0..has_row.len()).filter(is_open).collect();
            let members: Vec<Member> = open.iter().map(|&index| self.uncoded[index].clone()).collect();
            let is_typed: Vec<bool> = open.iter().map(|&index| state.entries[index].labels.subject.is_some()).collect();
            let is_unread: Vec<bool> = open.iter().map(|&index| state.entries[index].is_unreadable()).collect();
            let is_meant = self.table.is_none() && (*origin != TableOrigin::Found || is_named_so(participants));
            let joined = match table::join_sound_first(participants, &keys.columns, &members, &is_typed, &is_unread) {
                Ok(joined) if joined.count() > 0 || (is_meant && (!open.is_empty() || has_row.is_empty())) => joined,
                Err(problem) if self.table.is_none() && !open.is_empty() && (is_meant || state.tables.len() == 1) => {
                    self.table = Some((participants.clone(), keys.columns.clone()));
                    self.table_problem = Some(problem);
                    continue;
                }
                _ => {
                    unused.extend((!open.is_empty() || self.table.is_some()).then_some(&participants.file));
                    continue;
                }
            };
            for ((index, member), is_listed) in open.into_iter().zip(joined.members).zip(joined.has_row) {
                self.uncoded[index] = member;
                has_row[index] = is_listed;
            }
            let is_first = self.table.is_none();
            let is_about_all = |notice: &Notice| matches!(notice.code, Code::NoRow | Code::RowsUnused);
            notices.extend(
                joined.notices.into_iter().filter(|notice| !has_row.is_empty() && (is_first || !is_about_all(notice))),
            );
            self.table.get_or_insert((participants.clone(), joined.columns));
        }
        let listed = self.uncoded.iter().zip(&has_row).filter(|(_, has)| **has).map(|(member, _)| &member.recording);
        withdraw(notices, &Code::NoRow, &listed.collect());
        let typed = self.names_where(state, |entry| entry.labels.group.is_some());
        withdraw(notices, &Code::GroupsUnlikePaths, &typed.into_iter().collect());
        match &self.table {
            Some((used, _)) if !unused.is_empty() => {
                notices.push(Notice::new(Code::OtherTables).in_file(&used.file).naming(unused))
            }
            _ => notices.extend(unused.into_iter().map(|file| Notice::new(Code::TableUnused).in_file(file))),
        }
        has_row
    }

    /// Says where they contradict the table.
    fn apply_typed_labels(&mut self, state: &State, has_row: &[bool]) -> Option<Notice> {
        let columns = self.table.as_ref().map(|(_, columns)| columns.clone()).unwrap_or_default();
        let mut overridden = Vec::new();
        for ((member, entry), &has_row) in self.uncoded.iter_mut().zip(&state.entries).zip(has_row) {
            let mut differs = false;
            for (label, typed, column) in [
                (&mut member.group, &entry.labels.group, &columns.group),
                (&mut member.condition, &entry.labels.condition, &columns.condition),
            ] {
                let Some(typed) = typed else { continue };
                differs |= has_row && column.is_some() && !words::is_same(label, typed);
                label.clone_from(typed);
            }
            overridden.extend(differs.then(|| member.recording.clone()));
        }
        Some(Notice::about_any(overridden, Code::TableOverridden)?.in_file(&self.table.as_ref()?.0.file))
    }

    /// The guess's doubts, less those that a table or the user has settled.
    fn unanswered(&self, mut doubts: Vec<Notice>, state: &State, has_row: &[bool]) -> Vec<Notice> {
        let is_answered = |&index: &usize| has_row[index] || !state.entries[index].labels.is_empty();
        let open: HashSet<&String> = (0..has_row.len())
            .filter(|index| !is_answered(index))
            .map(|index| &self.uncoded[index].recording)
            .collect();
        doubts.retain_mut(|notice| {
            let is_about_some = !notice.recordings.is_empty();
            notice.recordings.retain(|name| open.contains(name));
            if is_about_some { !notice.recordings.is_empty() } else { !open.is_empty() }
        });
        doubts
    }

    fn names_where(&self, state: &State, wanted: impl Fn(&Entry) -> bool) -> Vec<&String> {
        let all = state.entries.iter().zip(&self.uncoded);
        all.filter(|(entry, _)| wanted(entry)).map(|(_, member)| &member.recording).collect()
    }

    fn about_identities(&self, state: &State) -> Vec<Notice> {
        let like_saved: HashSet<_> =
            identity::lookalikes(state).into_iter().map(|(_, added)| state.entries[added].id).collect();
        let is_like_saved = |entry: &Entry| like_saved.contains(&entry.id);
        let namesakes = self.names_where(state, |entry| entry.namesakes > 0 && !is_like_saved(entry));
        let like_saved = self.names_where(state, |entry| is_like_saved(entry) && !entry.is_unreadable());
        let changed = self.names_where(state, |entry| entry.has_changed);
        let changed = changed.into_iter().map(|name| Notice::about([name], Code::Changed));
        changed
            .chain(Notice::about_any(like_saved, Code::NamedLikeSaved))
            .chain(Notice::about_any(namesakes, Code::Namesakes))
            .collect()
    }

    fn about_borrowers(&self, state: &State) -> Vec<Notice> {
        let rate = state.assumptions.rate.and_then(|rate| {
            Notice::about_any(self.names_where(state, |entry| entry.borrowed.rate), Code::EarlierRate { rate })
        });
        let names = Notice::about_any(self.names_where(state, |entry| entry.borrowed.names), Code::EarlierChannelNames);
        rate.into_iter().chain(names).collect()
    }

    fn sources(&self, state: &State, keys: &DesignKeys, notices: &[Notice], uses_codes: bool) -> Vec<String> {
        let mut sentences = vec![match &keys.pattern {
            Some((written, _)) => format!("The paths were read by the pattern {written}."),
            None if state.entries.iter().all(|entry| entry.saved.is_some()) => {
                "The labels are the saved study's.".into()
            }
            None => "Subjects, groups and conditions were guessed from the names of folders and files.".into(),
        }];
        if let Some((table, columns)) = self.table.as_ref().filter(|_| self.table_problem.is_none()) {
            let is_covariate = notices.iter().any(|notice| notice.code == Code::ConditionAsCovariate);
            let conditions = columns.condition.as_ref().filter(|_| !is_covariate);
            let roles = [
                ("subjects", columns.subject.as_ref()),
                ("groups", columns.group.as_ref()),
                ("conditions", conditions),
            ];
            let roles = roles
                .into_iter()
                .filter_map(|(role, column)| Some(format!("{role} from {}", crate::text::quoted(column?))));
            let file = if uses_codes { UNNAMED_TABLE } else { &table.file };
            let sheet = table.sheet.as_ref().filter(|_| !uses_codes);
            let sheet = sheet.map(|name| format!(", in its sheet {},", crate::text::quoted(name))).unwrap_or_default();
            sentences
                .push(format!("{file}{sheet} gives {}, and any covariates.", roles.collect::<Vec<_>>().join(", ")));
        }
        let typed = state.entries.iter().filter(|entry| !entry.labels.is_empty()).count();
        sentences
            .extend((typed > 0).then(|| format!("Labels were typed for {}.", crate::text::count(typed, "recording"))));
        sentences
    }

    fn replace_names(&mut self, state: &State) {
        codes::replace_names_keeping(&mut self.members, &state.kept_columns);
        let conditions = state.recipe.annotated_conditions();
        let mut codes: HashMap<String, String> = HashMap::new();
        for (real, coded) in self.uncoded.iter().zip(&self.members) {
            let names = |member: &Member| {
                let parts = propose::by_annotation(member, &conditions).into_iter().map(|(part, _)| part.recording);
                parts.chain([member.recording.clone()]).collect::<Vec<_>>()
            };
            codes.extend(names(real).into_iter().zip(names(coded)));
        }
        let code_of = |name: &str| codes.get(name).cloned().unwrap_or_else(|| "a recording".into());
        self.notices =
            std::mem::take(&mut self.notices).into_iter().filter_map(|notice| notice.coded(code_of)).collect();
        if let Some(problem) = &mut self.table_problem {
            *problem =
                Problem::new("it cannot be used as it is", "Turn the codes off to see why.").in_file(UNNAMED_TABLE);
        }
    }
}

/// Takes recordings out of the notices with this code, and drops a notice that is then about none.
fn withdraw(notices: &mut Vec<Notice>, code: &Code, recordings: &HashSet<&String>) {
    notices.retain_mut(|notice| {
        notice.recordings.retain(|name| notice.code != *code || !recordings.contains(name));
        notice.code != *code || !notice.recordings.is_empty()
    });
}
