//! The reference pages of the manual, written from the same tables that check a recipe.

use crate::prepare::{EPOCHS, PREPARE};
use crate::settings::Parameter;
use crate::study::TESTS;
use crate::study::recipe::{GENERAL, SPECTRUM};

fn table(parameters: &[Parameter]) -> String {
    let row = |parameter: &Parameter| {
        let default = parameter.default.map_or(String::new(), |default| format!("`{default}`"));
        format!("| `{}` | {} | {default} | {} |\n", parameter.key, parameter.expectation(), parameter.help)
    };
    format!(
        "| Key | Takes | Default | Meaning |\n|---|---|---|---|\n{}",
        parameters.iter().map(row).collect::<String>()
    )
}

pub fn measures() -> String {
    let entry = |measure: &crate::measures::Definition| {
        format!(
            "## {}\n\n`kind = \"{}\"`. {} Source: {}.\n\n{}\n\n{}",
            measure.title,
            measure.kind,
            measure.formula,
            measure.source.trim_end_matches('.'),
            measure.peers,
            table(measure.parameters)
        )
    };
    crate::measures::all().map(entry).collect::<Vec<_>>().join("\n")
}

pub fn recipe_keys() -> String {
    let sections =
        [("At the top", GENERAL), ("`[prepare]`", PREPARE), ("`[epochs]`", EPOCHS), ("`[spectrum]`", SPECTRUM)];
    sections.map(|(title, parameters)| format!("## {title}\n\n{}", table(parameters))).join("\n")
}

pub fn tests() -> String {
    let keys = |parameters: &[Parameter]| {
        parameters
            .iter()
            .map(|parameter| {
                format!(
                    "`{}{}`",
                    parameter.key,
                    parameter.default.map_or(String::new(), |default| format!(" = {default}"))
                )
            })
            .collect::<Vec<_>>()
            .join(", ")
    };
    let rows: String = TESTS
        .iter()
        .map(|test| format!("| `{}` | {} | {} |\n", test.kind, test.description, keys(test.parameters)))
        .collect();
    let mut parameters: Vec<Parameter> = Vec::new();
    for parameter in TESTS.iter().flat_map(|test| test.parameters) {
        if parameters.iter().all(|known| known.key != parameter.key) {
            parameters.push(Parameter { default: None, ..*parameter });
        }
    }
    let meanings = table(&parameters).replace(" Default |", "").replacen("|---", "", 1).replace("|  |", "|");
    format!(
        "## Tests\n\n| Kind | What it does | Keys and defaults |\n|---|---|---|\n{rows}\n## Their keys\n\n{meanings}"
    )
}
