//! The study file's own types, which change only with its [`VERSION`]. They mirror the types that the program works
//! with, so that a change to one of those stops the build here instead of changing the file.
//!
//! Version 1 also held cache keys, which are skipped on reading, and had no `origins` or `quality`. Version 2
//! had no variants, version 3 no reader's notes or montages, and version 4 no sources.

mod contents;
mod outcome;

use super::outcomes::without_trials;
use super::{CONTENTS, MEDIA_TYPE, Snapshot, TRIALS, VERSION, damaged, outcome_name, without_samples};
use crate::formats::packing::pack_one_by_one;
use crate::problem::{Problem, Result};
use crate::study::{Outcome, Trials};
use serde::Deserialize;
use std::collections::BTreeMap;

trait Stored {
    type Live;
    fn store(live: Self::Live) -> Self;
    fn load(self) -> Self::Live;
}

macro_rules! stored_as_they_are {
    ($($plain:ty),+) => {$(
        impl Stored for $plain {
            type Live = Self;
            fn store(live: Self) -> Self {
                live
            }
            fn load(self) -> Self {
                self
            }
        }
    )+};
}
stored_as_they_are!(bool, char, u32, u64, usize, f32, f64, [f64; 3], String, BTreeMap<String, String>, BTreeMap<String, bool>);

impl<S: Stored> Stored for Vec<S> {
    type Live = Vec<S::Live>;
    fn store(live: Self::Live) -> Self {
        live.into_iter().map(S::store).collect()
    }
    fn load(self) -> Self::Live {
        self.into_iter().map(S::load).collect()
    }
}

impl<S: Stored> Stored for Option<S> {
    type Live = Option<S::Live>;
    fn store(live: Self::Live) -> Self {
        live.map(S::store)
    }
    fn load(self) -> Self::Live {
        self.map(S::load)
    }
}

impl Stored for BTreeMap<String, outcome::Trial> {
    type Live = BTreeMap<String, crate::study::trials::Trial>;
    fn store(live: Self::Live) -> Self {
        live.into_iter().map(|(name, trial)| (name, Stored::store(trial))).collect()
    }
    fn load(self) -> Self::Live {
        self.into_iter().map(|(name, trial)| (name, trial.load())).collect()
    }
}

impl<A: Stored, B: Stored> Stored for (A, B) {
    type Live = (A::Live, B::Live);
    fn store((a, b): Self::Live) -> Self {
        (A::store(a), B::store(b))
    }
    fn load(self) -> Self::Live {
        (self.0.load(), self.1.load())
    }
}

/// Declares a stored type field by field, or variant by variant, with its conversions to and from the live one.
macro_rules! stored {
    ($(#[$meta:meta])* struct $name:ident for $live:path { $($field:ident: $kind:ty),+ $(,)? }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        $(#[$meta])*
        pub(super) struct $name {
            $($field: $kind),+
        }

        impl Stored for $name {
            type Live = $live;
            fn store(live: $live) -> Self {
                Self { $($field: Stored::store(live.$field)),+ }
            }
            fn load(self) -> $live {
                Self::Live { $($field: self.$field.load()),+ }
            }
        }
    };
    ($(#[$meta:meta])* enum $name:ident for $live:path { $($variant:ident $(($value:ident: $kind:ty))?),+ $(,)? }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        $(#[$meta])*
        pub(super) enum $name {
            $($variant $(($kind))?),+
        }

        impl Stored for $name {
            type Live = $live;
            fn store(live: $live) -> Self {
                use $live as Live;
                match live {
                    $(Live::$variant $(($value))? => Self::$variant $(($value))?),+
                }
            }
            fn load(self) -> $live {
                use $live as Live;
                match self {
                    $(Self::$variant $(($value))? => Live::$variant $(($value))?),+
                }
            }
        }
    };
    (struct $name:ident($kind:ty) for $live:path) => {
        #[derive(serde::Serialize, serde::Deserialize, Default)]
        #[serde(transparent)]
        pub(super) struct $name($kind);

        impl Stored for $name {
            type Live = $live;
            fn store(live: $live) -> Self {
                Self(Stored::store(live.0))
            }
            fn load(self) -> $live {
                $live(self.0.load())
            }
        }
    };
}
use stored;

pub fn write(
    snapshot: &Snapshot,
    outcome: impl Fn(usize) -> Result<Outcome>,
    sink: &mut dyn FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let recipe = snapshot.study.checked_recipe()?;
    let contents = contents::Contents {
        version: VERSION,
        written_by: format!("Entrospect {}", crate::VERSION),
        study: Stored::store(snapshot.study.clone()),
        origins: Stored::store(snapshot.origins.clone()),
        quality: Stored::store(snapshot.quality.clone()),
        notes: Stored::store(snapshot.notes.clone()),
        montages: Stored::store(snapshot.montages.clone()),
    };
    let first =
        [("mimetype", MEDIA_TYPE.into()), (CONTENTS, serde_json::to_vec_pretty(&contents).expect("plain data"))];
    let subjects = Vec::from_iter(snapshot.study.recordings.iter().map(|entry| &entry.member.subject));
    let is_of_one_person = subjects.iter().all(|subject| *subject == subjects[0]);
    let outcomes = (0..snapshot.study.measured().count()).map(|number| {
        let own = without_samples(outcome(number)?, &recipe);
        Ok((outcome_name(number), encode(if is_of_one_person { own } else { without_trials(own, &recipe) })))
    });
    let trials = snapshot.trials.iter().any(|trials| !trials.by_variant.is_empty()).then(|| {
        let mut bytes = Vec::new();
        ciborium::into_writer(&Vec::<outcome::Trials>::store(snapshot.trials.clone()), &mut bytes).expect("plain data");
        (TRIALS, bytes)
    });
    let named = |(name, bytes): (&str, Vec<u8>)| Ok((name.to_owned(), bytes));
    pack_one_by_one(first.into_iter().map(named).chain(outcomes).chain(trials.map(named)), sink)
}

/// Of `variants.cbor`, which has an entry for each of the `measured` parts.
pub fn read_trials(bytes: &[u8], measured: usize) -> Result<Vec<Trials>> {
    let trials: Vec<outcome::Trials> =
        ciborium::from_reader(bytes).map_err(|_| damaged("its variants cannot be read"))?;
    if trials.len() == measured { Ok(trials.load()) } else { Err(damaged("its lists differ in length")) }
}

/// Of `study.json`, in any version so far.
pub fn read_contents(bytes: &[u8]) -> Result<Snapshot> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u64,
    }
    let version = serde_json::from_slice::<Versioned>(bytes).map_err(damaged)?.version;
    if version > VERSION {
        return Err(Problem::new(
            format!("the study file is of version {version}, and this Entrospect reads up to version {VERSION}"),
            "Open it with the Entrospect that saved it, or a newer one.",
        ));
    }
    let contents: contents::Contents = serde_json::from_slice(bytes).map_err(damaged)?;
    let mut snapshot = Snapshot {
        study: contents.study.load(),
        origins: contents.origins.load(),
        quality: contents.quality.load(),
        notes: contents.notes.load(),
        montages: contents.montages.load(),
        ..Snapshot::default()
    };
    if version == 1 {
        snapshot.study.recipe = crate::compat::with_followed_study(&snapshot.study.recipe);
    }
    let is_whole = snapshot.origins.as_ref().is_none_or(|origins| {
        origins.recordings.len() == snapshot.study.recordings.len()
            && origins.tables.iter().all(|(table, _)| table.rows.iter().all(|row| row.len() == table.header.len()))
    });
    if is_whole { Ok(snapshot) } else { Err(damaged("its lists differ in length")) }
}

pub fn encode(outcome: Outcome) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(&outcome::Outcome::store(outcome), &mut bytes).expect("plain data");
    bytes
}

pub fn decode(bytes: &[u8]) -> Option<Outcome> {
    ciborium::from_reader(bytes).ok().map(outcome::Outcome::load)
}
