"""The costliest scenes that the explorer's limits allow, for tests and benchmarks."""

import numpy as np

from sinrlab import Instance, Settings, generate
from sinrlab_explorer.lessons.reading import parse_lesson

FITTED = Settings(beta=2, power="mean", separation="fitted")
LAYERS = ["h", "numbers", "ids"]


def demanding():
    links = generate("equal", 5)
    return links.replace(demands=[10_000] * 5, settings=FITTED), {"layers": LAYERS}


def coincident(count=50_000):
    return Instance(np.zeros((count, 2)), np.ones((count, 2)), settings=FITTED), {"layers": LAYERS}


def long_exact():
    links = generate("equal", 200, side=150)
    return links.replace(settings=Settings(algorithm="exact", beta=2, time_limit=600)), {}


def many_optima():
    """A lesson's step with 40 optima, none of which is settled in its time."""
    facts = " ".join(f"{{{{optimum beta={1 + at / 100}}}}}" for at in range(40))
    source = f'title = "t"\n[[steps]]\ntext = "{facts}"\ngenerate = {{ kind = "equal", n = 200, side = 150 }}'
    document = parse_lesson("optima", source).document(0)
    return document.instance, document.view.to_data()
