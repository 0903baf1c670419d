"""Makes a voice known to Festival and Speech Dispatcher, and undoes that."""

from .installer import Installed, install, installed_names, uninstall
from .places import Places

__all__ = ["Installed", "Places", "install", "installed_names", "uninstall"]
