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
        # By group number: the rule, the group of its target if it has one, and its output.
        self._actions: dict[int, tuple[Rule, int, str | list[str | int]]] = {}
        self._group_count = 0
        self._expression = re.compile("|".join([self._compile(rule) for rule in rules]) or "(?!)")
        self._needed = self._needed_symbols(rules)

    def apply(self, word: str) -> str:
        if self._needed and not self._needed.search(word):
            return word
        return self._expression.sub(self._replacement, word)

    def fired(self, word: str) -> list[Rule]:
        return [self._actions[match.lastindex or 0][0] for match in self._expression.finditer(word)]

    def _needed_symbols(self, rules: Sequence[Rule]) -> re.Pattern[str] | None:
        """Where each rule changes a few particular symbols, most words can skip the table."""
        last = [rule.target[-1] for rule in rules if rule.target]
        if not rules or len(last) < len(rules) or any(term.kind != "one" for term in last):
            return None
        return re.compile(self._any_of(list({name for term in last for name in term.members})))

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
        action = (rule, target_group, self._symbols.encode(rule.output) if constant else output)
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
        for code in sorted(self._symbols.encode(names)):
            if runs and ord(code) == ord(runs[-1][1]) + 1:
                runs[-1][1] = code
            else:
                runs.append([code, code])
        return "[" + "".join(re.escape(a) + (f"-{re.escape(b)}" if b != a else "") for a, b in runs) + "]"
