/* Notes on their way from the scheduler to an instrument. Each carries its frame, so one that
 * starts inside a slice cuts that slice for its own voices alone. All [audio]. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { FM_NOTE_FIELDS = 16, FM_KEYBOARD_NOTES = 512 };

/* The fields that every note has; its instrument's own come after them. */
enum {
    FM_NOTE_FREQUENCY,
    FM_NOTE_VELOCITY,
    FM_NOTE_PITCH,
    FM_NOTE_DURATION,
    FM_NOTE_GATE,
    FM_NOTE_PREVIOUS,
    FM_NOTE_OWN
};

/* A field that the note leaves to its instrument. */
#define FM_NOT_GIVEN (-1e30f)

/* The high bits of a note's id number its group, such as a MIDI channel. */
#define FM_NOTE_GROUP(id) ((id) >> 40)

typedef struct {
    int64_t frame;
    /* A cut fades out the voices of its id's group, released or not. */
    enum { FM_NOTE_ON, FM_NOTE_OFF, FM_NOTES_OFF, FM_NOTES_CUT } kind;
    int64_t id;    /* an off ends the note with this id; or, if it is 0, the oldest of its pitch */
    double length; /* frames until it is released; below 0 if it is held */
    float fields[FM_NOTE_FIELDS];
} FmNote;

typedef struct {
    FmNote notes[FM_KEYBOARD_NOTES];
    int first, count;
    bool overflowed;
    struct FmVoices *players; /* every run of the instrument, as a list */
    struct FmVoices *player;  /* the newest */
    int64_t starts;
} FmKeyboard;

static inline FmNote *fm_keyboard_next(FmKeyboard *keyboard)
{
    return keyboard->count ? &keyboard->notes[keyboard->first] : NULL;
}

static inline void fm_keyboard_pop(FmKeyboard *keyboard)
{
    keyboard->count--;
    keyboard->first = keyboard->count ? (keyboard->first + 1) % FM_KEYBOARD_NOTES : 0;
}

/* Forgets the notes before `frame`, which found nothing sounding to play them. */
static inline void fm_keyboard_expire(FmKeyboard *keyboard, int64_t frame)
{
    while (keyboard->count && keyboard->notes[keyboard->first].frame < frame)
        fm_keyboard_pop(keyboard);
}

/* With no room left, a note is dropped; and an ending, which must not be, ends every note. */
static inline void fm_keyboard_press(FmKeyboard *keyboard, const FmNote *note)
{
    const bool is_full = keyboard->count == FM_KEYBOARD_NOTES;
    keyboard->count += !is_full;
    keyboard->overflowed |= is_full;
    FmNote *last = &keyboard->notes[(keyboard->first + keyboard->count - 1) % FM_KEYBOARD_NOTES];
    if (!is_full)
        *last = *note;
    else if (note->kind != FM_NOTE_ON)
        *last = (FmNote){.frame = note->frame, .kind = FM_NOTES_OFF};
}
