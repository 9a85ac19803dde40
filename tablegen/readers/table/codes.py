"""Numbers such as -99, which often stand for a missing value."""

import numpy as np

from tablegen_kernels.arrays import Floats

from ...core.names import warning

CODES = (-9, -66, -77, -88, -97, -98, -99, -999, -9999, 77, 88, 97, 98, 99, 888, 999, 9999, 99999)
NEGATIVE_CODES = frozenset(str(code) for code in CODES if code < 0)


def _lone_negative(values: Floats) -> list[float]:
    """A code that is the only value below 0. Since -1 and -9 may be data, they must lie apart."""
    negative, others = np.unique(values[values < 0]), values[values >= 0]
    if len(negative) != 1 or len(others) < 3 or negative[0] not in (-1, *CODES):
        return []
    return [float(negative[0])] if negative[0] < -9 or others.min() > np.ptp(others) > 0 else []


def outlying_codes(values: Floats) -> list[float]:
    """Usual codes that lie further from the other values than they spread, twice over."""
    is_code = np.isin(values, CODES)
    others = values[~is_code & ~np.isnan(values)]
    if len(others) < 3:
        return []
    reach = 2 * max(np.ptp(others), np.abs(others).max() / 2)
    codes = np.unique(values[is_code])
    far = codes[(codes < others.min() - reach) | (codes > others.max() + reach)]
    return list(map(float, far)) or _lone_negative(values)


def code_warning(codes: list[float], more_flags: str = "") -> list[str]:
    if not codes:
        return []
    names = [f"{code:g}" for code in codes]
    said = "is taken as a value; if it means"
    if len(codes) > 1:
        said = "are taken as values; if they mean"
    flags = " ".join(f"--na {name}" for name in names)
    return [warning(f"{' and '.join(names)} {said} missing, give {flags}{more_flags}.")]
