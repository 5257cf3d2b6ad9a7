#include "analysis/spectrum.h"

int fm_power_of_two_from(int least)
{
    int size = 2;
    while (size < least)
        size *= 2;
    return size;
}

FmTransform fm_transform(FmOperator *op, int size, int slice, const float *window)
{
    FmTransform transform = {fm_kernels(), fm_fft(size),        size,
                             size / 2 + 1, FM_MIN(size, slice), .window = window};
    if (!transform.fft)
        fm_refuse(op, "out of memory");
    transform.samples = FM_ARRAY(op, float, size);
    transform.pairs = FM_ARRAY(op, float, 2 * transform.bins);
    transform.gains = FM_ARRAY(op, float, transform.bins);
    for (int k = 0; k < transform.bins; k++)
        transform.gains[k] = 1;
    return transform;
}

void fm_transform_normalise(FmTransform *transform, bool squared)
{
    for (int k = 0; k < transform->bins; k++) {
        const double gain = (k && 2 * k != transform->size ? 2.0 : 1.0) / transform->size;
        transform->gains[k] = (float)(squared ? gain * gain : gain);
    }
}

void fm_transform_run(const FmTransform *transform, const float *slice)
{
    if (transform->window)
        transform->kernels->multiply(slice, transform->window, transform->samples,
                                     transform->taken);
    else if (transform->taken == transform->size && (uintptr_t)slice % 64 == 0) {
        fm_fft_forward(transform->fft, slice, transform->pairs);
        return;
    } else
        memcpy(transform->samples, slice, (size_t)transform->taken * sizeof *slice);
    fm_fft_forward(transform->fft, transform->samples, transform->pairs);
}

void fm_transform_powers(const FmTransform *transform, const float *slice, float *out)
{
    fm_transform_run(transform, slice);
    transform->kernels->powers(transform->pairs, transform->gains, out, transform->bins);
}

void fm_transform_magnitudes(const FmTransform *transform, const float *slice, float *out)
{
    fm_transform_run(transform, slice);
    transform->kernels->magnitudes(transform->pairs, transform->gains, out, transform->bins);
}

static double to_mel(double hertz, bool slaney)
{
    if (!slaney)
        return 2595 * log10(1 + hertz / 700);
    return hertz < 1000 ? 3 * hertz / 200 : 15 + 27 * log(hertz / 1000) / log(6.4);
}

static double from_mel(double mel, bool slaney)
{
    if (!slaney)
        return 700 * (pow(10, mel / 2595) - 1);
    return mel < 15 ? 200 * mel / 3 : 1000 * pow(6.4, (mel - 15) / 27);
}

static double mel_edge(const FmMelDesign *design, int edge)
{
    const double low = to_mel(design->low, design->slaney),
                 high = to_mel(design->high, design->slaney);
    return from_mel(low + (high - low) * edge / (design->bands + 1), design->slaney);
}

/* Fills `weights` from the bin that it returns to just before `*end`. */
static int mel_band(const FmMelDesign *design, int band, float *weights, int *end)
{
    const double left = mel_edge(design, band), middle = mel_edge(design, band + 1),
                 right = mel_edge(design, band + 2), step = design->top / (design->bins - 1);
    const int first = (int)fmin(floor(left / step + 1e-9) + 1, design->bins - 1);
    *end = (int)fmax(fmin(ceil(right / step - 1e-9), design->bins - 1), first);
    double gain = design->slaney ? 2 / (right - left) * 66519 / design->bands : 1;
    if (design->hynek) {
        const double f2 = pow(design->top * (first + *end) / (2.0 * design->bins), 2);
        gain *= pow(f2 / (f2 + 1.6e5), 2) * (f2 + 1.44e6) / (f2 + 9.61e6);
    }
    for (int k = first; k < *end; k++)
        weights[k] = (float)(gain * fmin((k * step - left) / (middle - left),
                                         (right - k * step) / (right - middle)));
    return first;
}

FmMelBank fm_mel_bank(FmOperator *op, FmMelDesign design)
{
    if (design.bins < 2 || !(design.top > 0))
        fm_refuse(op, "it takes a spectrum; put an fft before it");
    if (!(design.low < design.high))
        fm_refuse(op, "its lowest frequency (%g Hz) must lie below its highest (%g Hz)", design.low,
                  design.high);
    FmMelBank bank = {fm_kernels(), .bins = design.bins, .bands = design.bands};
    const int width = bank.kernels->lanes, rows = (design.bands + width - 1) / width * width;
    const int most = 2 * design.bins / width + 3 * rows, last = FM_MAX(design.bins - width, 0);
    int *ends = FM_ARRAY(op, int, rows), *positions = FM_ARRAY(op, int, most), pieces = 0;
    float *weights = FM_ARRAY(op, float, most *width), *band = FM_ARRAY(op, float, design.bins);
    const char *empty = "";
    int empties = 0;
    for (int row = 0; row < rows; row++) {
        int end = 0, first = row < design.bands ? mel_band(&design, row, band, &end) : 0;
        if (row < design.bands && first == end && ++empties <= 40)
            empty = fm_text(op, "%s%s%d", empty, *empty ? ", " : "", row);
        for (int k = first; k < end; k++) {
            if (k == first || k % width == 0)
                positions[pieces++] = FM_MIN(k - k % width, last);
            weights[(pieces - 1) * width + k - positions[pieces - 1]] = band[k];
        }
        ends[row] = pieces;
    }
    if (empties)
        fm_warn(op,
                "%d of %d bands hold no bin, and stay empty (from 0: %s%s); use fewer bands or "
                "a longer window",
                empties, design.bands, empty, empties > 40 ? ", ..." : "");
    bank.matrix = (FmSparse){rows, ends, positions, weights};
    bank.widened = design.bins < width ? FM_ARRAY(op, float, width) : NULL;
    return bank;
}

void fm_mel_run(const FmMelBank *bank, const float *spectrum, float *out, bool log, double power)
{
    if (bank->widened)
        spectrum = memcpy(bank->widened, spectrum, (size_t)bank->bins * sizeof *spectrum);
    bank->kernels->sparse(&bank->matrix, spectrum, out);
    if (log)
        bank->kernels->decibels(out, (float)bank->bands, bank->bands);
    for (int i = 0; power != 1 && i < bank->bands; i++) {
        const double raised = pow(out[i], power);
        out[i] = isfinite(raised) ? (float)raised : 0;
    }
}

static double dct_weight(FmDctKind kind, int i, int j, int size)
{
    if (kind == FM_DCT_PLP)
        return cos(M_PI * i * j / (size - 1)) / (size - 1) * (j && j < size - 1 ? 1 : 0.5);
    if (kind == FM_DCT_FEACALC)
        return (2 * cos(M_PI * i * (j + 1) / (size + 1)) + !j +
                (j == size - 1) * (i % 2 ? -1 : 1)) /
               (2 * (size + 1));
    return sqrt((kind == FM_DCT_SLANEY && !i ? 1.0 : 2.0) / size) *
           cos(M_PI * i * (j + 0.5) / size);
}

const float *fm_dct_matrix(FmOperator *op, FmDctKind kind, int order, int size)
{
    if (kind == FM_DCT_PLP && size < 2)
        fm_refuse(op, "the plp weighting needs two values or more");
    const size_t stride = (size_t)(order + FM_WIDEST - 1) / FM_WIDEST * FM_WIDEST;
    float *matrix = FM_ARRAY(op, float, stride *(size_t)size);
    for (int j = 0; j < size; j++)
        for (int i = 0; i < order; i++)
            matrix[(size_t)j * stride + (size_t)i] = (float)dct_weight(kind, i, j, size);
    return matrix;
}
