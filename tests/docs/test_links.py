"""Every link, anchor and path in the docs leads somewhere."""

import re

from locations import CHECKOUT

README = CHECKOUT / "README.md"
PAGES = [README, *sorted((CHECKOUT / "docs").rglob("*.md"))]
# Any other folder in the docs is the reader's own, such as `build/`.
FOLDERS = "api|base|benchmarks|cli|compiler|datalog|docs|domains|ontologies|owl|reasoner|tests|warehouse"


def prose(page):
    return re.sub(r"(?ms)^```.*?^```$", "", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def links(page):
    """The file and the anchor, which may be empty, of each relative link."""
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in found]


def test_links_lead_to_files():
    assert [(page.name, file) for page in PAGES for file, _ in links(page) if not file.exists()] == []


def test_links_lead_to_one_section():
    found = [(page.name, file, anchor) for page in PAGES for file, anchor in links(page) if anchor]
    assert found
    assert [(name, file, anchor) for name, file, anchor in found if anchors(file).count(anchor) != 1] == []


def test_the_readme_lists_every_page():
    assert set(PAGES) - {file for file, _ in links(README)} == {README}


def test_paths_of_the_repository_exist():
    """Also those in commands and in blocks of code."""
    path = re.compile(rf"(?<![\w./-])(?:{FOLDERS})/(?:[\w./*-]*[\w*])?")
    found = [
        (page.name, name)
        for page in PAGES
        for code in re.findall(r"(?s)```.*?```|`[^`]*`", page.read_text(encoding="utf-8"))
        for name in path.findall(code)
    ]
    assert found
    assert [(page, name) for page, name in found if not any(CHECKOUT.glob(name))] == []


def test_source_files_that_are_named_without_their_folder_exist():
    names = {file.name for folder in FOLDERS.split("|") for file in (CHECKOUT / folder).rglob("*")}
    found = [(page.name, name) for page in PAGES for name in re.findall(r"`(\w+\.(?:pyi?|sql))`", prose(page))]
    assert found
    assert [(page, name) for page, name in found if name not in names] == []
