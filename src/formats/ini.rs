//! Headers of `key=value` lines under `[section]` headings, with free text among them.

use super::sheet;
use std::collections::HashMap;

/// Values by section and key, both in lower case.
pub struct Ini(HashMap<(String, String), String>);

impl Ini {
    pub fn parse(text: &str) -> Self {
        let (mut section, mut values) = (String::new(), HashMap::new());
        for line in text.lines().map(str::trim).filter(|line| !line.starts_with(';')) {
            if let Some(name) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                section = name.to_lowercase();
            } else if let Some((key, value)) = line.split_once('=') {
                values.insert((section.clone(), key.trim().to_lowercase()), value.trim().to_owned());
            }
        }
        Self(values)
    }

    /// Empty if absent.
    pub fn get(&self, section: &str, key: &str) -> &str {
        self.0.get(&(section.to_owned(), key.to_owned())).map_or("", String::as_str)
    }

    /// Its keys with their values, in no order.
    pub fn section<'a>(&'a self, name: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let entries = self.0.iter().filter(move |((section, _), _)| section == name);
        entries.map(|((_, key), value)| (key.as_str(), value.as_str()))
    }

    pub fn number(&self, section: &str, key: &str) -> Option<f64> {
        sheet::number(self.get(section, key))
    }
}
