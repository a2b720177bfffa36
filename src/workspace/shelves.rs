//! Where a drop's files are put. A shelf is a set of files in which paths do not clash, and on which a recording's parts
//! find each other. No file on one ever takes another's place, so that undo finds them all.

use super::Workspace;
use super::state::{Entry, File, State, root_of};
use crate::formats::annotation_file;
use crate::formats::files::name_of;
use std::collections::HashSet;

#[derive(Clone, Default)]
struct Shelf {
    /// The names at its top.
    tops: HashSet<String>,
    copy_of: Option<u32>,
}

#[derive(Default)]
pub(super) struct Shelves {
    all: Vec<Shelf>,
    /// Those before it belong to a study that was closed, and are kept only for undo.
    first_open: usize,
}

impl Shelves {
    pub fn close_all(&mut self) {
        self.first_open = self.all.len();
    }
}

/// The shelf of the entry's file, if one of these files of annotations is named after that.
fn shelf_if_annotated(entry: &Entry, names: &[String]) -> Option<u32> {
    let file = entry.file.as_ref()?;
    names.iter().any(|name| annotation_file::is_named_after(name, name_of(&file.inspection.path))).then_some(file.shelf)
}

impl<R> Workspace<R> {
    /// The shelf that a drop's files are to be put on. Files of annotations that come by themselves join the newest
    /// recording that they are named after; where they correct earlier ones, that is on a [copy](Self::shelf_copied_by).
    pub fn shelve(&mut self, paths: &[String]) -> u32 {
        let tops: HashSet<String> = paths.iter().map(|path| root_of(path).unwrap_or(path).to_owned()).collect();
        let are_annotations =
            paths.iter().all(|path| root_of(path).is_none() && annotation_file::is_named_as_one(path));
        let annotated = self.state.entries.iter().filter(|_| are_annotations);
        let joined = annotated.filter_map(|entry| Some((entry.id, shelf_if_annotated(entry, paths)?))).max();
        let joined = joined.map(|(_, shelf)| shelf);

        let Shelves { all, first_open } = &mut self.shelves;
        let open = joined.map_or(*first_open..all.len(), |shelf| shelf as usize..all.len().min(shelf as usize + 1));
        let shelf = open.into_iter().find(|&shelf| all[shelf].tops.is_disjoint(&tops)).unwrap_or(all.len());
        if shelf == all.len() {
            let copied = joined.and_then(|shelf| all.get(shelf as usize)).cloned().unwrap_or_default();
            all.push(Shelf { copy_of: joined, ..copied });
        }
        all[shelf].tops.extend(tops);
        shelf as u32
    }

    /// A new shelf starts with all the files of this one, but for those whose paths the drop has too.
    pub fn shelf_copied_by(&self, shelf: u32) -> Option<u32> {
        self.shelves.all.get(shelf as usize)?.copy_of
    }

    /// The recordings that the files at these `paths` correct are read from the copy from now on.
    pub(super) fn move_to_corrected_annotations(&mut self, state: &mut State, shelf: u32, paths: &[String]) {
        let is_new = state.entries.iter().all(|entry| entry.file.as_ref().is_none_or(|file| file.shelf != shelf));
        let Some(earlier) = self.shelf_copied_by(shelf).filter(|_| is_new) else { return };
        for entry in state.entries_mut(|entry| shelf_if_annotated(entry, paths) == Some(earlier)) {
            entry.content = self.next_serial().to_string();
            entry.sha256.clear();
            entry.file.iter_mut().for_each(|file| (file.shelf, file.may_have_more_parts) = (shelf, true));
        }
        // An earlier one that could not be read has a row of its own.
        state.entries.retain(|entry| {
            let is_corrected = |file: &File| file.shelf == earlier && paths.contains(&file.inspection.path);
            entry.facts().is_some() || !entry.file.as_ref().is_some_and(is_corrected)
        });
    }
}
