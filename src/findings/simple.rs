//! Tests that look at one site at a time.

use super::Run;
use crate::statistics::{checks, compare, rank_tests};
use crate::study::TestKind;

pub(super) fn at_each_site(run: &mut Run) {
    for sample in run.samples() {
        let mut rows = Vec::new();
        for (site, values) in sample.sites.iter().enumerate() {
            let (row, groups) = (run.site_row(&sample, site), run.contrast.by_group(values));
            if run.test == TestKind::Lilliefors {
                rows.extend(
                    groups
                        .iter()
                        .zip(&run.contrast.compared)
                        .map(|(group, name)| row.clone().of_term(name).with(checks::lilliefors(group))),
                );
                continue;
            }
            rows.push(row.with(match run.test {
                TestKind::StudentT => compare::student_t(&groups[0], &groups[1]),
                TestKind::WelchT => compare::welch_t(&groups[0], &groups[1]),
                TestKind::MannWhitney => rank_tests::mann_whitney(&groups[0], &groups[1]),
                TestKind::PairedT => compare::paired_t(&groups[0]),
                TestKind::Wilcoxon => rank_tests::wilcoxon(&groups[0]),
                TestKind::Anova => compare::anova(&groups),
                TestKind::KruskalWallis => rank_tests::kruskal_wallis(&groups),
                TestKind::Bartlett => checks::bartlett(&groups),
                other => unreachable!("{other:?} looks at several sites"),
            }));
        }
        run.add_family(rows);
    }
}
