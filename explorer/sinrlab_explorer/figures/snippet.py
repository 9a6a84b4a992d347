"""A Python script that reproduces what is on screen: one result or several, a comparison or a sweep."""

from collections.abc import Collection, Mapping, Sequence
from textwrap import indent
from typing import Any

from sinrlab.analysis.comparison import Entry
from sinrlab.analysis.sweeps import VARIED_SETTING, Sweep
from sinrlab.errors import InputError
from sinrlab.generators.catalogue import generate
from sinrlab.model.instance import Instance
from sinrlab.model.setting_types import Number
from sinrlab.model.settings import DECLARATIONS, Settings
from sinrlab.solving.result import Result
from sinrlab.user_code import Given, InFile, OwnAlgorithm
from sinrlab_explorer.figures.gallery import Subject
from sinrlab_explorer.figures.pictures.registry import VIEWS
from sinrlab_explorer.figures.view import View

_MAX_INLINE_LINKS = 40
_MAX_CALL_CHARS = 90  # a longer call has a line for each argument
_DRAWN_OPTIONS = (
    "layers",
    "colour_by",
    "matrix_order",
    "slot",
    "selection",
    "edge",
    "window",
    "inset",
    "side_by_side",
    "step",
    "round",
    "colours",
    "windows",
    "only",
    "slot_order",
    "baseline",
    "baseline_name",
    "unit",
    "annotations",
    "axes",
    "scale_bar",
    "scale",
    "centre",
    "octaves",
)


def python_for(
    subject: Subject, view: View, picture: str | None = None, style: Mapping[str, Any] | None = None
) -> tuple[str, bool]:
    """Return a script that computes the subject again, prints its numbers and saves its figure.

    `picture` is by default the view's page, and `style` has keywords of `figure`, such as the font.
    The second value says whether the script reads the links from scene.json, as it does when they are many.
    It takes only the links from that file, and states all the settings itself.
    """
    keywords = [f"{name}={value!r}" for name, value in (style or {}).items()]
    if isinstance(subject, Result):
        return _result_script(subject, view, picture or view.page, keywords)
    if isinstance(subject, Sweep):
        return _sweep_script(subject, view, keywords), False
    if results := [one for one in subject if isinstance(one, Result)]:
        return _side_by_side_script(results, view, keywords)
    return _comparison_script([one for one in subject if isinstance(one, Entry)], view, keywords)


def _result_script(result: Result, view: View, picture: str, style: list[str]) -> tuple[str, bool]:
    page = picture if picture in VIEWS else "plane"
    options = _view_options(view, _DRAWN_OPTIONS)
    if view.selection:
        options.append(f"panel={view.panel!r}")
    body = [f"result = {_solve_call(result, view)}", "print(result.summary())"]
    return _script([result], [*body, _save_call("result", repr(page), *style, *options)])


def _side_by_side_script(results: Sequence[Result], view: View, style: list[str]) -> tuple[str, bool]:
    if len({result.instance.fingerprint for result in results}) > 1:
        raise InputError("A script can put results side by side only if they have the same links.")
    body = [
        "results = [",
        *(indent(f"{_solve_call(result, View())},", "    ") for result in results),
        "]",
        "for result in results:",
        "    print(result.summary())",
        _save_call("results", *style, *_view_options(view, _DRAWN_OPTIONS)),
    ]
    return _script(results, body)


def _comparison_script(entries: Sequence[Entry], view: View, style: list[str]) -> tuple[str, bool]:
    results = [entry.result for entry in entries if entry.result is not None]
    if not results:
        raise InputError("The comparison has no results to export.")
    names = list(dict.fromkeys(entry.algorithm for entry in entries))
    powers = list(dict.fromkeys(entry.power for entry in entries))
    settings = _keywords(results[0].settings, Settings(), left_out=("algorithm", "power"))
    body = [
        f"entries = {_call('sinrlab.compare', 'links', _algorithms(names), repr(powers), *settings)}",
        "for entry in entries:",
        "    print(entry.algorithm, entry.power, entry.refusal or entry.result.headline(), sep=', ')",
        _save_call("entries", *style, *_view_options(view, ["windows"])),
    ]
    return _script(results, body, names)


def _sweep_script(sweep: Sweep, view: View, style: list[str]) -> str:
    options = dict(sweep.options or {})
    arguments = [repr(sweep.vary), repr(list(sweep.values)), _algorithms(sweep.algorithms)]
    arguments += [f"kind={_algorithm(sweep.kind)}", f"seeds={sweep.seeds}"]
    if sweep.n is not None and sweep.vary != "n":
        arguments.append(f"n={sweep.n}")
    if options:
        arguments.append(f"options={options!r}")
    extras = {"powers": list(sweep.compared_powers), "ratio": sweep.ratio}
    extras |= {"labels": list(sweep.labels), "axes": sweep.axes}
    arguments += [f"{name}={value!r}" for name, value in extras.items() if value]
    # A sweep starts from its generator's own settings.
    example = generate(sweep.kind, 0, seed=0, **options) if sweep.example is None else sweep.example
    left_out = ("algorithm", "power" if sweep.compared_powers else "", VARIED_SETTING.get(sweep.vary, ""))
    arguments += _keywords(sweep.settings, example.settings, left_out)
    body = [
        'if __name__ == "__main__":  # the runs are made in other processes, which import this file',
        indent(f"done = {_call('sinrlab.sweep', *arguments)}", "    "),
        "    for point in done.table():",
        "        print(point)",
        indent(_save_call("done", *style, *_view_options(view, ["windows"])), "    "),
    ]
    return "\n".join([*_imports([*sweep.algorithms, sweep.kind]), "", *body, ""])


def _script(results: Sequence[Result], body: list[str], names: Sequence[str] = ()) -> tuple[str, bool]:
    """Put the imports and the links before the body."""
    instance = results[0].instance
    tabulated = instance.is_tabulated
    needs_file = len(instance) > _MAX_INLINE_LINKS or instance.is_exact or tabulated
    links = 'sinrlab.read("scene.json").replace(settings=sinrlab.Settings())'
    if not needs_file:
        links = _instance_call(instance)
    lines = [*_imports([*names, *(result.settings.algorithm for result in results)]), "", f"links = {links}"]
    if any(result.stopped for result in results):
        lines.append("# A run was stopped early or reached its time limit, so its answer may differ here.")
    return "\n".join([*lines, *body, ""]), needs_file


def _imports(names: Sequence[str]) -> list[str]:
    lines = ["import sinrlab", "from sinrlab_explorer import figure"]
    if any(isinstance(name, OwnAlgorithm) and isinstance(name.code, InFile) for name in names):
        lines.insert(1, "from sinrlab.user_code import from_file  # run this in the folder of your own file")
    return lines


def _instance_call(instance: Instance) -> str:
    parts: dict[str, Any] = {
        "senders": instance.senders.tolist(),
        "receivers": instance.receivers.tolist(),
        "ids": list(instance.ids),
    }
    for name, values in (("weights", instance.weights), ("demands", instance.demands)):
        if (values != 1).any():
            parts[name] = values.tolist()
    if instance.power_db is not None:
        parts["power_db"] = instance.power_db.tolist()
    if instance.end_names is not None:
        parts["end_names"] = list(instance.end_names)
    if instance.root is not None:
        parts["root"] = instance.root
    if instance.metric.name != "euclidean":
        parts["metric"] = instance.metric.name
    return "sinrlab.Instance(\n" + "".join(f"    {name}={value!r},\n" for name, value in parts.items()) + ")"


def _solve_call(result: Result, view: View) -> str:
    """Return the call that gives this result: `check` for slots that were supplied, and `solve` otherwise."""
    if view.schedule is None and not result.supplied:
        trace = ["trace=True"] if result.trace is not None else []
        method = f"algorithm={_algorithm(result.settings.algorithm)}"
        return _call("sinrlab.solve", "links", method, *trace, *_keywords(result.settings, Settings()))
    slots, power_db = view.schedule, view.power_db
    if slots is None:
        slots, power_db = tuple(slot.links for slot in result.slots), result.powers_to_save()
    arguments = [repr(slots), repr(power_db), *_keywords(result.settings, Settings())]
    if result.slot_names is not None:
        arguments.append(f"slot_names={result.slot_names!r}")
    return _call("sinrlab.check", "links", *arguments)


def _keywords(settings: Settings, usual: Settings, left_out: Collection[str] = ("algorithm",)) -> list[str]:
    """Return the settings that differ from the usual ones. α and β are always given, to be easy to change."""
    keywords = []
    for name, declaration in DECLARATIONS.items():
        value = getattr(settings, name)
        if name in left_out or (value == getattr(usual, name) and name not in ("alpha", "beta")):
            continue
        if isinstance(declaration.type, Number) and value is not None and "dB" in declaration.text(value):
            value = declaration.text(value)  # margin='6 dB' says more than margin=3.98…
        keywords.append(f"{name}={value!r}")
    return keywords


def _algorithm(name: str) -> str:
    code = name.code if isinstance(name, OwnAlgorithm) else None
    if isinstance(code, Given):
        raise InputError(f"The function {name} was passed in Python, so a script cannot load it.")
    if isinstance(code, InFile):
        return f"from_file({code.path.name!r}, {code.name!r})"
    return repr(str(name))


def _algorithms(names: Sequence[str]) -> str:
    return f"[{', '.join(map(_algorithm, names))}]"


def _view_options(view: View, names: Collection[str]) -> list[str]:
    return [f"{name}={value!r}" for name, value in view.to_data().items() if name in names]


def _call(function: str, *arguments: str) -> str:
    call = f"{function}({', '.join(arguments)})"
    if len(call) <= _MAX_CALL_CHARS:
        return call
    return "\n".join([f"{function}(", *(f"    {argument}," for argument in arguments), ")"])


def _save_call(*arguments: str) -> str:
    return _call("figure", *arguments) + '.save("figure.pdf")'
