//! A recipe's sections, taken out of its table one by one.

use super::Regions;
use crate::measures::Band;
use crate::problem::{Problem, Result};
use crate::settings::{Parameter, Settings, Shape};
use crate::text;
use toml::{Table, Value};

pub(crate) const BAND: Parameter = Parameter::new("band", "Band", Shape::Range(0.05, 1e5), "");
const REGION: Parameter = Parameter::new("region", "Region", Shape::Names, "");
const MAX_ENTRIES: usize = 200;

pub fn section(table: &mut Table, key: &str) -> Result<Option<Table>> {
    match table.remove(key) {
        None => Ok(None),
        Some(Value::Table(section)) => Ok(Some(section)),
        Some(_) => Err(Problem::new(
            format!("{key} is not a section"),
            format!("Write [{key}] on a line of its own, with its keys below."),
        )),
    }
}

pub fn bands(typed: Table) -> Result<Vec<Band>> {
    if typed.len() > MAX_ENTRIES {
        return Err(Problem::new(format!("the recipe has {} bands", typed.len()), format!("Keep to {MAX_ENTRIES}.")));
    }
    let band = |(name, value): (String, Value)| {
        let ends: Vec<f64> = BAND
            .accept(&value)
            .and_then(|ends| ends.try_into().ok())
            .ok_or_else(|| BAND.refusal("[bands]", &name, &value))?;
        Ok(Band { name, low: ends[0], high: ends[1] })
    };
    typed.into_iter().map(band).collect()
}

pub fn regions(table: &mut Table, key: &str) -> Result<Regions> {
    let region = |(name, value): (String, Value)| {
        let channels = value.clone().try_into().map_err(|_| REGION.refusal(&format!("[{key}]"), &name, &value))?;
        Ok((name, channels))
    };
    section(table, key)?.unwrap_or_default().into_iter().map(region).collect()
}

/// The `[[key]]` sections, each with the definition that its kind names.
pub fn entries<D: 'static>(
    table: &mut Table,
    key: &str,
    known: impl Iterator<Item = &'static D> + Clone,
    describe: impl Fn(&D) -> (&'static str, Vec<Parameter>),
) -> Result<Vec<(&'static D, Settings)>> {
    let misshapen = || {
        Problem::new(
            format!("{key} is not a list of up to {MAX_ENTRIES} sections"),
            format!("Start each with [[{key}]], in double brackets."),
        )
    };
    let typed: Vec<Table> = table
        .remove(key)
        .map_or(Ok(Vec::new()), Value::try_into)
        .ok()
        .filter(|typed| typed.len() <= MAX_ENTRIES)
        .ok_or_else(misshapen)?;
    let entry = |mut typed: Table| {
        let kind = typed.remove("kind").and_then(|kind| kind.try_into::<String>().ok()).unwrap_or_default();
        let definition = known.clone().find(|definition| describe(definition).0 == kind).ok_or_else(|| {
            let cause = if kind.is_empty() {
                format!("a [[{key}]] has no kind")
            } else {
                format!("there is no {key} of the kind {}", text::quoted(&kind))
            };
            Problem::new(cause, text::suggestion(&kind, known.clone().map(|definition| describe(definition).0)))
        })?;
        Ok((definition, Settings::check(&format!("the {key} {kind}"), &typed, &describe(definition).1)?))
    };
    typed.into_iter().map(entry).collect()
}
