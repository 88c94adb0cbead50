"""Successive numbers from random number generators, in rows."""

import numpy as np
import pandas as pd

from ipypursuit.datasets.tables import as_table
from ipypursuit.runtime.arrays import Seed, generator


def _congruential(
    multiplier: int, modulus: int, n: int, p: int, random_state: Seed
) -> pd.DataFrame:
    state = 2 * int(generator(random_state).integers(2**29)) + 1
    values = [state := state * multiplier % modulus for _ in range(n * p)]
    return as_table(np.reshape(values, (n, p)) / modulus)


def make_randu(n: int = 400, *, p: int = 3, random_state: Seed = 0) -> pd.DataFrame:
    """RANDU, x ← 65539·x mod 2³¹. Any three in a row lie on planes with the normal (9, −6, 1)."""
    return _congruential(65539, 2**31, n, p, random_state)


def make_minstd(n: int = 400, *, p: int = 3, random_state: Seed = 0) -> pd.DataFrame:
    """Park and Miller's MINSTD, x ← 16807·x mod (2³¹ − 1)."""
    return _congruential(16807, 2**31 - 1, n, p, random_state)


def make_mersenne_twister(n: int = 400, *, p: int = 3, random_state: Seed = 0) -> pd.DataFrame:
    """The Mersenne Twister, MT19937."""
    bits = np.random.MT19937(generator(random_state).integers(2**32))
    return as_table(np.random.Generator(bits).random((n, p)))
