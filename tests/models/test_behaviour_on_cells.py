"""Tests of the exchangers on zones, run on cells with the same limits."""

import pytest
from test_air_coil import (  # noqa: F401
    test_a_dry_flooded_coil_has_the_effectiveness_of_its_ntu,
    test_the_fan_may_stop_and_turn_round,
    test_the_humid_airs_enthalpy_balances,
    test_water_condenses_only_below_the_dew_point_and_frost_warns,
)
from test_backflow import (  # noqa: F401
    test_a_cold_condenser_sucks_itself_full_through_its_outlet,
    test_a_reversed_start_with_an_imposed_outflow,
    test_a_secondary_pump_coasts_down_and_runs_backwards,
    test_a_shell_gives_back_first_what_it_took_in_last,
    test_an_enthalpy_out_of_range_is_refused_only_when_it_enters,
    test_both_ends_flow_in_or_out_at_once,
    test_parallel_flow_is_exact,
    test_the_outlet_law_passes_flow_both_ways,
    test_the_zones_turn_round_and_back,
)
from test_never_stall import (  # noqa: F401
    test_a_fluid_that_cannot_work_at_the_defaults_names_the_cause,
    test_a_start_at_zero_flow_holds_and_then_runs,
    test_a_temperature_inside_a_glide_fixes_the_quality,
    test_an_inlet_exactly_on_the_saturation_line,
    test_flows_that_jitter_around_zero_and_a_restart,
    test_heat_flows_the_other_way_and_back,
    test_hours_at_zero_flow_and_a_restart,
    test_only_the_fluid_is_changed,
)
from test_two_stream_steady import (  # noqa: F401
    test_each_mode_of_the_condenser,
    test_each_mode_of_the_evaporator,
    test_heat_with_fixed_coefficients,
    test_the_coldest_corner_freezes_the_rig_s_brine,
    test_the_condenser_matches_tespy,
)

from exchanger_checks import CONDENSER, hold
from on_cells import start  # noqa: F401

pytestmark = pytest.mark.slow


def test_the_mode_is_up_to_date_though_no_step_ends_where_a_phase_vanishes(start):  # noqa: F811
    condenser = start(CONDENSER)
    drained, refilled = ([hold(condenser, 0.5, m_flow_in=flow) for _ in range(40)] for flow in (0.045, 0.055))
    assert (drained[-1]["mode"], refilled[-1]["mode"]) == (6, 7)
    for row in drained + refilled:
        if row["mode"] == 7:
            assert row["fraction_liquid"] >= condenser["fraction_vanish"]
        else:
            assert row["fraction_liquid"] <= condenser["fraction_return"]
