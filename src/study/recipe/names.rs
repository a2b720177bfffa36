//! What each measure is called in the tables.

use super::MeasureEntry;
use crate::measures::Definition;
use crate::measures::common::BANDS;
use crate::measures::curves::INTERVAL;
use crate::problem::{Problem, Result};
use crate::settings::Settings;
use crate::text;
use toml::Value;

/// Tells repeats of one kind apart by the settings in which they differ.
pub fn named(measures: Vec<(&'static Definition, Settings)>) -> Result<Vec<MeasureEntry>> {
    let mut entries: Vec<MeasureEntry> = Vec::new();
    for (definition, settings) in &measures {
        let twins = || measures.iter().filter(|(other, _)| other.kind == definition.kind).map(|(_, settings)| settings);
        let differs = |(key, value): &(&String, &Value)| {
            !["name", "bands", "time_course", crate::measures::pairs::BATCHED.key].contains(&key.as_str())
                && twins().any(|twin| twin.table().get(*key) != Some(value))
        };
        let spelt = |value: &Value| {
            value
                .as_float()
                .map_or_else(|| value.to_string().replace(['"', '[', ']', ' '], ""), |number| number.to_string())
        };
        let differing: Vec<(&String, String)> =
            settings.table().iter().filter(differs).map(|(key, value)| (key, spelt(value))).collect();
        let suffix =
            |(key, value): &(&String, String)| format!("_{key}{}{value}", if key.len() > 1 { "_" } else { "" });
        let name = match settings.word("name") {
            "" => format!("{}{}", definition.kind, differing.iter().map(suffix).collect::<String>()),
            name => name.to_owned(),
        };
        let shares_band = |other: &Settings| {
            let (own, others) = (settings.names("bands"), other.names("bands"));
            let absent_means_all = definition.parameters.contains(&BANDS);
            own == others
                || own.iter().any(|band| others.contains(band))
                || (absent_means_all && (own.is_empty() || others.is_empty()))
        };
        if entries.iter().any(|entry| {
            entry.name == name && (entry.definition.kind != definition.kind || shares_band(&entry.settings))
        }) {
            return Err(Problem::new(
                format!("two measures would both be called {}", text::quoted(&name)),
                "Remove one, or give it a name of its own.",
            ));
        }
        let details =
            differing.iter().filter(|(key, _)| *key != INTERVAL.key).map(|(key, value)| format!("{key}={value}"));
        let interval = settings.range(INTERVAL.key).map(|own| format!(" at {}", text::milliseconds_between(own)));
        let is_refined = settings.table().get("refined_composite") == Some(&true.into());
        let plain = if is_refined {
            format!("Refined composite {}", definition.title.to_lowercase())
        } else {
            definition.title.to_owned()
        };
        let title = match Vec::from_iter(details).join(", ") {
            details if details.is_empty() => format!("{plain}{}", interval.unwrap_or_default()),
            details => format!("{plain}{} ({details})", interval.unwrap_or_default()),
        };
        entries.push(MeasureEntry { definition, settings: settings.clone(), name, title });
    }
    Ok(entries)
}
