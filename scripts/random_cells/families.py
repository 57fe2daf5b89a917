"""Which family each cell belongs to."""

import diffusions
import hazards
import jumps
from cell import Cell

TWICE = [
    diffusions.drift_kernel,
    hazards.hazard_kernel,
    diffusions.threshold_kernel,
    diffusions.pulse_train,
    hazards.gate,
    diffusions.leaky,
    diffusions.runaway,
    diffusions.floor,
    diffusions.rearm,
    diffusions.state_noise,
    hazards.tone,
    hazards.clicks,
    jumps.shot_hazard,
    jumps.bystander,
    hazards.trial_hazard,
    diffusions.trial_diffusion,
]
ONCE = [diffusions.feller, jumps.counter, jumps.inhibited, jumps.shot_current, hazards.trial_charge]
ROUND = TWICE + ONCE + TWICE
NAMES = [family.__name__ for family in TWICE + ONCE]


def name(index: int) -> str:
    return ROUND[index % len(ROUND)].__name__


def draw(seed: int, index: int, exponential: bool) -> Cell:
    cell = Cell(seed, index, exponential)
    ROUND[index % len(ROUND)](cell)
    return cell
