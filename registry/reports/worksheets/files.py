"""Writes what a file's extension asks for: a result's worksheet, its plot, its points or its projection."""

from pathlib import Path

from registry import survey
from registry.errors import InputError, OutputError
from registry.formats.exports import survey_points
from registry.formats.output import whole_file
from registry.reports.worksheets import plot_of, worksheet
from registry.survey.results import Result

_SUFFIXES = (".txt", ".html", ".pdf", ".svg", ".csv", ".prj", ".wkt")


def check_name(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(
            f"{path.name}: the extension chooses what is written. Use one of {', '.join(_SUFFIXES)}."
        )
    if not path.parent.is_dir():
        raise OutputError(f"Cannot write {path}: there is no folder {path.parent}. Choose one that exists.")


def failed(result: Result) -> bool:
    """Whether the result is outside its tolerance. An open line that was asked for has none to meet."""
    if isinstance(result, survey.Adjustment):
        return not result.passed
    return not getattr(result, "within_tolerance", True)


def write(result: Result, path: Path) -> str:
    """Returns a sentence that says what was done."""
    suffix = path.suffix.lower()
    if (
        suffix == ".csv"
        and isinstance(result, survey.Traverse | survey.Levels | survey.Adjustment)
        and failed(result)
    ):
        return f"{path} was not written: the survey is outside its tolerance."
    content = _content(result, suffix)
    if content is None:
        raise InputError(f"This computation has nothing to write as {suffix}. Ask for .txt, .html or .pdf.")
    with whole_file(path) as temporary:
        temporary.write_bytes(content if isinstance(content, bytes) else content.encode())
    return f"Wrote {path}."


def _content(result: Result, suffix: str) -> str | bytes | None:
    from registry.reports.html import render_html
    from registry.reports.svg import render_svg
    from registry.reports.text import render_text

    match suffix, result:
        case ".txt", _:
            return render_text(worksheet(result)) + "\n"
        case ".html", _:
            return render_html(worksheet(result))
        case ".pdf", _:
            from registry.reports.pdf import render_pdf

            return render_pdf(worksheet(result))
        case ".svg", _:
            return render_svg(plot) if (plot := plot_of(worksheet(result))) else None
        case ".prj" | ".wkt", survey.Design():
            return result.prj if suffix == ".prj" else result.wkt
    return survey_points.points_csv(result) if suffix == ".csv" else None
