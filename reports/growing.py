"""A site that can be read while it is being computed.

A site has a page for each claim (a statement that is checked) and for each *section* (another kind of result, such as
`errata`). At the start each of those pages is a placeholder, from the template unfinished.html. Each is replaced as its
result arrives, and then carries a notice that the report is unfinished. `finish` writes the pages without the notice,
the real front page and results.json, so that the site ends as `reports.render.render` would have made it.
"""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from reports.output.folder import check_folder, has_written, remove_site, write_folder
from reports.output.results_file import RESULTS, dumps
from reports.output.site import Files, Site, assets
from reports.records import Record
from reports.render import Page, draw, empty_site, page_names, without_cases

PREVIEW = "unfinished"
"""The subfolder in which a site grows if its folder holds a finished one, which stays until the new one is done."""

_PLACE_OF_NOTICE = b"<!-- notice -->"
"""The template base.html puts this in every page."""

_NOTICE = b'<p class="unfinished">This page is complete, but the report is unfinished, and has no results.json yet.</p>'


class _ListedPage(NamedTuple):
    """A page as the unfinished front page lists it."""

    file: str
    label: str
    """A claim's id, or a section's name in the menu."""
    title: str = ""
    claim: Record | None = None
    """The claim's record, once it has arrived."""


class GrowingSite:
    """A site in `folder`, to which claims and sections are added as they are computed. Each is drawn only once.

    A claim's page links to its errata, and may be drawn before that section arrives. So the caller must put an outline
    of them in `header`, under `errata`, if the site is to have that section.

    `header` has the keys of the results that are known at the start, such as `version` and `inputs`. `titles` has the
    title of every claim to come, by its id and in order, and `sections` has the key of every section. `plain` keeps the
    data uncompressed. `announce` is called with the path of the front page, and later with that of the first finished
    page. A site of one claim or section is written only at the end, and announces nothing.
    """

    def __init__(
        self,
        folder: Path,
        header: Record,
        titles: Mapping[str, str],
        sections: Sequence[str],
        plain: bool = False,
        announce: Callable[[Path], None] | None = None,
    ) -> None:
        check_folder(folder, page_names(titles, sections))
        self._folder = folder
        self._titles = titles
        self._sections = sections
        self._announce = announce
        self._site = empty_site({**header, "claims": []}, list(titles), sections, plain)
        self._claims: dict[str, Record] = {}
        self._files = assets()
        self._preview_folder = folder / PREVIEW if has_written(folder, RESULTS) else folder
        self._has_preview = len(titles) + len(sections) > 1
        if self._has_preview:
            self._start_preview()

    def add_claim(self, claim: Record) -> None:
        self._claims[claim["id"]] = claim
        self._add(claim, self._site.links[claim["id"]])

    def add_section(self, name: str, record: object) -> None:
        self._site.results[name] = record
        self._add(name, f"{name}.html")

    def finish(self, last: Record) -> Record:
        """Write the finished site, and return its results. `last` has the keys that are known only at the end."""
        site = self._site
        # The keys and the claims go in a fixed order, whatever the order in which they arrived.
        header = {key: value for key, value in site.results.items() if key not in (*self._sections, "claims")}
        sections = {name: site.results[name] for name in self._sections}
        claims = [self._claims[claim_id] for claim_id in self._titles]
        results = {**header, **sections, **last, "claims": claims}

        site.results = {**results, "claims": list(map(without_cases, claims))}
        files = self._files | draw(site, "index") | draw(site, "glossary")
        write_folder(self._folder, files | {RESULTS: dumps(results, site.compact)})
        if not has_written(self._folder / PREVIEW, RESULTS):  # a finished site of that name is not our preview
            remove_site(self._folder / PREVIEW)
        return results

    def _start_preview(self) -> None:
        """Write the assets, the glossary, and a placeholder for every other page."""
        if self._preview_folder != self._folder:  # a file, a link or another finished site may have that name
            check_folder(self._folder, [f"{PREVIEW}/{RESULTS}"])
        glossary = _with_notice(draw(self._site, "glossary"))
        write_folder(self._preview_folder, self._files | glossary | self._placeholders(of_every_page=True))
        self._announce_page("index.html")

    def _add(self, page: Page, file: str) -> None:
        """Draw a page, keep it for the finished site, and show it in the preview."""
        is_first_page = not any(path.endswith(".html") for path in self._files)
        files = draw(self._site, page)
        self._files |= files
        if self._has_preview:
            write_folder(self._preview_folder, _with_notice(files) | self._placeholders(), keep_others=True)
            if is_first_page:
                self._announce_page(file)

    def _placeholders(self, of_every_page: bool = False) -> Files:
        """Return a front page that lists what is ready, and with `of_every_page` a placeholder for each other page."""
        scratch = Site(self._site.results, self._site.menu, self._site.links)
        pages = self._listed_pages()
        done = [page.file for page in pages if page.file in self._files]
        to_draw = [_ListedPage("index.html", "Findings")]
        if of_every_page:
            to_draw += pages
        for page in to_draw:
            scratch.page(page.file, "unfinished.html", label=page.label, pages=pages, done=done)
        return scratch.files

    def _listed_pages(self) -> list[_ListedPage]:
        of_claims = [
            _ListedPage(self._site.links[claim_id], claim_id, title, self._claims.get(claim_id))
            for claim_id, title in self._titles.items()
        ]
        of_sections = [
            _ListedPage(file, label) for file, label in self._site.menu.items() if Path(file).stem in self._sections
        ]
        return of_claims + of_sections

    def _announce_page(self, file: str) -> None:
        if self._announce:
            self._announce(self._preview_folder / file)


def _with_notice(files: Files) -> Files:
    """Return the files of a page, with the notice that the report is unfinished put into its HTML."""
    pages = {name: html.replace(_PLACE_OF_NOTICE, _NOTICE, 1) for name, html in files.items() if name.endswith(".html")}
    return files | pages
