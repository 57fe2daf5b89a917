/* The scalar C contestant of the peer benchmark: xoshiro256++ (Blackman and Vigna) and a
 * ziggurat of 256 layers (Marsaglia and Tsang). Like spikesweep, it skips the steps at
 * which firing would take noise of over 8 SD.
 *
 * Usage: scalar WORK INTERVALS [TAU DRIVE]... It prints a line for each cell: seconds, mean and SD. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define INLINE static inline __attribute__((always_inline))

typedef struct { uint64_t a, b, c, d; } Rng;

INLINE uint64_t rotate(uint64_t x, int k) { return x << k | x >> (64 - k); }

INLINE uint64_t bits(Rng *r) {
    uint64_t word = rotate(r->a + r->d, 23) + r->a, shifted = r->b << 17;
    r->c ^= r->a, r->d ^= r->b, r->b ^= r->c, r->a ^= r->d;
    r->c ^= shifted, r->d = rotate(r->d, 45);
    return word;
}

INLINE double uniform(Rng *r) { return ((bits(r) >> 11) + 0.5) * 0x1p-53; }

static const double TAIL = 3.6541528853610088, AREA = 4.92867323399e-3;
static double edge[257], height[257], scale[256];

static void build_ziggurat(void) {
    edge[0] = AREA / exp(-TAIL * TAIL / 2), edge[1] = TAIL, edge[256] = 0;
    for (int i = 2; i < 256; i++) edge[i] = sqrt(-2 * log(AREA / edge[i - 1] + exp(-edge[i - 1] * edge[i - 1] / 2)));
    for (int i = 0; i <= 256; i++) height[i] = exp(-edge[i] * edge[i] / 2);
    for (int i = 0; i < 256; i++) scale[i] = edge[i] * 0x1p-63;
}

INLINE double normal(Rng *r) {
    for (;;) {
        uint64_t word = bits(r);
        int layer = word & 255;
        double x = (int64_t)word * scale[layer];
        if (__builtin_expect(fabs(x) < edge[layer + 1], 1)) return x;
        while (layer == 0) {
            double excess = -log(uniform(r)) / TAIL;
            if (excess * excess < -2 * log(uniform(r))) return copysign(TAIL + excess, x);
        }
        if (height[layer] + uniform(r) * (height[layer + 1] - height[layer]) < exp(-x * x / 2)) return x;
    }
}

enum { STEPS = 100000 };
static const double DT = 0.1;
static double table[STEPS];

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

/* Times n runs of a block that sets isi. */
#define MEASURE(...)                                                                     \
    do {                                                                                 \
        Rng r = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, rand()};    \
        double sum = 0, square = 0, start = now(), isi;                                  \
        for (long done = 0; done < n; done++) {                                          \
            __VA_ARGS__;                                                                 \
            sum += isi, square += isi * isi;                                             \
        }                                                                                \
        printf("%.9g %.9g %.9g\n", now() - start, sum / n, sqrt((square - sum * sum / n) / (n - 1))); \
    } while (0)

static void threshold(long n, double tau, double drive) {
    const double keep = exp(-2 * M_PI * 0.5 * DT), fresh = sqrt(1 - keep * keep);
    int first = 8;
    for (int k = first; k < STEPS; k++) table[k] = -60 + 1 / expm1((k - 7) * DT / tau) - drive;
    while (table[first] > 8) first++;
    table[STEPS - 1] = -INFINITY;
    MEASURE({
        int k = first;
        for (double x = normal(&r); x < table[k]; k++) x = keep * x + fresh * normal(&r);
        isi = k * DT;
    });
}

static void afterpotential(long n) {
    const double keep = exp(-2 * M_PI * 0.03125 * DT), fresh = sqrt(1 - keep * keep);
    int first = 8;
    for (int k = first; k < STEPS; k++) table[k] = exp(-(k - 7) * DT / 9);
    while (15 * table[first] > 8) first++;
    double depth = -15;
    MEASURE({
        int k = first;
        for (double x = normal(&r); x + depth * table[k] < 0; k++) x = keep * x + fresh * normal(&r);
        depth = (depth * table[k] - 30) / 2, isi = k * DT;
    });
}

static void leaky(long n) {
    const double kick = 0.05 * sqrt(DT);
    MEASURE({
        int k = 20;
        for (double v = 0; v < 1; k++) v = v * (1 - DT / 20) + (0.06 * DT + kick * normal(&r));
        isi = k * DT;
    });
}

static void oscillating(long n) {
    const double keep = exp(-2 * M_PI * 0.001), fresh = 1.5 * sqrt(1 - keep * keep);
    double phase = 0, jitter = 0, last = 0;
    MEASURE({
        isi = 0;
        for (double v = 0; v < 1; isi++) {
            if ((phase += 2 * M_PI * 0.035) > M_PI) phase -= 2 * M_PI;
            jitter = keep * jitter + fresh * normal(&r);
            double sine = sinf(phase + jitter);
            v += 0.014 + 0.11 / 2 * (last + sine) + 0.07 * normal(&r);
            last = sine;
        }
    });
}

int main(int argc, char **argv) {
    if (argc < 3) return 2;
    long n = atol(argv[2]);
    build_ziggurat();
    for (int i = 3; i + 1 < argc; i += 2) threshold(n, atof(argv[i]), atof(argv[i + 1]));
    if (!strcmp(argv[1], "afterpotential")) afterpotential(n);
    if (!strcmp(argv[1], "leaky")) leaky(n);
    if (!strcmp(argv[1], "oscillating")) oscillating(n);
    return 0;
}
