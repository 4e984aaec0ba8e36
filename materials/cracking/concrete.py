"""The default concrete: smeared cracks that remember their planes, with damage and plasticity."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from .. import calibrated, defaults
from ..law import Batch, Damage, Floats, Ints, Named, Record, Request, Site, record
from ..shear_crack import roughness
from ..simd.spans import everywhere
from ..simd.tiles import columns
from ..tensors import principal
from . import curves, plane_stress, solid
from .state import STATES


@dataclass(frozen=True)
class ConcreteProperties:
    fc: float
    strength_factor: float  # the peak stress is this times fc
    E: float
    nu: float
    ft: float
    fracture_energy: float
    crushing_energy: float
    peak_strain: float
    aggregate_size: float
    residual: float = 0.2  # the compression that crushed concrete still carries, over its peak (assumed)
    stiffening: float = field(default_factory=lambda: calibrated.value("stiffening"))
    lateral_slope: float = field(default_factory=lambda: calibrated.value("lateral_slope"))
    lateral_floor: float = 0.2  # the least share of it that lateral cracks leave (chosen on tests)

    @classmethod
    def from_strength(cls, fc: float, aggregate_size: float = defaults.AGGREGATE_SIZE) -> ConcreteProperties:
        return cls(
            fc=fc,
            strength_factor=defaults.strength_factor(fc),
            E=defaults.modulus(fc),
            nu=defaults.POISSON,
            ft=defaults.cracking_strength(fc),
            fracture_energy=defaults.fracture_energy(fc, aggregate_size),
            crushing_energy=defaults.crushing_energy(fc, aggregate_size),
            peak_strain=defaults.peak_strain(fc),
            aggregate_size=aggregate_size,
        )

    @property
    def largest_band(self) -> float:
        """Wider bands hold more elastic energy than softening can spend: Hillerborg's length, in mm."""
        return self.E * self.fracture_energy / self.ft**2


_OWN = [one.name for one in fields(ConcreteProperties)]
_BARS = "steel_major", "steel_minor", "steel_x", "steel_y", "spacing_major", "spacing_minor", "yield_strain"
_HELD = "confinement", "hoop_pressure", "cover", "wrap_gain", "wrap_strain"
_PARAMETERS = record(*_OWN, *_BARS, *_HELD, "ratchet", "size", "root_fc", "roughness", "sharp_faces")
_WORN_FACES = 0.3  # the share of a crack's stiffness in shear that reversed cycles leave (assumed)


class SmearedCrack:
    """`mixes[mix[g]]` is the concrete of the site's group g."""

    by_columns = True

    def __init__(self, mixes: Sequence[ConcreteProperties], mix: Ints, site: Site) -> None:
        dimensions = site.axes.shape[1]
        self._kernel = plane_stress.respond if dimensions == 2 else solid.respond
        self._axes, self._fields = np.ascontiguousarray(site.axes), STATES[dimensions]
        self.state_size, self._like = self._fields.itemsize // 8, np.empty(0, self._fields)
        #: The columns of the state that the solver may set ahead, from its forecast of a step.
        self.lagged = slice(dict(self._fields.fields or {})["permanent"][1] // 8)
        c = self._parameters = np.zeros(len(mix), _PARAMETERS)
        for name in _OWN:
            c[name] = np.array([getattr(one, name) for one in mixes])[mix]
        c["root_fc"] = np.sqrt(c["fc"] * site.strength)
        c["roughness"] = roughness(c["fc"], c["aggregate_size"])
        c["spacing_major"], c["spacing_minor"] = (np.inf, np.inf) if site.spacing is None else site.spacing.T
        c["fc"] *= site.strength * c["strength_factor"]
        c["ft"] *= site.strength ** (2 / 3)
        c["E"] *= site.strength ** (1 / 3)
        c["size"] = np.abs(np.linalg.det(site.axes)) ** (1 / dimensions)
        c["confinement"], c["yield_strain"] = site.confinement, site.yield_strain
        c["steel_major"], c["steel_minor"], axis = principal(site.steel)
        c["ratchet"] = calibrated.value("ratchet") * site.cycled
        c["sharp_faces"] = _WORN_FACES if site.cycled else 1.0
        if site.hoops is not None:
            c["hoop_pressure"], c["cover"] = site.hoops.T
        if site.wrap is not None:
            c["wrap_gain"], c["wrap_strain"] = site.wrap.T
        c["steel_x"], c["steel_y"] = (axis[:, :2] if site.bar_axis is None else site.bar_axis).T

    def respond(self, batch: Batch, request: Request) -> None:
        self.respond_within(batch, request, everywhere(batch))

    def respond_within(self, batch: Batch, request: Request, spans: Ints) -> None:
        group, strain, state, trial, stress, tangent = batch
        arrays: Record = group, strain, columns(state), columns(trial), stress, tangent
        self._kernel(self._parameters, self._axes, self._like, Batch(*arrays), request, spans)

    def points(self, state: Floats) -> Record:
        return Named(state, self._fields)

    def limit_sections(self, state: Floats) -> None:
        """Let the points that have a `section_strength` slip along x and y, not along their cracks."""
        points = self.points(state)
        limited = points["section_strength"] > 0
        points["slip_start"][limited] = points["slip_strength"][limited] = points["section_strength"][limited]
        points["slip_mode"][limited] = np.eye(points["slip_mode"].shape[1])[2]

    def utilisation(self, group: Ints, stress: Floats) -> float:
        most, least, _ = principal(stress)
        ft, fc = self._parameters["ft"][group], self._parameters["fc"][group]
        return float(max((most / ft).max(), (-least / (curves.LINEAR_LIMIT * fc)).max()))

    def damage(self, group: Ints, strain: Floats, state: Floats) -> Damage:
        points = self.points(state)
        most, _, major = principal(strain - points["permanent"], shear=0.5)
        cracks = points["cracks"]
        normals = np.stack([cracks[axis] for axis in "xyz"], axis=2)
        nearest = np.arange(len(most)), np.abs(np.einsum("pki,pi->pk", normals, major)).argmax(axis=1)
        cracked = cracks["damage"][:, 0] > 0
        return Damage(
            crack_strain=np.maximum(most, 0.0) * cracks["damage"][nearest],
            crack_normal=np.where(cracked[:, None], normals[nearest], major),
            band=cracks["cell"][nearest],
            cracked=cracked,
            crushing=points["crushing"]["reached"].max(axis=1),
        )
