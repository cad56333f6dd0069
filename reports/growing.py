"""A site that can be read while it is being computed."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from reports.output.folder import check_folder, has_written, remove_site, write_folder
from reports.output.results_file import RESULTS, dumps
from reports.output.site import Site, assets
from reports.render import Files, draw, empty_site, page_names, without_cases
from reports.wording.text import Record

PREVIEW = "unfinished"
"""Where a site grows if its folder holds a finished one, which stays whole until the new one is."""

_MARK = b"<!-- notice -->"
_NOTICE = b'<p class="unfinished">This page is complete, but the report is unfinished, and has no results.json yet.</p>'


class GrowingSite:
    """`titles` has every claim to come, in order, and `sections` every other page. Each is drawn once, as it arrives.

    `announce` is called with the front page, and then with the first finished page. A site of one page is only
    written at the end.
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
        self._folder, self._titles, self._sections, self._announce = folder, titles, sections, announce
        self._site = empty_site({**header, "claims": []}, list(titles), sections, plain)
        self._claims: dict[str, Record] = {}
        self._files: Files = assets()
        self._preview = folder / PREVIEW if has_written(folder, RESULTS) else folder
        self._grows = len(titles) + len(sections) > 1
        if self._grows:
            if self._preview != folder:  # a file, a link or another finished site may have that name
                check_folder(folder, [f"{PREVIEW}/{RESULTS}"])
            glossary = _marked(draw(self._site, "glossary"))
            write_folder(self._preview, self._files | glossary | self._placeholders(everywhere=True))
            self._tell("index.html")

    def add_claim(self, claim: Record) -> None:
        self._claims[claim["id"]] = claim
        self._add(claim, self._site.links[claim["id"]])

    def add_section(self, name: str, record: object) -> None:
        self._site.results[name] = record
        self._add(name, f"{name}.html")

    def finish(self, last: Record) -> Record:
        """Write the finished site, and return its results, which end with `last`."""
        site, claims = self._site, [self._claims[name] for name in self._titles]
        header = {key: value for key, value in site.results.items() if key not in (*self._sections, "claims")}
        results = {**header, **{name: site.results[name] for name in self._sections}, **last, "claims": claims}
        site.results = {**results, "claims": list(map(without_cases, claims))}
        files = self._files | draw(site, "index") | draw(site, "glossary")
        write_folder(self._folder, files | {RESULTS: dumps(results, site.compact)})
        if not has_written(self._folder / PREVIEW, RESULTS):
            remove_site(self._folder / PREVIEW)
        return results

    def _add(self, page: str | Record, name: str) -> None:
        first, files = not any(path.endswith(".html") for path in self._files), draw(self._site, page)
        self._files |= files
        if self._grows:
            write_folder(self._preview, _marked(files) | self._placeholders(), keep_others=True)
            if first:
                self._tell(name)

    def _placeholders(self, everywhere: bool = False) -> Files:
        """The front page as it stands, and with `everywhere` a page in the place of each that is to come."""
        site = Site(self._site.results, self._site.menu, self._site.links)
        pages = [(site.links[name], name, title, self._claims.get(name)) for name, title in self._titles.items()]
        pages += [(page, label, "", None) for page, label in site.menu.items() if Path(page).stem in self._sections]
        done = [page for page, *_ in pages if page in self._files]
        for page, label, *_ in [("index.html", "Findings"), *(pages if everywhere else ())]:
            site.page(page, "unfinished.html", label=label, pages=pages, done=done)
        return site.files

    def _tell(self, page: str) -> None:
        if self._announce:
            self._announce(self._preview / page)


def _marked(files: Files) -> Files:
    """The files of a page, which now says that the report is unfinished."""
    return files | {name: files[name].replace(_MARK, _NOTICE, 1) for name in files if name.endswith(".html")}
