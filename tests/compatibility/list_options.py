"""Prints each command, option and choice of whichever kit is on the path."""

import argparse
from importlib import import_module

from voicebuild.cli.main import COMMANDS


def show(command, parser):
    print(command)
    for action in parser._actions:
        for option in action.option_strings:
            print(command, option)
            for choice in action.choices or ():
                print(command, option, choice)
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                show(f"{command} {name}", inner)


for name in COMMANDS:
    import_module(f"voicebuild.cli.{name.replace('-', '_')}").add_arguments(
        parser := argparse.ArgumentParser()
    )
    show(name, parser)
