#include "base/date.h"

enum { TICKS_A_SECOND = 705600000 };

FmTimebase fm_timebase(int rate)
{
    FmDate frame = roundl((FmDate)TICKS_A_SECOND / rate);
    return (FmTimebase){rate, frame, frame * rate};
}

int64_t fm_date_frame(const FmTimebase *base, FmDate date)
{
    /* The hundredth of a tick keeps a half that was reached through beats from going down. */
    const FmDate frames = (date + 0.01L) / base->frame + 0.5L;
    if (!(fabsl(frames) < 0x1p62L))
        return frames < 0 ? -(INT64_C(1) << 62) : FM_NO_FRAME;
    const int64_t nearest = llrintl(frames); /* floorl would switch the rounding mode */
    return nearest - ((FmDate)nearest > frames);
}

FmDate fm_span_ticks(const FmTimebase *base, FmSpan span)
{
    FmDate ticks = span.seconds * base->second + span.samples * base->frame;
    /* 0.1 is not a double: what misses a whole tick by a double's error was meant to hit it. */
    FmDate whole = rintl(ticks);
    return fabsl(ticks - whole) <= 1e-15L * fabsl(ticks) ? whole : ticks;
}
