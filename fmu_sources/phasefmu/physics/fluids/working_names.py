"""The working fluids that CoolProp knows by a name."""

import CoolProp.CoolProp as cp

_MORE_ALIASES = {"R1233zd(E)": ["R1233zd"]}
"""CoolProp has no other isomer of it, and the trade means this one."""


def list_spellings() -> list[list[str]]:
    """A mixture may do without its .mix, unless CoolProp also has it as one fluid, as it has R410A."""
    fluids = [
        [name, *filter(None, cp.get_aliases(name)), *_MORE_ALIASES.get(name, ())] for name in sorted(cp.FluidsList())
    ]
    taken = {name.lower() for names in fluids for name in names}
    mixtures = sorted(name for name in cp.get_global_param_string("predefined_mixtures").split(",") if ".mix" in name)
    return fluids + [[name] if name[:-4].lower() in taken else [name[:-4], name] for name in mixtures]
