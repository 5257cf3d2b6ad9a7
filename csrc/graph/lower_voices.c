/* Instruments. The voice is lowered once for each lane of a bank, and the packer does the rest. */
#include "graph/lower.h"
#include "run/voices.h"
#include "units/registry.h"

struct FmVoicing {
    FmLowering *outer;
    FmSignal *instrument;
    FM_LIST(FmWire) imports;
    FmMap imported; /* FmWire inside the bank, by the wire outside */
    int depth;
};

FmWire fm_import(FmLowering *lowering, FmWire outer)
{
    FmVoicing *voicing = lowering->voicing;
    FmGraph *graph = &lowering->graph;
    if (outer.atom->kind == FM_ATOM_VALUE && outer.atom->local < FM_LOCAL_MARKS)
        return outer.atom->local >= 0 ? fm_local(graph, outer.atom->local)
               : outer.atom->source   ? fm_shared(graph, outer.atom->source)
                                      : fm_constant(graph, outer.atom->number);
    uint64_t key = FM_KEY(outer.atom) ^ (uint64_t)outer.output << 52;
    FmAtom *import = fm_map_get(&voicing->imported, key);
    if (!import) {
        import =
            fm_source(graph, &fm_unit_import, fm_kept_number(lowering, voicing->imports.count));
        import->voice = -1;
        FM_PUSH(graph->arena, voicing->imports, outer);
        fm_map_set(&voicing->imported, graph->arena, key, import);
    }
    return (FmWire){import, 0};
}

FmLowering *fm_outside(const FmLowering *lowering)
{
    return lowering->voicing->outer;
}

FmLowered fm_lower_imported(FmLowering *lowering, FmSignal *signal)
{
    FmLowered outer = fm_lower(fm_outside(lowering), signal),
              inner = fm_new_lowered(lowering, outer.width);
    for (int c = 0; c < outer.width; c++)
        inner.channels[c] = fm_import(lowering, outer.channels[c]);
    return inner;
}

FmWire fm_note_field(FmLowering *lowering, int field)
{
    return fm_local(&lowering->graph, fm_voice_local(lowering->graph.voice, field));
}

/* The instrument's own value for a field, lowered once outside the bank. */
static FmWire default_of(FmLowering *lowering, int operand)
{
    FmVoicing *voicing = lowering->voicing;
    const FmOperand *given = &voicing->instrument->operands[operand];
    FmWire *known = fm_map_get(&voicing->imported, FM_KEY(given));
    if (!known) {
        known = FM_NEW(lowering->graph.arena, FmWire, 1);
        FmLowering *owner =
            given->signal || fm_span_is_musical(given->span) ? voicing->outer : lowering;
        *known = fm_lower_parameter(owner, voicing->instrument, operand, NULL).channels[0];
        *known = owner == lowering ? *known : fm_import(lowering, *known);
        fm_map_set(&voicing->imported, lowering->graph.arena, FM_KEY(given), known);
    }
    return *known;
}

FmLowered fm_lower_field(FmLowering *lowering, const FmSignal *signal)
{
    const FmSignal *instrument = lowering->voicing ? lowering->voicing->instrument : NULL;
    if (!instrument ||
        signal->operands[2].span.seconds != instrument->operands[FM_VOICE_MARK].span.seconds)
        fm_raise(&lowering->planner->plan->error, signal->where,
                 "%s can be used only inside the voice that it was given to", signal->label);
    FmLowered field = fm_new_lowered(lowering, 1);
    int number = (int)signal->operands[0].span.seconds; /* -1: notes have no room for it */
    field.channels[0] =
        number < 0 ? fm_constant(&lowering->graph, FM_NOT_GIVEN) : fm_note_field(lowering, number);
    if (fm_is_given(&signal->operands[1]))
        field.channels[0] =
            fm_apply2(&lowering->graph, &fm_unit_unless_given, field.channels[0],
                      default_of(lowering, (int)signal->operands[1].span.seconds - 1));
    field.end.kind = FM_END_NONE;
    field.holds_after = field.channels[0].atom->steady;
    return field;
}

/* Returns whether the voice has no end of its own. */
static bool lower_voice(FmLowering *inner, FmSignal *voice, FmWire *channels, int width, int stride)
{
    FmGraph *graph = &inner->graph;
    inner->done = (FmMap){0};
    FmLowered sound = fm_silenced(inner, fm_lower(inner, voice));
    fm_close_feedbacks(inner);
    graph->owner = inner->voicing->instrument;
    FmWire in[] = {{0},
                   {0},
                   fm_ends(sound.end) ? fm_alive(inner, sound.end) : fm_constant(graph, 1),
                   fm_note_field(inner, FM_VOICE_PLAYING),
                   fm_note_field(inner, FM_VOICE_FADING),
                   fm_constant(graph, voice->facts.ring > 0 || voice->facts.latency)};
    for (int c = 0; c < width; c++) {
        /* Most voices are a product with an envelope, which `voice_end` takes in its own pass. */
        const FmWire whole = fm_channel(inner, &sound, c);
        const bool is_product = whole.atom->unit == &fm_unit_multiply;
        in[0] = is_product ? whole.atom->in[0] : whole;
        in[1] = is_product ? whole.atom->in[1] : fm_constant(graph, 1);
        channels[c * stride] = (FmWire){fm_atom(graph, &fm_unit_voice_end, in, FM_COUNT(in), 1), 0};
    }
    return !fm_ends(sound.end);
}

/* The states of an instrument's `voices` ops, one for each run of its track. */
typedef struct {
    FmVoices *next;
} Players;

static void seat_voices(FmArena *arena, FmBank *bank, int size)
{
    bank->voices = FM_NEW(arena, FmVoice, size);
    for (int number = 0; number < size;
         number++) /* harmless values for lanes that have yet to play */
        for (int field = 0; field < FM_NOTE_FIELDS; field++)
            bank->tape.locals[fm_voice_local(number, field)] = 1;
    for (FmOp *op = bank->tape.ops; op < bank->tape.ops + bank->tape.op_count; op++) {
        for (int lane = 0; lane < op->info->used; lane++) {
            int number = op->info->origins[lane].voice;
            FmVoice *voice = &bank->voices[FM_MAX(number, 0)];
            if (number < 0 || !op->info->state_size)
                continue;
            FM_PUSH(arena, voice->seats, (FmSeat){op, lane});
            if (op->info->unit == fm_unit_in_lanes(&fm_unit_voice_end, op->info->lanes))
                FM_PUSH(arena, voice->ends, (FmSeat){op, lane});
            else if (op->info->lanes == 1)
                FM_PUSH(arena, voice->plain, op);
        }
    }
    bank->is_one_pack = true;
    for (int number = 0; number < size; number++)
        bank->is_one_pack &= bank->voices[number].ends.items->op == bank->voices->ends.items->op;
}

static void hand_over(void *state, const void *data)
{
    FmVoices *voices = state;
    *voices = *((Players *)data)->next++;
    voices->next = voices->keyboard->players;
    voices->keyboard->players = voices;
    for (int k = 0; k < voices->bank_count; k++)
        voices->banks[k].tape.owner = voices;
}

static void make_banks(FmLowering *inner, FmSteps steps, FmVoices *voices, uint64_t key)
{
    FmPlanner *planner = inner->planner;
    const int width = inner->voicing->instrument->facts.width;
    voices->banks = FM_NEW(planner->arena, FmBank, voices->bank_count);
    for (int k = 0; k < voices->bank_count; k++) {
        FmBank *bank = &voices->banks[k];
        bank->tape.key = fm_hash(key, (uint64_t)k);
        bank->output = FM_NEW(planner->arena, float, width *FM_SLICE);
        fm_assemble(&planner->assembler, &inner->graph, steps, &bank->tape);
        seat_voices(planner->arena, bank, voices->bank_size);
    }
}

static FmVoices model_of(FmPlanner *planner, FmSignal *instrument)
{
    const FmFacts *voice = &instrument->operands[FM_VOICE].signal->facts;
    const int most = (int)instrument->operands[FM_VOICE_COUNT].span.seconds,
              total = most + FM_SPARE_VOICES(most);
    const int size = FM_MIN(planner->assembler.lanes, total);
    FmControl *control = fm_control_of(planner->plan, instrument, FM_VOICE);
    if (!control->keyboard)
        control->keyboard = FM_NEW(planner->arena, FmKeyboard, 1);
    return (FmVoices){.keyboard = control->keyboard,
                      .bank_size = size,
                      .bank_count = (total + size - 1) / size,
                      .most = most,
                      .patience =
                          (int64_t)ceil(voice->ring * planner->plan->rate) + voice->latency};
}

static void free_arena(void *arena)
{
    fm_arena_free(arena);
}

FmLowered fm_lower_instrument(FmLowering *outer, FmSignal *signal)
{
    FmPlanner *planner = outer->planner;
    /* A bank's atoms take more memory than its tapes, so they go as soon as those are made. */
    FmArena *arena = FM_NEW(&planner->work, FmArena, 1);
    arena->error = outer->graph.arena->error;
    fm_arena_defer(&planner->work, free_arena, arena);
    FmVoicing voicing = {.outer = outer, .instrument = signal};
    FmLowering inner = {.planner = planner,
                        .voicing = &voicing,
                        .depth = outer->depth,
                        .graph = {.arena = arena, .origin = signal}};
    FmVoices model = model_of(planner, signal);
    const int size = model.bank_size, width = signal->facts.width;

    FmWire *voices = FM_NEW(arena, FmWire, width * size), *mix = FM_NEW(arena, FmWire, width);
    for (inner.graph.voice = 0; inner.graph.voice < size; inner.graph.voice++) {
        model.is_endless = lower_voice(&inner, signal->operands[FM_VOICE].signal,
                                       voices + inner.graph.voice, width, size);
        if (!inner.graph.voice && inner.graph.atoms.count > FM_MOST_ATOMS / model.most)
            fm_raise(&planner->plan->error, signal->where,
                     "%s: %d voices of %d operations each are more than the limit of %d; give it "
                     "fewer voices",
                     signal->label, model.most, inner.graph.atoms.count, FM_MOST_ATOMS);
    }
    inner.graph.voice = -1;
    for (int c = 0; c < width; c++)
        mix[c] = fm_sum(&inner.graph, voices + c * size, size);
    fm_keep_atom(fm_atom(&inner.graph, &fm_unit_export, mix, width, 0), FM_EFFECTS);
    inner.graph.local_count = fm_voice_local(size, 0);
    const FmSteps steps = fm_compile(&planner->assembler, &inner.graph, &planner->voice_scratch);
    outer->reads_clock |= inner.reads_clock;

    FmAtom *atom = fm_atom(&outer->graph, &fm_unit_voices, voicing.imports.items,
                           voicing.imports.count, width);
    atom->key = fm_hash(atom->key, (uint64_t)model.most);
    atom->latency = signal->facts.latency;
    Players *players = FM_NEW(outer->graph.arena, Players, 1);
    players->next = FM_NEW(outer->graph.arena, FmVoices, outer->draft->run_count);
    for (int run = 0; run < outer->draft->run_count; run++) {
        players->next[run] = model;
        make_banks(&inner, steps, &players->next[run],
                   fm_hash(fm_hash(outer->draft->node->key, (uint64_t)run), atom->key));
    }
    atom->data = players;
    atom->wire = hand_over;
    fm_arena_free(arena);
    FmLowered sound = fm_new_lowered(outer, width);
    for (int c = 0; c < width; c++)
        sound.channels[c] = (FmWire){atom, c};
    return sound;
}

FmLowered fm_lower_in_voice(FmLowering *lowering, FmSignal *signal)
{
    const FmPassage *passage = signal->passage;
    const FmSpan *const *times = passage ? passage->times : NULL;
    if (!passage || !passage->is_stream || !passage->never_pads || times[FM_SKIP])
        fm_raise(&lowering->planner->plan->error, signal->where,
                 "%s cannot stand inside an instrument's voice. Shape the voice with envelopes and "
                 ":cut(0, t), and put "
                 "intervals and sends around the instrument",
                 signal->label);
    FmLowered cut =
        fm_silenced(lowering, fm_lower(lowering, signal->operands[FM_FIRST_CHILD].signal));
    if (times[FM_DURATION]) {
        cut.end = fm_earlier_end(lowering, cut.end, fm_end_after(*times[FM_DURATION]));
        cut.silent_after = cut.holds_after = false;
    }
    return cut;
}
