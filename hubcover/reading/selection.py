"""Chooses the sheet or column that holds each matrix, and reads it."""

from typing import NamedTuple

import numpy as np

from hubcover.dataset import MATRICES
from hubcover.errors import InputError, suggestion
from hubcover.reading.benchmark import read_benchmark
from hubcover.reading.catalog import Catalog, Entry
from hubcover.reading.columns import named_columns
from hubcover.reading.labels import matching_labels
from hubcover.reading.matrix import read_matrix
from hubcover.reading.nodes import has_coordinates, read_nodes
from hubcover.reading.options import option
from hubcover.reading.parts import Context, Matrix, Nodes, Parts, listed, quoted
from hubcover.reading.table import read_table
from hubcover.reading.unnamed import wanted
from hubcover.reading.vocabulary import Match, is_total, match


class _Choice(NamedTuple):
    entry: Entry
    column: int | None = None
    """In a long table; None for a matrix."""


def read_catalog(catalog: Catalog, context: Context) -> Parts:
    """The matrices and the list of nodes, wherever the source has them."""
    return _Selection(catalog, context).read()


class _Selection:
    def __init__(self, catalog: Catalog, context: Context) -> None:
        self._catalog, self._context = catalog, context
        self._chosen: dict[str, _Choice] = {}
        self._used: set[Entry] = set()

    def read(self) -> Parts:
        parts = self._read_benchmark() or self._read_by_name()
        parts.nodes = self._read_nodes(parts)
        catalog = self._catalog
        for entry in self._used:
            if entry.hidden:
                self._context.note(f"{entry.sheet.place} is hidden, but was read.")
        unused = [
            entry.name
            for entry in catalog.entries
            if entry not in self._used
            and (not catalog.is_folder or any(match(entry.title, k) for k in MATRICES))
        ]
        if unused:
            self._context.note(f"{catalog.place}: {catalog.noun}s that were not read: {listed(unused)}.")
        return parts

    def _read_benchmark(self) -> Parts | None:
        """A lone sheet that has neither a header nor names, and that no other file completes."""
        catalog = self._catalog
        if catalog.is_folder:
            return None
        entries = list(catalog.readable())
        if not entries and not any(entry.hidden for entry in catalog.entries):
            raise InputError(f"{catalog.place}: the file is empty.")
        if len(entries) != 1 or (
            len(catalog.entries) > 1 and catalog.named_for("flow") + catalog.named_for("distance")
        ):
            return None
        options, (entry,) = self._context.options, entries
        elsewhere = [
            name
            for name in (wanted("distance", self._context), options.nodes_from)
            if name and catalog.called(name)
        ]
        if entry.table or (not options.layout and (elsewhere or _has_names(entry))):
            return None
        self._used.add(entry)
        return read_benchmark(entry.sheet, self._context)

    def _read_by_name(self) -> Parts:
        for kind in MATRICES:
            if name := wanted(kind, self._context):
                self._chosen[kind] = self._named(kind, name)
        for kind in MATRICES:
            if not getattr(self._context.options, f"{kind}_from") and (choice := self._found(kind)):
                self._chosen[kind] = choice
        if "flow" not in self._chosen:
            catalog = self._catalog
            raise InputError(
                f"{catalog.place}: there is no flow among the {catalog.noun}s ({listed(catalog.names) or 'none'}). "
                f"Call one {'flow.csv' if catalog.is_folder else 'flow'}, or set {option('flow_from')}."
            )
        matrices, nodes = {}, None
        for entry in dict.fromkeys(choice.entry for choice in self._chosen.values()):
            self._used.add(entry)
            columns = {kind: choice.column for kind, choice in self._chosen.items() if choice.entry is entry}
            if entry.table:
                found = read_table(
                    entry.table, {k: c for k, c in columns.items() if c is not None}, self._context
                )
                matrices |= found.matrices
                nodes = nodes or found.nodes
            else:
                matrices |= {kind: read_matrix(entry.sheet, kind, self._context) for kind in columns}
        single = "table" if self._chosen["flow"].entry.table and len(self._catalog.entries) == 1 else None
        is_text = not self._catalog.is_folder and self._catalog.entries[0].sheet.delimiter
        layout = "folder" if self._catalog.is_folder else single or ("matrices" if is_text else "workbook")
        return Parts(layout, matrices, nodes)

    def _named(self, kind: str, name: str) -> _Choice:
        """What an option names: a column, a sheet or file, or both as in `Lanes!Tonnes`."""
        catalog, setting = self._catalog, f"{kind}_from"
        entry = catalog.called(name)
        if entry and len(catalog.entries) > 1:
            return self._within(entry, kind)
        tables = [(entry, entry.table) for entry in catalog.readable() if entry.table]
        holders = [entry for entry, table in tables if named_columns(table.labels, name)]
        if entry and not holders:
            return self._within(entry, kind)
        if "!" in name and not holders and (entry := catalog.called(name.rpartition("!")[0])):
            holders, name = [entry], name.rpartition("!")[2]
        if len(holders) > 1:
            choices = listed([f"{entry.name}!{name}" for entry in holders])
            raise InputError(
                f"{catalog.place}: several tables have that column. Set {option(setting)} to one of {choices}."
            )
        if holders and (table := holders[0].table):
            return _Choice(holders[0], table.column_of(kind, name))
        known = [label for _, table in tables for label in table.labels.values()]
        known += catalog.names if len(catalog.entries) > 1 or not known else []
        raise InputError(
            f"{catalog.place}: there is no sheet, file or column {quoted(name)}, which {option(setting)} names."
            f"{suggestion(name, known) or f' There are {listed(known, 12)}.'}"
        )

    def _within(self, entry: Entry, kind: str) -> _Choice:
        """The matrix or the column of an entry that is known to hold `kind`."""
        return _Choice(entry, entry.table.column_of(kind) if entry.table else None)

    def _found(self, kind: str) -> _Choice | None:
        """Where `kind` is, going by the names of sheets, then by the headings of columns, then by titles."""
        catalog = self._catalog
        taken = {choice.entry for choice in self._chosen.values()}
        named = [
            entry for entry in catalog.named_for(kind) if entry not in taken and len(catalog.entries) > 1
        ]
        if named:
            entry = self._one_of(named, kind)
            if match(entry.title, kind) == Match.PARTLY:
                self._context.note(f"The {kind} is read from {entry.sheet.place}.")
            return self._within(entry, kind)
        for choice in self._chosen.values():
            table = choice.entry.table
            if table and {_Choice(choice.entry, c) for c in table.columns_for(kind)} - set(
                self._chosen.values()
            ):
                return self._within(choice.entry, kind)
        if kind != "flow" and catalog.is_folder and (kind != "distance" or catalog.named_for("nodes")):
            return None  # other files are not opened for what the data can do without
        free = [entry for entry in catalog.readable() if entry not in taken]
        found = [
            entry
            for entry in free
            if (entry.table.columns_for(kind) if entry.table else _is_titled(entry, kind))
        ]
        if not found and kind == "flow":
            found = free if len(catalog.entries) == 1 else [entry for entry in free if entry.table]
        return self._within(self._one_of(found, kind), kind) if found else None

    def _one_of(self, entries: list[Entry], kind: str) -> Entry:
        if len(entries) == 1:
            return entries[0]
        catalog, names = self._catalog, listed([entry.name for entry in entries])
        if kind == "flow" and not any(entry.table for entry in entries):
            # Flows that differ by a factor have the same best network and the same cost per unit.
            flows = [self._try_flow(entry) for entry in entries]
            if all(_proportional(flows[0], flow) for flow in flows):
                largest = entries[int(np.argmax([flow.values.sum() for flow in flows if flow]))]
                self._context.note(
                    f"{catalog.place}: {names} are the same flows on different scales, which changes only the "
                    f"total cost. The largest is read; {option('flow_from')} chooses another."
                )
                return largest
        raise InputError(
            f"{catalog.place}: several {catalog.noun}s could hold the {kind}: {names}. Set {option(f'{kind}_from')} to one."
        )

    def _try_flow(self, entry: Entry) -> Matrix | None:
        try:
            return read_matrix(entry.sheet, "flow", Context(self._context.options))
        except InputError:
            return None

    def _read_nodes(self, parts: Parts) -> Nodes | None:
        catalog, name = self._catalog, self._context.options.nodes_from
        if name and name.casefold() == "none":
            return None
        if name:
            entry = catalog.called(name)
            if entry is None:
                raise InputError(
                    f"{catalog.place}: there is no sheet or file {quoted(name)}, which {option('nodes_from')} "
                    f"names.{suggestion(name, catalog.names)}"
                )
        else:
            found = [entry for entry in catalog.named_for("nodes") if entry not in self._used]
            if not found and not parts.nodes and not (catalog.is_folder and "distance" in parts.matrices):
                found = [e for e in catalog.readable() if e not in self._used and has_coordinates(e.sheet)]
            if not found:
                return parts.nodes
            entry = self._one_of([entry for entry in found if has_coordinates(entry.sheet)] or found, "nodes")
        self._used.add(entry)
        return read_nodes(entry.sheet, self._context)


def _has_names(entry: Entry) -> bool:
    labels = matching_labels(entry.sheet.head)
    return bool(labels and labels.header and not labels.header.cell(labels.column or 0).isdecimal())


def _is_titled(entry: Entry, kind: str) -> bool:
    """Whether the words above a matrix, or in its corner, say that it holds `kind` and nothing else."""
    labels = matching_labels(entry.sheet.head)
    if labels is None or labels.header is None:
        return False
    above = [row.contents()[0] for row in entry.sheet.head if row.number < labels.header.number]
    titles = [title for title in [*above, labels.header.cell(labels.column or 0)] if not is_total(title)]
    least = Match.SYNONYM if kind in ("cost", "time") else Match.PARTLY
    said = {other for other in MATRICES for title in titles if match(title, other)}
    return said == {kind} and any(match(title, kind) >= least for title in titles)


def _proportional(first: Matrix | None, second: Matrix | None) -> bool:
    if not first or not second or first.names != second.names or first.values.shape != second.values.shape:
        return False
    return np.allclose(
        first.values * second.values.sum(), second.values * first.values.sum(), rtol=1e-9, atol=0
    )
