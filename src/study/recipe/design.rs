//! The keys of a recipe that say who is who. They belong to the study's files more than to its analysis, so they stay
//! when another recipe is chosen.

use super::Recipe;
use crate::problem::Result;
use crate::study::design::Pattern;
use crate::study::design::table::Columns;
use serde::Deserialize;
use toml::Table;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DesignKey {
    Pattern,
    Controls,
    SubjectColumn,
    GroupColumn,
    ConditionColumn,
}

impl DesignKey {
    pub(super) const ALL: [Self; 5] =
        [Self::Pattern, Self::Controls, Self::SubjectColumn, Self::GroupColumn, Self::ConditionColumn];

    pub(super) const fn name(self) -> &'static str {
        match self {
            Self::Pattern => "pattern",
            Self::Controls => "controls",
            Self::SubjectColumn => "subject_column",
            Self::GroupColumn => "group_column",
            Self::ConditionColumn => "condition_column",
        }
    }
}

pub(crate) struct DesignKeys {
    /// As it was written, and as it is read.
    pub pattern: Option<(String, Pattern)>,
    pub controls: Option<String>,
    pub columns: Columns,
}

pub(super) fn remove_from(table: &mut Table) {
    table.retain(|key, _| DesignKey::ALL.iter().all(|own| own.name() != key));
}

impl Recipe {
    pub fn design_key(&self, key: DesignKey) -> Option<&str> {
        Some(self.general.word(key.name())).filter(|value| !value.is_empty())
    }

    pub(crate) fn design(&self) -> DesignKeys {
        let given = |key| self.design_key(key).map(str::to_owned);
        DesignKeys {
            pattern: given(DesignKey::Pattern)
                .and_then(|written| Some((written.clone(), Pattern::parse(&written).ok()?))),
            controls: given(DesignKey::Controls),
            columns: Columns {
                subject: given(DesignKey::SubjectColumn),
                group: given(DesignKey::GroupColumn),
                condition: given(DesignKey::ConditionColumn),
            },
        }
    }

    /// With no value, or a blank one, the key is taken out.
    pub fn with_design(&self, key: DesignKey, value: Option<&str>) -> Result<Self> {
        let mut table = self.table();
        table.remove(key.name());
        table.extend(
            value.map(str::trim).filter(|value| !value.is_empty()).map(|value| (key.name().into(), value.into())),
        );
        Self::check(table)
    }

    /// With the other's keys, where it has none of its own.
    pub(crate) fn with_design_of(&self, other: &Self) -> Self {
        let mut table = self.table();
        for key in DesignKey::ALL {
            if let Some(value) = other.design_key(key) {
                table.entry(key.name()).or_insert(value.into());
            }
        }
        Self::check(table).expect("both were checked")
    }

    pub(crate) fn without_design(&self) -> Self {
        let mut table = self.table();
        remove_from(&mut table);
        Self::check(table).expect("it was checked")
    }
}
