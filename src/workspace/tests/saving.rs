use super::*;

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
