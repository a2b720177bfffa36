//! The user's own word on which part of a path is the subject, the group and the condition.

use super::words::is_separator;
use crate::formats::files::{folder_of, joined, stem};
use crate::problem::{Problem, Result};
use crate::study::Member;
use crate::text;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Role {
    Subject,
    Group,
    Condition,
    Ignored,
}

const PLACEHOLDERS: [(&str, Role); 4] =
    [("{subject}", Role::Subject), ("{group}", Role::Group), ("{condition}", Role::Condition), ("*", Role::Ignored)];

#[derive(Clone, Debug, PartialEq)]
enum Piece {
    Literal(char),
    Placeholder(Role),
}

/// Such as `{group}/{subject}_{condition}`, where `*` is a part that means nothing. It is fitted to the end of a path,
/// with or without the file's extension.
///
/// ```
/// let pattern = entrospect::study::design::Pattern::parse("{group}/{subject}_{condition}")?;
/// let member = pattern.read("data/ADHD/A_01_eyes_open.edf").unwrap();
/// assert_eq!([member.group, member.subject, member.condition], ["ADHD", "A_01", "eyes_open"]);
/// # Ok::<(), entrospect::problem::Problem>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern(Vec<Piece>);

/// A word of a folder's name or of the file's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct PathPart {
    pub text: String,
    /// What stands between it and the next.
    pub separator: String,
    pub role: Role,
}

impl Pattern {
    pub fn parse(written: &str) -> Result<Self> {
        let refusal = |cause: &str| {
            let remedy = "Write it as {group}/{subject}_{condition}, with * for a part that means nothing.";
            Err(Problem::new(format!("The pattern {} {cause}", text::quoted(written)), remedy))
        };
        let spelt = written.trim().replace('\\', "/");
        let mut rest = spelt.trim_matches('/');
        let mut pieces = Vec::new();
        while let Some(letter) = rest.chars().next() {
            let (length, piece) = match PLACEHOLDERS.iter().find(|(word, _)| rest.starts_with(word)) {
                Some(&(word, role)) => (word.len(), Piece::Placeholder(role)),
                None if "{}".contains(letter) => return refusal("has braces around no subject, group or condition"),
                None => (letter.len_utf8(), Piece::Literal(letter)),
            };
            pieces.push(piece);
            rest = &rest[length..];
        }
        if pieces.len() > 500 {
            return refusal("is longer than any path");
        }
        if !pieces.contains(&Piece::Placeholder(Role::Subject)) {
            return refusal("does not say which part is the subject");
        }
        Ok(Self(pieces))
    }

    /// `None` if it does not fit.
    pub fn read(&self, path: &str) -> Option<Member> {
        let mut member = Member { recording: path.to_owned(), ..Member::default() };
        for (role, span) in self.spans(path)? {
            let label = match role {
                Role::Subject => &mut member.subject,
                Role::Group => &mut member.group,
                Role::Condition => &mut member.condition,
                Role::Ignored => continue,
            };
            *label += if label.is_empty() { "" } else { "_" };
            *label += &path[span];
        }
        Some(member)
    }

    /// The bytes of the path that each placeholder stands for.
    fn spans(&self, path: &str) -> Option<Vec<(Role, Range<usize>)>> {
        let folders = self.0.iter().filter(|piece| **piece == Piece::Literal('/')).count();
        let start = path.rmatch_indices('/').nth(folders).map_or(0, |(at, _)| at + 1);
        let without_extension = joined(folder_of(path), stem(path));
        [&without_extension, path].into_iter().find_map(|text| fit(&self.0, text, start, &mut HashSet::new()))
    }

    /// A path cut into its parts, each with the role that the pattern gives it. Without one, that which the member's
    /// labels suggest.
    pub(crate) fn parts(pattern: Option<&Self>, path: &str, member: &Member) -> Vec<PathPart> {
        let text = joined(folder_of(path), stem(path));
        let found = |label: &str, role: Role| {
            let in_folders = folder_of(path).rfind(label).filter(|_| role == Role::Group);
            let at = in_folders.or(text.rfind(label))?;
            Some((role, at..at + label.len()))
        };
        let subject = member.subject.rsplit('/').next().unwrap_or_default();
        let labels = [(subject, Role::Subject), (&member.condition, Role::Condition), (&member.group, Role::Group)];
        let spans = pattern
            .and_then(|pattern| pattern.spans(path))
            .unwrap_or_else(|| labels.into_iter().filter_map(|(label, role)| found(label, role)).collect());
        let cuts = cut(&text);
        let part = |(index, own): (usize, &Range<usize>)| PathPart {
            text: text[own.clone()].to_owned(),
            separator: text[own.end..cuts.get(index + 1).map_or(text.len(), |next| next.start)].to_owned(),
            role: spans.iter().find(|(_, span)| span.contains(&own.start)).map_or(Role::Ignored, |(role, _)| *role),
        };
        cuts.iter().enumerate().map(part).collect()
    }

    /// The pattern that gives each part its role, as text.
    pub fn written(parts: &[PathPart]) -> String {
        let mut written = String::new();
        for (index, part) in parts.iter().enumerate() {
            let is_continued = parts.get(index + 1).is_some_and(|next| next.role == part.role && part.separator != "/");
            if !is_continued {
                written.extend(PLACEHOLDERS.iter().filter(|(_, role)| *role == part.role).map(|(word, _)| *word));
                written += &part.separator;
            }
        }
        // Folders above those that matter may differ in number.
        written.trim_start_matches("*/").to_owned()
    }
}

/// At every separator, and in the file's name also where a letter follows a digit. A folder with no letter, such as a
/// date, stays whole.
fn cut(path: &str) -> Vec<Range<usize>> {
    let mut parts: Vec<Range<usize>> = Vec::new();
    let mut start = 0;
    for name in path.split('/') {
        let is_folder = start + name.len() < path.len();
        let stays_whole = is_folder && !name.contains(char::is_alphabetic);
        for (at, letter) in name.char_indices().filter(|(_, letter)| stays_whole || !is_separator(*letter)) {
            let starts_word = !is_folder && letter.is_alphabetic() && name[..at].ends_with(char::is_numeric);
            let own = start + at..start + at + letter.len_utf8();
            match parts.last_mut() {
                Some(part) if part.end == own.start && !starts_word => part.end = own.end,
                _ => parts.push(own),
            }
        }
        start += name.len() + 1;
    }
    parts
}

/// Fits the pieces to the text from `start` to its end. `failed` remembers the attempts that led nowhere.
fn fit(
    pieces: &[Piece],
    text: &str,
    start: usize,
    failed: &mut HashSet<(usize, usize)>,
) -> Option<Vec<(Role, Range<usize>)>> {
    let Some((piece, later)) = pieces.split_first() else { return (start == text.len()).then(Vec::new) };
    if !failed.insert((pieces.len(), start)) {
        return None;
    }
    let role = match piece {
        Piece::Placeholder(role) => *role,
        Piece::Literal(wanted) => {
            let letter =
                text[start..].chars().next().filter(|letter| letter.to_lowercase().eq(wanted.to_lowercase()))?;
            return fit(later, text, start + letter.len_utf8(), failed);
        }
    };
    let letters = text[start..].char_indices().take_while(|(_, letter)| *letter != '/');
    let mut ends: Vec<usize> = letters.map(|(at, letter)| start + at + letter.len_utf8()).collect();
    let follows_digit = |end: usize| text[..end].ends_with(char::is_numeric);
    if matches!(later.first(), Some(Piece::Placeholder(_))) {
        // With nothing between two parts, they meet where digits meet letters.
        ends.retain(|&end| follows_digit(end) != text[end..].starts_with(char::is_numeric));
    }
    // The shortest that fits, but a subject's name usually ends in its number.
    ends.sort_by_key(|&end| role == Role::Subject && !follows_digit(end));
    ends.into_iter().find_map(|end| Some([vec![(role, start..end)], fit(later, text, end, failed)?].concat()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(pattern: &str, path: &str) -> Option<String> {
        let member = Pattern::parse(pattern).unwrap().read(path)?;
        Some(format!("{}|{}|{}", member.subject, member.group, member.condition))
    }

    #[test]
    fn a_pattern_fits_the_end_of_a_path() {
        assert_eq!(read("{subject}{condition}", "a/S001R02.edf").unwrap(), "S001||R02");
        assert_eq!(read("{subject}/*/{condition}.EDF", "db/P1/day 2/rest.edf").unwrap(), "P1||rest");
        assert_eq!(read("{group}\\{subject}_*_{subject}", "HC/site1_x_07.fif").unwrap(), "site1_07|HC|");
        assert_eq!(read("{group}/{subject}", "loose.edf"), None);
        assert_eq!(read(&("*a".repeat(100) + "{subject}b"), &"a".repeat(250)), None);
    }

    #[test]
    fn a_pattern_without_a_subject_or_with_a_misspelt_part_is_refused() {
        assert!(Pattern::parse("{group}/*").is_err() && Pattern::parse("{subjet}_{subject}").is_err());
    }

    #[test]
    fn a_folder_is_cut_into_words_unless_it_is_a_date() {
        let member = Member { subject: "v1".into(), group: "ADHD".into(), ..Member::default() };
        let parts = Pattern::parts(None, "ADHD data/ADHD_part1/2024-03-01/v1.mat", &member);
        assert_eq!((parts.len(), Pattern::written(&parts)), (6, "{group}_*/*/{subject}".into()));
    }

    #[test]
    fn the_roles_given_to_a_paths_parts_make_the_pattern_that_gives_them() {
        let path = "data/2019/ADHD/A_01R2_raw.edf";
        let mut parts = Pattern::parts(None, path, &Member::default());
        assert_eq!(
            parts.iter().map(|part| &part.text).collect::<Vec<_>>(),
            ["data", "2019", "ADHD", "A", "01", "R2", "raw"]
        );
        for (part, role) in parts[2..].iter_mut().zip([Role::Group, Role::Subject, Role::Subject, Role::Condition]) {
            part.role = role;
        }
        let written = Pattern::written(&parts);
        assert_eq!(written, "{group}/{subject}{condition}_*");
        assert_eq!(read(&written, path).unwrap(), "A_01|ADHD|R2");
        assert_eq!(Pattern::parts(Some(&Pattern::parse(&written).unwrap()), path, &Member::default()), parts);
    }
}
