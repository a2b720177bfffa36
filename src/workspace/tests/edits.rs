use super::*;
use crate::study::recipe::DesignKey;

fn design(key: DesignKey, value: &str) -> Edit {
    Edit::Design { key, value: Some(value.into()) }
}

#[test]
fn a_group_typed_in_another_case_is_the_same_group() {
    let mut face = Face::with(recordings(TWO_GROUPS));
    face.set_group(&face.ids()[..1], "control ");
    assert_eq!(face.workspace.design().groups, ["ADHD", "Control"]);
    assert_eq!(face.workspace.design().group_sizes, [1, 3]);
}

#[test]
fn a_table_that_contradicts_what_was_typed_is_pointed_out() {
    let mut face = Face::with(recordings(TWO_GROUPS));
    face.set_group(&face.ids()[..2], "Patients");
    face.drop(file("participants.csv", "id,group\na1,Patients\na2,Control\nc1,Control\nc2,Control\n"));
    assert_eq!(face.workspace.view().notices[0].about, Code::TableOverridden);
    let recordings = face.workspace.view().notices.remove(0).recordings;
    assert_eq!(recordings, face.ids()[1..2]);
    face.edit(Edit::ForgetLabels { recordings, keeps_subject: true });
    assert_eq!((&*face.labels()[1], face.codes()), ("a2|Control|", vec![Code::GroupsUnlikePaths]));
}

#[test]
fn a_corrected_id_is_joined_to_its_row() {
    let mut face = Face::with([recordings("s1.csv typo.csv"), file("people.csv", "id,group\ns1,a\ns2,b\n")].concat());
    let labels = Labels { subject: Some("s2".into()), ..Labels::default() };
    face.edit(Edit::Label { recordings: vec![face.ids()[1]], labels });
    assert_eq!(face.labels(), ["s1|a|", "s2|b|"]);
}

#[test]
fn the_pattern_and_the_controls_are_the_users_and_outlive_a_change_of_recipe() {
    let mut face = Face::with(recordings("d/x/1-a.csv d/x/1-b.csv d/y/2-a.csv d/y/2-b.csv"));
    assert_eq!(face.workspace.design().controls, None);
    face.edit(design(DesignKey::Pattern, "{condition}/{subject}-{group}"));
    face.edit(design(DesignKey::Controls, "A"));
    face.edit(Edit::BuiltInRecipe { name: "gomez-2013".into() });
    assert_eq!(face.labels(), ["a/1|a|x", "b/1|b|x", "a/2|a|y", "b/2|b|y"]);
    assert_eq!(face.workspace.design().controls.as_deref(), Some("a"));
    assert!(face.workspace.edit(design(DesignKey::Pattern, "{group}")).is_err());
    face.set_group(&[face.ids()[0], face.ids()[2]], "Sham");
    assert_eq!(face.workspace.design().controls.as_deref(), Some("Sham"));
}

#[test]
fn a_result_depends_on_the_measuring_and_the_decisions_but_not_on_the_labels() {
    let mut face = Face::with(recordings(TWO_GROUPS));
    assert_eq!(face.measure(), 4);
    face.set_group(&face.ids(), "All");
    face.edit(Edit::RecipeText { toml: format!("{RECIPE}[[test]]\nkind = \"welch_t\"\n") });
    face.workspace.use_codes(true);
    assert_eq!(face.measure(), 0);
    face.mark_bad(face.ids()[0], "Cz");
    assert_eq!(face.measure(), 1);
    face.edit(Edit::RecipeText { toml: RECIPE.replace("seconds = 2", "seconds = 1") });
    assert_eq!(face.measure(), 4);
    face.workspace.undo();
    face.workspace.undo();
    assert_eq!(face.measure(), 0);
}

#[test]
fn under_codes_the_view_names_nobody_and_the_user_chooses_the_columns() {
    let table = "id,Phone,recording_site\nzelda,07700 900123,Leeds\nquixote,07700 900124,York\n";
    let files = [recordings("Zelda/zelda.csv"), file("Zelda/zelda.vhdr", "x"), file("Zelda's.csv", table)];
    let mut face = Face::with(files.concat());
    face.workspace.use_codes(true);
    let view = face.workspace.view();
    let rows: Vec<_> = view.recordings.iter().map(|row| (&row.member, &row.problem)).collect();
    let shown = serde_json::to_string(&(rows, &view.notices, &view.design, &view.table, &view.passed_over)).unwrap();
    assert!(!["zelda", "quixote", "07700"].iter().any(|name| shown.to_lowercase().contains(name)), "{shown}");
    assert!(face.members()[0].covariates.keys().eq(["recording_site"]));
    face.edit(Edit::KeepColumn { name: "phone".into(), keep: true });
    face.edit(Edit::KeepColumn { name: "recording_site".into(), keep: false });
    assert!(face.members()[0].covariates.keys().eq(["phone"]));
}

#[test]
fn under_codes_a_typed_code_is_the_subject_who_has_it() {
    let mut face = Face::with(recordings("ann.csv bob.csv cy.csv"));
    face.workspace.use_codes(true);
    let labels = Labels { subject: Some("s002".into()), ..Labels::default() };
    face.edit(Edit::Label { recordings: vec![face.ids()[2]], labels });
    face.workspace.use_codes(false);
    assert_eq!(face.labels(), ["ann||", "bob||", "bob||"]);
}

#[test]
fn a_group_coded_0_is_listed_last_but_not_taken_for_the_controls() {
    let face = Face::with([recordings("a.csv b.csv"), file("people.csv", "id,group\na,0\nb,1\n")].concat());
    assert_eq!(face.workspace.design().groups, ["1", "0"]);
    assert_eq!(face.workspace.design().controls, None);
}

#[test]
fn a_condition_column_that_is_a_covariate_is_neither_offered_nor_said_to_give_conditions() {
    let paths = (1..=4).flat_map(|number| ["pre", "post"].map(|visit| format!("s{number}_{visit}.csv")));
    let table = file("people.csv", "id,condition,sex\ns1,a,F\ns2,b,F\ns3,a,M\ns4,b,M\n");
    let face = Face::with([recordings(&paths.collect::<Vec<_>>().join(" ")), table].concat());
    assert_eq!(face.codes(), [Code::NoGroupColumn { columns: vec!["sex".into()] }, Code::ConditionAsCovariate]);
    assert_eq!(face.workspace.design().read_from[1], "people.csv gives subjects from “id”, and any covariates.");
}

#[test]
fn a_column_that_is_only_headed_like_a_group_can_be_refused() {
    let mut face =
        Face::with([recordings(TWO_GROUPS), file("people.csv", "id,group\na1,1\na2,2\nc1,1\nc2,2\n")].concat());
    assert_eq!(face.workspace.design().groups, ["1", "2"]);
    face.edit(design(DesignKey::GroupColumn, "none"));
    assert_eq!(face.workspace.design().groups, ["ADHD", "Control"]);
}
