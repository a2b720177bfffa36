//! Tests that bring in a second factor or a covariate.

use super::{Run, complete_cases, pick};
use crate::measures::{Form, microstates};
use crate::numeric::{line_through, ranks};
use crate::statistics::permutation::Design;
use crate::statistics::regression;
use crate::statistics::{Test, mixed_anova};
use crate::text;

pub(super) fn correlation(run: &mut Run) -> Result<(), String> {
    let name = run.options.score;
    let by_rank = run.options.by_rank;
    let scores = run.numbers(name)?;
    for sample in run.samples() {
        let row = |(site, values): (usize, &Vec<f64>)| {
            let known = complete_cases(&[values, &scores]);
            let [x, y] = [&scores, values]
                .map(|column| pick(column, &known))
                .map(|column| if by_rank { ranks(&column) } else { column });
            let test = regression::correlation(&x, &y, if by_rank { "Spearman's ρ" } else { "Pearson's r" });
            run.site_row(&sample, site).counting(vec![known.len()]).of_term(name).with(test)
        };
        let rows = sample.sites.iter().enumerate().map(row).collect();
        run.add_family(rows);
    }
    Ok(())
}

pub(super) fn mixed_anova(run: &mut Run) {
    for sample in run.samples().into_iter().filter(|sample| sample.sites.len() > 1) {
        let known = complete_cases(&sample.sites.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let mut groups = vec![Vec::new(); run.contrast.compared.len()];
        known.iter().for_each(|&subject| {
            groups[run.contrast.labels[subject]].push(sample.sites.iter().map(|values| values[subject]).collect())
        });
        let row = run
            .tested(run.row(Some(sample.feature), "all", sample.level, &[]))
            .counting(groups.iter().map(Vec::len).collect());
        let Some(anova) = mixed_anova::mixed_anova(&groups) else {
            run.inference.rows.push(row.with(None));
            continue;
        };
        let corrected = |term: &str, (test, p_corrected): (Test, f64)| {
            let note = format!("{}; ε = {}", test.note, text::number(anova.epsilon));
            let mut row = row.clone().of_term(term).with(Some(Test { note, ..test }));
            (row.p_corrected, row.correction) = (p_corrected, "Greenhouse–Geisser".into());
            row
        };
        let between = row.clone().of_term("group");
        let heading = &run.cohort.features[sample.feature].heading;
        let between = match run.recipe.form_of(heading) {
            Form::OrderedPairs => between.undefined("a mean over directions has no meaning"),
            Form::Microstates if heading.output == microstates::output::COVERAGE => {
                between.undefined("everyone's coverages add up to one")
            }
            _ => between.with(Some(anova.between)),
        };
        run.inference.rows.extend([
            between,
            corrected("site", anova.within),
            corrected("group × site", anova.interaction),
        ]);
    }
}

pub(super) fn age_regression(run: &mut Run) -> Result<(), String> {
    let name = run.options.age;
    let contrast = run.contrast;
    let ages = run.numbers(name)?;
    for sample in run.samples() {
        for (group, group_name) in contrast.compared.iter().enumerate() {
            let row = |(site, values): (usize, &Vec<f64>)| {
                let known: Vec<usize> = complete_cases(&[values, &ages])
                    .into_iter()
                    .filter(|&subject| contrast.labels[subject] == group)
                    .collect();
                let (x, y) = (pick(&ages, &known), pick(values, &known));
                let test = regression::correlation(&x, &y, "Pearson's r")
                    .map(|test| Test { statistic: line_through(&x, &y).0, ..test });
                let term = if group_name.is_empty() {
                    format!("slope on {name}")
                } else {
                    format!("slope on {name} in {group_name}")
                };
                run.site_row(&sample, site).counting(vec![known.len()]).of_term(term).with(test)
            };
            let rows = sample.sites.iter().enumerate().map(row).collect();
            run.add_family(rows);
        }
        let main = Design::groups(&contrast.labels, vec![ages.clone()]);
        let tested = main
            .tested
            .iter()
            .map(|indicator| indicator.iter().zip(&ages).map(|(inside, age)| inside * age).collect())
            .collect();
        let design = Design { adjusting: [main.adjusting, main.tested].concat(), tested, paired: false };
        let row = |(site, values): (usize, &Vec<f64>)| {
            let known = complete_cases(&[values, &ages]);
            let row = run.site_row(&sample, site).of_term(format!("group × {name}"));
            row.counting(vec![known.len()]).with(design.basis(&known).test(&pick(values, &known)))
        };
        let rows = sample.sites.iter().enumerate().filter(|_| contrast.compared.len() > 1).map(row).collect();
        run.add_family(rows);
    }
    Ok(())
}
