use crate::common::*;
use entrospect::study::Recipe;
use entrospect::study::recipe::BUILT_IN;

#[test]
fn a_recipe_as_run_reads_back_the_same() {
    for (name, _) in BUILT_IN {
        let written = Recipe::built_in(name).unwrap().toml();
        assert_eq!(Recipe::parse(name, &written).unwrap().toml(), written);
    }
}

#[test]
fn a_stored_recipe_of_version_1_opens_whole() {
    let stored = std::fs::read_to_string(project("tests/fixtures/recipe-version-1.toml")).unwrap();
    let (opened, stored) = (Recipe::parse("stored", &stored).unwrap().table(), stored.parse::<toml::Table>().unwrap());
    fn holds(opened: &toml::Value, stored: &toml::Value) -> bool {
        match (opened, stored) {
            (toml::Value::Table(opened), toml::Value::Table(stored)) => {
                stored.iter().all(|(key, value)| opened.get(key).is_some_and(|own| holds(own, value)))
            }
            (toml::Value::Array(opened), toml::Value::Array(stored)) => {
                opened.len() == stored.len() && opened.iter().zip(stored).all(|(a, b)| holds(a, b))
            }
            _ => opened == stored,
        }
    }
    assert!(holds(&opened.into(), &stored.into()));
}

#[test]
fn a_fault_is_named_with_its_remedy() {
    let cases: [(String, &[&str]); 8] = [
        (recipe("bandpass = [1, 40]", "", &["lempel_ziv"]), &["bandpass", "Did you mean “band_pass”"]),
        (recipe("", "", &["fuzy_entropy"]), &["Did you mean “fuzzy_entropy”"]),
        (recipe("band_pass = [40, 1]", "", &["lempel_ziv"]), &["band_pass", "[lower, higher]"]),
        (recipe("", "", &["fuzzy_entropy\nr = nan"]), &["r in the measure fuzzy_entropy"]),
        (recipe("", "", &["lempel_ziv\nbands = [\"alfa\"]"]), &["Did you mean “alpha”"]),
        (recipe("", "", &["lempel_ziv", "lempel_ziv"]), &["both be called"]),
        (recipe("notch = 50,0", "", &["lempel_ziv"]), &["line 2"]),
        ("version = 2".into(), &["version 2", "newer"]),
    ];
    for (toml, parts) in cases {
        assert_mentions(Recipe::parse("mine.toml", &toml).err(), &[&["mine.toml"], parts].concat());
    }
}

#[test]
fn repeats_of_a_measure_are_named_by_what_differs() {
    let recipe = Recipe::parse(
        "",
        &recipe("", "", &["fuzzy_entropy", "fuzzy_entropy\nn = 3", "lempel_ziv", "lempel_ziv\nbands = [\"alpha\"]"]),
    )
    .unwrap();
    assert_eq!(
        recipe.measures.iter().map(|entry| entry.name.as_str()).collect::<Vec<_>>(),
        ["fuzzy_entropy_n2", "fuzzy_entropy_n3", "lempel_ziv", "lempel_ziv"]
    );
}
