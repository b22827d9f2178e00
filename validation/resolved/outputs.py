"""What an FMU would report for a resolved state, under the FMU's names."""

import numpy as np

from validation.resolved.balances import contents_of
from validation.resolved.channel import Channel, State, wet_span


def outputs_of(channel: Channel, state: State) -> dict[str, float]:
    isobars, at_outlet = channel.fluid.at(state.p_cells), channel.fluid.at(state.p)
    if np.any((state.h < isobars.h_ends[0]) | (state.h > isobars.h_ends[1])):
        raise ValueError(f"Enthalpies from {state.h.min():.6g} to {state.h.max():.6g} J/kg leave the fluid's table")
    fluid, (at_inlet, h_in) = channel.mixture(isobars, state.h), channel.inlet(state, isobars)
    liquid, vapour, x = wet_span(np.concatenate(([at_inlet.quality(h_in)], fluid.x[:-1])), fluid.x)
    wet = np.maximum(1 - liquid - vapour, 0)
    void = x / (x + channel.slip(isobars) * (1 - x))
    # A cell's state is that of its downstream face. The trapezoidal rule takes that bias of half a cell out.
    entering = channel.mixture(at_inlet, np.array([h_in]))
    rho, rho_u = np.append(entering.rho, fluid.rho), np.append(entering.rho_u, fluid.rho_u)
    contents = contents_of(channel, state, (rho[1:] + rho[:-1]) / 2, (rho_u[1:] + rho_u[:-1]) / 2)
    outputs = {
        "p": state.p,
        "p_in": state.p_in,
        "m_flow_out": state.m_flow[-1],
        "h_out": state.h[-1],
        "T_out": fluid.T[-1],
        "superheat": max(fluid.T[-1] - at_outlet.vapour.T, 0),
        "subcooling": max(at_outlet.liquid.T - fluid.T[-1], 0),
        "Q_flow": state.heat.sum(),
        "charge": contents.mass.sum(),
        "energy": sum(np.sum(part) for part in contents[1:]),
        "fraction_liquid": liquid.mean(),
        "fraction_two_phase": wet.mean(),
        "fraction_vapour": vapour.mean(),
        "void_fraction": wet @ void / wet.sum() if wet.any() else void[-1],
        "mode": 1 * liquid.any() + 2 * wet.any() + 4 * vapour.any(),
    }
    if stream := channel.exchanger.stream:
        T = np.append(state.T_secondary, channel.plant["T_secondary_in"])
        if T.min() < stream.liquid.T_min or T.max() > stream.liquid.T_max:
            raise ValueError(f"The secondary liquid, from {T.min():.2f} to {T.max():.2f} K, freezes or is too hot")
        h_out, h_in = stream.liquid.at(T[[0, -1]]).h
        outputs["T_secondary_out"] = T[0]
        outputs["Q_flow_secondary"] = channel.plant["m_flow_secondary"] * (h_in - h_out)
    if fins := channel.exchanger.fins:
        inner = len(state.h) * channel.conductances(state, isobars, fluid, at_inlet.quality(h_in)).fluid_wall
        # In a transient, the air meets the coil as it would the steady one that has this wall.
        T_behind = fluid.T
        for _ in range(8):
            passed, warmer = (fins.passed(channel.plant, T, inner) for T in (T_behind, T_behind + 0.01))
            slope = 1 + (warmer.heat - passed.heat) / (0.01 * inner)
            T_behind = T_behind - (miss := T_behind + passed.heat / inner - state.T_wall) / slope
            if np.abs(miss).max() < 1e-4:
                break
        outputs["T_secondary_out"], outputs["Q_flow_secondary"] = passed.T_out.mean(), passed.heat.mean()
        outputs["m_flow_condensate"] = passed.condensate.mean()
    return {name: float(value) for name, value in outputs.items()}
