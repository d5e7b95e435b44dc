"""A model, and the ways to get one."""

from __future__ import annotations

import os

from expressc import _lazy, _native
from expressc.errors import NoAttributeError, WrongValueError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from expressc._native import AnyInstance, Names, Path, Paths, SchemaLike
    from expressc.header import Header
    from expressc.reports import Diff, MigrationReport, Report


class file(_native.File):
    """A model. Without arguments, an empty one of IFC4."""

    def __new__(
        cls,
        schema: SchemaLike | None = None,
        schema_identifier: str | None = None,
        schema_version: Sequence[int] | None = None,
    ) -> file:
        version = [*schema_version, 0, 0, 0][:4] if schema_version else None
        return super().__new__(cls, _native.empty(schema_identifier or schema, version))

    @staticmethod
    def from_string(s: str | bytes, *, schema: SchemaLike | None = None) -> file:
        """The model in the text, or the bytes, of a file."""
        content = s.encode() if isinstance(s, str) else bytes(memoryview(s))
        return wrap(_native.read(content, schema, None, None, False))

    @property
    def header(self) -> Header:
        from expressc.header import Header

        return Header(self)

    def __getattr__(self, name: str) -> Callable[..., AnyInstance]:
        """`createIfcWall(...)` is `create_entity("IfcWall", ...)`."""
        entity = name.removeprefix("create").lstrip("_")
        if not name.startswith("create") or not entity:
            raise NoAttributeError(_lazy.lacking(f"file.{name}"))
        return lambda *args, **kwargs: self.create_entity(entity, *args, **kwargs)

    def write(
        self,
        path: Path,
        format: str | None = None,
        zipped: bool = False,
        *,
        config: Path | None = None,
    ) -> None:
        """Writes it as Part 21, as XML or in an archive: by the extension `format`, or the path's.

        `config` is a configuration file of ISO 10303-28, for XML. A file that exists keeps its
        content unless all goes well.
        """
        if zipped and "xml" in (format or os.path.splitext(path)[1]).lower():
            raise WrongValueError("an archive is written with Part 21 in it, and not with XML")
        os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
        _native.write(self, path, ".ifcZIP" if zipped else format, config)

    def validate(
        self,
        *,
        property_sets: bool = False,
        templates: Paths = (),
        global_ids: bool = False,
        agreements: bool = False,
        rules: Paths = (),
        ids: Paths = (),
        ignore: Names = (),
        strict: bool = False,
        baseline: Path | None = None,
        write_baseline: Path | None = None,
        jobs: int | None = None,
    ) -> Report:
        """Checks all that its schema states. The keywords are the flags of `expressc validate`,
        and `ids` adds the specifications of IDS files.
        """
        from expressc.reports import Report

        options = dict(
            property_sets=property_sets,
            templates=templates,
            global_ids=global_ids,
            agreements=agreements,
            rules=rules,
            ids=ids,
            ignore=ignore,
            strict=strict,
            baseline=baseline,
            write_baseline=write_baseline,
            jobs=jobs,
        )
        return Report(_native.validate(self, options))

    def check_ids(
        self,
        spec: Paths,
        *,
        ignore: Names = (),
        baseline: Path | None = None,
        write_baseline: Path | None = None,
        jobs: int | None = None,
    ) -> Report:
        """Checks it against IDS files, and nothing else, as `expressc ids` does."""
        from expressc.reports import Report

        options = dict(
            without_schema=True,
            ids=spec,
            ignore=ignore,
            baseline=baseline,
            write_baseline=write_baseline,
            jobs=jobs,
        )
        return Report(_native.validate(self, options))

    def check_concepts(
        self,
        mvd: Path,
        *,
        concept_templates: Paths = (),
        exchange: str | None = None,
        require_all: bool = False,
        ignore: Names = (),
    ) -> Report:
        """Checks it against a model view in mvdXML, as `expressc concepts` does."""
        from expressc.reports import Report

        return Report(
            _native.check_concepts(self, mvd, concept_templates, exchange, require_all, ignore)
        )

    def migrate(self, to: SchemaLike, *, mapping: Paths = ()) -> tuple[file, MigrationReport]:
        """A copy of it in another schema. Loss is no error, so look at the report's `ok`."""
        from expressc.reports import MigrationReport

        contents, text, json = _native.migrate(self, to, mapping)
        return wrap(contents), MigrationReport(text, json)


def wrap(contents: _native.Contents) -> file:
    return _native.File.__new__(file, contents)


def open(
    path: Path,
    format: str | None = None,
    should_stream: bool = False,
    readonly: bool = False,
    *,
    schema: SchemaLike | None = None,
    encoding: str | None = None,
    short_names: Path | None = None,
    discard_unreadable: bool = False,
) -> file:
    """Opens a model as Part 21 or XML, plain or packed, by `schema` or the one its header names.

    A damaged file is read as far as it can be, with a `Notice`. It can be written again only if
    `discard_unreadable` accepts the loss. `format`, `should_stream` and `readonly` are taken for the
    sake of IfcOpenShell's scripts, and change nothing: the content tells the format.
    """
    return wrap(_native.read(os.fsdecode(path), schema, encoding, short_names, discard_unreadable))


#: For each schema, the file of what `create_entity` made, as long as any of that is in use.
_loose: dict[SchemaLike | None, Callable[[], file | None]] = {}


def create_entity(
    type: str, schema: SchemaLike | None = None, *args: Any, **kwargs: Any
) -> AnyInstance:
    """An instance or a value in none of your files. A file's `add` takes a copy of it."""
    import weakref

    home = (_loose[schema]() if schema in _loose else None) or file(schema)
    _loose[schema] = weakref.ref(home)
    return home.create_entity(type, *args, **kwargs)


def diff(
    old: SchemaLike,
    new: SchemaLike,
    *,
    entity: str | None = None,
    impact: file | None = None,
    property_sets: bool = False,
) -> Diff:
    """What changed between two schemas. The keywords are the flags of `expressc diff`."""
    from expressc.reports import Diff

    return Diff(_native.diff(old, new, entity, impact, property_sets))
