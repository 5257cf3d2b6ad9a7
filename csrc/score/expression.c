#include "score/expression.h"

const char *const fm_opcode_names[] = {
    "value", "read", "pressed", "impulse", "timeout", "rises", "not", "negate", "and", "or", "+",
    "-",     "*",    "/",       "<",       "<=",      ">",     ">=",  "==",     "~=",  NULL};

static double number_of(FmValue value)
{
    return value.kind == FM_NUMBER ? value.number : NAN;
}

static bool is_known(FmValue value)
{
    return value.kind == FM_WORD || !isnan(number_of(value));
}

static bool is_true(FmValue value)
{
    return is_known(value) && number_of(value) != 0;
}

static bool are_equal(FmValue a, FmValue b)
{
    return a.kind == FM_WORD && b.kind == FM_WORD ? a.word == b.word : number_of(a) == number_of(b);
}

static double combine(FmOpcode opcode, FmValue left, FmValue right)
{
    double a = number_of(left), b = number_of(right);
    switch (opcode) {
    case FM_AND:
        return is_true(left) && is_true(right);
    case FM_OR:
        return is_true(left) || is_true(right);
    case FM_ADD:
        return a + b;
    case FM_SUBTRACT:
        return a - b;
    case FM_MULTIPLY:
        return a * b;
    case FM_DIVIDE:
        return a / b;
    case FM_LESS:
        return a < b;
    case FM_AT_MOST:
        return a <= b;
    case FM_GREATER:
        return a > b;
    case FM_AT_LEAST:
        return a >= b;
    case FM_EQUAL:
        return are_equal(left, right);
    default:
        return is_known(left) && is_known(right) && !are_equal(left, right);
    }
}

static FmValue fetch(const FmInstruction *instruction, FmCause cause)
{
    switch (instruction->opcode) {
    case FM_READ:
        return instruction->control->value;
    case FM_PRESSED:
        return fm_number(instruction->control->pressed > cause.since);
    case FM_IMPULSE:
        return fm_number(instruction->control->touched > cause.since);
    case FM_TIMEOUT:
        return fm_number(cause.timed_out);
    default:
        return instruction->value;
    }
}

bool fm_program_holds(const FmProgram *program, FmCause cause)
{
    FmValue stack[FM_EXPRESSION_STACK + 1]; /* depth was checked when it was described */
    stack[0] = (FmValue){.kind = FM_NOTHING};
    int top = 0;
    for (int i = 0; i < program->count; i++) {
        FmOpcode opcode = program->code[i].opcode;
        if (opcode <= FM_TIMEOUT) {
            stack[++top] = fetch(&program->code[i], cause);
        } else if (opcode == FM_NOT) {
            stack[top] = fm_number(!is_true(stack[top]));
        } else if (opcode == FM_NEGATE) {
            stack[top] = fm_number(-number_of(stack[top]));
        } else if (top > 1) {
            top--;
            stack[top] = fm_number(combine(opcode, stack[top], stack[top + 1]));
        }
    }
    return is_true(stack[top]);
}

bool fm_program_has_events(const FmProgram *program)
{
    for (int i = 0; i < program->count; i++)
        if (program->code[i].opcode == FM_PRESSED || program->code[i].opcode == FM_IMPULSE)
            return true;
    return false;
}
