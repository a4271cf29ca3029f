"""Running statistics of many channels, kept block by block so that a start-up can be dropped."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cfdpipe.arrays import Floats

MOST_BLOCKS = 128


@dataclass(frozen=True, eq=False)
class Block:
    """A stretch of samples. Its extremes are those of their moving mean."""

    count: int
    mean: Floats
    variance: Floats
    lowest: Floats
    highest: Floats


def joined(blocks: Sequence[Block]) -> Block:
    counts = [block.count for block in blocks]
    mean = np.average([block.mean for block in blocks], axis=0, weights=counts)
    squares = [block.variance + (block.mean - mean) ** 2 for block in blocks]
    return Block(
        sum(counts),
        mean,
        np.average(squares, axis=0, weights=counts),
        np.min([block.lowest for block in blocks], axis=0),
        np.max([block.highest for block in blocks], axis=0),
    )


def grouped(blocks: Sequence[Block], number: int) -> list[Block]:
    """At most `number` runs of neighbours, as alike in length as can be."""
    runs = np.array_split(np.arange(len(blocks)), min(number, len(blocks)))
    return [joined(blocks[run[0] : run[-1] + 1]) for run in runs]


@dataclass
class Tally:
    window: int
    """The samples in the moving mean."""
    blocks: list[Block] = field(default_factory=list)
    tail: Floats | None = None
    """The last samples, which the moving mean carries over."""

    @property
    def count(self) -> int:
        return sum(block.count for block in self.blocks)

    def add(self, samples: Floats) -> None:
        """`samples` is [sample, channel]. When the blocks grow too many, they are paired."""
        before = np.repeat(samples[:1], self.window - 1, axis=0) if self.tail is None else self.tail
        series = np.vstack([before, samples])
        self.tail = series[len(samples) :]
        smooth = sliding_window_view(series, self.window, axis=0).mean(axis=-1)
        block = Block(len(samples), samples.mean(0), samples.var(0), smooth.min(0), smooth.max(0))
        if self.blocks and self.blocks[-1].count < self.blocks[0].count:
            self.blocks[-1] = joined([self.blocks[-1], block])
            return
        if len(self.blocks) == MOST_BLOCKS:
            self.blocks = grouped(self.blocks, MOST_BLOCKS // 2)
        self.blocks.append(block)

    def as_arrays(self) -> dict[str, Any]:
        parts = {f.name: [getattr(block, f.name) for block in self.blocks] for f in fields(Block)}
        return parts | ({} if self.tail is None else {"tail": self.tail})

    @classmethod
    def from_arrays(cls, window: int, arrays: Mapping[str, Any]) -> "Tally":
        parts = zip(*(arrays[f.name] for f in fields(Block)), strict=True)
        return cls(window, [Block(int(count), *rest) for count, *rest in parts], arrays.get("tail"))
