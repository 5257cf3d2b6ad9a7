/* Finds the name that a user most likely meant. */
#pragma once

/* Zeroed but for `word`, it has found nothing yet. */
typedef struct {
    const char *word;
    const char *nearest; /* NULL until something is near enough */
    int distance;
} FmSpelling;

/* [any] Keeps `candidate` if it is the nearest so far. Letter case counts for nothing. */
void fm_spelling_offer(FmSpelling *spelling, const char *candidate);
