//! Rules about the project itself.

use crate::common::project;
use entrospect::report::manual;
use std::fs;

#[test]
fn each_stage_imports_only_those_before_it() {
    let root = fs::read_to_string(project("src/lib.rs")).unwrap();
    let stages: Vec<&str> = root
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'))
        .collect();
    assert!(stages.len() > 10);
    for path in walkdir::WalkDir::new(project("src"))
        .into_iter()
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "rs"))
    {
        let top = path
            .strip_prefix(project("src"))
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .to_str()
            .unwrap()
            .trim_end_matches(".rs")
            .to_owned();
        let Some(own) = stages.iter().position(|stage| *stage == top) else { continue };
        let code: String =
            fs::read_to_string(&path).unwrap().lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        assert!(
            !stages[own + 1..].iter().any(|later| code.contains(&format!("crate::{later}"))),
            "{path:?} imports a later stage"
        );
        assert!(
            top == "wasm"
                || !["wasm_bindgen", "web_sys", "js_sys", "std::fs", "std::thread"]
                    .iter()
                    .any(|name| code.contains(name)),
            "{path:?} knows its host"
        );
    }
}

#[test]
fn the_reference_pages_say_what_the_tables_say() {
    const MARK: &str = "<!-- Written from the code's tables; ENTROSPECT_REWRITE=1 cargo test updates it. -->\n\n";
    for (page, wanted) in [
        ("docs/measures.md", manual::measures()),
        ("docs/recipe.md", manual::recipe_keys()),
        ("docs/statistics.md", manual::tests()),
    ] {
        let text = fs::read_to_string(project(page)).unwrap().replace("\r\n", "\n");
        let (prose, reference) = text.split_once(MARK).unwrap();
        match std::env::var_os("ENTROSPECT_REWRITE") {
            Some(_) => fs::write(project(page), [prose, MARK, &wanted].concat()).unwrap(),
            None => assert!(reference == wanted, "{page} is out of date"),
        }
    }
}
