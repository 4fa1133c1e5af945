"""What `jamlab verify` simulates: the exact results, and the papers' claims that we reproduce."""

from . import bml, exact, following, published
from .findings import Claim

CLAIMS: tuple[Claim, ...] = (*exact.claims, *published.claims, *bml.claims, *following.claims)
