"""The workloads as someone would write them with Pint, or with astropy.units.

The two spell these programs alike, so `u` is either Pint's registry or astropy's module. Units are
chosen so that the loops need few conversions, and are looked up before the loops.
"""

import math

import numpy as np
from scipy.integrate import odeint

from tests.benchmarks.by_hand import MASSES, POSITIONS, VELOCITIES, solver_settings, tree


def number(quantity, unit):
    return quantity.m_as(unit) if hasattr(quantity, "m_as") else quantity.to_value(unit)


def recursion(size, u):
    return [number(tree(size, 2200.0 * u.ohm), u.ohm)]


def simulation(size, u):
    mass, dt = 0.3 * u.kg, 1e-5 * u.s
    stiffness, stiffening = 40.0 * u.N / u.m, 900.0 * u.N / u.m**3
    drag = 0.002 * u.kg / u.m
    x, v = 0.1 * u.m, 0.0 * u.m / u.s
    for _ in range(size):
        force = -stiffness * x - stiffening * x * x * x - drag * v * abs(v)
        v += force / mass * dt
        x += v * dt
    return [number(x, u.m), number(v, u.m / u.s)]


def nbody(size, u):
    G, dt = 6.674e-11 * u.m**3 / (u.kg * u.s**2), 3600.0 * u.s
    mass, bodies = np.array(MASSES) * u.kg, len(MASSES)
    x, v = np.array(POSITIONS) * u.m, np.array(VELOCITIES) * u.m / u.s
    for _ in range(size):
        for i in range(bodies):
            for j in range(i + 1, bodies):
                d = x[j] - x[i]
                r2 = d @ d
                kick = d * (G * dt / (r2 * r2**0.5))
                v[i] += kick * mass[j]
                v[j] -= kick * mass[i]
        x += v * dt
    return [number(x[3, 0], u.m), number(x[3, 1], u.m)]


def kalman(size, u):
    """Neither library has arrays of mixed units, so the products are written out."""
    speed = u.m / u.s
    dt, sway, R = 0.1 * u.s, 30.0 * u.m, 4.0 * u.m**2
    q_x, q_v = 1e-4 * u.m**2, 1e-2 * speed**2
    x, v = 0.0 * u.m, 0.0 * speed
    p_xx, p_xv, p_vv = 4.0 * u.m**2, 0.0 * u.m * speed, 1.0 * speed**2
    for step in range(size):
        fix = sway * math.sin(0.01 * step)
        x = x + v * dt
        ahead = p_xv + p_vv * dt
        p_xx, p_xv, p_vv = p_xx + (p_xv + ahead) * dt + q_x, ahead, p_vv + q_v
        spread, surprise = p_xx + R, fix - x
        gain_x, gain_v = p_xx / spread, p_xv / spread
        x, v = x + gain_x * surprise, v + gain_v * surprise
        kept = 1 - gain_x
        p_xx, p_xv, p_vv = kept * p_xx, kept * p_xv, p_vv - gain_v * p_xv
    return [number(x, u.m), number(v, speed)]


def arrays(size, u):
    speed = u.Quantity(np.linspace(0, 130, size), u.km / u.hour).to(u.m / u.s)
    force = 0.4 * u.kg / u.m * speed**2 + 1400 * u.kg * 0.12 * u.m / u.s**2
    power = (force * speed).to(u.kW)
    ripple = power * np.sin(number(speed / (3 * u.m / u.s), ""))
    return [number(each, u.kW) for each in (power.mean(), power.max(), ripple.std())]


def ode(size, u):
    """SciPy takes no quantities, so the derivative puts the units on and takes them off."""
    metre, speed, acceleration, plain = u.m, u.m / u.s, u.m / u.s**2, u.m / u.m
    g, length, friction = 9.81 * acceleration, 2.0 * metre, 0.01 / u.s

    def swing(y, t):
        x, v = u.Quantity(y[0], metre), u.Quantity(y[1], speed)
        pull = -g * math.sin(number(x / length, plain)) - friction * v
        return [number(v, speed), number(pull, acceleration)]

    times = np.linspace(0, size, 200)
    return list(odeint(swing, [3.0, 0.0], times, **solver_settings(size))[-1])
