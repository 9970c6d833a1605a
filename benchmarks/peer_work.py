"""The peers' side of benchmarks.peers. It runs in their environment, and prints one line of JSON a peer."""

import contextlib
import io
import json
import sys
import time
import warnings
from collections.abc import Callable
from importlib import import_module, metadata
from typing import Any

import numpy as np

from benchmarks.timing import seconds

Case = dict[str, Any]
_LONG_ENOUGH = 3.0  # seconds; a call that takes longer is timed once


def _split(case: Case) -> tuple[Any, Any]:
    return case["time"][case["failed"]], case["time"][~case["failed"]]


def surpyval_fit(case: Case) -> Any:
    located = case["work"] == "fit3"
    model = import_module("surpyval").Weibull.fit(case["time"], (~case["failed"]).astype(int), offset=located)
    return [model.params[1], model.params[0]] + [model.gamma] * located


def reliability_fit(case: Case) -> Any:
    located, fitters = case["work"] == "fit3", import_module("reliability.Fitters")
    fitter = fitters.Fit_Weibull_3P if located else fitters.Fit_Weibull_2P
    model = fitter(*_split(case), show_probability_plot=False, print_results=False)
    return [model.beta, model.alpha, model.gamma] if located else [model.beta, model.alpha]


def surpyval_mixture(case: Case) -> Any:
    surpyval = import_module("surpyval")
    model = surpyval.MixtureModel(dist=surpyval.Weibull, m=2)
    model.fit(case["time"], (~case["failed"]).astype(int))
    early, late = np.argsort(model.params[:, 0])
    return [model.w[early], *model.params[early, ::-1], *model.params[late, ::-1]]


def reliability_mixture(case: Case) -> Any:
    fitter = import_module("reliability.Fitters").Fit_Weibull_Mixture
    model = fitter(*_split(case), show_probability_plot=False, print_results=False)
    return [model.proportion_1, model.beta_1, model.alpha_1, model.beta_2, model.alpha_2]


def scipy_fit(case: Case) -> Any:
    stats, located = import_module("scipy.stats"), case["work"] == "fit3"
    data = stats.CensoredData.right_censored(case["time"], ~case["failed"])
    shape, location, scale = stats.weibull_min.fit(data, **({} if located else {"floc": 0}))
    return [shape, scale] + [location] * located


def lifelines_fit(case: Case) -> Any:
    model = import_module("lifelines").WeibullFitter().fit(case["time"], case["failed"])
    return [model.rho_, model.lambda_]


def relife_fit(case: Case) -> Any:
    model = import_module("relife.lifetime_models").Weibull().fit(case["time"], event=case["failed"])
    shape, rate = model.get_params()
    return [shape, 1 / rate]


def predictr_fit(case: Case) -> Any:
    failures, suspensions = _split(case)
    model = import_module("predictr").Analysis(df=failures.tolist(), ds=suspensions.tolist())
    model.mle()
    return [model.beta, model.eta]


def repyability_interval(case: Case) -> Any:
    law = import_module("surpyval").Weibull.from_params([case["scale"], case["shape"]])
    part = import_module("repyability").NonRepairable(law)
    part.set_costs_planned_and_unplanned(case["service"], case["repair"])
    return part.find_optimal_replacement()


def reliability_interval(case: Case) -> Any:
    best = import_module("reliability.Repairable_systems").optimal_replacement_time
    quiet = {"show_time_plot": False, "show_ratio_plot": False, "print_results": False}
    return best(case["service"], case["repair"], case["scale"], case["shape"], **quiet).ORT


def relife_interval(case: Case) -> Any:
    law = import_module("relife.lifetime_models").Weibull(case["shape"], 1 / case["scale"])
    policy = import_module("relife.policies").AgeReplacementPolicy(law)
    return policy.compute_optimal_ar(cf=case["repair"], cp=case["service"])


def repyability_proof_test(case: Case) -> Any:
    laws = import_module("surpyval")
    law = laws.Weibull.from_params([case["scale"], case["shape"]])
    device = {
        "reliability": laws.Exponential.from_params([1 / case["scale"]]) if case["shape"] == 1 else law,
        "repairability": "instant",
        "inspection": {"interval": 1000.0, "cost": case["test"]},
        "repair_cost": case["repair"],
        "downtime_cost": case["unprotected"],
    }
    system = import_module("repyability").RepairableRBD([("in", "it"), ("it", "out")], {"it": device})
    plan = system.optimal_inspection_intervals()
    return [plan.intervals["it"], plan.cost_rate]


def surpyval_remaining(case: Case) -> Any:
    unit, process = np.zeros(len(case["time"]), int), import_module("surpyval.degradation").WienerProcess
    model = process.fit(case["time"], case["readings"], unit, threshold=case["threshold"])
    return model.mean(y0=case["readings"][-1])


def relife_discounted(case: Case) -> Any:
    law = import_module("relife.lifetime_models").Weibull(case["shape"], 1 / case["scale"])
    policy = import_module("relife.policies").AgeReplacementPolicy(law)
    return policy.compute_optimal_ar(case["discount"], cf=case["repair"], cp=case["service"])


def _one_part(case: Case, **more: Any) -> Any:
    law = import_module("surpyval").Weibull.from_params([case["scale"], case["shape"]])
    part = {"reliability": law, "repairability": "instant", **more}
    return import_module("repyability").RepairableRBD([("in", "it"), ("it", "out")], {"it": part})


def repyability_block(case: Case) -> Any:
    """It prices one interval and has no search for the best, so SciPy's is given a close bracket."""

    def cost_rate(interval: float) -> Any:
        dates = {"interval": interval, "policy": "block", "cost": case["service"]}
        return _one_part(case, repair_cost=case["repair"], preventive=dates).expected_cost_rate()

    bracket, precision = (0.1 * case["scale"], case["scale"]), {"xatol": 1e-3 * case["scale"]}
    best = import_module("scipy.optimize").minimize_scalar(cost_rate, bounds=bracket, options=precision)
    return [best.x, best.fun]


def repyability_spares(case: Case) -> Any:
    best = _one_part(case).spares_stock(case["lead_time"], fill_rate=0.95, fleet=case["units"])["it"]
    return [best.stock, best.fill_rate]


_WORK: dict[str, list[Callable[[Case], Any]]] = {
    "fit": [predictr_fit, surpyval_fit, relife_fit, reliability_fit, lifelines_fit, scipy_fit],
    "fit3": [surpyval_fit, reliability_fit, scipy_fit],
    "mixture": [surpyval_mixture, reliability_mixture],
    "interval": [repyability_interval, relife_interval, reliability_interval],
    "intervals": [relife_interval],  # the only peer that takes arrays
    "discounted": [relife_discounted],
    "block": [repyability_block],
    "spares": [repyability_spares],
    "proof_test": [repyability_proof_test],
    "remaining": [surpyval_remaining],
}


def _timed(work: Callable[[Case], Any], case: Case) -> dict[str, Any]:
    start = time.perf_counter()
    answer = np.ravel(work(case)).astype(float).tolist()
    first = time.perf_counter() - start
    large = np.size(case.get("time", 0)) > 100_000
    return {
        "answer": answer,
        "seconds": first if large and first > _LONG_ENOUGH else seconds(lambda: work(case)),
    }


def main(path: str) -> None:
    warnings.simplefilter("ignore")
    with np.load(path) as stored:
        case = {name: values if values.ndim else values.item() for name, values in stored.items()}
    for work in _WORK[case["work"]]:
        peer = work.__name__.partition("_")[0]
        if peer == "relife" and np.size(case.get("time", 0)) > 10_000:
            continue  # its memory grows with the square of the records
        import_module(peer)
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                result = _timed(work, case)
        except Exception as error:  # one peer's failure must not hide the others' results
            result = {"error": repr(error)}
        print(json.dumps({"peer": f"{peer} {metadata.version(peer)}", **result}), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
