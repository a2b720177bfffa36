//! Clusters over sensors, time and frequency, in the subjects' evoked responses and time–frequency maps.

use super::lattice::Lattice;
use super::run::Run;
use super::shuffled::Shuffled;
use crate::numeric::present;
use crate::statistics::permutation::{Family, Weighing};
use crate::study::Level;
use crate::study::curves::CohortCurves;

pub(super) const NO_OUTCOMES: &str = "it needs each recording's own values, which these results lack.";

/// A row for each of the heaviest clusters, at its strongest cell.
pub(super) fn over_time(run: &mut Run, shuffled: &Shuffled) -> Result<(), String> {
    let (cohort, evidence, visits) = (run.cohort, run.evidence, &shuffled.model.visits);
    for &feature in run.features.iter().filter(|&&own| run.recipe.is_curve(&cohort.features[own].heading)) {
        let curves =
            CohortCurves::new(cohort, run.recipe, feature, evidence.outcome.ok_or(NO_OUTCOMES)?).ok_or(NO_OUTCOMES)?;
        let lattice = Lattice::new(&curves, visits.len())?;
        let mut sites = vec![Vec::with_capacity(visits.len()); lattice.sites()];
        for visit in visits {
            let averages = curves.over(evidence.recordings(visit)).map_err(|problem| problem.to_string())?;
            let cells = averages.iter().flat_map(|own| curves.axes.in_cells(&own.means, &lattice.cells));
            sites.iter_mut().zip(cells).for_each(|(values, cell)| values.push(cell));
        }
        let family = Family::Clusters { neighbours: &lattice.neighbours(), forming_p: run.options.forming_p };
        let (result, numbers) = shuffled.test(&sites, &Weighing::Of(family));
        for (site, extent, note) in lattice.clusters(&result, &numbers) {
            let mut row =
                shuffled.row(run, feature, (lattice.sensor_name(site), Level::Channel), &sites[site], &result, site);
            (row.correction, row.family_size) = ("cluster".into(), present(result.f.iter().copied()).len());
            if !row.p.is_nan() {
                row.note += &format!("; {note}");
            }
            (row.own_values, row.extent) = (sites[site].clone(), Some(extent));
            run.inference.rows.push(row);
        }
    }
    Ok(())
}
