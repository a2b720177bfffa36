//! The report, the exports and the study file.

use crate::common::*;
use crate::formats::{Folder, open_in, recordings, written};
use calamine::Reader;
use entrospect::figures::print::Width;
use entrospect::formats::archive::{Archive, Packer};
use entrospect::formats::{Source, edf};
use entrospect::measures::MEASURES;
use entrospect::prepare::{EPOCHS, PREPARE};
use entrospect::recording::Annotation;
use entrospect::report::files::Results;
use entrospect::settings::{Parameter, Shape};
use entrospect::study::recipe::SPECTRUM;
use entrospect::study::saved::{Opened, Study};
use entrospect::study::{Member, Recipe};
use entrospect::text;

/// Four against four, in which the cases are noisier.
fn cohort(toml: &str, names: [&str; 3]) -> Results<'static> {
    let [file, channel, group] = names;
    let subject = |index: usize| {
        let mut recording = changed(&seeded(), |rows| {
            let size = 1e-6 * (3.0 + index as f64 + 30.0 * (index % 2) as f64);
            rows.iter_mut()
                .flatten()
                .zip(noise(1, 144_000, index as u64).remove(0))
                .for_each(|(value, more)| *value += size * more)
        });
        recording.channels[7].name = channel.into();
        recording.annotations.push(Annotation { onset: 0.0, duration: 40.0, label: "rest".into() });
        let (name, group) = (format!("{file}{index}"), if index % 2 == 1 { group } else { "Control" }.into());
        (Member { recording: name.clone(), subject: name, group, ..Member::default() }, analyse(&recording, toml))
    };
    results_of(&Recipe::parse("", toml).unwrap(), (0..8).map(subject).collect())
}

fn built_in(name: &str) -> String {
    Recipe::built_in(name).unwrap().toml()
}

fn all_files(results: &Results) -> Folder {
    let mut files: Folder = entrospect::report::files::plain_files(&results.recipe)
        .into_iter()
        .map(|name| (name.to_owned(), plain_bytes(results, name)))
        .collect();
    let mut folder =
        |name: &str, fill: &mut dyn FnMut(entrospect::report::files::Sink) -> entrospect::problem::Result<()>| {
            let bytes = files.entry(name.to_owned()).or_default();
            fill(&mut |piece| {
                bytes.extend_from_slice(piece);
                Ok(())
            })
        };
    results.write_report(&results.report().unwrap(), Width::Fit, &mut folder).unwrap();
    files
}

fn reopened(bytes: Vec<u8>) -> entrospect::problem::Result<Results<'static>> {
    let file = Opened::new(Source::new(bytes))?;
    let summaries = (0..file.study.measured().count())
        .map(|number| Ok(file.outcome(number)?.summary))
        .collect::<entrospect::problem::Result<_>>()?;
    Results::new(file.study.clone(), summaries, move |number| file.outcome(number))
}

/// A file's bytes, and those of each member if it is an archive.
fn unpacked(bytes: &[u8]) -> Vec<Vec<u8>> {
    let Ok(archive) = Archive::of(Source::new(bytes.to_vec())) else { return vec![bytes.to_vec()] };
    archive.members.keys().map(|name| archive.source(name).unwrap().unwrap().small("member").unwrap()).collect()
}

#[test]
fn the_numbers_in_the_findings_are_those_of_the_tables() {
    let results = cohort(&built_in("gomez-2013"), ["s", "O1", "ADHD"]);
    let (report, features) = (results.report().unwrap(), plain_file(&results, "features.csv"));
    let said = report.sections[0].paragraphs.iter().find(|own| own.starts_with("Fuzzy entropy is")).unwrap();
    let site = said.split("strongest in ").nth(1).unwrap().split(':').next().unwrap();
    let rows = |table: &str| {
        table.lines().map(|line| line.split(',').map(str::to_owned).collect::<Vec<_>>()).collect::<Vec<_>>()
    };
    let mean = |group: &str| {
        let own = rows(&features).into_iter().filter(|row| row[2] == group && row[6] == site.replace(' ', "_"));
        text::number(own.map(|row| row[7].parse::<f64>().unwrap()).sum::<f64>() / 4.0)
    };
    let row = rows(&report.statistics_csv())
        .into_iter()
        .find(|row| row[0] == "student_t" && row[3] == site.replace(' ', "_"))
        .unwrap();
    let [p, effect, low, high] = [6, 7, 8, 9].map(|column| row[column].parse::<f64>().unwrap());
    let (interval, p) = (format!("{effect:.2} [{low:.2}, {high:.2}]"), text::significant(p, 2));
    assert_mentions(
        [said],
        &["higher in ADHD", &format!("{} against {}", mean("ADHD"), mean("Control")), &interval, &format!("p = {p} ")],
    );
    let shown = report
        .sections
        .iter()
        .flat_map(|section| &section.tables)
        .flat_map(|table| &table.rows)
        .map(|row| row.join("|"));
    assert_mentions(shown, &[site, &interval, &format!("|{p} *")]);

    let beside = &report.sections[1];
    assert_mentions(&beside.paragraphs, &["agrees with 0 and disagrees with 1"]);
    assert_mentions(&beside.paragraphs, &["MEG from 148 magnetometers", "8 EEG channels", "rested or did a task"]);
    assert_mentions(&beside.tables[0].rows[0], &["Disagrees: the opposite direction (significant"]);

    // Among this many tests, no ranking of four against four is significant.
    let ranked = built_in("gomez-2013").replace("student_t", "mann_whitney");
    let beside = cohort(&ranked, ["s", "O1", "ADHD"]).report().unwrap().sections.remove(1);
    assert_mentions(&beside.paragraphs, &["agrees with 0 and disagrees with 0", "for 1, it shows no significant"]);
}

/// Other values than the parameter has, of which the first that the recipe accepts is tried.
fn alternatives(parameter: &Parameter, now: Option<&toml::Value>) -> Vec<toml::Value> {
    let number = now.and_then(|value| value.as_float().or(value.as_integer().map(|whole| whole as f64)));
    let mut all: Vec<toml::Value> = match parameter.shape {
        Shape::Number(..) | Shape::Whole(..) => number
            .map_or(vec![80.0, 7.0, 0.5], |now| vec![now + 1.0, now * 0.9, now - 1.0, 0.5])
            .into_iter()
            .map(Into::into)
            .collect(),
        Shape::Range(..) => vec![vec![3.0, 33.0].into(), vec![1.5, 9.0].into()],
        Shape::Flag => vec![(now != Some(&true.into())).into()],
        Shape::Names => ["Cz", "alpha", "delta/alpha"].map(|name| vec![name].into()).to_vec(),
        Shape::Text => ["alpha", "beta"].map(Into::into).to_vec(),
        Shape::Word => Vec::new(),
    };
    all.extend(parameter.words.iter().map(|&word| word.into()));
    all.into_iter().filter(|value| Some(value) != now).collect()
}

#[test]
fn changing_any_setting_changes_the_methods_text() {
    let meg = [("MEG 0111", "T"), ("MEG 0112", "T/m")]
        .map(|(name, unit)| entrospect::recording::Channel::new(name, unit, 200.0));
    let short = entrospect::recording::Recording::from_rows(
        [&seeded().channels[2..6], &meg].concat(),
        samples(&seeded())[2..8].iter().map(|row| row[..4000].to_vec()).collect(),
    );
    let methods = |table: toml::Table| {
        let recipe = Recipe::check(table).ok()?;
        let outcome = try_analyse(&short, &recipe.toml(), &Default::default()).ok()?;
        let sections = entrospect::report::of_recording(&Member::default(), &outcome, &recipe);
        Some(sections.into_iter().find(|section| section.title == "Methods")?.paragraphs)
    };
    let check = |toml: String, section: &str, parameter: &Parameter| {
        let base = Recipe::parse("", &toml).unwrap().table();
        let with = |value: toml::Value| {
            let mut table = base.clone();
            let own = if section == "measure" { &mut table[section][0] } else { &mut table[section] };
            own.as_table_mut().unwrap().insert(parameter.key.into(), value);
            methods(table)
        };
        let now = if section == "measure" { &base[section][0] } else { &base[section] }.get(parameter.key);
        let other = alternatives(parameter, now)
            .into_iter()
            .find_map(with)
            .unwrap_or_else(|| panic!("nothing else suits {}", parameter.key));
        assert_ne!(Some(other), methods(base), "{section}: {}", parameter.key);
    };
    // Each with the step that it belongs to turned on. The keys of events and sources are tried beside their other tests.
    for (section, parameter) in [("prepare", PREPARE), ("epochs", EPOCHS), ("spectrum", SPECTRUM)]
        .into_iter()
        .flat_map(|(section, all)| all.iter().map(move |one| (section, one)))
    {
        if ["events", "window", "baseline", "sources"].contains(&parameter.key) {
            continue;
        }
        let method = if parameter.key == "half_bandwidth" { "multitaper" } else { "welch" };
        let ica = if ["ica_components", "adapt"].contains(&parameter.key) { "ica = 'auto'" } else { "" };
        check(
            recipe(&format!("notch = 50\n{ica}"), &format!("[spectrum]\nmethod = '{method}'"), &["relative_power"]),
            section,
            parameter,
        );
    }
    for measure in MEASURES {
        measure.parameters.iter().for_each(|parameter| check(recipe("", "", &[measure.kind]), "measure", parameter));
    }
    let of_cohort = |from: &str, to: &str| {
        all_files(&cohort(&built_in("gomez-2013").replace(from, to), ["s", "O1", "ADHD"]))
            .remove("methods.txt")
            .unwrap()
    };
    let texts = [
        ("", ""),
        ("bonferroni", "holm"),
        ("seed = 1", "seed = 2"),
        ("delta = [1.0", "delta = [2.0"),
        ("\"regions\"", "\"channels\""),
    ]
    .map(|(from, to)| of_cohort(from, to));
    assert_eq!(entrospect::study::cohort::distinct(&texts).len(), 5);
    // MNE's filter for these edges has 1321 taps at 200 Hz.
    assert_mentions(
        [String::from_utf8_lossy(&texts[0])],
        &["0.5–40 Hz", "order 1320", "0.5 Hz and 10 Hz", "Chen et al. 2007", "Bonferroni", "seed 1"],
    );
}

#[test]
fn names_stay_text_in_every_file_and_place_none_outside_the_folder() {
    for name in ["<img src=x onerror=alert(1)>", "</svg>", "=1+1", "../x"] {
        let toml =
            recipe("", &format!("[bands]\n'{name}' = [4, 8]"), &["relative_power\ntime_course = true", "coherence"])
                + "[[test]]\nkind = 'welch_t'\nsites = 'channels'";
        let files = all_files(&cohort(&toml, [name; 3]));
        for (path, bytes) in &files {
            assert!(
                path.trim_start_matches("figures/").chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
                    && !path.contains(".."),
                "{path}"
            );
            let text = String::from_utf8_lossy(bytes);
            match path.rsplit('.').next().unwrap() {
                "svg" => assert!(
                    roxmltree::Document::parse(&text).unwrap().descendants().all(|node| !node.has_tag_name("img"))
                ),
                "html" => assert!(
                    !text.contains("<img")
                        && !text.contains("<script")
                        && text.matches("<svg").count() == text.matches("</svg").count()
                ),
                "csv" => assert!(
                    !text.split(['\n', ',']).any(|cell| cell.trim_start_matches('"').starts_with('=')),
                    "{path}"
                ),
                _ => {}
            }
        }
        let mut book = calamine::Xlsx::new(std::io::Cursor::new(&files["results.xlsx"])).unwrap();
        let sheet = book.worksheet_range("features").unwrap();
        assert_eq!(sheet[(1, 0)], calamine::Data::String(format!("{name}0")));
        assert!(
            matches!(sheet[(1, 7)], calamine::Data::Float(_)) && book.worksheet_formula("features").unwrap().is_empty()
        );
    }
}

#[test]
fn every_column_is_explained_and_every_figure_has_its_width_and_numbers() {
    let files = all_files(&cohort(&built_in("gomez-2013"), ["s", "O1", "ADHD"]));
    let text = |name: &str| String::from_utf8(files[name].clone()).unwrap();
    let explained =
        calamine::Xlsx::new(std::io::Cursor::new(&files["results.xlsx"])).unwrap().worksheet_range("columns").unwrap();
    for table in ["features.csv", "statistics.csv"] {
        for column in text(table).lines().next().unwrap().split(',').chain(["fuzzy_entropy"]) {
            assert!(explained.rows().any(|row| row[1] == *column && row[3] != *""), "{column}");
        }
    }
    let value = text("features.csv")
        .lines()
        .find(|line| line.starts_with("s1,") && line.contains(",central,"))
        .unwrap()
        .split(',')
        .nth(7)
        .unwrap()
        .to_owned();
    assert!(text("figures/fuzzy-entropy-boxes.csv").contains(&format!("central,ADHD (n = 4),s1,{value}\n")));
    let wide: Vec<Vec<String>> =
        text("features_wide.csv").lines().map(|line| line.split(',').map(str::to_owned).collect()).collect();
    assert_eq!(wide[2][wide[0].iter().position(|name| name == "fuzzy_entropy.central").unwrap()], value);
    for name in files.keys().filter(|name| name.ends_with(".svg")) {
        assert!(
            ["<svg width=\"85mm\"", "<svg width=\"175mm\""].iter().any(|start| text(name).starts_with(start))
                && text(name).contains("<text"),
            "{name}"
        );
        // This study has one result, which is the forest plot's one row.
        let least_rows = if name == "figures/effects.svg" { 1 } else { 2 };
        assert!(text(&name.replace(".svg", ".csv")).lines().count() > least_rows, "{name}");
    }
    assert_mentions([text("references.bib")], &["@article{chen2007,", "@inproceedings{gomez2013,"]);
}

#[test]
fn a_study_saved_reopened_and_saved_again_loses_nothing_and_holds_no_samples() {
    let toml = recipe(
        "ica = 'auto'",
        "reject = 'auto'",
        &["fuzzy_entropy\ntime_course = true", "absolute_power", "coherence", "stationary_duration"],
    ) + "[[test]]\nkind = 'welch_t'";
    let first = cohort(&toml, ["s", "O1", "ADHD"]);
    let (before, again) = (all_files(&first), reopened(plain_bytes(&first, "study.entrospect")).unwrap());
    let after = all_files(&again);
    for name in before.keys().filter(|name| !name.contains("traces") && *name != "report.html") {
        assert!(before[name] == after[name], "{name}");
    }
    let [measured, saved] = [&first, &again].map(|results| results.outcome(0).unwrap());
    let traces = |outcome: &entrospect::study::Outcome| {
        [outcome.summary.excerpt.1.len(), outcome.detail.cleaning.decomposition().components[0].trace.len()]
    };
    assert!(traces(&measured).iter().all(|&length| length > 0) && traces(&saved) == [0, 0]);
}

#[test]
fn a_study_file_of_version_1_opens_whole() {
    let results = reopened(std::fs::read(project("tests/fixtures/study-version-1.entrospect")).unwrap()).unwrap();
    assert_eq!(
        plain_file(&results, "features.csv"),
        std::fs::read_to_string(project("tests/fixtures/study-version-1.csv")).unwrap()
    );
    let Study { recordings, assumptions, .. } = &results.study;
    let decided = &recordings[0].decisions;
    assert_eq!(
        (
            decided.channels.len(),
            decided.spans.len(),
            assumptions.rate,
            recordings[0].member.covariates["age"].as_str()
        ),
        (1, 1, Some(100.0), "9")
    );
    assert_eq!((results.study.failures().len(), recordings[0].sha256.len()), (1, 64));
    assert!(all_files(&results)["pairs.csv"].len() > 1000);
}

#[test]
fn a_damaged_or_newer_study_file_is_refused_and_never_misread() {
    let bytes = std::fs::read(project("tests/fixtures/study-version-1.entrospect")).unwrap();
    let (features, mut random) =
        (plain_file(&reopened(bytes.clone()).unwrap(), "features.csv"), entrospect::numeric::random::Random::seeded(1));
    for _ in 0..200 {
        let (mut flipped, at) = (bytes.clone(), random.below(bytes.len()));
        flipped[at] ^= 1 << random.below(8);
        assert!(reopened(flipped).map_or_else(
            |problem| problem.cause.contains("damaged"),
            |results| plain_file(&results, "features.csv") == features
        ));
        assert_mentions(reopened(bytes[..at].to_vec()).err(), &["damaged", "another copy"]);
    }
    let mut packer = Packer::default();
    packer.add("study.json", br#"{"version": 99, "recordings": 7}"#).unwrap();
    assert_mentions(reopened(packer.finish().unwrap()).err(), &["version 99", "a newer one"]);
}

#[test]
fn no_name_birth_date_or_record_number_in_a_header_reaches_any_output() {
    let secrets = ["Zelda", "Quixote", written::RECORD_NUMBER, "1987-06-05", "05-JUN-1987"];
    let holds_one =
        |bytes: &[u8]| secrets.iter().any(|secret| memchr::memmem::find(bytes, secret.as_bytes()).is_some());
    let (toml, mut planted) = (recipe("", "", &["fuzzy_entropy"]).replace("seconds = 5", "seconds = 2"), Vec::new());
    // MATLAB files hide the name by compressing it.
    let is_planted = |(path, folder): &(String, Folder)| {
        folder.values().any(|bytes| holds_one(bytes)) || !open_in(folder, path).unwrap().identifying.is_empty()
    };
    for (path, folder) in recordings().into_iter().filter(is_planted) {
        let recording = open_in(&folder, &path).unwrap();
        let mut outputs = all_files(&results_of(
            &Recipe::parse("", &toml).unwrap(),
            vec![(Member::default(), analyse(&recording, &toml))],
        ));
        let exported = outputs.entry("anonymised.edf".into()).or_default();
        edf::write(&recording, |piece| {
            exported.extend_from_slice(piece);
            Ok(())
        })
        .unwrap();
        for (name, bytes) in &outputs {
            assert!(!unpacked(bytes).iter().any(|bytes| holds_one(bytes)), "{path} in {name}");
        }
        planted.push(recording.format);
    }
    planted.sort();
    planted.dedup();
    assert_eq!(
        planted,
        [
            "4D/BTi",
            "ANT Neuro",
            "BCI2000",
            "BDF+",
            "BrainVision",
            "CTF",
            "Curry",
            "EDF+",
            "EEGLAB",
            "EGI MFF",
            "FIF",
            "GDF",
            "KIT",
            "Neuroelectrics NEDF",
            "Neuroscan CNT",
            "Nicolet",
            "Nihon Kohden",
            "Persyst",
            "XDF"
        ]
    );
}
