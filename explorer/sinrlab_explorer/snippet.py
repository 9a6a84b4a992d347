"""A few lines of Python that reproduce what is on screen."""

from sinrlab.model.own_algorithm import InFile, OwnAlgorithm
from sinrlab.model.settings import Settings
from sinrlab.solving.result import Result
from sinrlab_explorer.figures.view import PICTURES, View

_INLINE_LINKS = 40
_SHOWN = (
    "layers",
    "colour_by",
    "matrix_order",
    "slot",
    "selection",
    "edge",
    "window",
    "step",
    "colours",
    "windows",
    "only",
    "slot_order",
    "baseline",
    "baseline_name",
    "unit",
)


def python_for(result: Result, view: View) -> tuple[str, bool]:
    """The code, and whether it reads the links from scene.json, as it does when they are many."""
    instance = result.instance
    tabulated = instance.metric.table is not None or instance.gains is not None
    needs_file = len(instance) > _INLINE_LINKS or instance.is_exact or tabulated
    links = 'sinrlab.read("scene.json")'
    if not needs_file:
        parts = {
            "senders": instance.senders.tolist(),
            "receivers": instance.receivers.tolist(),
            "ids": list(instance.ids),
        }
        parts |= {
            name: values.tolist()
            for name in ("weights", "demands")
            if ((values := getattr(instance, name)) != 1).any()
        }
        parts |= {"metric": instance.metric.name} if instance.metric.name != "euclidean" else {}
        links = (
            "sinrlab.Instance(\n" + "".join(f"    {name}={value!r},\n" for name, value in parts.items()) + ")"
        )
    usual = vars(Settings()) | {"alpha": None, "beta": None, "algorithm": None}
    settings = [f"{name}={value!r}" for name, value in vars(result.settings).items() if value != usual[name]]
    imports = []
    if isinstance(own := result.settings.algorithm, OwnAlgorithm) and isinstance(own.code, InFile):
        imports = [f"from {own.code.path.stem} import {own.code.name}"]
        settings = [f"algorithm={own.code.name}" if one.startswith("algorithm=") else one for one in settings]
    if view.schedule is not None:
        call = f"check(links, {view.schedule!r}, {view.power_db!r}, "
    else:
        call = "solve(links, " + ("trace=True, " if result.trace is not None else "")
    options = [f"{name}={value!r}" for name, value in view.to_data().items() if name in _SHOWN]
    options += [f"panel={view.panel!r}"] if view.selection else []
    page = view.page if view.page in PICTURES else "plane"
    lines = [
        "import sinrlab",
        "from sinrlab_explorer import figure",
        *imports,
        "",
        f"links = {links}",
        f"result = sinrlab.{call}{', '.join(settings)})",
        "print(result.summary())",
        f'figure(result, "{page}", {", ".join(options)}).save("figure.pdf")',
    ]
    return "\n".join(lines) + "\n", needs_file
