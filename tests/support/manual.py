"""The pages of the manual, and those beside it at the top of the repository."""

from tests.support.grids import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


def name_of(page):
    return str(page.relative_to(ROOT))
