//! Random drops, edits, removals, undo, saving and reopening.

use super::*;
use crate::study::recipe::DesignKey;

fn drops() -> Vec<Vec<File>> {
    vec![
        recordings("ADHD/s1_pre.csv ADHD/s1_post.csv ADHD/s2_pre.csv ADHD/s2_post.csv"),
        recordings("Control/s3_pre.csv Control/s3_post.csv Control/s4_pre.csv"),
        recordings("s5_pre.csv"),
        recordings("other.csv"),
        file("junk.bin", [1, 2, 3]),
        file("people.csv", "Subject,Arm,Age,Phone\ns1,x,9,1\ns2,y,10,2\ns3,x,8,3\ns4,y,7,4\n"),
    ]
}

fn change(face: &mut Face, random: &mut Random) {
    let mut ids = face.ids();
    random.shuffle(&mut ids);
    ids.truncate(1 + random.below(2));
    let choice = random.below(4);
    let word = |words: [&str; 3]| words.get(choice).map(|word| (*word).to_owned());
    let edit = match random.below(14) {
        0..=3 => return drop(face.drop(drops().swap_remove(random.below(drops().len())))),
        4 => return drop(face.drop(file("other.csv", samples(choice as u64, true)))),
        5 if !ids.is_empty() => return face.mark_bad(ids[0], "Cz"),
        6 => {
            Edit::Label { recordings: ids, labels: Labels { group: word(["control", "New", ""]), ..Labels::default() } }
        }
        7 => {
            let labels = Labels { subject: word(["s1", "s4", "x"]), condition: word(["PRE", "", "late"]), group: None };
            Edit::Label { recordings: ids, labels }
        }
        8 => Edit::Remove { recordings: ids },
        9 => Edit::Design { key: DesignKey::GroupColumn, value: word(["Arm", "Age", "Nothing"]) },
        10 => Edit::Design {
            key: DesignKey::Pattern,
            value: word(["{subject}", "{group}/{subject}_*", "{subject}_{condition}"]),
        },
        11 => Edit::RecipeText { toml: RECIPE.replace("seconds = 2", &format!("seconds = {}", 1 + choice)) },
        12 => Edit::KeepColumn { name: "phone".into(), keep: choice > 1 },
        _ => [Edit::Clear, Edit::RemoveTables, Edit::ForgetLabels { recordings: ids, keeps_subject: false }]
            [choice.min(2)]
        .clone(),
    };
    face.edit(edit);
}

fn everything_shown(face: &Face) -> String {
    serde_json::to_string(&View { undo: None, redo: None, ..face.workspace.view() }).unwrap()
}

#[test]
fn undo_and_redo_restore_exactly() {
    for seed in 0..40 {
        let mut random = Random::seeded(seed);
        let mut face = Face::with(Vec::new());
        let mut history = vec![everything_shown(&face)];
        for _ in 0..20 {
            let revision = face.workspace.revision();
            if random.below(10) == 0 {
                let study = face.save(Audience::Oneself);
                face.open(study);
            } else {
                change(&mut face, &mut random);
            }
            history.extend((face.workspace.revision() != revision).then(|| everything_shown(&face)));
        }
        for earlier in history.iter().rev().skip(1) {
            face.workspace.undo();
            assert_eq!(everything_shown(&face), *earlier, "seed {seed}");
        }
        for later in &history[1..] {
            face.workspace.redo();
            assert_eq!(everything_shown(&face), *later, "seed {seed}");
        }
    }
}

#[test]
fn the_order_of_drops_changes_nothing() {
    let at_once = Face::with(drops().concat());
    assert_eq!(at_once.workspace.design().cells[1..], [[0, 2, 2], [0, 1, 2]]);
    let mut random = Random::seeded(1);
    for _ in 0..30 {
        let mut order = drops();
        random.shuffle(&mut order);
        let mut face = Face::with(Vec::new());
        for files in order {
            face.drop(files);
        }
        assert_eq!((face.members(), face.workspace.design()), (at_once.members(), at_once.workspace.design()));
    }
}

#[test]
fn saving_loses_nothing() {
    let work = |face: &Face| {
        let decisions: Vec<Decisions> = face.workspace.tasks().iter().map(|task| task.decisions.clone()).collect();
        let design = Design { read_from: Vec::new(), ..face.workspace.design().clone() };
        (face.members(), decisions, design, face.workspace.recipe().toml(), face.values())
    };
    for seed in 0..60 {
        let mut random = Random::seeded(seed);
        let mut face = Face::with(drops().concat());
        for _ in 0..12 {
            change(&mut face, &mut random);
            if random.below(5) == 0 {
                face.workspace.undo();
            }
        }
        face.workspace.use_codes(seed % 4 == 0);
        let mut again = Face::with(Vec::new());
        again.open(face.save(Audience::Oneself));
        assert_eq!(work(&again), work(&face), "seed {seed}");

        // What lay beneath the typed labels and the table is kept too.
        for both in [&mut face, &mut again] {
            both.workspace.use_codes(false);
            both.edit(Edit::ForgetLabels { recordings: both.ids(), keeps_subject: false });
            both.edit(Edit::RemoveTables);
        }
        assert_eq!(work(&again), work(&face), "seed {seed}");
    }
}
