"""Sparse LU factors, set for the matrices of a grid."""

from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu


def factorise(matrix: sparse.sparray, *, in_order: bool = False) -> SuperLU:
    """For a symmetric pattern, which may be `in_order` already. RuntimeError if it is singular."""
    return splu(
        matrix.tocsc(),
        permc_spec="NATURAL" if in_order else "MMD_AT_PLUS_A",
        diag_pivot_thresh=0.01,
        relax=1,  # a grid's factors have no dense blocks for supernodes to exploit
        panel_size=1,
        options={"SymmetricMode": True},
    )
