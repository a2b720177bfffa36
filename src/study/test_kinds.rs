//! The table of statistical tests that a recipe can ask for.

use crate::settings::{Parameter, Shape};
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TestKind {
    StudentT,
    WelchT,
    MannWhitney,
    PairedT,
    Wilcoxon,
    Anova,
    KruskalWallis,
    Lilliefors,
    Bartlett,
    MaxPermutation,
    ClusterPermutation,
    GridChoice,
    Correlation,
    MixedAnova,
    AgeRegression,
    Roc,
    Logistic,
    Classifier,
}

#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TestDefinition {
    #[serde(skip)]
    pub id: TestKind,
    pub kind: &'static str,
    pub title: &'static str,
    pub description: &'static str,
    pub parameters: &'static [Parameter],
}

impl TestKind {
    pub fn definition(self) -> &'static TestDefinition {
        TESTS.iter().find(|definition| definition.id == self).expect("every kind is in the table")
    }
}

/// Two tests that [`TestKind`] has no room for. Each has the id of its nearest kin.
pub(crate) const LINEAR_MODEL: &str = "linear_model";
pub(crate) const NETWORK: &str = "network";

const MEASURES: Parameter = Parameter::new(
    "measures",
    "Only these measures",
    Shape::Names,
    "By their names in the tables. If absent, every measure but grids and single scales.",
);
const SITES: Parameter =
    Parameter::new("sites", "Sites", Shape::Word, "For a measure of pairs, regions means the regional connections.")
        .or(&["channels", "regions", "connections", "all"])
        .default("\"regions\"");
const CHANNELS: Parameter = SITES.default("\"channels\"");
const CORRECTION: Parameter =
    Parameter::new("correction", "Correction", Shape::Word, "Over the sites of one measure, band and condition.")
        .or(&["fdr", "bonferroni", "holm", "none"])
        .default("\"fdr\"");
const GROUPS: Parameter = Parameter::new(
    "groups",
    "Only these groups",
    Shape::Names,
    "In this order; with two, the first is the cases. If absent, all, with controls last.",
);
const CONDITIONS: Parameter = Parameter::new(
    "conditions",
    "Only these conditions",
    Shape::Names,
    "A paired effect is the first less the second.",
);
const PERMUTATIONS: Parameter =
    Parameter::new("permutations", "Permutations", Shape::Whole(19, 100_000), "How many shuffles.").default("5000");
const COVARIATES: Parameter = Parameter::new(
    "covariates",
    "Adjust for",
    Shape::Names,
    "Columns of the participants table or of quality.csv, or measures.",
);
const FORMULA: Parameter = Parameter::new(
    "formula",
    "Formula",
    Shape::Text,
    "As in group * condition + age. A name is a column of the participants table or of quality.csv, or a measure. A \
     factor that the study has only one level of is dropped.",
);
const TERM: Parameter = Parameter::new(
    "term",
    "Term",
    Shape::Text,
    "The formula's term to test, such as group:condition. If absent, each of those made of group and condition.",
);
const FORMING_P: Parameter = Parameter::new(
    "forming_p",
    "Cluster-forming p",
    Shape::Number(0.0001, 0.2),
    "A sensor joins a cluster below this p.",
)
.default("0.05");
const PAIRED: Parameter =
    Parameter::new("paired", "Paired", Shape::Flag, "Compare two conditions within subjects, by flipping signs.")
        .default("false");
const AGE: Parameter =
    Parameter::new("covariate", "Age column", Shape::Text, "A column of the participants table.").default("\"age\"");
const PLAIN: &[Parameter] = &[SITES, CORRECTION, MEASURES, GROUPS, CONDITIONS];
const CHECK: &[Parameter] = &[SITES, CORRECTION.default("\"none\""), MEASURES, GROUPS, CONDITIONS];

const fn test(
    id: TestKind,
    kind: &'static str,
    title: &'static str,
    parameters: &'static [Parameter],
    description: &'static str,
) -> TestDefinition {
    TestDefinition { id, kind, title, description, parameters }
}

pub const TESTS: &[TestDefinition] = &[
    test(
        TestKind::StudentT,
        "student_t",
        "Student's t test",
        PLAIN,
        "Two groups with equal variances; the effect is Cohen's d.",
    ),
    test(
        TestKind::WelchT,
        "welch_t",
        "Welch's t test",
        PLAIN,
        "Two groups with any variances; the effect is Cohen's d.",
    ),
    test(
        TestKind::MannWhitney,
        "mann_whitney",
        "Mann–Whitney test",
        PLAIN,
        "Two groups by ranks: exact when one has at most eight subjects and there are no ties, else normal with tie and continuity corrections.",
    ),
    test(
        TestKind::PairedT,
        "paired_t",
        "Paired t test",
        PLAIN,
        "Two conditions in the same subjects; the effect is Cohen's dz.",
    ),
    test(
        TestKind::Wilcoxon,
        "wilcoxon",
        "Wilcoxon signed-rank test",
        PLAIN,
        "Two conditions by ranks: exact up to 50 subjects, or 13 with ties or zeros.",
    ),
    test(TestKind::Anova, "anova", "One-way ANOVA", PLAIN, "Two or more groups; the effect is η²."),
    test(TestKind::KruskalWallis, "kruskal_wallis", "Kruskal–Wallis test", PLAIN, "Two or more groups by ranks."),
    test(
        TestKind::Lilliefors,
        "lilliefors",
        "Lilliefors check",
        CHECK,
        "Whether each group is normally distributed; p is approximate, and coarse above 0.1.",
    ),
    test(TestKind::Bartlett, "bartlett", "Bartlett check", CHECK, "Whether the groups' variances are equal."),
    test(
        TestKind::MaxPermutation,
        "max_permutation",
        "Max-F permutation test",
        &[CHANNELS, PERMUTATIONS, COVARIATES, PAIRED, MEASURES, GROUPS, CONDITIONS, FORMULA, TERM],
        "Each site's F against the largest F over sites in shuffles of the groups, or in flips of sign for conditions (Nichols and Holmes 2002). With covariates, the residuals are shuffled (Freedman and Lane 1983).",
    ),
    test(
        TestKind::ClusterPermutation,
        "cluster_permutation",
        "Cluster permutation test",
        &[PERMUTATIONS, FORMING_P, COVARIATES, PAIRED, MEASURES, GROUPS, CONDITIONS, FORMULA, TERM],
        "Clusters of neighbouring sensors, weighed by their sum of F, against the heaviest in shuffles (Maris and Oostenveld 2007). \
         In an evoked response or a time–frequency map they also spread over time and frequency. The p belongs to the cluster, and says nothing of where its edges are.",
    ),
    test(
        TestKind::GridChoice,
        "grid_choice",
        "Choice from the parameter grid",
        &[PERMUTATIONS, GROUPS, CONDITIONS],
        "Mann–Whitney tests of the all-channel mean at every point of the grid, with the lowest p corrected for being chosen by shuffling the groups.",
    ),
    test(
        TestKind::Correlation,
        "correlation",
        "Correlation",
        &[
            Parameter::new("with", "With", Shape::Text, "A numeric column of the participants table.")
                .default("\"score\""),
            Parameter::new("method", "Method", Shape::Word, "Of the values, or of their ranks.")
                .or(&["pearson", "spearman"])
                .default("\"pearson\""),
            SITES,
            CORRECTION,
            MEASURES,
            GROUPS,
            CONDITIONS,
        ],
        "Each site against a continuous score, over all subjects.",
    ),
    test(
        TestKind::MixedAnova,
        "mixed_anova",
        "Mixed ANOVA",
        &[SITES, MEASURES, GROUPS, CONDITIONS],
        "Site within subjects and group between, on subjects with every site. The corrected p is Greenhouse–Geisser's, from the covariance pooled within groups.",
    ),
    test(
        TestKind::AgeRegression,
        "age_regression",
        "Regression on age",
        &[AGE, SITES, CORRECTION, MEASURES, GROUPS, CONDITIONS],
        "Each group's slope on age with its r, and the group × age interaction.",
    ),
    test(
        TestKind::Roc,
        "roc",
        "Leave-one-out ROC",
        &[
            SITES,
            Parameter::new(
                "significant_only",
                "Significant sites only",
                Shape::Flag,
                "Only sites that pass a Mann–Whitney test with FDR, or else the one with the lowest p.",
            )
            .default("false"),
            MEASURES,
            GROUPS,
            CONDITIONS,
        ],
        "Each subject is classified by the direction and threshold that are best on the others. The best site's accuracy is given as published, \
         and with the site chosen again inside each fold.",
    ),
    test(
        TestKind::Logistic,
        "logistic",
        "Stepwise logistic model",
        &[
            AGE,
            Parameter::new(
                "prevalence",
                "Prevalence",
                Shape::Number(0.0001, 0.9999),
                "Also give the intercept for a population with this share of cases.",
            ),
            SITES,
            MEASURES,
            GROUPS,
            CONDITIONS,
        ],
        "Age is forced in. Sites with a likelihood-ratio p below 0.25 on their own enter at 0.05 and leave at 0.1; then linearity is checked and \
         the age interaction tried. Where the groups separate, Firth's model is fitted. Accuracy is given as published, and with the selection \
         repeated inside each fold.",
    ),
    test(
        TestKind::Classifier,
        "classifier",
        "Classifier",
        &[SITES, PERMUTATIONS.default("99"), MEASURES, GROUPS, CONDITIONS],
        "Ridge logistic regression on every chosen measure and site, in five folds of subjects. Scaling, the choice of 1, 4 or 16 features and \
         the ridge are settled inside each fold.",
    ),
    test(
        TestKind::Anova,
        LINEAR_MODEL,
        "Linear model",
        &[
            FORMULA.default("\"group * condition\""),
            SITES,
            CORRECTION.default("\"holm\""),
            MEASURES,
            GROUPS,
            CONDITIONS,
        ],
        "Groups, conditions, their interaction and covariates in one model, with type III tests and adjusted means. With several \
         conditions each subject has a random intercept, so a missed visit drops nobody.",
    ),
    test(
        TestKind::ClusterPermutation,
        NETWORK,
        "Network-based statistic",
        &[
            PERMUTATIONS.default("1000"),
            Parameter {
                label: "Network-forming p",
                help: "A pair joins a network below this p.",
                ..FORMING_P.default("0.01")
            },
            COVARIATES,
            PAIRED,
            MEASURES,
            GROUPS,
            CONDITIONS,
            FORMULA,
            TERM,
        ],
        "Connected sets of pairs of channels, weighed by their sum of F, against the heaviest in shuffles (Zalesky et al. 2010). \
         The p belongs to the network, and says nothing of any one pair.",
    ),
];
