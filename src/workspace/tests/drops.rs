use super::*;

#[test]
fn another_persons_file_of_the_same_name_is_another_recording() {
    for path in ["rest.csv", "eeg/rest.csv"] {
        let mut face = Face::with(file(path, samples(1, true)));
        let first = face.ids()[0];
        face.set_group(&[first], "ADHD");
        face.mark_bad(first, "Cz");
        let second = face.drop(file(path, samples(2, true))).recordings[0];
        let of = |id| face.workspace.tasks().iter().find(|task| task.recording == id).unwrap();
        assert_eq!((&*of(first).member.group, of(first).decisions.channels.len()), ("ADHD", 1));
        assert_eq!((&*of(second).member.group, of(second).decisions.channels.len()), ("", 0));
        assert_ne!(of(first).member.subject, of(second).member.subject);
        assert!(face.codes().contains(&Code::Namesakes));
    }
}

#[test]
fn the_same_file_dropped_again_keeps_its_labels() {
    let mut face = Face::with(recordings("rest.csv"));
    face.set_group(&face.ids(), "ADHD");
    face.drop(recordings("rest.csv"));
    assert_eq!(face.labels(), ["rest|ADHD|"]);
}

#[test]
fn a_loose_file_junk_or_a_removal_relabels_nobody() {
    for paths in [TWO_GROUPS, "s1_pre.csv s1_post.csv s2_pre.csv s2_post.csv"] {
        let mut face = Face::with(recordings(paths));
        let labelled = |face: &Face| face.ids().into_iter().zip(face.labels()).collect::<Vec<_>>();
        let mut before = labelled(&face);
        face.drop(recordings("extra.csv"));
        face.drop(file("junk.bin", [1, 2, 3]));
        face.edit(Edit::Remove { recordings: vec![before.remove(0).0] });
        let after = labelled(&face);
        assert!(before.iter().all(|row| after.contains(row)), "{before:?} became {after:?}");
    }
}

#[test]
fn a_sheet_under_ordinary_headings_is_the_participants_table() {
    let mut face = Face::with(recordings("ada.csv bob.csv"));
    face.drop(file("people.csv", "Subject,Age,Sex\nada,9,F\nbob,10,M\n"));
    assert_eq!((face.ids().len(), &*face.members()[1].covariates["age"]), (2, "10"));
    face.drop(file("groups.csv", "Name,Group\nada,ADHD\nbob,Control\n"));
    assert_eq!(face.labels(), ["ada|ADHD|", "bob|Control|"]);
    assert_eq!(face.workspace.assumptions().channels, None);
}

#[test]
fn a_recipe_in_a_folder_is_offered_and_one_dropped_by_itself_is_taken() {
    let other = RECIPE.replace("seconds = 2", "seconds = 3");
    let mut face = Face::with([recordings("d/a.csv"), file("d/recipe.toml", other.clone())].concat());
    let seconds = |face: &Face| face.workspace.recipe().steps().epoch_seconds;
    assert_eq!((seconds(&face), face.codes()), (Some(2.0), vec![Code::RecipeOffered]));
    face.edit(Edit::TakeOfferedRecipe);
    assert_eq!((seconds(&face), face.codes()), (Some(3.0), vec![]));
    face.workspace.undo();
    face.drop(file("recipe.toml", other));
    assert_eq!((seconds(&face), face.codes()), (Some(3.0), vec![Code::RecipeTaken]));
}

#[test]
fn a_rate_given_for_a_removed_file_is_not_used_for_the_next() {
    let mut face = Face::with([file("a.csv", samples(1, false)), recordings("b.csv")].concat());
    let at = |rate| Edit::Assume { assumptions: Assumptions { rate: Some(rate), ..Assumptions::default() } };
    assert!(face.workspace.edit(at(0.0)).is_err());
    face.edit(at(100.0));
    assert_eq!(face.workspace.tasks().len(), 2);
    face.edit(Edit::Remove { recordings: vec![face.ids()[0]] });
    face.drop(file("c.csv", samples(2, false)));
    let problem = face.workspace.view().recordings.pop().unwrap().problem;
    assert_eq!(problem.map(|problem| problem.kind), Some(crate::problem::ProblemKind::NeedsRate));
}

#[test]
fn answers_that_were_given_for_earlier_files_are_used_for_a_later_one_only_with_a_notice() {
    let unnamed = |seed| samples(seed, false).split_off("Cz,Pz\n".len());
    let mut face = Face::with([file("a.csv", unnamed(1)), file("names.csv", "name,type\nCz,EEG\nPz,EEG\n")].concat());
    let assumptions = Assumptions { rate: Some(100.0), ..face.workspace.assumptions().clone() };
    face.edit(Edit::Assume { assumptions: assumptions.clone() });
    let later = face.drop([file("a.csv", unnamed(1)), file("b.csv", unnamed(2))].concat()).recordings[1];
    face.drop(recordings("c.csv"));
    assert_eq!(face.codes(), [Code::EarlierRate { rate: 100.0 }, Code::EarlierChannelNames]);
    assert!(face.workspace.view().notices.iter().all(|notice| notice.recordings == [later]));
    face.edit(Edit::Assume { assumptions });
    assert_eq!(face.codes(), []);
}

#[test]
fn of_a_file_and_its_copy_the_copy_is_left_out() {
    for copy in ["d/v1 - Copy.csv", "d/Copy of v1.csv", "d/v1 (1).csv", "d/v1_b.csv"] {
        let face = Face::with([file(copy, samples(1, true)), file("d/v1.csv", samples(1, true))].concat());
        let notice = face.workspace.notices().iter().find(|notice| notice.code == Code::Copies).unwrap();
        assert_eq!((&*notice.recordings[0], &*notice.names[0]), (&copy[2..], "v1.csv"));
    }
}

#[test]
fn the_subjects_of_a_second_folder_of_the_same_name_keep_their_pairs() {
    let folder = |seed: u64| {
        let paths = ["s01_post", "s01_pre", "s02_post", "s02_pre"].into_iter().zip(seed..);
        paths.flat_map(|(name, seed)| file(&format!("eeg/{name}.csv"), samples(seed, true))).collect()
    };
    let mut face = Face::with(folder(0));
    face.drop(folder(10));
    assert_eq!(face.labels()[..2], ["eeg (2)/s01||post", "eeg (2)/s01||pre"]);
    assert_eq!(face.workspace.design().cells, [[4, 4]]);
}

#[test]
fn an_earlier_runs_results_are_no_recordings() {
    let results = ["features.csv", "study.entrospect", "figures/spectra.csv"]
        .map(|name| file(&format!("d/out/{name}"), samples(1, true)));
    let face = Face::with([recordings("d/a.csv"), results.concat()].concat());
    assert_eq!((face.ids().len(), face.codes()), (1, vec![Code::EarlierResults]));
}

#[test]
fn an_unreadable_file_takes_nobodys_row_and_is_not_asked_about() {
    let table = file("d/people.csv", "id,group\ns1,ADHD\ns2,Control\ns3,Control\n");
    let torn = ["d/s1.vhdr", "d/s3.edf", "d/notes.edf"].map(|path| file(path, "x")).concat();
    let face = Face::with([recordings("d/s1.csv d/s2.csv"), table, torn].concat());
    assert_eq!((face.workspace.design().group_sizes.clone(), face.codes()), (vec![1, 1], vec![]));
    assert_eq!(face.workspace.view().recordings.iter().filter(|row| row.problem.is_some()).count(), 3);
}

#[test]
fn a_file_of_events_joins_the_newest_namesake_and_a_corrected_one_takes_its_place() {
    let events = |rows: &str| file("s01_events.csv", format!("onset,label\n{rows}"));
    let in_order_of_arrival = |face: &Face| Vec::from_iter(std::collections::BTreeSet::from_iter(face.ids()));
    let labels = |face: &Face| -> Vec<String> {
        let of = |id| face.workspace.facts(id).map(|facts| facts.annotations.iter().map(|own| &*own.label).collect());
        in_order_of_arrival(face).into_iter().map(|id| of(id).unwrap_or("unreadable".to_owned())).collect()
    };
    let mut face = Face::with(file("s01.csv", samples(1, true)));
    face.drop(file("s01.csv", samples(2, true)));
    let newer = in_order_of_arrival(&face)[1];
    face.mark_bad(newer, "Cz");
    face.drop(events("soon,go\n"));
    assert_eq!(labels(&face), ["", "", "unreadable"]);
    face.drop(events("1,go\n"));
    assert_eq!(labels(&face), ["", "go"]);
    face.measure();
    face.drop(events("1,up\n"));
    assert_eq!((labels(&face), face.measure()), (vec!["".into(), "up".into()], 1));
    assert!(
        face.workspace.tasks().iter().all(|task| task.decisions.channels.len() == usize::from(task.recording == newer))
    );
    face.workspace.undo();
    face.inspect_again();
    assert_eq!(labels(&face), ["", "go"]);
}
