"""What a check, a migration or a diff found. Each prints as on the command line, and is a table in
a notebook. The fields are those of the command line's JSON.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from expressc import _native
from expressc._tables import table

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

    _Row = TypeVar("_Row", bound=DataclassInstance)

Format = Literal["text", "json", "sarif", "html", "csv", "bcf"]
Breaks = Literal["no", "maybe", "yes"]

__all__ = [
    "Change",
    "Diff",
    "Finding",
    "MigrationEntry",
    "MigrationReport",
    "Report",
    "Specification",
]


def _rows(kind: type[_Row], objects: Iterable[Mapping[str, Any]]) -> list[_Row]:
    names = {it.name for it in fields(kind)}
    return [kind(**{name: it[name] for name in names & it.keys()}) for it in objects]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One fault. `model.by_id(finding.id)` is its instance, if it has one."""

    kind: str
    rule: str | None = None
    severity: Literal["error", "warning"] = "error"
    id: int | None = None
    line: int | None = None
    entity: str | None = None
    message: str
    #: Attributes that tell a person which instance it is.
    identity: Mapping[str, str] = field(default_factory=dict, hash=False)
    #: For a global rule, the ids of the instances at fault.
    offenders: Sequence[int] = field(default=(), hash=False)
    link: str | None = None
    rule_text: str | None = None
    help: str | None = None


_FINDING_COLUMNS = ("severity", "rule", "id", "entity", "line", "message")


@dataclass(frozen=True, kw_only=True)
class Specification:
    """How a model fares with one specification of an IDS."""

    name: str
    status: str
    #: How many instances it applies to, and how many of those fail.
    applicable: int
    failed: int
    #: The `rule` of its findings.
    rule: str
    file: str
    identifier: str | None = None


class Report:
    """The findings of `validate`, `check_ids` or `check_concepts`."""

    def __init__(self, native: _native.NativeReport) -> None:
        self._native = native

    @cached_property
    def _json(self) -> dict[str, Any]:
        parsed: dict[str, Any] = json.loads(self.to_json())
        return parsed

    @property
    def ok(self) -> bool:
        """Whether the model passes. Warnings count only with `strict`."""
        return self._native.ok

    @property
    def error(self) -> str | None:
        """Why the check could not be made completely, if it could not."""
        return self._json.get("error")

    @property
    def baseline(self) -> Mapping[str, int] | None:
        """With a baseline, how many of its findings are still there (`known`), or are `gone`."""
        return self._json.get("baseline")

    @cached_property
    def findings(self) -> list[Finding]:
        return _rows(Finding, self._json["findings"])

    @cached_property
    def specifications(self) -> list[Specification]:
        return _rows(Specification, self._json.get("specifications", ()))

    def to_text(self, *, all: bool = False) -> str:
        """A few findings of each rule, or `all`."""
        return self._native.render("text", all).decode()

    def to_json(self) -> str:
        return self._native.render("json", True).decode()

    def to_html(self) -> str:
        """A page that stands alone."""
        return self._native.render("html", True).decode()

    def write(self, path: _native.Path, format: Format | None = None) -> None:
        """Writes all its findings in `format`, or else in that of the path's extension."""
        extension = os.path.splitext(path)[1][1:].lower()
        name = format or {"txt": "text", "htm": "html", "bcfzip": "bcf"}.get(extension, extension)
        _native.save(path, self._native.render(name, True))

    def __str__(self) -> str:
        return self.to_text().rstrip()

    def __repr__(self) -> str:
        return f"<expressc.reports.Report {self._summary()}>"

    def _summary(self) -> str:
        verdict = self.error or ("passes" if self.ok else "fails")
        return f"{self._json['file']}: {verdict}; findings: {len(self.findings)}"

    def _repr_html_(self) -> str:
        findings = table(self._summary(), _FINDING_COLUMNS, self.findings)
        if not self.specifications:
            return findings
        columns = ("name", "status", "applicable", "failed")
        return table("Specifications", columns, self.specifications) + findings


@dataclass(frozen=True, kw_only=True)
class MigrationEntry:
    """What became of some instances of an entity, or of one of their attributes."""

    outcome: str
    entity: str
    attribute: str | None = None
    reason: str
    count: int
    ids: Sequence[int] = field(default=(), hash=False)


class MigrationReport:
    """What `migrate` kept, adapted and lost."""

    def __init__(self, text: str, json_text: str) -> None:
        self._text, self._json_text = text, json_text
        parsed = json.loads(json_text)
        #: Whether nothing is lost, and the new model has no finding that the old one lacked.
        self.ok: bool = parsed["clean"]
        #: The numbers `source`, `kept`, `adapted`, `lost`, `added` and `result`.
        self.instances: Mapping[str, int] = parsed["instances"]
        self.lost_values: int = parsed["lost_values"]
        self.entries: list[MigrationEntry] = _rows(MigrationEntry, parsed["entries"])
        self.new_findings: list[Finding] = _rows(Finding, parsed["new_findings"])

    def to_json(self) -> str:
        return self._json_text

    def __str__(self) -> str:
        return self._text.rstrip()

    def __repr__(self) -> str:
        return f"<expressc.reports.MigrationReport {self._summary()}>"

    def _summary(self) -> str:
        return ", ".join(f"{name}: {count}" for name, count in self.instances.items())

    def _repr_html_(self) -> str:
        columns = ("outcome", "entity", "attribute", "count", "reason")
        html = table(self._summary(), columns, self.entries)
        if self.new_findings:
            html += table("New findings", _FINDING_COLUMNS, self.new_findings)
        return html


@dataclass(frozen=True, kw_only=True)
class Change:
    """One difference between two schemas."""

    kind: str
    path: str
    message: str | None = None
    breaks_files: Breaks
    breaks_rust: Breaks | None = None
    #: For a property set, what was there and what is.
    old: str | None = None
    new: str | None = None
    #: With `impact`, the ids of the instances that it touches.
    instances: Sequence[int] = field(default=(), hash=False)


class Diff:
    """The result of `expressc.diff`."""

    def __init__(self, rendered: _native.Rendered) -> None:
        self._rendered = rendered
        parsed = json.loads(rendered["json"])
        #: The names of the schemas.
        self.old: str = parsed["old"]
        self.new: str = parsed["new"]
        self.changes: list[Change] = _rows(Change, parsed["changes"])
        self.can_break_files: bool = rendered["can_break_files"]
        self.can_break_rust: bool = rendered["can_break_rust"]

    def to_json(self) -> str:
        return self._rendered["json"]

    def to_markdown(self) -> str:
        return self._rendered["markdown"]

    def to_html(self) -> str:
        """A page that stands alone. A diff of property sets has none."""
        if self._rendered["html"] is None:
            raise ValueError("a diff of property sets has the formats text, Markdown and JSON")
        return self._rendered["html"]

    def __str__(self) -> str:
        return self._rendered["text"].rstrip()

    def __repr__(self) -> str:
        return f"<expressc.reports.Diff {self._summary()}>"

    def _summary(self) -> str:
        return f"{self.old} to {self.new}; changes: {len(self.changes)}"

    def _repr_html_(self) -> str:
        details = ("old", "new") if self._rendered["html"] is None else ("message",)
        return table(self._summary(), ("kind", "path", *details, "breaks_files"), self.changes)
