"""Each exchanger's data sheet, reduced to one channel and what surrounds it. All sizes are totals."""

from dataclasses import dataclass, replace
from math import degrees, log, pi

from scipy.constants import Stefan_Boltzmann

from validation.resolved.air import Fins
from validation.resolved.ducts import Annulus, BoilingPlates, Bundle, Plates, Tube
from validation.resolved.plants import Plant
from validation.resolved.secondary import SecondaryTable, secondary_table

_T_BRINE_FILL = 283.15


@dataclass(frozen=True)
class Shell:
    duct: Tube
    area: float
    heat_capacity: float
    insulation_conductance: float


@dataclass(frozen=True)
class Stream:
    """The secondary side, in counterflow."""

    liquid: SecondaryTable
    duct: Plates | Bundle | Annulus
    cross_section: float
    area: float
    mass: float = 0.0
    shell: Shell | None = None


@dataclass(frozen=True)
class Exchanger:
    duct: Tube | Plates
    length: float
    cross_section: float
    area: float
    wall_heat_capacity: float
    radiation: float = 0.0  # W/K4
    stream: Stream | None = None
    fins: Fins | None = None


def _ring(d_inner: float, d_outer: float) -> float:
    return pi / 4 * (d_outer**2 - d_inner**2)


def _tube_evaporator(plant: Plant) -> Exchanger:
    length, d_inner, d_outer = plant["length"], plant["d_inner"], plant["d_outer"]
    return Exchanger(
        duct=Tube(d_inner, plant["roughness"]),
        length=length,
        cross_section=_ring(0, d_inner),
        area=pi * d_inner * length,
        wall_heat_capacity=_ring(d_inner, d_outer) * length * plant["rho_wall"] * plant["cp_wall"],
        radiation=plant["emissivity"] * Stefan_Boltzmann * pi * d_outer * length,
    )


def _plate_condenser(plant: Plant) -> Exchanger:
    length, width, gap = plant["plate_length"], plant["plate_width"], plant["plate_gap"]
    plates = Plates(gap, length, plant["enlargement"], degrees(plant["chevron_angle"]))
    area = (plant["n_plates"] - 2) * length * width * plant["enlargement"]
    channels = plant["n_plates"] - 1
    liquid = secondary_table(plant["secondary_fluid"], plant["secondary_concentration"])
    return Exchanger(
        duct=plates,
        length=length,
        cross_section=channels // 2 * width * gap,
        area=area,
        wall_heat_capacity=area * plant["plate_thickness"] * plant["rho_wall"] * plant["cp_wall"],
        stream=Stream(liquid, plates, cross_section=(channels - channels // 2) * width * gap, area=area),
    )


def _shell_tube_evaporator(plant: Plant) -> Exchanger:
    tubes, length = plant["n_tubes"], plant["tube_length"]
    d_inner, d_outer, d_shell = plant["d_inner"], plant["d_outer"], plant["d_shell"]
    d_steel = d_shell + 2 * plant["shell_thickness"]
    d_insulation = d_steel + 2 * plant["insulation_thickness"]
    free_section = _ring(0, d_shell) - tubes * _ring(0, d_outer)
    brine = secondary_table(plant["secondary_fluid"], plant["secondary_concentration"])
    shell = Shell(
        duct=Tube(4 * free_section / (pi * (tubes * d_outer + d_shell))),
        area=pi * d_shell * length,
        heat_capacity=_ring(d_shell, d_steel) * length * plant["rho_shell"] * plant["cp_shell"],
        insulation_conductance=2 * pi * plant["k_insulation"] * length / log(d_insulation / d_steel),
    )
    return Exchanger(
        duct=Tube(d_inner, plant["roughness"]),
        length=plant["n_passes"] * length,
        cross_section=tubes / plant["n_passes"] * _ring(0, d_inner),
        area=plant["area_factor"] * tubes * pi * d_inner * length,
        wall_heat_capacity=tubes * _ring(d_inner, d_outer) * length * plant["rho_wall"] * plant["cp_wall"],
        stream=Stream(
            liquid=brine,
            duct=Bundle(d_outer),
            cross_section=d_shell * length / (plant["n_baffles"] + 1) * (1 - d_outer / plant["tube_pitch"]),
            area=tubes * pi * d_outer * length,
            mass=free_section * length / brine.at(_T_BRINE_FILL).v,
            shell=shell,
        ),
    )


def _plate_evaporator(plant: Plant) -> Exchanger:
    same = _plate_condenser(plant)
    return replace(same, duct=BoilingPlates(**vars(same.duct), fluid=plant["fluid"]))


def _coaxial_exchanger(plant: Plant) -> Exchanger:
    length, d_inner, d_outer, d_shell = (plant[name] for name in ("length", "d_inner", "d_outer", "d_shell"))
    annulus, metal = Annulus(d_shell - d_outer, d_outer / d_shell), length * plant["rho_wall"] * plant["cp_wall"]
    liquid, section = (
        secondary_table(plant["secondary_fluid"], plant["secondary_concentration"]),
        _ring(d_outer, d_shell),
    )
    filled, outer_tube = liquid.at(293.15), _ring(d_shell, d_shell + 2 * plant["shell_thickness"]) * metal
    return Exchanger(
        duct=Tube(d_inner, plant["roughness"]),
        length=length,
        cross_section=_ring(0, d_inner),
        area=plant["area_factor"] * pi * d_inner * length,
        wall_heat_capacity=_ring(d_inner, d_outer) * metal,
        stream=Stream(
            liquid, annulus, section, pi * d_outer * length, section * length / filled.v + outer_tube / filled.cp
        ),
    )


def _air_coil(plant: Plant) -> Exchanger:
    d_inner, fins = plant["d_inner"], Fins.of(plant)
    length = plant["n_rows"] * plant["n_tubes"] * plant["tube_length"]
    in_fins = fins.fin_area / 2 * plant["fin_thickness"] * plant["rho_fin"] * plant["cp_fin"]
    return Exchanger(
        duct=Tube(d_inner, plant["roughness"]),
        length=length / plant["n_circuits"],
        cross_section=plant["n_circuits"] * _ring(0, d_inner),
        area=pi * d_inner * length,
        wall_heat_capacity=_ring(d_inner, plant["d_outer"]) * length * plant["rho_wall"] * plant["cp_wall"] + in_fins,
        fins=fins,
    )


EXCHANGERS = {
    "AirCoil": _air_coil,
    "CoaxialExchanger": _coaxial_exchanger,
    "PlateEvaporator": _plate_evaporator,
    "TubeEvaporator": _tube_evaporator,
    "PlateCondenser": _plate_condenser,
    "ShellTubeEvaporator": _shell_tube_evaporator,
}
