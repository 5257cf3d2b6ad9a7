#include "analysis/spectrum.h"

enum { COUNT, LOG, LOWEST, HIGHEST, POWER };

static const FmOption options[] = {
    FM_INTEGER("nbrBands", 24, 1, 4096, "How many bands."),
    FM_FLAG("log", 0, "Gives decibels."),
    FM_HERTZ("minFreq", 0, 0, "The lowest edge."),
    FM_HERTZ("maxFreq", 0, 0, "The highest edge; 0 is half the sample rate."),
    FM_INTEGER("power", 1, 0, 0, "The result is raised to this.", FM_AT_ONCE),
};

typedef struct {
    FmMelBank bank;
    float *out;
} Mel;

static void setup(FmOperator *op)
{
    Mel *mel = op->state;
    const double top = op->in.domain > 0 ? op->in.domain : op->in.source_rate / 2;
    fm_need_vectors(op);
    mel->bank = fm_mel_bank(
        op, (FmMelDesign){fm_frame_size(&op->in), fm_int_option(op, COUNT), top,
                          .low = fm_option(op, LOWEST),
                          .high = fm_option(op, HIGHEST) > 0 ? fm_option(op, HIGHEST) : top});
    mel->out = fm_shape(op, 1, mel->bank.bands, NULL);
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Mel *mel = op->state;
    (void)rows;
    fm_mel_run(&mel->bank, values, mel->out, fm_int_option(op, LOG), fm_option(op, POWER));
    fm_emit(op, time, mel->out, 1);
}

FM_OPERATOR(lfo_mel) = {
    .name = "Mel",
    .doc = "Sums a spectrum into bands on HTK's mel scale.",
    FM_OPTIONS(options),
    .state_size = sizeof(Mel),
    .takes = FM_TAKES_SPECTRA,
    .setup = setup,
    .frame = frame,
};
