---@meta fermata
-- Written by `fermata help --stubs`.

---@class fermata.Signal
local Signal = {}

--- 1 where it is above a threshold, and 0 elsewhere.
---@param threshold number|fermata.Signal
---@return fermata.Signal
function Signal:above(threshold) end

--- Its magnitude.
---@return fermata.Signal
function Signal:abs() end

--- The greater of it and a limit.
---@param limit number|fermata.Signal
---@return fermata.Signal
function Signal:at_least(limit) end

--- The lesser of it and a limit.
---@param limit number|fermata.Signal
---@return fermata.Signal
function Signal:at_most(limit) end

--- 1 where it is below a threshold, and 0 elsewhere.
---@param threshold number|fermata.Signal
---@return fermata.Signal
function Signal:below(threshold) end

--- It and then another, which overlap.
---@param other fermata.Signal
---@param time fermata.Time
---@return fermata.Signal
function Signal:crossfade(other, time) end

--- A part of it; it never pads.
---@param from fermata.Time
---@param to? fermata.Time Its end by default.
---@return fermata.Signal
function Signal:cut(from, to) end

--- It, over and over, cut or padded to a period.
---@param period fermata.Time
---@param times? integer For ever without it.
---@return fermata.Signal
function Signal:every(period, times) end

--- It, with linear fades at its ends.
---@param fade_in fermata.Time
---@param fade_out? fermata.Time
---@return fermata.Signal
function Signal:fade(fade_in, fade_out) end

--- It, over and over.
---@param times? integer For ever without it.
---@return fermata.Signal
function Signal:loop(times) end

--- Of an instrument: starts a note on its exact frame.
---@param pitch? number|string|table A MIDI number, a name such as "c4", or a table of the note's fields.
---@param velocity? number 1 by default.
---@param duration? fermata.Time Without it the note is held until `off`, or until its voice ends.
function Signal:note(pitch, velocity, duration) end

--- Of an instrument: releases the oldest held note of a pitch.
---@param pitch? number|string Without it, every note.
function Signal:off(pitch) end

--- Some of its channels, counted from 1.
---@param ... integer
---@return fermata.Signal
function Signal:pick(...) end

--- Of a Sampler: records from now. When it is complete, the recording becomes its sound.
---@param input fermata.Signal
---@param length fermata.Time
function Signal:record(input, length) end

--- Its square root.
---@return fermata.Signal
function Signal:sqrt() end

--- It, longer or shorter at the same pitch.
---@param ratio number How many times longer it becomes, from 1/16 to 16.
---@return fermata.Signal
function Signal:stretch(ratio) end

--- Its hyperbolic tangent: a soft clip between -1 and 1.
---@return fermata.Signal
function Signal:tanh() end

--- It, higher or lower at the same length.
---@param semitones number From -36 to 36.
---@return fermata.Signal
function Signal:transpose(semitones) end

--- It, recorded in passing.
---@param path string The extension names the format.
---@return fermata.Signal
function Signal:write(path) end

---@class fermata.unit.AD: fermata.Signal
---@field attack fermata.Time|fermata.Signal Time from 0 to 1. (0.001 to 4 s; default 0.01)
---@field decay fermata.Time|fermata.Signal Time from 1 back to 0. (0.001 to 4 s; default 0.5)
---@field curve number|fermata.Signal 0 is straight. Above 0 each stage starts fast and slows down, as an exponential of so many time constants; below 0 it starts slowly. (-10 to 10; default 0)

---@class fermata.unit.AD.Fields
---@field [integer] any
---@field name? string
---@field attack? fermata.Time|fermata.Signal Time from 0 to 1. (0.001 to 4 s; default 0.01)
---@field decay? fermata.Time|fermata.Signal Time from 1 back to 0. (0.001 to 4 s; default 0.5)
---@field curve? number|fermata.Signal 0 is straight. Above 0 each stage starts fast and slows down, as an exponential of so many time constants; below 0 it starts slowly. (-10 to 10; default 0)

--- An envelope that rises to 1, falls to 0, and ends.
--- 
---     Sine(440, 0.3) * AD(0.01, 0.5)
---@param attack? fermata.Time|fermata.Signal Time from 0 to 1. (0.001 to 4 s; default 0.01)
---@param decay? fermata.Time|fermata.Signal Time from 1 back to 0. (0.001 to 4 s; default 0.5)
---@param curve? number|fermata.Signal 0 is straight. Above 0 each stage starts fast and slows down, as an exponential of so many time constants; below 0 it starts slowly. (-10 to 10; default 0)
---@return fermata.unit.AD
---@overload fun(fields: fermata.unit.AD.Fields): fermata.unit.AD
function AD(attack, decay, curve) end

---@class fermata.unit.ADSR: fermata.Signal
---@field attack fermata.Time|fermata.Signal Time from 0 to 1. (0.001 to 4 s; default 0.01)
---@field decay fermata.Time|fermata.Signal Time from 1 to the sustain level. (0.001 to 4 s; default 0.1)
---@field sustain number|fermata.Signal The level that it stays at. (0 to 1; default 0.7)
---@field release fermata.Time|fermata.Signal Time from its release to 0. (0.001 to 4 s; default 0.3)
---@field duration fermata.Time|fermata.Signal Time from its start until it releases by itself. (0.001 to 4 s; default for ever)
---@field gate number|fermata.Signal It releases when this falls to 0, and starts again, from where it is, when this rises. In a voice it is the note's gate. (0 to 1; default 1)
---@field curve number|fermata.Signal 0 is straight. Above 0 each stage starts fast and slows down, as an exponential of so many time constants; below 0 it starts slowly. (-10 to 10; default 0)

---@class fermata.unit.ADSR.Fields
---@field [integer] any
---@field name? string
---@field attack? fermata.Time|fermata.Signal Time from 0 to 1. (0.001 to 4 s; default 0.01)
---@field decay? fermata.Time|fermata.Signal Time from 1 to the sustain level. (0.001 to 4 s; default 0.1)
---@field sustain? number|fermata.Signal The level that it stays at. (0 to 1; default 0.7)
---@field release? fermata.Time|fermata.Signal Time from its release to 0. (0.001 to 4 s; default 0.3)
---@field duration? fermata.Time|fermata.Signal Time from its start until it releases by itself. (0.001 to 4 s; default for ever)
---@field gate? number|fermata.Signal It releases when this falls to 0, and starts again, from where it is, when this rises. In a voice it is the note's gate. (0 to 1; default 1)
---@field curve? number|fermata.Signal 0 is straight. Above 0 each stage starts fast and slows down, as an exponential of so many time constants; below 0 it starts slowly. (-10 to 10; default 0)

--- An envelope that rises to 1, falls to a level, stays there until it is released, and ends at 0.
--- 
---     Saw(220, 0.2) * ADSR { 0.02, 0.1, 0.6, 0.3, duration = 0.5 }
---@param attack? fermata.Time|fermata.Signal Time from 0 to 1. (0.001 to 4 s; default 0.01)
---@param decay? fermata.Time|fermata.Signal Time from 1 to the sustain level. (0.001 to 4 s; default 0.1)
---@param sustain? number|fermata.Signal The level that it stays at. (0 to 1; default 0.7)
---@param release? fermata.Time|fermata.Signal Time from its release to 0. (0.001 to 4 s; default 0.3)
---@param duration? fermata.Time|fermata.Signal Time from its start until it releases by itself. (0.001 to 4 s; default for ever)
---@param gate? number|fermata.Signal It releases when this falls to 0, and starts again, from where it is, when this rises. In a voice it is the note's gate. (0 to 1; default 1)
---@param curve? number|fermata.Signal 0 is straight. Above 0 each stage starts fast and slows down, as an exponential of so many time constants; below 0 it starts slowly. (-10 to 10; default 0)
---@return fermata.unit.ADSR
---@overload fun(fields: fermata.unit.ADSR.Fields): fermata.unit.ADSR
function ADSR(attack, decay, sustain, release, duration, gate, curve) end

--- A phone's acceleration, gravity included: the controls `X`, `Y` and `Z`, at /name/x and so on. The range
--- stands for 2.307 g each way.
---@param options? fermata.WidgetOptions|string
---@return fermata.Signal
function Accelerometer(options) end

--- A graph of analysis operators, such as "slice<yin,fft<sum:scale,moments>>". `:run` analyses a file
--- or a table; after `>>` it runs live, and a column's label, capitalised, is a mapping.
---@param text string The graph. `fermata help operators` lists what it can hold.
---@param settings? table Parameters, such as ["slice.size"] = 1024; and rate, labels, markers and on_warning.
---@return fermata.Analysis
function Analysis(text, settings) end

--- `{ target, { time, value, curve }, ... }`: moves the target every frame, and leaves it at the last value.
---@param fields table
---@return fermata.Signal
function Automation(fields) end

---@class fermata.unit.BinShelf: fermata.Signal
---@field index number|fermata.Signal The first bin of the shelf, from 0. (0 to 512; default 20)
---@field gain number|fermata.Signal Linear gain of the shelf. (0 to 2; default 0)

---@class fermata.unit.BinShelf.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field index? number|fermata.Signal The first bin of the shelf, from 0. (0 to 512; default 20)
---@field gain? number|fermata.Signal Linear gain of the shelf. (0 to 2; default 0)

--- Scales the bins from an index upward. It also takes the size, overlap and window of `Spectral`.
--- 
---     Noise(0.1) >> BinShelf(40, 0.1)
---@param index? number|fermata.Signal The first bin of the shelf, from 0. (0 to 512; default 20)
---@param gain? number|fermata.Signal Linear gain of the shelf. (0 to 2; default 0)
---@return fermata.unit.BinShelf
---@overload fun(fields: fermata.unit.BinShelf.Fields): fermata.unit.BinShelf
function BinShelf(index, gain) end

---@class fermata.unit.Biquad: fermata.Signal
---@field cutoff number|fermata.Signal Corner or centre frequency. (20 to 20000 Hz; default 1000)
---@field q number|fermata.Signal Sharpness; the default is flat (Butterworth). (0.1 to 20; default 0.70711)
---@field mode "lowpass"|"highpass"|"bandpass"|"notch"|"allpass"|"peak"|"lowshelf"|"highshelf"|"resonant" The response. At its centre, bandpass has gain 1 and resonant has gain q. ("lowpass", "highpass", "bandpass", "notch", "allpass", "peak", "lowshelf", "highshelf", "resonant"; default "lowpass")
---@field gain number|fermata.Signal Linear gain of the peak or the shelf. (0.0625 to 16; default 1)

---@class fermata.unit.Biquad.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field cutoff? number|fermata.Signal Corner or centre frequency. (20 to 20000 Hz; default 1000)
---@field q? number|fermata.Signal Sharpness; the default is flat (Butterworth). (0.1 to 20; default 0.70711)
---@field mode? "lowpass"|"highpass"|"bandpass"|"notch"|"allpass"|"peak"|"lowshelf"|"highshelf"|"resonant" The response. At its centre, bandpass has gain 1 and resonant has gain q. ("lowpass", "highpass", "bandpass", "notch", "allpass", "peak", "lowshelf", "highshelf", "resonant"; default "lowpass")
---@field gain? number|fermata.Signal Linear gain of the peak or the shelf. (0.0625 to 16; default 1)

--- A filter or equaliser band of 12 dB an octave.
--- 
---     Noise(0.3) >> Biquad(1200, 4, "bandpass")
---@param cutoff? number|fermata.Signal Corner or centre frequency. (20 to 20000 Hz; default 1000)
---@param q? number|fermata.Signal Sharpness; the default is flat (Butterworth). (0.1 to 20; default 0.70711)
---@param mode? "lowpass"|"highpass"|"bandpass"|"notch"|"allpass"|"peak"|"lowshelf"|"highshelf"|"resonant" The response. At its centre, bandpass has gain 1 and resonant has gain q. ("lowpass", "highpass", "bandpass", "notch", "allpass", "peak", "lowshelf", "highshelf", "resonant"; default "lowpass")
---@param gain? number|fermata.Signal Linear gain of the peak or the shelf. (0.0625 to 16; default 1)
---@return fermata.unit.Biquad
---@overload fun(fields: fermata.unit.Biquad.Fields): fermata.unit.Biquad
function Biquad(cutoff, q, mode, gain) end

--- `Buffer { 0, 0.5, 1 }`, a list for each channel, `Buffer(frames, width)` of silence, or a copy of
--- a file. Without a `rate` it plays frame for frame at any.
---@param content table|integer|string
---@param width? integer
---@return fermata.Buffer
function Buffer(content, width) end

--- A place that `Send` adds signals into, and `Return` hears.
---@return fermata.Signal
function Bus() end

--- A button, whose value is its min or its max.
---@param options? fermata.ButtonOptions|string
---@return fermata.Signal
function Button(options) end

--- An interval that plays only the first of its items whose condition holds.
---@param fields fermata.IntervalFields
---@return fermata.Signal
function Choice(fields) end

---@class fermata.unit.Chorus: fermata.Signal
---@field frequency number|fermata.Signal How fast the copies drift. (0.05 to 8 Hz; default 0.7)
---@field depth number|fermata.Signal How far they drift: at 1, by a fifth of time each way. (0 to 1; default 0.5)
---@field wet number|fermata.Signal Level of the copies together. (0 to 1; default 0.55)
---@field dry number|fermata.Signal Level of the input. (0 to 1; default 0.75)
---@field time fermata.Time|fermata.Signal About how late the copies are, up to 0.1 s. (0.005 to 0.05 s; default 0.016)

---@class fermata.unit.Chorus.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field frequency? number|fermata.Signal How fast the copies drift. (0.05 to 8 Hz; default 0.7)
---@field depth? number|fermata.Signal How far they drift: at 1, by a fifth of time each way. (0 to 1; default 0.5)
---@field wet? number|fermata.Signal Level of the copies together. (0 to 1; default 0.55)
---@field dry? number|fermata.Signal Level of the input. (0 to 1; default 0.75)
---@field time? fermata.Time|fermata.Signal About how late the copies are, up to 0.1 s. (0.005 to 0.05 s; default 0.016)

--- Makes one player sound like several, in stereo.
--- 
---     Saw(220, 0.3) >> Chorus(0.7, 0.5)
---@param frequency? number|fermata.Signal How fast the copies drift. (0.05 to 8 Hz; default 0.7)
---@param depth? number|fermata.Signal How far they drift: at 1, by a fifth of time each way. (0 to 1; default 0.5)
---@param wet? number|fermata.Signal Level of the copies together. (0 to 1; default 0.55)
---@param dry? number|fermata.Signal Level of the input. (0 to 1; default 0.75)
---@param time? fermata.Time|fermata.Signal About how late the copies are, up to 0.1 s. (0.005 to 0.05 s; default 0.016)
---@return fermata.unit.Chorus
---@overload fun(fields: fermata.unit.Chorus.Fields): fermata.unit.Chorus
function Chorus(frequency, depth, wet, dry, time) end

---@class fermata.unit.Clave: fermata.Signal
---@field frequency number|fermata.Signal For a note with no pitch. (1250 to 5000 Hz; default 2500)
---@field decay fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.08)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.25)

---@class fermata.unit.Clave.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field frequency? number|fermata.Signal For a note with no pitch. (1250 to 5000 Hz; default 2500)
---@field decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.08)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.25)

--- Two sticks of hard wood.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     Clave(2000)
---@param frequency? number|fermata.Signal For a note with no pitch. (1250 to 5000 Hz; default 2500)
---@param decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.08)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.25)
---@return fermata.unit.Clave
---@overload fun(fields: fermata.unit.Clave.Fields): fermata.unit.Clave
function Clave(frequency, decay, amp) end

---@class fermata.unit.Compressor: fermata.Signal
---@field threshold number|fermata.Signal The peak level above which it acts, such as db(-18). (0.001 to 1; default 0.125)
---@field ratio number|fermata.Signal Above the threshold, so many dB more in give one more out. (1 to 20; default 3)
---@field attack fermata.Time|fermata.Signal Time constant of turning down. (0.0001 to 0.2 s; default 0.01)
---@field release fermata.Time|fermata.Signal Time constant of turning up again. (0.01 to 2 s; default 0.15)
---@field gain number|fermata.Signal Make-up gain, applied afterwards. (0 to 8; default 1)
---@field knee number|fermata.Signal Width of the bend around the threshold; 0 is a corner. (0 to 24 dB; default 6)

---@class fermata.unit.Compressor.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field threshold? number|fermata.Signal The peak level above which it acts, such as db(-18). (0.001 to 1; default 0.125)
---@field ratio? number|fermata.Signal Above the threshold, so many dB more in give one more out. (1 to 20; default 3)
---@field attack? fermata.Time|fermata.Signal Time constant of turning down. (0.0001 to 0.2 s; default 0.01)
---@field release? fermata.Time|fermata.Signal Time constant of turning up again. (0.01 to 2 s; default 0.15)
---@field gain? number|fermata.Signal Make-up gain, applied afterwards. (0 to 8; default 1)
---@field knee? number|fermata.Signal Width of the bend around the threshold; 0 is a corner. (0 to 24 dB; default 6)

--- Turns loud passages down, by the same amount in every channel.
--- 
---     Saw(110) * Sine(1) >> Compressor(db(-20), 4)
---@param threshold? number|fermata.Signal The peak level above which it acts, such as db(-18). (0.001 to 1; default 0.125)
---@param ratio? number|fermata.Signal Above the threshold, so many dB more in give one more out. (1 to 20; default 3)
---@param attack? fermata.Time|fermata.Signal Time constant of turning down. (0.0001 to 0.2 s; default 0.01)
---@param release? fermata.Time|fermata.Signal Time constant of turning up again. (0.01 to 2 s; default 0.15)
---@param gain? number|fermata.Signal Make-up gain, applied afterwards. (0 to 8; default 1)
---@param knee? number|fermata.Signal Width of the bend around the threshold; 0 is a corner. (0 to 24 dB; default 6)
---@return fermata.unit.Compressor
---@overload fun(fields: fermata.unit.Compressor.Fields): fermata.unit.Compressor
function Compressor(threshold, ratio, attack, release, gain, knee) end

---@class fermata.unit.Conga: fermata.Signal
---@field frequency number|fermata.Signal For a note with no pitch. (95 to 380 Hz; default 190)
---@field decay fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.45)
---@field slap number|fermata.Signal Level of the hand's noise. (0 to 1; default 0.3)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.3)

---@class fermata.unit.Conga.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field frequency? number|fermata.Signal For a note with no pitch. (95 to 380 Hz; default 190)
---@field decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.45)
---@field slap? number|fermata.Signal Level of the hand's noise. (0 to 1; default 0.3)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.3)

--- A conga: a tight skin, and the slap of a hand.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     Conga { 250, slap = 0.8 }
---@param frequency? number|fermata.Signal For a note with no pitch. (95 to 380 Hz; default 190)
---@param decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.45)
---@param slap? number|fermata.Signal Level of the hand's noise. (0 to 1; default 0.3)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.3)
---@return fermata.unit.Conga
---@overload fun(fields: fermata.unit.Conga.Fields): fermata.unit.Conga
function Conga(frequency, decay, slap, amp) end

--- A value that stays the same until it is assigned.
---@param value number|fermata.Signal
---@param length? fermata.Time Endless without it.
---@return fermata.Signal
function Constant(value, length) end

--- Declares an address, which cues, OSC, MIDI and messages set. It is a signal too: its value, unsmoothed.
--- Lua reads and assigns that as `control.value`, a number or a word. With a range, or a number for its
--- default, it takes a word such as "0.75" as that number.
---@param address string Such as "/pedal".
---@param options? fermata.ControlOptions
---@return fermata.Signal
function Control(address, options) end

---@class fermata.unit.Convolver: fermata.Signal
---@field response fermata.Buffer|number[]|string The impulse response: a path, a Sound or a Buffer, of any length and width. (samples)
---@field wet number|fermata.Signal Level of the convolved sound. (0 to 1; default 1)
---@field dry number|fermata.Signal Level of the input. (0 to 1; default 0)
---@field normalize boolean Scales the response so that white noise keeps its level. (true or false; default false)

---@class fermata.unit.Convolver.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field response? fermata.Buffer|number[]|string The impulse response: a path, a Sound or a Buffer, of any length and width. (samples)
---@field wet? number|fermata.Signal Level of the convolved sound. (0 to 1; default 1)
---@field dry? number|fermata.Signal Level of the input. (0 to 1; default 0)
---@field normalize? boolean Scales the response so that white noise keeps its level. (true or false; default false)

--- Plays a sound through a recorded room, cabinet or filter, without latency.
--- 
---     Saw(220, 0.1) >> Convolver { Buffer { 1, 0, 0, -1 }, dry = 0.5 }
---@param response? fermata.Buffer|number[]|string The impulse response: a path, a Sound or a Buffer, of any length and width. (samples)
---@param wet? number|fermata.Signal Level of the convolved sound. (0 to 1; default 1)
---@param dry? number|fermata.Signal Level of the input. (0 to 1; default 0)
---@param normalize? boolean Scales the response so that white noise keeps its level. (true or false; default false)
---@return fermata.unit.Convolver
---@overload fun(fields: fermata.unit.Convolver.Fields): fermata.unit.Convolver
function Convolver(response, wet, dry, normalize) end

---@class fermata.unit.Cowbell: fermata.Signal
---@field frequency number|fermata.Signal For a note with no pitch. (280 to 1120 Hz; default 560)
---@field decay fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.7)
---@field tone number|fermata.Signal The centre of the band that is heard. (400 to 5000 Hz; default 1000)
---@field q number|fermata.Signal How narrow that band is. (0.5 to 10; default 2)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.3)

---@class fermata.unit.Cowbell.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field frequency? number|fermata.Signal For a note with no pitch. (280 to 1120 Hz; default 560)
---@field decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.7)
---@field tone? number|fermata.Signal The centre of the band that is heard. (400 to 5000 Hz; default 1000)
---@field q? number|fermata.Signal How narrow that band is. (0.5 to 10; default 2)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.3)

--- A cowbell: two square waves through a band-pass, with a clank and then a ring.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     Cowbell { decay = 0.3 }
---@param frequency? number|fermata.Signal For a note with no pitch. (280 to 1120 Hz; default 560)
---@param decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.7)
---@param tone? number|fermata.Signal The centre of the band that is heard. (400 to 5000 Hz; default 1000)
---@param q? number|fermata.Signal How narrow that band is. (0.5 to 10; default 2)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.3)
---@return fermata.unit.Cowbell
---@overload fun(fields: fermata.unit.Cowbell.Fields): fermata.unit.Cowbell
function Cowbell(frequency, decay, tone, q, amp) end

---@class fermata.unit.CrossSynthesis: fermata.Signal
---@field amount number|fermata.Signal From its own magnitudes to those of the second. (0 to 1; default 1)

---@class fermata.unit.CrossSynthesis.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field amount? number|fermata.Signal From its own magnitudes to those of the second. (0 to 1; default 1)

--- Gives the first of two inputs the magnitudes of the second. It also takes the size, overlap and window of `Spectral`.
--- 
---     (Noise() | Saw(110, 0.2)) >> CrossSynthesis()
---@param amount? number|fermata.Signal From its own magnitudes to those of the second. (0 to 1; default 1)
---@return fermata.unit.CrossSynthesis
---@overload fun(fields: fermata.unit.CrossSynthesis.Fields): fermata.unit.CrossSynthesis
function CrossSynthesis(amount) end

--- A fader that lies across, and starts in the middle.
---@param options? fermata.WidgetOptions|string
---@return fermata.Signal
function Crossfader(options) end

--- A date that stays unknown until `date:set(time)`.
---@return fermata.Date
function Date() end

---@class fermata.unit.Decimator: fermata.Signal
---@field bits number|fermata.Signal From -1 to 1 there are 2^bits steps. It need not be whole. (1 to 16; default 8)
---@field rate number|fermata.Signal How often the input is sampled. (200 to 48000 Hz; default 8000)
---@field wet number|fermata.Signal Level of the coarse sound. (0 to 1; default 1)
---@field dry number|fermata.Signal Level of the input. (0 to 1; default 0)

---@class fermata.unit.Decimator.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field bits? number|fermata.Signal From -1 to 1 there are 2^bits steps. It need not be whole. (1 to 16; default 8)
---@field rate? number|fermata.Signal How often the input is sampled. (200 to 48000 Hz; default 8000)
---@field wet? number|fermata.Signal Level of the coarse sound. (0 to 1; default 1)
---@field dry? number|fermata.Signal Level of the input. (0 to 1; default 0)

--- Fewer bits and a lower sample rate, with all their grit and aliasing.
--- 
---     Sine(330, 0.3) >> Decimator(4, 3000)
---@param bits? number|fermata.Signal From -1 to 1 there are 2^bits steps. It need not be whole. (1 to 16; default 8)
---@param rate? number|fermata.Signal How often the input is sampled. (200 to 48000 Hz; default 8000)
---@param wet? number|fermata.Signal Level of the coarse sound. (0 to 1; default 1)
---@param dry? number|fermata.Signal Level of the input. (0 to 1; default 0)
---@return fermata.unit.Decimator
---@overload fun(fields: fermata.unit.Decimator.Fields): fermata.unit.Decimator
function Decimator(bits, rate, wet, dry) end

---@class fermata.unit.Delay: fermata.Signal
---@field time fermata.Time|fermata.Signal Between echoes. A signal bends the pitch as it glides; a jump is crossfaded. (0.001 to 2 s; default 0.375)
---@field feedback number|fermata.Signal Gain from each echo to the next, from -1 to 1. (0 to 0.95; default 0.4)
---@field wet number|fermata.Signal Level of the first echo. (0 to 1; default 0.5)
---@field dry number|fermata.Signal Level of the input. (0 to 1; default 1)
---@field damping number|fermata.Signal How much duller each echo is than the last. (0 to 1; default 0)
---@field max_time fermata.Time The longest that time can be. At 0 it is four times the first time, from 4 to 120 s. (0 to 600 s, no signal; default 0)

---@class fermata.unit.Delay.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field time? fermata.Time|fermata.Signal Between echoes. A signal bends the pitch as it glides; a jump is crossfaded. (0.001 to 2 s; default 0.375)
---@field feedback? number|fermata.Signal Gain from each echo to the next, from -1 to 1. (0 to 0.95; default 0.4)
---@field wet? number|fermata.Signal Level of the first echo. (0 to 1; default 0.5)
---@field dry? number|fermata.Signal Level of the input. (0 to 1; default 1)
---@field damping? number|fermata.Signal How much duller each echo is than the last. (0 to 1; default 0)
---@field max_time? fermata.Time The longest that time can be. At 0 it is four times the first time, from 4 to 120 s. (0 to 600 s, no signal; default 0)

--- Echoes. A whole number of frames is delayed exactly.
--- 
---     Saw(330, 0.3):cut(0, 0.1):fade(0.005, 0.09) >> Delay(beats(1/2), 0.5)
---@param time? fermata.Time|fermata.Signal Between echoes. A signal bends the pitch as it glides; a jump is crossfaded. (0.001 to 2 s; default 0.375)
---@param feedback? number|fermata.Signal Gain from each echo to the next, from -1 to 1. (0 to 0.95; default 0.4)
---@param wet? number|fermata.Signal Level of the first echo. (0 to 1; default 0.5)
---@param dry? number|fermata.Signal Level of the input. (0 to 1; default 1)
---@param damping? number|fermata.Signal How much duller each echo is than the last. (0 to 1; default 0)
---@param max_time? fermata.Time The longest that time can be. At 0 it is four times the first time, from 4 to 120 s. (0 to 600 s, no signal; default 0)
---@return fermata.unit.Delay
---@overload fun(fields: fermata.unit.Delay.Fields): fermata.unit.Delay
function Delay(time, feedback, wet, dry, damping, max_time) end

---@class fermata.unit.Denoiser: fermata.Signal
---@field capture number|fermata.Signal It learns while this is not 0. (0 to 1; default 0)
---@field amount number|fermata.Signal Multiples of the noise's power to take off. (0 to 8; default 3)
---@field floor number|fermata.Signal The least gain of a bin. (0.001 to 1; default 0.03)

---@class fermata.unit.Denoiser.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field capture? number|fermata.Signal It learns while this is not 0. (0 to 1; default 0)
---@field amount? number|fermata.Signal Multiples of the noise's power to take off. (0 to 8; default 3)
---@field floor? number|fermata.Signal The least gain of a bin. (0.001 to 1; default 0.03)

--- Learns the print of a steady noise, and takes it off. It also takes the size, overlap and window of `Spectral`.
--- 
---     Noise(0.1) >> Denoiser(Line(0, 2, 1):below(1))
---@param capture? number|fermata.Signal It learns while this is not 0. (0 to 1; default 0)
---@param amount? number|fermata.Signal Multiples of the noise's power to take off. (0 to 8; default 3)
---@param floor? number|fermata.Signal The least gain of a bin. (0.001 to 1; default 0.03)
---@return fermata.unit.Denoiser
---@overload fun(fields: fermata.unit.Denoiser.Fields): fermata.unit.Denoiser
function Denoiser(capture, amount, floor) end

--- Shows a signal or an analysis stream on the page of `--web`. It is not heard, and holds no score open.
---@param source fermata.Signal|fermata.Property|fermata.Stream
---@param kind? fermata.DisplayKind|fermata.DisplayOptions "waveform" for sound, and "curves" for streams and controls.
---@param options? fermata.DisplayOptions
---@return fermata.Display
function Display(source, kind, options) end

---@class fermata.unit.Distortion: fermata.Signal
---@field drive number|fermata.Signal Gain into the curve: 1 warms, 10 crunches, 100 is a fuzz. A level of 0.5 is kept. (1 to 100; default 10)
---@field wet number|fermata.Signal Level of the distorted sound. (0 to 1; default 1)
---@field dry number|fermata.Signal Level of the input, in phase with it. (0 to 1; default 0)

---@class fermata.unit.Distortion.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field drive? number|fermata.Signal Gain into the curve: 1 warms, 10 crunches, 100 is a fuzz. A level of 0.5 is kept. (1 to 100; default 10)
---@field wet? number|fermata.Signal Level of the distorted sound. (0 to 1; default 1)
---@field dry? number|fermata.Signal Level of the input, in phase with it. (0 to 1; default 0)

--- Overdrive: soft clipping, with odd harmonics and little aliasing.
--- 
---     Sine(110, 0.3) + Sine(165, 0.2) >> Distortion(20)
---@param drive? number|fermata.Signal Gain into the curve: 1 warms, 10 crunches, 100 is a fuzz. A level of 0.5 is kept. (1 to 100; default 10)
---@param wet? number|fermata.Signal Level of the distorted sound. (0 to 1; default 1)
---@param dry? number|fermata.Signal Level of the input, in phase with it. (0 to 1; default 0)
---@return fermata.unit.Distortion
---@overload fun(fields: fermata.unit.Distortion.Fields): fermata.unit.Distortion
function Distortion(drive, wet, dry) end

---@class fermata.unit.FM: fermata.Signal
---@field ratio number|fermata.Signal The modulator's frequency over the note's. Whole numbers are harmonic. (0.25 to 12; default 2)
---@field index number|fermata.Signal The widest swing in frequency, over the modulator's frequency. (0 to 20; default 2.5)
---@field attack fermata.Time|fermata.Signal Time to reach full level. (0.001 to 4 s; default 0.005)
---@field decay fermata.Time|fermata.Signal Time from there to the sustain level. (0.01 to 8 s; default 1.8)
---@field sustain number|fermata.Signal Level while a note is held. At 0 a note ends by itself. (0 to 1; default 0)
---@field release fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.25)
---@field curve number|fermata.Signal The envelope's, as in ADSR; 0 is straight. (-10 to 10; default 4)
---@field glide fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.2)
---@field pan number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

---@class fermata.unit.FM.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field ratio? number|fermata.Signal The modulator's frequency over the note's. Whole numbers are harmonic. (0.25 to 12; default 2)
---@field index? number|fermata.Signal The widest swing in frequency, over the modulator's frequency. (0 to 20; default 2.5)
---@field attack? fermata.Time|fermata.Signal Time to reach full level. (0.001 to 4 s; default 0.005)
---@field decay? fermata.Time|fermata.Signal Time from there to the sustain level. (0.01 to 8 s; default 1.8)
---@field sustain? number|fermata.Signal Level while a note is held. At 0 a note ends by itself. (0 to 1; default 0)
---@field release? fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.25)
---@field curve? number|fermata.Signal The envelope's, as in ADSR; 0 is straight. (-10 to 10; default 4)
---@field glide? fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.2)
---@field pan? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

--- One sine modulates another; the envelope moves the depth and the level, so notes mellow as they fade.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     FM { ratio = 3.5, index = 2, decay = 4 }
---@param ratio? number|fermata.Signal The modulator's frequency over the note's. Whole numbers are harmonic. (0.25 to 12; default 2)
---@param index? number|fermata.Signal The widest swing in frequency, over the modulator's frequency. (0 to 20; default 2.5)
---@param attack? fermata.Time|fermata.Signal Time to reach full level. (0.001 to 4 s; default 0.005)
---@param decay? fermata.Time|fermata.Signal Time from there to the sustain level. (0.01 to 8 s; default 1.8)
---@param sustain? number|fermata.Signal Level while a note is held. At 0 a note ends by itself. (0 to 1; default 0)
---@param release? fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.25)
---@param curve? number|fermata.Signal The envelope's, as in ADSR; 0 is straight. (-10 to 10; default 4)
---@param glide? fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.2)
---@param pan? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)
---@return fermata.unit.FM
---@overload fun(fields: fermata.unit.FM.Fields): fermata.unit.FM
function FM(ratio, index, attack, decay, sustain, release, curve, glide, amp, pan) end

--- A Faust program as a unit: an effect if it has inputs, and otherwise a generator. Its sliders and
--- buttons are parameters: `Faust { "echo.dsp", time = 0.25 }`.
---@param source string|table The code or its file; or a table of that and the fields.
---@param fields? table Its parameters; `name`; `latency` in frames; and `silence`, the longest gap in its tail.
---@return fermata.Signal
function Faust(source, fields) end

--- What its `input` was one frame ago.
---@return fermata.Signal
function Feedback() end

---@class fermata.unit.Flanger: fermata.Signal
---@field frequency number|fermata.Signal Sweeps a second. (0.01 to 20 Hz; default 0.25)
---@field depth number|fermata.Signal How far the comb moves: at 1, two octaves each way. (0 to 1; default 0.7)
---@field feedback number|fermata.Signal Sharpens the comb, up to 0.98; below 0 it sounds hollow. (-0.95 to 0.95; default 0.4)
---@field wet number|fermata.Signal Level of the delayed copy. (0 to 1; default 0.5)
---@field dry number|fermata.Signal Level of the input. (0 to 1; default 0.5)
---@field time fermata.Time|fermata.Signal The delay in the middle of the sweep, up to 0.05 s. (0.0002 to 0.02 s; default 0.002)

---@class fermata.unit.Flanger.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field frequency? number|fermata.Signal Sweeps a second. (0.01 to 20 Hz; default 0.25)
---@field depth? number|fermata.Signal How far the comb moves: at 1, two octaves each way. (0 to 1; default 0.7)
---@field feedback? number|fermata.Signal Sharpens the comb, up to 0.98; below 0 it sounds hollow. (-0.95 to 0.95; default 0.4)
---@field wet? number|fermata.Signal Level of the delayed copy. (0 to 1; default 0.5)
---@field dry? number|fermata.Signal Level of the input. (0 to 1; default 0.5)
---@field time? fermata.Time|fermata.Signal The delay in the middle of the sweep, up to 0.05 s. (0.0002 to 0.02 s; default 0.002)

--- A comb filter that sweeps up and down.
--- 
---     Noise(0.3) >> Flanger(0.2, 0.8, 0.6)
---@param frequency? number|fermata.Signal Sweeps a second. (0.01 to 20 Hz; default 0.25)
---@param depth? number|fermata.Signal How far the comb moves: at 1, two octaves each way. (0 to 1; default 0.7)
---@param feedback? number|fermata.Signal Sharpens the comb, up to 0.98; below 0 it sounds hollow. (-0.95 to 0.95; default 0.4)
---@param wet? number|fermata.Signal Level of the delayed copy. (0 to 1; default 0.5)
---@param dry? number|fermata.Signal Level of the input. (0 to 1; default 0.5)
---@param time? fermata.Time|fermata.Signal The delay in the middle of the sweep, up to 0.05 s. (0.0002 to 0.02 s; default 0.002)
---@return fermata.unit.Flanger
---@overload fun(fields: fermata.unit.Flanger.Fields): fermata.unit.Flanger
function Flanger(frequency, depth, feedback, wet, dry, time) end

---@class fermata.unit.Follow: fermata.Signal
---@field window fermata.Time|fermata.Signal The time that it averages over; at most two million frames. (0.001 to 1 s; default 0.1)
---@field mode "mean"|"rms"|"signed" What it gives: the mean magnitude, the root mean square, or the mean with its sign. ("mean", "rms", "signed"; default "mean")

---@class fermata.unit.Follow.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field window? fermata.Time|fermata.Signal The time that it averages over; at most two million frames. (0.001 to 1 s; default 0.1)
---@field mode? "mean"|"rms"|"signed" What it gives: the mean magnitude, the root mean square, or the mean with its sign. ("mean", "rms", "signed"; default "mean")

--- The level of its input, as a moving average.
--- 
---     Noise(0.5) * (Sine(220) * AD(0.01, 0.5) >> Follow(0.05))
---@param window? fermata.Time|fermata.Signal The time that it averages over; at most two million frames. (0.001 to 1 s; default 0.1)
---@param mode? "mean"|"rms"|"signed" What it gives: the mean magnitude, the root mean square, or the mean with its sign. ("mean", "rms", "signed"; default "mean")
---@return fermata.unit.Follow
---@overload fun(fields: fermata.unit.Follow.Fields): fermata.unit.Follow
function Follow(window, mode) end

---@class fermata.unit.Freeze: fermata.Signal
---@field freeze number|fermata.Signal The sound is held while this is not 0. (0 to 1; default 0)

---@class fermata.unit.Freeze.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field freeze? number|fermata.Signal The sound is held while this is not 0. (0 to 1; default 0)

--- Sustains the sound of one moment. It also takes the size, overlap and window of `Spectral`.
--- 
---     Sine(Line(200, 800, 2), 0.2) >> Freeze(Line(0, 2, 2):above(1))
---@param freeze? number|fermata.Signal The sound is held while this is not 0. (0 to 1; default 0)
---@return fermata.unit.Freeze
---@overload fun(fields: fermata.unit.Freeze.Fields): fermata.unit.Freeze
function Freeze(freeze) end

---@class fermata.unit.Granulator: fermata.Signal
---@field size fermata.Time|fermata.Signal Length of a grain, up to 4 s. (0.005 to 1 s; default 0.1)
---@field density number|fermata.Signal Grains a second. At most 96 overlap. (1 to 500 Hz; default 40)
---@field time fermata.Time|fermata.Signal How far back grains are taken, up to 8 s. On a buffer this is position, from 0 to 1. (0 to 4 s; default 0.1)
---@field speed number|fermata.Signal Of each grain: 2 is an octave up, and -1 is backwards. (-2 to 2; default 1)
---@field scatter fermata.Time|fermata.Signal How far each grain's place may stray, each way. (0 to 1 s; default 0.05)
---@field detune number|fermata.Signal How far each grain's pitch may stray, each way. (0 to 12 semitones; default 0)
---@field spread number|fermata.Signal How widely grains are panned. (0 to 1; default 0.6)
---@field jitter number|fermata.Signal How uneven the gaps between grains are. (0 to 1; default 0.5)
---@field softness number|fermata.Signal The share of a grain that its two fades take. (0.02 to 1; default 1)
---@field wet number|fermata.Signal Level of the grains. On a buffer this is amp. (0 to 1; default 1)
---@field dry number|fermata.Signal Level of the input. (0 to 1; default 0)

---@class fermata.unit.Granulator.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field size? fermata.Time|fermata.Signal Length of a grain, up to 4 s. (0.005 to 1 s; default 0.1)
---@field density? number|fermata.Signal Grains a second. At most 96 overlap. (1 to 500 Hz; default 40)
---@field time? fermata.Time|fermata.Signal How far back grains are taken, up to 8 s. On a buffer this is position, from 0 to 1. (0 to 4 s; default 0.1)
---@field speed? number|fermata.Signal Of each grain: 2 is an octave up, and -1 is backwards. (-2 to 2; default 1)
---@field scatter? fermata.Time|fermata.Signal How far each grain's place may stray, each way. (0 to 1 s; default 0.05)
---@field detune? number|fermata.Signal How far each grain's pitch may stray, each way. (0 to 12 semitones; default 0)
---@field spread? number|fermata.Signal How widely grains are panned. (0 to 1; default 0.6)
---@field jitter? number|fermata.Signal How uneven the gaps between grains are. (0 to 1; default 0.5)
---@field softness? number|fermata.Signal The share of a grain that its two fades take. (0.02 to 1; default 1)
---@field wet? number|fermata.Signal Level of the grains. On a buffer this is amp. (0 to 1; default 1)
---@field dry? number|fermata.Signal Level of the input. (0 to 1; default 0)

--- A stereo cloud of short grains of its input. Given a Buffer, a Sound or a path first, or as `buffer`, it takes no input, and plays grains of that for ever.
--- 
---     Saw(220, 0.3) >> Granulator { size = 0.08, density = 60, speed = 2, detune = 0.2 }
---@param size? fermata.Time|fermata.Signal Length of a grain, up to 4 s. (0.005 to 1 s; default 0.1)
---@param density? number|fermata.Signal Grains a second. At most 96 overlap. (1 to 500 Hz; default 40)
---@param time? fermata.Time|fermata.Signal How far back grains are taken, up to 8 s. On a buffer this is position, from 0 to 1. (0 to 4 s; default 0.1)
---@param speed? number|fermata.Signal Of each grain: 2 is an octave up, and -1 is backwards. (-2 to 2; default 1)
---@param scatter? fermata.Time|fermata.Signal How far each grain's place may stray, each way. (0 to 1 s; default 0.05)
---@param detune? number|fermata.Signal How far each grain's pitch may stray, each way. (0 to 12 semitones; default 0)
---@param spread? number|fermata.Signal How widely grains are panned. (0 to 1; default 0.6)
---@param jitter? number|fermata.Signal How uneven the gaps between grains are. (0 to 1; default 0.5)
---@param softness? number|fermata.Signal The share of a grain that its two fades take. (0.02 to 1; default 1)
---@param wet? number|fermata.Signal Level of the grains. On a buffer this is amp. (0 to 1; default 1)
---@param dry? number|fermata.Signal Level of the input. (0 to 1; default 0)
---@return fermata.unit.Granulator
---@overload fun(fields: fermata.unit.Granulator.Fields): fermata.unit.Granulator
function Granulator(size, density, time, speed, scatter, detune, spread, jitter, softness, wet, dry) end

--- An endless signal that plays others: `group:start(signal, date)` and `group:stop(signal, date)`.
---@return fermata.Signal
function Group() end

--- How a phone is turned: the controls `Roll` (90 degrees each way), `Pitch` (180 each way), `Yaw` and `Heading`
--- (a full turn), each across the range, at /name/roll and so on.
---@param options? fermata.WidgetOptions|string
---@return fermata.Signal
function Gyroscope(options) end

---@class fermata.unit.Hat: fermata.Signal
---@field frequency number|fermata.Signal For a note with no pitch. (162.5 to 650 Hz; default 325)
---@field decay fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.12)
---@field tone number|fermata.Signal The centre of the band that is heard. (2000 to 16000 Hz; default 9000)
---@field q number|fermata.Signal How narrow that band is. (0.5 to 10; default 1.2)
---@field cutoff number|fermata.Signal Below this it is filtered out. (1000 to 12000 Hz; default 6500)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.25)

---@class fermata.unit.Hat.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field frequency? number|fermata.Signal For a note with no pitch. (162.5 to 650 Hz; default 325)
---@field decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.12)
---@field tone? number|fermata.Signal The centre of the band that is heard. (2000 to 16000 Hz; default 9000)
---@field q? number|fermata.Signal How narrow that band is. (0.5 to 10; default 1.2)
---@field cutoff? number|fermata.Signal Below this it is filtered out. (1000 to 12000 Hz; default 6500)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.25)

--- A hi-hat: six square waves, of which only the top is heard. A long decay opens it; the next note chokes it.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     Hat { decay = 0.6 }
---@param frequency? number|fermata.Signal For a note with no pitch. (162.5 to 650 Hz; default 325)
---@param decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.12)
---@param tone? number|fermata.Signal The centre of the band that is heard. (2000 to 16000 Hz; default 9000)
---@param q? number|fermata.Signal How narrow that band is. (0.5 to 10; default 1.2)
---@param cutoff? number|fermata.Signal Below this it is filtered out. (1000 to 12000 Hz; default 6500)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.25)
---@return fermata.unit.Hat
---@overload fun(fields: fermata.unit.Hat.Fields): fermata.unit.Hat
function Hat(frequency, decay, tone, q, cutoff, amp) end

--- Channels of the sound card's input, from 1; the first if none is named.
---@param ... integer
---@return fermata.Signal
function Input(...) end

--- An instrument whose voice is what `voice(note)` returns. `note` has the signals `frequency`,
--- `velocity`, `pitch`, `duration` and `gate`, and any other field that you read of it.
---@param voice fun(note: table<string, fermata.Signal>): fermata.Signal
---@param options? fermata.InstrumentOptions
---@return fermata.Signal
function Instrument(voice, options) end

--- A span of time. Its items start with it and stop with it: signals, which are mixed, other
--- intervals, automations, messages, patterns and functions.
---@param fields fermata.IntervalFields
---@return fermata.Signal
function Interval(fields) end

---@class fermata.unit.Kick: fermata.Signal
---@field frequency number|fermata.Signal For a note with no pitch. (25 to 100 Hz; default 50)
---@field decay fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.7)
---@field punch number|fermata.Signal How far above its pitch it starts, in multiples of that. (0 to 8; default 3)
---@field tone number|fermata.Signal The brightness of the click. (200 to 8000 Hz; default 1800)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.5)

---@class fermata.unit.Kick.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field frequency? number|fermata.Signal For a note with no pitch. (25 to 100 Hz; default 50)
---@field decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.7)
---@field punch? number|fermata.Signal How far above its pitch it starts, in multiples of that. (0 to 8; default 3)
---@field tone? number|fermata.Signal The brightness of the click. (200 to 8000 Hz; default 1800)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.5)

--- A bass drum: a sine that drops to its pitch, and the click of a beater.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     Kick { frequency = 45, decay = 1.2 }
---@param frequency? number|fermata.Signal For a note with no pitch. (25 to 100 Hz; default 50)
---@param decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.7)
---@param punch? number|fermata.Signal How far above its pitch it starts, in multiples of that. (0 to 8; default 3)
---@param tone? number|fermata.Signal The brightness of the click. (200 to 8000 Hz; default 1800)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.5)
---@return fermata.unit.Kick
---@overload fun(fields: fermata.unit.Kick.Fields): fermata.unit.Kick
function Kick(frequency, decay, punch, tone, amp) end

--- A dial, which stops at its ends.
---@param options? fermata.KnobOptions|string
---@return fermata.Signal
function Knob(options) end

--- An LV2 plug-in as a unit, with its control ports as parameters: `LV2 { "eg-amp", gain = -6 }`.
---@param uri string|table Its URI, or the last part of that; or a table of that and the fields.
---@param fields? table Its parameters; `name`; `block`; and `silence`, the longest gap in its tail.
---@return fermata.Signal
function LV2(uri, fields) end

--- Text on the page. Its value is what it shows.
---@param options? fermata.LabelOptions|string Or just its text.
---@return fermata.Signal
function Label(options) end

---@class fermata.unit.Ladder: fermata.Signal
---@field cutoff number|fermata.Signal Corner frequency. (20 to 20000 Hz; default 1000)
---@field resonance number|fermata.Signal A quarter of the feedback; at 1 it rings for ever. (0 to 1; default 0)
---@field drive number|fermata.Signal Gain into a tanh inside the loop; 0 is linear. (0 to 10; default 0)
---@field mode "lowpass"|"highpass" The response. ("lowpass", "highpass"; default "lowpass")

---@class fermata.unit.Ladder.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field cutoff? number|fermata.Signal Corner frequency. (20 to 20000 Hz; default 1000)
---@field resonance? number|fermata.Signal A quarter of the feedback; at 1 it rings for ever. (0 to 1; default 0)
---@field drive? number|fermata.Signal Gain into a tanh inside the loop; 0 is linear. (0 to 10; default 0)
---@field mode? "lowpass"|"highpass" The response. ("lowpass", "highpass"; default "lowpass")

--- A resonant filter of 24 dB an octave. Its gain below the cutoff is 1 / (1 + 4 resonance).
--- 
---     Saw(55, 0.5) >> Ladder(900, 0.5)
---@param cutoff? number|fermata.Signal Corner frequency. (20 to 20000 Hz; default 1000)
---@param resonance? number|fermata.Signal A quarter of the feedback; at 1 it rings for ever. (0 to 1; default 0)
---@param drive? number|fermata.Signal Gain into a tanh inside the loop; 0 is linear. (0 to 10; default 0)
---@param mode? "lowpass"|"highpass" The response. ("lowpass", "highpass"; default "lowpass")
---@return fermata.unit.Ladder
---@overload fun(fields: fermata.unit.Ladder.Fields): fermata.unit.Ladder
function Ladder(cutoff, resonance, drive, mode) end

--- A LADSPA plug-in as a unit, with its control ports as parameters: `Ladspa { "amp", amps_gain = -6 }`.
---@param label string|table As `fermata plugins` lists it; or a table of that and the fields.
---@param fields? table Its parameters; `name`; `file`, its library; `block`; `silence`, the longest gap in its tail.
---@return fermata.Signal
function Ladspa(label, fields) end

---@class fermata.unit.Limiter: fermata.Signal
---@field ceiling number|fermata.Signal The level that no sample exceeds, such as db(-1). (0.01 to 1; default 1)
---@field release fermata.Time|fermata.Signal Time constant of turning up again. (0.005 to 2 s; default 0.08)
---@field lookahead fermata.Time How long before a peak it starts to turn down. This is its latency. (0 to 0.05 s, no signal; default 0.003)

---@class fermata.unit.Limiter.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field ceiling? number|fermata.Signal The level that no sample exceeds, such as db(-1). (0.01 to 1; default 1)
---@field release? fermata.Time|fermata.Signal Time constant of turning up again. (0.005 to 2 s; default 0.08)
---@field lookahead? fermata.Time How long before a peak it starts to turn down. This is its latency. (0 to 0.05 s, no signal; default 0.003)

--- Keeps every channel under a ceiling, and changes nothing while they are below it.
--- 
---     Saw(110, 2) * Sine(1) >> Limiter(db(-6))
---@param ceiling? number|fermata.Signal The level that no sample exceeds, such as db(-1). (0.01 to 1; default 1)
---@param release? fermata.Time|fermata.Signal Time constant of turning up again. (0.005 to 2 s; default 0.08)
---@param lookahead? fermata.Time How long before a peak it starts to turn down. This is its latency. (0 to 0.05 s, no signal; default 0.003)
---@return fermata.unit.Limiter
---@overload fun(fields: fermata.unit.Limiter.Fields): fermata.unit.Limiter
function Limiter(ceiling, release, lookahead) end

---@class fermata.unit.Line: fermata.Signal
---@field from number|fermata.Signal The first value. (0 to 1; default 0)
---@field to number|fermata.Signal The last value. (0 to 1; default 1)
---@field time fermata.Time|fermata.Signal How long it takes. (0.001 to 4 s; default 1)
---@field curve number|fermata.Signal 0 is straight. Above 0 each stage starts fast and slows down, as an exponential of so many time constants; below 0 it starts slowly. (-10 to 10; default 0)

---@class fermata.unit.Line.Fields
---@field [integer] any
---@field name? string
---@field from? number|fermata.Signal The first value. (0 to 1; default 0)
---@field to? number|fermata.Signal The last value. (0 to 1; default 1)
---@field time? fermata.Time|fermata.Signal How long it takes. (0.001 to 4 s; default 1)
---@field curve? number|fermata.Signal 0 is straight. Above 0 each stage starts fast and slows down, as an exponential of so many time constants; below 0 it starts slowly. (-10 to 10; default 0)

--- Goes from one value to another, and ends. A parameter keeps its last value.
--- 
---     Sine(Line(220, 880, 0.5), 0.2)
---@param from? number|fermata.Signal The first value. (0 to 1; default 0)
---@param to? number|fermata.Signal The last value. (0 to 1; default 1)
---@param time? fermata.Time|fermata.Signal How long it takes. (0.001 to 4 s; default 1)
---@param curve? number|fermata.Signal 0 is straight. Above 0 each stage starts fast and slows down, as an exponential of so many time constants; below 0 it starts slowly. (-10 to 10; default 0)
---@return fermata.unit.Line
---@overload fun(fields: fermata.unit.Line.Fields): fermata.unit.Line
function Line(from, to, time, curve) end

--- An interval whose items are one pass, started afresh each time; for ever without `times` or `again`.
---@param fields fermata.LoopFields
---@return fermata.Signal
function Loop(fields) end

--- While its interval runs, `to` follows `from`.
---@param fields fermata.MappingFields
---@return fermata.Signal
function Mapping(fields) end

--- A list to choose from. Its value is the chosen option.
---@param options fermata.MenuOptions
---@return fermata.Signal
function Menu(options) end

--- Sets a control or a parameter, when its interval starts.
---@param address string|fermata.Property|fermata.Signal
---@param ... number|string|boolean
---@return fermata.Signal
function Message(address, ...) end

--- A process that sends start, MIDI clock at its interval's tempo, and stop. After a seek it sends the
--- position and continue instead of start.
---@param options? { port?: integer }
---@return fermata.Signal
function MidiClock(options) end

--- Reads a file, or makes one of a list of notes.
---@param source string|table
---@return fermata.MidiFile
function MidiFile(source) end

--- A process that plays MIDI notes on an instrument, and sets controls or capitalised properties, across their
--- ranges, from controllers (by number) and from `bend`. It sounds an instrument that sounds nowhere else.
---@param fields fermata.MidiInFields|fermata.Signal
---@return fermata.Signal
function MidiIn(fields) end

--- An instrument that plays over MIDI, in silence. It also has `:cc(number, value)`, `:bend(value)`,
--- `:program(number)`, `:pressure(value)` and `:aftertouch(pitch, value)`. `port` counts the outputs of `--midi`.
---@param options? integer|{ channel?: integer, port?: integer, name?: string } Or just the channel.
---@return fermata.Signal
function MidiOut(options) end

--- The sum of a list of signals; it lasts as long as the longest.
---@param terms (fermata.Signal|number)[]
---@param ... fermata.Signal|number
---@return fermata.Signal
function Mix(terms, ...) end

--- Rows of `{ source, destination, level }`. A source is a process, its name, an effect that other
--- rows feed, or a bus; a destination is an effect, a bus, or "out".
---@param rows table[]
---@return fermata.Mixer
function Mixer(rows) end

---@class fermata.unit.Monosynth: fermata.Signal
---@field cutoff number|fermata.Signal Of the filter, at rest. (20 to 20000 Hz; default 400)
---@field resonance number|fermata.Signal Of the filter. (0 to 1; default 0.45)
---@field sweep number|fermata.Signal What the top of the envelope adds to the cutoff. (0 to 10000 Hz; default 2500)
---@field waveform "pulse"|"saw"|"square"|"triangle"|"sine"|"noise" What oscillates. ("pulse", "saw", "square", "triangle", "sine", "noise"; default "saw")
---@field pulsewidth number|fermata.Signal Of the pulse waveform. (0.01 to 0.99; default 0.4)
---@field amp1 number|fermata.Signal Level of the first oscillator, which plays the note. (0 to 1; default 1)
---@field amp2 number|fermata.Signal Level of the second. (0 to 1; default 0.5)
---@field amp3 number|fermata.Signal Level of the third. (0 to 1; default 0.5)
---@field octave2 number|fermata.Signal Octaves from the note to the second oscillator. (-3 to 3; default 1)
---@field octave3 number|fermata.Signal The same for the third. (-3 to 3; default -1)
---@field detune2 number|fermata.Signal Cents added to the second. (-50 to 50; default 7)
---@field detune3 number|fermata.Signal Cents added to the third. (-50 to 50; default -5)
---@field attack fermata.Time|fermata.Signal Time to reach full level. (0.001 to 4 s; default 0.005)
---@field decay fermata.Time|fermata.Signal Time from there to the sustain level. (0.01 to 8 s; default 1)
---@field sustain number|fermata.Signal Level while a note is held. At 0 a note ends by itself. (0 to 1; default 0)
---@field release fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.25)
---@field curve number|fermata.Signal The envelope's, as in ADSR; 0 is straight. (-10 to 10; default 4)
---@field glide fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0.03)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.22)
---@field pan number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

---@class fermata.unit.Monosynth.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field cutoff? number|fermata.Signal Of the filter, at rest. (20 to 20000 Hz; default 400)
---@field resonance? number|fermata.Signal Of the filter. (0 to 1; default 0.45)
---@field sweep? number|fermata.Signal What the top of the envelope adds to the cutoff. (0 to 10000 Hz; default 2500)
---@field waveform? "pulse"|"saw"|"square"|"triangle"|"sine"|"noise" What oscillates. ("pulse", "saw", "square", "triangle", "sine", "noise"; default "saw")
---@field pulsewidth? number|fermata.Signal Of the pulse waveform. (0.01 to 0.99; default 0.4)
---@field amp1? number|fermata.Signal Level of the first oscillator, which plays the note. (0 to 1; default 1)
---@field amp2? number|fermata.Signal Level of the second. (0 to 1; default 0.5)
---@field amp3? number|fermata.Signal Level of the third. (0 to 1; default 0.5)
---@field octave2? number|fermata.Signal Octaves from the note to the second oscillator. (-3 to 3; default 1)
---@field octave3? number|fermata.Signal The same for the third. (-3 to 3; default -1)
---@field detune2? number|fermata.Signal Cents added to the second. (-50 to 50; default 7)
---@field detune3? number|fermata.Signal Cents added to the third. (-50 to 50; default -5)
---@field attack? fermata.Time|fermata.Signal Time to reach full level. (0.001 to 4 s; default 0.005)
---@field decay? fermata.Time|fermata.Signal Time from there to the sustain level. (0.01 to 8 s; default 1)
---@field sustain? number|fermata.Signal Level while a note is held. At 0 a note ends by itself. (0 to 1; default 0)
---@field release? fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.25)
---@field curve? number|fermata.Signal The envelope's, as in ADSR; 0 is straight. (-10 to 10; default 4)
---@field glide? fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0.03)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.22)
---@field pan? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

--- Three oscillators through a ladder filter, one note at a time: for bass lines and leads.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     Monosynth { cutoff = 300, resonance = 0.6, glide = 0.08 }
---@param cutoff? number|fermata.Signal Of the filter, at rest. (20 to 20000 Hz; default 400)
---@param resonance? number|fermata.Signal Of the filter. (0 to 1; default 0.45)
---@param sweep? number|fermata.Signal What the top of the envelope adds to the cutoff. (0 to 10000 Hz; default 2500)
---@param waveform? "pulse"|"saw"|"square"|"triangle"|"sine"|"noise" What oscillates. ("pulse", "saw", "square", "triangle", "sine", "noise"; default "saw")
---@param pulsewidth? number|fermata.Signal Of the pulse waveform. (0.01 to 0.99; default 0.4)
---@param amp1? number|fermata.Signal Level of the first oscillator, which plays the note. (0 to 1; default 1)
---@param amp2? number|fermata.Signal Level of the second. (0 to 1; default 0.5)
---@param amp3? number|fermata.Signal Level of the third. (0 to 1; default 0.5)
---@param octave2? number|fermata.Signal Octaves from the note to the second oscillator. (-3 to 3; default 1)
---@param octave3? number|fermata.Signal The same for the third. (-3 to 3; default -1)
---@param detune2? number|fermata.Signal Cents added to the second. (-50 to 50; default 7)
---@param detune3? number|fermata.Signal Cents added to the third. (-50 to 50; default -5)
---@param attack? fermata.Time|fermata.Signal Time to reach full level. (0.001 to 4 s; default 0.005)
---@param decay? fermata.Time|fermata.Signal Time from there to the sustain level. (0.01 to 8 s; default 1)
---@param sustain? number|fermata.Signal Level while a note is held. At 0 a note ends by itself. (0 to 1; default 0)
---@param release? fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.25)
---@param curve? number|fermata.Signal The envelope's, as in ADSR; 0 is straight. (-10 to 10; default 4)
---@param glide? fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0.03)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.22)
---@param pan? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)
---@return fermata.unit.Monosynth
---@overload fun(fields: fermata.unit.Monosynth.Fields): fermata.unit.Monosynth
function Monosynth(cutoff, resonance, sweep, waveform, pulsewidth, amp1, amp2, amp3, octave2, octave3, detune2, detune3, attack, decay, sustain, release, curve, glide, amp, pan) end

--- A grid of buttons, row by row: the controls `[1]`, `[2]`..., at /name/1 and so on. `on_change` gets the
--- index and the value.
---@param options? fermata.MultiButtonOptions|string
---@return fermata.Signal
function MultiButton(options) end

--- A row of faders: the controls `[1]`, `[2]`..., at /name/1 and so on. `on_change` gets the index and the value.
---@param options? fermata.MultiSliderOptions|string
---@return fermata.Signal
function MultiSlider(options) end

---@class fermata.unit.Noise: fermata.Signal
---@field amp number|fermata.Signal Peak level. (0 to 1; default 1)

---@class fermata.unit.Noise.Fields
---@field [integer] any
---@field name? string
---@field amp? number|fermata.Signal Peak level. (0 to 1; default 1)

--- Uniform white noise. Each one is independent, and all follow the seed.
--- 
---     Noise(0.1)
---@param amp? number|fermata.Signal Peak level. (0 to 1; default 1)
---@return fermata.unit.Noise
---@overload fun(fields: fermata.unit.Noise.Fields): fermata.unit.Noise
function Noise(amp) end

---@class fermata.unit.OnePole: fermata.Signal
---@field cutoff number|fermata.Signal Corner frequency. (20 to 20000 Hz; default 1000)

---@class fermata.unit.OnePole.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field cutoff? number|fermata.Signal Corner frequency. (20 to 20000 Hz; default 1000)

--- A low-pass filter of 6 dB an octave.
--- 
---     Noise(0.3) >> OnePole(800)
---@param cutoff? number|fermata.Signal Corner frequency. (20 to 20000 Hz; default 1000)
---@return fermata.unit.OnePole
---@overload fun(fields: fermata.unit.OnePole.Fields): fermata.unit.OnePole
function OnePole(cutoff) end

--- One analysis operator alone, fed by hand with `:push`, which returns the frames that come out.
---@param name string
---@param options? table Its parameters; and the attributes of its input, such as rate and labels.
---@return fermata.Stream
function Operator(name, options) end

---@class fermata.unit.PWM: fermata.Signal
---@field frequency number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@field amp number|fermata.Signal Peak level. (0 to 1; default 1)
---@field pulsewidth number|fermata.Signal The share of each cycle that is high. The mean is 2 pulsewidth - 1. (0.01 to 0.99; default 0.5)
---@field naive boolean The plain shape, which aliases; for slow modulation. (true or false; default false)

---@class fermata.unit.PWM.Fields
---@field [integer] any
---@field name? string
---@field frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@field amp? number|fermata.Signal Peak level. (0 to 1; default 1)
---@field pulsewidth? number|fermata.Signal The share of each cycle that is high. The mean is 2 pulsewidth - 1. (0.01 to 0.99; default 0.5)
---@field naive? boolean The plain shape, which aliases; for slow modulation. (true or false; default false)

--- A band-limited pulse, 1 and then -1, whose width can move.
--- 
---     PWM(110, 0.2, 0.5 + Sine(0.5, 0.4))
---@param frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@param amp? number|fermata.Signal Peak level. (0 to 1; default 1)
---@param pulsewidth? number|fermata.Signal The share of each cycle that is high. The mean is 2 pulsewidth - 1. (0.01 to 0.99; default 0.5)
---@param naive? boolean The plain shape, which aliases; for slow modulation. (true or false; default false)
---@return fermata.unit.PWM
---@overload fun(fields: fermata.unit.PWM.Fields): fermata.unit.PWM
function PWM(frequency, amp, pulsewidth, naive) end

---@class fermata.unit.Pan: fermata.Signal
---@field position number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

---@class fermata.unit.Pan.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field position? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

--- Places a sound between two speakers at equal power; on a stereo input, a balance.
--- 
---     Sine(330, 0.3) >> Pan(Sine(0.5))
---@param position? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)
---@return fermata.unit.Pan
---@overload fun(fields: fermata.unit.Pan.Fields): fermata.unit.Pan
function Pan(position) end

--- Points to join with cables. Its value is a list of `{ from, to }`, and `on_change` gets from, to, and 1 or 0.
--- `patchbay:cable(from, to)` is a control that is 1 while those two are joined, whichever way round.
---@param options fermata.PatchbayOptions
---@return fermata.Signal
function Patchbay(options) end

--- A process that plays mini-notation, one cycle a bar, or a MidiFile. The target is an instrument, a table of
--- them by word or by MIDI channel, a function, a control or a capitalised property. It sounds any instrument that
--- sounds nowhere else.
---@param target any
---@param source string|fermata.Mini|fermata.MidiFile
---@param options? fermata.PatternOptions
---@return fermata.Signal
function Pattern(target, source, options) end

---@class fermata.unit.Phasor: fermata.Signal
---@field frequency number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)

---@class fermata.unit.Phasor.Fields
---@field [integer] any
---@field name? string
---@field frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)

--- A plain ramp from 0 to 1, over and over; it is not band-limited.
--- 
---     Sine(220 + 220 * Phasor(2), 0.2)
---@param frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@return fermata.unit.Phasor
---@overload fun(fields: fermata.unit.Phasor.Fields): fermata.unit.Phasor
function Phasor(frequency) end

--- A keyboard that plays the instrument that is its `target`. `on_change` gets the MIDI pitch and the velocity,
--- which is 0 at the release. For one voice, `Frequency` (Hz) and `Gate` are controls.
---@param options? fermata.PianoOptions|fermata.Signal|string Or just its instrument, or its name.
---@return fermata.Signal
function Piano(options) end

---@class fermata.unit.PitchShift: fermata.Signal
---@field semitones number|fermata.Signal Upward if above 0. (-24 to 24; default 0)

---@class fermata.unit.PitchShift.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field semitones? number|fermata.Signal Upward if above 0. (-24 to 24; default 0)

--- Changes pitch, and keeps time. It also takes the size, overlap and window of `Spectral`.
--- 
---     Saw(220, 0.2) >> PitchShift(7)
---@param semitones? number|fermata.Signal Upward if above 0. (-24 to 24; default 0)
---@return fermata.unit.PitchShift
---@overload fun(fields: fermata.unit.PitchShift.Fields): fermata.unit.PitchShift
function PitchShift(semitones) end

---@class fermata.unit.Pluck: fermata.Signal
---@field decay fermata.Time|fermata.Signal Time for the fundamental to fall by 60 dB. (0.05 to 20 s; default 3)
---@field damping number|fermata.Signal How much sooner the higher harmonics die. (0 to 1; default 0.35)
---@field tone number|fermata.Signal From a soft thumb to a hard pick. Quiet notes are softer still. (0 to 1; default 0.7)
---@field position number|fermata.Signal Where it is plucked: near the bridge is thin, the middle is hollow. (0.02 to 0.5; default 0.18)
---@field blend number|fermata.Signal 1 is a string, 0.5 a drum, and 0 a hollow tone an octave lower. (0 to 1; default 1)
---@field release fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.2)
---@field glide fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.25)
---@field pan number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

---@class fermata.unit.Pluck.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field decay? fermata.Time|fermata.Signal Time for the fundamental to fall by 60 dB. (0.05 to 20 s; default 3)
---@field damping? number|fermata.Signal How much sooner the higher harmonics die. (0 to 1; default 0.35)
---@field tone? number|fermata.Signal From a soft thumb to a hard pick. Quiet notes are softer still. (0 to 1; default 0.7)
---@field position? number|fermata.Signal Where it is plucked: near the bridge is thin, the middle is hollow. (0.02 to 0.5; default 0.18)
---@field blend? number|fermata.Signal 1 is a string, 0.5 a drum, and 0 a hollow tone an octave lower. (0 to 1; default 1)
---@field release? fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.2)
---@field glide? fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.25)
---@field pan? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

--- A plucked string, in tune at any pitch. Releasing a note mutes it.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     Pluck { decay = 6, damping = 0.2 }
---@param decay? fermata.Time|fermata.Signal Time for the fundamental to fall by 60 dB. (0.05 to 20 s; default 3)
---@param damping? number|fermata.Signal How much sooner the higher harmonics die. (0 to 1; default 0.35)
---@param tone? number|fermata.Signal From a soft thumb to a hard pick. Quiet notes are softer still. (0 to 1; default 0.7)
---@param position? number|fermata.Signal Where it is plucked: near the bridge is thin, the middle is hollow. (0.02 to 0.5; default 0.18)
---@param blend? number|fermata.Signal 1 is a string, 0.5 a drum, and 0 a hollow tone an octave lower. (0 to 1; default 1)
---@param release? fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.2)
---@param glide? fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.25)
---@param pan? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)
---@return fermata.unit.Pluck
---@overload fun(fields: fermata.unit.Pluck.Fields): fermata.unit.Pluck
function Pluck(decay, damping, tone, position, blend, release, glide, amp, pan) end

--- A button of any shape. Only what lies inside its corners takes a touch, so that several can interlock.
---@param options? fermata.PolygonButtonOptions|string
---@return fermata.Signal
function PolygonButton(options) end

--- Two handles on one track: the controls `Low` and `High`, at /name/low and /name/high.
---@param options? fermata.SliderOptions|string
---@return fermata.Signal
function Range(options) end

--- Declares that the addresses below a prefix belong to another program. Messages, automations and mappings
--- to them go out over OSC, curves at most `rate` (50) times a second; so does `remote:send(address, ...)`.
---@param prefix string
---@param options { host?: string, port: integer, rate?: number }
---@return fermata.Remote
function Remote(prefix, options) end

--- What a bus, or one send, carries. It is endless, and silent while nothing sends.
---@param source fermata.Signal
---@return fermata.Signal
function Return(source) end

---@class fermata.unit.Reverb: fermata.Signal
---@field room number|fermata.Signal Size: the decay to -60 dB takes from 0.6 s at 0 to 11 s at 1. (0 to 1; default 0.7)
---@field damping number|fermata.Signal How much sooner high frequencies die. (0 to 1; default 0.5)
---@field wet number|fermata.Signal Level of the reverberation. (0 to 1; default 0.3)
---@field dry number|fermata.Signal Level of the input. (0 to 1; default 0.7)

---@class fermata.unit.Reverb.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field room? number|fermata.Signal Size: the decay to -60 dB takes from 0.6 s at 0 to 11 s at 1. (0 to 1; default 0.7)
---@field damping? number|fermata.Signal How much sooner high frequencies die. (0 to 1; default 0.5)
---@field wet? number|fermata.Signal Level of the reverberation. (0 to 1; default 0.3)
---@field dry? number|fermata.Signal Level of the input. (0 to 1; default 0.7)

--- A stereo room.
--- 
---     Saw(220, 0.3):cut(0, 0.1) >> Reverb { room = 0.8 }
---@param room? number|fermata.Signal Size: the decay to -60 dB takes from 0.6 s at 0 to 11 s at 1. (0 to 1; default 0.7)
---@param damping? number|fermata.Signal How much sooner high frequencies die. (0 to 1; default 0.5)
---@param wet? number|fermata.Signal Level of the reverberation. (0 to 1; default 0.3)
---@param dry? number|fermata.Signal Level of the input. (0 to 1; default 0.7)
---@return fermata.unit.Reverb
---@overload fun(fields: fermata.unit.Reverb.Fields): fermata.unit.Reverb
function Reverb(room, damping, wet, dry) end

---@class fermata.unit.RingMod: fermata.Signal
---@field frequency number|fermata.Signal Of the sine that multiplies the input. (20 to 3000 Hz; default 440)
---@field wet number|fermata.Signal Level of the product. (0 to 1; default 1)
---@field dry number|fermata.Signal Level of the input. (0 to 1; default 0)

---@class fermata.unit.RingMod.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field frequency? number|fermata.Signal Of the sine that multiplies the input. (20 to 3000 Hz; default 440)
---@field wet? number|fermata.Signal Level of the product. (0 to 1; default 1)
---@field dry? number|fermata.Signal Level of the input. (0 to 1; default 0)

--- Replaces each partial with two, that frequency above and below it: bells and robots.
--- 
---     Saw(220, 0.3) >> RingMod(310)
---@param frequency? number|fermata.Signal Of the sine that multiplies the input. (20 to 3000 Hz; default 440)
---@param wet? number|fermata.Signal Level of the product. (0 to 1; default 1)
---@param dry? number|fermata.Signal Level of the input. (0 to 1; default 0)
---@return fermata.unit.RingMod
---@overload fun(fields: fermata.unit.RingMod.Fields): fermata.unit.RingMod
function RingMod(frequency, wet, dry) end

---@class fermata.unit.SVF: fermata.Signal
---@field cutoff number|fermata.Signal Corner or centre frequency. (20 to 20000 Hz; default 1000)
---@field q number|fermata.Signal Resonance: the gain of lowpass and highpass at the cutoff. (0.5 to 50; default 0.70711)
---@field mode "lowpass"|"highpass"|"bandpass"|"notch"|"resonant" The response. Both bandpass and resonant pass a band, with gains of 1 and q. ("lowpass", "highpass", "bandpass", "notch", "resonant"; default "lowpass")

---@class fermata.unit.SVF.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field cutoff? number|fermata.Signal Corner or centre frequency. (20 to 20000 Hz; default 1000)
---@field q? number|fermata.Signal Resonance: the gain of lowpass and highpass at the cutoff. (0.5 to 50; default 0.70711)
---@field mode? "lowpass"|"highpass"|"bandpass"|"notch"|"resonant" The response. Both bandpass and resonant pass a band, with gains of 1 and q. ("lowpass", "highpass", "bandpass", "notch", "resonant"; default "lowpass")

--- A state-variable filter of 12 dB an octave, made to be swept at any speed.
--- 
---     Saw(110, 0.2) >> SVF(1200 + Sine(2, 900), 4)
---@param cutoff? number|fermata.Signal Corner or centre frequency. (20 to 20000 Hz; default 1000)
---@param q? number|fermata.Signal Resonance: the gain of lowpass and highpass at the cutoff. (0.5 to 50; default 0.70711)
---@param mode? "lowpass"|"highpass"|"bandpass"|"notch"|"resonant" The response. Both bandpass and resonant pass a band, with gains of 1 and q. ("lowpass", "highpass", "bandpass", "notch", "resonant"; default "lowpass")
---@return fermata.unit.SVF
---@overload fun(fields: fermata.unit.SVF.Fields): fermata.unit.SVF
function SVF(cutoff, q, mode) end

---@class fermata.unit.Sampler: fermata.Signal
---@field sound fermata.Buffer|number[]|string A Sound, a Buffer or the path of a file. (samples)
---@field speed number|fermata.Signal Multiplies the speed, and so the pitch. Below 0 it plays backwards. (-4 to 4; default 1)
---@field loop boolean Whether a note repeats until it is released: in the file's own loop, unless `from` or `to` is given. (true or false; default false)
---@field from fermata.Time|fermata.Signal Where the part that is played begins. (0 to 10 s; default 0)
---@field to fermata.Time|fermata.Signal Where it ends; 0 is the end of the sound, and less counts back from there. (0 to 10 s; default 0)
---@field crossfade fermata.Time|fermata.Signal The end of a loop fades, over this time, into what precedes `from`. (0 to 1 s; default 0)
---@field root number|fermata.Signal The MIDI number of the note that plays it as it was recorded; by default the file's own. (24 to 96; default 60)
---@field attack fermata.Time|fermata.Signal Time to fade in. (0 to 4 s; default 0)
---@field release fermata.Time|fermata.Signal Time to fade once a note is released. (0.001 to 8 s; default 0.05)
---@field glide fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.4)
---@field pan number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

---@class fermata.unit.Sampler.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field sound? fermata.Buffer|number[]|string A Sound, a Buffer or the path of a file. (samples)
---@field speed? number|fermata.Signal Multiplies the speed, and so the pitch. Below 0 it plays backwards. (-4 to 4; default 1)
---@field loop? boolean Whether a note repeats until it is released: in the file's own loop, unless `from` or `to` is given. (true or false; default false)
---@field from? fermata.Time|fermata.Signal Where the part that is played begins. (0 to 10 s; default 0)
---@field to? fermata.Time|fermata.Signal Where it ends; 0 is the end of the sound, and less counts back from there. (0 to 10 s; default 0)
---@field crossfade? fermata.Time|fermata.Signal The end of a loop fades, over this time, into what precedes `from`. (0 to 1 s; default 0)
---@field root? number|fermata.Signal The MIDI number of the note that plays it as it was recorded; by default the file's own. (24 to 96; default 60)
---@field attack? fermata.Time|fermata.Signal Time to fade in. (0 to 4 s; default 0)
---@field release? fermata.Time|fermata.Signal Time to fade once a note is released. (0.001 to 8 s; default 0.05)
---@field glide? fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.4)
---@field pan? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

--- Plays a recording at the pitch of each note. `sampler:record(input, length)` makes a new one.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     Sampler { render(Saw(261.63) * AD(0.01, 1)), speed = -1 }
---@param sound? fermata.Buffer|number[]|string A Sound, a Buffer or the path of a file. (samples)
---@param speed? number|fermata.Signal Multiplies the speed, and so the pitch. Below 0 it plays backwards. (-4 to 4; default 1)
---@param loop? boolean Whether a note repeats until it is released: in the file's own loop, unless `from` or `to` is given. (true or false; default false)
---@param from? fermata.Time|fermata.Signal Where the part that is played begins. (0 to 10 s; default 0)
---@param to? fermata.Time|fermata.Signal Where it ends; 0 is the end of the sound, and less counts back from there. (0 to 10 s; default 0)
---@param crossfade? fermata.Time|fermata.Signal The end of a loop fades, over this time, into what precedes `from`. (0 to 1 s; default 0)
---@param root? number|fermata.Signal The MIDI number of the note that plays it as it was recorded; by default the file's own. (24 to 96; default 60)
---@param attack? fermata.Time|fermata.Signal Time to fade in. (0 to 4 s; default 0)
---@param release? fermata.Time|fermata.Signal Time to fade once a note is released. (0.001 to 8 s; default 0.05)
---@param glide? fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.4)
---@param pan? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)
---@return fermata.unit.Sampler
---@overload fun(fields: fermata.unit.Sampler.Fields): fermata.unit.Sampler
function Sampler(sound, speed, loop, from, to, crossfade, root, attack, release, glide, amp, pan) end

---@class fermata.unit.Saw: fermata.Signal
---@field frequency number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@field amp number|fermata.Signal Peak level. (0 to 1; default 1)
---@field naive boolean The plain shape, which aliases; for slow modulation. (true or false; default false)

---@class fermata.unit.Saw.Fields
---@field [integer] any
---@field name? string
---@field frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@field amp? number|fermata.Signal Peak level. (0 to 1; default 1)
---@field naive? boolean The plain shape, which aliases; for slow modulation. (true or false; default false)

--- A band-limited ramp from -1 to 1, with every harmonic.
--- 
---     Saw(110, 0.2)
---@param frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@param amp? number|fermata.Signal Peak level. (0 to 1; default 1)
---@param naive? boolean The plain shape, which aliases; for slow modulation. (true or false; default false)
---@return fermata.unit.Saw
---@overload fun(fields: fermata.unit.Saw.Fields): fermata.unit.Saw
function Saw(frequency, amp, naive) end

--- Passes `signal` on, and adds it into `into`, or offers it to `Return(send)`. Without a signal it
--- is an effect: `effects = { Send(bus, 0.3) }`.
---@param signal fermata.Signal|number
---@param into? fermata.Signal|number
---@param level? fermata.Signal|number
---@return fermata.Signal|fermata.Effect
function Send(signal, into, level) end

--- Steps through `values` in the engine, each lasting the next of `durations`; both lists go round.
---@param fields fermata.SeqFields
---@return fermata.Signal
function Seq(fields) end

--- An interval whose items play one after the other. One that is skipped takes no time.
---@param fields fermata.IntervalFields
---@return fermata.Signal
function Sequence(fields) end

---@class fermata.unit.Shuffler: fermata.Signal
---@field time fermata.Time|fermata.Signal Between the steps at which a replay may begin or end. (0.02 to 2 s; default 0.25)
---@field chance number|fermata.Signal That a step begins a replay. (0 to 1; default 0.3)
---@field size fermata.Time|fermata.Signal How much is replayed. It takes the nearest whole number of steps. (0.02 to 4 s; default 0.5)
---@field reverse number|fermata.Signal The chance that a replay runs backwards. (0 to 1; default 0.4)
---@field repitch number|fermata.Signal The chance that its speed is drawn at random. (0 to 1; default 0.4)
---@field min_speed number|fermata.Signal The slowest that is drawn. (0.25 to 1; default 0.5)
---@field max_speed number|fermata.Signal The fastest that is drawn. (1 to 4; default 2)
---@field snap number|fermata.Signal Speeds transpose by multiples of this; at 0, by anything. (0 to 12 semitones; default 12)
---@field wet number|fermata.Signal Level of the replays, and of the input between them. (0 to 1; default 1)
---@field dry number|fermata.Signal Level of the input throughout. (0 to 1; default 0)

---@class fermata.unit.Shuffler.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field time? fermata.Time|fermata.Signal Between the steps at which a replay may begin or end. (0.02 to 2 s; default 0.25)
---@field chance? number|fermata.Signal That a step begins a replay. (0 to 1; default 0.3)
---@field size? fermata.Time|fermata.Signal How much is replayed. It takes the nearest whole number of steps. (0.02 to 4 s; default 0.5)
---@field reverse? number|fermata.Signal The chance that a replay runs backwards. (0 to 1; default 0.4)
---@field repitch? number|fermata.Signal The chance that its speed is drawn at random. (0 to 1; default 0.4)
---@field min_speed? number|fermata.Signal The slowest that is drawn. (0.25 to 1; default 0.5)
---@field max_speed? number|fermata.Signal The fastest that is drawn. (1 to 4; default 2)
---@field snap? number|fermata.Signal Speeds transpose by multiples of this; at 0, by anything. (0 to 12 semitones; default 12)
---@field wet? number|fermata.Signal Level of the replays, and of the input between them. (0 to 1; default 1)
---@field dry? number|fermata.Signal Level of the input throughout. (0 to 1; default 0)

--- Now and then replays what it has just heard, perhaps backwards or at another speed.
--- 
---     Saw(220 + Phasor(1) * 220, 0.3) >> Shuffler(beats(1/4), 0.5, beats(1/2))
---@param time? fermata.Time|fermata.Signal Between the steps at which a replay may begin or end. (0.02 to 2 s; default 0.25)
---@param chance? number|fermata.Signal That a step begins a replay. (0 to 1; default 0.3)
---@param size? fermata.Time|fermata.Signal How much is replayed. It takes the nearest whole number of steps. (0.02 to 4 s; default 0.5)
---@param reverse? number|fermata.Signal The chance that a replay runs backwards. (0 to 1; default 0.4)
---@param repitch? number|fermata.Signal The chance that its speed is drawn at random. (0 to 1; default 0.4)
---@param min_speed? number|fermata.Signal The slowest that is drawn. (0.25 to 1; default 0.5)
---@param max_speed? number|fermata.Signal The fastest that is drawn. (1 to 4; default 2)
---@param snap? number|fermata.Signal Speeds transpose by multiples of this; at 0, by anything. (0 to 12 semitones; default 12)
---@param wet? number|fermata.Signal Level of the replays, and of the input between them. (0 to 1; default 1)
---@param dry? number|fermata.Signal Level of the input throughout. (0 to 1; default 0)
---@return fermata.unit.Shuffler
---@overload fun(fields: fermata.unit.Shuffler.Fields): fermata.unit.Shuffler
function Shuffler(time, chance, size, reverse, repitch, min_speed, max_speed, snap, wet, dry) end

--- Nothing, for a time.
---@param length? fermata.Time Endless without it.
---@return fermata.Signal
function Silence(length) end

---@class fermata.unit.Sine: fermata.Signal
---@field frequency number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@field amp number|fermata.Signal Peak level. (0 to 1; default 1)

---@class fermata.unit.Sine.Fields
---@field [integer] any
---@field name? string
---@field frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@field amp? number|fermata.Signal Peak level. (0 to 1; default 1)

--- A pure tone, starting at phase 0.
--- 
---     Sine(440, 0.2)
---@param frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@param amp? number|fermata.Signal Peak level. (0 to 1; default 1)
---@return fermata.unit.Sine
---@overload fun(fields: fermata.unit.Sine.Fields): fermata.unit.Sine
function Sine(frequency, amp) end

--- A fader on the page of `--web`. Like every widget it is a control, at the address /name.
---@param options? fermata.SliderOptions|string Or just its name.
---@return fermata.Signal
function Slider(options) end

---@class fermata.unit.Snare: fermata.Signal
---@field frequency number|fermata.Signal For a note with no pitch. (90 to 360 Hz; default 180)
---@field decay fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.35)
---@field snappy number|fermata.Signal Level of the wires. (0 to 1; default 0.5)
---@field cutoff number|fermata.Signal Below this the wires are filtered out. (200 to 8000 Hz; default 1500)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.3)

---@class fermata.unit.Snare.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field frequency? number|fermata.Signal For a note with no pitch. (90 to 360 Hz; default 180)
---@field decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.35)
---@field snappy? number|fermata.Signal Level of the wires. (0 to 1; default 0.5)
---@field cutoff? number|fermata.Signal Below this the wires are filtered out. (200 to 8000 Hz; default 1500)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.3)

--- A snare drum: two modes of a skin, and noise for the wires.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     Snare { snappy = 0.8, decay = 0.2 }
---@param frequency? number|fermata.Signal For a note with no pitch. (90 to 360 Hz; default 180)
---@param decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.35)
---@param snappy? number|fermata.Signal Level of the wires. (0 to 1; default 0.5)
---@param cutoff? number|fermata.Signal Below this the wires are filtered out. (200 to 8000 Hz; default 1500)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.3)
---@return fermata.unit.Snare
---@overload fun(fields: fermata.unit.Snare.Fields): fermata.unit.Snare
function Snare(frequency, decay, snappy, cutoff, amp) end

--- A sound file, resampled to the engine's rate.
---@param path string
---@return fermata.Buffer
function Sound(path) end

--- Works on the bins of a short-time transform: `Spectral { function(bin, p) return bin.real, bin.imag end }`.
--- The function runs once, to describe what is done to every bin.
---@param fields fermata.SpectralFields
---@return fermata.Signal
function Spectral(fields) end

---@class fermata.unit.SpectralCentroid: fermata.Signal

---@class fermata.unit.SpectralCentroid.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal

--- The mean frequency in Hz, weighted by magnitude; 0 in silence. It also takes the size, overlap and window of `Spectral`.
--- 
---     Sine(Saw(110) >> SpectralCentroid(), 0.1)
---@return fermata.unit.SpectralCentroid
---@overload fun(fields: fermata.unit.SpectralCentroid.Fields): fermata.unit.SpectralCentroid
function SpectralCentroid() end

---@class fermata.unit.SpectralConvolution: fermata.Signal
---@field gain number|fermata.Signal Linear gain. (0.1 to 100; default 1)

---@class fermata.unit.SpectralConvolution.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field gain? number|fermata.Signal Linear gain. (0.1 to 100; default 1)

--- Multiplies the spectra of two inputs, frame by frame. It also takes the size, overlap and window of `Spectral`.
--- 
---     (Noise() | Saw(110)) >> SpectralConvolution(4)
---@param gain? number|fermata.Signal Linear gain. (0.1 to 100; default 1)
---@return fermata.unit.SpectralConvolution
---@overload fun(fields: fermata.unit.SpectralConvolution.Fields): fermata.unit.SpectralConvolution
function SpectralConvolution(gain) end

---@class fermata.unit.SpectralDelay: fermata.Signal
---@field low fermata.Time|fermata.Signal The delay at 0 Hz. (0 to 2 s; default 0.05)
---@field high fermata.Time|fermata.Signal The delay at half the sample rate. (0 to 2 s; default 0.5)
---@field feedback number|fermata.Signal Gain of each further echo. (0 to 0.95; default 0)
---@field wet number|fermata.Signal From the input alone to the echoes alone. (0 to 1; default 1)

---@class fermata.unit.SpectralDelay.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field low? fermata.Time|fermata.Signal The delay at 0 Hz. (0 to 2 s; default 0.05)
---@field high? fermata.Time|fermata.Signal The delay at half the sample rate. (0 to 2 s; default 0.5)
---@field feedback? number|fermata.Signal Gain of each further echo. (0 to 0.95; default 0)
---@field wet? number|fermata.Signal From the input alone to the echoes alone. (0 to 1; default 1)

--- Delays each bin by its own time, of at most `longest` (2 seconds). It also takes the size, overlap and window of `Spectral`.
--- 
---     Noise(0.3) * AD(0, 0.05) >> SpectralDelay(0, 1)
---@param low? fermata.Time|fermata.Signal The delay at 0 Hz. (0 to 2 s; default 0.05)
---@param high? fermata.Time|fermata.Signal The delay at half the sample rate. (0 to 2 s; default 0.5)
---@param feedback? number|fermata.Signal Gain of each further echo. (0 to 0.95; default 0)
---@param wet? number|fermata.Signal From the input alone to the echoes alone. (0 to 1; default 1)
---@return fermata.unit.SpectralDelay
---@overload fun(fields: fermata.unit.SpectralDelay.Fields): fermata.unit.SpectralDelay
function SpectralDelay(low, high, feedback, wet) end

---@class fermata.unit.SpectralGain: fermata.Signal
---@field gain number|fermata.Signal Linear gain. (0 to 2; default 1)

---@class fermata.unit.SpectralGain.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field gain? number|fermata.Signal Linear gain. (0 to 2; default 1)

--- Scales every bin. It also takes the size, overlap and window of `Spectral`.
--- 
---     Noise(0.1) >> SpectralGain(0.5)
---@param gain? number|fermata.Signal Linear gain. (0 to 2; default 1)
---@return fermata.unit.SpectralGain
---@overload fun(fields: fermata.unit.SpectralGain.Fields): fermata.unit.SpectralGain
function SpectralGain(gain) end

---@class fermata.unit.SpectralGate: fermata.Signal
---@field threshold number|fermata.Signal A magnitude. (1e-05 to 1; default 0.01)
---@field floor number|fermata.Signal Gain of the other bins. (0 to 1; default 0)

---@class fermata.unit.SpectralGate.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field threshold? number|fermata.Signal A magnitude. (1e-05 to 1; default 0.01)
---@field floor? number|fermata.Signal Gain of the other bins. (0 to 1; default 0)

--- Passes only the bins that are louder than a threshold. It also takes the size, overlap and window of `Spectral`.
--- 
---     Noise(0.1) >> SpectralGate(0.008)
---@param threshold? number|fermata.Signal A magnitude. (1e-05 to 1; default 0.01)
---@param floor? number|fermata.Signal Gain of the other bins. (0 to 1; default 0)
---@return fermata.unit.SpectralGate
---@overload fun(fields: fermata.unit.SpectralGate.Fields): fermata.unit.SpectralGate
function SpectralGate(threshold, floor) end

---@class fermata.unit.SpectralMorph: fermata.Signal
---@field from fermata.Buffer|number[]|string A Sound, a Buffer or a path. (samples)
---@field to fermata.Buffer|number[]|string Another. (samples)
---@field position number|fermata.Signal From the first to the second. (0 to 1; default 0)

---@class fermata.unit.SpectralMorph.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field from? fermata.Buffer|number[]|string A Sound, a Buffer or a path. (samples)
---@field to? fermata.Buffer|number[]|string Another. (samples)
---@field position? number|fermata.Signal From the first to the second. (0 to 1; default 0)

--- Filters by the mean spectrum of one sound, of another, or of a blend in decibels. It also takes the size, overlap and window of `Spectral`.
--- 
---     Noise() >> SpectralMorph(render(Saw(110):cut(0, 1)), render(Square(330):cut(0, 1)), Line(0, 1, 2))
---@param from? fermata.Buffer|number[]|string A Sound, a Buffer or a path. (samples)
---@param to? fermata.Buffer|number[]|string Another. (samples)
---@param position? number|fermata.Signal From the first to the second. (0 to 1; default 0)
---@return fermata.unit.SpectralMorph
---@overload fun(fields: fermata.unit.SpectralMorph.Fields): fermata.unit.SpectralMorph
function SpectralMorph(from, to, position) end

---@class fermata.unit.SpectralShelf: fermata.Signal
---@field cutoff number|fermata.Signal Where the shelf begins. (20 to 20000 Hz; default 1000)
---@field gain number|fermata.Signal Linear gain of the shelf. (0 to 2; default 0)

---@class fermata.unit.SpectralShelf.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field cutoff? number|fermata.Signal Where the shelf begins. (20 to 20000 Hz; default 1000)
---@field gain? number|fermata.Signal Linear gain of the shelf. (0 to 2; default 0)

--- Scales the bins from a frequency upward. It also takes the size, overlap and window of `Spectral`.
--- 
---     Noise(0.1) >> SpectralShelf(2000, 0.1)
---@param cutoff? number|fermata.Signal Where the shelf begins. (20 to 20000 Hz; default 1000)
---@param gain? number|fermata.Signal Linear gain of the shelf. (0 to 2; default 0)
---@return fermata.unit.SpectralShelf
---@overload fun(fields: fermata.unit.SpectralShelf.Fields): fermata.unit.SpectralShelf
function SpectralShelf(cutoff, gain) end

---@class fermata.unit.Square: fermata.Signal
---@field frequency number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@field amp number|fermata.Signal Peak level. (0 to 1; default 1)
---@field naive boolean The plain shape, which aliases; for slow modulation. (true or false; default false)

---@class fermata.unit.Square.Fields
---@field [integer] any
---@field name? string
---@field frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@field amp? number|fermata.Signal Peak level. (0 to 1; default 1)
---@field naive? boolean The plain shape, which aliases; for slow modulation. (true or false; default false)

--- A band-limited square, 1 and then -1: hollow, with odd harmonics.
--- 
---     Square(220, 0.2)
---@param frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@param amp? number|fermata.Signal Peak level. (0 to 1; default 1)
---@param naive? boolean The plain shape, which aliases; for slow modulation. (true or false; default false)
---@return fermata.unit.Square
---@overload fun(fields: fermata.unit.Square.Fields): fermata.unit.Square
function Square(frequency, amp, naive) end

--- An instant in a Timeline, at which intervals end together and others start.
---@param fields? fermata.SyncFields
---@return fermata.Sync
function Sync(fields) end

---@class fermata.unit.Synth: fermata.Signal
---@field waveform "pulse"|"saw"|"square"|"triangle"|"sine"|"noise" What oscillates. ("pulse", "saw", "square", "triangle", "sine", "noise"; default "pulse")
---@field pulsewidth number|fermata.Signal Of the pulse waveform. (0.01 to 0.99; default 0.4)
---@field attack fermata.Time|fermata.Signal Time to reach full level. (0.001 to 4 s; default 0.005)
---@field decay fermata.Time|fermata.Signal Time from there to the sustain level. (0.01 to 8 s; default 1.2)
---@field sustain number|fermata.Signal Level while a note is held. At 0 a note ends by itself. (0 to 1; default 0)
---@field release fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.25)
---@field curve number|fermata.Signal The envelope's, as in ADSR; 0 is straight. (-10 to 10; default 4)
---@field glide fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.15)
---@field pan number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

---@class fermata.unit.Synth.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field waveform? "pulse"|"saw"|"square"|"triangle"|"sine"|"noise" What oscillates. ("pulse", "saw", "square", "triangle", "sine", "noise"; default "pulse")
---@field pulsewidth? number|fermata.Signal Of the pulse waveform. (0.01 to 0.99; default 0.4)
---@field attack? fermata.Time|fermata.Signal Time to reach full level. (0.001 to 4 s; default 0.005)
---@field decay? fermata.Time|fermata.Signal Time from there to the sustain level. (0.01 to 8 s; default 1.2)
---@field sustain? number|fermata.Signal Level while a note is held. At 0 a note ends by itself. (0 to 1; default 0)
---@field release? fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.25)
---@field curve? number|fermata.Signal The envelope's, as in ADSR; 0 is straight. (-10 to 10; default 4)
---@field glide? fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.15)
---@field pan? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

--- An oscillator under an envelope.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     Synth { "triangle", attack = 0.2, sustain = 0.6 }
---@param waveform? "pulse"|"saw"|"square"|"triangle"|"sine"|"noise" What oscillates. ("pulse", "saw", "square", "triangle", "sine", "noise"; default "pulse")
---@param pulsewidth? number|fermata.Signal Of the pulse waveform. (0.01 to 0.99; default 0.4)
---@param attack? fermata.Time|fermata.Signal Time to reach full level. (0.001 to 4 s; default 0.005)
---@param decay? fermata.Time|fermata.Signal Time from there to the sustain level. (0.01 to 8 s; default 1.2)
---@param sustain? number|fermata.Signal Level while a note is held. At 0 a note ends by itself. (0 to 1; default 0)
---@param release? fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.25)
---@param curve? number|fermata.Signal The envelope's, as in ADSR; 0 is straight. (-10 to 10; default 4)
---@param glide? fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.15)
---@param pan? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)
---@return fermata.unit.Synth
---@overload fun(fields: fermata.unit.Synth.Fields): fermata.unit.Synth
function Synth(waveform, pulsewidth, attack, decay, sustain, release, curve, glide, amp, pan) end

---@class fermata.unit.Synth2: fermata.Signal
---@field cutoff number|fermata.Signal Of the filter, at rest. (20 to 20000 Hz; default 700)
---@field resonance number|fermata.Signal Of the filter. (0 to 1; default 0.35)
---@field sweep number|fermata.Signal What the top of the envelope adds to the cutoff. (0 to 10000 Hz; default 3500)
---@field waveform "pulse"|"saw"|"square"|"triangle"|"sine"|"noise" What oscillates. ("pulse", "saw", "square", "triangle", "sine", "noise"; default "saw")
---@field pulsewidth number|fermata.Signal Of the pulse waveform. (0.01 to 0.99; default 0.4)
---@field attack fermata.Time|fermata.Signal Time to reach full level. (0.001 to 4 s; default 0.005)
---@field decay fermata.Time|fermata.Signal Time from there to the sustain level. (0.01 to 8 s; default 1.5)
---@field sustain number|fermata.Signal Level while a note is held. At 0 a note ends by itself. (0 to 1; default 0)
---@field release fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.25)
---@field curve number|fermata.Signal The envelope's, as in ADSR; 0 is straight. (-10 to 10; default 4)
---@field glide fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.2)
---@field pan number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

---@class fermata.unit.Synth2.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field cutoff? number|fermata.Signal Of the filter, at rest. (20 to 20000 Hz; default 700)
---@field resonance? number|fermata.Signal Of the filter. (0 to 1; default 0.35)
---@field sweep? number|fermata.Signal What the top of the envelope adds to the cutoff. (0 to 10000 Hz; default 3500)
---@field waveform? "pulse"|"saw"|"square"|"triangle"|"sine"|"noise" What oscillates. ("pulse", "saw", "square", "triangle", "sine", "noise"; default "saw")
---@field pulsewidth? number|fermata.Signal Of the pulse waveform. (0.01 to 0.99; default 0.4)
---@field attack? fermata.Time|fermata.Signal Time to reach full level. (0.001 to 4 s; default 0.005)
---@field decay? fermata.Time|fermata.Signal Time from there to the sustain level. (0.01 to 8 s; default 1.5)
---@field sustain? number|fermata.Signal Level while a note is held. At 0 a note ends by itself. (0 to 1; default 0)
---@field release? fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.25)
---@field curve? number|fermata.Signal The envelope's, as in ADSR; 0 is straight. (-10 to 10; default 4)
---@field glide? fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.2)
---@field pan? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)

--- An oscillator through a resonant ladder filter; one envelope moves the cutoff and the level.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     Synth2 { cutoff = 400, resonance = 0.7, sweep = 5000 }
---@param cutoff? number|fermata.Signal Of the filter, at rest. (20 to 20000 Hz; default 700)
---@param resonance? number|fermata.Signal Of the filter. (0 to 1; default 0.35)
---@param sweep? number|fermata.Signal What the top of the envelope adds to the cutoff. (0 to 10000 Hz; default 3500)
---@param waveform? "pulse"|"saw"|"square"|"triangle"|"sine"|"noise" What oscillates. ("pulse", "saw", "square", "triangle", "sine", "noise"; default "saw")
---@param pulsewidth? number|fermata.Signal Of the pulse waveform. (0.01 to 0.99; default 0.4)
---@param attack? fermata.Time|fermata.Signal Time to reach full level. (0.001 to 4 s; default 0.005)
---@param decay? fermata.Time|fermata.Signal Time from there to the sustain level. (0.01 to 8 s; default 1.5)
---@param sustain? number|fermata.Signal Level while a note is held. At 0 a note ends by itself. (0 to 1; default 0)
---@param release? fermata.Time|fermata.Signal Time to fade once a note is released. (0.005 to 8 s; default 0.25)
---@param curve? number|fermata.Signal The envelope's, as in ADSR; 0 is straight. (-10 to 10; default 4)
---@param glide? fermata.Time|fermata.Signal Time to slide from the pitch of the note before. (0 to 1 s; default 0)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.2)
---@param pan? number|fermata.Signal From -1 (left) to 1 (right). (-1 to 1; default 0)
---@return fermata.unit.Synth2
---@overload fun(fields: fermata.unit.Synth2.Fields): fermata.unit.Synth2
function Synth2(cutoff, resonance, sweep, waveform, pulsewidth, attack, decay, sustain, release, curve, glide, amp, pan) end

--- A line to type in. Its value is the text, once Enter is pressed or the field is left.
---@param options? fermata.WidgetOptions|string
---@return fermata.Signal
function TextField(options) end

--- An interval whose items are placed by their `at`, `after`, `from` and `to`.
---@param fields fermata.IntervalFields
---@return fermata.Signal
function Timeline(fields) end

---@class fermata.unit.Tom: fermata.Signal
---@field frequency number|fermata.Signal For a note with no pitch. (50 to 200 Hz; default 100)
---@field decay fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.8)
---@field punch number|fermata.Signal How far above its pitch it starts, in multiples of that. (0 to 2; default 0.5)
---@field amp number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.28)

---@class fermata.unit.Tom.Fields
---@field [integer] any
---@field name? string
---@field voices? integer
---@field tuning? table
---@field frequency? number|fermata.Signal For a note with no pitch. (50 to 200 Hz; default 100)
---@field decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.8)
---@field punch? number|fermata.Signal How far above its pitch it starts, in multiples of that. (0 to 2; default 0.5)
---@field amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.28)

--- A tom-tom: a skin whose pitch sags, and a little rumble.
--- 
--- An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`.
--- 
---     Tom(140)
---@param frequency? number|fermata.Signal For a note with no pitch. (50 to 200 Hz; default 100)
---@param decay? fermata.Time|fermata.Signal Time to die away. (0.01 to 4 s; default 0.8)
---@param punch? number|fermata.Signal How far above its pitch it starts, in multiples of that. (0 to 2; default 0.5)
---@param amp? number|fermata.Signal Level of a note of velocity 1. (0 to 1; default 0.28)
---@return fermata.unit.Tom
---@overload fun(fields: fermata.unit.Tom.Fields): fermata.unit.Tom
function Tom(frequency, decay, punch, amp) end

---@class fermata.unit.Tremolo: fermata.Signal
---@field frequency number|fermata.Signal Dips a second. (0.05 to 20 Hz; default 5)
---@field depth number|fermata.Signal The gain dips from 1 to 1 - depth. (0 to 1; default 0.6)

---@class fermata.unit.Tremolo.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field frequency? number|fermata.Signal Dips a second. (0.05 to 20 Hz; default 5)
---@field depth? number|fermata.Signal The gain dips from 1 to 1 - depth. (0 to 1; default 0.6)

--- Makes the level rise and fall, as a sine does.
--- 
---     Saw(220, 0.3) >> Tremolo(6, 0.8)
---@param frequency? number|fermata.Signal Dips a second. (0.05 to 20 Hz; default 5)
---@param depth? number|fermata.Signal The gain dips from 1 to 1 - depth. (0 to 1; default 0.6)
---@return fermata.unit.Tremolo
---@overload fun(fields: fermata.unit.Tremolo.Fields): fermata.unit.Tremolo
function Tremolo(frequency, depth) end

---@class fermata.unit.Triangle: fermata.Signal
---@field frequency number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@field amp number|fermata.Signal Peak level. (0 to 1; default 1)
---@field naive boolean The plain shape, which aliases; for slow modulation. (true or false; default false)

---@class fermata.unit.Triangle.Fields
---@field [integer] any
---@field name? string
---@field frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@field amp? number|fermata.Signal Peak level. (0 to 1; default 1)
---@field naive? boolean The plain shape, which aliases; for slow modulation. (true or false; default false)

--- A band-limited triangle, rising from 0: soft, with weak odd harmonics.
--- 
---     Triangle(220, 0.2)
---@param frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@param amp? number|fermata.Signal Peak level. (0 to 1; default 1)
---@param naive? boolean The plain shape, which aliases; for slow modulation. (true or false; default false)
---@return fermata.unit.Triangle
---@overload fun(fields: fermata.unit.Triangle.Fields): fermata.unit.Triangle
function Triangle(frequency, amp, naive) end

--- Without a key map, neighbouring keys play neighbouring degrees, and `root` (c4) keeps its usual frequency.
---@param scale string|integer|(string|number)[] A .scl file, a number of equal steps an octave, or a list of pitches.
---@param keys? string|{ root?: number|string, frequency?: number } A .kbm file, or the root and its frequency.
---@return fermata.Tuning
function Tuning(scale, keys) end

---@class fermata.unit.VBAP: fermata.Signal
---@field speakers number How many stand in an even ring, clockwise from the front; or a list with an azimuth, or { azimuth, elevation }, for each channel. (1 to 256, no signal; default 8)
---@field azimuth number|fermata.Signal 0 is the front, and 90 the right. It wraps round. (-180 to 180 degrees; default 0)
---@field elevation number|fermata.Signal 0 is the horizon, and 90 overhead. (0 to 90 degrees; default 0)
---@field spread number|fermata.Signal From a point, at 0, to all speakers alike, at 1. (0 to 1; default 0)

---@class fermata.unit.VBAP.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field speakers? number How many stand in an even ring, clockwise from the front; or a list with an azimuth, or { azimuth, elevation }, for each channel. (1 to 256, no signal; default 8)
---@field azimuth? number|fermata.Signal 0 is the front, and 90 the right. It wraps round. (-180 to 180 degrees; default 0)
---@field elevation? number|fermata.Signal 0 is the horizon, and 90 overhead. (0 to 90 degrees; default 0)
---@field spread? number|fermata.Signal From a point, at 0, to all speakers alike, at 1. (0 to 1; default 0)

--- Places a sound among a ring or a dome of speakers, at constant power. A wide input is mixed to mono.
--- 
---     Noise(0.2) >> VBAP(8, Phasor(0.25) * 360)
---@param speakers? number How many stand in an even ring, clockwise from the front; or a list with an azimuth, or { azimuth, elevation }, for each channel. (1 to 256, no signal; default 8)
---@param azimuth? number|fermata.Signal 0 is the front, and 90 the right. It wraps round. (-180 to 180 degrees; default 0)
---@param elevation? number|fermata.Signal 0 is the horizon, and 90 overhead. (0 to 90 degrees; default 0)
---@param spread? number|fermata.Signal From a point, at 0, to all speakers alike, at 1. (0 to 1; default 0)
---@return fermata.unit.VBAP
---@overload fun(fields: fermata.unit.VBAP.Fields): fermata.unit.VBAP
function VBAP(speakers, azimuth, elevation, spread) end

---@class fermata.unit.Vibrato: fermata.Signal
---@field frequency number|fermata.Signal Wavers a second. (0.2 to 12 Hz; default 5.5)
---@field depth number|fermata.Signal How far the pitch goes each way; at most 5 semitones for each Hz of frequency. (0 to 2 semitones; default 0.3)

---@class fermata.unit.Vibrato.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field frequency? number|fermata.Signal Wavers a second. (0.2 to 12 Hz; default 5.5)
---@field depth? number|fermata.Signal How far the pitch goes each way; at most 5 semitones for each Hz of frequency. (0 to 2 semitones; default 0.3)

--- Makes the pitch of any sound waver.
--- 
---     Saw(330, 0.3) >> Vibrato(6, 0.5)
---@param frequency? number|fermata.Signal Wavers a second. (0.2 to 12 Hz; default 5.5)
---@param depth? number|fermata.Signal How far the pitch goes each way; at most 5 semitones for each Hz of frequency. (0 to 2 semitones; default 0.3)
---@return fermata.unit.Vibrato
---@overload fun(fields: fermata.unit.Vibrato.Fields): fermata.unit.Vibrato
function Vibrato(frequency, depth) end

---@class fermata.unit.Waveshaper: fermata.Signal
---@field curve fermata.Buffer|number[]|string A function, or a list or Buffer of outputs for inputs spread evenly from -1 to 1. Its value at 0 is subtracted. Without one, a soft clip. (samples)
---@field drive number|fermata.Signal Gain into the curve, whose ends hold beyond -1 and 1. (0.1 to 10; default 1)
---@field wet number|fermata.Signal Level of the shaped sound. (0 to 1; default 1)
---@field dry number|fermata.Signal Level of the input, in phase with it. (0 to 1; default 0)
---@field naive boolean Shapes sample by sample, without oversampling: exact, but it aliases. (true or false; default false)

---@class fermata.unit.Waveshaper.Fields
---@field [integer] any
---@field name? string
---@field input? number|fermata.Signal
---@field curve? fermata.Buffer|number[]|string A function, or a list or Buffer of outputs for inputs spread evenly from -1 to 1. Its value at 0 is subtracted. Without one, a soft clip. (samples)
---@field drive? number|fermata.Signal Gain into the curve, whose ends hold beyond -1 and 1. (0.1 to 10; default 1)
---@field wet? number|fermata.Signal Level of the shaped sound. (0 to 1; default 1)
---@field dry? number|fermata.Signal Level of the input, in phase with it. (0 to 1; default 0)
---@field naive? boolean Shapes sample by sample, without oversampling: exact, but it aliases. (true or false; default false)

--- Bends a wave through any curve.
--- 
---     Sine(110, 0.8) >> Waveshaper(function(x) return 2 * x ^ 3 - 1.5 * x end)
---@param curve? fermata.Buffer|number[]|string A function, or a list or Buffer of outputs for inputs spread evenly from -1 to 1. Its value at 0 is subtracted. Without one, a soft clip. (samples)
---@param drive? number|fermata.Signal Gain into the curve, whose ends hold beyond -1 and 1. (0.1 to 10; default 1)
---@param wet? number|fermata.Signal Level of the shaped sound. (0 to 1; default 1)
---@param dry? number|fermata.Signal Level of the input, in phase with it. (0 to 1; default 0)
---@param naive? boolean Shapes sample by sample, without oversampling: exact, but it aliases. (true or false; default false)
---@return fermata.unit.Waveshaper
---@overload fun(fields: fermata.unit.Waveshaper.Fields): fermata.unit.Waveshaper
function Waveshaper(curve, drive, wet, dry, naive) end

---@class fermata.unit.Wavetable: fermata.Signal
---@field frequency number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@field amp number|fermata.Signal Peak level. (0 to 1; default 1)
---@field table fermata.Buffer|number[]|string One cycle: a list of numbers, or the first channel of a Buffer or a Sound. Without it, a sine. (samples)
---@field naive boolean Straight lines between the points, which alias; for slow modulation. (true or false; default false)

---@class fermata.unit.Wavetable.Fields
---@field [integer] any
---@field name? string
---@field frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@field amp? number|fermata.Signal Peak level. (0 to 1; default 1)
---@field table? fermata.Buffer|number[]|string One cycle: a list of numbers, or the first channel of a Buffer or a Sound. Without it, a sine. (samples)
---@field naive? boolean Straight lines between the points, which alias; for slow modulation. (true or false; default false)

--- Repeats the smooth curve through a table's points, band-limited at any pitch.
--- 
---     Wavetable(110, 0.2, { 0, 1, 0.3, 0.6, 0, -0.2, -1, -0.7 })
---@param frequency? number|fermata.Signal Cycles a second. (20 to 20000 Hz; default 440)
---@param amp? number|fermata.Signal Peak level. (0 to 1; default 1)
---@param table? fermata.Buffer|number[]|string One cycle: a list of numbers, or the first channel of a Buffer or a Sound. Without it, a sine. (samples)
---@param naive? boolean Straight lines between the points, which alias; for slow modulation. (true or false; default false)
---@return fermata.unit.Wavetable
---@overload fun(fields: fermata.unit.Wavetable.Fields): fermata.unit.Wavetable
function Wavetable(frequency, amp, table, naive) end

--- A pad with pucks. The first is the controls `X` and `Y`, at /name/x and /name/y; the second `X2` and `Y2`.
--- `on_change` gets x and y, and the puck's number if there are several.
---@param options? fermata.XYOptions|string
---@return fermata.Signal
function XY(options) end

--- Waits for the next point of a grid; on one, it does not wait. A grid in seconds counts from the
--- start of the score.
---@param grid fermata.Time
function align(grid) end

--- A time in bars, which follows the tempo and the meter.
---@param count number
---@return fermata.Duration
function bars(count) end

--- A time in beats, which follows the tempo. A beat is a quarter note.
---@param count number
---@return fermata.Duration
function beats(count) end

--- `yes` where the condition is not 0, and `no` where it is.
---@param condition fermata.BinValue|fermata.Signal|number
---@param yes fermata.BinValue|fermata.Signal|number
---@param no fermata.BinValue|fermata.Signal|number
---@return fermata.BinValue|fermata.Signal|number
function choose(condition, yes, no) end

--- The notes of a chord, rising. Each inversion takes the lowest note above the rest; a negative one, the reverse.
---@param root string|number
---@param kind? string|number[] "major" by default.
---@param inversion? integer
---@return number[]
function chord(root, kind, inversion) end

--- Decibels as a linear gain.
---@generic T: number|fermata.Signal
---@param decibels T
---@return T
function db(decibels) end

--- Adds an analysis operator written in Lua. It runs on the control thread, with its parameters as
--- fields of `self`.
---@param fields fermata.OperatorFields
function define_operator(fields) end

--- A note of a scale or a chord, counted from 1. Degrees beyond either end lie in other octaves.
---@param notes (number|string)[]
---@param index integer
---@return number
function degree(notes, index) end

--- The sound cards.
---@return { name: string, system: string, inputs: integer, outputs: integer, rate: integer, default: boolean }[]
function devices() end

--- A time that can be added and scaled, from seconds or a text such as "250ms", "1:30" or "1/8 beat".
---@param text fermata.Time
---@return fermata.Duration
function duration(text) end

--- `hits` spread as evenly as they can be over `steps`, and moved `rotation` steps later.
---@param hits integer
---@param steps integer
---@param rotation? integer
---@return boolean[]
function euclid(hits, steps, rotation) end

--- Calls a function now and then at each period, with a count from 1, until it returns false.
---@param period fermata.Time
---@param action fun(count: integer): any
---@return fermata.Handle
function every(period, action) end

--- Calls a function after a time.
---@param delay fermata.Time
---@param action function
---@return fermata.Handle
function future(delay, action) end

--- Stops all that sounds, and every task but the one that calls this. Listeners set by `on` stay.
function hush() end

--- The frequency of a note, in equal temperament.
---@param note string|number
---@return number
function hz(note) end

--- Lets the next MIDI controller that moves set a control or a capitalised property, across its range. Several
--- calls take one controller each, in turn; a second call for one target replaces the first.
---@param target fermata.Signal|fermata.Property|string
---@return fermata.Handle
function learn(target) end

--- Replaces what plays under a name, at the next bar line, with a crossfade. Without `what` it stops.
---@param name string
---@param what? any A signal, an interval, a pattern or a function.
---@return fermata.Signal?
function live(name, what) end

--- Adds the analysis operators of a plug-in written in C, and returns their names.
---@param path string
---@return string[]
function load_operators(path) end

--- A function that gives the next state of a Markov chain, from rules or learnt from a list.
---@param source table
---@param options? { order?: integer, start?: any }
---@return fun(): any
function markov(source, options) end

--- `mini(text)`: the events of a pattern in mini-notation.
---@param text string
---@param seed? integer For `?` and `|`; by default the performance's.
---@return fermata.Mini
function mini(text, seed) end

--- The MIDI number of a name: "c4" is 60.
---@param name string|number
---@return number
function note(name) end

--- The time in the score, in seconds, at which what the task does now is due; 0 while a script loads.
---@return number
function now() end

--- Calls a function, as a task, with the values of each message to an address. It declares the address
--- if nothing has.
---@param address string|fermata.Signal
---@param action function
---@return fermata.Handle
function on(address, action) end

--- One item of a list: each as likely as the others, or in proportion to its weight.
---@generic T
---@param items T[]
---@param weights? number[]
---@return T
function pick(items, weights) end

--- In a script or a task, adds to what sounds. In a program, plays through the sound card until the score ends.
---@param score fermata.Signal|string
---@param settings? table
---@return fermata.Signal|fermata.Report
function play(score, settings) end

--- The real and imaginary parts of a bin, from its magnitude and its phase in radians.
---@param magnitude fermata.BinValue|number
---@param phase fermata.BinValue|number
---@return fermata.BinValue|number real
---@return fermata.BinValue|number imag
function polar(magnitude, phase) end

--- Renders a signal, or the script at a path. Returns a Buffer, or `path` if there is one; and a report.
---@param score fermata.Signal|string
---@param settings? table
---@return fermata.Buffer|string
---@return fermata.Report
function render(score, settings) end

--- A time in frames, at whatever rate the engine runs.
---@param count number
---@return fermata.Duration
function samples(count) end

--- The notes of a scale, without the root above its last octave.
---@param root string|number
---@param kind? string|number[] "major" by default.
---@param octaves? integer
---@return number[]
function scale(root, kind, octaves) end

--- A copy of a list, in a random order.
---@generic T
---@param items T[]
---@return T[]
function shuffle(items) end

--- Stops what was given to `play`, what plays under a name, a named interval, or a task.
---@param what fermata.Signal|fermata.Handle|string|function
function stop(what) end

--- Runs a function as a task, from now, on the clock of the task that calls this.
---@param action function
---@param ... any Its arguments.
---@return fermata.Handle
function task(action, ...) end

--- Sets the tempo: of the nearest interval around the task that has one of its own, or else of the whole
--- score. Returns the tempo.
---@param bpm? number
---@return number
function tempo(bpm) end

--- The version of fermata.
---@type string
version = nil

--- Lets time pass, on the clock of the task's interval.
---@param span fermata.Time
function wait(span) end

--- Waits until an expression, or a signal, holds; as a trigger does.
---@param trigger string|fermata.Signal
function wait_for(trigger) end

--- A function that gives the next point of a random walk: among the items of a list, or between `min` and
--- `max`. It moves by up to `step`, in whole numbers if all its settings are whole, and turns back at the ends.
---@param fields { [integer]: any, min?: number, max?: number, step?: number, start?: number }
---@param options? { step?: integer, start?: integer } For a list.
---@return fun(): any
function walk(fields, options) end

---@class fermata.Signal: userdata
---@field length number Seconds; math.huge if it is endless. Tails do not count.
---@field width integer Channels.
---@field [string] any Its parameters.
---@operator add(fermata.Signal|number): fermata.Signal
---@operator sub(fermata.Signal|number): fermata.Signal
---@operator mul(fermata.Signal|number): fermata.Signal
---@operator div(fermata.Signal|number): fermata.Signal
---@operator pow(fermata.Signal|number): fermata.Signal
---@operator unm: fermata.Signal
---@operator shr(any): fermata.Signal
---@operator bor(fermata.Signal|number): fermata.Signal
---@operator concat(fermata.Signal): fermata.Signal

---@alias fermata.Time number|string|fermata.Duration

--- The fields that every widget takes.
---@class fermata.WidgetOptions
---@field name? string Its address is /name. By default: slider1, slider2 and so on.
---@field label? string By default: its name, or that of what it is mapped to.
---@field min? number 0. With neither this nor max, it takes the range of what it is mapped to.
---@field max? number 1.
---@field value? any What it starts with.
---@field scale? "linear"|"log"
---@field unit? string Shown after the value.
---@field bounds? number[] x, y, width and height, in shares of the panel.
---@field color? string
---@field target? any A signal or a table, with `key`; a capitalised property; an address; a Remote; a MidiOut.
---@field key? any The target's parameter, method, OSC address or controller number; or a list, one a value.
---@field on_change? function

---@class fermata.Analysis: fermata.Effect
---@field text string
---@field nodes fermata.Graph
---@field given { rate?: number, labels?: string[] } What it is told of its input.
---@field taps? string|fermata.Signal
---@field sinks fermata.Sink[]
---@field runs fermata.Roll Those that changes must reach.
---@field warn fun(message: string)
---@field stream function Analyses a source to its end, in constant memory, and keeps nothing: the frames go to its sinks.
---@field run function Analyses a sound file, a CSV or JSON file, a signal, a Buffer or a table, and returns the frames.
---@field open function A stream to push frames into.
---@field to function Adds sinks to every run: functions, tables, paths, "log", or other analyses.
---@field set function Changes a parameter, here and wherever the graph runs.
---@field get function A parameter's value.

---@class fermata.Buffer: fermata.Signal
---@field rate integer
---@operator len: integer

---@class fermata.ButtonOptions: fermata.WidgetOptions
---@field mode? fermata.ButtonMode A toggle flips; a momentary one is on while held; a contact fires once.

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

---@class fermata.ControlOptions
---@field min? number Lower values are raised to this.
---@field max? number Higher values are lowered to this.
---@field default? number|string|boolean Its value until it gets one; with a range, what is nearest to 0.
---@field scale? "linear"|"log" How mappings and MIDI controllers cross its range.

---@class fermata.Date
---@field set function Settles the date, or moves one that has not come yet.

--- A capitalised property, such as `filter.Cutoff`: the parameter itself, and not its value.
---@class fermata.Property
---@field signal fermata.Signal
---@field index integer
---@field param fermata.Param

--- Its capitalised fields are its columns as signals, and it has the attributes of its output.
---@class fermata.Stream
---@field [string] any
---@field push function Feeds one frame; or, if the input has one value a frame, a list of samples. Returns the frames that come of it.
---@field segment function Starts or ends a segment for the statistics in the graph. The stream must be `segmented`.
---@field finish function Ends the stream, and returns the frames that were pending.
---@field reset function Forgets all frames, and counts time from 0 again.
---@field set function
---@field get function
---@field to function Adds sinks.
---@field column function A column as a signal.
---@field poll function Takes in what has come over OSC, waiting up to `seconds` for it. A performance does so by itself.

---@alias fermata.DisplayKind "waveform"|"signal"|"curves"|"trace"|"markers"|"spectrum"|"spectrogram"|"bars"|"vu"

---@class fermata.DisplayOptions
---@field kind? fermata.DisplayKind
---@field name? string
---@field label? string
---@field min? number The lowest value shown; in dB for spectra and meters. By default the range follows the values.
---@field max? number
---@field duration? number The seconds that a scrolling display spans: 5.
---@field threshold? number A marker is set where the first value rises above this.
---@field bounds? number[] x, y, width and height, in shares of the panel.
---@field color? string

--- What `Display` returns. Its `label`, `bounds` and `color` can be assigned, and `:remove()` removes it.
---@class fermata.Display

---@class fermata.InstrumentOptions
---@field voices? integer How many sound at once; 16 by default.
---@field params? table<string, any> Values of its own for fields of a note. They take signals, and can be assigned.
---@field glide? fermata.Time In which `note.frequency` slides from the note before.
---@field tuning? fermata.Tuning
---@field name? string Gives its parameters addresses.

---@class fermata.KnobOptions: fermata.WidgetOptions
---@field rotary? boolean It points at the finger; by default it is dragged up and down.

---@class fermata.LabelOptions: fermata.WidgetOptions
---@field size? number In pixels; by default the text fills its place.
---@field align? "center"|"left"|"right"

---@class fermata.LoopFields: fermata.IntervalFields
---@field times? integer The number of passes.
---@field again? string An expression, read after each pass; the loop ends when it is false.
---@field period? fermata.Time Each pass is cut or padded to this.

---@class fermata.MappingFields
---@field from any A control, an address, a capitalised property or a signal.
---@field to any An address or a capitalised property.
---@field curve? table|function Points `{ input, output, curve }`, or a function from input to output.

---@class fermata.MenuOptions: fermata.WidgetOptions
---@field options? (string|number)[] They can also be given by position.

---@class fermata.MidiFile
---@field notes fermata.MidiNote[] By time.
---@field events table[] By time: `{ kind, time, beat, channel, track, number, value }`.
---@field tempos { beat: number, time: number, tempo: number }[] The first is at beat 0.
---@field meters { beat: number, [1]: integer, [2]: integer }[]
---@field tracks { name: string? }[]
---@field length number In seconds.
---@field beats number
---@field seconds function The time of a beat, in seconds, through the tempo map.
---@field save function Writes format 1, or 0 if there is one track, at 960 ticks a beat. On one tick, note-offs come first.

---@class fermata.MidiInFields
---@field channel? integer From 1 to 16; all of them without it.
---@field controls? table Targets, by a controller's number or "bend".
---@field name? string As an interval's.

---@class fermata.Mixer
---@field [integer] { source: any, destination: any, level: number|fermata.Signal }

---@class fermata.MultiButtonOptions: fermata.ButtonOptions
---@field rows? integer 8.
---@field columns? integer 8.

---@class fermata.MultiSliderOptions: fermata.WidgetOptions
---@field count? integer 16.

---@class fermata.PatchbayOptions: fermata.WidgetOptions
---@field points? string[] Their names. They can also be given by position.
---@field on_connection? fun(from: string, to: string)
---@field on_disconnection? fun(from: string, to: string)

---@class fermata.Mini
---@field text string
---@field package label string
---@field package seed? integer
---@field package query fermata.Query
---@field package reading fermata.Reading
---@field attempt function Calls `action`, and words whatever is wrong with the pattern.
---@field cycle function The events that start in one cycle, by start, stop and value.
---@field events function The events that start at `from` or later, and before `to`. By default, those of the first cycle.
---@field check_words function Refuses the pattern, with a caret, at the first word of which `objection` has something to say.

---@class fermata.PatternOptions
---@field velocity? number Scales every note's.
---@field legato? number A note's length, as a part of its step.
---@field times? integer Cycles, or passes of a file. By default a pattern is endless, and a file plays once.
---@field name? string As an interval's.
---@field cycle? fermata.Time A bar by default.
---@field scale? number[] Whole numbers are then its degrees, from 1.
---@field seed? integer For `?` and `|`.
---@field follow? boolean A file takes the score's tempo in place of its own.

---@class fermata.PianoOptions: fermata.WidgetOptions
---@field from? string|integer The lowest key: "c3".
---@field to? string|integer The highest: "c5".
---@field note_labels? boolean Name every white key, and not only each C.

---@class fermata.PolygonButtonOptions: fermata.ButtonOptions
---@field points? number[][] Its corners { x, y }, in shares of its place. By default a hexagon.

---@class fermata.SliderOptions: fermata.WidgetOptions
---@field vertical? boolean By default it runs along the longer side of its place.

---@class fermata.Remote
---@field prefix string
---@field host string
---@field port integer
---@field rate number
---@field send function Sends a message, at the time of the task that calls this.

---@class fermata.Effect
---@field label string
---@field count? integer Of the effects in a chain.
---@field apply fun(input: fermata.Signal|number): fermata.Signal

---@class fermata.SeqFields
---@field target any An instrument, a unit, a capitalised property or an address.
---@field key? string The parameter of a unit.
---@field values any Numbers; for an instrument pitches, tables for `note`, or lists for chords. `false` is a rest.
---@field durations? fermata.Time|fermata.Time[] A beat by default.
---@field rate? number|fermata.Signal The speed of its clock.
---@field times? integer How often the values are played; for ever without it.
---@field name? string As an interval's.
---@field tempo? number As an interval's.

---@class fermata.SpectralFields
---@field size? integer Samples in a frame: a power of two from 16 to 65536; 1024 by default.
---@field overlap? integer Frames that each sample is in: a power of two from 1 to 64; 4 by default.
---@field window? string "hann" (the default), "hamming", "blackman", "triangle" or "square".
---@field largest? integer Reserves the latency of this size, so that `size` can grow to it during play without a seam.
---@field inputs? integer Channels that the function sees together; 1 by default, and 0 for a synthesiser.
---@field params? table<string, any> Its parameters, each with its first value.
---@field ifft? boolean If false, the function's results come out as signals.
---@field faust? string A Faust program, or its file, in place of the function.
---@field name? string Gives its parameters addresses.

---@class fermata.SyncFields
---@field trigger? string|fermata.Signal It fires when this holds, once all its inputs have reached their `min`.
---@field quantize? fermata.Time It then waits for the next point of this grid.
---@field clock? string|fermata.Signal An interval of the Timeline, or its name: `quantize` counts its beats and bars.

---@class fermata.Sync
---@field trigger? fermata.Word[]|fermata.Signal
---@field waits_for? string
---@field quantize? fermata.Duration
---@field clock? string|fermata.Signal
---@field line integer

---@class fermata.Tuning
---@field description string
---@field cents number[] Each degree above the root; the last is the period.
---@field package map fermata.KeyMap
---@field frequency function In Hz; nil for a key that the map leaves silent. A fraction lies between its two keys.

---@class fermata.XYOptions: fermata.WidgetOptions
---@field pucks? integer 1.
---@field physics? boolean Pucks that are thrown coast and bounce. True by default.
---@field friction? number The share of its speed that a puck keeps for each 1/30 s: 0.9.
---@field collisions? boolean True by default.

---@class fermata.Duration
---@field seconds number
---@field samples number
---@field beats number
---@field bars number
---@operator add(fermata.Time): fermata.Duration
---@operator sub(fermata.Time): fermata.Duration
---@operator mul(number): fermata.Duration
---@operator div(number): fermata.Duration

---@class fermata.BinValue
---@field op string One of `fm_bin_op_names`. The array part holds its operands.
---@field trace fermata.BinTrace
---@field uniform boolean It is the same in every bin.
---@field serial integer Its place in the trace.
---@field number? number
---@field seconds? number
---@field slot? integer The parameter that it reads, from 0.
---@field store? fermata.BinValue For a recall: what fills it.
---@field recall? fermata.BinValue For a store: what it fills.

---@class fermata.OperatorFields
---@field name string What graphs call it.
---@field doc? string
---@field params? table<string, any> Each one's default, or { default =, min =, max =, choices =, immediate = }.
---@field setup? fun(self: table, input: fermata.Attributes): table? Returns the attributes that differ in its output.
---@field reset? fun(self: table) Before each stream.
---@field frame fun(self: table, frame: fermata.Frame): any Returns a frame or a number, or calls
--- `self:emit(values, time)`.
---@field finish? fun(self: table, time: number): any The same, when the stream ends.

--- What `task`, `future`, `every` and `on` return.
---@class fermata.Handle

---@class fermata.Report
---@field frames integer
---@field rate integer
---@field seconds number
---@field peak number
---@field faults string[] Units that were silenced, and the like.

---@alias fermata.Graph fermata.GraphNode[]

---@alias fermata.Sink fun(stream: fermata.Attributes, call_back: fun(action: function, value: any)): fermata.Writer

--- A list, in order of entry, that keeps nothing alive.
---@class fermata.Roll
---@field add function
---@field list function Those that are left.

---@alias fermata.ButtonMode "toggle"|"momentary"|"contact"

---@class fermata.Param
---@field name string
---@field index integer Of its operand.
---@field kind string A key of `parameter.kinds`.
---@field doc? string
---@field unit? string
---@field initial? any
---@field min? number The usual range.
---@field max? number
---@field logarithmic? boolean
---@field lasts? boolean The unit's length depends on it.
---@field choices? string[]
---@field get? fun(): any For one that is no operand; so is `set`.
---@field set? fun(owner: fermata.Signal?, value: any)
---@field after? fun(owner: fermata.Signal) Called once it has been assigned.
---@field accept? fun(what: string, value: any): any In place of its kind's.

---@class fermata.MidiNote
---@field pitch integer
---@field velocity number From 0 to 1.
---@field time number In seconds, as is `duration`.
---@field duration number
---@field beat number In beats, as is `beats`.
---@field beats number
---@field channel integer From 1.
---@field track integer From 1.

--- `start` and `stop` are the whole event's; `from` and `to` bound the part of it that was asked for.
---@alias fermata.Tell
---| fun(value: string, start: fermata.Ratio, stop: fermata.Ratio, from: fermata.Ratio, to: fermata.Ratio)
---@alias fermata.Query fun(from: fermata.Ratio, to: fermata.Ratio, tell: fermata.Tell)

--- Shared by the queries of one pattern.
---@class fermata.Reading
---@field seed integer
---@field work integer Steps left before the pattern counts as too dense.
---@field dice integer How many `?` and `|` were met.
---@field words fermata.MiniNode[] Those that are played, as against counted with.

---@class fermata.Word An option or an argument.
---@field names string[] An option's spellings, the longest last; or an argument's name.
---@field value? string How help calls what it takes; none for a switch.
---@field help string
---@field choices? string[]
---@field repeats boolean
---@field optional boolean

---@class fermata.KeyMap
---@field size integer Keys in one repeat; 0 gives each key the next degree.
---@field first integer The keys that sound.
---@field last integer
---@field root integer The key of degree 0.
---@field reference integer
---@field frequency number The reference key's.
---@field period integer The degrees that one repeat rises by.
---@field [integer] integer|false The degree of each key in a repeat.

---@class fermata.BinTrace
---@field values fermata.BinValue[]
---@field known table<string, fermata.BinValue> By formula, so that nothing is computed twice.
---@field adopt fun(signal: fermata.Signal): fermata.BinValue Makes a parameter of a signal or a Buffer.
---@field finished? boolean

--- What is known of a stream before its first frame.
---@class fermata.Attributes
---@field rate number Frames a second; if it is irregular, the highest expected.
---@field rows integer
---@field columns integer
---@field labels string[] One for each column; "" if it has none.
---@field domain? number The extent of the rows: seconds for a slice, Hz for a spectrum.
---@field offset? number Seconds by which values lag behind their time tags.
---@field latency? number The most seconds from a frame's time tag until it comes out.
---@field irregular? boolean
---@field variable_rows? boolean
---@field sliced? boolean The rows are successive samples.
---@field segmented? boolean
---@field [string] any

--- Its values row by row. A label, as a field, gives that column's first value.
---@class fermata.Frame
---@field time number Seconds.
---@field [integer|string] number

---@class fermata.GraphNode
---@field name string
---@field instance? string
---@field operator? fermata.OperatorType None for a bracket or a comma.
---@field values table<string, any> Those that are set, by name, as C takes them.

--- All but `write` are optional.
---@class fermata.Writer
---@field write fun(self: fermata.Writer, batch: string)
---@field finish? fun(self: fermata.Writer, time: number)
---@field reset? fun(self: fermata.Writer)
---@field close? fun(self: fermata.Writer)
---@field fixed? boolean Its frames cannot change their shape.

--- Exact fractions, so that the steps of a pattern meet whatever divides them.
---@class fermata.Ratio
---@field [1] integer
---@field [2] integer Above 0.
---@operator add(fermata.Ratio): fermata.Ratio
---@operator sub(fermata.Ratio): fermata.Ratio
---@operator mul(fermata.Ratio): fermata.Ratio
---@operator div(fermata.Ratio): fermata.Ratio

--- Its array part holds its children: for a `step`, what it plays and then its operators.
---@class fermata.MiniNode
---@field kind string
---@field at integer Where it starts in the text.
---@field [integer] any

---@class fermata.OperatorType
---@field name string
---@field doc? string
---@field params fermata.OperatorParam[]
---@field takes "frames"|"audio"|"slices"|"spectra"
---@field type lightuserdata|true True for one in Lua.
---@field script? fermata.OperatorFields
---@field segments? boolean
---@field gathers? boolean

---@class fermata.OperatorParam
---@field name string
---@field kind "flag"|"integer"|"number"|"choice"|"text"|"numbers"|"words"
---@field doc? string
---@field initial? any As C takes it: a flag is 0 or 1, and a choice counts from 0.
---@field min? number
---@field max? number
---@field unit? string
---@field choices? string[]
---@field immediate boolean
---@field index? integer From 0.

local fermata = {}
fermata.AD = AD
fermata.ADSR = ADSR
fermata.Accelerometer = Accelerometer
fermata.Analysis = Analysis
fermata.Automation = Automation
fermata.BinShelf = BinShelf
fermata.Biquad = Biquad
fermata.Buffer = Buffer
fermata.Bus = Bus
fermata.Button = Button
fermata.Choice = Choice
fermata.Chorus = Chorus
fermata.Clave = Clave
fermata.Compressor = Compressor
fermata.Conga = Conga
fermata.Constant = Constant
fermata.Control = Control
fermata.Convolver = Convolver
fermata.Cowbell = Cowbell
fermata.CrossSynthesis = CrossSynthesis
fermata.Crossfader = Crossfader
fermata.Date = Date
fermata.Decimator = Decimator
fermata.Delay = Delay
fermata.Denoiser = Denoiser
fermata.Display = Display
fermata.Distortion = Distortion
fermata.FM = FM
fermata.Faust = Faust
fermata.Feedback = Feedback
fermata.Flanger = Flanger
fermata.Follow = Follow
fermata.Freeze = Freeze
fermata.Granulator = Granulator
fermata.Group = Group
fermata.Gyroscope = Gyroscope
fermata.Hat = Hat
fermata.Input = Input
fermata.Instrument = Instrument
fermata.Interval = Interval
fermata.Kick = Kick
fermata.Knob = Knob
fermata.LV2 = LV2
fermata.Label = Label
fermata.Ladder = Ladder
fermata.Ladspa = Ladspa
fermata.Limiter = Limiter
fermata.Line = Line
fermata.Loop = Loop
fermata.Mapping = Mapping
fermata.Menu = Menu
fermata.Message = Message
fermata.MidiClock = MidiClock
fermata.MidiFile = MidiFile
fermata.MidiIn = MidiIn
fermata.MidiOut = MidiOut
fermata.Mix = Mix
fermata.Mixer = Mixer
fermata.Monosynth = Monosynth
fermata.MultiButton = MultiButton
fermata.MultiSlider = MultiSlider
fermata.Noise = Noise
fermata.OnePole = OnePole
fermata.Operator = Operator
fermata.PWM = PWM
fermata.Pan = Pan
fermata.Patchbay = Patchbay
fermata.Pattern = Pattern
fermata.Phasor = Phasor
fermata.Piano = Piano
fermata.PitchShift = PitchShift
fermata.Pluck = Pluck
fermata.PolygonButton = PolygonButton
fermata.Range = Range
fermata.Remote = Remote
fermata.Return = Return
fermata.Reverb = Reverb
fermata.RingMod = RingMod
fermata.SVF = SVF
fermata.Sampler = Sampler
fermata.Saw = Saw
fermata.Send = Send
fermata.Seq = Seq
fermata.Sequence = Sequence
fermata.Shuffler = Shuffler
fermata.Silence = Silence
fermata.Sine = Sine
fermata.Slider = Slider
fermata.Snare = Snare
fermata.Sound = Sound
fermata.Spectral = Spectral
fermata.SpectralCentroid = SpectralCentroid
fermata.SpectralConvolution = SpectralConvolution
fermata.SpectralDelay = SpectralDelay
fermata.SpectralGain = SpectralGain
fermata.SpectralGate = SpectralGate
fermata.SpectralMorph = SpectralMorph
fermata.SpectralShelf = SpectralShelf
fermata.Square = Square
fermata.Sync = Sync
fermata.Synth = Synth
fermata.Synth2 = Synth2
fermata.TextField = TextField
fermata.Timeline = Timeline
fermata.Tom = Tom
fermata.Tremolo = Tremolo
fermata.Triangle = Triangle
fermata.Tuning = Tuning
fermata.VBAP = VBAP
fermata.Vibrato = Vibrato
fermata.Waveshaper = Waveshaper
fermata.Wavetable = Wavetable
fermata.XY = XY
fermata.align = align
fermata.bars = bars
fermata.beats = beats
fermata.choose = choose
fermata.chord = chord
fermata.db = db
fermata.define_operator = define_operator
fermata.degree = degree
fermata.devices = devices
fermata.duration = duration
fermata.euclid = euclid
fermata.every = every
fermata.future = future
fermata.hush = hush
fermata.hz = hz
fermata.learn = learn
fermata.live = live
fermata.load_operators = load_operators
fermata.markov = markov
fermata.mini = mini
fermata.note = note
fermata.now = now
fermata.on = on
fermata.pick = pick
fermata.play = play
fermata.polar = polar
fermata.render = render
fermata.samples = samples
fermata.scale = scale
fermata.shuffle = shuffle
fermata.stop = stop
fermata.task = task
fermata.tempo = tempo
fermata.version = version
fermata.wait = wait
fermata.wait_for = wait_for
fermata.walk = walk
return fermata
