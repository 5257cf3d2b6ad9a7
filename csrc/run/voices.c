#include "run/voices.h"

#include <string.h>

#include "base/lanes.h"
#include "base/map.h"
#include "run/succession.h"

static float *local(FmBank *bank, int voice, int which)
{
    bank->tape.stale = true;
    return &bank->tape.locals[fm_voice_local(voice, which)];
}

static void set_awake(FmBank *bank, int voice, bool awake)
{
    *local(bank, voice, FM_VOICE_PLAYING) = awake;
    bank->tape.asleep = (bank->tape.asleep & ~(1u << voice)) | (unsigned)!awake << voice;
    FM_EACH (op, bank->voices[voice].plain)
        (*op)->section = awake ? FM_EFFECTS : FM_CONTENT;
}

static void free_voice(FmVoices *voices, FmBank *bank, int number)
{
    FmVoiceLife *life = &bank->voices[number].life;
    voices->playing -= life->state != FM_VOICE_STOLEN;
    life->state = FM_VOICE_FREE;
    bank->sounding--;
    set_awake(bank, number, false);
}

static void release(FmVoices *voices, FmBank *bank, int number, int64_t frame)
{
    FmVoiceLife *life = &bank->voices[number].life;
    if (life->state != FM_VOICE_HELD)
        return;
    life->state = FM_VOICE_RELEASED;
    life->release_frame = frame;
    *local(bank, number, FM_NOTE_GATE) = 0;
    *local(bank, number, FM_VOICE_FADING) = voices->is_endless;
}

static void steal(FmVoices *voices, FmBank *bank, int number)
{
    bank->voices[number].life.state = FM_VOICE_STOLEN;
    *local(bank, number, FM_VOICE_FADING) = 1;
    voices->playing--;
}

typedef struct {
    FmBank *bank;
    int number;
} Choice;

/* How fit a voice is for what `note` needs: the lowest rank is the fittest. */
typedef int64_t Rank(const FmBank *, int number, const FmNote *note);
#define UNFIT INT64_MAX

/* Released voices by their release, and then held ones. A bank may not have been computed as far
 * as the note, so the frame of the release decides, and not the state. */
static int64_t as_victim(const FmBank *bank, int number, const FmNote *note)
{
    const FmVoiceLife *life = &bank->voices[number].life;
    return life->state == FM_VOICE_STOLEN ? UNFIT : FM_MIN(life->release_frame, note->frame + 1);
}

static int64_t as_spare(const FmBank *bank, int number, const FmNote *note)
{
    (void)note;
    return bank->voices[number].life.state == FM_VOICE_STOLEN ? 0 : UNFIT;
}

/* A note that waits for its off comes before one that has a duration. */
static int64_t as_ended(const FmBank *bank, int number, const FmNote *off)
{
    const FmVoiceLife *life = &bank->voices[number].life;
    const float pitch = bank->tape.locals[fm_voice_local(number, FM_NOTE_PITCH)];
    const bool matches =
        off->id ? life->id == off->id : fabsf(pitch - off->fields[FM_NOTE_PITCH]) < 1e-3f;
    return life->state == FM_VOICE_HELD && matches ? life->release_frame != FM_NO_FRAME : UNFIT;
}

/* Among the voices that sound; of equals, the oldest. */
FM_INLINE Choice fittest(const FmVoices *voices, Rank *rank_of, const FmNote *note)
{
    Choice found = {0};
    int64_t best = UNFIT, serial = 0;
    for (FmBank *bank = voices->banks; bank < voices->banks + voices->bank_count; bank++) {
        for (int number = 0; bank->sounding && number < voices->bank_size; number++) {
            const FmVoiceLife *life = &bank->voices[number].life;
            const int64_t rank = life->state == FM_VOICE_FREE ? UNFIT : rank_of(bank, number, note);
            if (rank < best || (rank == best && life->serial < serial)) {
                found = (Choice){.bank = bank, .number = number};
                best = rank, serial = life->serial;
            }
        }
    }
    return found;
}

static Choice lowest_free(FmVoices *voices)
{
    /* The spare voices in which stolen notes fade are as many at any lane width. */
    const int total = voices->most + FM_SPARE_VOICES(voices->most);
    for (int first = 0; first < total; first += voices->bank_size) {
        FmBank *bank = &voices->banks[first / voices->bank_size];
        for (int number = 0; bank->sounding < voices->bank_size && number < voices->bank_size &&
                             first + number < total;
             number++)
            if (bank->voices[number].life.state == FM_VOICE_FREE)
                return (Choice){.bank = bank, .number = number};
    }
    return (Choice){0};
}

static void run_bank(FmVoices *voices, FmBank *bank, int64_t until);

static void catch_up(FmVoices *voices, FmBank *bank, int64_t frame)
{
    while (bank->next_release <= frame) {
        int64_t due = bank->next_release;
        run_bank(voices, bank, due);
        bank->next_release = FM_NO_FRAME;
        for (int number = 0; number < voices->bank_size; number++) {
            FmVoiceLife *life = &bank->voices[number].life;
            if (life->state == FM_VOICE_HELD && life->release_frame <= due)
                release(voices, bank, number, life->release_frame);
            if (life->state == FM_VOICE_HELD)
                bank->next_release = FM_MIN(bank->next_release, life->release_frame);
        }
    }
    run_bank(voices, bank, frame);
}

static void catch_up_all(FmVoices *voices, int64_t frame)
{
    for (FmBank *bank = voices->banks; bank < voices->banks + voices->bank_count; bank++)
        catch_up(voices, bank, frame);
}

static void start_note(FmVoices *voices, const FmNote *note)
{
    if (voices->playing == voices->most) {
        Choice victim = fittest(voices, as_victim, note);
        catch_up(voices, victim.bank, note->frame);
        steal(voices, victim.bank, victim.number);
    }
    Choice seat = lowest_free(voices);
    bool must_cut = !seat.bank;
    seat = must_cut ? fittest(voices, as_spare, note) : seat;
    FmBank *bank = seat.bank;
    FmVoice *voice = &bank->voices[seat.number];
    catch_up(voices, bank, note->frame);
    if (must_cut)
        free_voice(voices, bank, seat.number);

    float *fields = local(bank, seat.number, 0);
    memcpy(fields, note->fields, sizeof note->fields);
    fields[FM_NOTE_GATE] = 1;
    fields[FM_NOTE_PREVIOUS] =
        voices->serial++ ? voices->last_frequency : fields[FM_NOTE_FREQUENCY];
    fields[FM_VOICE_FADING] = 0;
    voices->last_frequency = fields[FM_NOTE_FREQUENCY];
    int64_t release_frame = note->length < 0 || note->length > 1e15
                                ? FM_NO_FRAME
                                : note->frame + FM_MAX((int64_t)note->length, 1);
    voice->life =
        (FmVoiceLife){FM_VOICE_HELD, note->id, voices->serial, release_frame, note->frame};
    bank->next_release = FM_MIN(bank->next_release, release_frame);
    bank->sounding++;
    voices->playing++;
    set_awake(bank, seat.number, true);
    fm_tape_refresh(&bank->tape);
    bank->tape.starts++;
    bank->tape.seed = fm_hash(voices->op->tape->seed, (uint64_t)voices->serial) | 1;
    FM_EACH (each, voice->seats)
        fm_op_restart(each->op, each->lane, 0);
}

static void play(FmVoices *voices, const FmNote *note)
{
    if (note->kind == FM_NOTE_ON) {
        start_note(voices, note);
        return;
    }
    catch_up_all(voices, note->frame);
    if (note->kind == FM_NOTE_OFF) {
        Choice held = fittest(voices, as_ended, note);
        if (held.bank)
            release(voices, held.bank, held.number, note->frame);
        return;
    }
    for (int k = 0; k < voices->bank_count * voices->bank_size; k++) {
        FmBank *bank = &voices->banks[k / voices->bank_size];
        const int number = k % voices->bank_size;
        const FmVoiceLife *life = &bank->voices[number].life;
        if (note->kind == FM_NOTES_OFF)
            release(voices, bank, number, note->frame);
        else if ((life->state == FM_VOICE_HELD || life->state == FM_VOICE_RELEASED) &&
                 FM_NOTE_GROUP(life->id) == FM_NOTE_GROUP(note->id))
            steal(voices, bank, number);
    }
}

/* Computes a bank from where it stands to `until`, into its own output. */
static void run_bank(FmVoices *voices, FmBank *bank, int64_t until)
{
    FmContext *context = voices->op->context;
    const int64_t slice = context->frame, from = FM_MAX(bank->frame, slice + voices->first);
    if (until <= from)
        return;
    bank->frame = until;
    if (!bank->sounding)
        return;
    if (bank->tape.stale)
        fm_tape_refresh(&bank->tape);
    for (int c = 0; !bank->has_output && c < voices->op->outputs; c++)
        memset(bank->output + c * FM_SLICE, 0, FM_SLICE * sizeof(float));
    bank->has_output = true;
    voices->offset = (int)(from - slice);
    voices->bank = bank;
    context->frame = from;
    fm_tape_run(&bank->tape, 0, (int)(until - from), FM_RINGING);
    context->frame = slice;
}

static float *word_of(FmSeat end, int word)
{
    return (float *)end.op->state + word * end.op->info->lanes + end.lane;
}

FM_INLINE bool any_is_over(const FmBank *bank)
{
    const FmSeat first = {bank->voices->ends.items[0].op, 0};
    const float *ended = word_of(first, FM_VOICE_ENDED), *faded = word_of(first, FM_VOICE_FADED);
    int over = 0;
    for (int lane = 0; lane < first.op->info->used; lane++)
        over |= (ended[lane] != 0) | (faded[lane] >= 1);
    return over;
}

/* Only on the grid, so that which voices are free does not depend on the block size. */
FM_INLINE void reap(FmVoices *voices, FmBank *bank, int64_t frame)
{
    const bool is_calm = !voices->patience && bank->is_one_pack && !any_is_over(bank);
    for (int number = 0; !is_calm && number < voices->bank_size; number++) {
        FmVoice *voice = &bank->voices[number];
        if (voice->life.state == FM_VOICE_FREE)
            continue;
        bool ended = *word_of(voice->ends.items[0], FM_VOICE_ENDED) != 0, loud = !ended;
        for (int c = 0; voices->patience && c < voice->ends.count; c++) {
            loud |= *word_of(voice->ends.items[c], FM_VOICE_PEAK) >= FM_QUIET;
            *word_of(voice->ends.items[c], FM_VOICE_PEAK) = 0;
        }
        voice->life.quiet_since = loud ? frame : voice->life.quiet_since;
        if (*word_of(voice->ends.items[0], FM_VOICE_FADED) >= 1 ||
            (!loud && frame - voice->life.quiet_since >= voices->patience))
            free_voice(voices, bank, number);
    }
    if (bank->tape.suspect || bank->tape.careful)
        fm_tape_heal(&bank->tape);
}

static void follow_clock(FmVoices *voices, const FmOp *op)
{
    const uint64_t revision = FM_OWNER(op->context, const FmStage, context)->scheduler.revision;
    const size_t size = FM_LOCAL_MARKS * sizeof(float);
    bool same = revision == voices->revision;
    for (int k = 0; k < FM_LOCAL_MARKS; k++)
        same &= voices->banks->tape.locals[k] == op->tape->locals[k];
    voices->revision = revision;
    for (FmBank *bank = voices->banks; !same && bank < voices->banks + voices->bank_count; bank++) {
        memcpy(bank->tape.locals, op->tape->locals, size);
        bank->tape.stale = true;
    }
}

FM_INLINE void add_into(float *restrict sum, const float *term, int frames)
{
    for (int i = 0; i < frames; i++)
        sum[i] += term[i];
}

/* When the newest run has stopped, notes go back to the newest that has not, if there is one. */
static void hand_back(FmKeyboard *keyboard)
{
    FmVoices *heir = NULL;
    for (FmVoices *each = keyboard->players; each; each = each->next)
        if (each->run && !each->run->stopped && (!heir || each->started > heir->started))
            heir = each;
    keyboard->player = heir ? heir : keyboard->player;
}

FM_ALONG_TIME static void process(FmOp *op, int from, int to)
{
    FmVoices *voices = op->state;
    FmKeyboard *keyboard = voices->keyboard;
    const int64_t first = op->context->frame + from, last = op->context->frame + to;
    voices->op = op;
    voices->first = from;
    follow_clock(voices, op);
    if (!keyboard->player || keyboard->player->run->stopped)
        hand_back(keyboard);
    if (keyboard->player == voices) {
        fm_keyboard_expire(keyboard, first);
        for (const FmNote *note; (note = fm_keyboard_next(keyboard)) && note->frame < last;
             fm_keyboard_pop(keyboard))
            play(voices, note);
    }
    if (keyboard->overflowed)
        op->context->fault(op->context, op, 1,
                           "was given more than 512 notes at once, and dropped the rest");
    keyboard->overflowed = false;

    for (int c = 0; c < op->outputs; c++)
        memset(op->out[c] + from, 0, (size_t)(to - from) * sizeof(float));
    for (FmBank *bank = voices->banks; bank < voices->banks + voices->bank_count; bank++) {
        if (!bank->sounding && !bank->has_output)
            continue;
        catch_up(voices, bank, last);
        for (int c = 0; bank->has_output && c < op->outputs; c++)
            add_into(op->out[c] + from, bank->output + c * FM_SLICE + from, to - from);
        bank->has_output = false;
        if (last % FM_SLICE == 0)
            reap(voices, bank, last);
    }
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane, (void)start;
    FmVoices *voices = op->state;
    voices->keyboard->player = voices;
    voices->started = ++voices->keyboard->starts;
    voices->run = op->tape->owner;
    voices->playing = 0;
    voices->serial = 0;
    for (FmBank *bank = voices->banks; bank < voices->banks + voices->bank_count; bank++) {
        bank->sounding = 0;
        bank->next_release = FM_NO_FRAME;
        for (int number = 0; number < voices->bank_size; number++) {
            bank->voices[number].life.state = FM_VOICE_FREE;
            set_awake(bank, number, false);
        }
    }
}

static void succeed(FmOp *op, const FmOp *was)
{
    FmVoices *voices = op->state;
    const FmVoices *old = was->state;
    FmVoices *player = voices->keyboard->player;
    start(op, 0, (FmStart){0});
    if (old->keyboard->player != old)
        voices->keyboard->player = player;
    voices->started = old->started;
    voices->keyboard->starts = FM_MAX(voices->keyboard->starts, old->keyboard->starts);
    voices->serial = old->serial;
    voices->playing = old->playing;
    voices->last_frequency = old->last_frequency;
    for (int k = 0; k < voices->bank_count; k++) {
        FmBank *bank = &voices->banks[k];
        const FmBank *before = &old->banks[k];
        if (!before->sounding)
            continue;
        bank->sounding = before->sounding;
        bank->next_release = before->next_release;
        memcpy(bank->tape.locals, before->tape.locals,
               (size_t)fm_voice_local(voices->bank_size, 0) * sizeof(float));
        for (int number = 0; number < voices->bank_size; number++) {
            bank->voices[number].life = before->voices[number].life;
            set_awake(bank, number, bank->voices[number].life.state != FM_VOICE_FREE);
        }
        fm_tape_succeed(&bank->tape, &before->tape);
    }
}

/* The planner fills its state: see graph/lower_voices.c. Its inputs are what the voices import. */
FM_PLAIN_UNIT(voices) = {.name = "voices",
                         .inputs = FM_ALL_CHANNELS,
                         .state_size = sizeof(FmVoices),
                         .start = start,
                         .succeed = succeed,
                         .process = process};

static void import(FmOp *op, int from, int to)
{
    const FmVoices *voices = op->tape->owner;
    const float *outer = voices->op->audio[*(const int *)op->data] + voices->offset;
    memcpy(op->out[0] + from, outer + from, (size_t)(to - from) * sizeof(float));
}

/* Input `data` of the instrument, inside a bank. */
FM_PLAIN_UNIT(import) = {.name = "import", .outputs = 1, .process = import};

static void export(FmOp *op, int from, int to)
{
    const FmVoices *voices = op->tape->owner;
    for (int c = 0; c < op->inputs; c++)
        memcpy(voices->bank->output + c * FM_SLICE + voices->offset + from, op->audio[c] + from,
               (size_t)(to - from) * sizeof(float));
}

FM_PLAIN_UNIT(export) = {.name = "export", .inputs = FM_ALL_CHANNELS, .process = export};
