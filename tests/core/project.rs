//! Rules about the project itself.

use crate::common::project;
use entrospect::report::manual;
use std::fs;

/// The first name of each path that starts at the crate's root, in a module `depth` levels below it.
fn named_at_root(code: &str, depth: usize) -> Vec<String> {
    let code: String = code.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut names = Vec::new();
    for root in ["crate::".to_owned(), "super::".repeat(depth)] {
        for (at, _) in code.match_indices(&root) {
            let (mut nesting, mut name, mut is_first) = (0, String::new(), true);
            for letter in code[at + root.len()..].chars() {
                if letter.is_alphanumeric() || letter == '_' {
                    name.push(letter);
                    continue;
                }
                if is_first && !name.is_empty() {
                    names.push(name.clone());
                    is_first = false;
                }
                name.clear();
                nesting += i32::from(letter == '{') - i32::from(letter == '}');
                is_first |= nesting == 1 && letter == ',';
                if nesting <= 0 {
                    break;
                }
            }
        }
    }
    names
}

/// Each Rust file below a folder of `src`: the modules that lead to it, and its code without comments or unit tests.
fn modules(folder: &str) -> Vec<(Vec<String>, String)> {
    let root = project("src");
    let paths = walkdir::WalkDir::new(root.join(folder)).into_iter().map(|entry| entry.unwrap().into_path());
    let module = |path: std::path::PathBuf| {
        let below = path.strip_prefix(&root).unwrap().with_extension("");
        let names = below.iter().map(|name| name.to_str().unwrap().to_owned()).filter(|name| name != "mod");
        let text = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        (names.collect(), code.lines().filter(|line| !line.trim_start().starts_with("//")).collect())
    };
    paths.filter(|path| path.extension().is_some_and(|ending| ending == "rs")).map(module).collect()
}

#[test]
fn every_way_to_name_a_stage_is_seen() {
    let code = "use crate::{\n csv, study::{self, Recipe},\n text as words };\nlet a = super::super::report::html();";
    assert_eq!(named_at_root(code, 2), ["csv", "study", "text", "report"]);
    assert_eq!(named_at_root("use super::{figures, Cell};", 2), [""; 0]);
}

#[test]
fn each_stage_imports_only_those_before_it() {
    let root = fs::read_to_string(project("src/lib.rs")).unwrap();
    let stages: Vec<&str> = root
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'))
        .filter(|name| *name != "compat")
        .collect();
    assert!(stages.len() > 10);
    for (path, code) in modules("") {
        let Some(own) = stages.iter().position(|stage| *stage == path[0]) else { continue };
        let later = named_at_root(&code, path.len()).into_iter().find(|name| stages[own + 1..].contains(&&**name));
        assert_eq!(later, None, "{path:?} imports a later stage");
        let hosts = ["wasm_bindgen", "web_sys", "js_sys", "std::fs", "std::thread"];
        assert!(
            ["wasm", "cli"].contains(&&*path[0]) || !hosts.iter().any(|name| code.contains(name)),
            "{path:?} knows its host"
        );
    }
}

#[test]
fn the_pages_bindings_have_no_circle_of_imports() {
    let mut left: Vec<(String, Vec<String>)> = Vec::new();
    for (path, code) in modules("wasm").into_iter().filter(|(path, _)| path.len() == 2) {
        left.push((path[1].clone(), named_at_root(&code.replace("crate::", ""), 1)));
    }
    assert!(left.len() > 5);
    while let Some(leaf) = left.iter().position(|(_, used)| left.iter().all(|(name, _)| !used.contains(name))) {
        left.remove(leaf);
    }
    assert_eq!(left, []);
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
