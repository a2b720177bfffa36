//! What the page asks before anything is measured: forms, recipes, companion files and who is who.

use super::{Thrown, from_js, to_js};
use crate::formats::channel_list::ChannelList;
use crate::formats::edf;
use crate::lessons::{CHILDREN, LESSONS, Lesson};
use crate::measures::{Definition, MEASURES};
use crate::prepare::{EPOCHS, PREPARE};
use crate::problem::Warning;
use crate::settings::Parameter;
use crate::simulate;
use crate::study::cohort::participants::Participants;
use crate::study::cohort::{checks, codes, propose};
use crate::study::recipe::{BUILT_IN, GENERAL, NAME, SPECTRUM};
use crate::study::{Facts, Member, Recipe, TESTS, TestDefinition, saved};
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

#[derive(Serialize)]
pub(super) struct Checked {
    toml: String,
    table: toml::Table,
    /// Changes when the recordings must be measured again.
    key: String,
}

impl From<&Recipe> for Checked {
    fn from(recipe: &Recipe) -> Self {
        Self { toml: recipe.toml(), table: recipe.table(), key: recipe.measuring_key().to_string() }
    }
}

#[wasm_bindgen]
pub fn catalogue() -> JsValue {
    #[derive(Serialize)]
    struct Catalogue {
        version: &'static str,
        lessons: &'static [Lesson],
        children: usize,
        measures: &'static [Definition],
        tests: &'static [TestDefinition],
        general: &'static [Parameter],
        prepare: &'static [Parameter],
        epochs: &'static [Parameter],
        spectrum: &'static [Parameter],
        name: Parameter,
        recipes: Vec<(&'static str, Checked)>,
    }
    let recipes =
        BUILT_IN.iter().filter_map(|(name, _)| Some((*name, Checked::from(&Recipe::built_in(name)?)))).collect();
    to_js(&Catalogue {
        version: crate::VERSION,
        lessons: &LESSONS,
        children: CHILDREN,
        measures: MEASURES,
        tests: TESTS,
        general: GENERAL,
        prepare: PREPARE,
        epochs: EPOCHS,
        spectrum: SPECTRUM,
        name: NAME,
        recipes,
    })
}

/// `recipe` is TOML, or the table that the forms edit.
#[wasm_bindgen(js_name = checkRecipe)]
pub fn check_recipe(recipe: JsValue) -> Thrown<JsValue> {
    let recipe = match recipe.as_string() {
        Some(toml) => Recipe::parse("The recipe", &toml)?,
        None => Recipe::check(from_js(recipe)?).map_err(|problem| problem.in_file("The recipe"))?,
    };
    Ok(to_js(&Checked::from(&recipe)))
}

#[wasm_bindgen(js_name = readChannelNames)]
pub fn read_channel_names(text: &str) -> Thrown<JsValue> {
    Ok(to_js(&ChannelList::read("The pasted names", text.as_bytes())?))
}

/// Who each recording belongs to, by its path, a saved study, the participants table and the user's edits, in that order.
#[wasm_bindgen]
pub fn roster(recordings: JsValue, participants: JsValue, recipe: &str, wants_codes: bool) -> Thrown<JsValue> {
    #[derive(Deserialize)]
    struct Listed {
        path: String,
        facts: Option<Facts>,
        /// As a saved study has it.
        saved: Option<Member>,
        subject: Option<String>,
        group: Option<String>,
        condition: Option<String>,
    }
    #[derive(Serialize)]
    struct Roster<'a> {
        members: &'a [Member],
        /// For each member, its parts with the annotation that each is within.
        tasks: Vec<Vec<(Member, Option<String>)>>,
        unmatched: Vec<Warning>,
        warnings: Vec<Warning>,
        annotated: Vec<&'a str>,
    }
    let (listed, participants, recipe): (Vec<Listed>, Option<Participants>, _) =
        (from_js(recordings)?, from_js(participants)?, Recipe::parse("", recipe)?);
    let mut members = propose::propose(&listed.iter().map(|listed| listed.path.clone()).collect::<Vec<_>>());
    members
        .iter_mut()
        .zip(&listed)
        .for_each(|(member, listed)| listed.saved.iter().for_each(|saved| member.clone_from(saved)));
    let mut unmatched = participants.map(|table| table.apply(&mut members)).unwrap_or_default();
    for (member, listed) in members.iter_mut().zip(&listed) {
        for (field, edit) in [
            (&mut member.subject, &listed.subject),
            (&mut member.group, &listed.group),
            (&mut member.condition, &listed.condition),
        ] {
            edit.iter().for_each(|edit| field.clone_from(edit));
        }
    }
    if wants_codes {
        codes::replace_names(&mut members);
        unmatched.truncate(1);
        unmatched
            .fill(Warning("Some participants or recordings are unmatched. Turn the codes off to see which.".into()));
    }
    let described = members
        .iter()
        .zip(&listed)
        .filter_map(|(member, listed)| Some(checks::Described::before_run(member, listed.facts.as_ref()?, &recipe)));
    let warnings = checks::comparable(&described.collect::<Vec<_>>()).1;
    let facts: Vec<&Facts> = listed.iter().filter_map(|listed| listed.facts.as_ref()).collect();
    let annotated = propose::annotated_conditions(&facts, recipe.epochs.maybe_number("seconds").unwrap_or(1.0));
    let tasks =
        members.iter().map(|member| propose::by_annotation(member, &recipe.epochs.names("conditions"))).collect();
    Ok(to_js(&Roster { members: &members, tasks, unmatched, warnings, annotated }))
}

/// A simulated child's path and EDF file.
#[wasm_bindgen(js_name = simulatedRecording)]
pub fn simulated_recording(index: usize, seconds: f64) -> Thrown<js_sys::Array> {
    let (child, mut bytes) = (&simulate::cohort(index + 1, 1)[index], Vec::new());
    edf::write(&child.recording(seconds), |piece| {
        bytes.extend_from_slice(piece);
        Ok(())
    })?;
    Ok(js_sys::Array::of2(&child.path().into(), &js_sys::Uint8Array::from(&bytes[..])))
}

#[wasm_bindgen(js_name = simulatedParticipants)]
pub fn simulated_participants(count: usize) -> String {
    simulate::participants(&simulate::cohort(count, 1))
}

/// For each of a saved study's recordings, its place among the dropped ones, or null.
#[wasm_bindgen]
pub fn rejoin(entries: JsValue, dropped: JsValue) -> Thrown<JsValue> {
    Ok(to_js(&saved::rejoin(&from_js::<Vec<_>>(entries)?, &from_js::<Vec<_>>(dropped)?)))
}
