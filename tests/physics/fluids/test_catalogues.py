"""The names of fluids, and which are refused."""

import pytest

from phasefmu.modelling.variables import lookup_key
from phasefmu.physics.fluids import SECONDARY_FLUIDS, WORKING_FLUIDS


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("r-134A", "R134a"),
        ("propane", "n-Propane"),
        ("CO2", "CarbonDioxide"),
        ("R718", "Water"),
        ("r600a", "IsoButane"),
        ("R1233zd", "R1233zd(E)"),
        ("r-449A.MIX", "R449A"),
    ],
)
def test_aliases_lead_to_one_entry(spelling, name):
    assert WORKING_FLUIDS.spellings(spelling)[0] == name
    assert WORKING_FLUIDS.coefficients(spelling) == WORKING_FLUIDS.coefficients(name)


@pytest.mark.parametrize("catalogue", [WORKING_FLUIDS, SECONDARY_FLUIDS])
def test_built_in_entries_are_distinct_and_of_one_size(catalogue):
    keys = [lookup_key(spelling) for name in catalogue.built_in for spelling in catalogue.spellings(name)]
    assert len(keys) == len(set(keys))
    assert [catalogue.spellings(name)[0] for name in catalogue.built_in] == list(catalogue.built_in)
    assert {len(catalogue.coefficients(name)) for name in catalogue.built_in} == {catalogue.size}


@pytest.mark.parametrize(
    ("catalogue", "name", "message"),
    [
        (WORKING_FLUIDS, "Amonia", "no working fluid 'Amonia': did you mean Ammonia"),
        (WORKING_FLUIDS, "", "built in are Water, R134a"),
        (WORKING_FLUIDS, "methanol", "'Methanol' cannot be fitted: .* of its vapour is off by"),
        (WORKING_FLUIDS, "R515B", "lacks this mixture, or a pair of its components"),
        (WORKING_FLUIDS, "R401A", "lacks data for the pair of R124 and R22"),
        (WORKING_FLUIDS, "R32/Water (50/50)", "lacks data for the pair of R32 and Water"),
        (WORKING_FLUIDS, "R454", "did you mean R454. or R454. or R454.\\?"),
        (WORKING_FLUIDS, "R1336mzz", r"did you mean R1336mzz\(.\) or R1336mzz\(.\)\?"),
        (WORKING_FLUIDS, "R9999", "built in are"),
        (WORKING_FLUIDS, "R32&R125", "needs a share above 0 for each component"),
        (WORKING_FLUIDS, "R32/R125 (50/25/25)", "needs a share above 0 for each component"),
        (WORKING_FLUIDS, "R32/R125 (50/40)", "add up to 90, but must make 1 or 100"),
        (WORKING_FLUIDS, "R32/R32 (50/50)", "each named once"),
        (WORKING_FLUIDS, "R32/R410A (50/50)", "R410A is a mixture itself"),
        (WORKING_FLUIDS, "R32/R1234yg (50/50)", "no working fluid 'R1234yg': did you mean R1234yf"),
        (SECONDARY_FLUIDS, "ExampleMelinder", "no secondary fluid"),
        (SECONDARY_FLUIDS, "HFE", "take HFE2"),
        (SECONDARY_FLUIDS, "MMG", "gives it a conductivity of -.* K and the concentration .*; MMG2 has other data"),
        (SECONDARY_FLUIDS, "MEGG", "no secondary fluid 'MEGG': did you mean MEG"),
        (SECONDARY_FLUIDS, "FoodFat", "'FoodFat' cannot be fitted: .*viscosity"),
    ],
)
def test_refusal_names_the_cause(catalogue, name, message):
    with pytest.raises(ValueError, match=message):
        catalogue.coefficients(name)
