/* Runs one instruction of a bin program, across all bins. The padding of a row holds any value, so
 * whatever looks across bins leaves it out. */
#include "base/map.h"
#include "spectral/bin_maths.h"
#include "spectral/program.h"
#include "spectral/widths.h"

typedef struct {
    const float *values;
    int mask; /* 0 if it is uniform */
} Operand;

typedef struct {
    float *out;
    Operand a, b;
    int count; /* floats of `out` to fill; always whole vectors of the widest kind */
    int bins;
} Rows;

FM_INLINE lanes vector_at(Operand operand, int k)
{
    return *(const lanes *)(operand.values + (k & operand.mask));
}

FM_INLINE float value_at(Operand operand, int k)
{
    return operand.values[k & operand.mask];
}

static void fill(const Rows *rows, float value)
{
    for (int k = 0; k < rows->count; k += FM_LANES)
        *(lanes *)(rows->out + k) = fm_splat(value);
}

static void copy(float *to, Operand from, int count)
{
    for (int k = 0; k < count; k += FM_LANES)
        *(lanes *)(to + k) = vector_at(from, k);
}

FM_INLINE float reduce(const Rows *rows, bool to_peak)
{
    const int whole = rows->bins / FM_LANES * FM_LANES;
    lanes partial = fm_splat(to_peak ? value_at(rows->a, 0) : 0);
    for (int k = 0; k < whole; k += FM_LANES)
        partial =
            to_peak ? fm_max(vector_at(rows->a, k), partial) : partial + vector_at(rows->a, k);
    float result = FM_LANE(partial, 0);
    for (int k = 1; k < FM_LANES + rows->bins - whole; k++) {
        float x = k < FM_LANES ? FM_LANE(partial, k) : value_at(rows->a, whole + k - FM_LANES);
        result = to_peak ? FM_MAX(x, result) : result + x;
    }
    return result;
}

/* Between neighbours it interpolates, and beyond either end there are zeros. */
FM_INLINE float read_between(Operand row, int count, float index)
{
    if (!(index > -1 && index < (float)count))
        return 0;
    const int k = index < 0 ? -1 : (int)index;
    const float part = index - (float)k, low = k >= 0 ? value_at(row, k) : 0;
    if (part == 0)
        return low;
    return low + part * ((k + 1 < count ? value_at(row, k + 1) : 0) - low);
}

static float read_table(const FmSamples *table, float index, float channel)
{
    if (!table || !table->frames)
        return 0;
    const int frames = (int)FM_MIN(table->frames, 1 << 30);
    const float place = channel > 1 ? FM_MIN(channel, (float)table->width) - 1 : 0;
    const int first = (int)place, second = FM_MIN(first + 1, table->width - 1);
    const float low = read_between((Operand){table->channels[first], -1}, frames, index);
    const float high = read_between((Operand){table->channels[second], -1}, frames, index);
    return low + (place - (float)first) * (high - low);
}

/* The row of so many frames ago, to the nearest that is kept; NULL if that is before the start. */
FM_INLINE const float *row_back(const FmBinMemory *memory, int width, int newest, int64_t age,
                                float frames)
{
    const int back = frames > 0 ? (int)FM_MIN(frames + 0.5f, (float)memory->depth) : 0;
    const int kept = FM_MIN(back, memory->depth - 1);
    const int row = newest - kept + (kept > newest ? memory->depth : 0);
    return kept > age ? NULL : memory->rows + (size_t)row * (size_t)width;
}

static void look_back(const Rows *rows, const FmBinMemory *memory, int64_t age)
{
    const int newest = (int)(age % memory->depth), width = rows->count;
    copy(memory->rows + (size_t)newest * (size_t)width, rows->a, width);
    for (int k = 0; rows->b.mask && k < width; k++) {
        const float *row = row_back(memory, width, newest, age, value_at(rows->b, k));
        rows->out[k] = row ? row[k] : 0;
    }
    if (rows->b.mask)
        return;
    const float *row = row_back(memory, width, newest, age, value_at(rows->b, 0));
    if (row)
        copy(rows->out, (Operand){row, -1}, width);
    else
        fill(rows, 0);
}

/* The instructions that are no formula of their operands' bins. */
static void run_special(const FmBinMachine *machine, const FmBins *bins, int number,
                        const Rows *rows)
{
    const FmBinInstruction *instruction = &machine->program->instructions[number];
    const FmBinMemory *memory = &machine->memories[number];
    const Operand indices = {machine->frame->indices, -1};
    const uint64_t key = fm_hash(fm_hash(bins->seed, (uint64_t)bins->number), (uint64_t)number);
    switch (instruction->op) {
    case FM_BIN_INDEX:
        copy(rows->out, indices, rows->count);
        break;
    case FM_BIN_RANDOM:
        for (int k = 0; k < rows->count; k += FM_LANES)
            *(lanes *)(rows->out + k) = fm_bin_random(vector_at(indices, k), key);
        break;
    case FM_BIN_AT:
        for (int k = 0; k < rows->count; k++)
            rows->out[k] = read_between(rows->a, rows->bins, value_at(rows->b, k));
        break;
    case FM_BIN_TABLE:
        for (int k = 0; k < rows->count; k++)
            rows->out[k] = read_table(memory->samples, value_at(rows->a, k), value_at(rows->b, k));
        break;
    case FM_BIN_PREVIOUS:
        look_back(rows, memory, machine->age);
        break;
    case FM_BIN_STORE:
        copy(machine->memories[instruction->slot].rows, rows->a, rows->count);
        break;
    default:
        if (instruction->op == FM_BIN_SPECTRUM || machine->age)
            copy(rows->out, (Operand){memory->rows, -1}, rows->count);
        else
            fill(rows, 0);
    }
}

#define UNIFORM(op, value)           \
    case op:                         \
        fill(&rows, (float)(value)); \
        break

#define FORMULA(op, formula)                                                     \
    case op:                                                                     \
        for (int k = 0; k < count; k += FM_LANES) {                              \
            lanes a = vector_at(x, k), b = vector_at(y, k), c = vector_at(z, k); \
            (void)b, (void)c;                                                    \
            *(lanes *)(out + k) = (formula);                                     \
        }                                                                        \
        break

FM_INLINE Operand operand_of(const FmBins *bins, size_t stride, FmBinPlace place)
{
    return (Operand){bins->rows + (size_t)place.row * stride, place.uniform ? 0 : -1};
}

static void run(const FmBinMachine *machine, const FmBins *bins, int number)
{
    const FmBinInstruction *instruction = &machine->program->instructions[number];
    const FmFrame *frame = machine->frame;
    const size_t stride = (size_t)frame->stride;
    const int count = instruction->out.uniform ? FM_MOST_LANES : frame->stride;
    float *out = bins->rows + (size_t)instruction->out.row * stride;
    const Operand x = operand_of(bins, stride, instruction->in[0]),
                  y = operand_of(bins, stride, instruction->in[1]),
                  z = operand_of(bins, stride, instruction->in[2]);
    const Rows rows = {out, x, y, count, frame->bins};
    const lanes zero = fm_splat(0);
    switch (instruction->op) {
        UNIFORM(FM_BIN_CONSTANT, instruction->number);
        UNIFORM(FM_BIN_PARAM, bins->params[instruction->slot]);
        UNIFORM(FM_BIN_RATE, machine->rate);
        UNIFORM(FM_BIN_SIZE, frame->shape.size);
        UNIFORM(FM_BIN_HOP, frame->shape.hop);
        UNIFORM(FM_BIN_TIME, bins->time);
        UNIFORM(FM_BIN_SUM, reduce(&rows, false));
        UNIFORM(FM_BIN_PEAK, reduce(&rows, true));
        FORMULA(FM_BIN_COPY, a);
        FORMULA(FM_BIN_ADD, a + b);
        FORMULA(FM_BIN_SUBTRACT, a - b);
        FORMULA(FM_BIN_MULTIPLY, (a) * (b));
        FORMULA(FM_BIN_DIVIDE, fm_bin_divide(a, b));
        FORMULA(FM_BIN_POWER, fm_bin_power(a, b));
        FORMULA(FM_BIN_AT_MOST, fm_min(a, b));
        FORMULA(FM_BIN_AT_LEAST, fm_max(a, b));
        FORMULA(FM_BIN_BELOW, fm_bin_truth(fm_less(a, b)));
        FORMULA(FM_BIN_EQUALS, fm_bin_truth(fm_equal(a, b)));
        FORMULA(FM_BIN_CHOOSE, fm_select(fm_equal(a, zero), c, b));
        FORMULA(FM_BIN_ABS, fm_abs(a));
        FORMULA(FM_BIN_SQRT, fm_sqrt(fm_max(a, zero)));
        FORMULA(FM_BIN_TANH, fm_tanh(a));
        FORMULA(FM_BIN_EXP, fm_exp2(FM_LOG2_E * a));
        FORMULA(FM_BIN_LOG, fm_log2(fm_abs(fm_max(a, zero))) * (1 / FM_LOG2_E));
        FORMULA(FM_BIN_SIN, fm_bin_sin(a));
        FORMULA(FM_BIN_COS, fm_bin_cos(a));
        FORMULA(FM_BIN_FLOOR, fm_bin_floor(a));
        FORMULA(FM_BIN_MAGNITUDE, fm_sqrt(fm_fma(a, a, (b) * (b))));
        FORMULA(FM_BIN_PHASE, fm_bin_phase(a, b));
    default:
        run_special(machine, bins, number, &rows);
    }
}

FM_LANE_TABLE(FmBinInterpreter, fm_bin_interpreter) = {run};
