"""Dynamical systems with known answers, for the tests, benchmarks and validation of the commands
on time series. A state is a tuple of floats, or of arrays that hold many orbits at once."""
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

State = tuple[Any, ...]
Array = NDArray[np.float64]


@dataclass
class System:
    advance: Callable[[State], State]
    step: float  # the time that one advance takes
    start: tuple[float, ...]

    def settled(self, seed: int, orbits: int) -> State:
        """Random states on the attractor; plain floats, which are faster, for one orbit."""
        nudges = 0.01 * np.random.default_rng(seed).random((len(self.start), orbits))
        state = tuple(x + (float(d[0]) if orbits == 1 else d) for x, d in zip(self.start, nudges))
        for _ in range(4000):
            state = self.advance(state)
        return state

    def series(self, count: int, seed: int = 0, orbits: int = 1, variable: int = 0) -> Array:
        """[count], or [count, orbits]."""
        state, values = self.settled(seed, orbits), []
        for _ in range(count):
            state = self.advance(state)
            values.append(state[variable])
        return np.array(values)

    def exponent(self, steps: int = 4000, orbits: int = 200) -> float:
        """From the equations: the growth of a tiny separation, rescaled at every step."""
        state, tiny = np.array(self.settled(99, orbits)), 1e-8
        other, total = state + tiny, 0.0
        for k in range(-steps // 4, steps):
            state, other = (np.array(self.advance(tuple(s))) for s in (state, other))
            growth = np.linalg.norm(other - state, axis=0) / tiny
            other = state + (other - state) / growth
            total += float(np.log(growth).mean()) if k >= 0 else 0.0
        return total / (steps * self.step)


def flow(rate: Callable[..., State], step: float, start: tuple[float, ...]) -> System:
    def advance(s: State) -> State:
        a = rate(*s)
        b = rate(*[x + step / 2 * r for x, r in zip(s, a)])
        c = rate(*[x + step / 2 * r for x, r in zip(s, b)])
        d = rate(*[x + step * r for x, r in zip(s, c)])
        return tuple([x + step / 6 * (p + 2 * (q + r) + t) for x, p, q, r, t in zip(s, a, b, c, d)])
    return System(advance, step, start)


def lorenz(step: float = 0.01, sigma: float = 10, rho: float = 28, beta: float = 8 / 3) -> System:
    return flow(lambda x, y, z: (sigma * (y - x), x * (rho - z) - y, x * y - beta * z),
                step, (1, 1, 20))


def roessler(c: float = 5.7, a: float = 0.2, b: float = 0.2, step: float = 0.1) -> System:
    return flow(lambda x, y, z: (-y - z, x + a * y, b + z * (x - c)), step, (1, 1, 0))


def ueda() -> System:
    """A forced Duffing oscillator."""
    return flow(lambda x, v, t: (v, 7.5 * np.cos(t) - 0.05 * v - x ** 3, 1), 0.05, (2.5, 0, 0))


def halvorsen() -> System:
    def rate(x: Any, y: Any, z: Any) -> Any:
        return -1.27 * x - 4 * (y + z) - y * y
    return flow(lambda x, y, z: (rate(x, y, z), rate(y, z, x), rate(z, x, y)), 0.02, (-5, 0, 0))


def jerk() -> System:
    """Linz and Sprott's flow, whose one nonlinear term is an absolute value."""
    return flow(lambda x, v, a: (v, a, -0.6 * a - v + abs(x) - 1), 0.2, (0, 0, 0))


def henon() -> System:
    return System(lambda s: (1 - 1.4 * s[0] * s[0] + s[1], 0.3 * s[0]), 1, (0.1, 0.1))


def logistic(r: float = 4) -> System:
    return System(lambda s: (r * s[0] * (1 - s[0]),), 1, (0.3,))


def ikeda() -> System:
    def advance(s: State) -> State:
        z = 1 + 0.9 * (s[0] + 1j * s[1]) * np.exp(1j * (0.4 - 6 / (1 + s[0] ** 2 + s[1] ** 2)))
        return z.real, z.imag
    return System(advance, 1, (0.1, 0.1))


def with_noise(values: Array, share: float, seed: int = 0) -> Array:
    """Adds white noise, as a share of the standard deviation."""
    noise = np.random.default_rng(seed).standard_normal(values.shape)
    return np.asarray(values + share * values.std() * noise)


def in_bits(values: Array, bits: int = 8) -> Array:
    level = np.ptp(values) / (2 ** bits - 1)
    return np.asarray(np.round((values - values.min()) / level) * level + values.min())


def coloured_noise(count: int, seed: int, gain: Callable[[Array], Any]) -> Array:
    """`gain` gives the amplitude at each frequency, in cycles per sample."""
    white = np.fft.rfft(np.random.default_rng(seed).standard_normal(4 * count))
    white[1:] *= gain(np.linspace(0, 0.5, white.size)[1:])
    return np.fft.irfft(white)[:count]
