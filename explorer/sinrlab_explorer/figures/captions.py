"""The captions of figures and tables. Each one says what was run, and then describes the model."""

from collections.abc import Iterable, Sequence
from string import ascii_lowercase

from sinrlab.analysis.comparison import Entry
from sinrlab.analysis.stacks import Contender
from sinrlab.analysis.sweeps import VARIED_SETTING, Sweep
from sinrlab.formatting import counted, shown
from sinrlab.generators.catalogue import usual_size
from sinrlab.model.description import describe_model
from sinrlab.model.instance import Instance
from sinrlab.model.powers import power_name
from sinrlab.model.settings import DECLARATIONS, Settings
from sinrlab.solving.registry import algorithm
from sinrlab.solving.result import Result


def result_caption(result: Result, with_verdict: bool = True) -> str:
    """Return a caption such as 'Algorithm h, z = 4; α = 3, β = 27, mean power: 5 slots, all feasible.'"""
    method = ["Supplied schedule"]
    if not result.supplied:
        method = [f"Algorithm {result.settings.algorithm}"]
        if result.separation is not None:
            method.append(f"z = {shown(result.separation)}")
            method += algorithm(result.settings.algorithm).graph_phrases(result.settings)
        method += _alpha_of_rules(result.settings, result.instance, [result.settings.algorithm])
    caption = f"{', '.join(method)}; {describe_model(result.settings, result.instance)}"
    return f"{caption}: {result.headline()}." if with_verdict else f"{caption}."


def side_by_side_caption(results: Sequence[Result]) -> str:
    """Describe the model once if the panels share it, or else for each. Their titles give the powers."""
    models = [f"{_links_and_model(result)}." for result in results]
    if len(set(models)) == 1:
        return models[0]
    return " ".join(f"({letter}) {model}" for letter, model in zip(ascii_lowercase, models, strict=False))


def comparison_caption(entries: Sequence[Entry]) -> str:
    """Describe what the runs share. It is empty if none of them gave a result."""
    results = [entry.result for entry in entries if entry.result is not None]
    return algorithms_caption(results) if results else ""


def algorithms_caption(results: Sequence[Result]) -> str:
    """Describe the model and the method that several algorithms' results for the same links share."""
    first, names = results[0], [result.settings.algorithm for result in results]
    return _sentence(_links_and_model(first), ", ".join(_method(first.settings, first.instance, names)))


def stack_caption(contenders: Sequence[Contender]) -> str:
    first = contenders[0]
    model = describe_model(first.settings, first.layout, varied=["power"])
    return f"Means over {counted(len(first.values), 'layout')}; {model}."


def sweep_caption(sweep: Sweep, with_kind: bool = True) -> str:
    """Describe what the runs share, and say which algorithm had which power if those differ."""
    instances = [f"Instances: {sweep.kind}"] if with_kind else []
    if sweep.vary != "n":
        instances.append(f"n = {usual_size(sweep.kind) if sweep.n is None else sweep.n:,}")
    for option, value in (sweep.options or {}).items():
        if option != sweep.vary:
            instances.append(f"{'Δ' if option == 'delta' else option} = {shown(value, 4)}")

    users: dict[str | float, list[str]] = {}
    for name, power in sweep.powers().items():
        users.setdefault(power, []).append(name)
    settings, mixed = sweep.settings, ""
    if len(users) == 1:
        settings = settings.updated(power=next(iter(users)))
    elif users:
        mixed = ", ".join(f"{power_name(power)} for {' and '.join(names)}" for power, names in users.items())

    varied = VARIED_SETTING.get(sweep.vary, "")
    model = describe_model(settings, sweep.example, [varied, "power"] if sweep.compared_powers else [varied])
    method = _method(settings, sweep.example, sweep.algorithms or sweep.powers(), varied)
    return _sentence(", ".join(instances), model, mixed, ", ".join(method))


def sweep_ratio_note(sweep: Sweep) -> str:
    """Return a sentence that says what a sweep's values are divided by, or "" if they are not ratios."""
    if sweep.ratio is None:
        return ""
    if sweep.ratio_to == "optimum":
        return "Each value is divided by the proved optimum for its instance and power."
    proved = [is_optimum for _, is_optimum in sweep.references().values()]
    side = "lower" if sweep.settings.objective.serves_all else "upper"
    return (
        f"Each value is divided by the best {side} bound for its instance and power, "
        f"which is proved to be the optimum in {sum(proved):,} of {counted(len(proved), 'case')}."
    )


def _sentence(*parts: str) -> str:
    return "; ".join(part for part in parts if part) + "."


def _links_and_model(result: Result) -> str:
    return f"n = {len(result.instance):,}, {describe_model(result.settings, result.instance, ['power'])}"


def _method(
    settings: Settings, instance: Instance | None, names: Iterable[str], varied: str = ""
) -> list[str]:
    """Return a phrase for each setting that is no part of the model, but that some of the algorithms read."""
    entries = [algorithm(name, settings.problem) for name in dict.fromkeys(names)]
    phrases = []
    on_graphs = [entry for entry in entries if entry.graph is not None]
    if varied != "separation":
        users: dict[str, list[str]] = {}
        for entry in on_graphs:
            z = entry.separation_for(settings.separation)
            users.setdefault(f"z = {shown(z)}" if isinstance(z, float) else f"{z} z", []).append(entry.name)
        phrases += [z if len(users) == 1 else f"{z} for {' and '.join(some)}" for z, some in users.items()]
    phrases += dict.fromkeys(phrase for entry in on_graphs for phrase in entry.graph_phrases(settings))
    if varied != "alpha":
        phrases += _alpha_of_rules(settings, instance, [entry.name for entry in entries])
    if slow := [entry.name for entry in entries if entry.slow]:
        phrases.append(f"up to {shown(settings.time_limit)} s a run for {' and '.join(slow)}")
    return phrases


def _alpha_of_rules(settings: Settings, instance: Instance | None, names: Iterable[str]) -> list[str]:
    """Return a phrase for α if the gains do not depend on it but the rule of one of the algorithms does."""
    alpha = DECLARATIONS["alpha"]
    users = [name for name in names if algorithm(name).rule_has_alpha or algorithm(name).needs_positions]
    if not users or alpha.applies(settings, instance):
        return []
    return [f"{' and '.join(users)} tuned for {alpha.phrase(settings.alpha)}"]
