"""SciPy's conventions for samples: `axis`, broadcasting, `nan_policy` and masks."""

import math
from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from functools import reduce
from numbers import Real
from operator import and_
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.rows import Flags, batch_size

from ..core.errors import InputError, check_choice

Sample = NDArray[Any]


def _is_missing(item: Any) -> bool:
    """NaN and NaT differ from themselves, and pandas' NA compares as itself."""
    differs = item != item
    return item is None or not isinstance(differs, bool | np.bool_) or bool(differs)


def _places(sample: Sample, missing: Sample) -> Sample:
    places = np.full(sample.shape, np.nan)
    try:
        places[~missing] = np.unique(sample[~missing], return_inverse=True)[1]
    except TypeError as error:
        raise InputError(f"the values have no order: {error}") from None
    return places


def _of_objects(sample: Sample, labels: bool) -> Sample:
    missing = np.vectorize(_is_missing, [bool])(sample)
    present = sample[~missing].tolist()
    if all(isinstance(item, timedelta | np.timedelta64) for item in present):
        present = [np.timedelta64(item) / np.timedelta64(1, "s") for item in present]
    elif labels:
        return _places(sample, missing)
    elif not all(isinstance(item, Real | Decimal | np.bool_) for item in present):
        return sample
    numbers = np.array(present)
    if numbers.dtype.kind != "O" and not missing.any():
        return numbers.reshape(sample.shape)
    floats = np.full(sample.shape, np.nan)
    floats[~missing] = numbers
    return floats


def _numbers(sample: Sample, labels: bool) -> Sample:
    kind = sample.dtype.kind
    if kind in "OT":
        return _of_objects(sample.astype(object), labels)
    if kind in "USMm" and labels:
        return _places(sample, sample != sample)
    if kind == "m":  # One unit for all samples; months and years have no length in seconds.
        in_months = np.datetime_data(sample.dtype)[0] in ("M", "Y")
        return np.asarray(sample / np.timedelta64(1, "M" if in_months else "s"))
    return sample


def as_sample(given: Any, labels: bool = False) -> Sample:
    """An array of real numbers, with any mask kept, and NaN for whatever is missing.

    Durations become seconds. With `labels`, text and dates become their sort order.
    """
    sample = np.asarray(given)
    if sample.dtype.kind in "US" and not isinstance(given, np.ndarray):
        sample = np.asarray(given, object)  # A NaN among text would become the word 'nan'.
    sample = _numbers(np.atleast_1d(sample), labels)
    if sample.dtype.kind not in "biuf":
        raise InputError(f"the samples must be arrays of real numbers; got {sample.dtype}")
    return np.ma.array(sample, mask=given.mask) if isinstance(given, np.ma.MaskedArray) else sample


class Block(NamedTuple):
    """The samples of some tests, a test to a row."""

    values: list[Sample]
    present: list[Flags]
    undefined: Flags  # where a NaN propagates

    def row(self, row: int) -> list[Sample] | None:
        pairs = zip(self.values, self.present, strict=True)
        return None if self.undefined[row] else [each[row, flags[row]] for each, flags in pairs]


class Slices:
    """The samples of each test that one call asks for, and the shape of its results."""

    def __init__(
        self, samples: Sequence[Sample], axis: Any, nan_policy: str, keepdims: bool, paired: bool
    ) -> None:
        check_choice("nan_policy", nan_policy, ("propagate", "omit", "raise"))
        self._nan_policy, self._paired = nan_policy, paired
        ndim = max(sample.ndim for sample in samples)
        if axis is None:
            axes, samples = tuple(range(ndim)), [sample.ravel() for sample in samples]
        else:
            axes = _checked_axes(axis, ndim)
            if ndim > 1:
                samples = [_with_axes_last(sample, ndim, axes) for sample in samples]
        self._samples, shape = _broadcast(samples, paired)
        sizes = iter(shape)
        kept = tuple(1 if each in axes else next(sizes) for each in range(ndim))
        self.shape, self._rows = kept if keepdims else shape, shape
        self.width = sum(sample.shape[-1] for sample in self._samples)
        if nan_policy == "raise" and any(np.isnan(np.ma.filled(s, 0)).any() for s in self._samples):
            raise InputError("The input contains nan values")

    def __len__(self) -> int:
        return math.prod(self._rows)

    def block(self, rows: slice) -> Block:
        index = (
            np.unravel_index(np.arange(*rows.indices(len(self))), self._rows)
            if self._rows
            else None
        )
        samples = [sample[index] for sample in self._samples]
        values = [np.asarray(sample) for sample in samples]
        present = [np.zeros(each.shape, bool) == np.ma.getmask(each) for each in samples]
        if self._nan_policy == "omit":
            present = [flags & ~np.isnan(each) for flags, each in zip(present, values, strict=True)]
        if self._paired:
            present = [reduce(and_, present)] * len(samples)
        nans = np.isnan(np.concatenate(values, axis=1)) & np.concatenate(present, axis=1)
        return Block(values, present, nans.any(axis=1))

    def __iter__(self) -> Iterator[list[Sample] | None]:
        for first in range(0, len(self), batch := batch_size(len(self), self.width)):
            block = self.block(slice(first, first + batch))
            yield from map(block.row, range(len(block.undefined)))


def _checked_axes(axis: Any, ndim: int) -> tuple[int, ...]:
    given = axis if isinstance(axis, tuple) else (axis,)
    if not all(isinstance(each, int | np.integer) for each in given):
        raise InputError("`axis` must be an integer, a tuple of integers, or `None`.")
    for each in given:
        if not -ndim <= each < ndim:
            raise np.exceptions.AxisError(each, ndim)
    axes = tuple(sorted({int(each) % ndim for each in given}))
    if len(axes) < len(given):
        raise InputError("`axis` must contain only distinct elements")
    return axes


def _with_axes_last(sample: Sample, ndim: int, axes: tuple[int, ...]) -> Sample:
    sample = sample.reshape((1,) * (ndim - sample.ndim) + sample.shape)
    moved = np.moveaxis(sample, axes, range(-len(axes), 0))
    outer = moved.shape[: -len(axes)]
    return moved.reshape(*outer, np.prod(moved.shape[len(outer) :], dtype=int))


def _broadcast(samples: Sequence[Sample], paired: bool) -> tuple[list[Sample], tuple[int, ...]]:
    """Paired samples must also agree along the last axis."""
    shapes = {sample.shape if paired else sample.shape[:-1] for sample in samples}
    if len(shapes) == 1:
        return list(samples), samples[0].shape[:-1]
    try:
        common = np.broadcast_shapes(*shapes)
    except ValueError:
        raise InputError("Array shapes are incompatible for broadcasting.") from None
    broadcast: list[Sample] = []
    for sample in samples:
        shape = common if paired else (*common, sample.shape[-1])
        values = np.broadcast_to(sample, shape)
        if isinstance(sample, np.ma.MaskedArray):
            values = np.ma.array(values, mask=np.broadcast_to(np.ma.getmaskarray(sample), shape))
        broadcast.append(values)
    return broadcast, broadcast[0].shape[:-1]
