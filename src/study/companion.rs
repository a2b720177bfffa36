//! Files that come with recordings: recipes, channel lists and participants.

use super::Recipe;
use super::cohort::participants::Participants;
use crate::formats::channel_list::ChannelList;
use crate::formats::files::extension;
use crate::formats::{Source, sheet, text_of};
use crate::problem::{Problem, ProblemKind, Result};

pub enum Companion {
    Recipe(Box<Recipe>),
    Channels(ChannelList),
    Participants(Participants),
}

/// Whether the name alone says that this is no recording. A `.locs` file could pass for a short table of samples.
pub fn is_named_as_one(name: &str) -> bool {
    ["toml", "json", "ced", "locs", "loc"].contains(&extension(name).as_str())
}

pub fn refuse_by_name(name: &str) -> Result<()> {
    let problem = || {
        Problem::new("this is not a recording", "Add the recordings that it belongs to.")
            .of_kind(ProblemKind::NotARecording)
    };
    if is_named_as_one(name) { Err(problem()) } else { Ok(()) }
}

pub fn read_recipe(name: &str, bytes: &[u8]) -> Result<Recipe> {
    let text = text_of(bytes)
        .ok_or_else(|| Problem::new("this is not a recipe, which is text", "Give a TOML file.").in_file(name))?;
    Recipe::parse(name, &text)
}

/// What a file that is not a recording is; `None` if it is nothing that a study uses.
pub fn read(name: &str, source: &Source) -> Result<Option<Companion>> {
    let companion = read_unchecked(name, source)?;
    if let Some(Companion::Participants(table)) = &companion {
        table.check()?;
    }
    Ok(companion)
}

/// A participants table's rows are not judged, since the user may yet say which column is which.
pub(crate) fn read_unchecked(name: &str, source: &Source) -> Result<Option<Companion>> {
    if source.size() > sheet::MAX_BYTES as u64 {
        return Ok(None);
    }
    let bytes = source.up_to(0, sheet::MAX_BYTES).map_err(|problem| problem.in_file(name))?;
    Ok(match extension(name).as_str() {
        "toml" => Some(Companion::Recipe(Box::new(read_recipe(name, &bytes)?))),
        "json" => None,
        _ if Participants::recognises(&bytes) => Some(Companion::Participants(Participants::load(name, &bytes, None)?)),
        _ if is_named_as_one(name) || ChannelList::recognises(&bytes) => {
            Some(Companion::Channels(ChannelList::read(name, &bytes)?))
        }
        _ => None,
    })
}
