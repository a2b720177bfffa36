"""One case against twelve controls: by SciPy's t, and by statsmodels' interval for a new observation."""

from typing import Any

import numpy as np
import statsmodels.api as sm
from scipy import stats

CASE, AGE = 3.1, 12.5


def expected() -> dict[str, Any]:
    random = np.random.default_rng(1)
    ages = random.uniform(8, 13, 12)
    values = np.exp(0.1 * (ages - 10) + 0.3 * random.normal(size=12))
    found: dict[str, Any] = {"values": values, "ages": ages}
    for name, columns, forward, back in [
        ("plain", 1, np.array, float),
        ("by_age", 2, np.array, float),
        ("logarithm", 2, np.log, np.exp),
    ]:
        model = sm.OLS(forward(values), sm.add_constant(ages)[:, :columns]).fit()
        new = model.get_prediction([[1, AGE][:columns]])
        t = (forward(CASE) - new.predicted_mean[0]) / new.se_obs[0]
        low, high = new.conf_int(obs=True)[0]
        limits = [back(value) for value in (low, new.predicted_mean[0], high)]
        above = stats.t.sf(t, model.df_resid)
        found[name] = [t, 2 * above, stats.norm.isf(above), *limits]
    assert np.isclose(found["plain"][1], stats.ttest_ind([CASE], values).pvalue)
    return found
