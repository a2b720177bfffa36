//! Codes in place of the names of files and subjects, for screen sharing and export.

use super::{Member, distinct};

/// Covariates that name or date a person.
const IDENTIFYING: [&str; 8] = ["name", "birth", "dob", "mrn", "record", "initials", "address", "email"];

/// `R001` and `S001`, in the order of the list.
pub fn replace_names(members: &mut [Member]) {
    let subjects = distinct(members.iter().map(|member| member.subject.clone()));
    for (index, member) in members.iter_mut().enumerate() {
        let subject = subjects.iter().position(|subject| *subject == member.subject).unwrap_or(index);
        (member.recording, member.subject) = (format!("R{:03}", index + 1), format!("S{:03}", subject + 1));
        member.covariates.retain(|key, _| !IDENTIFYING.iter().any(|word| key.contains(word)));
    }
}
