/* delta and finitedif: weighted sums of the last frames. */
#include "analysis/kit.h"

enum { DELTA_SIZE, NORMALIZE };
enum { ORDER, SIZE, ACCURACY, METHOD, STEP, TEMPORALIZE };
enum { BACKWARD, CENTERED, FORWARD, MOST_POINTS = 16 };

static const FmOption delta_options[] = {
    FM_INTEGER("size", 7, 3, 1 << 16, "Frames; an odd number."),
    FM_FLAG("normalize", 1, "Gives the least-squares slope per frame."),
};

static const FmOption difference_options[] = {
    FM_INTEGER("order", 1, 1, 6, "Which derivative."),
    FM_INTEGER("size", 3, 2, MOST_POINTS, "Frames; if it is not set, it follows from accuracy."),
    FM_INTEGER("accuracy", 2, 1, 8, "The order of the error."),
    FM_CHOICE("method", BACKWARD, FM_NAMES("backward", "centered", "forward"),
              "Takes the derivative at the newest, middle or oldest frame."),
    FM_BOUNDED("dt", 0.01, 1e-12, 1e12, "The step, for temporalize.", .unit = "s"),
    FM_FLAG("temporalize", 0, "Divides by dt to the power of the order.", FM_AT_ONCE),
};

typedef struct {
    FmRecent recent;
    double *weights, gain;
    float *out;
} Derivative;

/* `age` is how many frames before the newest the result belongs. */
static double *prepare(FmOperator *op, int size, int age)
{
    Derivative *derivative = op->state;
    const int width = fm_frame_size(&op->in);
    const char **labels = FM_ARRAY(op, const char *, width);
    for (int i = 0; i < width; i++) {
        const char *label = fm_value_label(op, i);
        labels[i] = *label ? fm_text(op, "Delta%s", label) : "";
    }
    *derivative = (Derivative){fm_recent(op, size, width), FM_ARRAY(op, double, size), 1,
                               fm_shape(op, 1, width, labels)};
    op->out.offset += age / op->in.rate;
    return derivative->weights;
}

static int made_odd(FmOperator *op, int size)
{
    if (size % 2 == 0)
        fm_warn(op, "size must be odd, so %d is used", size - 1);
    return size - !(size % 2);
}

static void setup_delta(FmOperator *op)
{
    const int size = made_odd(op, fm_int_option(op, DELTA_SIZE)), half = size / 2;
    const double squares = half * (half + 1.0) * size / 3;
    double *weights = prepare(op, size, half);
    for (int k = 0; k < size; k++)
        weights[k] = (k - half) / (fm_int_option(op, NORMALIZE) ? squares : 1);
}

/* The derivative, at `origin`, of the Lagrange polynomial that is 1 at `point` alone. */
static double lagrange_derivative(int size, int point, int origin, int order)
{
    double polynomial[MOST_POINTS + 1] = {1};
    for (int other = 0; other < size; other++)
        for (int k = size - 1; other != point && k >= 0; k--)
            polynomial[k] =
                ((k ? polynomial[k - 1] : 0) - polynomial[k] * (other - origin)) / (point - other);
    return polynomial[order] * tgamma(order + 1);
}

static void setup_difference(FmOperator *op)
{
    const int order = fm_int_option(op, ORDER), method = fm_int_option(op, METHOD);
    const int accuracy = fm_int_option(op, ACCURACY);
    int size =
        method == CENTERED ? accuracy + accuracy % 2 + (order - 1) / 2 * 2 + 1 : accuracy + order;
    if (op->settings[SIZE].given)
        size = method == CENTERED ? made_odd(op, fm_int_option(op, SIZE)) : fm_int_option(op, SIZE);
    if (size <= order)
        fm_refuse(op, "a derivative of order %d needs a size above %d, got %d", order, order, size);
    const int origin = method == BACKWARD ? size - 1 : method == CENTERED ? size / 2 : 0;
    double *weights = prepare(op, size, size - 1 - origin);
    for (int k = 0; k < size; k++)
        weights[k] = lagrange_derivative(size, k, origin, order);
}

static void update_difference(FmOperator *op)
{
    ((Derivative *)op->state)->gain =
        fm_int_option(op, TEMPORALIZE) ? pow(fm_option(op, STEP), -fm_int_option(op, ORDER)) : 1;
}

static void reset(FmOperator *op)
{
    ((Derivative *)op->state)->recent.count = 0;
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Derivative *derivative = op->state;
    (void)rows;
    fm_recent_add(&derivative->recent, time, values);
    if (derivative->recent.count < derivative->recent.size)
        return;
    fm_recent_weigh(&derivative->recent, derivative->weights, derivative->gain, derivative->out);
    fm_emit(op, time, derivative->out, 1);
}

FM_OPERATOR(delta) = {
    .name = "delta",
    .doc = "The slope of each value over the last frames, tagged with the newest.",
    FM_OPTIONS(delta_options),
    .state_size = sizeof(Derivative),
    .setup = setup_delta,
    .reset = reset,
    .frame = frame,
};

FM_OPERATOR(finitedif) = {
    .name = "finitedif",
    .doc = "A derivative of each value by finite differences, tagged with the newest frame.",
    FM_OPTIONS(difference_options),
    .state_size = sizeof(Derivative),
    .setup = setup_difference,
    .update = update_difference,
    .reset = reset,
    .frame = frame,
};
