//! What the user should know about a study, as data. A [`Notice`] is put into words only when it is shown, so no logic
//! depends on its wording, and names can be replaced by codes before there is a sentence to take them out of.

use crate::problem::{Problem, Warning};
use crate::text::{self, count, list, quoted};
use serde::Serialize;
use std::fmt;

/// Whatever could name a person is in `recordings`, `file` or `names`, and never in the `code`.
///
/// ```
/// use entrospect::notice::{Code, Notice};
///
/// let notice = Notice::about(["s07.edf"], Code::Changed);
/// assert!(notice.to_string().starts_with("s07.edf: its content has changed"));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Notice {
    pub code: Code,
    pub recordings: Vec<String>,
    /// The table, recipe or folder that it is about.
    pub file: Option<String>,
    /// Subjects, rows or further files, as the code says.
    pub names: Vec<String>,
}

/// What was found, with the facts that name nobody.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Code {
    /// `names` are the recordings that these repeat.
    Copies,
    OtherRate {
        rates: Vec<f64>,
        usual: f64,
        lowest: f64,
    },
    OtherSensors,
    InTwoGroups,
    NoGroup,
    MixedNoiseReduction {
        kinds: Vec<String>,
    },
    OtherChannels {
        channels: Vec<String>,
    },

    /// These are of one subject in one condition.
    Averaged,
    /// `names` are the subjects who lack it, and `recordings` their others.
    LacksCondition {
        condition: String,
    },
    /// The same subjects' names recur in these groups, and were taken for different people.
    NamesRecurInGroups {
        groups: Vec<String>,
    },
    /// One name occurs in folders that mean nothing known, and was taken for several people.
    NamesRecurInFolders,
    /// These could also number people or name groups.
    UnsureConditions {
        conditions: Vec<String>,
    },
    /// `names` are the endings, which could be conditions.
    EndingsRecur,
    DatesAsVisits,
    /// Their names differ only by the time of day.
    TimesAsSubjects,
    /// Their paths are unlike the others', so less could be read from them.
    UnlikePaths,
    PatternMisses,
    /// None of the groups is named as controls, or several are.
    ControlsUnclear {
        groups: Vec<String>,
    },
    NoSuchControls {
        group: String,
    },

    /// `names` are the rows.
    RowsUnused,
    NoRow,
    /// Their subjects have rows, but none for these visits.
    NoRowForVisit,
    RowsWithoutSubject {
        rows: usize,
    },
    /// The table puts these in another group than their paths suggest.
    GroupsUnlikePaths,
    /// One row fits several people.
    RowFitsSeveral,
    /// The columns that could serve.
    NoGroupColumn {
        columns: Vec<String>,
    },
    ConditionAsCovariate,
    /// Ages such as `10y` were read as numbers.
    AgesWithUnits,
    /// What was typed for these differs from the table's group or condition.
    TableOverridden,
    /// `names` are the tables that were passed over for `file`.
    OtherTables,
    /// It lists none of the recordings.
    TableUnused,

    /// The recipe in `file` was taken.
    RecipeTaken,
    /// It lay in a folder, so it was not taken unasked.
    RecipeOffered,
    ChannelsOffered,
    /// `names` are the lists.
    ChannelListsDisagree,
    /// `names` are the folders.
    EarlierResults,
    /// Another recording has the same path.
    Namesakes,
    /// Each has other content than a saved study's recording of its name, and was added beside that.
    NamedLikeSaved,
    Changed,
    /// They state no rate, and came after this was given.
    EarlierRate {
        rate: f64,
    },
    EarlierChannelNames,
    /// They were open before a study that has none of them.
    Closed {
        recordings: usize,
    },

    /// A saved study holds only its words.
    Stored {
        text: String,
    },
}

impl Code {
    /// Whether its `file` is the participants table that is used.
    fn is_of_table(&self) -> bool {
        use Code::*;
        matches!(
            self,
            RowsUnused
                | NoRow
                | NoRowForVisit
                | RowsWithoutSubject { .. }
                | GroupsUnlikePaths
                | RowFitsSeveral
                | NoGroupColumn { .. }
                | ConditionAsCovariate
                | AgesWithUnits
                | TableOverridden
        )
    }
}

impl Notice {
    pub fn new(code: Code) -> Self {
        Self { code, recordings: Vec::new(), file: None, names: Vec::new() }
    }

    pub fn about(recordings: impl IntoIterator<Item = impl Into<String>>, code: Code) -> Self {
        Self { recordings: recordings.into_iter().map(Into::into).collect(), ..Self::new(code) }
    }

    /// Nothing, if there is no such recording.
    pub(crate) fn about_any(recordings: impl IntoIterator<Item = impl Into<String>>, code: Code) -> Option<Self> {
        Some(Self::about(recordings, code)).filter(|notice| !notice.recordings.is_empty())
    }

    pub(crate) fn in_file(self, file: &str) -> Self {
        Self { file: Some(file.to_owned()), ..self }
    }

    pub(crate) fn naming(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// With each recording under its code, and every other name left out. `None` where only words are held.
    pub(crate) fn coded(self, code_of: impl Fn(&str) -> String) -> Option<Self> {
        if matches!(self.code, Code::Stored { .. }) {
            return None;
        }
        let hidden = count(self.names.len(), "hidden name");
        Some(Self {
            recordings: self.recordings.iter().map(|name| code_of(name)).collect(),
            file: self.file.map(|_| if self.code.is_of_table() { UNNAMED_TABLE } else { UNNAMED_FILE }.to_owned()),
            names: if self.names.is_empty() { Vec::new() } else { vec![hidden] },
            code: self.code,
        })
    }

    pub(crate) fn warning(&self) -> Warning {
        Warning(self.to_string())
    }
}

/// Stands for a file's name while codes are on.
pub(crate) const UNNAMED_FILE: &str = "A file";
pub(crate) const UNNAMED_TABLE: &str = "The participants table";

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}: ")?;
        }
        f.write_str(&worded(&self.code, &list(&self.recordings), &list(&self.names)))
    }
}

fn worded(code: &Code, recordings: &str, names: &str) -> String {
    let left_out = format!("Left out of the statistics: {recordings}.");
    let each_quoted = |words: &[String]| list(words.iter().map(|word| quoted(word)));
    match code {
        Code::Copies => format!("{left_out} The same samples are in {names}. Remove the copies."),
        Code::OtherRate { rates, usual, lowest } => format!(
            "{left_out} Entropy depends on the rate, which is {} there and {} elsewhere. To include them, downsample \
             to {}.",
            list(rates.iter().map(|&rate| text::hertz(rate))),
            text::hertz(*usual),
            text::hertz(*lowest)
        ),
        Code::OtherSensors => format!("{left_out} Their kind of sensor differs from the others'. Analyse them apart."),
        Code::InTwoGroups => {
            format!("{left_out} One subject cannot be in two groups. Correct the subject or the group.")
        }
        Code::NoGroup => format!("No group is given for {recordings}, so comparisons of groups leave them out."),
        Code::MixedNoiseReduction { kinds } => format!(
            "The recordings differ in the noise reduction that their system applied: {}. That alone can make groups \
             differ.",
            list(kinds)
        ),
        Code::OtherChannels { channels } => format!(
            "The channels of {recordings} differ from the others' in {}. A channel is compared among those who have \
             it, but regions and sources then rest on different channels. To avoid that, name the shared ones in the recipe's \
             channels.",
            list(channels)
        ),

        Code::Averaged => format!(
            "Recordings of one subject in one condition are averaged: {recordings}. If they are different people or \
             visits, correct the subject or the condition."
        ),
        Code::LacksCondition { condition } => format!(
            "There is no recording of {names} in the condition {}, so tests that need that condition leave them out. A linear model keeps their other visits.",
            quoted(condition)
        ),
        Code::NamesRecurInGroups { groups } => format!(
            "The same names occur in {}, and were taken for different people in groups. If they are the same people, \
             say that this part of the path is the condition.",
            each_quoted(groups)
        ),
        Code::NamesRecurInFolders => format!(
            "The same names occur in several folders, and were taken for different people: {recordings}. If they are \
             the same people, say which part of the path is the condition."
        ),
        Code::UnsureConditions { conditions } => format!(
            "{} were taken for conditions of the same subjects. If they stand for different people, say which parts \
             of the path are the subject.",
            each_quoted(conditions)
        ),
        Code::EndingsRecur => format!(
            "The same names recur with the endings {names}, and each was taken for a person of their own. If the \
             endings are conditions, say which part of the path is which."
        ),
        Code::DatesAsVisits => "Recordings whose paths differ only by a date were taken for one person's visits, in the \
                                order of their dates. If they are different people, say which parts of the path are the \
                                subject."
            .into(),
        Code::TimesAsSubjects => "Recordings whose paths differ only by the time of day were taken for different people. If \
                                  they are one person's runs, give them one subject."
            .into(),
        Code::UnlikePaths => {
            format!("The paths of {recordings} are unlike the others'. Check their subject, group and condition.")
        }
        Code::PatternMisses => {
            format!("The pattern does not fit {recordings}, whose subject, group and condition are guessed instead.")
        }
        Code::ControlsUnclear { groups } => format!(
            "The names do not tell which of {} is the controls. Until that is chosen, no group is treated as such.",
            each_quoted(groups)
        ),
        Code::NoSuchControls { group } => {
            format!("The controls were given as {}, but there is no such group. Choose them again.", quoted(group))
        }

        Code::RowsUnused => format!("no recording matches {names}. Check their spelling."),
        Code::NoRow => format!("no row matches {recordings}, so it gives them no group and no covariate."),
        Code::NoRowForVisit => format!(
            "it has no row for the visit of {recordings}, which keep the conditions of their paths and get no covariate \
             that varies between visits. Name the visits as the paths do, or give the table a recording column."
        ),
        Code::RowsWithoutSubject { rows } => {
            format!("{} with no subject had to be passed over. Give the subject in every row.", count(*rows, "row"))
        }
        Code::GroupsUnlikePaths => {
            format!("it puts {recordings} in another group than their paths suggest. The table's groups are used.")
        }
        Code::RowFitsSeveral => format!(
            "one row fits several people among {recordings}, so they were kept apart and given none. Give the table a \
             recording column, or say which part of the path is the subject."
        ),
        Code::NoGroupColumn { columns } => format!(
            "no column is headed group or diagnosis, so the subjects have no groups. To compare groups, choose a \
             column, such as {}.",
            columns.iter().map(|column| quoted(column)).collect::<Vec<_>>().join(" or ")
        ),
        Code::ConditionAsCovariate => "its condition column has one value for each subject, so it is kept as a \
                                       covariate, and the recordings' own conditions stay apart."
            .into(),
        Code::AgesWithUnits => "ages that are written with a word for years were read as numbers.".into(),
        Code::TableOverridden => {
            format!("it gives another group or condition for {recordings} than was typed here. What was typed is used.")
        }
        Code::OtherTables => format!("this is used as the participants table, and not {names}."),
        Code::TableUnused => {
            "it looks like a participants table but lists none of the recordings, and is not used.".into()
        }

        Code::RecipeTaken => "this recipe is now used, in place of the one before.".into(),
        Code::RecipeOffered => "this recipe lies among the recordings, and is not used unless you choose it.".into(),
        Code::ChannelsOffered => {
            "this list of channels lies among the recordings, and is not used unless you choose it.".into()
        }
        Code::ChannelListsDisagree => {
            format!("The channel lists {names} disagree, so none was used. Add the right one alone.")
        }
        Code::EarlierResults => format!(
            "An earlier run's results in {names} were passed over. To open them, give their study.entrospect by itself, \
             unpacked from any zip."
        ),
        Code::Namesakes => format!(
            "Other recordings have the same paths as {recordings}, with other content. Both are kept, and the later \
             ones are numbered."
        ),
        Code::NamedLikeSaved => format!(
            "The saved study has other recordings with the names of {recordings}. Both are kept, as different \
             people's. If the new files are later versions of the saved recordings, they can take their place."
        ),
        Code::Changed => format!(
            "{recordings}: its content has changed since the study was saved, so it is measured again, under the same \
             labels and decisions."
        ),
        Code::EarlierRate { rate } => format!(
            "No sampling rate is stated in {recordings}, so the {} that was given for earlier files is used. Files of \
             another rate need a study of their own.",
            text::hertz(*rate)
        ),
        Code::EarlierChannelNames => format!(
            "No channel names are stated in {recordings}, so those that were given for earlier files are used. Files \
             with another order need a study of their own."
        ),
        Code::Closed { recordings } => format!(
            "The study that was opened has none of the {} that were open, which were closed. Undo brings them back.",
            count(*recordings, "recording")
        ),
        Code::Stored { text } => text.clone(),
    }
}

/// Text that readers' messages took from the user's files, such as another file's name. Readers list it as they quote
/// it, so that it can be withheld while codes are on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, serde::Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Withheld(pub Vec<String>);

impl Withheld {
    pub fn message(&self, message: &str) -> String {
        self.0.iter().fold(message.to_owned(), |message, text| message.replace(&quoted(text), &quoted("…")))
    }

    pub fn warning(&self, warning: &Warning) -> Warning {
        Warning(self.message(&warning.0))
    }

    pub fn problem(&self, problem: &Problem) -> Problem {
        Problem { cause: self.message(&problem.cause), ..problem.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_coded_notice_names_nobody() {
        let notice = Notice::about(["Zelda.edf"], Code::Copies).naming(["Quixote.edf"]).in_file("Zelda's list.csv");
        let said = notice.coded(|_| "R001".into()).unwrap().to_string();
        assert!(said.contains("R001") && !said.contains("Zelda") && !said.contains("Quixote"), "{said}");
    }

    #[test]
    fn only_what_a_reader_listed_is_withheld() {
        let withheld = Withheld(vec!["Zelda “Z” Quixote.vmrk".into()]);
        let message = format!("{} is missing from {}", quoted("Zelda “Z” Quixote.vmrk"), quoted("rest"));
        assert_eq!(withheld.message(&message), "“…” is missing from “rest”");
    }
}
