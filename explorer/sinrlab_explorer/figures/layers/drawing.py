"""The picture of the plane while it is being drawn. Each layer adds its marks and legend keys to it."""

from dataclasses import dataclass, field

from sinrlab.model.arrays import Bools
from sinrlab_explorer.figures.colouring import Colouring
from sinrlab_explorer.figures.scene import Mark, Panel, Scene


@dataclass
class PlaneDrawing:
    """What a layer needs to know about the plane, and the lists that it appends its marks to.

    A layer appends its keys to `scene.legend`, and any remarks to `scene.notes`. Each mask has one entry
    for each link.
    """

    scene: Scene
    inks: Colouring
    visible: Bools  # drawn as arrows inside the window
    nearby: Bools  # drawn as arrows inside the window or just outside it
    counted: Bools  # too small for arrows, and counted in the cells of a density map instead

    # The marks, from the bottom to the top. The links are drawn between `under` and `over`.
    background: list[Mark] = field(default_factory=list)  # opaque, such as a heat map
    shading: list[Mark] = field(default_factory=list)  # translucent areas
    under: list[Mark] = field(default_factory=list)
    over: list[Mark] = field(default_factory=list)

    @property
    def panel(self) -> Panel:
        return self.scene.rows[0][0]
