/* An instrument as it runs: banks of voices, each bank one tape with a voice in each lane. A note
 * takes the lowest free voice, so that few banks sound, and only those run. [control] builds it. */
#pragma once

#include "run/track.h"
#include "score/keyboard.h"

/* A bank's locals are those of a run, and then these for each voice. */
enum { FM_VOICE_PLAYING = FM_NOTE_FIELDS, FM_VOICE_FADING, FM_VOICE_LOCALS };

static inline int fm_voice_local(int voice, int which)
{
    return FM_LOCAL_MARKS + voice * FM_VOICE_LOCALS + which;
}

/* The state of the unit `voice_end`, in lanes. */
enum { FM_VOICE_FADED, FM_VOICE_PEAK, FM_VOICE_ENDED, FM_VOICE_WORDS };

/* Voices beyond an instrument's own number, in which stolen notes fade. */
#define FM_SPARE_VOICES(most) (2 + (most) / 8)

typedef struct {
    enum { FM_VOICE_FREE, FM_VOICE_HELD, FM_VOICE_RELEASED, FM_VOICE_STOLEN } state;
    int64_t id, serial;
    int64_t release_frame; /* past or to come; FM_NO_FRAME while it waits for an off */
    int64_t quiet_since;
} FmVoiceLife;

typedef struct {
    FmVoiceLife life;
    FM_LIST(FmSeat) seats; /* its units that have state */
    FM_LIST(FmSeat) ends;  /* its `voice_end`, for each channel */
    FM_LIST(FmOp *) plain; /* its units that are alone in their op, and so can sleep */
} FmVoice;

typedef struct {
    FmTape tape;
    FmVoice *voices;
    int sounding;
    int64_t frame; /* that it has been computed to */
    int64_t next_release;
    float *output; /* FM_SLICE frames for each channel */
    bool has_output;
    bool is_one_pack; /* the first `voice_end` of every voice is in the same op */
} FmBank;

typedef struct FmVoices {
    FmKeyboard *keyboard;
    struct FmVoices *next; /* among the keyboard's players */
    const FmRun *run;      /* NULL until it has started */
    int64_t started;       /* by the keyboard's count */
    FmBank *banks;
    int bank_count, bank_size;
    int most;         /* voices that are not being stolen */
    int64_t patience; /* frames of quiet that end a voice's tail */
    bool is_endless;  /* its voices end only when they are released */
    int playing;
    int64_t serial;
    float last_frequency;
    uint64_t revision;
    /* During a call */
    FmOp *op;
    int first; /* its `from` */
    FmBank *bank;
    int offset; /* of the bank's frame 0 */
} FmVoices;
