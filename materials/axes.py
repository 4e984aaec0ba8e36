"""Principal axes of symmetric tensors, for kernels. The numbers may be floats or lanes."""

from math import sqrt

from .jit import inline
from .law import Floats
from .simd.lanes import some, where

Triple = tuple[float, float, float]
Axes = tuple[Triple, Triple, Triple]
Six = tuple[float, float, float, float, float, float]  # xx, yy, xy, zz, xz, yz


@inline
def _turn(a: float, b: float, off: float) -> tuple[float, float, float]:
    """Tangent, cosine and sine of the smaller rotation that clears `off` from [[a, off], [off, b]]."""
    half = (a - b) / 2
    reach = sqrt(half * half + off * off)
    tangent = where(reach == 0, 0.0, off / where(half >= 0, half + reach, half - reach))
    cosine = 1 / sqrt(1 + tangent * tangent)
    return tangent, cosine, tangent * cosine


@inline
def _mix(a: float, u: Triple, b: float, v: Triple) -> Triple:
    return a * u[0] + b * v[0], a * u[1] + b * v[1], a * u[2] + b * v[2]


@inline
def principal(s: Six, plane: bool) -> tuple[Triple, Axes]:
    """Values, largest first, and their axes, by Jacobi's rotations. In a plane, z stays in the middle."""
    a, b, ab, c, ac, bc = s
    u, v, w = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
    small = 1e-14 * (abs(a) + abs(b) + abs(c) + abs(ab) + abs(ac) + abs(bc))
    for _ in range(30):
        t, cosine, sine = _turn(a, b, ab)
        a, b, u, v = a + t * ab, b - t * ab, _mix(cosine, u, sine, v), _mix(-sine, u, cosine, v)
        ac, bc = cosine * ac + sine * bc, cosine * bc - sine * ac
        if not some(abs(ac) + abs(bc) > small):
            break
        a, b, c, ab, ac, bc, u, v, w = b, c, a, bc, 0.0, ac, v, w, u
    (a, b), u, v = where(a < b, (b, a), (a, b)), where(a < b, v, u), where(a < b, u, v)
    if plane:
        return (a, c, b), (u, w, v)
    (b, c), v, w = where(b < c, (c, b), (b, c)), where(b < c, w, v), where(b < c, v, w)
    (a, b), u, v = where(a < b, (b, a), (a, b)), where(a < b, v, u), where(a < b, u, v)
    return (a, b, c), (u, v, w)


@inline
def dyad(n: Triple) -> Six:
    """n ⊗ n."""
    return n[0] * n[0], n[1] * n[1], n[0] * n[1], n[2] * n[2], n[0] * n[2], n[1] * n[2]


@inline
def compose(values: Triple, dyads: tuple[Six, Six, Six]) -> Six:
    """The tensor with these principal values."""
    (a, b, c), (u, v, w) = values, dyads
    return (
        a * u[0] + b * v[0] + c * w[0],
        a * u[1] + b * v[1] + c * w[1],
        a * u[2] + b * v[2] + c * w[2],
        a * u[3] + b * v[3] + c * w[3],
        a * u[4] + b * v[4] + c * w[4],
        a * u[5] + b * v[5] + c * w[5],
    )


@inline
def six(values: Floats, plane: bool) -> Six:
    if plane:
        return values[0], values[1], values[2], 0.0, 0.0, 0.0
    return values[0], values[1], values[2], values[3], values[4], values[5]


@inline
def net(strain: Floats, plastic: Floats, plane: bool) -> Six:
    a, b = six(strain, plane), six(plastic, plane)
    return a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3], a[4] - b[4], a[5] - b[5]


@inline
def cell_width(edges: Floats, normal: Triple) -> float:
    """The width of a cell along a direction, from its two or three edge vectors end to end."""
    width, dimensions = 0.0, 2 if len(edges) == 4 else 3
    for edge in range(dimensions):
        along = 0.0
        for i in range(dimensions):
            along += edges[dimensions * edge + i] * normal[i]
        width += abs(along)
    return width


@inline
def dot(u: Triple, v: Triple) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@inline
def traction(s: Six, n: Triple, shear: float) -> Triple:
    """The tensor times a vector; `shear` is 0.5 for a strain."""
    xy, xz, yz = shear * s[2], shear * s[4], shear * s[5]
    return dot((s[0], xy, xz), n), dot((xy, s[1], yz), n), dot((xz, yz, s[3]), n)


@inline
def shearing(u: Triple, v: Triple) -> Six:
    """The strain of a unit shear between two directions at right angles."""
    (x, y, z), (a, b, c) = u, v
    return x * a, y * b, x * b + y * a, z * c, x * c + z * a, y * c + z * b
