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

--- Some of its channels, counted from 1.
---@param ... integer
---@return fermata.Signal
function Signal:pick(...) end

--- Its square root.
---@return fermata.Signal
function Signal:sqrt() end

--- Its hyperbolic tangent: a soft clip between -1 and 1.
---@return fermata.Signal
function Signal:tanh() end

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

--- `{ target, { time, value, curve }, ... }`: moves the target every frame, and leaves it at the last value.
---@param fields table
---@return fermata.Signal
function Automation(fields) end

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

--- An interval that plays only the first of its items whose condition holds.
---@param fields fermata.IntervalFields
---@return fermata.Signal
function Choice(fields) end

--- A value that stays the same until it is assigned.
---@param value number|fermata.Signal
---@param length? fermata.Time Endless without it.
---@return fermata.Signal
function Constant(value, length) end

--- Declares an address. It is a signal too: its value, unsmoothed.
---@param address string
---@param options? { min?: number, max?: number, default?: number|string|boolean, scale?: "linear"|"log" }
---@return fermata.Signal
function Control(address, options) end

--- A date that stays unknown until `date:set(time)`.
---@return fermata.Date
function Date() end

--- What its `input` was one frame ago.
---@return fermata.Signal
function Feedback() end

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

--- An endless signal that plays others: `group:start(signal, date)` and `group:stop(signal, date)`.
---@return fermata.Signal
function Group() end

--- Channels of the sound card's input, from 1; the first if none is named.
---@param ... integer
---@return fermata.Signal
function Input(...) end

--- A span of time. Its items start with it and stop with it: signals, which are mixed, other
--- intervals, automations, messages, patterns and functions.
---@param fields fermata.IntervalFields
---@return fermata.Signal
function Interval(fields) end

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

--- While its interval runs, `to` follows `from`, through points `{ input, output, curve }` or a function.
---@param fields { from: any, to: any, curve?: table|fun(input: number): number }
---@return fermata.Signal
function Mapping(fields) end

--- Sets a control or a parameter, when its interval starts.
---@param address string|fermata.Property|fermata.Signal
---@param ... number|string|boolean
---@return fermata.Signal
function Message(address, ...) end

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

--- An interval whose items play one after the other. One that is skipped takes no time.
---@param fields fermata.IntervalFields
---@return fermata.Signal
function Sequence(fields) end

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

--- A sound file, resampled to the engine's rate.
---@param path string
---@return fermata.Buffer
function Sound(path) end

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
---@param fields? { trigger?: string|fermata.Signal, quantize?: fermata.Time }
---@return fermata.Sync
function Sync(fields) end

--- An interval whose items are placed by their `at`, `after`, `from` and `to`.
---@param fields fermata.IntervalFields
---@return fermata.Signal
function Timeline(fields) end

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

--- A time in bars, which follows the tempo and the meter.
---@param count number
---@return fermata.Duration
function bars(count) end

--- A time in beats, which follows the tempo. A beat is a quarter note.
---@param count number
---@return fermata.Duration
function beats(count) end

--- Decibels as a linear gain.
---@generic T: number|fermata.Signal
---@param decibels T
---@return T
function db(decibels) end

--- The sound cards.
---@return { name: string, system: string, inputs: integer, outputs: integer, rate: integer, default: boolean }[]
function devices() end

--- A time that can be added and scaled, from seconds or a text such as "250ms", "1:30" or "1/8 beat".
---@param text fermata.Time
---@return fermata.Duration
function duration(text) end

--- In a script, adds to what sounds. In a program, plays through the sound card until the score ends.
---@param score fermata.Signal|string
---@param settings? table
---@return fermata.Signal|fermata.Report
function play(score, settings) end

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

--- The version of fermata.
---@type string
version = nil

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

---@class fermata.Buffer: fermata.Signal
---@field rate integer
---@operator len: integer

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

---@class fermata.Date
---@field set function Settles the date, or moves one that has not come yet.

---@class fermata.LoopFields: fermata.IntervalFields
---@field times? integer The number of passes.
---@field again? string An expression, read after each pass; the loop ends when it is false.
---@field period? fermata.Time Each pass is cut or padded to this.

--- A capitalised property, such as `filter.Cutoff`: the parameter itself, and not its value.
---@class fermata.Property
---@field signal fermata.Signal
---@field index integer
---@field param fermata.Param

---@class fermata.Mixer
---@field [integer] { source: any, destination: any, level: number|fermata.Signal }

---@class fermata.Effect
---@field label string
---@field apply fun(input: fermata.Signal|number): fermata.Signal

---@class fermata.Sync
---@field trigger? fermata.Word[]|fermata.Signal
---@field waits_for? string
---@field quantize? fermata.Duration
---@field line integer

---@class fermata.Duration
---@field seconds number
---@field samples number
---@field beats number
---@field bars number
---@operator add(fermata.Time): fermata.Duration
---@operator sub(fermata.Time): fermata.Duration
---@operator mul(number): fermata.Duration
---@operator div(number): fermata.Duration

---@class fermata.Report
---@field frames integer
---@field rate integer
---@field seconds number
---@field peak number
---@field faults string[] Units that were silenced, and the like.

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
---@field accept? fun(what: string, value: any): any In place of its kind's.

---@class fermata.Word
---@field opcode string
---@field value? number|string
---@field address? string

local fermata = {}
fermata.AD = AD
fermata.ADSR = ADSR
fermata.Automation = Automation
fermata.Biquad = Biquad
fermata.Buffer = Buffer
fermata.Bus = Bus
fermata.Choice = Choice
fermata.Constant = Constant
fermata.Control = Control
fermata.Date = Date
fermata.Feedback = Feedback
fermata.Follow = Follow
fermata.Group = Group
fermata.Input = Input
fermata.Interval = Interval
fermata.Ladder = Ladder
fermata.Line = Line
fermata.Loop = Loop
fermata.Mapping = Mapping
fermata.Message = Message
fermata.Mix = Mix
fermata.Mixer = Mixer
fermata.Noise = Noise
fermata.OnePole = OnePole
fermata.PWM = PWM
fermata.Pan = Pan
fermata.Phasor = Phasor
fermata.Return = Return
fermata.Reverb = Reverb
fermata.SVF = SVF
fermata.Saw = Saw
fermata.Send = Send
fermata.Sequence = Sequence
fermata.Silence = Silence
fermata.Sine = Sine
fermata.Sound = Sound
fermata.Square = Square
fermata.Sync = Sync
fermata.Timeline = Timeline
fermata.Triangle = Triangle
fermata.Wavetable = Wavetable
fermata.bars = bars
fermata.beats = beats
fermata.db = db
fermata.devices = devices
fermata.duration = duration
fermata.play = play
fermata.render = render
fermata.samples = samples
fermata.version = version
return fermata
