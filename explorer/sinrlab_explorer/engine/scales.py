"""What keeps a picture still during edits: the centre and rings of Around, and the line's scale.

Left open, each would be chosen afresh from the links after every edit. So the choice is stored in the view,
where an export and a share link find it too.
"""

import dataclasses

from sinrlab_explorer.document.document import Document
from sinrlab_explorer.figures import log_polar
from sinrlab_explorer.figures.pictures.registry import VIEWS
from sinrlab_explorer.figures.projection import Line, Projection, projection_for


def with_steady_centre(document: Document) -> Document:
    """Store the centre and the rings while Around is shown. Outside a lesson, leaving it forgets them.

    Any view that does not apply to the document gives way to the plane.
    """
    instance, view = document.instance, document.view
    if view.page in VIEWS and VIEWS[view.page].why_not(instance, document.settings):
        view = view.updated(page="plane")
    if view.page != "around":
        if view.centre is not None and view.lesson is None:
            view = view.updated(centre=None, octaves=None).zoomed("around", None)
    elif (row := log_polar.centre_row(instance, view)) is not None:
        if view.centre not in (None, instance.ids[row]):  # the centre was deleted
            view = view.updated(centre=None, octaves=None)
        if view.octaves is None:
            view = view.zoomed("around", None)
        if view.centre is None or view.octaves is None:
            rings = log_polar.log_polar(instance, view)
            view = view.updated(centre=instance.ids[row], octaves=(rings.inner, rings.outer))
    return document if view is document.view else dataclasses.replace(document, view=view)


def with_scale_of(document: Document, projection: Projection) -> Document:
    """Store the scale of the line on screen, if the document would otherwise be drawn on another."""
    if not isinstance(projection, Line) or document.view.scale is not None:
        return document
    own = projection_for(document.instance, document.view)
    if isinstance(own, Line) and own.scale != projection.scale:
        return document.viewed(scale=projection.scale)
    return document
