"""What `jamlab verify` simulates: the exact results, and the papers' claims that we reproduce."""

from . import exact, open_road, published
from .findings import Claim

CLAIMS: tuple[Claim, ...] = (*exact.claims, *published.claims, *open_road.claims)
