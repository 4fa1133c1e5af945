"""What `jamlab verify` simulates: the exact results, and the papers' claims that we reproduce."""

from . import bml, exact, fluids, following, published
from .findings import Claim

CLAIMS: tuple[Claim, ...] = tuple(
    claim for part in (exact, published, bml, following, fluids) for claim in part.claims
)
