//! Sources against MNE, against planted dipoles, and through every measure, test and file.

use crate::command_line::entrospect;
use crate::common::*;
use crate::invented::{event, lines, means, member, number};
use entrospect::cleaning::Decisions;
use entrospect::numeric::random::Random;
use entrospect::numeric::{add_scaled, argmax, correlation, dot, mean, variance};
use entrospect::recording::{Channel, ChannelKind, Recording, labels};
use entrospect::sources::{Inverse, parcel_names};
use entrospect::steps::{Sources, Step};
use entrospect::study::quality::{QualityFigures, assess};
use entrospect::study::{Level, Recipe};
use serde_json::Value;
use std::fs;
use std::rc::Rc;
use tempfile::tempdir;

const RATE: f64 = 128.0;

fn texts(value: &Value) -> Vec<&str> {
    value.as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect()
}

fn placed<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<Channel> {
    let mut channels = Vec::from_iter(names.into_iter().map(|name| Channel::new(name, "V", RATE)));
    labels::place(&mut channels);
    channels
}

/// Of 19 or 64 electrodes.
fn cap(count: &str) -> Vec<Channel> {
    placed(texts(&expected("sources")["electrodes"][count]))
}

/// Ten microvolts of it at each electrode.
fn noise_at(cap: Vec<Channel>, seconds: usize, seed: u64) -> Recording {
    let rows = noise(cap.len(), seconds * RATE as usize, seed);
    Recording::from_rows(cap, rows.iter().map(|row| row.iter().map(|value| 1e-5 * value).collect()).collect())
}

fn with(measures: &[&str]) -> String {
    recipe("sources = 'eloreta'", "[spectrum]\nmethod = 'welch'", measures).replace("seconds = 5", "seconds = 2")
}

/// Against the largest wanted value, since currents and their powers are tiny.
fn relative_gap(got: &[f64], wanted: &[f64]) -> f64 {
    gap(got, wanted) / wanted.iter().map(|value| value.abs()).fold(0.0, f64::max)
}

#[track_caller]
fn assert_alike(got: &[f64], wanted: &[f64], tolerance: f64) {
    assert!(relative_gap(got, wanted) <= tolerance, "off by {:e} of the largest", relative_gap(got, wanted));
}

/// The columns of every so many dipoles, which the expected values hold.
fn thinned(rows: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let step = expected("sources")["dipole_step"].as_u64().unwrap() as usize;
    let columns = (0..rows[0].len()).filter(|column| (column / 3).is_multiple_of(step));
    columns.map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}

#[test]
fn the_inverse_operator_is_mnes_eloreta() {
    let expected = expected("sources");
    assert_eq!(parcel_names(), texts(&expected["parcels"]));
    for count in ["19", "64"] {
        let (inverse, wanted) = (Inverse::new(&cap(count)).unwrap(), rows_of(&expected["kernels"][count]));
        let got = thinned(inverse.operator());
        // Each current against its own largest weight.
        let worst = got.iter().zip(&wanted).map(|(got, wanted)| relative_gap(got, wanted)).fold(0.0, f64::max);
        println!("{count} electrodes: within {worst:.1e} of MNE's");
        assert!(got.len() == wanted.len() && worst < 1e-4);
    }
}

/// It is what defines eLORETA, and holds only if its weights have converged.
#[test]
fn with_any_electrodes_a_lone_dipole_on_the_grid_peaks_at_itself() {
    let (net, mut random) =
        (placed(texts(&expected("sources")["caps"]["GSN-HydroCel-128"]["names"])), Random::seeded(1));
    for count in [8, 12, 19, 40, 128] {
        // The first so many lie close together.
        let mut cap = net[..(2 * count).min(net.len())].to_vec();
        random.shuffle(&mut cap);
        let inverse = Inverse::new(&cap[..count]).unwrap();
        for _ in 0..10 {
            let (dipole, direction) = (random.below(inverse.operator()[0].len() / 3), random.normals(3));
            let mut currents = vec![0.0; inverse.operator()[0].len()];
            for (field, weights) in inverse.lead_field().iter().zip(inverse.operator()) {
                add_scaled(&mut currents, dot(&field[3 * dipole..], &direction), weights);
            }
            assert_eq!(argmax(currents.chunks(3).map(|own| dot(own, own))), dipole, "with {count}");
        }
    }
}

#[test]
fn other_caps_lead_fields_are_mnes() {
    for (name, cap) in expected("sources")["caps"].as_object().unwrap() {
        let (inverse, wanted) = (Inverse::new(&placed(texts(&cap["names"]))).unwrap(), rows_of(&cap["field"]));
        let of_column =
            |(column, got): (usize, Vec<f64>)| correlation(&got, &Vec::from_iter(wanted.iter().map(|row| row[column])));
        let each = Vec::from_iter(thinned(inverse.lead_field()).into_iter().enumerate().map(of_column));
        let least = each.iter().copied().fold(1.0, f64::min);
        println!("{name}: {:.5} on average, and at least {least:.5}", mean(&each));
        assert!(each.len() == wanted[0].len() && least > 0.99);
    }
}

#[test]
fn an_electrode_of_no_known_name_or_cap_is_placed_by_its_position() {
    let named = cap("64");
    let renamed =
        (1..).zip(&named).map(|(number, own): (u32, _)| Channel { name: format!("mine {number}"), ..own.clone() });
    let [by_name, by_position] = [named.clone(), renamed.collect()].map(|cap| Inverse::new(&cap).unwrap());
    let likeness = correlation(&by_name.lead_field().concat(), &by_position.lead_field().concat());
    println!("By ideal directions and by names: {likeness:.4}");
    assert!(likeness > 0.99 && likeness < 1.0);
}

/// The share of MNE's dipoles, off the grid and under another skull, that peak in their own parcel or the next.
fn share_located(count: &str) -> f64 {
    let (expected, all, cap) = (expected("sources"), cap("64"), cap(count));
    let (inverse, neighbours, mut random) =
        (Inverse::new(&cap).unwrap(), rows_of(&expected["neighbours"]), Random::seeded(1));
    let rows = Vec::from_iter(cap.iter().map(|own| all.iter().position(|other| other.name == own.name).unwrap()));
    let is_located = |(map, parcel): (Vec<f64>, f64)| {
        let (map, course) = (Vec::from_iter(rows.iter().map(|&row| map[row])), random.normals(128));
        let noise = variance(&map).sqrt() / 3.0;
        let signal = |&size: &f64| Vec::from_iter(course.iter().map(|value| size * value + noise * random.normal()));
        let peak = argmax(inverse.parcel_powers(&Vec::from_iter(map.iter().map(signal)))) as f64;
        // Only parcels of one hemisphere share a border.
        f64::from(peak == parcel || neighbours[parcel as usize].contains(&peak))
    };
    let dipoles = rows_of(&expected["dipoles"]["maps"]).into_iter().zip(numbers(&expected["dipoles"]["parcels"]));
    mean(&Vec::from_iter(dipoles.map(is_located)))
}

#[test]
fn dipoles_off_the_grid_peak_in_their_parcel_or_its_neighbour() {
    let [few, many] = ["19", "64"].map(share_located);
    println!("Located: {few} with 19 electrodes, and {many} with 64");
    assert!(many >= 0.9 && few < many);
}

fn rhythms() -> Recording {
    let expected = &expected("sources")["rhythms"];
    let mut rows = vec![vec![0.0; 1024]; 64];
    for (hertz, map) in numbers(&expected["hertz"]).into_iter().zip(rows_of(&expected["maps"])) {
        rows.iter_mut().zip(map).for_each(|(row, size)| add_scaled(row, 1e-5 * size, &sine(hertz, RATE, 1024)));
    }
    Recording::from_rows(cap("64"), rows)
}

#[test]
fn a_parcels_power_is_the_mean_over_its_dipoles_and_its_course_their_first_component() {
    let (expected, recording) = (&expected("sources")["rhythms"], Rc::new(rhythms()));
    let outcome = analyse(&recording, &with(&["absolute_power\ntime_course = true"]));
    for band in ["theta", "alpha", "beta"] {
        let (name, wanted) = (format!("absolute_power {band}"), numbers(&expected["powers"][band]));
        assert_alike(&values(&outcome, &name), &wanted, 1e-4);
        let courses = outcome.detail.sites(&series(&outcome, &name).heading);
        assert_alike(&Vec::from_iter(courses.iter().map(|site| mean(&site.course))), &wanted, 1e-4);
    }
    let parcels = Sources::fit(&recording).unwrap().apply(recording).unwrap();
    assert_eq!((parcels.channels[3].name.as_str(), parcels.channels[3].unit.symbol()), ("cuneus-lh", "A·m"));
    let got = parcels.read(&Vec::from_iter(0..68), 100..106).unwrap();
    assert_alike(&got.concat(), &rows_of(&expected["samples_from_100"]).concat(), 1e-4);
    // The measures take the same time courses.
    let measured = Vec::from_iter(outcome.summary.excerpt.1[100..106].iter().map(|&value| f64::from(value)));
    assert_alike(
        &measured,
        &got[parcel_names().iter().position(|own| *own == outcome.summary.excerpt.0).unwrap()],
        1e-6,
    );
}

#[test]
fn neither_the_reference_nor_the_channels_order_changes_a_parcel() {
    let toml = with(&["absolute_power", "hjorth"]);
    for seed in 1..4 {
        let recording = noise_at(cap("19"), 8, seed);
        let (mut order, rows) = (Vec::from_iter(0..19), samples(&recording));
        Random::seeded(seed).shuffle(&mut order);
        let common = Vec::from_iter(Random::seeded(seed + 9).normals(rows[0].len()).iter().map(|value| 1e-5 * value));
        let shifted = |&row: &usize| Vec::from_iter(rows[row].iter().zip(&common).map(|(own, common)| own + common));
        let other = Recording::from_rows(
            order.iter().map(|&row| recording.channels[row].clone()).collect(),
            order.iter().map(shifted).collect(),
        );
        let [first, second] = [&recording, &other].map(|own| analyse(own, &toml));
        for name in ["absolute_power alpha", "hjorth_mobility"] {
            assert_alike(&values(&second, name), &values(&first, name), 1e-4);
        }
    }
}

#[test]
fn leakage_is_the_power_that_each_parcels_dipoles_give_another() {
    let inverse = Inverse::new(&cap("19")).unwrap();
    let (field, shares) = (inverse.lead_field(), inverse.leakage());
    // With each dipole active at a moment of its own, they are independent. The first parcel's come first.
    let powers = |columns: usize| {
        let signals = Vec::from_iter(field.iter().map(|row| row[..columns].to_vec()));
        Vec::from_iter(inverse.parcel_powers(&signals).iter().map(|power| power * columns as f64))
    };
    let count = 3 * expected("sources")["dipoles_in_first_parcel"].as_u64().unwrap() as usize;
    let wanted = Vec::from_iter(powers(count).iter().zip(powers(field[0].len())).map(|(own, all)| own / all));
    assert_alike(&Vec::from_iter(shares.iter().map(|own| own[0])), &wanted, 1e-9);
    let own_share = |shares: &[Vec<f64>]| mean(&Vec::from_iter((0..68).map(|parcel| shares[parcel][parcel])));
    assert!(own_share(&shares) < own_share(&Inverse::new(&cap("64")).unwrap().leakage()));
}

fn refusal(recording: &Recording, toml: &str) -> String {
    try_analyse(recording, toml, &Decisions::default()).err().unwrap().to_string()
}

#[test]
fn what_sources_cannot_be_had_from_is_refused_with_the_reason() {
    let toml = with(&["relative_power"]);
    let refused = |cap: Vec<Channel>| refusal(&noise_at(cap, 4, 1), &toml);
    assert_mentions([refused(cap("19")[1..].to_vec())], &["need 19 EEG electrodes with positions, and it has 18"]);
    let unnamed = Vec::from_iter((1..=32).map(|number| Channel::new(&format!("Ch{number}"), "V", RATE)));
    assert_mentions([refused(unnamed)], &["it has 0", ".ced"]);
    let meg = Vec::from_iter(cap("64").into_iter().map(|own| Channel { kind: ChannelKind::Magnetometer, ..own }));
    assert_mentions([refused(meg.clone())], &["this is MEG", "not fixed to the head"]);
    let chain = Vec::from_iter(cap("64").windows(2).map(|pair| format!("{}-{}", pair[0].name, pair[1].name)));
    assert_mentions([refused(placed(chain.iter().map(String::as_str)))], &["bipolar"]);
    let whole = toml.replace("seconds = 2", "").replace("welch", "autocorrelation");
    assert_mentions([refusal(&noise_at(cap("19"), 200, 1), &whole)], &["Give the epochs a length"]);

    let heaped =
        (0..19).map(|own| Channel { position: Some([0.0, 0.0, 1.0]), ..Channel::new(&format!("X{own}"), "V", RATE) });
    assert_mentions([refused(heaped.collect())], &["too close together"]);

    let both = analyse(&noise_at([meg[..3].to_vec(), cap("19")].concat(), 4, 1), &toml);
    assert_mentions(&both.summary.warnings, &["from the EEG alone"]);
    for (changed, why) in [
        (toml.replace("[epochs]", "reference = 'laplacian'\n[epochs]"), "single electrodes"),
        (toml.replace("[epochs]", "sensors = 'gradiometer'\n[epochs]"), "only MEG"),
        (with(&["microstates"]), "maps of the scalp"),
        (toml.clone() + "[connection_regions]\nleft_central = ['C3']", "join the lobes"),
    ] {
        assert_mentions(
            [Recipe::parse("mine.toml", &changed).err().unwrap()],
            &["mine.toml", why, "leave sources off"],
        );
    }
}

#[test]
fn a_flat_electrode_is_left_out_and_a_hole_costs_only_its_epoch() {
    let (toml, whole) = (with(&["absolute_power"]), noise_at(cap("64"), 8, 1));
    let flat = analyse(&changed(&whole, |rows| rows[5].fill(0.0)), &toml);
    let without = analyse(&whole, &toml.replace("[epochs]", "exclude = ['F5']\n[epochs]"));
    assert_alike(&values(&flat, "absolute_power alpha"), &values(&without, "absolute_power alpha"), 1e-9);
    assert_mentions(&flat.summary.warnings, &["leave out F5"]);
    let holed = analyse(&changed(&whole, |rows| rows[5][300] = f64::NAN), &toml);
    assert!(series(&holed, "absolute_power alpha").sites.iter().all(|site| site.epochs == 3 && site.value > 0.0));
    assert_mentions(&holed.summary.warnings, &["1 of 4 epochs have no sources", "F5"]);

    let front = cap("64").into_iter().filter(|own| own.position.unwrap()[0] > -0.1).collect();
    assert_mentions(&analyse(&noise_at(front, 4, 1), &toml).summary.warnings, &["no good electrode lies near Oz"]);
}

#[test]
fn every_other_measure_works_on_parcels_and_regions_are_lobes() {
    let kinds = Vec::from_iter(entrospect::measures::MEASURES.iter().map(|own| own.kind).chain(["graph\nnulls = 1"]));
    let toml = with(&kinds).replace("seconds = 2", "seconds = 4") + "[regions]\nvisual = ['cuneus-lh', 'cuneus-rh']";
    let outcome = analyse(&noise_at(cap("19"), 24, 1), &toml);
    let refused = outcome.summary.warnings.iter().filter(|own| own.to_string().contains("not computed"));
    assert_eq!(refused.count(), 0, "{:?}", outcome.summary.warnings);
    // Alone, these are computed without the time courses.
    let of_spectra = ["relative_power", "absolute_power", "power_ratio", "aperiodic", "periodic_power"];
    let alone = analyse(&noise_at(cap("19"), 24, 1), &with(&of_spectra).replace("seconds = 2", "seconds = 4"));
    for own in &alone.summary.series {
        let name = format!("{} {}", own.heading.measure, own.heading.band);
        assert_near(&values(&alone, name.trim()), &values(&outcome, name.trim()), 0.0);
    }
    let (power, at) = (series(&outcome, "relative_power alpha"), values(&outcome, "relative_power alpha"));
    let mean_at = |parcels: &[&str]| {
        mean(&Vec::from_iter(parcels.iter().map(|name| at[parcel_names().iter().position(|own| own == name).unwrap()])))
    };
    let region = |name: &str| power.at(Level::Region).find(|site| site.name == name).unwrap().value;
    let occipital = ["cuneus-rh", "lateraloccipital-rh", "lingual-rh", "pericalcarine-rh"];
    assert_alike(
        &[region("right_occipital"), region("visual")],
        &[mean_at(&occipital), mean_at(&["cuneus-lh", "cuneus-rh"])],
        1e-12,
    );
    let connections = Vec::from_iter(series(&outcome, "coherence alpha").at(Level::Connection));
    assert!(connections.len() == 46 && connections.iter().all(|site| site.value > 0.0));

    let report =
        results_of(&Recipe::parse("", &toml).unwrap(), vec![(member("a", "", "", &[]), outcome)]).report().unwrap();
    let cautions = &report.sections[0].paragraphs;
    for caution in
        ["adult template", "only 19 good electrodes", "Coherence is inflated", "Phase-locking value is inflated"]
    {
        assert_mentions(cautions, &[caution]);
    }
    assert_eq!(cautions.iter().filter(|own| own.contains("inflated")).count(), 3);
    let paragraphs = |title: &str| &report.sections.iter().find(|own| own.title == title).unwrap().paragraphs;
    assert_mentions(paragraphs("Methods"), &["adult template fsaverage", "eLORETA", "1,162 dipoles"]);
    assert_mentions(paragraphs("Methods"), &["The analysis took 19 EEG channels"]);
    assert_mentions(paragraphs("References"), &["Pascual-Marqui"]);
    assert_eq!(Inverse::new(&cap("19")).unwrap().lead_field()[0].len(), 3 * 1162);
    let captions = report.sections.iter().flat_map(|own| &own.figures).map(|figure| &figure.caption);
    assert_eq!(Vec::from_iter(captions.filter(|own| own.contains("sensor") || own.contains("nose"))), [""; 0]);
}

#[test]
fn conditions_of_one_recording_share_their_parcels() {
    let toml = with(&["evoked"]).replace("seconds = 2", "events = ['a', 'b']\nwindow = [0, 0.49]");
    // The one condition is the other turned over, beside a stronger map that only it has.
    let (first, own) = (noise(19, 64, 1), noise(19, 64, 2));
    let epochs = |row: usize| [first[row].clone(), first[row].iter().map(|value| -value).collect(), own[row].clone()];
    let rows = Vec::from_iter((0..19).map(|row| [epochs(row).concat(), epochs(row).concat()].concat()));
    let annotations =
        [(0.0, "a"), (0.5, "b"), (1.0, "a"), (1.5, "a"), (2.0, "b"), (2.5, "a")].map(|(at, label)| event(at, label));
    let recording = Recording { annotations: annotations.into(), ..Recording::from_rows(cap("19"), rows) };
    let first_epoch = |label: &str| {
        let outcome = try_analyse(&recording, &toml, &Decisions { within: Some(label.into()), ..Decisions::default() });
        Vec::from_iter(outcome.unwrap().summary.excerpt.1.into_iter().map(f64::from))
    };
    assert_alike(&first_epoch("a"), &Vec::from_iter(first_epoch("b").iter().map(|value| -value)), 1e-6);
}

/// Two groups, of which the first has a rhythm in the left precentral gyrus.
fn planted(toml: &str, subjects: u64) -> entrospect::report::files::Report {
    let (expected, all, cap) = (expected("sources"), cap("64"), cap("19"));
    let parcel = parcel_names().iter().position(|own| *own == "precentral-lh").unwrap() as f64;
    let dipole = numbers(&expected["dipoles"]["parcels"]).iter().position(|own| *own == parcel).unwrap();
    let map = &rows_of(&expected["dipoles"]["maps"])[dipole];
    let outcome = |subject: u64| {
        let (group, size) = [("Planted", 2e-8), ("Control", 0.0)][subject as usize % 2];
        let recording = changed(&noise_at(cap.clone(), 8, subject), |rows| {
            for (row, electrode) in rows.iter_mut().zip(&cap) {
                let gain = map[all.iter().position(|own| own.name == electrode.name).unwrap()];
                add_scaled(row, size * gain, &sine(10.0, RATE, 1024));
            }
        });
        (member(&format!("s{subject}"), group, "", &[]), analyse(&recording, toml))
    };
    results_of(&Recipe::parse("", toml).unwrap(), (0..subjects).map(outcome).collect()).report().unwrap()
}

#[test]
fn a_planted_source_is_found_by_clusters_of_parcels_and_the_summary_says_where_it_is_largest() {
    let tests = "[[test]]\nkind = 'cluster_permutation'\nmeasures = ['absolute_power']\npermutations = 199\n\
                 [[test]]\nkind = 'network'\npermutations = 199";
    let report = planted(&(with(&["absolute_power\nbands = ['alpha']", "coherence\nbands = ['alpha']"]) + tests), 12);
    let rows = lines(&report.statistics_csv());
    let at_source = rows.iter().find(|row| row["site"] == "precentral-lh").unwrap();
    assert!(number(at_source, "p_corrected") < 0.05 && number(at_source, "effect") > 2.0, "{at_source:?}");
    assert!(rows.iter().any(|row| row["measure"] == "coherence" && number(row, "p_corrected") < 0.05));
    let finding = report.sections[0].paragraphs.iter().find(|own| own.starts_with("Absolute power")).unwrap();
    let of_power = Vec::from_iter(rows.iter().filter(|row| row["measure"] == "absolute_power"));
    let widest = argmax(of_power.iter().map(|row| means(row)[0] - means(row)[1]));
    assert_eq!(of_power[widest]["site"], "caudalmiddlefrontal-lh", "it borders on the source's parcel");
    assert_mentions([finding], &["of 68 parcels", "furthest apart in left caudal middle frontal"]);
    assert_mentions(&report.sections[0].paragraphs, &["% of the estimate in left", "may lie elsewhere"]);
    let maps = report.sections.iter().flat_map(|own| &own.figures).find(|own| own.name.ends_with("maps")).unwrap();
    roxmltree::Document::parse(&maps.drawing.svg).unwrap();
    assert_eq!(lines(&maps.drawing.numbers).len(), 4 * 68);
}

#[test]
fn a_permutation_test_says_when_its_subjects_are_too_few_to_reach_significance() {
    let toml = with(&["absolute_power\nbands = ['alpha']"]) + "[[test]]\nkind = 'max_permutation'\npermutations = 199";
    let [six, seven] = [6, 7].map(|subjects| planted(&toml, subjects).sections.remove(0).warnings);
    // Three and three can be split in 10 ways, and three and four in 35.
    assert_mentions(six, &["cannot reach p < 0.05", "about 0.1 at best"]);
    assert!(seven.iter().all(|own| !own.contains("cannot reach")));
}

#[test]
fn a_difference_that_the_cap_alone_makes_does_not_pass_the_checks() {
    let toml = with(&["absolute_power\nbands = ['alpha']"]) + "[[test]]\nkind = 'linear_model'\nsites = 'all'";
    let outcome = |subject: u64| {
        let (group, count) = [("Dense", "64"), ("Sparse", "19")][subject as usize / 4];
        (member(&format!("s{subject}"), group, "", &[]), analyse(&noise_at(cap(count), 4, subject), &toml))
    };
    let report = results_of(&Recipe::parse("", &toml).unwrap(), (0..8).map(outcome).collect()).report().unwrap();
    assert!(number(&lines(&report.statistics_csv())[0], "p") < 0.05);
    assert_mentions(&report.cautions()[..1], &["the number of channels", "Dense: 64 channels in 4"]);
    assert_mentions(report.cautions(), &["The caps differ, with 19 to 64 electrodes"]);
    assert!(
        lines(&report.checks_csv().unwrap())
            .iter()
            .any(|row| row["check"] == "channels" && row["verdict"] == "inseparable")
    );
}

#[test]
fn a_wrong_unit_is_still_flagged_by_the_electrodes() {
    let flags = |factor: f64| {
        let scaled =
            changed(&noise_at(cap("19"), 8, 1), |rows| rows.iter_mut().flatten().for_each(|own| *own *= factor));
        let figures = QualityFigures::of(&analyse(&scaled, &with(&["hjorth"])));
        Vec::from_iter(assess(&[(&figures, &Default::default())]).remove(0).flags.into_iter().map(|flag| flag.code))
    };
    assert_eq!([flags(1.0), flags(1e-3)], [vec![], vec!["implausible"]]);
}

#[test]
fn an_export_gives_the_weights_and_the_clinical_review_refuses() {
    let folder = tempdir().unwrap();
    let run = |words: &str| entrospect(folder.path(), words);
    assert_eq!(run("simulate --example microstates --out in --subjects 1 --seconds 12").0, 0);
    fs::write(folder.path().join("own.toml"), with(&["hjorth"])).unwrap();
    let file = walkdir::WalkDir::new(folder.path().join("in")).into_iter().map(|own| own.unwrap().into_path());
    let file = file.filter(|path| path.extension().is_some_and(|own| own == "edf")).min().unwrap();
    let path = file.strip_prefix(folder.path()).unwrap().display();
    assert_mentions([run(&format!("export {path} --recipe own.toml --to out.csv")).2], &["parcel weights"]);
    let weights = lines(&fs::read_to_string(folder.path().join("out_parcel_weights.csv")).unwrap());
    let (exported, outcome) = (open(&folder.path().join("out.csv")), analyse(&open(&file), &with(&["hjorth"])));
    let (name, wanted) = &outcome.summary.excerpt;
    let (own, mut course) = (weights.iter().find(|row| row["parcel"] == *name).unwrap(), vec![0.0; wanted.len()]);
    exported
        .channels
        .iter()
        .zip(samples(&exported))
        .for_each(|(channel, row)| add_scaled(&mut course, number(own, &channel.name), &row));
    assert_alike(&course, &Vec::from_iter(wanted.iter().map(|&value| f64::from(value))), 1e-5);

    let (status, _, said) = run(&format!("review {path} --recipe sources --out summary.html"));
    assert!(status == 1 && said.contains("recipe without sources"), "{said}");
    assert_mentions([run("licence").1], &["obtained under license from The"]);
}

#[test]
fn a_stored_study_of_sources_opens_whole() {
    let folder = tempdir().unwrap();
    fs::copy(project("tests/fixtures/study-version-5.entrospect"), folder.path().join("stored.entrospect")).unwrap();
    assert_eq!(entrospect(folder.path(), "run stored.entrospect --out out").0, 0);
    let read = |name: &str| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    let features = lines(&read("features.csv"));
    // As the run that saved it gave them.
    assert_alike(
        &[number(features.iter().find(|row| row["site"] == "cuneus-lh").unwrap(), "value")],
        &[0.37982977836450954],
        1e-9,
    );
    assert_mentions([read("report.html")], &["0 of 19 channels were bad", "With these 19 electrodes"]);
}

#[test]
#[ignore = "needs ../shared"]
fn closing_the_eyes_raises_alpha_most_in_the_occipital_parcels() {
    let mut table = Recipe::built_in("sources").unwrap().table();
    table["measure"].as_array_mut().unwrap().retain(|own| own["kind"].as_str() == Some("absolute_power"));
    let (toml, mut rises) = (table.to_string(), vec![0.0; 68]);
    for path in fs::read_dir(real("cohorts/eyes-open-closed")).unwrap().map(|own| own.unwrap().path()) {
        let decibels = values(&analyse(&open(&path), &toml), "absolute_power alpha")
            .into_iter()
            .map(|own| 10.0 * libm::log10(own));
        let sign = if path.to_string_lossy().ends_with("R02.edf") { 1.0 } else { -1.0 };
        add_scaled(&mut rises, sign / 16.0, &Vec::from_iter(decibels));
    }
    let mut ranked = Vec::from_iter(rises.into_iter().zip(parcel_names()));
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    println!("{:.2?} to {:.2?}", &ranked[..10], ranked[67]);
    let is_occipital =
        |name: &str| ["cuneus", "lateraloccipital", "lingual", "pericalcarine"].iter().any(|own| name.starts_with(own));
    assert!(ranked[..6].iter().all(|(rise, name)| *rise > 3.0 && is_occipital(name)));
}
