use super::common::{IN_BANDS, M, N, R, SURROGATES, TIME_COURSE};
use super::{Context, Definition, Family, Measure, Output, fuzzy, per_epoch};
use crate::entropy::{coarse_grained, fuzzy::likenesses, matches::matching_pairs, shifted_coarse_grained};
use crate::numeric::{finite, mean, standardised};
use crate::problem::Result;
use crate::settings::{Parameter, Settings, Shape};
use crate::values::{AxisName, Coordinates, Point};

const SCALES: Parameter =
    Parameter::new("scales", "Scales", Shape::Whole(1, 100), "The coarsest scale, in samples.").default("10");
const R_POLICY: Parameter = Parameter::new(
    "r_policy",
    "Tolerance",
    Shape::Word,
    "With fixed, r is relative to the original epoch's SD at every scale; with per_scale, to each coarse signal's own SD.",
)
.or(&["fixed", "per_scale"])
.default("\"fixed\"");
const REFINED: Parameter = Parameter::new(
    "refined_composite",
    "Refined composite form",
    Shape::Flag,
    "At each scale, pool the matches of the coarse signals that start at each sample. It varies less in short epochs.",
);

pub const SAMPLE: Definition = Definition {
    kind: "multiscale_sample_entropy",
    title: "Multiscale sample entropy",
    family: Family::Multiscale,
    formula: "Sample entropy of the means of consecutive runs of 1, 2, … samples, and its mean over those scales, which is \
              missing in an epoch where any scale is.",
    source: "Costa et al. 2002",
    peers: "The tables give that mean under the plain name. Equals EntropyHub's MSEn with coarse graining: RadNew=0 for fixed, and RadNew=1 for per_scale. \
            With fixed, the refined composite form equals its cMSEn with Refined=True.",
    parameters: &[M, R, SCALES, R_POLICY, REFINED, IN_BANDS, SURROGATES, TIME_COURSE],
    build: |settings, context| {
        let (m, r) = (settings.whole("m"), settings.number("r"));
        across_scales(settings, context, move |coarse| matching_pairs(coarse, m, r))
    },
};

pub const FUZZY: Definition = Definition {
    kind: "multiscale_fuzzy_entropy",
    title: "Multiscale fuzzy entropy",
    family: Family::Multiscale,
    formula: "Fuzzy entropy of the means of consecutive runs of 1, 2, … samples, and its mean over those scales.",
    source: "Costa et al. 2002; Chen et al. 2007",
    peers: "The tables give that mean under the plain name. With fixed, equals EntropyHub's MSEn of FuzzEn. With per_scale the coarse signal is scaled to SD 1, whereas \
            EntropyHub scales r, which differs unless n = 1. The refined composite form pools the mean memberships that \
            its FuzzEn gives for each shifted signal of means. Its cMSEn takes SDs and not means there, and differs.",
    parameters: &[M, R, N, SCALES, R_POLICY, REFINED, IN_BANDS, SURROGATES, TIME_COURSE],
    build: |settings, context| {
        let (m, membership) = (settings.whole("m"), fuzzy::membership(settings));
        across_scales(settings, context, move |coarse| Some(likenesses(coarse, m, &[membership])?.map(|own| own[0])))
    },
};

pub(crate) fn is_refined_composite(settings: &Settings) -> bool {
    settings.flag(REFINED.key)
}

/// In the order of the outputs: the mean over scales, then each scale.
pub fn points(settings: &Settings) -> impl Iterator<Item = Option<usize>> {
    [None].into_iter().chain((1..=settings.whole("scales")).map(Some))
}

pub fn coordinates(scale: Option<usize>) -> Coordinates {
    Vec::from_iter(scale.map(|scale| (AxisName::Scale, Point::Number(scale as f64))))
}

/// `matches` gives how alike a signal's vectors of m samples are, and those of m + 1.
fn across_scales(
    settings: &Settings,
    context: &Context,
    matches: impl Fn(&[f64]) -> Option<[f64; 2]> + 'static,
) -> Result<Measure> {
    let scales = settings.whole("scales");
    let rescales = settings.word("r_policy") == "per_scale";
    let is_refined = is_refined_composite(settings);
    let of_scale = |scale: usize| Output::named(format!("_scale{scale}"), format!("scale {scale}"));
    let outputs = points(settings).map(|scale| scale.map(of_scale).unwrap_or_default()).collect();
    per_epoch::measure(settings, context, outputs, move |epoch| {
        let at = |scale: usize| {
            let signals = if is_refined {
                shifted_coarse_grained(epoch, scale).collect()
            } else {
                vec![coarse_grained(epoch, scale)]
            };
            let [mut shorter, mut longer] = [0.0; 2];
            for coarse in signals {
                let own = matches(&if rescales { standardised(&coarse)? } else { coarse })?;
                [shorter, longer] = [shorter + own[0], longer + own[1]];
            }
            finite(libm::log(shorter / longer))
        };
        let values: Vec<Option<f64>> = (1..=scales).map(at).collect();
        let overall = values.iter().copied().collect::<Option<Vec<f64>>>().map(|values| mean(&values));
        [vec![overall], values].concat()
    })
}
