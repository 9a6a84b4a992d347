"""How Streamlit is set up for the explorer: its options, its theme, and no look-ups of addresses."""

from typing import Any

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab_explorer.figures.style import DARK, LIGHT

ADDRESS_LOOKUPS = ("get_external_ip", "get_internal_ip")

_MEGABYTES = limits.FILE_BYTES // 1_000_000
OPTIONS: dict[str, Any] = {
    "server.headless": True,
    "server.showEmailPrompt": False,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": _MEGABYTES,
    "server.maxMessageSize": 2 * _MEGABYTES,
    "browser.gatherUsageStats": False,
    "client.toolbarMode": "minimal",
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "logger.level": "warning",
    "logger.hideWelcomeMessage": True,
    "runner.magicEnabled": False,
    "runner.fastReruns": False,  # runs of one session never overlap, so the table's edits apply in order
    "runner.postScriptGC": False,  # a full collection after each run would hold up every page
    "theme.baseFontSize": 15,
    "theme.baseRadius": "6px",
    **{
        f"theme.{name}.{option}": colour
        for name, palette, primary, panel in (
            ("light", LIGHT, "#0b66a8", "#f3f5f8"),
            ("dark", DARK, "#3f9be0", "#1a202a"),
        )
        for option, colour in (
            ("primaryColor", primary),
            ("backgroundColor", palette.ground),
            ("secondaryBackgroundColor", panel),
            ("textColor", palette.text),
        )
    },
}


def forbid_address_lookups() -> None:
    """When a page of another origin calls, Streamlit would ask the internet for this machine's address.

    It has no option against that, so its two functions are replaced by one that finds nothing.
    """
    from streamlit import net_util

    for name in ADDRESS_LOOKUPS:
        if not hasattr(net_util, name):
            raise InputError(
                f"This version of Streamlit has no net_util.{name}. Install the one that sinrlab asks for."
            )
        setattr(net_util, name, lambda: None)


def fill_in_options(public_origin: str) -> None:
    """Under `streamlit run`: set the options that the host has left alone, and admit the proxy's pages."""
    from streamlit import config

    def is_the_hosts(name: str) -> bool:
        if name.startswith(("theme.light.", "theme.dark.")):  # these would hide the host's plain theme
            plain = f"theme.{name.rpartition('.')[2]}"
            return any(map(config.is_manually_set, (name, plain, "theme.base")))
        return config.is_manually_set(name)

    def fill_in() -> None:
        for name, value in OPTIONS.items():
            if not is_the_hosts(name):
                config.set_option(name, value)
        if public_origin:
            allowed = config.get_option("server.corsAllowedOrigins")
            config.set_option("server.corsAllowedOrigins", [*allowed, public_origin])

    fill_in()
    config.on_config_parsed(fill_in, force_connect=True)  # a changed config.toml resets every option
