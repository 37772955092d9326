"""The equations of motion of an inspiral, for an integrator of your own."""

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._tables import Reals, as_reals


def eob_rhs(
    t: float,
    y: ArrayLike,
    nu: float,
    flux: str | None = None,
    noncircular: bool = False,
    spin: float | None = None,
) -> Reals:
    """The time derivatives of y = (r*, phi, p_r*, p_phi), in M and radians, per unit mass.

    Use it as `solve_ivp(rwz.eob_rhs, (0, end), y0, args=(nu,))`. It does not depend on the time
    `t`. `nu` is the mass ratio, and `flux` and `spin` are as for `inspiral`. The default force holds
    only for an orbit that shrinks through circles; an eccentric or unbound one needs `noncircular`.
    """
    states = as_reals("y", y)
    if states.shape[:1] != (4,) or states.ndim > 2:
        raise ValueError(f"y has the shape {states.shape}, but it must have 4 rows")
    columns = states.reshape(4, -1).T.tolist()
    rates = [_native.eob_rhs(state, (nu, flux, spin), bool(noncircular)) for state in columns]
    return np.array(rates).T.reshape(states.shape)


def eob_initial_data(
    nu: float,
    *,
    r0: float | None = None,
    p: float | None = None,
    e: float | None = None,
    energy: float | None = None,
    angular_momentum: float | None = None,
    flux: str | None = None,
    spin: float | None = None,
) -> Reals:
    """The y at t = 0 of `inspiral` with the same arguments, in M.

    Give `r0` alone for a quasi-circular start. With `p` and `e`, or with `energy`,
    `angular_momentum` and `r0`, go on with the noncircular force.
    """
    return np.array(
        _native.eob_initial_data((nu, flux, spin), [r0, p, e, energy, angular_momentum])
    )
