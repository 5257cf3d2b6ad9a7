#include "engine/midi_desk.h"

#include <string.h>

enum { MOST_POSTCARDS = 4096, START = 0xFA, CONTINUE = 0xFB, STOP = 0xFC };

/* The order of messages on one frame. */
enum { OFF, OTHER, ON, OFF_OF_SAME_FRAME };

static void schedule(FmMidiDesk *desk, FmDeskKey *key, int64_t frame, int rank)
{
    const FmDeskEvent event = {frame * 4 + rank, key};
    int at = desk->event_count++;
    for (; at && desk->events[at - 1].order > event.order; at--)
        desk->events[at] = desk->events[at - 1];
    desk->events[at] = event;
}

static void release(FmMidiDesk *desk, FmDeskKey *key, int64_t frame)
{
    key->released = true;
    schedule(desk, key, frame, frame > key->frame ? OFF : OFF_OF_SAME_FRAME);
}

static void send_word(FmMidiDesk *desk, FmEngine *engine, FmMidiWord word, int64_t frame)
{
    const FmNotice notice = {
        .kind = FM_NOTICE_OUTPUT, .frame = frame, .text = "midi", .value = fm_number(word)};
    fm_engine_post(engine, &notice);
    if (!desk->posts)
        return;
    const uint8_t status = word & 0xFF;
    const double heard = (double)(frame + engine->plan->latency) / desk->timekeeper->rate;
    /* The origin can step back, and a note-off must not overtake its note. */
    desk->last_due = fmax(desk->last_due, desk->timekeeper->prompt_origin + heard);
    const FmPostcard card = {desk->last_due + desk->delays[word >> 24],
                             (int)(word >> 24),
                             status >= 0xF8            ? 1
                             : (status & 0xE0) == 0xC0 ? 2
                                                       : 3,
                             {status, word >> 8 & 0x7F, word >> 16 & 0x7F}};
    fm_ring_write(&desk->postcards, &card, 1);
}

static void end_note(FmMidiDesk *desk, FmEngine *engine, FmDeskKey *key, int64_t frame)
{
    if (key->sounding)
        send_word(desk, engine, key->off, frame);
    key->sounding = false;
}

static void after_slice(FmObserver *observer, FmEngine *engine, const float *output, int frames)
{
    (void)frames;
    FmMidiDesk *desk = FM_OWNER(observer, FmMidiDesk, observer);
    FmDeskKey *const keys = desk->keys, *const end = keys + desk->key_count;
    for (int i = 0; i < desk->opening_count; i++)
        send_word(desk, engine, desk->opening[i], engine->frame);
    desk->opening_count = 0;
    for (FmDeskKey *key = keys; key < end; key++) {
        if (key->serial && !key->seen && !key->released)
            release(desk, key, engine->frame);
        key->seen = false;
    }
    for (int i = 0; i < desk->event_count; i++) {
        FmDeskKey *key = desk->events[i].key;
        const int64_t frame = desk->events[i].order >> 2, rank = desk->events[i].order & 3;
        if (rank == OFF || rank == OFF_OF_SAME_FRAME) {
            end_note(desk, engine, key, frame);
            key->serial = 0;
        } else if (output) { /* a seek sends nothing */
            for (FmDeskKey *other = keys; other < end; other++)
                if (other->off == key->off) /* a key that is struck again is lifted first */
                    end_note(desk, engine, other, frame);
            send_word(desk, engine, key->on, frame);
            key->sounding = key->off != 0;
        }
    }
    desk->event_count = 0;
    while (desk->key_count && !keys[desk->key_count - 1].serial)
        desk->key_count--;
}

FmMidiDesk *fm_midi_desk_new(FmEngine *engine, const FmTimekeeper *timekeeper)
{
    FmMidiDesk *desk = FM_NEW(&engine->arena, FmMidiDesk, 1);
    desk->observer.slice = after_slice;
    desk->timekeeper = timekeeper;
    fm_ring_init(&desk->postcards, &engine->arena, sizeof(FmPostcard), MOST_POSTCARDS);
    fm_chain_join(&engine->observers, &desk->observer.link);
    return desk;
}

enum { PITCH, VELOCITY, GATE, CHANNEL, PORT, MESSAGE };

typedef struct {
    FmMidiDesk *desk;
    uint64_t serial;
    int key;
} Voice;

static FmMidiWord whole(const FmOp *op, int param, int frame, float scale, float low, float high)
{
    return (FmMidiWord)rintf(fminf(fmaxf(fm_value(op, param, frame) * scale, low), high));
}

static void press(FmOp *op, Voice *voice, int from)
{
    FmMidiDesk *desk = voice->desk;
    FmDeskKey *key = desk->keys;
    while (key < desk->keys + desk->key_count && key->serial)
        key++;
    if (key == desk->keys + FM_DESK_KEYS) {
        op->context->fault(op->context, op, 1, "has too many notes at once, and left some out");
        return;
    }
    const FmMidiWord port = (whole(op, PORT, from, 1, 1, FM_MIDI_PORTS) - 1) << 24,
                     message = whole(op, MESSAGE, from, 1, 0, 0x7F7FFF),
                     note = port | whole(op, PITCH, from, 1, 0, 127) << 8 |
                            (whole(op, CHANNEL, from, 1, 1, 16) - 1);
    *key = (FmDeskKey){voice->serial, .frame = op->context->frame + from};
    if (message & 0x80) {
        key->on = port | message;
        key->off = message == START || message == CONTINUE ? port | STOP : 0;
    } else {
        key->on = note | 0x90 | whole(op, VELOCITY, from, 127, 1, 127) << 16;
        key->off = note | 0x80 | 64 << 16;
    }
    voice->key = (int)(key - desk->keys);
    desk->key_count = FM_MAX(desk->key_count, voice->key + 1);
    schedule(desk, key, key->frame, message ? OTHER : ON);
}

static FmMidiDesk *desk_of(FmContext *context)
{
    const FmEngine *engine = FM_OWNER(context, FmEngine, stage.context);
    for (FmLink *link = engine->observers.first; link; link = link->next)
        if (FM_OWNER(link, FmObserver, link)->slice == after_slice)
            return FM_OWNER(link, FmMidiDesk, observer.link);
    return NULL;
}

static void hold_key(FmOp *op, int from, int to)
{
    Voice *voice = op->state;
    memset(op->out[0] + from, 0, (size_t)(to - from) * sizeof(float));
    if (!voice->desk && (voice->desk = desk_of(op->context))) {
        voice->serial = ++voice->desk->serial;
        press(op, voice, from);
    }
    FmDeskKey *key = voice->desk ? &voice->desk->keys[voice->key] : NULL;
    if (!key || key->serial != voice->serial)
        return;
    key->seen = true;
    for (int i = from; i < to && !key->released; i++)
        if (fm_value(op, GATE, i) == 0)
            release(voice->desk, key, op->context->frame + i);
}

static const FmParam params[] = {{.name = "pitch"},
                                 {.name = "velocity"},
                                 {.name = "gate", .abrupt = true},
                                 {.name = "channel", .abrupt = true},
                                 {.name = "port"},
                                 {.name = "message"}};

/* Silent. Sends a note while its gate is open; or once, `message`, if that is not 0. */
FM_PLAIN_UNIT(midi_key) = {.name = "midi_key",
                           FM_PARAMS(params),
                           .outputs = 1,
                           .state_size = sizeof(Voice),
                           .process = hold_key};
