"""Made-up specimens, one of each kind of table."""

import csv

import pytest

AXIAL = {
    "series": "Lab A",
    "specimen": "A1",
    "action": "one-way",
    "height_mm": 600,
    "length_mm": 400,
    "thickness_mm": 60,
    "eccentricity_mm": 10,
    "mesh_layers": 2,
    "rho_v_pct": 0.4,
    "fy_v_mpa": 500,
    "rho_h_pct": 0.25,
    "fy_h_mpa": 400,
    "fc_mpa": 30,
    "openings": "",
    "peak_kn": 450.5,
    "account": "",
}
SHEAR = {
    "series": "Smith et al. (2001)",
    "specimen": "W1",
    "length_mm": 1000,
    "load_height_mm": 2500,
    "web_thickness_mm": 100,
    "boundary_length_mm": 0,
    "boundary_thickness_mm": 0,
    "fc_mpa": 30,
    "vertical_bars": "50 400 500;500 100.5 400;950 400 500",
    "fu_over_fy": 1.1,
    "rho_h_pct": 0.5,
    "fy_h_mpa": 450,
    "rho_hoops_pct": 1.2,
    "fy_hoops_mpa": "",
    "axial_kn": 300,
    "peak_kn": 140,
    "displacement_at_peak_mm": 30,
    "shear_damage": "N",
}
BEAM = {
    "series": "Lab C",
    "specimen": "B1",
    "width_mm": 150,
    "height_mm": 300,
    "span_mm": 2400,
    "shear_span_mm": 800,
    "frp_end_to_support_mm": 100,
    "effective_depth_mm": 260,
    "top_steel_depth_mm": 40,
    "fc_mpa": 35,
    "steel_area_mm2": 400,
    "fy_mpa": 500,
    "top_steel_area_mm2": 100,
    "fy_top_mpa": 400,
    "frp_modulus_mpa": 200000,
    "frp_strength_mpa": 3000,
    "frp_thickness_mm": 0.5,
    "frp_width_mm": 100,
    "peak_kn": 80,
    "failure": "debonding",
}


@pytest.fixture
def table(tmp_path):
    """Writes a table whose rows are the made-up specimen of a kind, each with its changes."""

    def write(kind, *changes, drop=(), delimiter=",", encoding="utf-8"):
        base = {"axial": AXIAL, "shear": SHEAR, "beam": BEAM}[kind]
        path = tmp_path / f"{kind}.csv"
        with path.open("w", newline="", encoding=encoding) as file:
            columns = [column for column in base if column not in drop]
            writer = csv.DictWriter(file, columns, extrasaction="ignore", delimiter=delimiter)
            writer.writeheader()
            writer.writerows({**base, **change} for change in changes or [{}])
        return path

    return write
