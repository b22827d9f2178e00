"""For each example, a function that draws its fluids, sizes and history. It is named as the example's file."""

import math
from collections.abc import Callable

import numpy as np

from phasefmu import WORKING_FLUIDS
from validation.campaign.circuits import SPEED, Design, covers
from validation.campaign.scenarios import Dice, Scenario
from validation.campaign.states import saturated, vapour
from validation.machines import sizing
from validation.machines.sizing import Values, named

STRETCHES, ROWS_PER_STRETCH = 3, 4


def _scenario(dice: Dice, model: str, values: Values, stretch: Callable[[float], Values]) -> Scenario:
    """`stretch` draws the inputs for a share of the nominal speed. A third of the stretches are stops."""

    def drawn() -> Values:
        return stretch(dice.one_of(0, 1, 1) * dice.between(0.4, 1.2))

    rows, times = [drawn()] * 2, [0.0, 60.0]
    for _ in range(STRETCHES):
        row, step = drawn(), dice.scale(60, 3600) / ROWS_PER_STRETCH
        for _ in range(ROWS_PER_STRETCH):
            rows, times = [*rows, row, row], [*times, times[-1], times[-1] + step]
    inputs = {"time": np.array(times)} | {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return Scenario(model, values, inputs)


def _one_stage(dice: Dice, design: Design, condenser: str = "condenser") -> Values:
    values = {"fluid": design.fluid, "subcooling_start": dice.between(2, 8)}
    return values | sizing.compressor(dice, "compressor", design) | sizing.plates(dice, condenser, 1.3 * design.cooling)


def _weather(dice: Dice, design: Design, load: float, *sources: str) -> Values:
    temperatures = {f"{part}_T_secondary_in": design.T_source + dice.between(-4, 6) for part in sources}
    T_sink = design.T_sink + dice.between(-8, 5)
    return temperatures | {"condenser_T_secondary_in": T_sink, "compressor_speed_set": load * SPEED}


def suction_line(dice: Dice) -> Scenario:
    design = Design.drawn(dice, source=(268, 295), sink=(293, 320))
    values = _one_stage(dice, design) | sizing.plates(dice, "evaporator", design.cooling, on_brine=True)
    section = sizing.suction_area(dice, design)
    d = math.sqrt(4 / math.pi * section)
    tubes = {"double_pipe": 1, "d_inner": d, "d_annulus": 1.1 * d + 0.002, "area": math.pi * d * dice.scale(0.5, 4)}
    plates = {"double_pipe": 0, "area": section * dice.scale(300, 900), "plate_length": 0.2}
    values |= named("internal", **dice.one_of(tubes, plates)) | {"evaporator_A_outlet": section}
    values |= named("valve", A_open=sizing.valve_area(dice, design), bleed=dice.one_of(0, 0.02))
    values |= named("valve", bulb_time=dice.scale(5, 40), superheat_static=dice.between(2, 5))
    return _scenario(dice, "SuctionLine", values, lambda load: _weather(dice, design, load, "evaporator"))


def two_rooms(dice: Dice) -> Scenario:
    design, share = Design.drawn(dice, source=(265, 298), sink=(298, 322)), dice.between(0.3, 0.7)
    values = _one_stage(dice, design) | {"accumulator_volume": design.cooling * dice.scale(1e-7, 5e-7)}
    for room, part in (("a", share), ("b", 1 - share)):
        values |= sizing.coil(dice, f"room_{room}", sizing.for_cooling(design, part * design.cooling))
        values |= sizing.expansion_valve(dice, f"valve_{room}", design, part)
    values["bypass_A_open"] = sizing.valve_area(dice, design, 0.4)

    def stretch(load: float) -> Values:
        return _weather(dice, design, load, "room_a", "room_b") | {"bypass_opening": dice.one_of(0, dice.between(0, 1))}

    return _scenario(dice, "TwoRooms", values, stretch)


def economiser(dice: Dice) -> Scenario:
    design = Design.drawn(dice, source=(255, 280), sink=(308, 328))
    values = _one_stage(dice, design) | sizing.plates(dice, "evaporator", design.cooling, on_brine=True)
    values |= sizing.expansion_valve(dice, "valve", design) | sizing.expansion_valve(
        dice, "injection_valve", design, 0.4
    )
    values["economiser_area"] = design.cooling * dice.scale(1e-5, 5e-5)
    values["compressor_A_injection"] = sizing.suction_area(dice, design) * dice.scale(0.02, 0.1)
    return _scenario(dice, "Economiser", values, lambda load: _weather(dice, design, load, "evaporator"))


def cascade(dice: Dice) -> Scenario:
    T_middle = dice.between(268, 288)
    low = Design.drawn(dice, source=(T_middle - 38, T_middle - 22), sink=(T_middle - 4, T_middle - 4))
    high = Design.drawn(dice, source=(T_middle + 4, T_middle + 4), sink=(298, 325))
    high = sizing.for_cooling(high, 1.3 * low.cooling)
    values = sizing.coil(dice, "store", low) | sizing.plates(dice, "condenser", 1.3 * high.cooling)
    values["middle_area"] = high.cooling * dice.scale(2e-4, 5e-4)
    for name, design in (("low", low), ("high", high)):
        values |= sizing.compressor(dice, name, design) | sizing.expansion_valve(dice, f"{name}_valve", design)
        values |= named(f"{name}_loop", fluid=design.fluid, subcooling_start=dice.between(1, 4))
    # The other loop's hot gas makes this superheat answer steeply, and the usual tuning would hunt.
    values |= named("high_valve", gain=dice.between(0.003, 0.008), sensor_time=0)

    def stretch(load: float) -> Values:
        return {
            "low_speed_set": load * SPEED,
            "high_speed_set": load * SPEED * dice.between(0.8, 1.2),
            "store_T_secondary_in": low.T_source + dice.between(-3, 5),
            "condenser_T_secondary_in": high.T_sink + dice.between(-8, 5),
        }

    return _scenario(dice, "Cascade", values, stretch)


def reversing(dice: Dice) -> Scenario:
    design = Design.drawn(dice, source=(272, 290), sink=(298, 320))
    values = _one_stage(dice, design, "house") | sizing.expansion_valve(dice, "valve", design)
    values |= sizing.plates(dice, "house", 1.3 * design.cooling, on_brine=True)
    values |= sizing.plates(dice, "ground", 1.3 * design.cooling, on_brine=True)
    section = sizing.suction_area(dice, design)
    values |= named("reversing_valve", A_open=section, A_leak=section * dice.one_of(0, 5e-5))
    values |= named("reversing_valve", stroke_time=dice.scale(0.5, 5))
    values |= named("suction_line", d_inner=math.sqrt(4 / math.pi * section))
    values["accumulator_volume"] = design.cooling * dice.scale(1e-7, 5e-7)

    def stretch(load: float) -> Values:
        cools = dice.one_of(0, 1)
        T_source, T_sink = design.T_source + dice.between(-4, 6), design.T_sink + dice.between(-8, 5)
        return {
            "compressor_speed_set": load * SPEED,
            "reversing_valve_position": cools,
            "house_T_secondary_in": T_source if cools else T_sink,
            "ground_T_secondary_in": T_sink if cools else T_source,
        }

    return _scenario(dice, "Reversing", values, stretch)


def orc(dice: Dice) -> Scenario:
    while True:
        fluid, T_source, T_sink = dice.one_of(*WORKING_FLUIDS.built_in), dice.between(345, 400), dice.between(283, 303)
        if covers(fluid, T_sink - 5, T_source + 5):
            break
    p_high, heat = saturated(fluid, 1, T=T_source - 20).p(), dice.scale(5e3, 6e4)
    steam = vapour(fluid, p_high, T_source - 5)
    h_steam, rho_steam = steam.hmass(), steam.rhomass()
    liquid = saturated(fluid, 0, T=T_sink + 10)
    m_flow, rho_liquid = heat / (h_steam - liquid.hmass()), liquid.rhomass()
    V_flow_low = m_flow / saturated(fluid, 1, T=T_sink + 10).rhomass()
    values = {"fluid": fluid, "subcooling_start": dice.between(3, 8)}
    values |= sizing.plates(dice, "evaporator", 0.5 * heat) | sizing.plates(dice, "condenser", heat)
    values |= {"evaporator_m_flow_secondary": heat / (4200 * dice.between(6, 12))}
    values |= named("pump", displacement=m_flow / rho_liquid / SPEED, efficiency=dice.between(0.3, 0.7))
    values |= named("expander", displacement=m_flow / rho_steam / SPEED, volume_ratio=dice.one_of(0, 2.5))
    values |= named("recuperator", area=V_flow_low * dice.scale(40, 120))

    def stretch(load: float) -> Values:
        return {
            "pump_speed_set": load * SPEED,
            "expander_speed_set": load * SPEED * dice.between(0.9, 1.2),
            "evaporator_T_secondary_in": T_source + dice.between(-5, 3),
            "condenser_T_secondary_in": T_sink + dice.between(-4, 6),
        }

    return _scenario(dice, "Orc", values, stretch)


def cold_store(dice: Dice) -> Scenario:
    values = {"subcooling_start": dice.between(1, 6), "compressor_displacement": dice.scale(4e-6, 7e-6)}
    values |= named("capillary", length=dice.between(2.2, 4), bore=dice.between(5.7e-4, 6.5e-4))
    values |= named("evaporator", length=dice.between(4, 9)) | {"heat_pipe_fill_ratio": dice.between(0.3, 0.5)}

    def stretch(load: float) -> Values:
        return {"compressor_speed_set": load * SPEED, "condenser_T_secondary_in": dice.between(291, 305)}

    return _scenario(dice, "ColdStore", values, stretch)


MAKERS = {maker.__name__: maker for maker in (suction_line, two_rooms, economiser, cascade, reversing, orc, cold_store)}


def scenario_for(machine: str, seed: int) -> Scenario:
    return MAKERS[machine](Dice(seed))
