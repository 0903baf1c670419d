"""The listener's settings as Speech Dispatcher sends them, and what they mean for the voice."""

from typing import NamedTuple

from ..text.normalize import PUNCTUATION_MODES

_CHOICES = {
    "punctuation_mode": PUNCTUATION_MODES,
    "spelling_mode": ("off", "on"),
    "cap_let_recogn": ("none", "spell", "icon"),
}


class Preferences(NamedTuple):
    """The names are the protocol's, and the numbers run from -100 to 100."""

    rate: int = 0
    pitch: int = 0
    pitch_range: int = 0
    volume: int = 100
    punctuation_mode: str = "none"
    spelling_mode: str = "off"
    cap_let_recogn: str = "none"

    def changed(self, name: str, value: str) -> "Preferences":
        """Raises ValueError for a bad value. Other names, such as the language, change nothing."""
        if name not in self._fields:
            return self
        if name in _CHOICES and value not in _CHOICES[name]:
            raise ValueError(value)
        return self._replace(**{name: value if name in _CHOICES else int(value)})  # type: ignore[arg-type]

    def factors(self) -> dict[str, float]:
        """Equal steps sound equal: each scale is in ratios, and the rate reaches further up than down."""
        rate, pitch, volume = (
            max(-100, min(value, 100)) / 100 for value in (self.rate, self.pitch, self.volume)
        )
        return {"rate": (3 if rate > 0 else 2) ** rate, "pitch": 2**pitch, "volume": (volume + 1) / 2}
