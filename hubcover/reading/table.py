"""Reads a long table: origin, destination and values, with a row to a pair of nodes."""

from array import array
from collections.abc import Mapping, Sequence

import numpy as np

from hubcover.dataset import Floats, Indices, name_key
from hubcover.errors import InputError
from hubcover.reading.columns import records
from hubcover.reading.coordinates import check_degrees
from hubcover.reading.numbers import Cells, parse_numbers
from hubcover.reading.options import option
from hubcover.reading.parts import (
    Context,
    Matrix,
    Nodes,
    Parts,
    check_size,
    clean_name,
    counted,
    key_of,
    listed,
    quoted,
)
from hubcover.reading.sheets import DIAGONAL_MARKS, Row, is_number
from hubcover.reading.square import MISSING_FLOW_ADVICE, fill_flow
from hubcover.reading.table_header import TableHeader
from hubcover.reading.unnamed import wanted
from hubcover.reading.vocabulary import Match, is_total, match

_TOTAL = -1
_BLANK = -2


class Table:
    """The rows of a long table. `kinds` says what each column that is to be read holds."""

    def __init__(self, header: TableHeader, kinds: Mapping[int, str], context: Context) -> None:
        self._header, self._sheet, self._context = header, header.sheet, context
        self._names: list[str] = []
        self._node_by_key: dict[str, int] = {}
        self._node_by_cell = {"": _BLANK}
        self._numbers = array("q")
        texts: dict[int, list[str]] = {column: [] for column in kinds}
        self._origins, self._destinations = self._in_node_order(self._read(texts))
        for row in np.flatnonzero(self._origins == self._destinations):
            for cells in texts.values():
                if cells[row].casefold() in DIAGONAL_MARKS:
                    cells[row] = ""
        blocks = [self._cells(column, kinds[column], cells) for column, cells in texts.items()]
        self._values = dict(zip(texts, parse_numbers(blocks, self._sheet, context), strict=True))

    def _cells(self, column: int, kind: str, texts: list[str]) -> Cells:
        return Cells(kind, texts, lambda row: self._at(row, column))

    def _read(self, texts: dict[int, list[str]]) -> Indices:
        header, node_by_cell = self._header, self._node_by_cell
        origin, destination = header.origin, header.destination
        ends, totals, remarks = array("q"), [], []
        for row in records(self._sheet, header.row, header.first_row, [origin, destination, *texts]):
            cells = row.cells
            if not (cells[origin] and cells[destination]):
                (totals if self._is_total(row) else remarks).append(row)
                continue
            start, end = node_by_cell.get(cells[origin]), node_by_cell.get(cells[destination])
            if start is None or end is None:
                if not any(cells[column] for column in texts) and cells[origin].endswith(":"):
                    continue  # a footnote such as "Source:" and a name
                start, end = self._node(cells[origin]), self._node(cells[destination])
            if start == _TOTAL or end == _TOTAL:
                totals.append(row)
                continue
            ends.extend((start, end))
            self._numbers.append(row.number)
            for column, found in texts.items():
                found.append(cells[column])
        if not ends:
            raise InputError(f"{self._sheet.place}: the table has no rows below its header.")
        for row in remarks:
            self._check_remark(row, texts)
        if totals:
            more = f", like {len(totals) - 1:,} more" if len(totals) > 1 else ""
            self._context.note(f"{self._sheet.at(totals[0].number)} is left out as totals{more}.")
        return np.array(ends).reshape(-1, 2).T

    def _node(self, cell: str) -> int:
        if cell not in self._node_by_cell:
            name = clean_name(cell)
            node = (
                _TOTAL if is_total(name) else self._node_by_key.setdefault(name_key(name), len(self._names))
            )
            if node == len(self._names):
                self._names.append(name)
                check_size(len(self._names), self._sheet.place)
            self._node_by_cell[cell] = node
        return self._node_by_cell[cell]

    def _is_total(self, row: Row) -> bool:
        """Whether a row without a whole pair is a total, or Excel's subtotal such as "Boston Total"."""
        label = row.cells[row.filled()[0]]
        return is_total(label) or is_total(label.rpartition(" ")[2])

    def _check_remark(self, row: Row, texts: Mapping[int, list[str]]) -> None:
        """A row without a whole pair may be a footnote, or an unnamed total below the table."""
        header = self._header
        name = row.cells[header.origin] or row.cells[header.destination]
        has_values = any(is_number(row.cells[column]) for column in texts)
        if has_values and not name and row.number > self._numbers[-1]:
            self._context.note(f"{self._sheet.at(row.number)} names no nodes, and is left out as totals.")
        elif has_values or key_of(name) in self._node_by_key:
            end, column = (
                ("destination", header.destination) if row.cells[header.origin] else ("origin", header.origin)
            )
            raise InputError(
                f"{self._sheet.at(row.number, column)}: the {end} is missing. Name it in every row, "
                "also where cells were merged."
            )

    def _in_node_order(self, ends: Indices) -> Indices:
        """Numbers the nodes by value if all names are whole numbers, else as they first occur as origins."""
        nodes, first = np.unique(ends.ravel(), return_index=True)
        order = nodes[np.argsort(first)].tolist()
        if all(self._names[node].isdecimal() for node in order):
            order.sort(key=lambda node: float(self._names[node]))
        rank = np.zeros(len(self._names), dtype=np.int64)
        rank[order] = np.arange(len(order))
        self.names = tuple(self._names[node] for node in order)
        return rank[ends]

    def _at(self, row: int, column: int) -> str:
        return self._sheet.at(self._numbers[row], column)

    def _pair(self, row: int) -> str:
        return (
            f"from {quoted(self.names[self._origins[row]])} to {quoted(self.names[self._destinations[row]])}"
        )

    def raw(self, column: int) -> Floats:
        """A column as a matrix, unchecked, with NaN for the pairs that have no value."""
        values, given = np.full((len(self.names),) * 2, np.nan), ~np.isnan(self._values[column])
        values[self._origins[given], self._destinations[given]] = self._values[column][given]
        return values

    def matrix(self, column: int, kind: str) -> Matrix:
        """A column as the matrix of `kind`."""
        negative = self._values[column] < 0
        if negative.any():
            row = int(negative.argmax())
            raise InputError(f"{self._at(row, column)}: the {kind} is negative. It must be 0 or more.")
        values = self._flow(column) if kind == "flow" else self._measure(column, kind)
        heading = quoted(self._header.row.cell(column)) if self._header.row else column + 1
        return Matrix(self.names, values, f"{self._sheet.place}, column {heading}", form="table")

    def _flow(self, column: int) -> Floats:
        values, size, place = self._values[column], len(self.names), self._sheet.place
        blank = np.isnan(values)
        missing = blank & (self._origins != self._destinations)
        if missing.any() and not self._context.options.missing_flow:
            row = int(missing.argmax())
            raise InputError(
                f"{self._at(row, column)}: the flow {self._pair(row)} is missing. {MISSING_FLOW_ADVICE}"
            )
        pairs = (self._origins * size + self._destinations)[~blank]
        rows = np.bincount(pairs, minlength=size**2).reshape(size, size)
        flow = np.bincount(pairs, values[~blank], size**2).astype(np.float64).reshape(size, size)
        if rows.max() > 1:
            row = int((rows[self._origins, self._destinations] > 1).argmax())
            self._context.note(
                f"{place}: the flows of repeated pairs are summed ({counted(np.count_nonzero(rows > 1), 'pair')}, "
                f"such as {self._pair(row)} in row {self._numbers[row]})."
            )
        absent = (rows == 0) & ~np.eye(size, dtype=bool)
        if absent.any() and not self._context.options.missing_flow:
            one_way = np.count_nonzero(absent | absent.T) == size * (size - 1)
            advice = f" If each flow holds in both directions, set {option('missing_flow')} to mirror."
            self._context.note(
                f"{place}: pairs without a row have no flow ({np.count_nonzero(absent):,} of "
                f"{size * (size - 1):,}).{advice if one_way else ''}"
            )
        flow[absent] = np.nan
        return np.nan_to_num(fill_flow(flow, self._context))

    def _measure(self, column: int, kind: str) -> Floats:
        """A distance, cost or time. One that is given in one direction only holds in both."""
        values, matrix = self._values[column], self.raw(column)
        kept = matrix[self._origins, self._destinations]
        if (clash := _differing(values, kept)) is not None:
            same_pair = (self._origins == self._origins[clash]) & (
                self._destinations == self._destinations[clash]
            )
            other = int((same_pair & (values == kept[clash])).argmax())
            raise InputError(
                f"{self._at(other, column)}: the {kind} {self._pair(clash)} is {kept[clash]:.10g} here, but "
                f"{values[clash]:.10g} in row {self._numbers[clash]}. Make them agree."
            )
        np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal()))
        absent = np.isnan(matrix)
        blank = absent[self._origins, self._destinations]
        if np.count_nonzero(~absent & ~absent.T) == len(matrix):  # no pair has both, so blanks are by design
            blank &= absent[self._destinations, self._origins]
        if blank.any():
            row = int(blank.argmax())
            raise InputError(f"{self._at(row, column)}: the {kind} {self._pair(row)} is missing. Fill it in.")
        if mirrored := np.count_nonzero(absent & ~absent.T):
            self._context.note(
                f"{self._sheet.place}: a {kind} that is given in one direction only holds in both "
                f"({counted(mirrored, 'pair')})."
            )
        return np.where(absent, matrix.T, matrix)

    def nodes(self, columns: Sequence[int], geographic: bool) -> Nodes:
        """The nodes with their coordinates, from the x and y columns of the origin and of the destination."""
        nodes, count = np.concatenate([self._origins, self._destinations]), len(self._origins)
        given = np.column_stack(
            [np.concatenate([self._values[c] for c in columns[axis::2]]) for axis in (0, 1)]
        )

        def locate(row: int, axis: int) -> str:
            return self._at(row % count, columns[row // count * 2 + axis])

        if np.isnan(given).any():
            raise InputError(
                f"{locate(*np.argwhere(np.isnan(given))[0])}: the coordinate is missing. Fill it in."
            )
        if geographic:
            check_degrees(given, locate)
        coordinates = given[np.unique(nodes, return_index=True)[1]]
        for axis in (0, 1):
            if (clash := _differing(given[:, axis], coordinates[nodes, axis])) is not None:
                raise InputError(
                    f"{locate(clash, axis)}: {quoted(self.names[nodes[clash]])} has other coordinates in "
                    "another row. Make them agree, or give two places two names."
                )
        return Nodes((self.names,), coordinates, geographic, self._sheet.place)


def _differing(values: Floats, others: Floats) -> int | None:
    """The first position at which both are given and differ by more than rounding in the last digits."""
    differs = np.abs(values - others) > 1e-9 * np.abs(values)
    return int(differs.argmax()) if differs.any() else None


def read_table(header: TableHeader, columns: Mapping[str, int], context: Context) -> Parts:
    """The matrices in the given columns of a table with a header, and any coordinates that it has."""
    axes, geographic = (None if context.options.nodes_from else header.coordinate_columns()) or ([], False)
    kinds = {column: kind for kind, column in columns.items()}
    table = Table(header, kinds | dict.fromkeys(axes, "degrees" if geographic else "coordinate"), context)
    labels, place = header.labels, header.sheet.place
    guessed = [
        f"{quoted(labels[column])} as the {kind}"
        for kind, column in columns.items()
        if match(labels.get(column, kind), kind) < Match.ITSELF and not wanted(kind, context)
    ]
    if guessed:
        context.note(f"{place}: read column {', '.join(guessed)}.")
    if unused := [label for column, label in labels.items() if column not in [*kinds, *axes]]:
        context.note(f"{place}: columns that were not read: {listed(unused)}.")
    matrices = {kind: table.matrix(column, kind) for kind, column in columns.items()}
    return Parts("table", matrices, table.nodes(axes, geographic) if axes else None)
