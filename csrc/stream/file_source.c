/* A long file, read as it plays. At another rate it is resampled page by page, each page from its
 * own stretch of the file, so that a frame is the same wherever the reading began. */
#include <soxr.h>
#include <stdlib.h>
#include <string.h>

#include "io/sound_file.h"
#include "io/sound_reader.h"
#include "stream/source.h"

enum { PAGE = 65536, MARGIN = 512 }; /* frames; the margin holds half of soxr's filter */

static const char *const GONE =
    "went silent: its file has been cut short, replaced or removed since it was opened";
static const char *const DAMAGED = "has a gap: its file is damaged";
static const char *const NO_MEMORY = "went silent: there is no memory left to read its file";

typedef struct {
    FmSource source;
    FmSoundLayout *layout;
    int64_t down, up; /* so many of its frames make so many of the engine's */
    char path[];
} File;

typedef struct {
    FmSoundReader *reader;
    float *input, *page; /* interleaved */
    int64_t input_from, input_to;
    int64_t page_number, page_from; /* `page` starts a little before the page itself */
    int64_t broken_at;              /* the file's first frame that could not be read */
} Place;

static int64_t margin_of(const File *file)
{
    return MARGIN * (1 + file->down / file->up);
}

static void leave(void *left)
{
    Place *place = left;
    fm_reader_close(place->reader);
    free(place->input);
    free(place->page);
    free(place);
}

static Place *enter(const File *file)
{
    const bool resamples = file->down != file->up;
    const size_t frame = (size_t)file->layout->shape.width * sizeof(float);
    int64_t input = PAGE * file->down / file->up + 2 * margin_of(file) + file->down + 2;
    Place *place = calloc(1, sizeof *place);
    if (!place)
        return NULL;
    place->input = calloc(resamples ? (size_t)input : FM_SOURCE_CHUNK, frame);
    place->page = calloc(resamples ? (size_t)(input * file->up / file->down + 2) : 1, frame);
    if (!place->input || !place->page) {
        leave(place);
        return NULL;
    }
    place->reader = fm_reader_open(file->path, file->layout, &(FmError){0});
    const FmSoundShape *now = place->reader ? &fm_reader_layout(place->reader)->shape : NULL;
    bool same =
        now && now->width == file->layout->shape.width && now->rate == file->layout->shape.rate;
    place->broken_at = same ? FM_ENDLESS_FRAMES : 0;
    place->page_number = -1;
    return place;
}

/* Brings the file's frames `from` to `to` into `input`. What it holds already is not read again,
 * since a lossy file sounds the same only if it is decoded straight through. */
static void fetch(const File *file, Place *place, int64_t from, int64_t to)
{
    const int width = file->layout->shape.width;
    bool overlaps = from >= place->input_from && from < place->input_to;
    int64_t kept = overlaps ? FM_MIN(place->input_to, to) - from : 0, at = from + kept;
    if (kept)
        memmove(place->input, place->input + (from - place->input_from) * width,
                (size_t)(kept * width) * sizeof(float));
    int64_t wanted = FM_MIN(FM_MIN(to, file->layout->shape.frames), place->broken_at) - at, got = 0;
    if (wanted > 0 && fm_reader_seek(place->reader, at))
        got = fm_reader_read(place->reader, place->input + kept * width, wanted);
    if (got < wanted)
        place->broken_at = at + got;
    memset(place->input + (kept + got) * width, 0,
           (size_t)((to - at - got) * width) * sizeof(float));
    place->input_from = from;
    place->input_to = to;
}

static bool turn_to(const File *file, Place *place, int64_t number)
{
    const int64_t margin = margin_of(file), end = (number + 1) * PAGE;
    int64_t period = FM_MAX(number * PAGE * file->down / file->up - margin, 0) / file->down;
    fetch(file, place, period * file->down, end * file->down / file->up + margin);
    place->page_number = number;
    place->page_from = period * file->up;
    soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
    return !soxr_oneshot(file->layout->shape.rate, file->source.rate,
                         (unsigned)file->layout->shape.width, place->input,
                         (size_t)(place->input_to - place->input_from), NULL, place->page,
                         (size_t)(end - place->page_from), NULL, NULL, &quality, NULL);
}

static void spread(const float *interleaved, int width, float *const *out, int at, int frames)
{
    for (int c = 0; c < width; c++)
        for (int i = 0; i < frames; i++)
            out[c][at + i] = interleaved[i * width + c];
}

static const char *read_file(FmSource *source, void **kept, int64_t from, int frames,
                             float *const *out)
{
    const File *file = (const File *)source;
    Place *place = *kept ? *kept : (*kept = enter(file));
    if (!place)
        return NO_MEMORY;
    if (file->down == file->up) {
        fetch(file, place, from, from + frames);
        spread(place->input, source->width, out, 0, frames);
    }
    for (int done = 0, count; file->down != file->up && done < frames; done += count) {
        int64_t at = from + done;
        count = (int)FM_MIN(frames - done, PAGE - at % PAGE);
        if (at / PAGE != place->page_number && !turn_to(file, place, at / PAGE))
            return NO_MEMORY;
        spread(place->page + (at - place->page_from) * source->width, source->width, out, done,
               count);
    }
    if ((from + frames) * file->down / file->up > place->broken_at)
        return GONE;
    return place->reader && fm_reader_met_damage(place->reader) ? DAMAGED : NULL;
}

static void destroy(FmSource *source)
{
    free(((File *)source)->layout);
    free(source);
}

static int common_divisor(int a, int b)
{
    return b ? common_divisor(b, a % b) : a;
}

FmSource *fm_file_source(const FmSamples *samples, int rate)
{
    static const FmSourceKind kind = {read_file, leave, destroy};
    const size_t size = strlen(samples->path) + 1;
    File *file = malloc(sizeof *file + size);
    if (!file || !(file->layout = fm_layout_copy(samples->layout))) {
        free(file);
        return NULL;
    }
    file->source = (FmSource){.kind = &kind,
                              .rate = rate,
                              .width = samples->width,
                              .frames = fm_resampled_frames(samples->frames, samples->rate, rate),
                              .references = 1};
    file->down = samples->rate / common_divisor(samples->rate, rate);
    file->up = rate / common_divisor(samples->rate, rate);
    memcpy(file->path, samples->path, size);
    return &file->source;
}
