"""The switches. Those of settings come from their declarations, and those of layers from their registry."""

from collections.abc import Callable

from sinrlab.analysis.comparison import USUAL_POWERS
from sinrlab.graphs.registry import GRAPH_SETTINGS, GRAPHS, usual_graph
from sinrlab.model.metrics import METRICS
from sinrlab.model.powers import gamma
from sinrlab.model.radio_presets import current_preset, presets_for
from sinrlab.model.settings import DECLARATIONS
from sinrlab.solving.registry import algorithm
from sinrlab_explorer.engine.panels import inputs
from sinrlab_explorer.engine.panels.html import Html, button, joined, muted, setting, viewing
from sinrlab_explorer.engine.panels.powers import iteration_button, ratio_slider
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.engine.visibility import shows_whole_page, step_parts
from sinrlab_explorer.figures.layers.registry import LAYER_GROUPS, layers_on_offer
from sinrlab_explorer.figures.scene import Formula
from sinrlab_explorer.figures.view import COLOURINGS
from sinrlab_explorer.lessons.parts import CONTROLS
from sinrlab_explorer.lessons.reading import lesson_of

_POWER_SUMMARIES = {
    "uniform": "Every sender is equally loud.",
    "mean": "Longer links are somewhat louder.",
    "linear": "Every signal arrives equally strong.",
    "control": "Each slot gets its best powers.",
    "given": "Select a link, and turn it up or down.",
}
_RARE_POWERS = ("psi", "log")
_OWN_RADIO = "your own"


def sidebar_is_shown(session: Session) -> bool:
    view = session.document.view
    return shows_whole_page(view) and (session.sidebar_while_presenting or not view.presenting)


def sidebar(session: Session) -> Html | None:
    """Return the switches in order of use, with the rare ones folded away."""
    if not sidebar_is_shown(session):
        return None
    power = session.document.settings.power
    own_graph = algorithm(session.document.settings.algorithm).graph
    folded = {name for name, kind in GRAPHS.items() if not kind.in_paper and name != own_graph}
    more_layers = [_layers(session, name) for name in LAYER_GROUPS if name != "graphs"]
    more_layers.append(_layers(session, "graphs", lambda name: name in folded))
    return joined(
        _power(session),
        muted(_POWER_SUMMARIES[power]) if power in _POWER_SUMMARIES else None,
        _power_offer(session),
        *_section(session, "method", but=list(GRAPH_SETTINGS)),
        _layers(session, "graphs", lambda name: name not in folded),
        inputs.fold("More layers", *more_layers, _colours(session)),
        inputs.fold(
            "Model and problem",
            *_section(session, "model"),
            *(setting_control(session, name) for name in _graph_settings(session)),
            _gamma(session),
            _rare_powers(session),
            *_section(session, "power", but=["power"]),
            *_section(session, "problem"),
            _metric(session),
        ),
        inputs.fold("Radio and noise", _radio(session), *_section(session, "radio")),
    )


def step_controls(session: Session) -> Html:
    """Return only the controls that the lesson's step names."""
    own: dict[str, Callable[[Session], Html | None]] = {
        "gamma": _gamma,
        "ratio": lambda session: ratio_slider((session.preview or session.document).instance),
        "causes": lambda session: _layers(session, "causes"),
        "graphs": lambda session: _layers(session, "graphs"),
        "colours": _colours,
    }
    parts, controls = step_parts(session.document.view) or frozenset(), []
    for part in (name for name in CONTROLS if name in parts):
        controls.append(own[part](session) if part in own else setting_control(session, part))
        if part == "shadowing" and session.document.settings.shadowing:
            controls.append(setting_control(session, "channel_seed"))
    return joined(*controls)


def _section(session: Session, section: str, but: list[str] | None = None) -> list[Html]:
    """Return the controls of a section's settings that have an effect now."""
    instance, settings = session.document.instance, session.document.settings
    entry = algorithm(settings.algorithm)
    names = [
        name
        for name, declaration in DECLARATIONS.items()
        if declaration.section == section and name not in (but or ())
        if declaration.applies(settings, instance, entry)
        or (declaration.kind == "switch" and getattr(settings, name))  # it must be possible to turn it off
    ]
    return [setting_control(session, name) for name in names]


def setting_control(session: Session, name: str) -> Html:
    """Return the control of one setting. Three have controls of their own, and the rest follow their type."""
    own = {"power": _power, "algorithm": _algorithm, "separation": _separation}
    if name in own:
        return own[name](session)
    declared, value = DECLARATIONS[name], getattr(session.document.settings, name)
    edit = {"op": "setting", "name": name}
    if declared.kind == "switch":
        return inputs.checkbox(declared.label, edit, value, declared.help)
    if declared.kind == "choice":
        entries = [(text, edit | {"value": one}, one == value) for one, text in declared.options.items()]
        return inputs.segments(declared.label, entries, declared.help)
    text = declared.text(value)
    step = {"alpha": 0.5, "epsilon": 0.5, "graph_exponent": 0.25}.get(name, 1)  # of the arrow keys
    return inputs.text_box(
        declared.label, edit, text, declared.help, placeholder=declared.placeholder, data_steps=step
    )


def _power(session: Session) -> Html:
    power, view = session.document.settings.power, session.document.view
    names = [*USUAL_POWERS, "given"] if shows_whole_page(view) else list(USUAL_POWERS)
    if not shows_whole_page(view) and (lesson := lesson_of(view)):
        names += [name for name in (*_RARE_POWERS, "given") if name in lesson.step(view).powers]
    entries = [(name, setting(power=name), name == power) for name in names]
    return inputs.segments("Power", entries, DECLARATIONS["power"].help)


def _power_offer(session: Session) -> Html | None:
    """Return the button that goes with the chosen power, if there is one."""
    document = session.document
    if document.settings.power == "control" and document.view.page != "iteration":
        return iteration_button("Watch senders find them")
    if document.settings.power != "given" and document.instance.power_db is not None:
        explanation = "“Given” goes back to the powers that the links have. This replaces those."
        return button(
            {"op": "give_powers"}, "Make these the given powers", style="sl-link", title=explanation
        )
    return None


def _gamma(session: Session) -> Html:
    exponent = gamma(session.document.settings.power)
    state = "not in use" if exponent is None else f"γ = {exponent:g}"
    edit = {"op": "setting", "name": "power"}
    position = 0.5 if exponent is None else exponent
    return inputs.slider(f"Power grows as length^(γα): {state}", edit, position, 0, 1, 0.01)


def _rare_powers(session: Session) -> Html:
    power, labels = session.document.settings.power, DECLARATIONS["power"].options
    entries = [
        (labels[name], setting(power="mean" if name == power else name), name == power)
        for name in _RARE_POWERS
    ]
    return inputs.segments("Powers of Theorem 4.13", entries)


def _algorithm(session: Session) -> Html:
    settings = session.document.settings
    names = [*session.algorithms, settings.algorithm]  # a file may name one that is not on offer
    options = {str(name): algorithm(name).label for name in names}
    summary = algorithm(settings.algorithm).serving(settings.problem).summary
    edit = {"op": "setting", "name": "algorithm"}
    return inputs.select("Algorithm", edit, options, str(settings.algorithm), summary)


def _graph_settings(session: Session) -> list[str]:
    """Return the names of the settings that the algorithm's graph, or one that is shown, depends on."""
    document = session.document
    kinds = {algorithm(document.settings.algorithm).graph, *document.view.layers}
    if "discs" in kinds:
        kinds.add(usual_graph(document.instance))
    used = {name for kind in GRAPHS.values() if kind.name in kinds for name in kind.settings}
    return [name for name in GRAPH_SETTINGS if name in used]


def _separation(session: Session) -> Html:
    declared, separation = DECLARATIONS["separation"], session.document.settings.separation
    chosen = not isinstance(separation, str)
    last = float(f"{session.shown.result.separation or 4.0:.3g}")
    entries = [
        (text, setting(separation=name), name == separation) for name, text in declared.options.items()
    ]
    entries.append(("chosen", setting(separation=separation if chosen else last), chosen))
    edit = {"op": "setting", "name": "separation"}
    box = inputs.text_box("z", edit, declared.text(separation), data_steps=0.5) if chosen else None
    return joined(inputs.segments(declared.label, entries, declared.help), box)


def _layers(session: Session, group: str, wanted: Callable[[str], bool] = lambda name: True) -> Html | None:
    document = session.document
    boxes = [
        inputs.checkbox(
            Formula(one.label), {"op": "layer", "name": one.name}, one.name in document.view.layers, one.help
        )
        for one in layers_on_offer(group, document.instance, document.settings)
        if wanted(one.name)
    ]
    return inputs.group(LAYER_GROUPS[group], *boxes) if boxes else None


def _colours(session: Session) -> Html:
    current = session.document.view.colour_by
    return inputs.segments(
        "Colour by", [(name, viewing(colour_by=name), name == current) for name in COLOURINGS]
    )


def _metric(session: Session) -> Html | None:
    instance = session.document.instance
    if not instance.has_positions:
        return None
    metric = instance.metric
    titles = {name: one.title for name, one in METRICS.items()} | {"table": "table of distances"}
    constants = (
        f"Its dimension is A = {metric.dimension:g}, and its packing constant C = {metric.packing:.3g}."
    )
    return inputs.select("Metric", {"op": "metric"}, titles, metric.name, constants)


def _radio(session: Session) -> Html | None:
    settings = session.document.settings
    if not session.document.instance.has_positions:
        return None
    current = current_preset(settings) or _OWN_RADIO
    explanation = "With any but the paper’s model, lengths are metres and the paper guarantees nothing."
    options = inputs.as_options([*presets_for(settings), current])
    return inputs.select("Radio", {"op": "radio"}, options, current, explanation)
