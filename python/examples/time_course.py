"""From a single-cell time course in AnnData to a table of transitions between cell types.

Sequencing destroys a cell, so each day has different cells, and transport estimates which descend from which. This is
the method of Waddington-OT and moscot. The data here are simulated, so that the true transitions are known. For your
own data, pass `transitions` an AnnData with the same fields.
"""

import anndata
import numpy as np
import pandas as pd

import greenkhorn

# Each type's place in the space of principal components, and the factor by which its cells multiply in a day.
CENTRES = {"stem": (0, 0), "progenitor": (4, 0), "neuron": (8, 3), "glia": (8, -3)}
GROWTH = {"stem": 2.0, "progenitor": 1.2, "neuron": 0.7, "glia": 1.0}
TYPES = list(CENTRES)
# The share of each type's offspring (a row) that has each type a day later.
TRUE_TRANSITIONS = pd.DataFrame(
    [[0.6, 0.4, 0, 0], [0, 0.4, 0.4, 0.2], [0, 0, 1, 0], [0, 0, 0, 1]], index=TYPES, columns=TYPES
)


def simulate(days: int = 3, cells: int = 600, components: int = 10) -> anndata.AnnData:
    """Sequence about this many cells a day from a population that grows and differentiates."""
    random = np.random.default_rng(0)
    shares = pd.Series([0.4, 0.3, 0.15, 0.15], index=TYPES)
    sampled = []
    for day in range(days):
        sampled += [(day, kind, GROWTH[kind]) for kind in TYPES for _ in range(round(cells * shares[kind]))]
        shares = (shares * pd.Series(GROWTH)) @ TRUE_TRANSITIONS
        shares /= shares.sum()
    obs = pd.DataFrame(sampled, columns=["day", "cell_type", "growth"], index=[f"c{i}" for i in range(len(sampled))])
    obs["cell_type"] = pd.Categorical(obs["cell_type"], TYPES)
    places = 0.5 * random.standard_normal((len(obs), components))
    places[:, :2] += [CENTRES[kind] for kind in obs["cell_type"]]
    return anndata.AnnData(obs=obs, obsm={"X_pca": places})


def transitions(data: anndata.AnnData, start: float, end: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return two tables of shares: where each type's descendants go, and where each type's ancestors were."""
    early, late = data[data.obs["day"] == start], data[data.obs["day"] == end]
    # A cell weighs as much as its expected offspring. That is only an estimate, so a penalty holds the early
    # marginal near it, while the late marginal is fixed.
    offspring = early.obs["growth"] ** (end - start)
    plan = greenkhorn.solve(
        early.obsm["X_pca"],
        late.obsm["X_pca"],
        weights=[offspring, None],
        normalize=True,
        unbalanced=[1000, np.inf],
        eta=0.5,
    ).plan

    # A column for each type, with 1 at its cells. The plan carries all the columns at once, and is never stored.
    was, becomes = (pd.get_dummies(cells.obs["cell_type"], dtype=float) for cells in (early, late))
    descendants = pd.DataFrame(plan.push(was), index=late.obs_names, columns=was.columns).T @ becomes
    ancestors = pd.DataFrame(plan.pull(becomes), index=early.obs_names, columns=becomes.columns).T @ was
    return descendants.div(descendants.sum(axis=1), axis=0), ancestors.div(ancestors.sum(axis=1), axis=0)


if __name__ == "__main__":
    descendants, ancestors = transitions(simulate(), 0, 1)
    print(f"Simulated cells. Where the descendants of each type on day 0 are on day 1:\n{descendants.round(2)}\n")
    print(f"The simulation's true transitions:\n{TRUE_TRANSITIONS}\n")
    print(f"Where the ancestors of each type on day 1 were on day 0:\n{ancestors.round(2)}")
