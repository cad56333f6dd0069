"""Hand finished results to the site that draws them, as the JSON that results.json will hold.

The site is drawn from exactly what is stored. So `report_from` can draw the same pages later, from the file alone.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from bounds.errors import write_error
from reports.growing import GrowingSite
from reports.output.folder import FolderError
from verify.api.reporting.claim_pages import extra_keys_for_page
from verify.checking.request import Request
from verify.claims import Claim
from verify.results.claims import ClaimResult, worst_status
from verify.results.claims.status import PASSED
from verify.results.record import Json

DEFAULT_FOLDER = Path("reports", "html")


class SiteWriter:
    """Adds pages to a site, and keeps track of the exit status that their claims call for.

    With `strict`, a violation counts even where a recorded erratum expects it. A claim is *left open* if it is
    undecided because of a possible counterexample, or for lack of work.
    """

    def __init__(self, site: GrowingSite, request: Request, strict: bool) -> None:
        self._site = site
        self._request = request
        self._strict = strict
        self._statuses: list[int] = []
        self._is_any_left_open = False

    def add_claim(self, claim: Claim, result: ClaimResult, constants: Sequence[Json]) -> Json:
        """Add a claim's page and return its stored record. `constants` holds the `Tightened` of each best constant."""
        self._statuses.append(result.exit_status(self._strict))
        if result.is_left_open:
            self._is_any_left_open = True
        record = result.to_json() | as_stored(extra_keys_for_page(claim, result, constants, self._request))
        record["cases"] = record.pop("cases")  # this key goes last, as it does in what `load_results` reads back
        self._site.add_claim(record)
        return record

    def add_section(self, name: str, record: object) -> None:
        """Add a page that is not about one claim."""
        self._site.add_section(name, as_stored(record))

    def finish(self) -> Json:
        """Write the front page and results.json, and return what that file holds. A report of no claims passes."""
        status = worst_status(self._statuses, any_left_open=self._is_any_left_open) if self._statuses else PASSED
        return self._site.finish({"status": status})


def as_stored(record: object) -> Any:
    """Return the record as it would be read back from JSON: with plain dicts and lists, and fractions as text."""
    return json.loads(json.dumps(record, default=str))


@contextmanager
def folder_errors_as_ours() -> Iterator[None]:
    """Turn a `FolderError` into an `InputError`, or a `DiskError` if the disk is at fault.

    `reports` imports none of our other packages, and so cannot raise those itself.
    """
    try:
        yield
    except FolderError as error:
        raise write_error(error.__cause__, str(error)) from None
