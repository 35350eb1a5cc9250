"""Declarations on one line, for reports and snapshots."""

from collections.abc import Sequence

from semver_bot._surfaces.go.reading.terms import Term, spell, spell_signature
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.constants import operand_of
from semver_bot._surfaces.go.resolving.members import Member
from semver_bot._surfaces.go.resolving.package import Site
from semver_bot._surfaces.go.resolving.type_sets import type_set


def declare(build: Build, site: Site, with_value: bool = True) -> str:
    declaration, home = site.declaration, site.file.package
    name = declaration.name + spell_type_parameters(build.type_parameters(site), home)
    if declaration.sort == "func":
        return f"func {name}{spell_signature(build.written_type(site), home)}"
    if declaration.sort == "alias":
        return f"type {name} = {spell(build.written_type(site), home)}"
    if declaration.sort == "type":
        written = build.written_type(site)
        # Fields and methods are symbols of their own.
        in_brief = written.form == "struct" or (written.form == "interface" and not type_set(build, written).terms)
        return f"type {name} {written.form if in_brief else spell(written, home)}"
    operand = operand_of(build, site)
    type_ = "" if operand.untyped or operand.type.form == "unknown" else f" {spell(operand.type, home)}"
    value = f" = {operand.shown}" if declaration.sort == "const" and with_value else ""
    return f"{declaration.sort} {name}{type_}{value}"


def declare_member(member: Member, owner: str, home: str) -> str:
    if member.is_field:
        return spell(member.type, home) if member.is_embedded else f"{member.name} {spell(member.type, home)}"
    name = member.name + spell_type_parameters(member.type_parameters, home)
    return f"func ({'*' if member.needs_pointer else ''}{owner}) {name}{spell_signature(member.type, home)}"


def spell_type_parameters(parameters: Sequence[Term], home: str) -> str:
    listed = ", ".join(f"{parameter.key} {spell_constraint(parameter.inner, home)}" for parameter in parameters)
    return f"[{listed}]" if listed else ""


def spell_constraint(constraint: Term, home: str) -> str:
    is_bare_union = constraint.form == "interface" and [part.form for part in constraint.parts] == ["union"]
    return spell(constraint.inner if is_bare_union else constraint, home)


def instantiated(usage: str, parameters: Sequence[Term]) -> str:
    """`lib.Cache[K, V]`, as generic code of a caller would write it."""
    return f"{usage}[{', '.join(parameter.key for parameter in parameters)}]" if parameters else usage
