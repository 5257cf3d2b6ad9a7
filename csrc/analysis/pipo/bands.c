#include "analysis/spectrum.h"

enum { MODE, COUNT, LOUDNESS, LOG, POWER };

static const FmOption options[] = {
    FM_CHOICE("mode", 0, FM_NAMES("mel", "htkmel"), "Slaney's mel scale, or HTK's."),
    FM_INTEGER("num", 24, 1, 4096, "How many bands."),
    FM_CHOICE("eqlmode", 0, FM_NAMES("none", "hynek"), "Weighting for equal loudness."),
    FM_FLAG("log", 1, "Gives decibels.", FM_AT_ONCE),
    FM_NUMBER("power", 1, "The result is raised to this.", FM_AT_ONCE),
};

typedef struct {
    FmMelBank bank;
    float *moduli; /* for a complex spectrum */
    float *out;
} Bands;

static void setup(FmOperator *op)
{
    Bands *bands = op->state;
    const bool is_complex = op->in.columns == 2 && op->in.rows > 1;
    const int bins = is_complex ? op->in.rows : fm_frame_size(&op->in);
    const double top = op->in.sliced ? 0 : op->in.domain;
    bands->bank =
        fm_mel_bank(op, (FmMelDesign){bins, fm_int_option(op, COUNT), top, 0, top,
                                      !fm_int_option(op, MODE), fm_int_option(op, LOUDNESS)});
    bands->moduli = is_complex ? FM_ARRAY(op, float, bins) : NULL;
    bands->out = fm_shape(op, 1, bands->bank.bands, NULL);
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Bands *bands = op->state;
    for (int k = 0; bands->moduli && k < rows; k++)
        bands->moduli[k] = hypotf(values[2 * k], values[2 * k + 1]);
    fm_mel_run(&bands->bank, bands->moduli ? bands->moduli : values, bands->out,
               fm_int_option(op, LOG), fm_option(op, POWER));
    fm_emit(op, time, bands->out, 1);
}

FM_OPERATOR(bands) = {
    .name = "bands",
    .doc = "Sums a spectrum into mel bands.",
    FM_OPTIONS(options),
    .state_size = sizeof(Bands),
    .takes = FM_TAKES_SPECTRA,
    .setup = setup,
    .frame = frame,
};
