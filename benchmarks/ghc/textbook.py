"""A second opinion on one claim: the textbook abstract interpretation, sharing no code with rmbf.

It reads only what to_core.py writes, where every term is in parentheses and every name is bound once.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path

Names = frozenset[str]


@dataclass
class Lambda:
    params: list[str]
    body: Term


@dataclass
class Case:
    scrutinee: Term
    alternatives: list[Term]


@dataclass
class Apply:
    function: Term
    args: list[Term]


Term = str | Lambda | Case | Apply


@dataclass
class Definition:
    params: list[str]
    body: Term
    # The parameters of the functions around it, and a label for each let around it.
    outer: Names
    # The label and the body of its let.
    label: str = ""
    scope: Term = "0"


class Module:
    """All of a module's definitions, at any depth. A let reads as its body."""

    def __init__(self, core: Path) -> None:
        tokens = re.findall(r"`[^`]*`|Pack\{\d+,\d+\}|<\d+>|->|[\w']+|\S", core.read_text(encoding="utf-8"))
        self.tokens = ["end", *reversed(tokens)]
        self.definitions: dict[str, Definition] = {}
        self.read_definitions(frozenset())
        # Per import: its arity, and the positions that it needs or else None if it never returns.
        self.imports: dict[str, tuple[int, list[int] | None]] = {"abort": (0, None)}
        assumed = core.with_suffix(".assume.rmbf").read_text(encoding="utf-8")
        for name, params, body in re.findall(
            r"^(`[^`]*`|[\w']+)(\S*(?:, \S+)*) = (.*)$", assumed, re.MULTILINE
        ):
            needed = None if body == "0" else [int(n) - 1 for n in re.findall(r"x(\d+)", body)]
            self.imports[name] = (len(params.split()), needed)

    def until(self, end: str) -> list[str]:
        return list(iter(self.tokens.pop, end))

    def read_definitions(self, outer: Names) -> list[str]:
        names: list[str] = []
        while not names or self.tokens.pop() == ";":
            name, *params = self.until("=")
            self.definitions[name] = Definition(params, self.read_term(outer.union(params)), outer)
            names.append(name)
        return names

    def read_term(self, outer: Names) -> Term:
        token = self.tokens.pop()
        if token == "after_effect":
            return Apply(token, [self.read_term(outer)])
        if token != "(":
            return token
        term: Term
        match self.tokens.pop():
            case "let" | "letrec":
                label = f"let {self.tokens[-1]}"
                outer |= {label}
                names, term = self.read_definitions(outer), self.read_term(outer)
                self.definitions |= {
                    name: replace(self.definitions[name], label=label, scope=term) for name in names
                }
            case "\\":
                params = self.until(".")
                term = Lambda(params, self.read_term(outer.union(params)))
            case "case":
                term = Case(self.read_term(outer), [])
                while self.tokens[-1] != ")":
                    self.until("->")
                    term.alternatives.append(self.read_term(outer))
            case first:
                self.tokens.append(first)
                term = Apply(self.read_term(outer), [])
                while self.tokens[-1] != ")":
                    term.args.append(self.read_term(outer))
        self.tokens.pop()
        return term

    def is_strict(self, name: str, position: int) -> bool:
        """Whether a function needs its parameter at this position, or a let's body needs its variable."""
        name = name if name in self.definitions else f"`{name}`"
        it = self.definitions[name]
        term, variable = (it.body, it.params[position]) if it.params else (it.scope, it.label)
        iteration = Iteration(self, (name, it.label))
        while True:
            before, iteration.seen = set(iteration.ones), set()
            if iteration.may_return(term, frozenset([variable]), []):
                return False
            if iteration.ones == before:
                return True


class Iteration:
    """Ascends from 0 everywhere. A call is a name and the variables in its scope that are 0.

    The let variable in question is 0 only while its label is among those: a recursive call of the
    function around it makes a new one.
    """

    def __init__(self, module: Module, variable: tuple[str, str]) -> None:
        self.module, (self.variable, self.label) = module, variable
        self.ones: set[tuple[str, Names]] = set()
        # The calls that this round has evaluated.
        self.seen: set[tuple[str, Names]] = set()

    def may_return(self, term: Term, zeros: Names, args: list[bool]) -> bool:
        match term:
            case Lambda():
                return True
            case Case(scrutinee, alternatives):
                return self.may_return(scrutinee, zeros, []) and any(
                    self.may_return(it, zeros, []) for it in alternatives
                )
            case Apply(function, terms):
                return self.may_return(function, zeros, [self.may_return(it, zeros, []) for it in terms])
            case _ if term in zeros or (term == self.variable and self.label in zeros):
                return False
            case _ if term in self.module.definitions:
                return self.call(term, zeros, args)
        arity, needed = self.module.imports.get(term, (0, []))
        return len(args) < arity or (needed is not None and all(args[i] for i in needed))

    def call(self, name: str, zeros: Names, args: list[bool]) -> bool:
        it = self.module.definitions[name]
        params, body = it.params, it.body
        if isinstance(body, Lambda):
            params, body = params + body.params, body.body
        if len(args) < len(params):
            return True
        zeros = (zeros & it.outer).union(param for param, arg in zip(params, args, strict=False) if not arg)
        if (name, zeros) not in self.seen:
            self.seen.add((name, zeros))
            if self.may_return(body, zeros, []):
                self.ones.add((name, zeros))
        return (name, zeros) in self.ones
