"""The workloads as someone would write them with no units: everything in SI, from the start."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import odeint

MASSES = [2e30, 3e23, 5e24, 6e24, 6e23]
POSITIONS = [[0, 0, 0], [6e10, 0, 1e9], [0, 1.1e11, 2e9], [-1.5e11, 0, 0], [0, -2.3e11, 3e9]]
VELOCITIES = [[0, 0, 0], [0, 47e3, 0], [-35e3, 0, 0], [0, -30e3, 0], [24e3, 0, 0]]


def solver_settings(size):
    """Those that UL's `ode` chooses for the pendulum. With others, LSODA takes other steps."""
    speed = abs(9.81 * math.sin(1.5) * size) / 100
    tolerances = {"rtol": 1e-12, "atol": [1e-14 * 3, 1e-14 * speed]}
    return {**tolerances, "hmax": size / 200, "tcrit": [size], "mxstep": 10**6}


def tree(levels, branch):
    if levels == 0:
        return branch
    left = tree(levels - 1, 1.5 * branch)
    right = tree(levels - 1, 1.6 * branch)
    return branch + left * right / (left + right)


def recursion(size):
    return [tree(size, 2200.0)]


def simulation(size):
    mass, stiffness, stiffening, drag, dt = 0.3, 40.0, 900.0, 0.002, 1e-5
    x, v = 0.1, 0.0
    for _ in range(size):
        force = -stiffness * x - stiffening * x * x * x - drag * v * abs(v)
        v += force / mass * dt
        x += v * dt
    return [x, v]


def nbody(size):
    G, dt, mass, bodies = 6.674e-11, 3600.0, MASSES, len(MASSES)
    x, v = np.array(POSITIONS), np.array(VELOCITIES)
    for _ in range(size):
        for i in range(bodies):
            for j in range(i + 1, bodies):
                d = x[j] - x[i]
                r2 = d @ d
                kick = d * (G * dt / (r2 * math.sqrt(r2)))
                v[i] += kick * mass[j]
                v[j] -= kick * mass[i]
        x += v * dt
    return [x[3, 0], x[3, 1]]


def kalman(size):
    F, Q, R = np.array([[1, 0.1], [0, 1]]), np.diag([1e-4, 1e-2]), 4.0
    x, P = np.zeros(2), np.diag([4.0, 1.0])
    for step in range(size):
        fix = 30 * math.sin(0.01 * step)
        x = F @ x
        P = F @ P @ F.T + Q
        gain = P[:, 0] / (P[0, 0] + R)
        x += gain * (fix - x[0])
        P = np.array([[1 - gain[0], 0.0], [-gain[1], 1.0]]) @ P
    return list(x)


def arrays(size):
    speed = np.linspace(0, 130 / 3.6, size)
    force = 0.4 * speed**2 + 1400 * 0.12
    power = force * speed / 1000
    ripple = power * np.sin(speed / 3)
    return [power.mean(), power.max(), ripple.std()]


def ode(size):
    g, length, friction = 9.81, 2.0, 0.01

    def swing(y, t):
        return [y[1], -g * math.sin(y[0] / length) - friction * y[1]]

    times = np.linspace(0, size, 200)
    return list(odeint(swing, [3.0, 0.0], times, **solver_settings(size))[-1])


def cunits(size):
    def pull(v):
        return 9.81 - v / 5.5

    dt, depth, v = 0.0001, 0.0, 0.0
    for _ in range(size):
        v += pull(v) * dt
        depth += v * dt
    return [depth]


def ktx(size):
    def steps(n):
        count = 0
        while n != 1:
            n = n // 2 if n % 2 == 0 else 3 * n + 1
            count += 1
        return count

    return [sum(steps(start) for start in range(1, size + 1))]


@dataclass
class Cylinder:
    radius: float
    height: float

    def volume(self):
        return math.pi * self.radius**2 * self.height

    def surface_area(self):
        return 2 * math.pi * self.radius * (self.radius + self.height)


def solids(size):
    def compactness(can):
        return can.volume() / can.surface_area()

    total = 0.0
    for step in range(1, size + 1):
        total += compactness(Cylinder(radius=1 + step / size, height=3))
    return [total]


def fml(size):
    def reward(share, step):
        return 2 * share if step % 7 == 0 else share

    moves = np.array([[0.9, 0.1, 0], [0.2, 0.7, 0.1], [0.1, 0.3, 0.6]])
    state, total = np.array([1.0, 0, 0]), 0.0
    for step in range(size):
        state = state @ moves
        total += reward(state[1], step)
    return [total]
