#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

bool fm_fail(FmError *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}

void fm_raise(FmError *error, FmWhere where, const char *format, ...)
{
    char text[sizeof error->message]; /* an argument may be the present message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (where.file)
        fm_fail(error, "%s:%d: %s", where.file, where.line, text);
    else
        fm_fail(error, "%s", text);
    longjmp(*error->escape, 1);
}

bool fm_try(FmError *error, void (*work)(void *), void *argument)
{
    jmp_buf escape;
    jmp_buf *outer = error->escape;
    error->escape = &escape;
    if (setjmp(escape)) {
        error->escape = outer;
        return false;
    }
    work(argument);
    error->escape = outer;
    return true;
}
