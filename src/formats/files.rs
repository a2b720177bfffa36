//! Files by path. A [`Store`] is a disk or a drop; [`Files`] also looks inside its archives; a [`Place`] is one
//! recording's view of them, which remembers the parts that it took.

use super::archive::Archive;
use super::{Source, inflate};
use crate::problem::{Problem, Result, Warning, warning};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

/// Paths have `/` between their parts.
pub trait Store {
    /// `None` if no file has this path.
    fn source(&self, path: &str) -> Option<Result<Source>>;
    /// The names of the files directly inside a folder.
    fn names_in(&self, folder: &str) -> Vec<String>;
}

impl Store for BTreeMap<String, Source> {
    fn source(&self, path: &str) -> Option<Result<Source>> {
        self.get(path).cloned().map(Ok)
    }

    fn names_in(&self, folder: &str) -> Vec<String> {
        names_among(self, folder)
    }
}

/// [`Store::names_in`], for files held by path.
pub fn names_among<T>(files: &BTreeMap<String, T>, folder: &str) -> Vec<String> {
    let prefix = joined(folder, "");
    let below = files.range(prefix.clone()..).map_while(|(path, _)| path.strip_prefix(&prefix));
    below.filter(|name| !name.contains('/')).map(str::to_owned).collect()
}

pub fn joined(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}

pub fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

pub fn name_of(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The name without its extension.
pub fn stem(path: &str) -> &str {
    name_of(path).rsplit_once('.').map_or(name_of(path), |(stem, _)| stem)
}

/// The [`stem`], with its folder.
pub(crate) fn without_extension(path: &str) -> &str {
    &path[..path.len() - name_of(path).len() + stem(path).len()]
}

/// In lower case.
pub fn extension(path: &str) -> String {
    name_of(path).rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase())
}

/// The file's name in a path of any system.
fn last_name(written: &str) -> &str {
    written.rsplit(['/', '\\']).next().unwrap_or(written).trim()
}

/// A store in which an archive is also a folder.
#[derive(Clone)]
pub struct Files {
    store: Rc<dyn Store>,
    archives: Rc<RefCell<HashMap<String, Option<Rc<Archive>>>>>,
    /// The last gzip file that was unpacked, since finding its size takes unpacking all of it.
    unpacked: Rc<RefCell<Option<(String, Source)>>>,
}

impl Files {
    pub fn new(store: impl Store + 'static) -> Self {
        Self { store: Rc::new(store), archives: Rc::default(), unpacked: Rc::default() }
    }

    fn archive(&self, path: &str) -> Result<Option<Rc<Archive>>> {
        if let Some(known) = self.archives.borrow().get(path) {
            return Ok(known.clone());
        }
        let Some(source) = self.store.source(path) else { return Ok(None) };
        let archive = Archive::open(source?)?.map(Rc::new);
        self.archives.borrow_mut().insert(path.to_owned(), archive.clone());
        Ok(archive)
    }

    fn unpacked(&self, path: &str, gzip: &Source) -> Result<Source> {
        if let Some((_, source)) = self.unpacked.borrow().as_ref().filter(|(known, _)| known == path) {
            return Ok(source.clone());
        }
        let source = inflate::gzip(gzip)?;
        self.unpacked.replace(Some((path.to_owned(), source.clone())));
        Ok(source)
    }

    /// The archive that a path leads into, and the rest of the path.
    fn inside<'a>(&self, path: &'a str) -> Option<(Rc<Archive>, &'a str)> {
        path.match_indices('/').find_map(|(at, _)| Some((self.archive(&path[..at]).ok()??, &path[at + 1..])))
    }

    /// The paths of an archive's files; `None` for any other file.
    pub fn members(&self, path: &str) -> Result<Option<Vec<String>>> {
        Ok(self.archive(path)?.map(|archive| archive.members.keys().map(|member| joined(path, member)).collect()))
    }

    /// A file's bytes as they were saved, gzipped or not.
    pub fn source(&self, path: &str) -> Option<Result<Source>> {
        self.store.source(path).or_else(|| self.inside(path).and_then(|(archive, member)| archive.source(member)))
    }

    /// In order.
    pub fn names_in(&self, folder: &str) -> Vec<String> {
        let mut names = match self.inside(&joined(folder, "")) {
            Some((archive, below)) => names_among(&archive.members, below.trim_end_matches('/')),
            None => self.store.names_in(folder),
        };
        names.retain(|name| !name.starts_with("._"));
        names.sort();
        names
    }
}

/// A recording's main file or its folder, among the other files.
#[derive(Clone)]
pub struct Place {
    pub files: Files,
    pub path: String,
    taken: Rc<RefCell<BTreeSet<String>>>,
    quoted: Rc<RefCell<BTreeSet<String>>>,
    /// About parts that might be another recording's.
    doubts: Rc<RefCell<Vec<Warning>>>,
    /// It was dropped by itself, and the recording that found it lies in a folder.
    is_loose: bool,
}

impl Place {
    pub fn new(files: &Files, path: &str) -> Self {
        let (taken, quoted, doubts) = Default::default();
        Self { files: files.clone(), path: path.to_owned(), taken, quoted, doubts, is_loose: false }
    }

    /// Another file of the same recording.
    pub(super) fn moved_to(&self, path: String) -> Self {
        Self { path, ..self.clone() }
    }

    /// The paths of the files that reading has taken so far, whether or not it succeeded.
    pub fn parts(&self) -> Vec<String> {
        self.taken.borrow().iter().cloned().collect()
    }

    /// Another file's name, or text from this one, as a message quotes it. It could name a person, so it is listed.
    pub(super) fn quote(&self, text: &str) -> String {
        self.quoted.borrow_mut().insert(text.to_owned());
        crate::text::quoted(text)
    }

    /// What messages about this recording have [quoted](Self::quote) so far.
    pub(crate) fn quoted(&self) -> Vec<String> {
        self.quoted.borrow().iter().cloned().collect()
    }

    /// The file's bytes, unpacked.
    pub fn source(&self) -> Result<Source> {
        let absent = || Err(Problem::new("there is no such file", "Check the path, or choose it again."));
        let source = self.files.source(&self.path).unwrap_or_else(absent)?;
        if source.up_to(0, 3)? == b"\x1f\x8b\x08" { self.files.unpacked(&self.path, &source) } else { Ok(source) }
    }

    /// As [`Self::source`], for a file that belongs to the recording.
    pub(super) fn take(&self) -> Result<Source> {
        if self.taken.borrow_mut().insert(self.path.clone()) && self.is_loose {
            self.doubts.borrow_mut().push(warning!(
                "its folder has no {}, so used the one that was added by itself. Check that it is this recording's.",
                self.quote(self.name())
            ));
        }
        let source = self.source()?;
        // Reading the end tests an archived file's checksum.
        source.up_to(source.size().saturating_sub(1), 1)?;
        Ok(source)
    }

    /// What was doubtful about the parts that were taken since the last call.
    pub(super) fn take_doubts(&self) -> Vec<Warning> {
        self.doubts.take()
    }

    pub fn name(&self) -> &str {
        name_of(&self.path)
    }

    /// The other files in its folder whose names pass.
    pub(super) fn neighbours(&self, passes: impl Fn(&str) -> bool) -> Vec<Self> {
        let folder = folder_of(&self.path);
        let names = self.files.names_in(folder).into_iter().filter(|name| name != self.name() && passes(name));
        names.map(|name| self.moved_to(joined(folder, &name))).collect()
    }

    /// The file of this name in any case: in its folder, or else dropped by itself afterwards. A header may give a
    /// whole path from the machine that wrote it, which is not followed.
    pub(super) fn beside(&self, written: &str) -> Option<Self> {
        let name = last_name(written);
        self.in_own_folder(name).or_else(|| {
            let is_there = !folder_of(&self.path).is_empty() && self.files.source(name).is_some();
            is_there.then(|| Self { is_loose: true, ..self.moved_to(name.to_owned()) })
        })
    }

    fn in_own_folder(&self, name: &str) -> Option<Self> {
        let exact = joined(folder_of(&self.path), name);
        if self.files.source(&exact).is_some() {
            return (exact != self.path).then(|| self.moved_to(exact));
        }
        self.neighbours(|other| other.eq_ignore_ascii_case(name)).pop()
    }

    /// The part that a header names. People rename a recording's files and leave the header as it was, even to the name
    /// that another recording had, so its namesake with one of the `usual` extensions comes first.
    pub(super) fn part(&self, written: &str, usual: &[&str]) -> Option<Self> {
        let written = last_name(written);
        let named = self.beside(written);
        if named.is_some() && stem(written).eq_ignore_ascii_case(stem(&self.path)) {
            return named;
        }
        let Some(named) = named else { return usual.iter().find_map(|extension| self.with_extension(extension)) };
        let Some(namesake) = self.in_own_folder(&format!("{}.{}", stem(&self.path), extension(written))) else {
            return Some(named);
        };
        self.doubts.borrow_mut().push(warning!(
            "its header names {}, but read its namesake {}, since files are often renamed. Check that this is its own.",
            self.quote(named.name()),
            self.quote(namesake.name())
        ));
        Some(namesake)
    }

    /// The file beside it that differs only in its extension.
    pub(super) fn with_extension(&self, extension: &str) -> Option<Self> {
        self.beside(&format!("{}.{extension}", stem(&self.path)))
    }

    /// A small text file that belongs to the recording.
    pub(super) fn text(&self) -> Result<String> {
        let bytes = self.take()?.small(self.name())?;
        let text = super::text_of(&bytes).unwrap_or_else(|| super::encoding::eight_bit(&bytes));
        Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
    }

    /// The text of a file that may be in its folder; empty if it is not.
    pub(super) fn text_beside(&self, name: &str) -> Result<String> {
        self.in_own_folder(name).map_or(Ok(String::new()), |file| file.text())
    }
}
