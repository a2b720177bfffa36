use super::*;
use crate::reading::{ChosenPage, Montage, ReaderNotes};
use crate::recording::Annotation;
use crate::study::recipe::DesignKey;

fn reopened(study: Vec<u8>) -> Face {
    let mut face = Face::with(Vec::new());
    face.open(study);
    face
}

#[test]
fn a_study_gets_its_recordings_back_in_either_order_in_part_and_under_other_names() {
    let mut original = Face::with(recordings(TWO_GROUPS));
    original.mark_bad(original.ids()[0], "Cz");
    let study = original.save(Audience::Others);
    let renamed =
        || recordings(TWO_GROUPS).into_iter().take(2).map(|(path, bytes)| (path.replace('/', "-"), bytes)).collect();
    let mut study_first = reopened(study.clone());
    study_first.drop(renamed());
    let mut recordings_first = Face::with(renamed());
    recordings_first.open(study);
    for mut face in [study_first, recordings_first] {
        assert_eq!((face.members(), face.values()), (original.members(), original.values()));
        let has_file: Vec<bool> = face.workspace.tasks().iter().map(|task| task.file.is_some()).collect();
        assert_eq!((has_file, face.measure(), face.workspace.is_unsaved()), (vec![true, true, false, false], 0, false));
    }
}

#[test]
fn another_persons_file_takes_a_saved_recordings_place_only_if_the_user_says_so() {
    for (path, has_origins) in
        [("rest.csv", true), ("eeg/rest.csv", true), ("rest.csv", false), ("eeg/rest.csv", false)]
    {
        let mut original = Face::with(file(path, samples(1, true)));
        original.set_group(&original.ids(), "ADHD");
        original.mark_bad(original.ids()[0], "Cz");
        original.measure();
        original.hash();
        // Without origins it is as version 1 saved it.
        let (mut snapshot, outcomes) = original.workspace.snapshot(Audience::Oneself);
        snapshot.origins.take_if(|_| !has_origins);
        let mut face = reopened(snapshot.saved(|number| Ok(outcomes[number].clone())).unwrap());

        let recordings = face.drop(file(path, samples(2, true))).recordings;
        let [saved, added] = &face.members()[..] else { panic!("{:?}", face.members()) };
        assert_eq!((saved, &face.values()[..1]), (&original.members()[0], &original.values()[..]));
        assert!(added.subject != saved.subject && added.recording != saved.recording && added.group.is_empty());
        assert!(face.codes().contains(&Code::NamedLikeSaved));

        face.edit(Edit::ReplaceSaved { recordings });
        assert_eq!((face.members(), face.codes(), face.measure()), (original.members(), vec![Code::Changed], 1));
        assert_eq!(face.workspace.tasks()[0].decisions.channels.len(), 1);
    }
}

#[test]
fn a_changed_file_is_known_by_its_samples_or_by_the_folder_that_it_lies_in() {
    let mut original = Face::with(recordings(TWO_GROUPS));
    let study = original.save(Audience::Oneself);
    let mut in_own_folder = recordings(TWO_GROUPS);
    in_own_folder[0].1 = samples(1, true);
    let mut edited = recordings("d/ADHD/a1.csv");
    edited[0].1.push(b'\n');
    for files in [in_own_folder, edited] {
        let mut face = reopened(study.clone());
        face.drop(files);
        assert_eq!((face.members(), face.codes(), face.measure()), (original.members(), vec![Code::Changed], 1));
    }
}

#[test]
fn a_copy_for_oneself_keeps_the_names_behind_the_codes_and_one_for_others_has_none() {
    let mut face = Face::with(recordings(TWO_GROUPS));
    let named = face.members();
    face.workspace.use_codes(true);
    for (audience, wanted) in [(Audience::Oneself, named), (Audience::Others, face.members())] {
        let mut again = reopened(face.save(audience));
        assert_eq!(again.members(), face.members());
        again.workspace.use_codes(false);
        assert_eq!(again.members(), wanted);
    }
}

#[test]
fn another_recipe_does_not_wipe_a_reopened_studys_results() {
    let mut face = reopened(Face::with(recordings(TWO_GROUPS)).save(Audience::Oneself));
    let values = face.values();
    face.edit(Edit::BuiltInRecipe { name: "gomez-2013".into() });
    assert_eq!(face.workspace.lost_by_saving(), 4);
    face.edit(Edit::RecipeText { toml: RECIPE.into() });
    assert_eq!((face.workspace.lost_by_saving(), face.values()), (0, values));
}

#[test]
fn a_study_of_version_1_opens_with_its_labels_decisions_and_results() {
    let bytes = include_bytes!("../../../tests/fixtures/study-version-1.entrospect").to_vec();
    let stored = Opened::new(Source::new(bytes.clone())).unwrap().study;
    let mut face = reopened(bytes);
    let again = Opened::new(Source::new(face.save(Audience::Others))).unwrap().study;
    assert_eq!((again.recordings, again.assumptions), (stored.recordings, stored.assumptions));
}

#[test]
fn a_copy_is_recognised_by_the_fingerprint_that_version_1_stored() {
    let study = Opened::new(Source::new(include_bytes!("../../../tests/fixtures/study-version-1.entrospect").to_vec()));
    let stored = |number| study.as_ref().unwrap().outcome(number).unwrap().summary.facts;
    let bytes = include_bytes!("../../../tests/fixtures/signals.edf").to_vec();
    let now =
        crate::study::Facts::of(&formats::open("a.edf", Source::new(bytes), &Default::default()).unwrap()).unwrap();
    assert!(now.has_same_samples(&stored(0)) && !now.has_same_samples(&stored(1)));
}

/// The work that `study-version-2.entrospect` was saved from.
fn work_of_version_2() -> Face {
    let table = "Subject,Arm,Age,Phone\na1,ADHD,9,07700 900123\nc1,Sham,10,07700 900124\nc2,Sham,11,07700 900125\n";
    let mut face = Face::with([recordings(TWO_GROUPS), file("d/people.csv", table), file("d/torn.edf", "0")].concat());
    face.edit(Edit::Design { key: DesignKey::GroupColumn, value: Some("Arm".into()) });
    face.edit(Edit::Design { key: DesignKey::Controls, value: Some("Sham".into()) });
    face.edit(Edit::KeepColumn { name: "age".into(), keep: false });
    face.mark_bad(face.ids()[0], "Cz");
    face.set_group(&face.ids()[3..4], "ADHD");
    face.edit(Edit::Remove { recordings: vec![face.ids()[1]] });
    face.measure();
    face
}

#[test]
fn a_study_of_version_2_opens_with_all_its_work_and_knows_its_recordings() {
    let shown = |face: &Face| {
        let View { design, table, covariates, .. } = face.workspace.view();
        let chosen = serde_json::to_string(&(design.cells, design.controls, table, covariates)).unwrap();
        let decisions: Vec<Decisions> = face.workspace.tasks().iter().map(|task| task.decisions.clone()).collect();
        (face.members(), face.values(), face.codes(), decisions, chosen)
    };
    let mut face = reopened(include_bytes!("../../../tests/fixtures/study-version-2.entrospect").to_vec());
    assert_eq!(shown(&face), shown(&work_of_version_2()));
    face.drop(recordings("d/ADHD/a1.csv d/Control/c1.csv"));
    assert_eq!((face.measure(), shown(&face)), (0, shown(&work_of_version_2())));
}

/// The work that `study-version-3.entrospect` was saved from.
fn work_of_version_3() -> Face {
    let mut face = Face::with(recordings(TWO_GROUPS));
    face.edit(Edit::Variants { toml: Some("epochs.seconds = [1.0, 2.0, 9.0]".into()) });
    face.measure();
    for batch in face.workspace.missing_batches() {
        let file = batch.task.file.as_ref().unwrap();
        let recording =
            formats::open_at(&Place::new(&face.files(file.shelf), &file.path), &Default::default()).unwrap();
        let outcome = &face.workspace.result(&batch.task).unwrap().unwrap().held;
        let trials = batch.run(&recording, face.workspace.recipe(), outcome);
        face.workspace.finish_batch(&batch, trials);
    }
    face
}

#[test]
fn a_study_of_version_3_opens_with_its_variants_which_follow_the_decisions() {
    let trials = |face: &Face| format!("{:?}", face.workspace.snapshot(Audience::Oneself).0.trials);
    let mut face = reopened(include_bytes!("../../../tests/fixtures/study-version-3.entrospect").to_vec());
    assert_eq!((face.workspace.variants().finished, trials(&face)), (3, trials(&work_of_version_3())));
    face.drop(recordings(TWO_GROUPS));
    face.mark_bad(face.ids()[0], "Cz");
    face.measure();
    assert_eq!((face.workspace.variants().finished, face.workspace.missing_batches().len()), (0, 3));
    face.workspace.undo();
    assert_eq!((face.workspace.variants().finished, face.workspace.missing_batches().len()), (3, 0));
}

fn annotation(onset: f64, duration: f64, label: &str) -> Annotation {
    Annotation { onset, duration, label: label.into() }
}

/// The work that `study-version-4.entrospect` was saved from.
fn work_of_version_4() -> Face {
    let mut face = Face::with(recordings("a.csv"));
    let mut page = ChosenPage::at(1.0);
    page.display.montage = Montage::Own("Cz-Pz".into());
    let notes = ReaderNotes {
        annotations: vec![annotation(2.5, 0.5, "bad: Zelda coughs"), annotation(0.5, 0.0, " Zelda smiles ")],
        pages: vec![page],
        text: "Zelda was drowsy.".into(),
        identifier: "Zelda, 3 May".into(),
        age: Some("9".into()),
    };
    face.edit(Edit::Note { recording: face.ids()[0], notes });
    face.edit(Edit::Montage { name: "Midline".into(), derivations: Some("Cz-Pz".into()) });
    face.measure();
    face
}

fn kept_epochs(face: &Face) -> Vec<usize> {
    let kept = |task| face.workspace.result(task).unwrap().unwrap().held.detail.cleaning.kept();
    face.workspace.tasks().iter().map(|task| kept(task).into_iter().filter(|&is_kept| is_kept).count()).collect()
}

#[test]
fn a_study_of_version_4_opens_with_the_readers_notes_and_montages() {
    let shown = |face: &Face| {
        let View { recordings, montages, .. } = face.workspace.view();
        (recordings[0].notes.clone(), montages, face.values())
    };
    let mut face = reopened(include_bytes!("../../../tests/fixtures/study-version-4.entrospect").to_vec());
    assert_eq!((shown(&face), kept_epochs(&face)), (shown(&work_of_version_4()), vec![1]));
    assert_eq!(shown(&face).0.annotations[0], annotation(0.5, 0.0, "Zelda smiles"));
    face.drop(recordings("a.csv"));
    assert_eq!((face.measure(), shown(&face)), (0, shown(&work_of_version_4())));
    face.edit(Edit::Clear);
    assert_eq!(face.workspace.view().montages.len(), 1, "they are for the next person too");
}

#[test]
fn under_codes_a_saved_study_keeps_only_what_its_values_need_of_the_readers_notes() {
    let mut face = work_of_version_4();
    face.workspace.use_codes(true);
    let again = reopened(face.save(Audience::Others));
    let annotations = vec![annotation(2.5, 0.5, "BAD")];
    assert_eq!(again.workspace.view().recordings[0].notes, ReaderNotes { annotations, ..ReaderNotes::default() });
    assert_eq!(again.values(), face.values());
    assert_eq!(reopened(face.save(Audience::Oneself)).workspace.view().recordings[0].notes.text, "Zelda was drowsy.");
}

#[test]
fn a_readers_annotations_serve_as_conditions_and_only_those_have_it_measured_again() {
    let mut face = Face::with(recordings("a.csv"));
    face.measure();
    let annotate = |face: &mut Face, annotations: &[Annotation]| {
        let notes = ReaderNotes { annotations: annotations.to_vec(), ..ReaderNotes::default() };
        face.edit(Edit::Note { recording: face.ids()[0], notes });
        face.measure()
    };
    let (rest, task) = (annotation(0.0, 2.0, "rest"), annotation(2.0, 2.0, "task"));
    assert_eq!(annotate(&mut face, &[rest.clone(), task.clone()]), 0);
    assert_eq!(face.workspace.view().annotated, ["rest", "task"]);
    face.edit(Edit::RecipeText {
        toml: RECIPE.replace("seconds = 2", "seconds = 2\nconditions = [\"rest\", \"task\"]"),
    });
    assert_eq!((face.measure(), kept_epochs(&face)), (2, vec![1, 1]));
    assert_eq!(annotate(&mut face, &[rest, task.clone(), annotation(1.0, 0.0, "blink")]), 0);
    assert_eq!((annotate(&mut face, &[annotation(0.0, 4.0, "rest"), task]), kept_epochs(&face)), (2, vec![2, 1]));
}
