"""Textbook routines in NumPy alone. SciPy has them all, but it does not run in a browser."""

import numpy as np
from numpy.typing import NDArray

# The Bernoulli numbers B₂, B₄, … B₁₂, each over the factorial of its index.
_BERNOULLI = (1 / 12, -1 / 720, 1 / 30_240, -1 / 1_209_600, 1 / 47_900_160, -691 / 1_307_674_368_000)

# The numerators and denominators of Wichura's three rational functions, the highest power first.
# fmt: off
_CENTRE = (
    (2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987,
     13731.69376550946, 1971.5909503065513, 133.14166789178438, 3.3871328727963665),
    (5226.495278852854, 28729.085735721943, 39307.89580009271, 21213.794301586597,
     5394.196021424751, 687.1870074920579, 42.31333070160091, 1.0),
)
_TAIL = (
    (0.0007745450142783414, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684,
     3.6478483247632045, 5.769497221460691, 4.630337846156546, 1.4234371107496835),
    (1.0507500716444169e-09, 0.0005475938084995345, 0.015198666563616457, 0.14810397642748008,
     0.6897673349851, 1.6763848301838038, 2.053191626637759, 1.0),
)
_FAR_TAIL = (
    (2.0103343992922881e-07, 2.7115555687434876e-05, 0.0012426609473880784, 0.026532189526576124,
     0.29656057182850487, 1.7848265399172913, 5.463784911164114, 6.657904643501103),
    (2.0442631033899397e-15, 1.421511758316446e-07, 1.8463183175100548e-05, 0.0007868691311456133,
     0.014875361290850615, 0.1369298809227358, 0.599832206555888, 1.0),
)
# fmt: on


def zeta(s: float) -> float:
    """Return Riemann's ζ(s) for s > 1, by Euler–Maclaurin summation.

    >>> round(zeta(2), 12) == round(np.pi**2 / 6, 12)
    True
    """
    cut = 16
    total = cut ** (1 - s) / (s - 1) + cut**-s / 2
    derivative = s * cut ** (-s - 1)
    for k, coefficient in enumerate(_BERNOULLI):
        total += coefficient * derivative
        derivative *= (s + 2 * k + 1) * (s + 2 * k + 2) / cut**2
    return float(total + sum(k**-s for k in range(cut - 1, 0, -1)))


def normal_quantile(chances: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the standard normal's quantiles at chances strictly between 0 and 1 (Wichura 1988, AS 241)."""
    flat = np.ravel(chances)
    offset = flat - 0.5
    quantiles = offset * _rational(_CENTRE, 0.180625 - offset**2)
    tail = np.flatnonzero(np.abs(offset) > 0.425)
    depth = np.sqrt(-np.log(np.minimum(flat[tail], 1 - flat[tail])))
    size = _rational(_TAIL, depth - 1.6)
    if (far := depth > 5).any():
        size[far] = _rational(_FAR_TAIL, depth[far] - 5)
    quantiles[tail] = np.copysign(size, offset[tail])
    return quantiles.reshape(np.shape(chances))


def _rational(coefficients: tuple[tuple[float, ...], ...], x: NDArray[np.float64]) -> NDArray[np.float64]:
    """Evaluate a ratio of two polynomials by Horner's rule, in place, since `x` may be large."""
    numerator, denominator = np.zeros_like(x), np.zeros_like(x)
    for value, polynomial in zip((numerator, denominator), coefficients, strict=True):
        for coefficient in polynomial:
            value *= x
            value += coefficient
    return numerator / denominator


def shortest_paths(lengths: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return all distances in a graph whose matrix has inf for no edge (Floyd–Warshall)."""
    distances = lengths.astype(float)
    np.fill_diagonal(distances, 0)
    for via in range(len(distances)):
        np.minimum(distances, distances[:, via, None] + distances[via], out=distances)
    return distances


def component_labels(count: int, edges: NDArray[np.int64]) -> NDArray[np.int64]:
    """Label each vertex of an undirected graph with the least vertex of its connected component."""
    labels = np.arange(count)
    while len(edges := edges[labels[edges[:, 0]] != labels[edges[:, 1]]]):
        ends = labels[edges]
        np.minimum.at(labels, ends.max(axis=1), ends.min(axis=1))
        while not np.array_equal(labels, labels[labels]):
            labels = labels[labels]
    return labels


def strong_components(arrows: NDArray[np.bool_]) -> list[NDArray[np.int64]]:
    """Return the strongly connected components of an adjacency matrix, each in rising order (Kosaraju)."""
    unseen = np.ones(len(arrows), bool)
    finished = [vertex for root in range(len(arrows)) for vertex in _depth_first(arrows, root, unseen)]
    unseen[:] = True
    backwards = np.ascontiguousarray(arrows.T)
    found = (_depth_first(backwards, root, unseen) for root in reversed(finished))
    return [np.sort(component) for component in found if component]


def _depth_first(arrows: NDArray[np.bool_], root: int, unseen: NDArray[np.bool_]) -> list[int]:
    """Visit the unseen vertices that the root reaches, and return them in the order in which they finish."""
    path, finished = [root] if unseen[root] else [], []
    while path:
        unseen[path[-1]] = False
        onward = arrows[path[-1]] & unseen
        if onward.any():
            path.append(int(onward.argmax()))
        else:
            finished.append(path.pop())
    return finished


def cheapest_assignment(cost: NDArray[np.float64]) -> list[int]:
    """Return a different column for each row, at the least total cost (the Hungarian method).

    There must be at least as many columns as rows.

    >>> cheapest_assignment(np.array([[1.0, 2, 9], [1, 5, 9]]))
    [1, 0]
    """
    rows, columns = cost.shape
    price, owner = np.zeros(columns), np.full(columns, -1)
    assigned = [-1] * rows
    for new_row in range(rows):
        # Dijkstra's search for the cheapest chain of exchanges that ends at a free column.
        distance, reached_from = cost[new_row] + price, np.full(columns, new_row)
        settled = np.zeros(columns, bool)
        while owner[column := int(np.where(settled, np.inf, distance).argmin())] >= 0:
            settled[column] = True
            row = owner[column]
            onward = distance[column] + (cost[row] + price) - (cost[row, column] + price[column])
            better = (onward < distance) & ~settled
            distance[better], reached_from[better] = onward[better], row
        price[settled] += distance[column] - distance[settled]
        while column >= 0:
            owner[column] = row = reached_from[column]
            assigned[row], column = column, assigned[row]
    return assigned
