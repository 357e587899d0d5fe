"""Results that show as a table: plain text in a terminal, and HTML in a notebook."""

from collections.abc import Sequence
from html import escape


class Table:
    """A subclass gives `_rows`, the header first, and perhaps a `_note`."""

    def _rows(self) -> Sequence[Sequence[str]]:
        raise NotImplementedError

    def _note(self) -> str:
        return ""

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([*lines, self._note()]).rstrip()

    def _repr_html_(self) -> str:
        header, *body = ([escape(cell) for cell in row] for row in self._rows())
        head = "".join(f'<th scope="col">{cell}</th>' for cell in header)
        rows = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in body)
        note = f"<p>{escape(self._note())}</p>" if self._note() else ""
        return f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>{note}"
