"""Curves that stand below the links, and show what another α or γ would do."""

from functools import lru_cache

import numpy as np

from sinrlab.analysis import explain
from sinrlab.errors import InputError
from sinrlab.formatting import counted, shown
from sinrlab.model.geometry import exp2
from sinrlab.model.instance import Instance
from sinrlab.model.network import Network
from sinrlab.model.powers import gamma
from sinrlab.solving.solve import solve
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.rings import ring_numbers
from sinrlab_explorer.figures.scene import Axis, Dots, Formula, Labels, Lines, Panel

MAX_SOLVED_LINKS = 60  # they are scheduled once for each γ
_GAMMAS = [step / 20 for step in range(21)]


def _whole_numbers(title: str, last: int) -> Axis:
    return Axis(title, [(number, str(number)) for number in range(1, last + 1, 1 + last // 20)])


def ring_sums(context: PlotContext) -> Panel:
    """Chart the affectance on the selected link from its first k rings, at α = 2, at α = 3 and at its own α.

    The curves end at the fullest ring. Rings beyond it reach past the edge of the network, and would make
    every curve level off.
    """
    reception, row, result, palette = context.reception, context.single, context.result, context.palette
    if reception is None or row is None or not len(reception.interferers):
        raise InputError("Select a link that shares its slot, to see its rings added up.")
    numbers, members = np.unique(ring_numbers(context, row, reception.interferers)[0], return_inverse=True)
    count = len(numbers) - int(np.argmax(np.bincount(members)[::-1]))
    sums = {}
    for alpha in sorted({2, 3, result.settings.alpha}):
        network = Network(context.instance, result.settings.updated(alpha=alpha))
        lg_power = explain.row_powers(result) if network.control else network.row_lg_power
        lg = explain.lg_affectances(network, reception.interferers, np.array([row]), lg_power)[0]
        sums[alpha] = np.bincount(members, exp2(lg)).cumsum()[:count]
    last, limit = int(numbers[count - 1]), 1 / result.settings.beta
    top = 1.15 * max(limit, *(curve[-1] for curve in sums.values()))
    if not np.isfinite(top):
        raise InputError("A sender stands on this link’s receiver.")
    panel = Panel(
        (0, (1.6 if context.page.width < 330 else 1.25) * last, 0, top),
        aspect=0.3,
        x=_whole_numbers("rings added up", last),
        y=Axis("affectance", grid=True),
        min_ems=9,
    )
    panel.marks += [
        Lines(np.array([[[0, limit], [last, limit]]]), palette.failure, 1.2, "dash"),
        Labels(np.array([[0, limit]]), [Formula("limit 1/β")], palette.failure, ("ne",), 0.9),
    ]
    for alpha, curve in sums.items():
        is_own = alpha == result.settings.alpha
        colour = palette.series[0] if is_own else palette.muted
        points = np.column_stack([[0, *numbers[:count]], [0, *curve]])
        name = Formula(f"α = {shown(alpha)}: {shown(curve[-1], 2)}")
        panel.marks += [
            Lines([points], colour, 2.6 if is_own else 1.4),
            Dots(points[1:], colour, 6 if is_own else 4),
            Labels(points[-1:], [name], colour, gap=6, bold=is_own, choices=[("e", "ne", "se")], reach=2),
        ]
    return panel


@lru_cache(maxsize=256)
def _first_fit_slots(links: Instance, exponent: float) -> int:
    return len(solve(links, power=exponent).slots)


def slots_by_gamma(context: PlotContext) -> Panel:
    """Chart the number of slots that first fit takes against γ, and mark the γ in use."""
    settings, palette = context.result.settings, context.palette
    copies = int(context.instance.demands.sum())
    if not 1 <= copies <= MAX_SOLVED_LINKS:
        raise InputError(f"The slots are plotted against γ for 1 to {MAX_SOLVED_LINKS} links.")
    # Without the power in it, one instance serves as the key of the cache while γ is being changed.
    plain = settings.updated(power="mean", algorithm="first-fit", problem="schedule")
    links, now = context.instance.replace(settings=plain), gamma(settings.power)
    exponents = _GAMMAS if now is None else sorted({*_GAMMAS, now})
    points = np.array([(exponent, _first_fit_slots(links, exponent)) for exponent in exponents])
    most = int(points[:, 1].max())
    names = {0: "0 (uniform)", 0.25: "0.25", 0.5: "0.5 (mean)", 0.75: "0.75", 1: "1 (linear)"}
    panel = Panel(
        (min(exponents) - 0.1, max(exponents) + 0.1, 0, 1.35 * most + 0.2),
        aspect=0.25,
        x=Axis(Formula("γ"), list(names.items()), grid=True),
        y=_whole_numbers("first fit’s slots", most),
        min_ems=8,
    )
    panel.marks += [Lines([points], palette.series[0], 2), Dots(points, palette.series[0], 5)]
    if now is not None:
        here = points[[exponents.index(now)]]
        text = counted(here[0, 1], "slot")
        panel.marks += [
            Dots(here, palette.text, 12, "diamond"),
            Labels(here, [text], palette.text, ("n",), gap=9, bold=True),
        ]
    return panel
