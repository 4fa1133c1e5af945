/* Each model as a careful C programmer would first write it: one car at a time, in one pass,
 * with no unpredictable branch on a ring. A row of `counts` gets the cars at each speed. */

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define SEED 0x2545F4914F6CDD1Dull
#define MIN(a, b) ((a) < (b) ? (a) : (b))

/* 32 random bits, by Marsaglia's xorshift. */
static inline uint64_t roll(uint64_t *state) {
    *state ^= *state << 13;
    *state ^= *state >> 7;
    *state ^= *state << 17;
    return *state >> 32;
}

static inline uint64_t threshold(double chance) { return chance * 4294967296.0; }

/* Positions are never wrapped, and x[cars] is the first car one lap on. */
#define RING int cars, uint32_t length, uint32_t *restrict x, int steps, int32_t *restrict counts

void rule184(RING) {
    for (int step = 0; step < steps; step++, counts += 2) {
        int moved = 0;
        x[cars] = x[0] + length;
        for (int i = 0; i < cars; i++) {
            int v = x[i + 1] - x[i] > 1;
            x[i] += v;
            moved += v;
        }
        counts[0] = cars - moved, counts[1] = moved;
    }
}

void nasch(RING, uint8_t *restrict speed, int vmax, double p) {
    uint64_t dice = SEED, dawdle = threshold(p);
    for (int step = 0; step < steps; step++, counts += vmax + 1) {
        x[cars] = x[0] + length;
        for (int i = 0; i < cars; i++) {
            int gap = x[i + 1] - x[i] - 1;
            int v = MIN(MIN(speed[i] + 1, vmax), gap);
            v -= (roll(&dice) < dawdle) & (v > 0);
            speed[i] = v;
            x[i] += v;
            counts[v]++;
        }
    }
}

/* mNaSch, mu1 and mu2, which differ in `safe`: a row a leader's speed, a column a gap. */
void braking(RING, uint8_t *restrict speed, int vmax, double p_acc, const uint8_t *restrict safe,
             int columns) {
    uint64_t dice = SEED, eager = threshold(p_acc);
    for (int step = 0; step < steps; step++, counts += vmax + 1) {
        x[cars] = x[0] + length;
        speed[cars] = speed[0];
        for (int i = 0; i < cars; i++) {
            int gap = x[i + 1] - x[i] - 1;
            int mu = safe[speed[i + 1] * columns + MIN(gap, columns - 1)];
            int v = speed[i] + (roll(&dice) < eager);
            v = MIN(v, mu);
            speed[i] = v;
            x[i] += v;
            counts[v]++;
        }
    }
}

void sov(RING, double *restrict intention, double a, const double *restrict wanted, int columns) {
    uint64_t dice = SEED;
    for (int step = 0; step < steps; step++, counts += 2) {
        int moved = 0;
        x[cars] = x[0] + length;
        for (int i = 0; i < cars; i++) {
            int gap = x[i + 1] - x[i] - 1;
            double w = (1 - a) * intention[i] + a * wanted[MIN(gap, columns - 1)];
            int v = ((int64_t)roll(&dice) < (int64_t)(w * 4294967296.0)) & (gap > 0);
            intention[i] = w > 1e-200 ? w : 0; /* subnormal numbers are slow */
            x[i] += v;
            moved += v;
        }
        counts[0] = cars - moved, counts[1] = moved;
    }
}

typedef struct { int32_t origin, destination, born, distance; } Car;

/* The network with routing 2. A row of `tallies` gets moves, cars, arrivals and trip speeds. */
void network(int size, int capacity, Car *queues, int32_t *lengths, double inflow, int steps,
             double *tallies) {
    int sites = size * size;
    int *order = malloc(3 * sites * sizeof(int)), *target = order + sites, *taken = target + sites;
    uint64_t dice = SEED, birth = threshold(inflow);
    for (int step = 1; step <= steps; step++, tallies += 4) {
        int heads = 0, moves = 0, cars = 0;
        for (int j = 0; j < sites; j++) {
            order[heads] = j;
            heads += lengths[j] > 0;
        }
        for (int i = heads - 1; i > 0; i--) {
            int other = roll(&dice) * (i + 1) >> 32, kept = order[i];
            order[i] = order[other], order[other] = kept;
        }
        memcpy(taken, lengths, sites * sizeof(int));
        for (int i = 0; i < heads; i++) {
            int here = order[i], goal = queues[here * capacity].destination;
            int x = here % size, y = here / size, goal_x = goal % size, goal_y = goal / size;
            int next[4] = {here + 1, here + size, here - 1, here - size};
            int exists[4] = {x < size - 1, y < size - 1, x > 0, y > 0};
            int nearer[4] = {goal_x > x, goal_y > y, goal_x < x, goal_y < y};
            int ways[5], found = 0;
            for (int way = 0; way < 4; way++) {
                ways[found] = next[way];
                found += nearer[way] & (exists[way] && taken[next[way]] < capacity);
            }
            if (!found)
                for (int way = 0; way < 4; way++)
                    if (exists[way] && taken[next[way]] < capacity) ways[found++] = next[way];
            if (!found) continue;
            int there = ways[roll(&dice) * found >> 32];
            taken[there] += there != goal;
            order[moves] = here, target[moves++] = there;
        }
        for (int i = 0; i < moves; i++) {
            int here = order[i], there = target[i];
            Car *queue = queues + here * capacity, car = queue[0];
            car.distance++;
            lengths[here]--;
            for (int place = 0; place < lengths[here]; place++) queue[place] = queue[place + 1];
            if (there == car.destination) {
                tallies[2]++;
                tallies[3] += (double)car.distance / (step - car.born);
            } else {
                queues[there * capacity + lengths[there]++] = car;
            }
        }
        for (int j = 0; j < sites; j++) {
            if (roll(&dice) < birth && lengths[j] < capacity) {
                int other = roll(&dice) * (sites - 1) >> 32;
                queues[j * capacity + lengths[j]++] = (Car){j, other + (other >= j), step, 0};
            }
            cars += lengths[j];
        }
        tallies[0] = moves, tallies[1] = cars;
    }
    free(order);
}

/* BML, a byte a cell and a plane a kind of car. Each half step writes its plane afresh, into the
 * spare, with no branch. `moves` gets the cars that moved in each step. */
void bml(int width, int height, uint8_t *right, uint8_t *up, uint8_t *spare, int steps,
         int32_t *restrict moves) {
    for (int step = 0; step < steps; step++) {
        int moved = 0;
        for (int y = 0; y < height; y++) {
            const uint8_t *restrict cars = right + y * width, *restrict others = up + y * width;
            uint8_t *restrict next = spare + y * width;
            int last = width - 1, enters = cars[last] & ~(cars[0] | others[0]), around = enters;
            for (int x = 0; x < last; x++) {
                int leaves = cars[x] & ~(cars[x + 1] | others[x + 1]);
                next[x] = cars[x] - leaves + enters;
                moved += enters = leaves;
            }
            next[last] = cars[last] - around + enters;
            moved += around;
        }
        uint8_t *old = right;
        right = spare, spare = old;
        for (int y = 0; y < height; y++) {
            int row = y * width, above = (y ? y : height) * width - width;
            int below = y + 1 < height ? row + width : 0;
            const uint8_t *restrict cars = up, *restrict others = right;
            uint8_t *restrict next = spare + row;
            for (long x = 0; x < width; x++) {
                int enters = cars[below + x] & ~(cars[row + x] | others[row + x]);
                next[x] = (cars[row + x] & (cars[above + x] | others[above + x])) | enters;
                moved += enters;
            }
        }
        old = up;
        up = spare, spare = old;
        moves[step] = moved;
    }
}
