"""Find the claims (statements to be checked) that a user names, by a built-in id or by the path of a claim file."""

from verify.claims import Claim
from verify.claims.user.files import load_claims
from verify.library import get_claim


def as_claim(claim: Claim | str) -> Claim:
    """Return the built-in claim with this id, or the argument itself if it is a claim already."""
    return get_claim(claim) if isinstance(claim, str) else claim


def claims_named(name: str) -> list[Claim]:
    """Return the claims of a .toml file, or a list of the one built-in claim with this id."""
    return load_claims(name) if name.lower().endswith(".toml") else [get_claim(name)]
