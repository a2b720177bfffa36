use super::*;
use crate::notice::Code;
use crate::study::design::guess::guess;

/// Each member as `subject|group|condition|covariates`, and the notices' codes.
fn joined(paths: &str, table: &str, chosen: &Columns) -> (Vec<String>, Vec<Code>) {
    let members = guess(&paths.split(' ').collect::<Vec<_>>()).members;
    let table = Participants::load("table", table.as_bytes(), None).unwrap();
    let joined = join(&table, chosen, &members, &vec![false; members.len()]).unwrap();
    let spelt = |member: &Member| {
        let covariates: Vec<&str> = member.covariates.values().map(String::as_str).collect();
        format!("{}|{}|{}|{}", member.subject, member.group, member.condition, covariates.join(","))
    };
    (joined.members.iter().map(spelt).collect(), joined.notices.into_iter().map(|notice| notice.code).collect())
}

fn by_headings(paths: &str, table: &str) -> (Vec<String>, Vec<Code>) {
    joined(paths, table, &Columns::default())
}

#[test]
fn ordinary_headings_are_recognised_and_other_tables_are_not() {
    for table in [
        "Subject,Age,Sex\ns1,9,F",
        "Name,Group\nAda,a",
        "Code;Diagnosis\nx;y",
        "ID\tGender\n1\tm",
        "Participant,IQ\n1,99",
        "ID,Arm,Phone\n1,drug,07700 900123",
        "subject age\ns1 9\ns2 10",
        "Code,IQ\n1,99\n2,101",
        "Study ID,Group\ns1,a",
        "Proband;Age;Sex\n1;9;F",
    ] {
        assert!(Participants::recognises(table.as_bytes()), "{table}");
    }
    let samples = "subject,Cz\n".to_owned() + &"s1,0.5\n".repeat(50);
    let numbered = (0..300).fold("id,left,right\n".to_owned(), |table, row| table + &format!("{row},0.5,0.25\n"));
    for table in [
        &*numbered,
        &numbered.replace("id,left,right", "Subject,Ada\ntime,left,right"),
        "Each subject was seen twice\nat the clinic.",
        "The source code is free",
        "name\nE1",
        "name,colour\nCz,red\nPz,blue",
        "id,ch1\n1,0.5",
        "left,right,group\n0.5,0.25,ADHD",
        "ch1,ch2,group\n1,2,ADHD",
        "Age,Sex\n9,F",
        &numbered.replace("id,left,right", "Recorded,2024\nAge,34\nn,left,right"),
        "name,type\nCz,EEG",
        "id,Fp1,Fp2,age\n1,2,3,4",
        "onset,code,group\n1,2,3",
        &samples,
    ] {
        assert!(!Participants::recognises(table.as_bytes()), "{table}");
    }
}

#[test]
fn a_table_of_patients_does_not_claim_the_controls_of_the_same_numbers() {
    let (members, codes) =
        by_headings("ADHD/01.edf ADHD/02.edf Control/01.edf Control/02.edf", "id,group\n01,ADHD\n02,ADHD");
    assert_eq!(members, ["01|ADHD||", "02|ADHD||", "Control/01|Control||", "Control/02|Control||"]);
    assert_eq!(codes, [Code::NoRow]);
}

#[test]
fn a_row_that_fits_two_people_is_given_to_neither() {
    let (members, codes) = by_headings("a/1.edf a/2.edf b/1.edf b/2.edf", "id,age\n1,9\n2,10");
    assert_eq!(members, ["a/1|a||", "a/2|a||", "b/1|b||", "b/2|b||"]);
    assert_eq!(codes, [Code::RowFitsSeveral]);
}

#[test]
fn the_part_of_a_name_that_gives_everyone_a_row_of_their_own_is_the_id() {
    let (members, _) = by_headings("1_001.edf 1_002.edf 2_003.edf 2_004.edf", "id,group\n1,A\n2,B\n3,A\n4,B");
    assert_eq!(members, ["1|A||", "2|B||", "3|A||", "4|B||"]);
}

#[test]
fn covariates_belong_to_a_visit_whatever_its_letter_case() {
    let table = "id,visit,age,score\ns1,Pre,9,1\ns1,Post,9,19\ns2,Pre,8,2\ns2,Other,8,5";
    let (members, _) = by_headings("s1_pre.edf s1_post.edf s2_pre.edf s2_post.edf", table);
    assert_eq!(members, ["s1||Pre|9,1", "s1||Post|9,19", "s2||Pre|8,2", "s2||Post|8"]);
}

#[test]
fn a_condition_between_subjects_does_not_replace_their_visits() {
    let (members, codes) =
        by_headings("s1_pre.edf s1_post.edf s2_pre.edf s2_post.edf", "id,condition\ns1,drug\ns2,placebo");
    assert_eq!(members, ["s1||pre|drug", "s1||post|drug", "s2||pre|placebo", "s2||post|placebo"]);
    assert_eq!(codes, [Code::ConditionAsCovariate]);
}

#[test]
fn the_id_column_is_the_one_that_matches_and_any_column_can_be_the_group() {
    let table = "Patient ID,Code,Age,Arm\n771,s1,10y,x\n772,s2,11 years,y\n773,s3,9,x\n774,s4,9,y";
    let paths = "s1.edf s2.edf s3.edf s4.edf";
    assert!(matches!(by_headings(paths, table).1[..], [Code::NoGroupColumn { .. }, Code::AgesWithUnits]));
    let (members, _) = joined(paths, table, &Columns { group: Some("arm".into()), ..Columns::default() });
    assert_eq!(members[..2], ["s1|x||10,771", "s2|y||11,772"]);
}

#[test]
fn ids_under_an_unusual_heading_are_found_by_the_recordings_that_they_match() {
    for table in ["Sujeto,Group,Bed No\ns1,a,7\ns2,b,8", "Bed No,Group,Case\n7,a,s1\n8,b,s2"] {
        assert_eq!(by_headings("s1.edf s2.edf", table), (vec!["s1|a||7".into(), "s2|b||8".into()], vec![]));
    }
}

const VISITED_TWICE: &str = "s1_1.edf s1_2.edf s2_1.edf s2_2.edf s3_1.edf s3_2.edf";

#[test]
fn a_crossover_tables_sessions_lead_to_its_conditions() {
    let rows = "s1,1,drug\ns1,2,placebo\ns2,1,placebo\ns2,2,drug\ns3,1,drug\ns3,2,placebo";
    let (members, codes) = by_headings(VISITED_TWICE, &format!("Subject,Session,Condition\n{rows}"));
    assert_eq!(members[..4], ["s1||drug|1", "s1||placebo|2", "s2||placebo|1", "s2||drug|2"]);
    assert!(!codes.contains(&Code::NoRowForVisit));
}

#[test]
fn a_visits_covariates_go_to_each_of_its_conditions_or_else_that_is_said() {
    let table = "id,visit,score\ns1,pre,1\ns1,post,2";
    let (members, _) = by_headings("s1/pre_EC.edf s1/pre_EO.edf s1/post_EC.edf s2/pre_EC.edf", table);
    assert_eq!(members[..3], ["s1||pre_EC|1", "s1||pre_EO|1", "s1||post_EC|2"]);
    assert!(by_headings(VISITED_TWICE, table).1.contains(&Code::NoRowForVisit));

    let merged_cells = "id,condition,score\ns1,pre,1\n,post,2\ns2,pre,3\n,post,4";
    let (members, codes) = by_headings("s1_pre.edf s1_post.edf s2_pre.edf s2_post.edf", merged_cells);
    assert_eq!(members[..2], ["s1||pre|1", "s1||post|"]);
    assert_eq!(codes, [Code::NoRowForVisit, Code::RowsWithoutSubject { rows: 2 }]);
}

#[test]
fn a_table_that_contradicts_the_folders_is_pointed_out_and_one_that_renames_them_is_not() {
    let codes = |groups: [&str; 4]| {
        let rows = (1..).zip(groups).map(|(number, group)| format!("s{number},{group}\n"));
        by_headings("AD/s1.edf AD/s2.edf HC/s3.edf HC/s4.edf", &format!("id,group\n{}", rows.collect::<String>())).1
    };
    assert_eq!(codes(["Alzheimer", "Alzheimer", "Control", "Control"]), []);
    for groups in [["HC", "AD", "HC", "HC"], ["A", "B", "A", "B"], ["HC", "HC", "AD", "AD"]] {
        assert_eq!(codes(groups), [Code::GroupsUnlikePaths]);
    }
}

#[test]
fn a_workbooks_hidden_sheet_is_passed_over_and_one_of_several_is_named() {
    let mut book = rust_xlsxwriter::Workbook::new();
    for name in ["old", "final", "scores"] {
        let sheet = book.add_worksheet().set_name(name).unwrap().set_hidden(name == "old").set_active(name == "final");
        sheet.write_row_matrix(0, 0, [["id", "group"], ["s1", name]]).unwrap();
    }
    let table = Participants::load("people.xlsx", &book.save_to_buffer().unwrap(), None).unwrap();
    assert_eq!((table.sheet.as_deref(), table.rows[0][1].as_str()), (Some("final"), "final"));
}
