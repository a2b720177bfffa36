//! Which recording a file is. It is known by its content and its path together, and never by its bare name.

use super::state::{Entry, State, below_root, root_of};
use crate::formats::files::{extension, folder_of, stem};
use crate::study::saved::{Identity, rejoin};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// Puts each new entry in the place of the one that it is, or else adds it. Gives the ids that they then have.
///
/// A name alone puts a file in a saved recording's place only if the user has said that these `are_saved_ones`.
pub fn admit(state: &mut State, new: Vec<Entry>, are_saved_ones: bool) -> Vec<u32> {
    let is_saved_content =
        |new: &&Entry| state.entries.iter().any(|known| known.saved.is_some() && has_same_bytes(known, new));
    let own_folders: HashSet<_> = new.iter().filter(is_saved_content).filter_map(dropped_folder).collect();
    let is_meant = |new: &Entry| are_saved_ones || dropped_folder(new).is_some_and(|own| own_folders.contains(&own));

    let mut ids = Vec::new();
    let mut unknown = Vec::new();
    for entry in new {
        match state.entries.iter().position(|known| is_dropped_again(known, &entry)) {
            Some(index) => ids.push(take_over(&mut state.entries[index], entry)),
            None => unknown.push(entry),
        }
    }

    let pairs = with_absent(state, &unknown.iter().collect::<Vec<_>>());
    let mut unknown: Vec<Option<Entry>> = unknown.into_iter().map(Some).collect();
    for (index, position) in pairs {
        let known = &mut state.entries[index];
        if let Some(entry) = unknown[position].take_if(|entry| is_meant(entry) || is_version_of(known, entry)) {
            ids.push(take_over(known, entry));
        } else if known.path.is_none() {
            // With a path it is seen as a namesake, and the two are kept apart.
            Rc::make_mut(known).path = unknown[position].as_ref().and_then(|entry| entry.path.clone());
        }
    }

    let mut unknown: Vec<Entry> = unknown.into_iter().flatten().collect();
    number_namesakes(state, &mut unknown);
    ids.extend(unknown.iter().map(|entry| entry.id));
    state.entries.extend(unknown.into_iter().map(Rc::new));
    // Stable, so a saved study keeps its own order.
    state.entries.sort_by_cached_key(|entry| entry.saved.is_none().then(|| (entry.rank, entry.numbered_path())));
    put_originals_first(&mut state.entries);
    ids
}

/// The index of each saved recording that has no file, with the position of the one among `given` that may be it.
fn with_absent(state: &State, given: &[&Entry]) -> Vec<(usize, usize)> {
    let absent: Vec<usize> = (0..state.entries.len()).filter(|&index| state.entries[index].file.is_none()).collect();
    let saved: Vec<Identity> = absent.iter().map(|&index| identity(&state.entries[index])).collect();
    let found = rejoin(&saved, &given.iter().map(|entry| identity(entry)).collect::<Vec<_>>());
    absent.into_iter().zip(found).filter_map(|(index, position)| Some((index, position?))).collect()
}

/// The index of each saved recording that has no file, with that of an added one that has its name or its content.
pub fn lookalikes(state: &State) -> Vec<(usize, usize)> {
    let added: Vec<usize> = (0..state.entries.len()).filter(|&index| state.entries[index].saved.is_none()).collect();
    let pairs = with_absent(state, &added.iter().map(|&index| &*state.entries[index]).collect::<Vec<_>>());
    pairs.into_iter().map(|(saved, position)| (saved, added[position])).collect()
}

/// Puts those [`lookalikes`] that are `wanted`, which is given the saved one first, in the saved ones' places.
pub fn replace_saved(state: &mut State, wanted: impl Fn(&Entry, &Entry) -> bool) {
    let mut moved = HashSet::new();
    for (saved, added) in lookalikes(state) {
        if wanted(&state.entries[saved], &state.entries[added]) {
            let added = (*state.entries[added]).clone();
            moved.insert(added.id);
            take_over(&mut state.entries[saved], added);
        }
    }
    state.entries.retain(|entry| !moved.contains(&entry.id));
}

pub fn has_same_bytes(known: &Entry, new: &Entry) -> bool {
    !new.sha256.is_empty() && known.sha256 == new.sha256
}

/// It has some of the same samples, or else the saved one was never read, and this may be its mended copy.
fn is_version_of(saved: &Entry, new: &Entry) -> bool {
    let shares_samples = saved.facts().zip(new.facts()).is_some_and(|(saved, new)| saved.shares_samples(new));
    has_same_bytes(saved, new) || shares_samples || saved.is_unreadable()
}

fn dropped_folder(entry: &Entry) -> Option<(u32, String)> {
    Some((entry.file.as_ref()?.shelf, root_of(entry.path.as_ref()?)?.to_owned()))
}

/// Of recordings with the same samples the first is used, which must be `v1.mat` and not `v1 - Copy.mat`.
fn put_originals_first(entries: &mut [Rc<Entry>]) {
    let mut first_with = HashMap::new();
    for index in 0..entries.len() {
        let Some(facts) = entries[index].facts().filter(|_| entries[index].saved.is_none()) else { continue };
        let first = *first_with.entry(facts.fingerprint.clone()).or_insert(index);
        let [copy, original] = [first, index].map(|index| entries[index].path.as_deref().unwrap_or_default());
        if folder_of(copy) == folder_of(original) && stem(copy) != stem(original) && stem(copy).contains(stem(original))
        {
            entries.swap(first, index);
        }
    }
}

fn is_dropped_again(known: &Entry, new: &Entry) -> bool {
    let (Some(before), Some(now)) = (&known.file, &new.file) else { return false };
    let is_same_path =
        known.path == new.path || (known.saved.is_some() && before.inspection.path == now.inspection.path);
    // One that could not be read has nothing to lose, and this may be its mended copy.
    let was_unread = before.inspection.facts().is_none() && !before.inspection.needs_rate();
    let is_saved_one = known.saved.is_some() && has_same_bytes(known, new);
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
    if !has_same_bytes(known, &new) {
        known.has_changed = known.saved.is_some() && !known.sha256.is_empty();
        // What was reviewed is no longer what is there.
        known.review.is_reviewed &= !known.has_changed;
        known.content = new.content;
        known.sha256 = new.sha256;
    }
    if known.notes == Default::default() {
        known.notes = new.notes;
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
