"""Viterbi search for the units that best fit the targets and each other."""

import numpy as np

from ..audio import FloatArray, IntArray
from ..storage.costs import ENERGY_WEIGHT, Costs
from ..storage.database import NO_UNIT, Database, named_stretches, stretch_key
from ..storage.parameters import PARTS, Targets

BEAM = 32  # candidates kept for each target, by target cost
FORBIDDEN = np.float32(1e6)


def select_units(
    database: Database, targets: Targets, spectra: FloatArray, unit_size: str, costs: Costs
) -> IntArray:
    """[segment, 2]: the unit that gives each half of each segment. `spectra` are the wanted ones."""
    candidates = _candidates(database, targets)
    bound = np.zeros(len(candidates), bool)
    if unit_size == "syllable":
        bound = _keep_to_stretches(database, targets, candidates)
    cost = _target_costs(database, targets, spectra, candidates, costs)
    cuts = database.units.cuts
    if unit_size == "halfphone":
        candidates, cost = _best(np.repeat(candidates, 2, axis=0), cost.transpose(0, 2, 1))
        half = (np.arange(len(candidates)) % 2)[:, None]
        starts, ends = cuts[candidates, half], cuts[candidates, half + 1]
        bound = np.zeros(len(candidates), bool)
    else:
        candidates, cost = _best(candidates, cost.sum(axis=2))
        starts, ends = cuts[candidates, 0], cuts[candidates, 2]
    joins = _join_costs(database, starts[1:], ends[:-1], costs)
    joins[bound[1:]] = np.where(joins[bound[1:]] > 0, FORBIDDEN, 0)
    silent = candidates[:, 0] == database.pause
    joins[silent[1:] | silent[:-1]] = 0
    path = candidates[np.arange(len(candidates)), _viterbi(cost, joins)]
    return path.reshape(-1, 2) if unit_size == "halfphone" else np.repeat(path[:, None], 2, axis=1)


def _candidates(database: Database, targets: Targets) -> IntArray:
    """The cluster that the tree gives, and the best units that share either neighbour."""
    types, left, right = targets.contexts[:, :3].T
    leaves = database.trees.leaves(targets.answers, database.trees.roots[types, None])[:, 0]
    rows = (
        database.clusters.units[leaves],
        database.by_left[types, left],
        database.by_right[types, right],
    )
    candidates = np.sort(np.concatenate(rows, axis=1), axis=1)
    candidates[:, 1:][candidates[:, 1:] == candidates[:, :-1]] = NO_UNIT
    candidates[types == 0] = NO_UNIT
    candidates[types == 0, 0] = database.pause
    return candidates


def _keep_to_stretches(database: Database, targets: Targets, candidates: IntArray) -> np.ndarray:
    """Offers only whole recorded words, or else syllables, where there are any.

    Returns, for each segment, whether it must continue the unit before it.
    """
    keys, first_units = database.stretches
    bound, covered_until = np.zeros(len(candidates), bool), 0
    for name, start, length in named_stretches(targets.segments):
        key = stretch_key(name)
        found = first_units[keys.searchsorted(key) : keys.searchsorted(key, "right")]
        units = np.minimum(found + np.arange(length)[:, None], len(database.units.phones) - 1)
        # Two names can share a checksum.
        units = units[
            :, (database.units.phones[units, 0] == targets.types[start : start + length, None]).all(0)
        ]
        if start >= covered_until and units.size:
            covered_until = start + length
            candidates[start:covered_until] = NO_UNIT
            candidates[start:covered_until, : units.shape[1]] = units
            bound[start + 1 : covered_until] = True
    return bound


def _target_costs(
    database: Database, targets: Targets, spectra: FloatArray, candidates: IntArray, costs: Costs
) -> FloatArray:
    """[segment, candidate, half]"""
    units = database.units
    wanted = spectra[:, None].copy()
    wanted[..., 0] *= ENERGY_WEIGHT
    away = (units.spectra[candidates] - wanted).reshape(*candidates.shape, 2, -1)
    cost = np.einsum("schk,schk->sch", away, away) / PARTS

    recorded, neighbours = units.phones[candidates][..., 1:], targets.contexts[:, None, 1:3]
    cost += (recorded != neighbours) * np.float32(costs.neighbour)
    cost += ((recorded == 0) != (neighbours == 0)) * np.float32(costs.pause_neighbour)

    long = np.array([segment.long for segment in targets.segments])[:, None]
    pitch = units.log_f0[candidates] - targets.log_f0.mean(axis=1, keepdims=True)
    prosody = (
        costs.length * (units.long[candidates] != long)
        + costs.duration * np.log(units.seconds[candidates] / targets.seconds[:, None]) ** 2
        + costs.f0 * units.voicing[candidates] * pitch**2
    )
    cost += prosody[..., None] / 2
    cost[candidates == NO_UNIT] = np.inf
    return cost


def _best(candidates: IntArray, cost: FloatArray) -> tuple[IntArray, FloatArray]:
    cost = cost.reshape(candidates.shape)
    order = np.argsort(cost, axis=1, kind="stable")[:, :BEAM]
    return np.take_along_axis(candidates, order, 1), np.take_along_axis(cost, order, 1)


def _join_costs(database: Database, starts: IntArray, ends: IntArray, costs: Costs) -> FloatArray:
    """[join, next candidate, previous candidate]"""
    after = database.frames.join[starts].astype(np.float32)
    before = database.frames.join[np.minimum(ends, len(database.frames.join) - 1)].astype(np.float32)
    squares = (after**2).sum(axis=2)[:, :, None] + (before**2).sum(axis=2)[:, None, :]
    distance = np.sqrt(np.maximum(squares - 2 * after @ before.transpose(0, 2, 1), 0))
    return (costs.cut + costs.join * distance) * (starts[:, :, None] != ends[:, None, :])


def _viterbi(target_costs: FloatArray, join_costs: FloatArray) -> list[int]:
    totals = np.array(target_costs, np.float64)
    for step, joins in enumerate(join_costs):
        totals[step + 1] += (joins + totals[step]).min(axis=1)
    path = [int(totals[-1].argmin())]
    for step in reversed(range(len(join_costs))):
        path.append(int((join_costs[step, path[-1]] + totals[step]).argmin()))
    return path[::-1]
