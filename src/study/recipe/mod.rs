//! A recipe is checked once, here; nothing downstream checks it again.

mod design;
mod events;
mod formula;
mod keys;
mod names;
mod sections;
mod sources;
mod variants;

pub use design::DesignKey;
pub(crate) use design::DesignKeys;
pub(crate) use events::EVOKED_RECIPE;
pub(crate) use formula::{CONDITION, Formula, GROUP, Term};
#[cfg(target_arch = "wasm32")]
pub(crate) use keys::OF_THE_ANALYSIS;
pub use keys::{GENERAL, NAME, SPECTRUM};
#[cfg(target_arch = "wasm32")]
pub(crate) use sections::BAND;
pub(crate) use variants::Variant;

use super::design::Pattern;
use super::{TESTS, TestDefinition};
use crate::cleaning::{Criteria, Options};
use crate::measures::{self, Band, Definition, Form, named_bands};
use crate::prepare::{EPOCHS, EventWindow, PREPARE, Pipeline, Steps};
use crate::problem::{Problem, Result};
use crate::recording::regions;
use crate::settings::{Settings, unknown_key};
use crate::signal::spectrum::Method;
use crate::text;
use names::named;
use sections::{bands, entries, regions, section};
use toml::{Table, Value};

pub const VERSION: i64 = 1;

macro_rules! built_in {
    ($($name:literal),+) => { &[$(($name, include_str!(concat!("../../../recipes/", $name, ".toml")))),+] };
}

/// Each name with its TOML. The first is the command line's default.
pub const BUILT_IN: &[(&str, &str)] = built_in!(
    "overview",
    "gomez-2013",
    "monge-2015",
    "khadmaoui-2016",
    "fernandez-2009",
    "latchoumane",
    "standard",
    "evoked",
    "microstates",
    "sources"
);

const DEFAULT_BANDS: &str = "delta = [1, 4]\ntheta = [4, 8]\nalpha = [8, 13]\nbeta = [13, 30]\ngamma = [30, 65]";
const SECTIONS: [&str; 10] = [
    "version",
    "prepare",
    "epochs",
    "spectrum",
    "bands",
    "regions",
    "connection_regions",
    "measure",
    "test",
    variants::SECTION,
];

/// A region's name and its channels.
pub type Regions = Vec<(String, Vec<String>)>;

pub struct Recipe {
    pub general: Settings,
    pub prepare: Settings,
    pub epochs: Settings,
    pub spectrum: Settings,
    pub bands: Vec<Band>,
    /// Replace or add to those drawn from positions.
    pub regions: Regions,
    pub connection_regions: Regions,
    pub measures: Vec<MeasureEntry>,
    pub tests: Vec<TestEntry>,
}

pub struct MeasureEntry {
    pub definition: &'static Definition,
    pub settings: Settings,
    pub name: String,
    pub title: String,
}

impl MeasureEntry {
    pub(crate) fn keeps_time_course(&self) -> bool {
        self.settings.flag("time_course")
    }
}

pub struct TestEntry {
    pub definition: &'static TestDefinition,
    pub settings: Settings,
}

fn read_toml(toml: &str) -> Result<Table> {
    let toml = toml.trim_start_matches('\u{feff}');
    toml.parse().map_err(|error: toml::de::Error| {
        let line =
            error.span().map_or(1, |span| toml.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1);
        Problem::new(
            format!("line {line} is not valid TOML: {}", error.message()),
            "Write key = value, with text in straight quotes and decimal points.",
        )
    })
}

impl Recipe {
    /// `file` is only for messages.
    pub fn parse(file: &str, toml: &str) -> Result<Self> {
        read_toml(toml).and_then(Self::check).map_err(|problem| problem.in_file(file))
    }

    pub fn built_in(name: &str) -> Option<Self> {
        BUILT_IN
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(name, toml)| Self::parse(name, toml).expect("built-in recipes are tested"))
    }

    pub fn check(mut table: Table) -> Result<Self> {
        match table.get("version") {
            None | Some(Value::Integer(VERSION)) => {}
            Some(other) => {
                return Err(Problem::new(
                    format!("the recipe is of version {other}, and this Entrospect reads version {VERSION}"),
                    "Use the Entrospect that wrote it, or a newer one.",
                ));
            }
        }
        let known = || SECTIONS.into_iter().chain(GENERAL.iter().map(|parameter| parameter.key));
        if let Some(key) = table.keys().find(|key| known().all(|known| known != *key)) {
            return Err(unknown_key("the recipe", key, known()));
        }
        let mut settings = |key: &str, parameters| {
            Settings::check(&format!("[{key}]"), &section(&mut table, key)?.unwrap_or_default(), parameters)
        };
        let (prepare, epochs, spectrum) =
            (settings("prepare", PREPARE)?, settings("epochs", EPOCHS)?, settings("spectrum", SPECTRUM)?);
        let bands = bands(section(&mut table, "bands")?.unwrap_or_else(|| DEFAULT_BANDS.parse().expect("valid TOML")))?;
        let (regions, connection_regions) =
            (regions(&mut table, "regions")?, regions(&mut table, "connection_regions")?);
        if let Some((name, _)) = connection_regions.iter().find(|(name, _)| !regions::EIGHT.contains(&name.as_str())) {
            return Err(unknown_key("[connection_regions]", name, regions::EIGHT));
        }
        let measures = entries(&mut table, "measure", measures::all(), |definition| {
            (definition.kind, [definition.parameters, &[NAME]].concat())
        })?;
        let tests =
            entries(&mut table, "test", TESTS.iter(), |definition| (definition.kind, definition.parameters.to_vec()))?;
        let robustness = section(&mut table, variants::SECTION)?;
        table.remove("version");
        let recipe = Self {
            general: Settings::check("the recipe", &table, GENERAL)?,
            measures: named(measures)?,
            tests: tests.into_iter().map(|(definition, settings)| TestEntry { definition, settings }).collect(),
            prepare,
            epochs,
            spectrum,
            bands,
            regions,
            connection_regions,
        };
        recipe.check_references()?;
        recipe.check_events()?;
        recipe.check_sources()?;
        if recipe.measures.iter().filter(|entry| entry.definition.form() == Form::Microstates).count() > 1 {
            return Err(Problem::new(
                "the recipe has microstates twice",
                "Keep one, and run another recipe for the other.",
            ));
        }
        recipe.tests.iter().try_for_each(|test| Formula::of_test(&test.settings).map(drop))?;
        recipe.design_key(DesignKey::Pattern).map(Pattern::parse).transpose()?;
        recipe.with_robustness(robustness.unwrap_or_default())
    }

    fn check_references(&self) -> Result<()> {
        if self.measures.is_empty() {
            return Err(Problem::new(
                "the recipe has no measure",
                "Add one, such as [[measure]] with kind = \"fuzzy_entropy\".",
            ));
        }
        let bands = || self.bands.iter().map(|band| band.name.as_str());
        for MeasureEntry { settings, name, .. } in &self.measures {
            let is_unknown = |band: &&str| bands().all(|known| known != *band) && Band::of_range(band).is_none();
            if let Some(band) = named_bands(settings).into_iter().find(is_unknown) {
                return Err(Problem::new(
                    format!("{name} asks for the unknown band {}", text::quoted(band)),
                    text::suggestion(band, bands()),
                ));
            }
        }
        let names = || self.measures.iter().map(|entry| entry.name.as_str());
        match self
            .tests
            .iter()
            .flat_map(|test| test.settings.names("measures"))
            .find(|wanted| !names().any(|name| wanted.starts_with(name)))
        {
            Some(wanted) => Err(Problem::new(
                format!("a test asks for {}, which is not among the measures", text::quoted(wanted)),
                text::suggestion(wanted, names()),
            )),
            None => Ok(()),
        }
    }

    pub fn title(&self) -> &str {
        Some(self.general.word("title")).filter(|title| !title.is_empty()).unwrap_or("Entrospect report")
    }

    /// What shapes the signal before any cleaning.
    pub fn steps(&self) -> Steps {
        Steps::new(&self.prepare, &self.epochs)
    }

    pub fn cleaning(&self) -> Options {
        Options::new(&self.prepare, &self.epochs, self.seed())
    }

    pub(crate) fn pipeline(&self) -> Pipeline {
        Pipeline::new(&self.prepare, &self.epochs)
    }

    pub(crate) fn criteria(&self) -> Criteria {
        Criteria::new(&self.prepare, &self.epochs, self.seed())
    }

    /// The labels of the annotations or events that are each analysed as a condition.
    pub fn annotated_conditions(&self) -> Vec<&str> {
        super::cohort::distinct([self.epochs.names("conditions"), self.epochs.names("events")].concat())
    }

    pub(crate) fn events(&self) -> Option<EventWindow> {
        EventWindow::of(&self.epochs)
    }

    /// The place of the first measure of this form.
    pub(crate) fn entry_of(&self, form: Form) -> Option<usize> {
        self.measures.iter().position(|entry| entry.definition.form() == form)
    }

    pub(crate) fn form_of(&self, heading: &super::Heading) -> Form {
        self.measures.get(heading.entry).map_or(Form::Channels, |entry| entry.definition.form())
    }

    /// The name of the built-in recipe whose published study this one follows.
    pub(crate) fn follows(&self) -> Option<&str> {
        Some(self.general.word("follows")).filter(|name| !name.is_empty())
    }

    pub(crate) fn has_checks(&self) -> bool {
        self.general.flag("checks")
    }

    pub fn has_pairs(&self) -> bool {
        self.measures.iter().any(|entry| entry.definition.family == crate::measures::Family::Pairs)
    }

    pub fn seed(&self) -> u64 {
        self.general.number("seed") as u64
    }

    pub fn spectrum_method(&self) -> Method {
        match self.spectrum.word("method") {
            "welch" => Method::Welch { seconds: self.spectrum.number("window_seconds") },
            "multitaper" => Method::Multitaper { half_bandwidth: self.spectrum.number("half_bandwidth") },
            _ => Method::Autocorrelation,
        }
    }

    /// With every default written out.
    pub fn table(&self) -> Table {
        let mut table = Table::from_iter([("version".into(), VERSION.into())]);
        table.extend(self.general.table().clone().into_iter().filter(|(key, _)| key != variants::SECTION));
        for (key, settings) in [("prepare", &self.prepare), ("epochs", &self.epochs), ("spectrum", &self.spectrum)] {
            table.insert(key.into(), settings.table().clone().into());
        }
        table.insert(
            "bands".into(),
            Value::Table(self.bands.iter().map(|band| (band.name.clone(), vec![band.low, band.high].into())).collect()),
        );
        for (key, regions) in [("regions", &self.regions), ("connection_regions", &self.connection_regions)]
            .into_iter()
            .filter(|(_, regions)| !regions.is_empty())
        {
            table.insert(
                key.into(),
                Value::Table(regions.iter().map(|(name, channels)| (name.clone(), channels.clone().into())).collect()),
            );
        }
        let entry = |kind: &str, settings: &Settings| {
            Value::Table([("kind".into(), kind.into())].into_iter().chain(settings.table().clone()).collect())
        };
        table.insert(
            "measure".into(),
            Value::Array(
                self.measures.iter().map(|measure| entry(measure.definition.kind, &measure.settings)).collect(),
            ),
        );
        if !self.tests.is_empty() {
            table.insert(
                "test".into(),
                Value::Array(self.tests.iter().map(|test| entry(test.definition.kind, &test.settings)).collect()),
            );
        }
        table.extend(
            self.general.table().get(variants::SECTION).map(|choices| (variants::SECTION.into(), choices.clone())),
        );
        table
    }

    pub fn toml(&self) -> String {
        self.table().to_string()
    }

    /// Changes exactly when a recording's values could, within one run of one build.
    pub fn measuring_key(&self) -> u64 {
        text::fingerprint(self.measuring_hash())
    }

    /// As [`Self::measuring_key`], and the same in any build.
    pub(crate) fn measuring_hash(&self) -> String {
        let mut table = self.table();
        table.retain(|key, _| !["test", "title", "about", "follows", "checks", variants::SECTION].contains(&key));
        design::remove_from(&mut table);
        super::saved::sha256(table.to_string().as_bytes())
    }
}
