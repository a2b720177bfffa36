//! `[robustness]`: keys of the recipe, each with the values to try, and the recipes that come of every combination.

use super::Recipe;
use crate::measures::Form;
use crate::problem::{Problem, Result};
use crate::settings::unknown_key;
use crate::text;
use toml::{Table, Value};

pub(super) const SECTION: &str = "robustness";
const MOST_VARIANTS: usize = 256;
/// As a value to try, it takes the key out of the recipe.
const NONE: &str = "none";
const VARIED_SECTIONS: [&str; 5] = ["prepare", "epochs", "spectrum", "bands", "measure"];

/// One value for each of the varied keys.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variant(pub Table);

impl Variant {
    /// The same for the same choices in any order, and TOML that [`Self::parse`] reads.
    pub fn name(&self) -> String {
        let mut choices = Vec::from_iter(self.0.clone());
        choices.sort_by(|a, b| a.0.cmp(&b.0));
        Table::from_iter(choices).to_string()
    }

    pub fn parse(name: &str) -> Option<Self> {
        name.parse().ok().map(Self)
    }

    /// The value of a key, as tables and figures show it.
    pub fn shown(&self, key: &str) -> String {
        self.0.get(key).map_or(String::new(), shown)
    }
}

fn shown(value: &Value) -> String {
    match value {
        Value::String(word) => word.clone(),
        Value::Float(number) => number.to_string(),
        Value::Array(items) => Vec::from_iter(items.iter().map(shown)).join(" "),
        other => other.to_string(),
    }
}

/// With dotted keys, whether or not they were written in quotes, and each value once.
fn flattened(prefix: &str, typed: Table, into: &mut Table) -> Result<()> {
    for (key, value) in typed {
        let key = format!("{prefix}{key}");
        match value {
            Value::Table(inner) => flattened(&format!("{key}."), inner, into)?,
            Value::Array(values) if !values.is_empty() => {
                let mut once: Vec<Value> = Vec::new();
                for value in values {
                    once.extend(once.iter().all(|own| shown(own) != shown(&value)).then_some(value));
                }
                into.insert(key, once.into());
            }
            _ => {
                let cause = format!("{} in [{SECTION}] is no list of values", text::quoted(&key));
                return Err(Problem::new(
                    cause,
                    "Write the values to try in brackets, as in \"epochs.seconds\" = [2.0, 5.0].",
                ));
            }
        }
    }
    Ok(())
}

fn combinations(choices: &Table) -> Vec<Variant> {
    let with_each = |variants: Vec<Variant>, (key, values): (&String, &Value)| {
        let extended = |variant: &Variant, value: &Value| {
            Variant(variant.0.clone().into_iter().chain([(key.clone(), value.clone())]).collect())
        };
        let values = values.as_array().map_or(&[][..], Vec::as_slice);
        variants.iter().flat_map(|variant| values.iter().map(move |value| extended(variant, value))).collect()
    };
    choices.iter().fold(vec![Variant(Table::new())], with_each)
}

impl Recipe {
    /// Checks each value, and keeps the section among the general settings, since a recipe has no field for it.
    pub(super) fn with_robustness(mut self, typed: Table) -> Result<Self> {
        let mut choices = Table::new();
        flattened("", typed, &mut choices)?;
        let count =
            choices.values().filter_map(Value::as_array).fold(1, |count, values| values.len().saturating_mul(count));
        if count > MOST_VARIANTS {
            let cause = format!("[{SECTION}] makes {count} variants, and the most is {MOST_VARIANTS}");
            return Err(Problem::new(cause, "List fewer keys or fewer values."));
        }
        for (key, values) in &choices {
            for variant in combinations(&Table::from_iter([(key.clone(), values.clone())])) {
                self.varied(&variant).map_err(|problem| Problem {
                    cause: format!("in [{SECTION}], {}", problem.cause),
                    remedy: format!("{} The value \"{NONE}\" takes a key out.", problem.remedy),
                    ..problem
                })?;
            }
        }
        if !choices.is_empty() {
            self.general.put(SECTION, choices.into());
        }
        Ok(self)
    }

    /// With these lines as its `[robustness]` section, under that heading or not.
    pub(crate) fn with_variants(&self, toml: &str) -> Result<Self> {
        let (mut table, mut typed) = (self.table(), super::read_toml(toml)?);
        table.insert(SECTION.into(), typed.remove(SECTION).unwrap_or(typed.into()));
        Self::check(table)
    }

    /// Whether it has a `[robustness]` section.
    pub fn lists_variants(&self) -> bool {
        self.general.table().contains_key(SECTION)
    }

    /// Each key with the values to try: the recipe's own list, or else its present choices and a usual alternative to each.
    pub(crate) fn choices(&self, has_eeg: bool) -> Table {
        if let Some(Value::Table(choices)) = self.general.table().get(SECTION) {
            return choices.clone();
        }
        let mut choices = Table::new();
        let mut switch = |section: &str, settings: &crate::settings::Settings, key: &str, on: &[&str]| {
            let own = settings.table().get(key).cloned().unwrap_or(NONE.into());
            let other = if own.as_str().is_some_and(|word| on.contains(&word)) { NONE } else { on[0] };
            choices.insert(format!("{section}.{key}"), vec![own, other.into()].into());
        };
        // Sources are the same under any reference.
        if has_eeg && !self.has_sources() && ["", "eeg"].contains(&self.prepare.word("sensors")) {
            switch("prepare", &self.prepare, "reference", &["average"]);
        }
        switch("prepare", &self.prepare, "ica", &["strict", "auto"]);
        switch("epochs", &self.epochs, "reject", &["auto"]);
        let tolerances =
            Vec::from_iter(self.measures.iter().filter_map(|own| Some((&own.name, own.settings.maybe_number("r")?))));
        let factors = if tolerances.is_empty() { &[1.0, 0.5, 2.0][..] } else { &[1.0, 0.5] };
        let lengths: Vec<Value> = match self.epochs.maybe_number("seconds") {
            Some(seconds) => factors.iter().map(|factor| (seconds * factor).into()).collect(),
            None => vec![NONE.into(), 4.0.into()],
        };
        if self.events().is_none() {
            choices.insert("epochs.seconds".into(), lengths.into());
        }
        if let Some(&(name, r)) = tolerances.first() {
            let key =
                if tolerances.iter().all(|own| own.1 == r) { "measure.r".into() } else { format!("measure.{name}.r") };
            choices.insert(key, vec![r, if r == 0.15 { 0.2 } else { 0.15 }].into());
        }
        choices
    }

    pub(crate) fn variants(&self, has_eeg: bool) -> Vec<Variant> {
        combinations(&self.choices(has_eeg))
    }

    /// It has no tests and no variants of its own, as it only measures.
    pub(crate) fn varied(&self, variant: &Variant) -> Result<Self> {
        let mut table = self.table();
        table.retain(|key, _| ![SECTION, "test"].contains(&key));
        for (path, value) in &variant.0 {
            let set = |section: &mut Value, key: &str| {
                let section = section.as_table_mut().expect("a recipe's sections are tables");
                if value.as_str() == Some(NONE) {
                    section.remove(key)
                } else {
                    section.insert(key.into(), value.clone())
                };
            };
            match path.split_once('.').filter(|(section, _)| VARIED_SECTIONS.contains(section)) {
                Some(("measure", rest)) => {
                    let (name, key) = rest.rsplit_once('.').map_or((None, rest), |(name, key)| (Some(name), key));
                    let has_it = |own: &super::MeasureEntry| {
                        name.is_none_or(|name| own.name == name)
                            && own.definition.parameters.iter().any(|own| own.key == key)
                    };
                    if !self.measures.iter().any(has_it) {
                        let of_entry = |own: &super::MeasureEntry| own.definition.parameters.iter().map(|own| own.key);
                        return Err(match name.filter(|name| self.measures.iter().all(|own| own.name != *name)) {
                            Some(name) => Problem::new(
                                format!("the recipe has no measure {}", text::quoted(name)),
                                text::suggestion(name, self.measures.iter().map(|own| own.name.as_str())),
                            ),
                            None => unknown_key("the measure", key, self.measures.iter().flat_map(of_entry)),
                        });
                    }
                    let is_fitted =
                        |own: &super::MeasureEntry| own.definition.form() == Form::Microstates && key != "labelling";
                    if self.measures.iter().any(|own| has_it(own) && is_fitted(own)) {
                        let cause = format!("the microstates' {key} cannot vary, as every variant takes the same maps");
                        return Err(Problem::new(cause, "Take that key out."));
                    }
                    let entries = table["measure"].as_array_mut().expect("a recipe has measures");
                    entries
                        .iter_mut()
                        .zip(&self.measures)
                        .filter(|(_, own)| has_it(own))
                        .for_each(|(entry, _)| set(entry, key));
                }
                Some(("epochs", "conditions" | "events")) => {
                    return Err(Problem::new(
                        "the conditions cannot vary, as they are what is compared",
                        "Take that key out.",
                    ));
                }
                Some((section, key)) => set(&mut table[section], key),
                None => {
                    let remedy = format!(
                        "Start it with its section, one of {}, as in \"epochs.seconds\".",
                        VARIED_SECTIONS.join(", ")
                    );
                    return Err(Problem::new(format!("{} is no key that can vary", text::quoted(path)), remedy));
                }
            }
        }
        Self::check(table)
    }
}
