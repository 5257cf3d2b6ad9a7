/* The descriptors of Peeters, "A large set of audio features for sound description" (2004), by
 * their customary definitions. Each family writes its values in the order of ircamdescriptor's
 * table. */
#pragma once

#include "analysis/spectrum.h"

enum { FM_CORRELATIONS = 12, FM_OCTAVE_BANDS = 4, FM_CEPSTRUM = 13, FM_BARK_BANDS = 24 };

/* One slice, and what is kept between slices. */
typedef struct {
    double rate, step; /* Hz: of the samples, and from one bin to the next */
    int size, bins;
    const float *samples;
    float *amplitudes, *before; /* a sine's peak holds its amplitude */
    double to_power; /* from a squared amplitude to that bin's share of the mean square */
    int *barks, *pitch_classes; /* of each bin; -1 for none */
    FmMelBank bank;
    const float *dct;
    float *scratch;         /* room for `size` or `bins` floats */
    double lowest, highest; /* Hz of the fundamental */
    int harmonics;
} FmDescribed;

/* All [audio]. */
void fm_temporal_descriptors(const FmDescribed *d, float *out);
void fm_spectral_descriptors(const FmDescribed *d, float *out);
void fm_perceptual_descriptors(const FmDescribed *d, float *out);
void fm_harmonic_descriptors(const FmDescribed *d, float *out);
