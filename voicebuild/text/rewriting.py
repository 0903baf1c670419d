"""Runs one table of rewrite rules, as a single regular expression.

The word is read once, from the left. At each point the first rule whose left context, target and right
context follow is applied, and reading goes on after its target. festvox_templates/lts.scm does the same.
"""

import re
from collections.abc import Mapping, Sequence

from .grammar import Rule, Term
from .symbols import Symbols


class Rewriter:
    def __init__(self, rules: Sequence[Rule], symbols: Symbols, sonority: Mapping[str, int]) -> None:
        self._symbols, self._sonority = symbols, sonority
        # By group number: the rule, the group of its left context, and its output.
        self._actions: list[tuple[Rule, int, str | list[str | int]]] = []
        self._group_count = 0
        self._expression = re.compile("|".join([self._compile(rule) for rule in rules]) or "(?!)")

    def apply(self, word: str) -> str:
        return self._expression.sub(self._replacement, word)

    def fired(self, word: str) -> list[Rule]:
        return [self._actions[(match.lastindex or 1) - 1][0] for match in self._expression.finditer(word)]

    def _replacement(self, match: re.Match[str]) -> str:
        _, left, output = self._actions[match.lastindex - 1]  # type: ignore[operator]
        if isinstance(output, str):
            return match[left] + output
        return match[left] + "".join([part if isinstance(part, str) else match[part] for part in output])

    def _compile(self, rule: Rule) -> str:
        self._group_count += 1
        left_group = self._group_count
        variables: dict[str, int] = {}
        left, target, right = (
            "".join([self._term(term, variables) for term in terms])
            for terms in (rule.left, rule.target, rule.right)
        )
        output = [variables.get(name) or self._symbols.codes[name] for name in rule.output]
        constant = not variables.keys() & rule.output
        action = (rule, left_group, self._symbols.encode(rule.output) if constant else output)
        self._actions += [action] * (1 + len(variables))
        return f"({left}){target}" + (f"(?={right})" if right else "")

    def _term(self, term: Term, variables: dict[str, int]) -> str:
        if term.kind in "^$":
            return term.kind
        if term.kind == "<":
            return self._rising()
        members = self._any_of(term.members)
        if term.kind != "variable":
            return members if term.kind == "one" else members + term.kind
        if term.text in variables:
            return f"(?P=v{variables[term.text]})"
        self._group_count += 1
        variables[term.text] = self._group_count
        return f"(?P<v{self._group_count}>{members})"

    def _rising(self) -> str:
        steps = []
        for level in sorted(set(self._sonority.values()))[:-1]:
            here = [name for name, sonority in self._sonority.items() if sonority == level]
            higher = [name for name, sonority in self._sonority.items() if sonority > level]
            steps.append(f"(?<={self._any_of(here)})(?={self._any_of(higher)})")
        return "(?:" + ("|".join(steps) or "(?!)") + ")"

    def _any_of(self, names: Sequence[str]) -> str:
        # Runs are written as ranges, which compile several times faster.
        runs: list[list[str]] = []
        for code in sorted(self._symbols.encode(names)):
            if runs and ord(code) == ord(runs[-1][1]) + 1:
                runs[-1][1] = code
            else:
                runs.append([code, code])
        return "[" + "".join(re.escape(a) + (f"-{re.escape(b)}" if b != a else "") for a, b in runs) + "]"
