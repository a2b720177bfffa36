"""Seeded samples, and what SciPy, statsmodels, pingouin and scikit-learn make of them."""

from typing import Any

import numpy as np
import pandas as pd
import pingouin
import statsmodels.api as sm
from scipy import optimize, stats
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from statsmodels.stats.diagnostic import lilliefors
from statsmodels.stats.multitest import multipletests

random = np.random.default_rng(3)


def both(result: Any) -> list[float]:
    return [result[0], result[1]]


def samples(sizes: tuple[int, int, int], decimals: int) -> dict[str, Any]:
    a, b, c = (random.normal(shift, 1 + shift, size).round(decimals) for shift, size in zip((0.8, 0, 0.3), sizes))
    first, second = a[: len(b)], b[: len(a)]
    differences, d = (first - second).round(decimals), pingouin.compute_effsize(a, b)
    df = len(a) + len(b) + len(c) - 3
    f = stats.f_oneway(a, b, c)[0]
    limits = [
        optimize.brentq(lambda nc, q=q: stats.ncf.cdf(f, 2, df, nc) - q, 1e-9, 1e3) if stats.f.cdf(f, 2, df) > q else 0
        for q in (0.975, 0.025)
    ]
    return {
        "groups": [a, b, c],
        "differences": differences,
        "student_t": both(stats.ttest_ind(a, b)),
        "welch_t": both(stats.ttest_ind(a, b, equal_var=False)),
        "mann_whitney": both(stats.mannwhitneyu(a, b)),
        "paired_t": both(stats.ttest_1samp(differences, 0)),
        "wilcoxon": both(stats.wilcoxon(differences)),
        "anova": both(stats.f_oneway(a, b, c)),
        "kruskal_wallis": both(stats.kruskal(a, b, c)),
        "bartlett": both(stats.bartlett(a, b, c)),
        "lilliefors": both(lilliefors(np.exp(a), pvalmethod="approx")),
        "lilliefors_table": lilliefors(a)[1],
        "pearson": [*both(stats.pearsonr(first, second)), *stats.pearsonr(first, second).confidence_interval()],
        "spearman": both(stats.spearmanr(first, second)),
        "cohens_d": d,
        "eta_interval": [limit / (limit + df + 3) for limit in limits],
        "area": roc_auc_score([1] * len(a) + [0] * len(b), np.r_[a, b]),
    }


def models() -> dict[str, Any]:
    is_case = np.arange(31) < 13
    age = random.uniform(8, 13, 31).round(1)
    sites = (random.normal(size=(4, 31)) * [[1], [2], [1], [0.5]] + np.outer([1, 0, 0.5, 0], is_case) + age / 4).round(
        4
    )
    long = pd.DataFrame({"value": sites.ravel(), "site": np.repeat(range(4), 31), "who": np.tile(range(31), 4)})
    long["group"] = np.tile(is_case, 4)
    anova = pingouin.mixed_anova(long, "value", "site", "who", "group", correction=True)
    design = sm.add_constant(np.c_[age, sites[0]])
    logit = sm.Logit(is_case, design).fit(disp=False, tol=1e-12)
    ridge = LogisticRegression(C=0.1, tol=1e-12, solver="newton-cholesky").fit(design[:, 1:], is_case)
    adjusted = sm.OLS(sites[0], sm.add_constant(np.c_[age, is_case])).fit()

    def largest_f(first: Any, second: Any, axis: int) -> Any:
        return stats.f_oneway(sites[:, first.astype(int)], sites[:, second.astype(int)], axis=-1)[0].max(axis=0)

    subjects = (np.arange(13), np.arange(13, 31))
    null = stats.permutation_test(
        subjects, largest_f, n_resamples=50_000, rng=1, alternative="greater"
    ).null_distribution
    f = stats.f_oneway(sites[:, :13], sites[:, 13:], axis=1)[0]

    separated = sm.add_constant(age + 6 * is_case)

    def firth(weights: Any) -> float:
        model = sm.Logit(is_case, separated)
        return -model.loglike(weights) - np.linalg.slogdet(-model.hessian(weights))[1] / 2

    return {
        "is_case": is_case,
        "age": age,
        "sites": sites,
        "mixed_anova": [*anova["F"], *anova["p_unc"], *anova["p_GG_corr"][1:], anova["eps"][1]],
        "logistic": [*logit.params, *logit.bse, logit.llf, logit.llr_pvalue],
        "ridge": [*ridge.intercept_, *ridge.coef_[0]],
        "adjusted": [adjusted.tvalues[2] ** 2, adjusted.pvalues[2]],
        "f": f,
        "max_f_p": [(null >= own).mean() for own in f],
        "firth": optimize.minimize(firth, [0, 0], method="Nelder-Mead", options={"xatol": 1e-10, "fatol": 1e-15}).x,
    }


def expected() -> dict[str, Any]:
    shapes = [((6, 8, 5), 6), ((7, 30, 9), 6), ((13, 14, 9), 6), ((12, 12, 6), 0), ((25, 18, 30), 0), ((120, 61, 8), 4)]
    p = (random.uniform(size=12) ** 3).round(3)
    corrected = {method: multipletests(p, method=method)[1] for method in ("bonferroni", "holm", "fdr_bh")}
    return {"samples": [samples(*shape) for shape in shapes], "corrections": {"p": p} | corrected, "models": models()}
