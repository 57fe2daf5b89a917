"""Cells in Brian2. Each function makes n of them, with its noise scaled by a factor, and returns the group and its inputs."""

import numpy as np
from brian2 import Hz, Mohm, NeuronGroup, PoissonInput, TimedArray, cm, kHz, mM, ms, msiemens, mV, nA, nS, pA, pF, second, uamp, ufarad, umolar


def leaky(n, noise):
    model = "dv/dt = (E_L - v + R * I) / tau + sigma * sqrt(2 / tau) * xi : volt (unless refractory)"
    values = {"E_L": -70 * mV, "R": 100 * Mohm, "I": 0.23 * nA, "tau": 0.015 * second, "sigma": 3 * mV * noise}
    group = NeuronGroup(n, model, threshold="v > -50*mV", reset="v = -65*mV", refractory=2.55 * ms, namespace=values)
    group.v = -70 * mV
    return (group,)


def adapting(n, noise):
    """Its reset's statements depend on their order, and on a subexpression."""
    model = """
    dv/dt = (mu - v - w) / (10*ms) + sigma * xi / sqrt(ms) : 1
    dw/dt = -w / (0.08*second) : 1
    load = w / (1 + w) : 1
    mu : 1 (constant)
    """
    reset = "kick = 0.1 * v; w += kick + 0.05\nv = -0.2 * load"
    group = NeuronGroup(n, model, threshold="v >= 1", reset=reset, method="euler", namespace={"sigma": 0.05 * noise})
    group.mu = 2
    return (group,)


def adaptive_exponential(n, noise):
    model = """
    dv/dt = (g_L * (E_L - v) + I_spike + I - w) / C + sigma * xi : volt
    dw/dt = (a * (v - E_L) - w) / tau_w : amp
    I_spike = g_L * slope * exp((v - V_T) / slope) : amp
    """
    values = {"C": 200 * pF, "g_L": 12 * nS, "E_L": -70 * mV, "V_T": -50 * mV, "slope": 2 * mV, "a": 2 * nS, "tau_w": 60 * ms, "b": 40 * pA}
    values |= {"I": 0.5 * nA, "sigma": 0.7 * mV / ms**0.5 * noise}
    group = NeuronGroup(n, model, threshold="v > V_T + 5 * slope", reset="v = -58*mV; w += b", method="euler", namespace=values)
    group.v = "E_L"
    return (group,)


def izhikevich(n, noise):
    model = """
    dv/dt = (0.04/ms/mV) * v**2 + (5/ms) * v + 140*mV/ms - u + I + sigma * xi : volt
    du/dt = a * (b * v - u) : volt/second
    """
    values = {"a": 50 * Hz, "b": 0.2 / ms, "I": 10 * mV / ms, "sigma": 1.5 * mV / ms**0.5 * noise}
    group = NeuronGroup(n, model, threshold="v >= 30*mV", reset="v = -65*mV; u += 4*mV/ms", method="euler", namespace=values)
    group.v, group.u = -65 * mV, -13 * mV / ms
    return (group,)


def moving_threshold(n, noise):
    """Its threshold recovers with the time since the last spike, and jumps by chance. It is not held while it is refractory."""
    model = """
    dv/dt = (1.6 - v) / (8*ms) : 1
    dtheta/dt = (1 - theta) / (40*ms) : 1
    pause : second
    """
    threshold = "v > theta + 2 * exp(-(t - lastspike) / (4*ms))"
    reset = "v = clip(noise * 0.3 * randn(), -0.2, inf); theta += 0.1 + noise * 0.2 * rand()"
    group = NeuronGroup(n, model, threshold=threshold, reset=reset, refractory="pause + 1*ms", method="euler", namespace={"noise": noise})
    group.theta, group.pause = 1, 2 * ms
    return (group,)


def coloured_noise(n, noise):
    """Two variables share one source of noise, and one of them has a second."""
    model = """
    dv/dt = (1.3 - v + x) / (10*ms) - noise * 0.04 * xi_shared / ms**0.5 : 1
    dx/dt = (-x + noise * (2 * xi_shared + xi_own) * ms**0.5) / (20*ms) : 1
    """
    return (NeuronGroup(n, model, threshold="v > 1", reset="v = 0", method="euler", namespace={"noise": noise}),)


def multiplicative_noise(n, noise):
    """Read as Itô's, its rate would be far lower."""
    model = "dv/dt = (1.2 - v) / (10*ms) + noise * 0.15 * v * xi / sqrt(ms) : 1"
    return (NeuronGroup(n, model, threshold="v > 1", reset="v = 0.2", method="heun", dt=0.05 * ms, namespace={"noise": noise}),)


def conductances(n, noise):
    model = """
    dv/dt = (10*nS * (-70*mV - v) - g_e * v + g_i * (-80*mV - v) + I) / (150*pF) : volt (unless refractory)
    dg_e/dt = -g_e / (3*ms) : siemens
    dg_i/dt = -g_i / (8*ms) : siemens
    """
    values = {"I": 260 * pA, "w_i": 0.8 * nS}
    group = NeuronGroup(n, model, threshold="v > -50*mV", reset="v = -60*mV", refractory=2 * ms, method="euler", namespace=values)
    group.v = -70 * mV
    return group, PoissonInput(group, "g_e", 400, 4 * Hz * noise, 0.5 * nS), PoissonInput(group, "g_i", 100, 5 * Hz * noise, "w_i")


def shot_noise(n, noise):
    """Its potential jumps. Were the threshold tested after a step's jumps, its rate would be a tenth higher."""
    model = "dv/dt = (rest - v) / (10*ms) : 1 (unless refractory)"
    group = NeuronGroup(n, model, threshold="v > 1", reset="v -= 1", refractory=2 * ms, namespace={"rest": 1.2 - noise})
    return group, PoissonInput(group, "v", 1000, 8 * Hz * noise, 0.01), PoissonInput(group, "v", 10, 10 * Hz * noise, 0.04)


def crowded_inputs(n, noise):
    """Brian's inputs fire at most once a step, and share their weight. Without noise the first fires in every step."""
    group = NeuronGroup(n, "dv/dt = -v / (10*ms) : 1", threshold="v > 1", reset="v = 0", method="euler")
    return group, PoissonInput(group, "v", 1, (10 - 6 * noise) * kHz, 0.015), PoissonInput(group, "v", 2000, 10 * Hz * noise, "0.005 * rand()")


def held_noise(n, noise):
    """Its current is drawn afresh at each step, and Brian integrates it exactly."""
    model = "dv/dt = (I - v) / (4*ms) : 1\nI = 1.05 + noise * 2 * randn() : 1 (constant over dt)"
    return (NeuronGroup(n, model, threshold="v > 1", reset="v = 0", dt=0.2 * ms, namespace={"noise": noise}),)


def periodic_drive(n, noise):
    model = "dv/dt = (1.2 + 0.3 * sin(2*pi*30*Hz*t) + 0.2 * int(t % (50*ms) < 20.05*ms) - v) / (10*ms) + noise * 0.1 * xi / ms**0.5 : 1"
    return (NeuronGroup(n, model, threshold="v > 1", reset="v = 0", method="euler", namespace={"noise": noise}),)


def calcium(n, noise):
    """It has a concentration, and names that mean something else in a sweep."""
    model = """
    dv/dt = (cv - v - 30*mV * Ca / (Ca + K_d)) / (12*ms) + noise * mV * xi / sqrt(ms) : volt
    dCa/dt = -Ca / method : mmolar
    """
    values = {"cv": 28 * mV, "K_d": 0.002 * mM, "method": 70 * ms, "step": 0.2 * umolar, "noise": noise}
    return (NeuronGroup(n, model, threshold="v > 15*mV", reset="v = 0*mV; Ca += step", method="euler", namespace=values),)


def fitzhugh_nagumo(n, noise):
    model = """
    dv/dt = (v - v**3 / 3 - w + 0.45) / (0.5*ms) : 1
    dw/dt = (v + 0.7 - 0.8 * w) / (6*ms) + noise * 0.03 * xi / sqrt(ms) : 1
    """
    group = NeuronGroup(n, model, threshold="v > 1", refractory="v > 0", method="euler", dt=0.05 * ms, namespace={"noise": noise})
    group.v, group.w = -1, -0.5
    return (group,)


SQUID = """
dv/dt = (I - g_Na * m**3 * h * (v - 50*mV) - g_K * n**4 * (v + 77*mV) - g_L * (v + 54.4*mV)) / C NOISE : volt
dm/dt = alpha_m * (1 - m) - 4 * exp(-(v + 65*mV) / (18*mV)) / ms * m : 1
dh/dt = 0.07 * exp(-(v + 65*mV) / (20*mV)) / ms * (1 - h) - h / (1 + exp(-(v + 35*mV) / (10*mV))) / ms : 1
dn/dt = 0.1 / exprel(-(v + 55*mV) / (10*mV)) / ms * (1 - n) - 0.125 * exp(-(v + 65*mV) / (80*mV)) / ms * n : 1
alpha_m = 1 / exprel(-(v + 40*mV) / (10*mV)) / ms : Hz
"""


def hodgkin_huxley(n, noise, method="euler", dt=0.025 * ms):
    values = {"g_Na": 120 * msiemens / cm**2, "g_K": 36 * msiemens / cm**2, "g_L": 0.3 * msiemens / cm**2, "C": ufarad / cm**2}
    values |= {"I": 9 * uamp / cm**2, "sigma": 1.5 * mV / ms**0.5}
    model = SQUID.replace("NOISE", "+ sigma * xi" if noise else "")
    group = NeuronGroup(n, model, threshold="v > 0*mV", refractory="v > -40*mV", method=method, dt=dt, namespace=values)
    group.v, group.m, group.h, group.n = -65 * mV, 0.05, 0.6, 0.32
    return (group,)


def recorded_current(n, noise):
    """Its array ends before the trial does, and then keeps its last value."""
    current = TimedArray(np.append(np.random.default_rng(1).uniform(0, 0.6, 40), 0.3) * nA, dt=5 * ms)
    model = "dv/dt = (100*Mohm * current(t) - v) / (10*ms) + noise * mV * xi / sqrt(ms) : volt"
    return (NeuronGroup(n, model, threshold="v > 20*mV", reset="v = 0*mV", method="euler", namespace={"current": current, "noise": noise}),)


STEADY = [leaky, adapting, adaptive_exponential, izhikevich, moving_threshold, coloured_noise, multiplicative_noise, conductances]
STEADY += [shot_noise, held_noise, crowded_inputs, periodic_drive, calcium, fitzhugh_nagumo, hodgkin_huxley]
