"""Made-up full-size walls, each drawn from a seed, which show how far a peak hangs on the mesh."""

from collections.abc import Iterator
from random import Random

from ..specimen import CaseData, Specimen

KIND = "full-size"
_FINE = 80.0  # mm
_EDGE, _PIER = 400, 250  # the least concrete beside an opening, and between two


def specimens(seeds: range) -> list[Specimen]:
    walls = {seed: _Wall(seed) for seed in seeds}
    return [
        Specimen("seed", str(seed), KIND, wall.case, group=wall.use, formulas=False, fine_size=_FINE)
        for seed, wall in walls.items()
    ]


class _Wall:
    """The order of the draws fixes the walls, and so the published figures."""

    def __init__(self, seed: int) -> None:
        self._dice = Random(seed)
        self._pick = pick = self._dice.choice
        self._length, self._height = pick([2400, 3600, 4800, 6000]), pick([2600, 3000, 3600])
        self._thickness, self._fc = pick([150, 180, 200, 250]), pick([20, 28, 38, 48, 68])
        faces = [35 - self._thickness / 2, self._thickness / 2 - 35]
        grid = {
            "diameter": pick([6, 8, 10, 12]),
            "spacing": pick([150, 200, 300]),
            "z": pick([faces, faces, 0]),
        }
        uses = {
            "bearing": self._bearing,
            "shear": self._shear,
            "deep beam": self._deep_beam,
            "pressure": self._pressure,
            "cut": self._cut,
        }
        self.use = list(uses)[seed % len(uses)]
        self.case: CaseData = {
            "title": f"{self.use} {seed}",
            "panel": {"length": self._length, "height": self._height, "thickness": self._thickness},
            "concrete": {"fc": self._fc},
            "steel": {"fy": pick([420, 550])},
            "grid": [grid],
            "opening": list(self._openings()),
            "support": [
                {"edge": "bottom", "fix": ["y", "z"]},
                {"edge": ["top", "left", "right"][: pick([1, 2, 3])], "fix": ["z"]},
                {"point": [0, 0], "fix": ["x"]},
            ],
        }
        self._floor = {"edge": "top", "z": self._thickness / pick([20, 6])} | pick([{}, {"platen": "rigid"}])
        self.case |= uses[self.use]()

    def _openings(self) -> Iterator[CaseData]:
        pick, taken = self._pick, list[tuple[float, float]]()
        for _ in range(self._dice.randint(0, 3)):
            shape = pick(["door", "rectangle", "rectangle", "circle"])
            width = height = pick([200, 400, 700] if shape == "circle" else [800, 900, 1200, 1800])
            if shape != "circle":
                height = 2100 if shape == "door" else pick([600, 900, 1200])
            if self._length - width <= 2 * _EDGE:
                continue
            x, hole = self._place(width, self._length), dict[str, object](shape=shape)
            hole |= {"x": x} if shape == "door" else {"centre": [x, self._place(height, self._height)]}
            hole |= {"diameter": width} if shape == "circle" else {"width": width, "height": height}
            if all(abs(x - at) > (width + other) / 2 + _PIER for at, other in taken):
                taken.append((x, width))
                trimmed = self._dice.random() < 0.5
                yield hole | (
                    {"trim": {"diameter": pick([12, 16]), "count": 2, "z": [-40, 40]}} if trimmed else {}
                )

    def _place(self, size: float, within: float) -> float:
        return round(self._dice.uniform(_EDGE + size / 2, within - _EDGE - size / 2), -1)

    def _from_floor(self, kn: float) -> list[CaseData]:
        return [self._floor | {"force": [0, -kn]}]

    def _bearing(self) -> CaseData:
        return {"stage": [{"until": "failure", "load": self._from_floor(1)}]}

    def _shear(self) -> CaseData:
        steel = {"bars": {"count": 6, "diameter": 20}, "hoops": {"diameter": 8, "spacing": 150}}
        ends = (150, self._length - 150) if self._dice.random() < 0.6 else ()
        columns = [
            {"x": x, "width": 300, "thickness": self._pick([self._thickness, 300])} | steel for x in ends
        ]
        weight = self._pick([0.002, 0.01]) * (self._length * self._thickness * self._fc / 1000)
        stages = [
            {"load": [{"edge": "top", "force": [0, -weight]}]},
            {"until": "failure", "load": [{"edge": "top", "force": [1, 0]}]},
        ]
        return {"column": columns, "support": [{"edge": "bottom", "fix": "all"}], "stage": stages}

    def _deep_beam(self) -> CaseData:
        bearings = ([0, 400], ["x", "y"]), ([self._length - 400, self._length], ["y"])
        return {
            "opening": [hole for hole in self.case["opening"] if hole["shape"] != "door"],
            "bar": [
                {"from": [0, 80], "to": [self._length, 80], "diameter": self._pick([16, 25]), "count": 4}
            ],
            "support": [
                {"edge": "bottom", "span": span, "platen": "rigid", "fix": fix} for span, fix in bearings
            ],
            "stage": [{"until": "failure", "load": [{"edge": "top", "force": [0, -1]}]}],
        }

    def _pressure(self) -> CaseData:
        standing = {"self_weight": True, "load": self._from_floor(self._pick([0.005, 0.02]) * self._length)}
        return {"stage": [standing, {"until": "failure", "load": [{"face": "front", "pressure": 0.001}]}]}

    def _cut(self) -> CaseData:
        x, width = self._length / 2 + self._pick([0, 300]), self._pick([900, 1200])
        sheet = {"E": 230_000, "strength": 3500, "thickness": 0.167, "stage": "more"}
        sheet |= {"from": [0, 2100], "to": [self._length, self._height]}
        return {
            "opening": [{"shape": "door", "x": x, "width": width, "height": 2100, "stage": "more"}],
            "frp": [sheet | {"plies": self._pick([1, 3])}] if self._dice.random() < 0.6 else [],
            "stage": [
                {"name": "service", "self_weight": True, "load": self._from_floor(0.02 * self._length)},
                {"name": "more", "until": "failure", "load": self._from_floor(1)},
            ],
        }
