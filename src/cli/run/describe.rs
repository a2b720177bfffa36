//! Tells the user what was understood of the study, before anything is measured.

use crate::cli::say;
use entrospect::notice::Code;
use entrospect::text;
use entrospect::workspace::Workspace;

pub fn say_design<R>(workspace: &Workspace<R>) {
    if workspace.tasks().len() > 1 {
        workspace.design().lines().into_iter().for_each(say);
    }
    say_notices(workspace);
    if workspace.view().uses_codes {
        say_covariates(workspace);
    }
}

/// Each with the flag that decides it, if there is one.
pub fn say_notices<R>(workspace: &Workspace<R>) {
    for notice in workspace.notices() {
        match flag(&notice.code) {
            Some(flag) => say(format_args!("{notice} Use {flag}.")),
            None => say(notice),
        }
    }
}

fn flag(code: &Code) -> Option<&'static str> {
    Some(match code {
        Code::Averaged
        | Code::NamesRecurInGroups { .. }
        | Code::NamesRecurInFolders
        | Code::UnsureConditions { .. }
        | Code::EndingsRecur
        | Code::DatesAsVisits
        | Code::UnlikePaths
        | Code::RowFitsSeveral => r#"--pattern, as in --pattern "{group}/{subject}_{condition}""#,
        Code::TimesAsSubjects => r#"--pattern, as in --pattern "{subject}_*""#,
        Code::ControlsUnclear { .. } | Code::NoSuchControls { .. } => "--controls GROUP",
        Code::NoGroupColumn { .. } => "--group-column HEADING",
        Code::OtherTables => "--participants FILE for another",
        Code::RecipeOffered => "--recipe FILE",
        Code::ChannelsOffered | Code::ChannelListsDisagree => "--channels FILE",
        _ => return None,
    })
}

fn say_covariates<R>(workspace: &Workspace<R>) {
    let (kept, dropped): (Vec<_>, Vec<_>) = workspace.covariates().into_iter().partition(|covariate| covariate.is_kept);
    for (covariates, fate, flag) in [(kept, "stay", "--drop-column"), (dropped, "are left out", "--keep-column")] {
        if !covariates.is_empty() {
            let names = covariates.iter().map(|covariate| text::quoted(&covariate.name)).collect::<Vec<_>>().join(", ");
            say(format_args!("With codes, these columns {fate}: {names}. Use {flag} HEADING to change that."));
        }
    }
}
