"""The manual's examples work, and the manual covers the program."""

import re
import shlex

import pytest
import typer

from registry.cli import application
from tests.command_reference import PAGE as REFERENCE, leaves, reference
from tests.conftest import Command, database_name
from tests.shared import PROJECT

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
# These never end, wait for typing, or download. Their options are still checked.
NOT_RUN = re.compile(r"monuments (serve|demo$|user add|grids fetch)")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def commands_in(block):
    lines = (line.removeprefix("$ ") for line in block.replace("\\\n", " ").splitlines())
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("monuments ")]


def commands(page, language):
    return [arguments for block in blocks(page, language) for arguments in commands_in(block)]


def examples(page):
    """Each `sh` block's commands, and the `text` block right below it: what the last of them prints."""
    pairs = re.findall(
        r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", page.read_text(encoding="utf-8"), re.M | re.S
    )
    return [(commands_in(block), shown, "# exits with 1" in block) for block, shown in pairs]


def first_missing(shown, printed):
    """The first line of `shown` that is not printed in its turn. Lines may be left out, and `…` is any text."""
    remaining = (" ".join(line.split()) for line in printed.splitlines())
    for line in shown.splitlines():
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("…"))
        if line.strip(" …") and not any(re.fullmatch(pattern, one) for one in remaining):
            return line
    return None


def test_shown_output_must_be_printed_and_in_order():
    printed = "N  1.25 m\nE  2.50 m\nDone at 10:15\n"
    assert first_missing("N 1.25 m\n…\nDone at …", printed) is None
    assert first_missing("N 1.2 m", printed) == "N 1.2 m"
    assert first_missing("E 2.50 m\nN 1.25 m", printed) == "N 1.25 m"


@pytest.fixture(scope="module")
def built_demo(databases):
    url = databases.holding()
    Command(url)("demo", "--no-serve")
    return f"{database_name(url)}_demo"


@pytest.fixture
def folder(tmp_path, monkeypatch, built_demo, databases, database_url):
    """An empty folder to work in, with the example files where the pages look for them, and a new demo."""
    demo = f"{database_name(database_url)}_demo"
    databases.run(f"CREATE DATABASE {demo} TEMPLATE {built_demo} STRATEGY file_copy")
    (tmp_path / "seeds").symlink_to(PROJECT / "seeds")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page, "sh")], ids=lambda page: page.name)
def test_shell_examples_run_in_order_and_print_what_is_shown(page, monuments, folder):
    """`sh` blocks run as they are typed. Examples that need the reader's own files are `console` blocks."""
    for block, shown, fails in examples(page):
        printed = ""
        for arguments in block:
            if not NOT_RUN.match(shlex.join(["monuments", *arguments])):
                # The demo's town has mistakes to find.
                audits_town = (
                    arguments[0] == "check" and "--demo" in arguments and "--network" not in arguments
                )
                printed = monuments(*arguments, status=int(audits_town or fails)).output
        assert first_missing(shown, printed) is None, printed


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run(page, database_url, folder, monkeypatch):
    monkeypatch.setenv("MONUMENTS_DATABASE_URL", database_url)
    names = {}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)


def test_the_command_reference_is_the_programs():
    """Write it again with: python -m tests.command_reference."""
    assert REFERENCE.read_text(encoding="utf-8") == reference()


def test_every_example_names_a_real_command_and_its_options():
    known = leaves(typer.main.get_command(application()))
    examples = [arguments for page in PAGES for arguments in commands(page, r"\w+")]
    examples += [
        shlex.split(text)
        for command in known.values()
        for text in re.findall("`monuments (.*?)`", command.help, re.S)
    ]
    for arguments in examples:
        command = known.get(tuple(arguments[:2])) or known.get(tuple(arguments[:1]))
        assert command, arguments
        options = {
            option for parameter in command.params for option in (*parameter.opts, *parameter.secondary_opts)
        }
        assert {word.partition("=")[0] for word in arguments if word.startswith("--")} <= options, arguments


def test_every_command_is_in_the_manual():
    manual = " ".join(page.read_text(encoding="utf-8") for page in PAGES if page != REFERENCE)
    names = [" ".join(path) for path in leaves(typer.main.get_command(application()))]
    assert [name for name in names if not re.search(rf"(monuments |`){name}\b", manual)] == []


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    targets = {
        page: {
            (page.parent / link).resolve()
            for link in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
        }
        for page in PAGES
    }
    assert [target for found in targets.values() for target in found if not target.exists()] == []
    assert set(PAGES[1:]) - targets[PAGES[0]] == set()


def anchors(page):
    """A heading's anchor is its words in lower case, joined by hyphens."""
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_to_a_section_name_a_heading():
    broken = [
        f"{page.name}: {target}#{anchor}"
        for page in PAGES
        for target, anchor in re.findall(r"\]\(([\w./-]*)#([^)]+)\)", page.read_text(encoding="utf-8"))
        if anchor not in anchors(page.parent / (target or page.name))
    ]
    assert broken == []
