"""The classifier two-sample test of Lueckmann et al. (2021): 0.5 is ideal.

Reads {"reference": rows, "thetas": rows, "weights": list} on standard input, and prints the score.
"""

import json
import sys

import numpy as np
from scipy.spatial import KDTree
from sklearn.model_selection import KFold, cross_val_score
from sklearn.neural_network import MLPClassifier


def main() -> None:
    given = json.load(sys.stdin)
    reference, thetas = np.array(given["reference"]), np.array(given["thetas"])
    centre, spread = reference.mean(0), reference.std(0)
    reference, thetas = (reference - centre) / spread, (thetas - centre) / spread
    count, dimension = reference.shape

    # A classifier would learn repeated rows by heart, so draws are smoothed, as the published ones were.
    random = np.random.default_rng(1)
    picks = random.choice(len(thetas), count, p=given["weights"])
    gaps = KDTree(thetas).query(thetas[picks], k=[4])[0]
    candidate = thetas[picks] + 0.5 * gaps / np.sqrt(dimension) * random.normal(size=reference.shape)

    classifier = MLPClassifier((10 * dimension, 10 * dimension), max_iter=10_000, random_state=1)
    folds = KFold(5, shuffle=True, random_state=1)
    labels = np.repeat([0, 1], count)
    print(cross_val_score(classifier, np.vstack([reference, candidate]), labels, cv=folds).mean())


if __name__ == "__main__":
    main()
