"""Progress, shown only on a terminal and only once the work has lasted a second."""

from typing import Any

from tqdm import tqdm


def progress_bar(label: str, unit: str, total: int | None, wanted: bool) -> Any:
    return tqdm(desc=label, unit=f" {unit}", total=total, delay=1, leave=False, disable=None if wanted else True)
