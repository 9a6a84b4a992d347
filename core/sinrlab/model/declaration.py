"""The declaration of a setting, from which its check, flag, control, caption and saved key are derived."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, Protocol

from sinrlab.model.setting_types import Choice, Kind, ValueType

if TYPE_CHECKING:
    from sinrlab.model.instance import Instance
    from sinrlab.model.settings import Settings

Section = Literal["power", "method", "model", "radio", "problem"]


class AlgorithmTraits(Protocol):
    """What a declaration may ask about an algorithm. The entries of the registry fit this."""

    @property
    def slow(self) -> bool: ...
    @property
    def online(self) -> bool: ...
    @property
    def seeded(self) -> tuple[str, ...]: ...
    @property
    def needs_positions(self) -> bool: ...
    @property
    def graph_settings(self) -> tuple[str, ...]: ...
    @property
    def rule_has_alpha(self) -> bool: ...
    @property
    def only_scored(self) -> bool: ...


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """Everything that is known about one setting.

    Attributes
    ----------
    name, default
        The keyword in Python, which is also the saved key and, with dashes, the flag; and its default.
    type
        Checks a value, and writes it as text.
    label, help, placeholder
        The words of its control. The placeholder shows while an optional setting is empty.
    section
        The group of controls that it belongs to. "power" and "method" say how an answer is found, and the
        other sections describe the model.
    optional
        Empty text gives the default, and the default is shown as empty text.
    when
        Says whether the other settings let this one have an effect.
    needs
        Says whether the instance lets it have an effect.
    used_by
        Says whether an algorithm reads it even though `when` or `needs` is false.
    changes_gains
        The gains between links depend on it.
    caption
        Its phrase in a caption: a template for the rounded value, or a function of the value. The default
        is the label and the value, and "" leaves it out.
    always_stated
        A caption states it even at its default, provided that it applies.
    format_version, newer_values
        The first version of the saved formats that has it, and the values that need a later version. For a
        new setting, it is a version that no release has written yet.
    metavar
        Stands for its value in the command line's help.
    """

    name: str = ""
    default: Any
    type: ValueType
    label: str
    help: str
    section: Section
    placeholder: str = ""
    optional: bool = False
    when: "Callable[[Settings], bool]" = lambda settings: True
    needs: "Callable[[Instance], bool]" = lambda instance: True
    used_by: "Callable[[AlgorithmTraits, Settings], bool] | None" = None
    changes_gains: bool = False
    caption: str | Callable[[Any], str] | None = None
    always_stated: bool = False
    format_version: int
    newer_values: Mapping[str, int] = dataclasses.field(default_factory=dict)
    metavar: str = "VALUE"

    @property
    def kind(self) -> Kind:
        """The kind of control that suits it."""
        return self.type.kind

    @property
    def options(self) -> Mapping[str, str]:
        """The label of each value of a choice. Those of the algorithm are in the registry instead."""
        return self.type.options if isinstance(self.type, Choice) else {}

    @property
    def describes_model(self) -> bool:
        """Whether it says which answers are feasible and good, and not how one is found."""
        return self.section not in ("power", "method")

    def parse(self, value: object) -> Any:
        """Return a value or its text in standard form, or raise an InputError."""
        if self.optional and isinstance(value, str) and not value.strip():
            return self.default
        if value is None and self.default is None:
            return None
        return self.type.parse(value)

    def text(self, value: Any) -> str:
        """Return the value as a user would type it. `parse` reads this text back exactly."""
        if self.optional and value == self.default:
            return ""
        return self.type.text(value)

    def phrase(self, value: Any) -> str:
        """Return the words that state this value in a caption, such as "margin 6 dB"."""
        if callable(self.caption):
            return self.caption(value)
        if self.caption is not None:
            return self.caption.format(self.type.rounded(value))
        label = self.label[:1].lower() + self.label[1:]
        return label if value is True else f"{label} {self.type.rounded(value)}"

    def applies(
        self,
        settings: "Settings",
        instance: "Instance | None" = None,
        algorithm: AlgorithmTraits | None = None,
    ) -> bool:
        """Return whether the setting has an effect.

        Pass the registry's entry as `algorithm` to count what that algorithm reads too, such as the time
        limit or the separation.
        """
        if self.when(settings) and (instance is None or self.needs(instance)):
            return True
        return algorithm is not None and self.used_by is not None and self.used_by(algorithm, settings)


def setting(default: Any, type: ValueType, **declared: Any) -> Any:
    """Declare a field of `Settings`. The keywords are the attributes of `Declaration`."""
    declared.setdefault("optional", default is None)
    return dataclasses.field(
        default=default, metadata={"declaration": Declaration(default=default, type=type, **declared)}
    )


def declarations_of(settings_class: Any) -> dict[str, Declaration]:
    """Return the declaration of each field of the class, by name."""
    return {
        field.name: dataclasses.replace(field.metadata["declaration"], name=field.name)
        for field in dataclasses.fields(settings_class)
    }
