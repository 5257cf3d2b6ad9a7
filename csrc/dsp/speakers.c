/* The faces of the speakers' convex hull are the triangles. Where the layout leaves a side of the
 * listener open, as above a ring or under a dome, an imaginary speaker closes it, and its sound is
 * shared among the real ones next to it. So a ring needs no rule of its own. */
#include "dsp/speakers.h"

#include <math.h>

#include "base/map.h"
#include "dsp/maths.h"

enum { MOST_IMAGINARY = 24 }; /* each is nearly a right angle from all others, so few fit */

/* A face that passes nearer to the listener than this spans nearly half a turn. */
static const double NEAREST_FACE = 0.1;

typedef struct {
    double x, y, z;
} Vector;

typedef struct {
    int corners[3];
    Vector duals[3]; /* a direction's product with each is that corner's gain */
} Face;

struct FmSpeakers {
    int real, count, last_face;
    Vector *places; /* the real ones first */
    float *shares;  /* for each imaginary one, a gain for each real one */
    float *lobe;    /* room to work: a gain for each real one */
    FM_LIST(Face) faces;
};

static double dot(Vector a, Vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static Vector cross(Vector a, Vector b)
{
    return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static Vector minus(Vector a, Vector b)
{
    return (Vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static Vector times(Vector a, double factor)
{
    return (Vector){a.x * factor, a.y * factor, a.z * factor};
}

static Vector direction_of(FmBearing bearing)
{
    double azimuth = bearing.azimuth * (FM_PI / 180), elevation = bearing.elevation * (FM_PI / 180);
    return (Vector){cos(azimuth) * cos(elevation), sin(azimuth) * cos(elevation), sin(elevation)};
}

/* Distances differ by a trifle, so that four in a plane make two triangles, and in one way only. */
static void add_place(FmSpeakers *s, Vector direction)
{
    double trifle = (double)(fm_hash(1, (uint64_t)s->count) >> 40) * 0x1p-24 * 1e-6;
    s->places[s->count++] = times(direction, 1 + trifle);
}

static void close_open_axes(FmSpeakers *s)
{
    static const Vector axes[] = {{0, 0, 1},  {0, 0, -1}, {1, 0, 0},
                                  {-1, 0, 0}, {0, 1, 0},  {0, -1, 0}};
    for (int a = 0; a < FM_COUNT(axes); a++) {
        bool is_open = true;
        for (int k = 0; k < s->real; k++)
            is_open &= dot(axes[a], s->places[k]) < NEAREST_FACE;
        if (is_open)
            add_place(s, axes[a]);
    }
    if (s->count == 2) { /* opposite each other, and on no axis */
        Vector aside = cross(s->places[0], axes[0]);
        add_place(s, times(aside, 1 / sqrt(dot(aside, aside))));
    }
}

/* Whether no speaker lies beyond the plane of these three; if so, gives its outward normal. */
static bool is_face(const FmSpeakers *s, const int *corners, Vector *normal)
{
    const Vector a = s->places[corners[0]];
    Vector across = cross(minus(s->places[corners[1]], a), minus(s->places[corners[2]], a));
    across = times(across, 1 / sqrt(dot(across, across)));
    bool above = false, below = false;
    /* The imaginary ones, and then long strides, soon meet a speaker on each side. */
    for (int k = 0; k < s->count && !(above && below); k++) {
        int other = k < s->count - s->real ? s->real + k : k * 7919 % s->real;
        double height = dot(across, minus(s->places[other], a));
        above |= height > 1e-13;
        below |= height < -1e-13;
    }
    bool turned = above || (!below && dot(across, a) > 0);
    *normal = times(across, turned ? -1 : 1);
    return !(above && below);
}

static Face face_of(const FmSpeakers *s, const int *corners)
{
    Face face;
    for (int k = 0; k < 3; k++) {
        Vector dual = cross(s->places[corners[(k + 1) % 3]], s->places[corners[(k + 2) % 3]]);
        face.corners[k] = corners[k];
        face.duals[k] = times(dual, 1 / dot(dual, s->places[corners[k]]));
    }
    return face;
}

/* False if it met an open side, and closed it instead. */
static bool find_faces(FmSpeakers *s, FmArena *arena)
{
    int c[3];
    Vector normal;
    s->faces.count = 0;
    for (c[0] = 0; c[0] < s->count; c[0]++) {
        for (c[1] = c[0] + 1; c[1] < s->count; c[1]++) {
            for (c[2] = c[1] + 1; c[2] < s->count; c[2]++) {
                if (!is_face(s, c, &normal))
                    continue;
                if (dot(normal, s->places[c[0]]) < NEAREST_FACE) {
                    add_place(s, normal);
                    return false;
                }
                FM_PUSH(arena, s->faces, face_of(s, c));
            }
        }
    }
    return true;
}

static void share_out(FmSpeakers *s, int imaginary, float *shares)
{
    float neighbours = 0;
    FM_EACH (face, s->faces) {
        const int *c = face->corners;
        for (int k = 0; k < 3 && (c[0] == imaginary || c[1] == imaginary || c[2] == imaginary); k++)
            if (c[k] < s->real)
                shares[c[k]] = 1;
    }
    for (int k = 0; k < s->real; k++)
        neighbours += shares[k];
    for (int k = 0; k < s->real; k++)
        shares[k] = neighbours > 0 ? shares[k] / sqrtf(neighbours) : 1 / sqrtf((float)s->real);
}

FmSpeakers *fm_speakers_new(FmArena *arena, const FmBearing *bearings, int count)
{
    FmSpeakers *s = FM_NEW(arena, FmSpeakers, 1);
    *s = (FmSpeakers){.real = count, .places = FM_NEW(arena, Vector, count + MOST_IMAGINARY)};
    for (int k = 0; k < count; k++)
        add_place(s, direction_of(bearings[k]));
    close_open_axes(s);
    while (!find_faces(s, arena))
        if (s->count == count + MOST_IMAGINARY)
            fm_raise(arena->error, FM_NOWHERE, "these speakers cannot be divided into triangles");
    s->lobe = FM_NEW(arena, float, count);
    s->shares = FM_NEW(arena, float, (s->count - count) * count + 1);
    for (int k = count; k < s->count; k++)
        share_out(s, k, s->shares + (ptrdiff_t)(k - count) * count);
    return s;
}

static double least_gain(const Face *face, Vector direction)
{
    double first = dot(face->duals[0], direction), second = dot(face->duals[1], direction);
    return FM_MIN(FM_MIN(first, second), dot(face->duals[2], direction));
}

/* A source is most often still in the face that it was in. */
static const Face *face_towards(FmSpeakers *s, Vector direction)
{
    double best = least_gain(&s->faces.items[s->last_face], direction);
    for (int k = 0; k < s->faces.count && best < -1e-9; k++) {
        double least = least_gain(&s->faces.items[k], direction);
        if (least > best) {
            best = least;
            s->last_face = k;
        }
    }
    return &s->faces.items[s->last_face];
}

static float power_of(const float *gains, int count)
{
    float power = 0;
    for (int k = 0; k < count; k++)
        power += gains[k] * gains[k];
    return power;
}

/* Moves power from the point into a lobe around it, which widens until it has no direction. */
static void widen(const FmSpeakers *s, Vector direction, float spread, float *gains)
{
    const float sharpness = 4 * (1 - spread) / (spread + 0.1f), kept = (1 - spread) * (1 - spread);
    for (int k = 0; k < s->real; k++) {
        float nearness = 0.6f + 0.4f * (float)dot(direction, s->places[k]);
        s->lobe[k] = fm_exp2(0.5f * sharpness * fm_log2(nearness));
    }
    const float scale = (1 - kept) / power_of(s->lobe, s->real);
    for (int k = 0; k < s->real; k++)
        gains[k] = sqrtf(kept * gains[k] * gains[k] + scale * s->lobe[k] * s->lobe[k]);
}

void fm_speakers_pan(FmSpeakers *s, FmBearing source, float spread, float *gains)
{
    const Vector direction = direction_of(source);
    const Face *face = face_towards(s, direction);
    memset(gains, 0, sizeof(float) * (size_t)s->real);
    for (int corner = 0; corner < 3; corner++) {
        const int speaker = face->corners[corner];
        const float gain = (float)dot(face->duals[corner], direction);
        if (gain < 1e-9f)
            continue;
        if (speaker < s->real)
            gains[speaker] += gain;
        for (int k = 0; speaker >= s->real && k < s->real; k++)
            gains[k] += gain * s->shares[(speaker - s->real) * s->real + k];
    }
    const float scale = 1 / sqrtf(power_of(gains, s->real));
    for (int k = 0; k < s->real; k++)
        gains[k] *= scale;
    if (spread > 0)
        widen(s, direction, spread, gains);
}
