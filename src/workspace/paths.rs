//! What the recordings' paths say of who is who, before any table and anything typed.

use super::state::{Entry, State, below_root, root_of};
use crate::notice::{Code, Notice};
use crate::study::Member;
use crate::study::design::guess::{self, Guess};
use crate::study::recipe::DesignKeys;
use std::collections::{BTreeSet, HashMap, HashSet};

/// Each entry's name, and its labels by the user's pattern, or else a saved study, or else the guess.
pub fn by_paths(state: &State, keys: &DesignKeys) -> Guess {
    let paths: Vec<Option<String>> = state.entries.iter().map(|entry| entry.numbered_path()).collect();
    let has_one_root = paths.iter().flatten().map(|path| root_of(path)).collect::<HashSet<_>>().len() == 1;
    let is_junk = |entry: &Entry| entry.is_unreadable() && entry.saved.is_none();
    let informing = |wanted: bool| {
        let own = state.entries.iter().zip(&paths).filter(|(entry, _)| is_junk(entry) == wanted);
        own.filter_map(|(_, path)| path.as_deref()).collect::<BTreeSet<&str>>()
    };
    let mut sound = informing(false);
    sound.extend(state.removed.iter().map(String::as_str));
    let namesakes = state.entries.iter().zip(&paths).filter(|(entry, _)| entry.namesakes > 0);
    let namesakes: HashSet<&str> = namesakes.filter_map(|(_, path)| path.as_deref()).collect();
    let (guessed, mut notices) = guess_all(&sound, &informing(true), &namesakes);

    let mut members = Vec::new();
    let mut missed = Vec::new();
    let mut names = HashMap::new();
    let mut is_guess_used = true;
    for (entry, path) in state.entries.iter().zip(&paths) {
        let own_guess = path.as_deref().and_then(|path| guessed.get(path)).cloned().unwrap_or_default();
        let path = path.as_deref().unwrap_or_default();
        let name = if has_one_root { below_root(path) } else { path };
        let mut member = match &entry.saved {
            Some(saved) => saved.member.clone(),
            None => Member { recording: name.to_owned(), ..own_guess.clone() },
        };
        if !entry.is_unreadable() {
            names.insert(own_guess.recording.clone(), member.recording.clone());
        }
        if let Some((_, pattern)) = &keys.pattern {
            match pattern.read(if path.is_empty() { &member.recording } else { path }) {
                Some(read) => member = Member { recording: member.recording, covariates: member.covariates, ..read },
                None => missed.extend((!is_junk(entry)).then(|| member.recording.clone())),
            }
        }
        is_guess_used &= (&member.subject, &member.condition) == (&own_guess.subject, &own_guess.condition);
        members.push(member);
    }
    for notice in &mut notices {
        notice.recordings = notice.recordings.iter().filter_map(|path| names.get(path).cloned()).collect();
    }
    notices.retain(|notice| is_guess_used && (notice.code != Code::UnlikePaths || !notice.recordings.is_empty()));
    if keys.pattern.is_some() {
        crate::study::design::settle(&mut members);
        notices = Vec::from_iter(Notice::about_any(missed, Code::PatternMisses));
    }
    Guess { members, notices }
}

/// The guess for each path. Loose files and folders are guessed apart, the fewer of them like the more; and neither
/// unreadable files nor later namesakes change the guess for any other.
fn guess_all<'a>(
    sound: &BTreeSet<&'a str>,
    junk: &BTreeSet<&'a str>,
    namesakes: &HashSet<&str>,
) -> (HashMap<&'a str, Member>, Vec<Notice>) {
    let first = || sound.iter().filter(|path| !namesakes.contains(*path));
    let are_mostly_loose = 2 * first().filter(|path| root_of(path).is_none()).count() > first().count();
    let is_usual =
        |path: &&str| sound.contains(path) && !namesakes.contains(path) && root_of(path).is_none() == are_mostly_loose;
    let paths: Vec<&str> = sound.union(junk).copied().collect();
    let marks: Vec<bool> = paths.iter().map(is_usual).collect();
    let root = paths.iter().copied().find(is_usual).and_then(root_of);
    let has_one_root = paths.iter().copied().filter(is_usual).all(|path| root_of(path) == root);
    let short = |path: &&'a str| if has_one_root && root_of(path) == root { below_root(path) } else { *path };
    let shortened: Vec<&str> = paths.iter().map(short).collect();
    let usual: Vec<&str> = shortened.iter().zip(&marks).filter(|(_, mark)| **mark).map(|(path, _)| *path).collect();
    let Guess { members, notices } = guess::beside(guess::guess(&usual), &shortened, &marks);
    (paths.into_iter().zip(members).collect(), notices)
}
