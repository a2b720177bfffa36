//! The dropped files, as a worker holds them.

use super::clinical::Described;
use super::opened::Opened;
use super::setup::Checked;
use super::{Thrown, from_js, source, to_js};
use crate::clinical::Reference;
use crate::formats::channel_list::ChannelList;
use crate::formats::{self, Assumptions, Files, Place, Source, Store, files, parts, table};
use crate::problem::{Problem, Result};
use crate::study::cohort::participants::Participants;
use crate::study::companion::{self, Companion};
use crate::study::{Facts, saved};
use serde::Serialize;
use std::collections::BTreeMap;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

struct Blobs(BTreeMap<String, Blob>);

impl Store for Blobs {
    fn source(&self, path: &str) -> Option<Result<Source>> {
        self.0.get(path).map(|blob| Ok(source(blob.clone())))
    }

    fn names_in(&self, folder: &str) -> Vec<String> {
        files::names_among(&self.0, folder)
    }
}

#[wasm_bindgen]
pub struct Shelf(Files);

#[wasm_bindgen]
impl Shelf {
    #[wasm_bindgen(constructor)]
    pub fn new(paths: Vec<String>, blobs: Vec<Blob>) -> Self {
        Self(Files::new(Blobs(paths.into_iter().zip(blobs).collect())))
    }

    pub(super) fn place(&self, path: &str) -> Place {
        Place::new(&self.0, path)
    }

    pub fn list(&self, paths: Vec<String>) -> JsValue {
        to_js(&parts::list(&self.0, "", paths))
    }

    /// A recording's facts or its problem, with the files that it was read from.
    pub fn inspect(&self, path: &str, assumptions: JsValue) -> Thrown<JsValue> {
        #[derive(Serialize)]
        struct Inspected {
            #[serde(skip_serializing_if = "Option::is_none")]
            facts: Option<Facts>,
            #[serde(skip_serializing_if = "Option::is_none")]
            problem: Option<Problem>,
            parts: Vec<String>,
        }
        let (place, assumptions): (_, Assumptions) = (self.place(path), from_js(assumptions)?);
        let facts = companion::refuse_by_name(path).and_then(|()| Facts::of(&formats::open_at(&place, &assumptions)?));
        Ok(to_js(&Inspected { problem: facts.as_ref().err().cloned(), facts: facts.ok(), parts: place.parts() }))
    }

    pub fn open(&self, path: &str, assumptions: JsValue) -> Thrown<Opened> {
        Ok(Opened::new(formats::open_at(&self.place(path), &from_js(assumptions)?)?))
    }

    /// Nothing for a file that is not text.
    pub fn preview(&self, path: &str, choices: JsValue) -> Thrown<JsValue> {
        let source = self
            .place(path)
            .source()
            .ok()
            .filter(|source| source.up_to(0, 4096).is_ok_and(|head| formats::text_of(&head).is_some()));
        Ok(to_js(&source.map(|source| Ok::<_, JsValue>(table::preview(source, &from_js(choices)?)?)).transpose()?))
    }

    pub fn hash(&self, parts: Vec<String>) -> Thrown<String> {
        Ok(saved::content_hash(&self.0, &parts)?)
    }

    #[wasm_bindgen(js_name = isStudy)]
    pub fn is_study(&self, path: &str) -> bool {
        saved::is_study(&self.place(path))
    }

    pub fn study(&self, path: &str) -> Thrown<js_sys::Array> {
        super::results::opened(&saved::Opened::new(self.place(path).source()?)?)
    }

    /// What a file that is not a recording is.
    pub fn companion(&self, path: &str) -> Thrown<JsValue> {
        #[derive(Serialize)]
        #[serde(tag = "is", content = "value", rename_all = "snake_case")]
        enum Read {
            Recipe(Checked),
            Channels(ChannelList),
            Participants(Participants),
            Reference(Described),
            Other,
        }
        let read = || {
            let source = self.place(path).source()?;
            if Reference::recognises(&source.up_to(0, 256)?) {
                return Ok(Read::Reference(Described::new(&Reference::read(&source.small("reference")?)?)?));
            }
            Ok::<_, Problem>(match companion::read(files::name_of(path), &source)? {
                Some(Companion::Recipe(recipe)) => Read::Recipe(Checked::from(&*recipe)),
                Some(Companion::Channels(channels)) => Read::Channels(channels),
                Some(Companion::Participants(participants)) => Read::Participants(participants),
                None => Read::Other,
            })
        };
        Ok(to_js(&read().map_err(|problem| problem.in_file(path))?))
    }
}
