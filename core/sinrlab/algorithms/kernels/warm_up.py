"""The smallest network that reaches every kernel. Slow algorithms run on it first, to compile them."""

from sinrlab.model.instance import Instance
from sinrlab.model.network import Network
from sinrlab.model.settings import Settings


def tiny_network(problem: str, control: bool) -> Network:
    links = Instance([(0, 0), (0, 1), (90, 0)], [(4, 0), (4, 1), (94, 0)])
    return Network(links, Settings(problem=problem, power="control" if control else "mean"))
