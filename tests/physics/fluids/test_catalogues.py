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
        (SECONDARY_FLUIDS, "MEGG", "no secondary fluid 'MEGG': did you mean MEG"),
        (SECONDARY_FLUIDS, "FoodFat", "'FoodFat' cannot be fitted: .*viscosity"),
    ],
)
def test_refusal_names_the_cause(catalogue, name, message):
    with pytest.raises(ValueError, match=message):
        catalogue.coefficients(name)
