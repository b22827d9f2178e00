"""Each exchanger's data sheet, reduced to one channel and what surrounds it. All sizes are totals."""

from dataclasses import dataclass
from math import degrees, log, pi

from scipy.constants import Stefan_Boltzmann

from validation.resolved.ducts import Bundle, Plates, Tube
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
    duct: Plates | Bundle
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


EXCHANGERS = {
    "TubeEvaporator": _tube_evaporator,
    "PlateCondenser": _plate_condenser,
    "ShellTubeEvaporator": _shell_tube_evaporator,
}
