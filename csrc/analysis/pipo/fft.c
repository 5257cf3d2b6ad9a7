#include "analysis/spectrum.h"

enum { SIZE, MODE, NORM, WEIGHTING };
enum { COMPLEX, MAGNITUDE, POWER, LOG_POWER };
enum { FLAT, A, B, C, D, ITU_468, LARGEST = 65536 };

static const FmOption options[] = {
    FM_INTEGER("size", 0, 0, LARGEST, "A power of two; 0 is the least that holds the slice."),
    FM_CHOICE("mode", POWER, FM_NAMES("complex", "magnitude", "power", "logpower"),
              "What each bin holds."),
    FM_FLAG("norm", 1, "Divides by the size."),
    FM_CHOICE("weighting", FLAT, FM_NAMES("none", "a", "b", "c", "d", "itur468"),
              "A curve of the ear's sensitivity."),
};

typedef struct {
    FmTransform transform;
    float *out;
} Fft;

static double itu_decibels(double f)
{
    static const double points[][2] = {
        {31.5, -29.9},  {63, -23.9},    {100, -19.8},  {200, -13.8}, {400, -7.8},  {800, -1.9},
        {1000, 0},      {2000, 5.6},    {3150, 9},     {4000, 10.5}, {5000, 11.7}, {6300, 12.2},
        {7100, 12},     {8000, 11.4},   {9000, 10.1},  {10000, 8.1}, {12500, 0},   {14000, -5.3},
        {16000, -11.7}, {20000, -22.2}, {31500, -42.7}};
    if (f < points[0][0])
        return points[0][1] + 6 * log2(f / points[0][0]);
    int i = 1;
    while (i < FM_COUNT(points) - 1 && points[i][0] < f)
        i++;
    const double *low = points[i - 1], *high = points[i];
    return low[1] + (high[1] - low[1]) * (f - low[0]) / (high[0] - low[0]);
}

static double weight(int weighting, double f)
{
    const double f2 = f * f, h = 12200.0 * 12200 / ((f2 + 20.6 * 20.6) * (f2 + 12200.0 * 12200));
    switch (weighting) {
    case A:
        return 1.2589539 * f2 * f2 * h / sqrt((f2 + 107.7 * 107.7) * (f2 + 737.9 * 737.9));
    case B:
        return 1.0197250 * f * f2 * h / sqrt(f2 + 158.5 * 158.5);
    case C:
        return 1.0071465 * f2 * h;
    case D:
        return 14495.803 * f *
               sqrt((pow(1037918.48 - f2, 2) + 1080768.16 * f2) /
                    (pow(9837328 - f2, 2) + 11723776 * f2) / ((f2 + 79919.29) * (f2 + 1345600)));
    case ITU_468:
        return f > 0 ? pow(10, itu_decibels(f) / 20) : 0;
    default:
        return 1;
    }
}

static void setup(FmOperator *op)
{
    static const char *const labels[][2] = {
        {"Real", "Imag"}, {"Magnitude"}, {"Power"}, {"LogPower"}};
    Fft *fft = op->state;
    const int length = fm_frame_size(&op->in), mode = fm_int_option(op, MODE),
              asked = fm_int_option(op, SIZE);
    const int size = FM_MIN(fm_power_of_two_from(asked ? asked : length), LARGEST);
    const double rate = op->in.domain > 0 ? op->in.rows / op->in.domain : op->in.source_rate;
    if (length == 1)
        fm_refuse(op, "it takes slices, but its input has one value a frame; write slice:fft");
    if (asked && asked != size)
        fm_warn(op, "size must be a power of two, so %d is used", size);
    fft->transform = fm_transform(op, size, length, NULL);
    for (int k = 0; k < fft->transform.bins; k++) {
        double gain = weight(fm_int_option(op, WEIGHTING), k * rate / size) /
                      (fm_int_option(op, NORM) ? size : 1);
        if ((mode == MAGNITUDE || mode == POWER) && k && k < size / 2)
            gain *= 2;
        fft->transform.gains[k] = (float)(mode >= POWER ? gain * gain : gain);
    }
    fft->out = fm_shape(op, fft->transform.bins, mode == COMPLEX ? 2 : 1, labels[mode]);
    op->out.domain = rate / 2;
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Fft *fft = op->state;
    const FmTransform *transform = &fft->transform;
    const int mode = fm_int_option(op, MODE);
    (void)rows;
    if (mode == COMPLEX) {
        fm_transform_run(transform, values);
        for (int i = 0; i < 2 * transform->bins; i++)
            fft->out[i] = transform->pairs[i] * transform->gains[i / 2];
    } else if (mode == MAGNITUDE) {
        fm_transform_magnitudes(transform, values, fft->out);
    } else {
        fm_transform_powers(transform, values, fft->out);
    }
    if (mode == LOG_POWER)
        transform->kernels->decibels(fft->out, 1, transform->bins);
    fm_emit(op, time, fft->out, transform->bins);
}

FM_OPERATOR(fft) = {
    .name = "fft",
    .doc = "The spectrum of a slice, a row for each bin.",
    FM_OPTIONS(options),
    .state_size = sizeof(Fft),
    .takes = FM_TAKES_SLICES,
    .setup = setup,
    .frame = frame,
};
