#include "base/spelling.h"

#include <ctype.h>
#include <string.h>

#include "base/arena.h"

enum { LONGEST = 63 };

static bool same(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`. */
static int edit_distance(const char *a, int a_size, const char *b, int b_size)
{
    int cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= a_size; i++) {
        for (int j = 0; j <= b_size; j++) {
            if (!i || !j) {
                cost[i][j] = i + j;
                continue;
            }
            int best = FM_MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            int replaced = cost[i - 1][j - 1] + !same(a[i - 1], b[j - 1]);
            best = FM_MIN(best, replaced);
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                best = FM_MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a_size][b_size];
}

void fm_spelling_offer(FmSpelling *spelling, const char *candidate)
{
    int size = (int)strnlen(spelling->word, LONGEST), other = (int)strnlen(candidate, LONGEST);
    int distance = edit_distance(spelling->word, size, candidate, other);
    int shorter = FM_MIN(size, other);
    bool abbreviated = shorter >= 3 && !strncmp(spelling->word, candidate, (size_t)shorter);
    if (!abbreviated && distance > FM_MAX(size, other) / 2)
        return;
    if (abbreviated)
        distance = FM_MIN(distance, 2);
    distance = 2 * distance + !same(*spelling->word, *candidate); /* few mistype the first letter */
    if (!spelling->nearest || distance < spelling->distance) {
        spelling->nearest = candidate;
        spelling->distance = distance;
    }
}
