"""A mixture named by its composition: by moles as CoolProp writes it, or by mass as a data sheet does."""

import re
from typing import NamedTuple

BY_MASS_EXAMPLE = "R32/R1234yf (21.5/78.5)"
_ROUNDING = 2e-3
"""By which the shares may miss their whole."""


class Composition(NamedTuple):
    components: list[str]
    shares: list[float]
    """They add up to 1."""
    by_mass: bool


def composition_in(name: str) -> Composition | None:
    """None for the name of a fluid."""
    if "&" not in name and "/" not in name:
        return None
    by_mass = "&" not in name
    if by_mass:
        match = re.fullmatch(r"(.+?)\s*[(\[]([^()\[\]]*/[^()\[\]]*)[)\]]", name.strip())
        components, texts = (match[1].split("/"), match[2].replace("%", "").split("/")) if match else ([], [])
    else:
        parts = [re.fullmatch(r"(.+)\[(.*)\]", part.strip()) for part in name.removeprefix("HEOS::").split("&")]
        components, texts = ([part[i] for part in parts if part] if all(parts) else [] for i in (1, 2))
    try:
        shares = [float(text.replace(",", ".")) for text in texts]
    except ValueError:
        shares = []
    if not shares or len(shares) != len(components) or not all(share > 0 for share in shares):
        raise ValueError(
            f"the mixture {name!r} needs a share above 0 for each component: by mass as in {BY_MASS_EXAMPLE!r}, "
            "or by moles as in 'R32[0.375]&R1234yf[0.625]'"
        )
    total = sum(shares)
    if not any(abs(total / whole - 1) <= _ROUNDING for whole in (1, 100)):
        raise ValueError(f"the shares of {name!r} add up to {total:g}, but must make 1 or 100")
    # The standard's R-32/1234yf has the letter only once.
    components = [re.sub(r"^(?=\d{2,4}(?![\d,-]))", "R", component.strip()) for component in components]
    return Composition(components, [share / total for share in shares], by_mass)
