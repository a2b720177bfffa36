//! Which recording a file is. It is known by its content and its path together, and never by its bare name.

use super::state::{Entry, State, below_root};
use crate::formats::files::{extension, stem};
use crate::study::saved::{Identity, rejoin};
use std::collections::HashSet;
use std::rc::Rc;

/// Puts each new entry in the place of the one that it is, or else adds it. Gives the ids that they then have.
pub fn admit(state: &mut State, new: Vec<Entry>) -> Vec<u32> {
    let mut ids = Vec::new();
    let mut unknown = Vec::new();
    for entry in new {
        match state.entries.iter().position(|known| is_dropped_again(known, &entry)) {
            Some(index) => ids.push(take_over(&mut state.entries[index], entry)),
            None => unknown.push(entry),
        }
    }

    let absent: Vec<usize> = (0..state.entries.len()).filter(|&index| state.entries[index].file.is_none()).collect();
    let saved: Vec<Identity> = absent.iter().map(|&index| identity(&state.entries[index])).collect();
    let found = rejoin(&saved, &unknown.iter().map(identity).collect::<Vec<_>>());
    let mut unknown: Vec<Option<Entry>> = unknown.into_iter().map(Some).collect();
    for (index, position) in absent.into_iter().zip(found) {
        if let Some(entry) = position.and_then(|position| unknown[position].take()) {
            ids.push(take_over(&mut state.entries[index], entry));
        }
    }

    let mut unknown: Vec<Entry> = unknown.into_iter().flatten().collect();
    number_namesakes(state, &mut unknown);
    ids.extend(unknown.iter().map(|entry| entry.id));
    state.entries.extend(unknown.into_iter().map(Rc::new));
    // Stable, so a saved study keeps its own order.
    state.entries.sort_by_cached_key(|entry| entry.saved.is_none().then(|| (entry.rank, entry.numbered_path())));
    ids
}

fn is_dropped_again(known: &Entry, new: &Entry) -> bool {
    let (Some(before), Some(now)) = (&known.file, &new.file) else { return false };
    let is_same_path =
        known.path == new.path || (known.saved.is_some() && before.inspection.path == now.inspection.path);
    // One that could not be read has nothing to lose, and this may be its mended copy.
    let was_unread = before.inspection.facts().is_none() && !before.inspection.needs_rate();
    let is_saved_one = known.saved.is_some() && !new.sha256.is_empty() && known.sha256 == new.sha256;
    (is_same_path && (was_unread || before.inspection.glance == now.inspection.glance))
        || (is_saved_one && identity(known).names.iter().any(|name| identity(new).names.contains(name)))
}

fn identity(entry: &Entry) -> Identity {
    let names = match (&entry.saved, &entry.path) {
        (Some(saved), _) => vec![saved.member.recording.clone()],
        // A study names its recordings from inside the folder that was dropped.
        (None, Some(path)) => vec![path.clone(), below_root(path).to_owned()],
        (None, None) => Vec::new(),
    };
    Identity { sha256: entry.sha256.clone(), names }
}

/// The known entry keeps its labels and decisions, and is read from the new one's files.
fn take_over(known: &mut Rc<Entry>, new: Entry) -> u32 {
    let known = Rc::make_mut(known);
    let is_same = !new.sha256.is_empty() && known.sha256 == new.sha256;
    if !is_same {
        known.has_changed = known.saved.is_some() && !known.sha256.is_empty();
        known.content = new.content;
        known.sha256 = new.sha256;
    }
    known.path = known.path.take().or(new.path);
    known.file = new.file;
    known.id
}

/// All that came in one folder get one number, so that the folder stays together.
fn number_namesakes(state: &State, new: &mut [Entry]) {
    let taken: HashSet<String> = state.entries.iter().filter_map(|entry| entry.numbered_path()).collect();
    let root = |entry: &Entry| entry.path.as_deref().and_then(|path| path.split('/').next()).map(str::to_owned);
    while let Some(clash) = new.iter().find(|entry| entry.numbered_path().is_some_and(|path| taken.contains(&path))) {
        let shared = root(clash);
        new.iter_mut().filter(|entry| root(entry) == shared).for_each(|entry| entry.namesakes += 1);
    }
}

impl Entry {
    /// `rest (2).edf` or `eeg (2)/rest.edf` for the second with its path.
    pub(super) fn numbered_path(&self) -> Option<String> {
        let path = self.path.as_ref()?;
        if self.namesakes == 0 {
            return Some(path.clone());
        }
        let end = path.find('/').unwrap_or(if extension(path).is_empty() { path.len() } else { stem(path).len() });
        Some(format!("{} ({}){}", &path[..end], self.namesakes + 1, &path[end..]))
    }
}

/// Drops the entries that have turned out to be parts of others, and says which files are parts.
pub fn absorb_parts(state: &mut State) -> HashSet<(u32, String)> {
    let mut parts = HashSet::new();
    for file in state.entries.iter().filter_map(|entry| entry.file.as_ref()) {
        let others = file.inspection.parts.iter().filter(|part| **part != file.inspection.path);
        parts.extend(others.map(|part| (file.shelf, part.clone())));
    }
    let is_part = |entry: &Entry| {
        entry.file.as_ref().is_some_and(|file| parts.contains(&(file.shelf, file.inspection.path.clone())))
    };
    state.entries.retain(|entry| !is_part(entry));
    let paths: HashSet<&String> = parts.iter().map(|(_, part)| part).collect();
    Rc::make_mut(&mut state.passed_over).retain(|path| !paths.contains(path));
    parts
}
