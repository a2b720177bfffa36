#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Correction {
    None,
    Bonferroni,
    Holm,
    /// Benjamini and Hochberg's false discovery rate.
    Fdr,
}

impl Correction {
    /// An undefined p, NaN, stays so and does not count towards the family's size.
    pub fn apply(self, p: &[f64]) -> Vec<f64> {
        let mut order: Vec<usize> = (0..p.len()).filter(|&index| !p[index].is_nan()).collect();
        order.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
        let (size, mut corrected) = (order.len() as f64, p.to_vec());
        let ranked = order.into_iter().enumerate().map(|(rank, index)| (rank as f64, index));
        let mut bound: f64 = if self == Self::Fdr { 1.0 } else { 0.0 };
        match self {
            Self::None => {}
            Self::Bonferroni => ranked.for_each(|(_, index)| corrected[index] = (p[index] * size).min(1.0)),
            Self::Holm => ranked.for_each(|(rank, index)| {
                bound = bound.max(p[index] * (size - rank));
                corrected[index] = bound.min(1.0);
            }),
            Self::Fdr => ranked.rev().for_each(|(rank, index)| {
                bound = bound.min(p[index] * size / (rank + 1.0));
                corrected[index] = bound;
            }),
        }
        corrected
    }
}
