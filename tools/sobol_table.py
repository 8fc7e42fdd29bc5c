"""Writes the Sobol table that the library embeds, and prints the digests its tests expect.

Usage: python3 tools/sobol_table.py   (needs SciPy 1.9 or later)

The numbers are Joe and Kuo's, as SciPy ships them; see THIRD-PARTY-NOTICES.md. Each dimension is one
little-endian record of 22 bytes: the primitive polynomial in 19 bits, then the initial numbers
m_1 .. m_18. As m_k is odd and below 2^k, it is stored without its last bit, in k - 1 bits.
"""

import hashlib
from pathlib import Path

import numpy as np
import scipy.stats
from scipy.stats import qmc

SOURCE = Path(scipy.stats.__file__).with_name("_sobol_direction_numbers.npz")
TARGET = Path(__file__).resolve().parent.parent / "src/GlrSensitivity/Sampling/JoeKuo.bin"
DIMENSIONS = 21201
RECORD_BYTES = 22
POLYNOMIAL_BITS = 19
PADDING = bytes(2)  # Lets the reader fetch the last field, like any other, with a four-byte load.


def record(polynomial: int, initial: list[int]) -> bytes:
    bits, offset = polynomial, POLYNOMIAL_BITS
    for width, m in enumerate(initial[: polynomial.bit_length() - 1]):
        assert m % 2 == 1 and m >> 1 < 1 << width
        bits |= (m >> 1) << offset
        offset += width
    return bits.to_bytes(RECORD_BYTES, "little")


def digest(numerators: np.ndarray) -> str:
    """The start of the SHA-256 of 32-bit numerators, in row order."""
    return hashlib.sha256(numerators.astype("<u4").tobytes()).hexdigest()[:16].upper()


def print_digests() -> None:
    sobol = qmc.Sobol(DIMENSIONS, scramble=False, bits=32)
    # Read directly, since SciPy can reach point 2^32 - 1 only by stepping through the others.
    print("every direction number:", digest(sobol._sv))
    chosen = [0, 1, 2, 7, 31, 100, 1111, 10000, DIMENSIONS - 1]
    points = np.vstack([sobol.random(256)[:, chosen] for _ in range(16)])
    for dimension, column in zip(chosen, points.T):
        print(f"4,096 points of dimension {dimension}:", digest(column * 2.0**32))


def main() -> None:
    with np.load(SOURCE) as table:
        records = [record(p, m) for p, m in zip(table["poly"].tolist(), table["vinit"].tolist())]
    assert len(records) == DIMENSIONS
    TARGET.write_bytes(b"".join(records) + PADDING)
    print_digests()


if __name__ == "__main__":
    main()
