"""Everything learned from a corpus, so that one recording can be labelled without the others."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .durations import Durations
from .mismatch import Norms
from .states import Emissions, Tying


class AcousticModel(NamedTuple):
    tying: Tying
    emissions: Emissions
    durations: Durations
    norms: Norms

    def to_arrays(self) -> dict[str, Any]:
        """Plain numeric arrays, as numpy.savez takes them."""
        return {
            f"{name}_{field}": np.asarray(value)
            for name, part in self._asdict().items()
            for field, value in part._asdict().items()
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> "AcousticModel":
        def part(name: str, kind: Any) -> Any:
            values = (arrays[f"{name}_{field}"] for field in kind._fields)
            return kind(*(value if value.ndim else value.item() for value in values))

        return cls(
            part("tying", Tying),
            part("emissions", Emissions),
            part("durations", Durations),
            part("norms", Norms),
        )
