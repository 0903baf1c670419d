"""Runs one table of rewrite rules, as a single regular expression.

The word is read once, from the left. At each point the first rule whose left context, target and right
context follow is applied, and reading goes on after its target. lts.scm.j2 does the same.
Many words can be rewritten at once, one on each line.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from .grammar import Rule, Term
from .symbols import Symbols


class _Action(NamedTuple):
    rule: Rule
    target_group: int  # 0 if the rule only inserts
    output: str | list[str | int]  # symbols, or symbols and the groups of variables


class Rewriter:
    def __init__(self, rules: Sequence[Rule], symbols: Symbols, sonority: Mapping[str, int]) -> None:
        self._symbols, self._sonority = symbols, sonority
        self._actions: dict[int, _Action] = {}  # by group number
        self._group_count = 0
        self._expression = re.compile(self._choice(rules), re.MULTILINE)
        self.apply = self._fastest_way(rules)

    def fired(self, word: str) -> list[Rule]:
        return [self._actions[match.lastindex or 0].rule for match in self._expression.finditer(word)]

    def _fastest_way(self, rules: Sequence[Rule]) -> Callable[[str], str]:
        """Where all rules insert the same thing, `re` need not call back to Python for each."""
        if len({tuple(rule.output) for rule in rules}) == 1 and all(map(_only_divides, rules)):
            choice = self._expression.pattern.replace("()", "")
            stretches = re.compile(f".*?(?:{choice})|.+", re.MULTILINE | re.DOTALL).findall
            insert = self._symbols.encode(rules[0].output).join
            return lambda text: insert(stretches(text))
        return partial(self._expression.sub, self._replacement)

    def _choice(self, rules: Sequence[Rule]) -> str:
        choice = "|".join([self._compile(rule) for rule in rules]) or "(?!)"
        # Inside a word, a look at the next two symbols rules out most places at once.
        firsts: list[str] = []
        seconds: list[str] = []
        alone: list[str] = []
        for rule in rules:
            first, *rest = [term for term in rule.left + rule.target + rule.right if term.kind != "<"]
            if first.kind in ("?", "*", "$"):
                return choice
            if first.kind != "^" and rest and rest[0].kind in ("one", "variable"):
                firsts, seconds = firsts + first.members, seconds + rest[0].members
            elif first.kind != "^" and rest and rest[0].kind == "$":
                firsts += first.members
            else:
                alone += first.members
        guards = ["^", self._any_of(alone)] if alone else ["^"]
        if firsts:
            guards.append(self._any_of(firsts) + (f"(?:{self._any_of(seconds)}|$)" if seconds else "$"))
        return f"(?={'|'.join(guards)})(?:{choice})"

    def _replacement(self, match: re.Match[str]) -> str:
        _, target, output = self._actions[match.lastindex]  # type: ignore[index]
        if not isinstance(output, str):
            output = "".join([part if isinstance(part, str) else match[part] for part in output])
        return match[0].removesuffix(match[target]) + output if target else match[0] + output

    def _compile(self, rule: Rule) -> str:
        # No group opens a rule if that can be helped: `re` then passes over it by its first symbol alone.
        variables: dict[str, int] = {}
        groups_before = self._group_count
        left = "".join([self._term(term, variables) for term in rule.left])
        self._group_count += 1
        target_group = self._group_count if rule.target else 0
        target, right = (
            "".join([self._term(t, variables) for t in terms]) for terms in (rule.target, rule.right)
        )
        output = [variables.get(name) or self._symbols.codes[name] for name in rule.output]
        constant = not variables.keys() & rule.output
        action = _Action(rule, target_group, self._symbols.encode(rule.output) if constant else output)
        self._actions |= dict.fromkeys(range(groups_before + 1, self._group_count + 1), action)
        return f"{left}({target})" + (f"(?={right})" if right else "")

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
        for code in sorted(set(self._symbols.encode(names))):
            if runs and ord(code) == ord(runs[-1][1]) + 1:
                runs[-1][1] = code
            else:
                runs.append([code, code])
        return "[" + "".join(re.escape(a) + (f"-{re.escape(b)}" if b != a else "") for a, b in runs) + "]"


def _only_divides(rule: Rule) -> bool:
    """Whether the rule only inserts, and never at the end of a word."""
    has_variables = any(term.kind == "variable" for term in rule.left + rule.right)
    return not rule.target and not has_variables and any(term.kind == "one" for term in rule.right)
