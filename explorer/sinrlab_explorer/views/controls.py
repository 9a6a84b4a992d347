"""The switches, ordered by use, with the rare ones folded away."""

import math

import streamlit as st

from sinrlab.analysis.comparison import USUAL_POWERS
from sinrlab.model.metrics import METRICS
from sinrlab.model.objectives import OBJECTIVES
from sinrlab.model.powers import gamma
from sinrlab.solving.registry import algorithm, uses_alpha
from sinrlab_explorer.document.document import MOST_SECONDS
from sinrlab_explorer.figures.view import COLOURINGS
from sinrlab_explorer.lessons.reading import lesson_of
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views import radio_controls
from sinrlab_explorer.views.widgets import bound, for_setting, for_view

_POWER_HELP = r"""
- **uniform**: every sender has the same power.
- **linear**: $P = \ell^\alpha$, so every signal arrives equally strong.
- **mean**: $P = \ell^{\alpha/2}$, halfway between them.
- **control**: the best powers for each slot."""
_SEPARATION_HELP = """Links of like length conflict when their senders are within $z$ link lengths.
- **proven**: the paper’s constant, which is safe and huge.
- **fitted**: the smallest $z$ found whose slots all pass the check.
- **chosen**: your own, whose slots may fail."""
_GRAPH_HELP = r"""
- **U$_z$**: senders of one length group that are within $z \cdot d$.
- **H(S)**: the same, and also links of very different lengths that disturb each other.
- **G$_q$**: pairs that no powers can put in one slot.
- **discs**: of radius $z \cdot d/2$, so that neighbours overlap."""
_PROBLEM_HELP = "\n".join(f"- **{name}**: {objective.summary}." for name, objective in OBJECTIVES.items())
_CAUSES = {"power": "power", "interference": "interference", "field": "SINR field"}
_CAUSE_HELP = """
- **power**: rings round each sender, more for a louder one.
- **interference**: who disturbs whom, and a gauge of each receiver’s load.
- **SINR field**: of the selected links, or of one slot."""
_GRAPHS = {"udg": "U:small[z]", "h": "H(S)", "gq": "G:small[q]", "discs": "discs"}
_EXTRAS = {
    "numbers": "slot numbers",
    "ids": "ids",
    "zones": "reception zones",
    "rings": "rings round a receiver",
    "witness": "bound’s witness",
}


def controls(session: Session) -> None:
    with st.sidebar:
        for control in (_power, _gamma, _causes, _graphs, _method):
            control(session)
        _model(session)
        for title, contents in (
            ("Radio and noise", radio_controls.radio),
            ("Problem and metric", _problem),
            ("Colours and layers", _looks),
        ):
            with (fold := st.expander(title, key=title, on_change="rerun")):
                if fold.open:
                    contents(session)


def step_controls(session: Session) -> None:
    """Only those that a lesson's step names."""
    named = {
        "power": _power,
        "gamma": _gamma,
        "causes": _causes,
        "graphs": _graphs,
        "problem": _objective,
        "algorithm": _algorithm,
        "separation": _separation,
        "seed": _seed,
        "alpha": _alpha,
        "beta": _beta_stepper,
        "bidirectional": _direction,
        "shadowing": radio_controls.shadowing,
        "margin": radio_controls.margin,
        "colours": _colours,
    }
    for name, control in named.items():
        if name in (session.parts or ()):
            control(session)


def _causes(session: Session) -> None:
    given = session.document.instance.gains is not None
    causes = {name: text for name, text in _CAUSES.items() if not (given and name == "field")}
    _layers(session, "Show", "causes", causes, _CAUSE_HELP)


def _uses_beta(session: Session) -> bool:
    """Under the sum rate, only an algorithm that picks a capacity set does."""
    settings = session.document.settings
    return settings.objective.thresholded or algorithm(settings.algorithm).only_scored


def _graphs(session: Session) -> None:
    if not _uses_beta(session):
        return
    graphs = _GRAPHS if session.document.instance.has_positions else {"gq": _GRAPHS["gq"]}
    _layers(session, "Graph", "graphs", graphs, _GRAPH_HELP)


def _colours(session: Session) -> None:
    for_view(session, st.segmented_control, "Colour by", "colour_by", options=COLOURINGS, required=True)


def _looks(session: Session) -> None:
    _colours(session)
    _layers(
        session, "Also show", "extras", _EXTRAS, "The zones are those of the selected links, or of one slot."
    )


def _power(session: Session) -> None:
    power, view = session.document.settings.power, session.document.view
    options = list(USUAL_POWERS)
    if session.parts is not None and (lesson := lesson_of(view)):
        options += [name for name in ("psi", "log") if name in lesson.step(view).powers]
    for_setting(
        session,
        st.segmented_control,
        "Power",
        "power",
        power if power in options else None,
        options=options,
        required=True,
        help=_POWER_HELP,
        width="stretch",
    )


def _gamma(session: Session) -> None:
    exponent = gamma(session.document.settings.power)
    label = "γ · power grows as length^(γα)" + (" (not in use)" if exponent is None else "")
    bound(
        session,
        st.slider,
        label,
        "gamma",
        0.5 if exponent is None else exponent,
        lambda chosen: session.configure(power=chosen),
        min_value=0.0,
        max_value=1.0,
        step=0.01,
    )


def _layers(session: Session, label: str, key: str, names: dict[str, str], explanation: str) -> None:
    def apply(chosen: list[str]) -> None:
        session.view(layers=[*(set(session.document.view.layers) - names.keys()), *chosen])

    shown = [name for name in names if name in session.document.view.layers]
    widget, width = (st.segmented_control, "stretch") if key != "extras" else (st.pills, "content")
    options = {
        "options": names,
        "format_func": names.get,
        "selection_mode": "multi",
        "help": explanation,
        "width": width,
    }
    bound(session, widget, label, key, shown, apply, **options)


def _algorithm(session: Session) -> None:
    problem = session.document.settings.problem
    able = session.algorithms
    able = list(dict.fromkeys([*able, session.document.settings.algorithm]))  # a file may name another
    summaries = "\n\n".join(f"**{name}**: {algorithm(name).serving(problem).summary}" for name in able)
    for_setting(session, st.selectbox, "Algorithm", "algorithm", options=able, help=summaries)


def _separation(session: Session) -> None:
    separation = session.document.settings.separation
    mode = separation if isinstance(separation, str) else "chosen"

    def choose(chosen: str) -> None:
        last = (session.shown.result.separation if session.shown else None) or 4.0
        session.configure(separation=float(f"{last:.3g}") if chosen == "chosen" else chosen)

    bound(
        session,
        st.segmented_control,
        "z · separation of senders",
        "mode",
        mode,
        choose,
        options=("proven", "fitted", "chosen"),
        required=True,
        help=_SEPARATION_HELP,
        width="stretch",
    )
    if mode == "chosen":
        options = {"step": 0.5, "format": "%g", "label_visibility": "collapsed"}
        for_setting(session, st.number_input, "z", "separation", **options)


def _method(session: Session) -> None:
    settings = session.document.settings
    entry = algorithm(settings.algorithm)
    _algorithm(session)
    if entry.graph is not None or {"udg", "h", "discs"} & set(session.document.view.layers):
        _separation(session)
    if entry.slow or settings.algorithm == session.own:
        for_setting(
            session,
            st.number_input,
            "Time limit (s)",
            "time_limit",
            min_value=0.0,
            max_value=MOST_SECONDS,
            step=5.0,
            format="%g",
        )
    if entry.online and not settings.objective.serves_all:
        left, right = st.columns(2)
        with left:
            bound(
                session,
                st.text_input,
                "Δ, if known",
                "delta",
                "" if settings.delta is None else f"{settings.delta:g}",
                lambda text: session.configure(delta=text.strip() or None),
                placeholder="unknown",
                help="The longest length over the shortest, if the algorithm is told it in advance.",
            )
        with right:
            explanation = "With Δ unknown, the i-th new group is served with probability ∝ 1/i^(1+ε)."
            for_setting(
                session, st.number_input, "ε · tail", "epsilon", step=0.1, format="%g", help=explanation
            )
    if settings.problem in entry.seeded:
        _seed(session)


def _seed(session: Session) -> None:
    for_setting(session, st.number_input, "Seed of the random choices", "seed", step=1)


def _alpha(session: Session) -> None:
    explanation = "Signals fade as 1/distance^α."
    for_setting(session, st.number_input, "α · path loss", "alpha", step=0.5, format="%g", help=explanation)


def _beta(session: Session) -> None:
    beta = session.document.settings.beta
    for_setting(session, st.text_input, "β · SINR needed", "beta", f"{beta:g}", placeholder="2 or 3 dB")


def _beta_stepper(session: Session) -> None:
    for_setting(session, st.number_input, "β · SINR needed", "beta", step=1.0, format="%g")


def _gap(session: Session) -> None:
    gap, explanation = session.document.settings.gap, "A link’s rate is lg(1 + SINR/Γ). You can type dB too."
    for_setting(
        session, st.text_input, "Γ · gap", "gap", f"{gap:g}", placeholder="1 or 6 dB", help=explanation
    )


def _model(session: Session) -> None:
    shown = [_alpha] * uses_alpha(session.document.instance, session.document.settings) + [
        _beta
    ] * _uses_beta(session)
    shown += [] if session.document.settings.objective.thresholded else [_gap]
    for column, control in zip(st.columns(len(shown)), shown, strict=True):
        with column:
            control(session)
    if _uses_beta(session):
        beta = session.document.settings.beta
        st.caption(f"β is {10 * math.log10(beta):.1f} dB; you can type dB too.")


def _problem(session: Session) -> None:
    _objective(session)
    _direction(session)
    if session.document.instance.gains is None:
        _metric(session)
    _barrier_powers(session)


def _objective(session: Session) -> None:
    for_setting(
        session,
        st.segmented_control,
        "Problem",
        "problem",
        options=list(OBJECTIVES),
        required=True,
        help=_PROBLEM_HELP,
    )


def _direction(session: Session) -> None:
    explanation = "Both ends of a link may send, so the distance between links is that of their nearest ends."
    for_setting(session, st.toggle, "Bidirectional", "bidirectional", help=explanation)


def _metric(session: Session) -> None:
    metric = session.document.instance.metric
    titles = {name: one.title for name, one in METRICS.items()} | {"table": "table of distances"}
    bound(
        session,
        st.selectbox,
        "Metric",
        "metric",
        metric.name,
        session.change_metric,
        options=titles,
        format_func=titles.get,
    )
    st.caption(f"Dimension A = {metric.dimension:g}, packing constant C = {metric.packing:.3g}.")


def _barrier_powers(session: Session) -> None:
    settings = session.document.settings
    forms = {"psi": "psi: ℓ^α / lg ℓ", "log": "log: lg ℓ"}
    bound(
        session,
        st.segmented_control,
        "Powers of Theorem 4.13",
        "odd_power",
        settings.power if settings.power in forms else None,
        lambda chosen: session.configure(power=chosen or "mean"),
        options=forms,
        format_func=forms.get,
    )
