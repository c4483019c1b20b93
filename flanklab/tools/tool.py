"""What a tool has to say of itself, so that one command, one route and one page can serve them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar

from flanklab.model.results import ToolResult
from flanklab.model.sources import Sources
from flanklab.readers.validation import validated
from flanklab.schema import InputDocument

if TYPE_CHECKING:
    import matplotlib.axes
    import matplotlib.figure

# These are for annotations alone, so that a tool loads Matplotlib only when it draws.
Axes: TypeAlias = "matplotlib.axes.Axes"
SubFigure: TypeAlias = "matplotlib.figure.SubFigure"

_Case = TypeVar("_Case", bound=InputDocument)
_Result = TypeVar("_Result", bound=ToolResult)


@dataclass(frozen=True)
class Table:
    """A table of text, with numbers already rounded. The first column names the row."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Plot:
    """A titled plot. `draw` adds axes to an empty part of a figure, 10 inches wide and with constrained layout."""

    title: str
    draw: Callable[[SubFigure], None]
    height_inches: float = 3.6


@dataclass(frozen=True)
class Export(Generic[_Case, _Result]):
    """A file beside the result. Its name is the last step of its route."""

    name: str
    label: str
    content: Callable[[_Case, _Result], bytes]


@dataclass(frozen=True, kw_only=True)
class Tool(Generic[_Case, _Result]):
    title: str
    # One sentence, for the page and the API's manual.
    purpose: str
    # The first of its schema's examples is what the page opens with.
    case: type[_Case]
    result: type[_Result]
    compute: Callable[[_Case, Sources], _Result]
    # The answer in a few sentences, ahead of the tables.
    findings: Callable[[_Case, _Result], Sequence[str]]
    tables: Callable[[_Case, _Result], Sequence[Table]]
    plots: Callable[[_Case, _Result], Sequence[Plot]]
    exports: Sequence[Export[_Case, _Result]] = ()
    # A tool has a reader of its own only where plain validation will not do.
    read: Callable[[Any, Sources], _Case] | None = None

    def run(self, document: Any, sources: Sources) -> tuple[_Case, _Result]:
        case = self.read(document, sources) if self.read else validated(self.case, document)
        return case, self.compute(case, sources)


AnyTool = Tool[Any, Any]
