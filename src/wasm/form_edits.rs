//! The changes that the Analysis screen makes to a recipe. [`Recipe::check`] still decides what is allowed. What is added
//! here is that a new name reaches all that used the old one, and that a refusal speaks of fields, and not of TOML.

use super::formulas;
use super::renaming::{rename_band, rename_measures, rename_region};
use crate::measures::{named_bands, pairs};
use crate::prepare::{EPOCHS, PREPARE};
use crate::problem::{Problem, Result};
use crate::recording::regions;
use crate::settings::{Parameter, Shape, unknown_key};
use crate::study::Recipe;
use crate::study::recipe::{BAND, GENERAL, NAME, SPECTRUM};
use crate::text;
use serde::Deserialize;
use toml::{Table, Value};
use tsify::Tsify;

/// A part of the recipe that has settings.
#[derive(Clone, Copy, Deserialize, Tsify)]
#[serde(tag = "part", rename_all = "snake_case")]
pub enum FormPart {
    General,
    Prepare,
    Epochs,
    Spectrum,
    Measure { index: usize },
    Test { index: usize },
}

#[derive(Deserialize, Tsify)]
#[serde(tag = "edit", rename_all = "snake_case")]
pub enum FormEdit {
    /// With no value, the key is cleared. `label` is what the screen calls the field.
    Set {
        within: FormPart,
        key: String,
        label: String,
        #[tsify(type = "Value | null")]
        value: Option<Value>,
    },
    /// Adds the band if it is new.
    SetBand {
        name: String,
        #[tsify(type = "Value")]
        edges: Value,
    },
    RenameBand {
        from: String,
        to: String,
    },
    RemoveBand {
        name: String,
    },
    RenameRegion {
        from: String,
        to: String,
    },
    AddMeasure {
        kind: String,
    },
    RemoveMeasure {
        index: usize,
    },
    /// Rewrites a test's formula so that it has just these covariates.
    SetCovariates {
        test: usize,
        names: Vec<String>,
    },
}

/// The table of the recipe that comes of the edit. It has passed [`Recipe::check`].
pub(super) fn edited(recipe: &Recipe, edit: FormEdit) -> Result<Table> {
    let mut table = recipe.table();
    let mut old_names: Vec<&str> = recipe.measures.iter().map(|entry| entry.name.as_str()).collect();
    match edit {
        FormEdit::Set { within, key, label, value } => set(recipe, &mut table, within, &key, &label, value)?,
        FormEdit::SetBand { name, edges } => {
            let edges = accepted(&BAND, &format!("the band {}", text::quoted(&name)), &edges)?;
            section(&mut table, "bands").insert(name, edges);
        }
        FormEdit::RenameBand { from, to } => {
            check_new_name("band", &to, recipe.bands.iter().map(|band| band.name.as_str()))?;
            rename_band(&mut table, &old_names, &from, &to);
        }
        FormEdit::RemoveBand { name } => {
            check_band_is_unused(recipe, &name)?;
            section(&mut table, "bands").retain(|band, _| band != name);
        }
        FormEdit::RenameRegion { from, to } => {
            let own = recipe.regions.iter().map(|(name, _)| name.as_str());
            check_new_name("region", &to, own.chain(regions::FIVE).chain(["all"]))?;
            rename_region(&mut table, &old_names, &from, &to);
        }
        FormEdit::AddMeasure { kind } => add_measure(&mut table, &kind),
        FormEdit::RemoveMeasure { index } => {
            check_measure_can_go(recipe, index)?;
            entries(&mut table, "measure").remove(index);
            old_names.remove(index);
        }
        FormEdit::SetCovariates { test, names } => {
            let written = recipe.tests.get(test).ok_or_else(gone)?.settings.word("formula");
            let formula = formulas::with_covariates(written, &names)?;
            entry(&mut table, "test", test)?.insert("formula".into(), formula.into());
        }
    }
    // Repeats of one kind are named after the settings that differ, so any change can rename a measure.
    let new_names = measure_names(&table)?;
    let renamed: Vec<(&str, &str)> = old_names.into_iter().zip(new_names.iter().map(String::as_str)).collect();
    rename_measures(&mut table, &renamed);
    Recipe::check(table.clone())?;
    Ok(table)
}

fn gone() -> Problem {
    Problem::new("the recipe no longer has this part", "Choose it again.")
}

fn section<'a>(table: &'a mut Table, key: &str) -> &'a mut Table {
    table.get_mut(key).and_then(Value::as_table_mut).expect("a recipe's table has every section")
}

fn entries<'a>(table: &'a mut Table, key: &str) -> &'a mut Vec<Value> {
    table.entry(key).or_insert(Value::Array(Vec::new())).as_array_mut().expect("measures and tests are lists")
}

fn entry<'a>(table: &'a mut Table, key: &str, index: usize) -> Result<&'a mut Table> {
    entries(table, key).get_mut(index).and_then(Value::as_table_mut).ok_or_else(gone)
}

/// What the measures would be called, whatever the tests and the variants still call them.
fn measure_names(table: &Table) -> Result<Vec<String>> {
    let mut measuring = table.clone();
    measuring.retain(|key, _| !["test", "robustness"].contains(&key));
    Ok(Recipe::check(measuring)?.measures.into_iter().map(|entry| entry.name).collect())
}

fn set(
    recipe: &Recipe,
    table: &mut Table,
    within: FormPart,
    key: &str,
    label: &str,
    value: Option<Value>,
) -> Result<()> {
    let (parameters, settings): (Vec<Parameter>, &mut Table) = match within {
        FormPart::General => (GENERAL.to_vec(), table),
        FormPart::Prepare => (PREPARE.to_vec(), section(table, "prepare")),
        FormPart::Epochs => (EPOCHS.to_vec(), section(table, "epochs")),
        FormPart::Spectrum => (SPECTRUM.to_vec(), section(table, "spectrum")),
        FormPart::Measure { index } => {
            let own = recipe.measures.get(index).ok_or_else(gone)?.definition.parameters;
            ([own, &[NAME]].concat(), entry(table, "measure", index)?)
        }
        FormPart::Test { index } => {
            let own = recipe.tests.get(index).ok_or_else(gone)?.definition.parameters;
            (own.to_vec(), entry(table, "test", index)?)
        }
    };
    let parameter = parameters.iter().find(|parameter| parameter.key == key);
    let parameter = parameter.ok_or_else(|| unknown_key("the form", key, parameters.iter().map(|own| own.key)))?;
    match value {
        Some(value) => settings.insert(key.into(), accepted(parameter, label, &value)?),
        None => settings.remove(key),
    };
    // A window with no events could not be measured.
    if key == "events" && settings.get(key).and_then(Value::as_array).is_none_or(Vec::is_empty) {
        settings.retain(|own, _| !["events", "window", "baseline"].contains(&own));
    }
    let is_paired = settings.get("paired").and_then(Value::as_bool) == Some(true);
    if is_paired && (settings.contains_key("formula") || settings.contains_key("term")) {
        return Err(Problem::new(
            "a paired test cannot also have a formula or a term",
            "To compare conditions with a formula, leave Paired off and choose the term condition.",
        ));
    }
    Ok(())
}

/// As [`Parameter::accept`], with a refusal in the words of a form.
fn accepted(parameter: &Parameter, label: &str, value: &Value) -> Result<Value> {
    parameter.accept(value).ok_or_else(|| {
        let remedy = match parameter.shape {
            Shape::Range(low, high) => format!("Give two numbers from {low} to {high}, the lower one first."),
            Shape::Text => "Type some text.".to_owned(),
            _ => format!("Give {}.", parameter.expectation()),
        };
        Problem::new(format!("{label} cannot be {}", as_typed(value)), remedy)
    })
}

fn as_typed(value: &Value) -> String {
    match value {
        Value::String(typed) if typed.is_empty() => "empty".to_owned(),
        Value::String(typed) => text::quoted(typed),
        Value::Array(ends) => ends.iter().map(as_typed).collect::<Vec<_>>().join(" to "),
        other => text::shortened(&other.to_string(), 40),
    }
}

fn check_new_name<'a>(noun: &str, name: &str, mut taken: impl Iterator<Item = &'a str>) -> Result<()> {
    if name.trim().is_empty() {
        return Err(Problem::new(format!("a {noun} needs a name"), "Type one."));
    }
    if name.contains('/') {
        return Err(Problem::new(format!("a {noun}'s name cannot have a slash"), "A slash stands for a ratio."));
    }
    if taken.any(|other| other == name) {
        return Err(Problem::new(format!("there is already a {noun} {}", text::quoted(name)), "Choose another name."));
    }
    Ok(())
}

fn check_band_is_unused(recipe: &Recipe, band: &str) -> Result<()> {
    let users = recipe.measures.iter().filter(|entry| named_bands(&entry.settings).contains(&band));
    let titles: Vec<&str> = users.map(|entry| entry.title.as_str()).collect();
    if titles.is_empty() {
        return Ok(());
    }
    let cause = format!("the band {} is used by {}", text::quoted(band), text::list(titles));
    Err(Problem::new(cause, "Choose another band there first."))
}

fn check_measure_can_go(recipe: &Recipe, index: usize) -> Result<()> {
    let leaving = recipe.measures.get(index).ok_or_else(gone)?;
    if recipe.measures.len() == 1 {
        return Err(Problem::new("a recipe needs at least one measure", "Add another before you remove this one."));
    }
    let others = || recipe.measures.iter().enumerate().filter(|(other, _)| *other != index);
    let is_only_its = |wanted: &&str| others().all(|(_, entry)| !wanted.starts_with(entry.name.as_str()));
    match recipe.tests.iter().find(|test| test.settings.names("measures").iter().any(is_only_its)) {
        Some(test) => Err(Problem::new(
            format!("{} is used by the test {}", leaving.title, text::quoted(test.definition.title)),
            "Take it out of that test's measures first.",
        )),
        None => Ok(()),
    }
}

/// A repeat whose settings do not yet tell it apart is given a numbered name.
fn add_measure(table: &mut Table, kind: &str) {
    let measures = entries(table, "measure");
    let index = measures.len();
    let mut added = Table::from_iter([("kind".to_owned(), Value::from(kind))]);
    // It is off where a recipe does not name it, so that those already written keep their values.
    added.extend((kind == pairs::PHASE_LOCKING.kind).then(|| (pairs::BATCHED.key.to_owned(), true.into())));
    measures.push(added.into());
    for number in 2..index + 3 {
        if measure_names(table).is_ok() {
            return;
        }
        if let Ok(added) = entry(table, "measure", index) {
            added.insert("name".into(), format!("{kind}_{number}").into());
        }
    }
}
