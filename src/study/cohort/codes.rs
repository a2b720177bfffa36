//! Codes in place of the names of files and subjects, for screen sharing and export.

use super::Member;
use crate::study::design::words;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// In a heading, these name, number, date or locate a person, even as part of a word.
const IDENTIFYING_ANYWHERE: [&str; 9] =
    ["name", "birth", "dob", "mrn", "initials", "address", "mail", "phone", "postcode"];
const IDENTIFYING_WORDS: [&str; 19] = [
    "born",
    "id",
    "identifier",
    "patientid",
    "nhs",
    "ssn",
    "record",
    "passport",
    "insurance",
    "tel",
    "mobile",
    "contact",
    "zip",
    "street",
    "date",
    "note",
    "notes",
    "comment",
    "comments",
];
/// As in `hospital_number` and `referring_doctor`, but not `number_of_errors` or `clinician_rating`.
const IDENTIFYING_LAST: [&str; 10] =
    ["number", "no", "nr", "code", "gp", "doctor", "consultant", "clinician", "physician", "referrer"];

/// By its heading, or because a cell has an e-mail address or as many digits as a telephone number or a date.
pub(crate) fn could_identify(covariate: &str, members: &[Member]) -> bool {
    let is_telling = |cell: &String| {
        let is_measurement = cell.contains(['.', ',']) && crate::formats::sheet::number(cell).is_some();
        let is_short_date = cell.split('/').filter(|part| part.parse::<u16>().is_ok()).count() == 3;
        cell.contains('@')
            || is_short_date
            || (cell.chars().filter(char::is_ascii_digit).count() >= 7 && !is_measurement)
    };
    IDENTIFYING_ANYWHERE.iter().any(|part| covariate.contains(part))
        || words::has_any(covariate, &IDENTIFYING_WORDS)
        || words::of(covariate).last().is_some_and(|word| IDENTIFYING_LAST.contains(&word.as_str()))
        || members.iter().filter_map(|member| member.covariates.get(covariate)).any(is_telling)
}

pub(crate) fn is_kept(covariate: &str, members: &[Member], chosen: &BTreeMap<String, bool>) -> bool {
    chosen.get(covariate).copied().unwrap_or_else(|| !could_identify(covariate, members))
}

/// `R001` and `S001`, in the order of the list. Covariates that could identify someone go.
pub fn replace_names(members: &mut [Member]) {
    replace_names_keeping(members, &BTreeMap::new());
}

/// `chosen` says of some covariates whether they stay.
pub(crate) fn replace_names_keeping(members: &mut [Member], chosen: &BTreeMap<String, bool>) {
    let mut kept: BTreeSet<String> = members.iter().flat_map(|member| member.covariates.keys()).cloned().collect();
    kept.retain(|covariate| is_kept(covariate, members, chosen));
    let mut numbers = HashMap::new();
    for (index, member) in members.iter_mut().enumerate() {
        let next = numbers.len() + 1;
        let number = *numbers.entry(std::mem::take(&mut member.subject)).or_insert(next);
        member.recording = format!("R{:03}", index + 1);
        member.subject = format!("S{number:03}");
        member.covariates.retain(|covariate, _| kept.contains(covariate));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identifying_columns_go_and_others_stay() {
        let cells = [
            ("patient_id", "17"),
            ("nhs_number", "4"),
            ("phone", "1"),
            ("gp", "Dr Zelda"),
            ("nacido", "1/2/50"),
            ("seen", "2024-03-01"),
            ("recording_site", "Leeds"),
            ("number_of_errors", "3"),
            ("score", "0.12345678"),
        ];
        let covariates = cells.map(|(name, cell)| (name.to_owned(), cell.to_owned())).into();
        let mut members = [Member { covariates, ..Member::default() }];
        replace_names(&mut members);
        assert!(members[0].covariates.keys().eq(["number_of_errors", "recording_site", "score"]));
    }
}
