//! One factor between subjects and one within.

use super::distributions::f_survival;
use super::{Test, compare};
use crate::numeric::{demeaned, dot, mean};

pub struct MixedAnova {
    pub between: Test,
    /// Each with its p after the Greenhouse–Geisser correction.
    pub within: (Test, f64),
    pub interaction: (Test, f64),
    pub epsilon: f64,
}

/// `groups` hold a row for each subject, with a value for each level. Groups weigh by their size.
pub fn mixed_anova(groups: &[Vec<Vec<f64>>]) -> Option<MixedAnova> {
    let between =
        compare::anova(&groups.iter().map(|rows| rows.iter().map(|row| mean(row)).collect()).collect::<Vec<_>>())?;
    let profiles: Vec<Vec<Vec<f64>>> =
        groups.iter().map(|rows| rows.iter().map(|row| demeaned(row)).collect()).collect();
    let (all, levels) = (profiles.concat(), groups[0][0].len());
    let centre = |rows: &[Vec<f64>]| {
        (0..levels).map(|level| rows.iter().map(|row| row[level]).sum::<f64>() / rows.len() as f64).collect::<Vec<_>>()
    };
    let less = |row: &[f64], centre: &[f64]| {
        row.iter().zip(centre).map(|(value, centre)| value - centre).collect::<Vec<f64>>()
    };
    let (overall, mut interaction, mut residuals) = (centre(&all), 0.0, Vec::new());
    for rows in &profiles {
        let own = centre(rows);
        interaction += rows.len() as f64 * less(&own, &overall).iter().map(|gap| gap * gap).sum::<f64>();
        residuals.extend(rows.iter().map(|row| less(row, &own)));
    }
    let error: f64 = residuals.iter().map(|row| dot(row, row)).sum();
    let df = levels as f64 - 1.0;
    // From the covariance pooled within groups, so that a real interaction is not taken for a lack of sphericity.
    let products =
        (0..levels * levels).map(|k| residuals.iter().map(|row| row[k / levels] * row[k % levels]).sum::<f64>());
    let epsilon = (error * error / (df * products.map(|product| product * product).sum::<f64>())).min(1.0);
    let error_df = df * (all.len() - groups.len()) as f64;
    let test = |squares: f64, df: f64| {
        let test = compare::f_test(squares / df / (error / error_df), df, error_df, super::Share::Partial.name())?;
        let corrected = f_survival(test.statistic, epsilon * df, epsilon * error_df);
        Some((test, corrected))
    };
    let within = test(all.len() as f64 * dot(&overall, &overall), df)?;
    Some(MixedAnova { between, within, interaction: test(interaction, df * (groups.len() - 1) as f64)?, epsilon })
}
