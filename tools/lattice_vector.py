"""Constructs the generating vector that ShiftedLattice embeds.

Usage: python3 tools/lattice_vector.py   (needs NumPy; about two minutes)

The search is component by component, for all sizes 2^8 .. 2^20 at once (Cools, Kuo and Nuyens, "Constructing
Embedded Lattice Rules for Multivariate Integration"). Each component minimises, over the sizes, the largest ratio
of the squared worst-case error that it adds to the least that any component could add at that size. The space is
Korobov's of smoothness 2, with product weights 0.25 / j. The file holds little-endian 32-bit components.
"""

from pathlib import Path

import numpy as np

TARGET = Path(__file__).resolve().parent.parent / "src/GlrSensitivity/Sampling/Lattice.bin"
DIMENSIONS = 2048
SMALLEST, LARGEST = 8, 20


def kernel(x: np.ndarray) -> np.ndarray:
    return 2 * np.pi**2 * (x * x - x + 1 / 6)


def components() -> list[int]:
    # The odd residues modulo 2^m are +-5^b, and the kernel is even. So over the points whose denominator is 2^m,
    # the errors of all candidates 5^a are one circular correlation.
    powers = np.array([pow(5, b, 1 << LARGEST) for b in range(1 << (LARGEST - 2))])
    levels = range(2, LARGEST + 1)
    kernels = {m: kernel(powers[: 1 << (m - 2)] % (1 << m) / (1 << m)) for m in levels}
    spectra = {m: np.fft.rfft(kernels[m]) for m in levels}
    products = {m: np.ones_like(kernels[m]) for m in levels}
    at_zero_and_half = kernel(np.array([0, 0.5]))
    fixed_products = np.ones(2)

    chosen = []
    for j in range(1, DIMENSIONS + 1):
        added, worst = np.array([fixed_products @ at_zero_and_half]), np.zeros(1)
        for m in levels:
            size = len(kernels[m])
            correlation = np.fft.irfft(spectra[m] * np.fft.rfft(products[m]).conj(), size) if size > 1 else products[m] * kernels[m]
            added = np.resize(added, size) + 2 * correlation
            worst = np.resize(worst, size)
            if m >= SMALLEST:
                worst = np.maximum(worst, added / added.min())

        # Rounding must not choose among equals.
        best = 0 if j == 1 else int(np.argmax(worst <= worst.min() * (1 + 1e-4)))
        chosen.append(int(powers[best]))
        weight = 0.25 / j
        fixed_products *= 1 + weight * at_zero_and_half
        for m in levels:
            products[m] *= 1 + weight * np.roll(kernels[m], -best)
    return chosen


def main() -> None:
    # The higher bits matter only past 2^20 points, where arbitrary ones do as well as a random lattice.
    high = [0, *(pow(48271, j, (1 << 31) - 1) % (1 << (32 - LARGEST)) for j in range(2, DIMENSIONS + 1))]
    vector = np.array([low | top << LARGEST for low, top in zip(components(), high)], dtype="<u4")
    TARGET.write_bytes(vector.tobytes())
    print("First components modulo 2^20:", vector[:8] % (1 << LARGEST))


if __name__ == "__main__":
    main()
