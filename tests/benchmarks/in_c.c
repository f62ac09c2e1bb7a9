/* The loops that --jit is measured against. Each writes its two results to `answer`. */
#include <math.h>

void simulation(long size, double *answer) {
    const double mass = 0.3, stiffness = 40, stiffening = 900, drag = 0.002, dt = 1e-5;
    double x = 0.1, v = 0;
    for (long step = 0; step < size; step++) {
        double force = -stiffness * x - stiffening * x * x * x - drag * v * fabs(v);
        v += force / mass * dt;
        x += v * dt;
    }
    answer[0] = x;
    answer[1] = v;
}

enum { BODIES = 5 };

void nbody(long size, double *answer) {
    const double G = 6.674e-11, dt = 3600;
    const double mass[BODIES] = {2e30, 3e23, 5e24, 6e24, 6e23};
    double x[BODIES][3] = {
        {0, 0, 0}, {6e10, 0, 1e9}, {0, 1.1e11, 2e9}, {-1.5e11, 0, 0}, {0, -2.3e11, 3e9}};
    double v[BODIES][3] = {{0, 0, 0}, {0, 47e3, 0}, {-35e3, 0, 0}, {0, -30e3, 0}, {24e3, 0, 0}};
    for (long step = 0; step < size; step++) {
        for (int i = 0; i < BODIES; i++) {
            for (int j = i + 1; j < BODIES; j++) {
                double dx = x[j][0] - x[i][0], dy = x[j][1] - x[i][1], dz = x[j][2] - x[i][2];
                double r2 = dx * dx + dy * dy + dz * dz;
                double scale = G * dt / (r2 * sqrt(r2));
                double kx = dx * scale, ky = dy * scale, kz = dz * scale;
                v[i][0] += kx * mass[j], v[i][1] += ky * mass[j], v[i][2] += kz * mass[j];
                v[j][0] -= kx * mass[i], v[j][1] -= ky * mass[i], v[j][2] -= kz * mass[i];
            }
        }
        for (int i = 0; i < BODIES; i++) {
            x[i][0] += v[i][0] * dt, x[i][1] += v[i][1] * dt, x[i][2] += v[i][2] * dt;
        }
    }
    answer[0] = x[3][0];
    answer[1] = x[3][1];
}
