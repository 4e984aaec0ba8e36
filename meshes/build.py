"""From a case to its mesh."""

from pathlib import Path

from ..model.errors import InputError
from ..model.schema.case import Case
from .features import features
from .mesh import Mesh, MeshingError
from .plane.elevation import elevation
from .sizing import DEFAULT_LAYERS, default_size, sizing
from .solid.extrusion import extrude

__all__ = ["build_mesh", "default_size"]


def build_mesh(case: Case, fineness: float = 1.0) -> Mesh:
    """Quadrilaterals for a membrane or a shell, bricks for a solid. The same case gives the same mesh.

    All sizes are divided by `fineness`.
    """
    try:
        return _build(case, fineness)
    except MeshingError as error:
        raise InputError(
            f"the curved and slanted lines could not be meshed ({error}); "
            "try another mesh.size, or move apart lines that nearly touch",
            "mesh.size",
            case.source,
        ) from None


def _build(case: Case, fineness: float) -> Mesh:
    found = features(case)
    sizes = sizing(case, found, fineness)
    layers = (case.mesh.layers or DEFAULT_LAYERS) if case.element_kind == "solid" else 0
    if layers and case.tube:
        from .solid.tubes import tube_mesh

        if case.mesh.file:
            message = (
                'a solid with tubes cannot use your own mesh; leave it out, or set panel.model = "shell"'
            )
            raise InputError(message, "mesh.file", case.source)
        return tube_mesh(case, found, sizes, layers)
    if case.mesh.file:
        from .imported.user_mesh import imported_mesh

        plane = imported_mesh(case, Path(case.mesh.file))
    else:
        plane = elevation(case, found, sizes, layers)
    return extrude(case, plane, layers) if layers else plane
