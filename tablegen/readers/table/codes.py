"""Numbers such as -99, which often stand for a missing value."""

import numpy as np

from tablegen_kernels.arrays import Floats

from ...core.names import warning

CODES = (-9, -66, -77, -88, -97, -98, -99, -999, -9999, 77, 88, 97, 98, 99, 888, 999, 9999, 99999)


def outlying_code(values: Floats) -> float | None:
    """A usual code that lies further from the other values than they spread, twice over."""
    is_code = np.isin(values, CODES)
    others = values[~is_code & ~np.isnan(values)]
    if len(others) < 3:
        return None
    reach = 2 * max(np.ptp(others), np.abs(others).max() / 2)
    codes = np.unique(values[is_code])
    far = codes[(codes < others.min() - reach) | (codes > others.max() + reach)]
    return float(far[0]) if len(far) else None


def code_warning(code: float | None, more_flags: str = "") -> list[str]:
    if code is None:
        return []
    hint = f"if it means missing, give --na {code:g}{more_flags}"
    return [warning(f"{code:g} is taken as a value; {hint}.")]
