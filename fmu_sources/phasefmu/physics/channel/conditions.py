"""When an exchanger stops, and what it says."""

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr
from ..limits import within
from . import ports
from .inventory import Inventory
from .variables import ExchangerVariables


def require_forward(model: ExchangerVariables, eq: Equations, name: str, used: Expr = 1) -> None:
    m_flow = getattr(model, name)
    eq.require(
        ca.if_else(used, m_flow / model.m_flow_noise + 1, 1),
        f"{name} = {{}} kg/s is a backflow, which is not modelled; it must be at least -m_flow_noise = {{}} kg/s",
        *(m_flow, -model.m_flow_noise),
    )


def require_sound_input(model: ExchangerVariables, eq: Equations) -> None:
    fluid = model.fluid
    eq.require(
        model.fraction_return / model.fraction_vanish - 1,
        "fraction_return = {} must be at least fraction_vanish = {}",
        *(model.fraction_return, model.fraction_vanish),
    )
    all_fixed = ca.fmin(ca.fmin(model.alpha_liquid, model.alpha_two_phase), model.alpha_vapour) > 0
    eq.require(
        fluid.has_transport + all_fixed * (model.dp_factor == 0) - 0.5,
        "this fluid has no usable viscosity or conductivity, which the correlations need: give "
        "alpha_liquid, alpha_two_phase and alpha_vapour positive values, and set dp_factor to 0",
    )
    require_forward(model, eq, "m_flow_in")
    require_forward(model, eq, "m_flow_out_set", used=model.use_m_flow_out)
    eq.require(
        ca.if_else(model.use_T_in, within(model.T_in, fluid.T_min, fluid.T_max), 1),
        "T_in = {} K is outside the fluid's range of {} to {} K; temperatures are in kelvin, not Celsius",
        *(model.T_in, fluid.T_min, fluid.T_max),
    )
    eq.require(
        ca.if_else(model.use_m_flow_out, within(model.p_start, fluid.p_min, fluid.p_max), 1),
        "p_start = {} Pa is outside the fluid's range of {} to {} Pa",
        *(model.p_start, fluid.p_min, fluid.p_max),
    )
    eq.require(
        ca.if_else(model.use_m_flow_out, 1, 1 - model.p_sink / fluid.p_max),
        "p_sink = {} Pa is above the fluid's range of {} to {} Pa",
        *(model.p_sink, fluid.p_min, fluid.p_max),
    )


def require_fluid_in_range(model: ExchangerVariables, eq: Equations, inventory: Inventory) -> None:
    fluid, p_highest = model.fluid, ca.fmax(model.p, model.p_in)
    eq.require(
        1 - p_highest / fluid.p_max,
        "the pressure p_in = {} Pa has risen out of the fluid's range of {} to {} Pa: the outlet is blocked or "
        "too narrow, or the fluid too hot (m_flow_in = {} kg/s, m_flow_out = {} kg/s)",
        *(p_highest, fluid.p_min, fluid.p_max, model.m_flow_in, model.m_flow_out),
    )
    eq.require(
        ca.log(model.p / fluid.p_min),
        "the pressure p = {} Pa has fallen out of the fluid's range of {} to {} Pa: more leaves than enters, "
        "or the fluid is too cold (m_flow_in = {} kg/s, m_flow_out = {} kg/s)",
        *(model.p, fluid.p_min, fluid.p_max, model.m_flow_in, model.m_flow_out),
    )
    inlet = inventory.inlet
    eq.require(
        ca.if_else(model.use_T_in, 1, within(model.h_in, inlet.h_min, inlet.h_max)),
        "h_in = {} J/kg is outside the fluid's range of {} to {} J/kg at p_in = {} Pa",
        *(model.h_in, inlet.h_min, inlet.h_max, model.p_in),
    )
    outlet_margin = within(model.h_out, inventory.outlet.h_min, inventory.outlet.h_max)
    temperatures = ca.vertcat(*(cell.contents.T for cell in inventory.volumes))
    coldest, hottest = ca.mmin(temperatures), ca.mmax(temperatures)
    eq.require(
        ca.fmin(ca.fmin(coldest / fluid.T_min - 1, 1 - hottest / fluid.T_max), outlet_margin),
        "the fluid's temperature, {} to {} K along the channel, has left its range of {} to {} K (T_out = {} K)",
        *(ca.fmin(coldest, model.T_out), ca.fmax(hottest, model.T_out), fluid.T_min, fluid.T_max, model.T_out),
    )
    eq.warn(
        ca.if_else(model.use_T_in, ports.distance_from_saturation(inlet, model.T_in), 1),
        "T_in = {} K is the saturation temperature at p_in = {} Pa and does not fix the inlet's state; "
        "set use_T_in to 0 and give h_in",
        *(model.T_in, model.p_in),
    )
