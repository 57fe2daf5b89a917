"""The NEST contestant. Of the works, its built-in models can express only the leaky cell."""

import math
import time
from collections.abc import Callable

import nest
from contest import Result, Work, moments_of_trains

DT, NEURONS, DURATION_MS = 0.1, 200, 10_000.0


def prepare(_: Work) -> Callable[[], Result]:
    # NEST integrates exactly. This time constant and capacitance make its step equal Euler's.
    keep = 1 - DT / 20
    tau = -DT / math.log(keep)
    cell = {"tau_m": tau, "C_m": tau * (1 - keep) / DT, "t_ref": 2.0, "I_e": 0.06}
    cell |= {"E_L": 0.0, "V_m": 0.0, "V_reset": 0.0, "V_th": 1.0}

    def run() -> Result:
        nest.ResetKernel()
        nest.set(resolution=DT, local_num_threads=1, verbosity=nest.VerbosityLevel.ERROR)
        neurons = nest.Create("iaf_psc_delta", NEURONS, cell)
        noise = nest.Create("noise_generator", params={"std": 0.05 / math.sqrt(DT), "dt": DT})
        recorder = nest.Create("spike_recorder")
        # A long delay lets NEST update each neuron for many steps at a time.
        nest.Connect(noise, neurons, syn_spec={"delay": 5.0})
        nest.Connect(neurons, recorder, syn_spec={"delay": 5.0})
        start = time.perf_counter()
        nest.Simulate(DURATION_MS)
        seconds = time.perf_counter() - start
        events = recorder.get("events")
        return Result(len(events["times"]) / seconds, [moments_of_trains(events["senders"], events["times"], 1)])

    return run
