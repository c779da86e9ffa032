"""Runs pyABC, with its adaptive distance, on the simulator of compare.ts.

Talks in lines of JSON: it reads the problem, writes {"theta": …} and reads the summaries for each simulation,
and ends by writing {"thetas": …, "weights": …}.
"""

import json
import tempfile
from typing import Any

import numpy as np
import pyabc

POPULATION = 500


def marginal(given: dict[str, Any]) -> Any:
    if given["kind"] == "uniform":
        return pyabc.RV("uniform", given["low"], given["high"] - given["low"])
    limits = [(given[side] - given["mean"]) / given["sd"] for side in ("low", "high")]
    return pyabc.RV("truncnorm", *limits, given["mean"], given["sd"])


def main() -> None:
    problem = json.loads(input())
    names = [f"p{index:02}" for index in range(len(problem["marginals"]))]

    def model(parameters: dict[str, float]) -> dict[str, Any]:
        print(json.dumps({"theta": [parameters[name] for name in names]}), flush=True)
        return {"summaries": np.array(json.loads(input()))}

    np.random.seed(1)
    sampler = pyabc.ABCSMC(
        model,
        pyabc.Distribution(**dict(zip(names, map(marginal, problem["marginals"]), strict=True))),
        pyabc.AdaptivePNormDistance(),
        population_size=POPULATION,
        sampler=pyabc.sampler.SingleCoreSampler(),
    )
    with tempfile.TemporaryDirectory() as folder:
        sampler.new(f"sqlite:///{folder}/run.db", {"summaries": np.array(problem["observed"])})
        thetas, weights = sampler.run(max_total_nr_simulations=problem["simulations"]).get_distribution()
    print(json.dumps({"thetas": thetas[names].to_numpy().tolist(), "weights": weights.tolist()}), flush=True)


if __name__ == "__main__":
    main()
