/* Syllables, after Obin, Lamare and Roebel, "Syll-O-Matic" (ICASSP 2013). Intensity and voicing are
 * measured in several frequency regions, and the voiced regions' intensities are fused into one
 * profile. Once a phrase has ended, a Viterbi search with a prior on durations picks boundaries
 * among the profile's dips, such that each syllable holds a landmark: one of its peaks. */
#include "analysis/resampler.h"
#include "analysis/segments.h"
#include "analysis/spectrum.h"

enum {
    PHRASES,
    SYLLABLES,
    PARTS,
    DURATIONS,
    ABSOLUTE,
    RELATIVE,
    SILENCE,
    INTEGRATION,
    PRIOR,
    WINDOW
};
enum { PHRASE_END, PHRASE, SYLLABLE_END = 10, SYLLABLE, PARTS_END = 20, ONSET, NUCLEUS, CODA };
enum { RATE = 16000, HOP = 80, SIZE = 512, STEPS = RATE / HOP, LONGEST = 10 * STEPS, REGIONS = 4 };
enum { SHORTEST_LAG = RATE / 500, LONGEST_LAG = RATE / 65 };

#define LEAST_DIP                                                                  \
    0.03 /* a boundary must lie deeper, as a log ratio of loudness, to be worth it \
          */
#define PRIOR_WEIGHT 0.02 /* of a duration's cost against such depths */
#define NUCLEUS_SHARE 0.9f

static const FmOption options[] = {
    FM_FLAG("enablephrase", 1, "Marks phrases: 1 at a start, and 0 at an end."),
    FM_FLAG("enablesyllable", 1, "Marks syllables: 11 and 10."),
    FM_FLAG("enablesubsyllable", 0, "Marks onset, nucleus, coda and end: 21, 22, 23 and 20."),
    FM_FLAG("enableduration", 0, "Adds a column: the length in ms of what starts."),
    FM_NUMBER("absthresh", -40, "Below this it is silent.", .unit = "dB", FM_AT_ONCE),
    FM_NUMBER("relthresh", -10, "So it is this far below the mean loudness.", .unit = "dB",
              FM_AT_ONCE),
    FM_BOUNDED("silenceduration", 250, 5, 5000, "So long a silence ends a phrase.", .unit = "ms",
               FM_AT_ONCE),
    FM_NUMBERS("integrationtimes",
               "Smoothing for landmarks, and for boundaries; 100, 100 by default.", .unit = "ms",
               .min = 1, .max = 2000),
    FM_NUMBERS("viterbidurations",
               "A syllable's mean, least and most length; 250, 100, 500 by default.", .unit = "ms",
               .min = 5, .max = 10000),
    FM_CHOICE("window", 0, FM_NAMES("hanning", "blackman", "triangular"), "The smoothing's shape."),
};

typedef struct {
    FmResampler resampler;
    FmSegmenter segmenter;
    FmTransform transform;
    float *powers, *pairs, *correlation, *window_correlation;
    double mean_level, heard; /* dB, and of how many steps */
    double start;             /* the time of the phrase's first step */
    int count, spoken;        /* steps so far, and up to the last that was not silent */
    float profile[LONGEST], peaks[LONGEST], dips[LONGEST];
    int cuts[LONGEST], from[LONGEST];
    double scores[LONGEST];
} Syllables;

/* One of a list of milliseconds, in steps. */
static double steps_in(const FmOperator *op, int option, int index, double usual)
{
    const FmSetting *list = &op->settings[option];
    return (index < list->count ? list->numbers[index] : usual) * STEPS / 1000;
}

static void correlate(Syllables *s, float *out)
{
    for (int k = 0; k < s->transform.bins; k++) {
        s->pairs[2 * k] = s->powers[k];
        s->pairs[2 * k + 1] = 0;
    }
    fm_fft_inverse(s->transform.fft, s->pairs, out);
}

/* Each region's loudness, weighed by how periodic it is at the period of the whole. */
static float fuse(Syllables *s, const float *slice, double *level)
{
    static const int edges[REGIONS + 1] = {80, 400, 1000, 2200, 4500};
    const int size = s->transform.size;
    fm_transform_powers(&s->transform, slice, s->powers);
    correlate(s, s->correlation);
    *level = 10 * log10(s->correlation[0] / ((double)size * SIZE) + 1e-20);
    int lag = SHORTEST_LAG;
    for (int other = lag; other <= LONGEST_LAG; other++)
        lag = s->correlation[other] > s->correlation[lag] ? other : lag;
    double fused = 0;
    for (int r = 0; r < REGIONS; r++) {
        double energy = 1e-20, real = 0, imaginary = 0;
        for (int k = edges[r] * size / RATE; k < edges[r + 1] * size / RATE; k++) {
            const float angle = (float)(2 * M_PI) * (float)(k * lag % size) / (float)size;
            energy += s->powers[k];
            real += s->powers[k] * cosf(angle);
            imaginary += s->powers[k] * sinf(angle);
        }
        const double voicing =
            hypot(real, imaginary) / energy * s->window_correlation[0] / s->window_correlation[lag];
        fused += fmin(voicing, 1) * pow(energy, 0.23);
    }
    return isfinite(fused) ? (float)fused : 0;
}

static void smooth(const FmOperator *op, int which, float *out)
{
    const Syllables *s = op->state;
    const int half = (int)(steps_in(op, INTEGRATION, which, 100) / 2),
              shape = fm_int_option(op, WINDOW);
    float total = 0;
    memset(out, 0, (size_t)s->spoken * sizeof *out);
    for (int k = -half; k <= half; k++) {
        const double x = (double)k / (half + 1), c = cos(M_PI * x);
        const float weight = (float)(shape == 2 ? 1 - fabs(x)
                                     : shape    ? 0.34 + 0.5 * c + 0.16 * c * c
                                                : 0.5 + 0.5 * c);
        total += weight;
        for (int i = FM_MAX(-k, 0); i < FM_MIN(s->spoken, s->spoken - k); i++)
            out[i] += weight * s->profile[i + k];
    }
    for (int i = 0; i < s->spoken; i++)
        out[i] = out[i] / total + 1e-9f;
}

static int landmark_in(const Syllables *s, int from, int to)
{
    int peak = from;
    for (int i = from; i < to; i++)
        peak = s->peaks[i] > s->peaks[peak] ? i : peak;
    return peak;
}

/* How far a syllable's landmark stands above its higher end, less what is odd about its length. */
static double merit(const FmOperator *op, int from, int to, float peak)
{
    const Syllables *s = op->state;
    const double length = to - from, mean = steps_in(op, PRIOR, 0, 250);
    const double beyond = fmax(log(steps_in(op, PRIOR, 1, 100) / length), 0) * 100 +
                          fmax(log(length / steps_in(op, PRIOR, 2, 500)), 0);
    const double ends = fmaxf(from ? s->dips[from] : 0, to < s->spoken ? s->dips[to] : 0);
    return log(peak / fmax(ends, 0.5 * peak)) - LEAST_DIP -
           PRIOR_WEIGHT * (pow(log(length / mean), 2) + beyond);
}

/* Leaves the boundaries in `cuts`, from 0 to the phrase's end, and returns how many. */
static int search(const FmOperator *op)
{
    Syllables *s = op->state;
    float loudest = s->peaks[landmark_in(s, 0, s->spoken)];
    int count = 1;
    s->cuts[0] = 0;
    for (int i = 2; i < s->spoken - 1; i++)
        if (s->dips[i] < s->dips[i - 1] && s->dips[i] <= s->dips[i + 1])
            s->cuts[count++] = i;
    s->cuts[count++] = s->spoken;
    s->scores[0] = 0;
    for (int end = 1; end < count; end++) {
        float peak = 0;
        s->scores[end] = -INFINITY;
        s->from[end] = 0;
        for (int start = end - 1; start >= 0; start--) {
            peak = fmaxf(peak, s->peaks[landmark_in(s, s->cuts[start], s->cuts[start + 1])]);
            const double score = s->scores[start] + merit(op, s->cuts[start], s->cuts[end], peak);
            if (peak >= 0.3f * loudest && score > s->scores[end]) {
                s->scores[end] = score;
                s->from[end] = start;
            }
        }
    }
    int first = count;
    for (int at = count - 1; at; at = s->from[at])
        s->cuts[--first] = s->cuts[at];
    memmove(s->cuts + 1, s->cuts + first, (size_t)(count - first) * sizeof *s->cuts);
    return count - first + 1;
}

static void mark(FmOperator *op, int option, int type, int at, int until)
{
    Syllables *s = op->state;
    const double time = s->start + (double)at / STEPS;
    const float out[] = {(float)(until - at) * 1000 / STEPS, (float)type};
    if (!op->gathered && fm_int_option(op, option))
        fm_emit(op, time, out + !fm_int_option(op, DURATIONS), 1);
    if (op->gathered && option == (fm_int_option(op, SYLLABLES) ? SYLLABLES : PHRASES)) {
        fm_segment_close(op, &s->segmenter, time, 0);
        if (until > at)
            fm_segment_open(op, &s->segmenter, time, time);
    }
}

static void mark_syllable(FmOperator *op, int from, int to)
{
    const Syllables *s = op->state;
    int nucleus = landmark_in(s, from, to), coda = nucleus;
    const float strong = NUCLEUS_SHARE * s->peaks[nucleus];
    while (nucleus > from && s->peaks[nucleus - 1] >= strong)
        nucleus--;
    while (coda < to && s->peaks[coda] >= strong)
        coda++;
    mark(op, SYLLABLES, SYLLABLE, from, to);
    mark(op, PARTS, ONSET, from, nucleus);
    mark(op, PARTS, NUCLEUS, nucleus, coda);
    mark(op, PARTS, CODA, coda, to);
    mark(op, PARTS, PARTS_END, to, to);
    mark(op, SYLLABLES, SYLLABLE_END, to, to);
}

static void end_phrase(FmOperator *op)
{
    Syllables *s = op->state;
    if (s->spoken >= steps_in(op, PRIOR, 1, 100) / 2) {
        smooth(op, 0, s->peaks);
        smooth(op, 1, s->dips);
        mark(op, PHRASES, PHRASE, 0, s->spoken);
        for (int i = 1, count = search(op); i < count; i++)
            mark_syllable(op, s->cuts[i - 1], s->cuts[i]);
        mark(op, PHRASES, PHRASE_END, s->spoken, s->spoken);
    }
    s->count = s->spoken = 0;
}

static void take(FmOperator *op, double time, const float *slice)
{
    Syllables *s = op->state;
    double level;
    const float fused = fuse(s, slice, &level);
    const bool audible = level > fm_option(op, ABSOLUTE) && isfinite(level);
    if (audible) {
        s->heard = fmin(s->heard + 1, LONGEST);
        s->mean_level += (level - s->mean_level) / s->heard;
    }
    const bool speaks = audible && level > s->mean_level + fm_option(op, RELATIVE);
    if (!s->count && !speaks)
        return;
    s->start = s->count ? s->start : time + SIZE / (2.0 * RATE);
    s->profile[s->count++] = fused;
    s->spoken = speaks ? s->count : s->spoken;
    if (s->count == LONGEST || (s->count - s->spoken) * 1000.0 / STEPS >= fm_option(op, SILENCE))
        end_phrase(op);
}

static void setup(FmOperator *op)
{
    Syllables *s = op->state;
    s->resampler = fm_resampler(op, RATE, SIZE, HOP, SIZE / 2.0, take);
    s->transform =
        fm_transform(op, 2 * SIZE, SIZE, fm_slice_window(op, SIZE, FM_HANN_WINDOW, FM_POWER_NORM));
    s->powers = FM_ARRAY(op, float, SIZE + 1);
    s->pairs = FM_ARRAY(op, float, 2 * SIZE + 2);
    s->correlation = FM_ARRAY(op, float, 2 * SIZE);
    s->window_correlation = FM_ARRAY(op, float, 2 * SIZE);
    for (int n = 0; n < SIZE; n++)
        s->correlation[n] = 1;
    fm_transform_powers(&s->transform, s->correlation, s->powers);
    correlate(s, s->window_correlation);

    const double lag = op->out.latency - op->in.latency + (double)LONGEST / STEPS;
    const int timed = fm_int_option(op, DURATIONS);
    op->out = op->in;
    s->segmenter = fm_segmenter(op, 0, lag);
    if (op->gathered)
        return;
    fm_shape(op, 1, 1 + timed, FM_NAMES("Duration", "SyllableMarkerType") + !timed);
    op->out.rate = STEPS;
    op->out.burst = 3 * LONGEST + 2;
}

static void reset(FmOperator *op)
{
    Syllables *s = op->state;
    fm_resampled_reset(op);
    s->segmenter.is_open = false;
    s->count = s->spoken = 0;
    s->heard = s->mean_level = 0;
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    fm_resampled_frame(op, time, values, rows);
    fm_segment_add(op, &((Syllables *)op->state)->segmenter, time, values);
}

static void finish(FmOperator *op, double end)
{
    (void)end;
    end_phrase(op);
}

FM_OPERATOR(sylseg) = {
    .name = "sylseg",
    .doc = "The phrases and syllables of speech, as a SyllableMarkerType, once each phrase has "
           "ended or "
           "has lasted 10 s. It follows the published Syll-O-Matic method, and is not IRCAM's "
           "closed code.",
    FM_OPTIONS(options),
    .state_size = sizeof(Syllables),
    .takes = FM_TAKES_AUDIO,
    .segments = true,
    .setup = setup,
    .reset = reset,
    .frame = frame,
    .finish = finish,
};
