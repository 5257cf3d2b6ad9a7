--- Descriptions of the names that have no function of their own to stand above, or whose tables of
--- fields need more words than suit their source; and of the methods of signals. It is read, never run.
-- luacheck: no unused

local public, Signal = {}, {}

---@class fermata.IntervalFields
---@field [integer] any
---@field name? string Unique in the score; gives the addresses /name/trigger, /name/speed and /name/gain.
---@field duration? fermata.Time Its exact length; with a trigger, its nominal one. Without either, that of its content.
---@field trigger? string|fermata.Signal It ends when this holds.
---@field min? fermata.Time The trigger is not heeded before this.
---@field max? fermata.Time It ends by now, trigger or not.
---@field quantize? fermata.Time A trigger that holds fires on the next point of this grid.
---@field condition? string|fermata.Signal Read at its start; if false, it is skipped.
---@field after? string|string[] In a Timeline: the intervals whose end is its start point.
---@field at? fermata.Time In a Timeline: an offset from its start point.
---@field from? fermata.Sync In a Timeline: what starts it.
---@field to? fermata.Sync In a Timeline: where it ends, together with others.
---@field speed? number|fermata.Signal Of its clock; speeds multiply down the tree.
---@field tempo? number|fermata.Signal Beats a minute; inherited without it.
---@field meter? integer[] Such as { 3, 4 }; inherited without it.
---@field gain? number|fermata.Signal Applied to its mix.
---@field effects? any An effect, or a list of them, applied to its mix. They ring on after its end.
---@field tail? fermata.Time The longest that its effects may ring on.
---@field fade_in? fermata.Time A linear fade from its start.
---@field fade_out? fermata.Time A linear fade to its end.
---@field release? fermata.Time Its content fades over this time after its end.
---@field exit? fermata.Signal|fermata.Signal[] Messages sent at its end, however it ends.

---@class fermata.LoopFields: fermata.IntervalFields
---@field times? integer The number of passes.
---@field again? string An expression, read after each pass; the loop ends when it is false.
---@field period? fermata.Time Each pass is cut or padded to this.

--- A span of time. Its items start with it and stop with it: signals, which are mixed, other
--- intervals, automations, messages, patterns and functions.
---@param fields fermata.IntervalFields
---@return fermata.Signal
function public.Interval(fields) end

--- An interval whose items play one after the other. One that is skipped takes no time.
---@param fields fermata.IntervalFields
---@return fermata.Signal
function public.Sequence(fields) end

--- An interval that plays only the first of its items whose condition holds.
---@param fields fermata.IntervalFields
---@return fermata.Signal
function public.Choice(fields) end

--- An interval whose items are placed by their `at`, `after`, `from` and `to`.
---@param fields fermata.IntervalFields
---@return fermata.Signal
function public.Timeline(fields) end

--- An interval whose items are one pass, started afresh each time; for ever without `times` or `again`.
---@param fields fermata.LoopFields
---@return fermata.Signal
function public.Loop(fields) end

--- A time in beats, which follows the tempo. A beat is a quarter note.
---@param count number
---@return fermata.Duration
function public.beats(count) end

--- A time in bars, which follows the tempo and the meter.
---@param count number
---@return fermata.Duration
function public.bars(count) end

--- A time in frames, at whatever rate the engine runs.
---@param count number
---@return fermata.Duration
function public.samples(count) end

--- A time that can be added and scaled, from seconds or a text such as "250ms", "1:30" or "1/8 beat".
---@param text fermata.Time
---@return fermata.Duration
function public.duration(text) end

--- A value that stays the same until it is assigned.
---@param value number|fermata.Signal
---@param length? fermata.Time Endless without it.
---@return fermata.Signal
function public.Constant(value, length) end

--- Nothing, for a time.
---@param length? fermata.Time Endless without it.
---@return fermata.Signal
function public.Silence(length) end

--- A place that `Send` adds signals into, and `Return` hears.
---@return fermata.Signal
function public.Bus() end

--- An endless signal that plays others: `group:start(signal, date)` and `group:stop(signal, date)`.
---@return fermata.Signal
function public.Group() end

--- The version of fermata.
---@type string
public.version = nil

--- A part of it; it never pads.
---@param from fermata.Time
---@param to? fermata.Time Its end by default.
---@return fermata.Signal
function Signal:cut(from, to) end

--- It, with linear fades at its ends.
---@param fade_in fermata.Time
---@param fade_out? fermata.Time
---@return fermata.Signal
function Signal:fade(fade_in, fade_out) end

--- It and then another, which overlap.
---@param other fermata.Signal
---@param time fermata.Time
---@return fermata.Signal
function Signal:crossfade(other, time) end

--- It, over and over.
---@param times? integer For ever without it.
---@return fermata.Signal
function Signal:loop(times) end

--- It, over and over, cut or padded to a period.
---@param period fermata.Time
---@param times? integer For ever without it.
---@return fermata.Signal
function Signal:every(period, times) end

--- It, longer or shorter at the same pitch.
---@param ratio number How many times longer it becomes, from 1/16 to 16.
---@return fermata.Signal
function Signal:stretch(ratio) end

--- It, higher or lower at the same length.
---@param semitones number From -36 to 36.
---@return fermata.Signal
function Signal:transpose(semitones) end

--- It, recorded in passing.
---@param path string The extension names the format.
---@return fermata.Signal
function Signal:write(path) end

--- Some of its channels, counted from 1.
---@param ... integer
---@return fermata.Signal
function Signal:pick(...) end

--- Its magnitude.
---@return fermata.Signal
function Signal:abs() end

--- Its square root.
---@return fermata.Signal
function Signal:sqrt() end

--- Its hyperbolic tangent: a soft clip between -1 and 1.
---@return fermata.Signal
function Signal:tanh() end

--- The lesser of it and a limit.
---@param limit number|fermata.Signal
---@return fermata.Signal
function Signal:at_most(limit) end

--- The greater of it and a limit.
---@param limit number|fermata.Signal
---@return fermata.Signal
function Signal:at_least(limit) end

--- 1 where it is above a threshold, and 0 elsewhere.
---@param threshold number|fermata.Signal
---@return fermata.Signal
function Signal:above(threshold) end

--- 1 where it is below a threshold, and 0 elsewhere.
---@param threshold number|fermata.Signal
---@return fermata.Signal
function Signal:below(threshold) end

--- Of an instrument: starts a note on its exact frame.
---@param pitch? number|string|table A MIDI number, a name such as "c4", or a table of the note's fields.
---@param velocity? number 1 by default.
---@param duration? fermata.Time Without it the note is held until `off`, or until its voice ends.
function Signal:note(pitch, velocity, duration) end

--- Of an instrument: releases the oldest held note of a pitch.
---@param pitch? number|string Without it, every note.
function Signal:off(pitch) end

--- Of a Sampler: records from now. When it is complete, the recording becomes its sound.
---@param input fermata.Signal
---@param length fermata.Time
function Signal:record(input, length) end
