"""The model in words. Every caption and table takes its description from here."""

from collections.abc import Collection

from sinrlab.model.instance import Instance
from sinrlab.model.powers import power_name
from sinrlab.model.propagation import USUAL_FREQUENCY
from sinrlab.model.settings import DECLARATIONS, Settings


def describe_model(settings: Settings, instance: Instance | None = None, varied: Collection[str] = ()) -> str:
    """Describe the model and the power, leaving out the settings that have no effect.

    Parameters
    ----------
    settings : Settings
    instance : Instance, optional
        With it, given gains and an unusual metric are stated too.
    varied : collection of str
        The names of settings to leave out, because they differ within the figure or table.

    Returns
    -------
    str
        Phrases with commas between them, and no full stop.

    Examples
    --------
    >>> describe_model(Settings(power="mean", shadowing=8, margin="6 dB"))
    'α = 3, β = 27, mean power, 8 dB of shadowing, margin 6 dB'
    """
    return ", ".join(text for name, text in model_phrases(settings, instance).items() if name not in varied)


def model_phrases(settings: Settings, instance: Instance | None = None) -> dict[str, str]:
    """Return the phrases of `describe_model` by the name of their setting, or under "gains" and "metric"."""
    if settings.path_loss == "itu-1411" and settings.frequency is None:
        settings = settings.updated(frequency=USUAL_FREQUENCY)
    phrases = {}
    if instance is not None and not instance.gains_follow_positions:
        phrases["gains"] = "given gains"
    for name, declaration in DECLARATIONS.items():
        value = getattr(settings, name)
        worth_stating = declaration.always_stated or value != declaration.default
        if name == "power" and value is not None:
            phrases[name] = power_name(value)
            if value in ("psi", "log") and "alpha" not in phrases:  # these powers depend on α by themselves
                phrases[name] += f" for {DECLARATIONS['alpha'].phrase(settings.alpha)}"
        elif declaration.describes_model and worth_stating and declaration.applies(settings, instance):
            phrases[name] = declaration.phrase(value)
    if instance is not None and instance.metric.axes and instance.metric.name != "euclidean":
        phrases["metric"] = instance.metric.title
    return {name: text for name, text in phrases.items() if text}
