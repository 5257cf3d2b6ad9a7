--- `Pattern`: mini-notation, or a MIDI file, as a process.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local harmony = require "fermata.music.harmony"
local instrument = require "fermata.signal.instrument"
local keys = require "fermata.midi.keys"
local mini = require "fermata.music.mini"
local performer = require "fermata.music.performer"
local pitch = require "fermata.music.pitch"
local playback = require "fermata.midi.playback"
local task = require "fermata.live.task"
local time = require "fermata.live.time"

local MOST_CAUGHT_UP = 16 -- cycles, after a reload

local SHARED_OPTIONS = check.set("velocity", "legato", "times", "name")
local TEXT_OPTIONS = check.set(SHARED_OPTIONS, "cycle", "scale", "seed")
local FILE_OPTIONS = check.set(SHARED_OPTIONS, "follow")
local RELEASE = 1 -- seconds for the last notes of an instrument that it sounds itself

--- A pattern does nothing on the frame of its end, so a file's last messages, such as the lifting of a pedal,
--- come this many seconds or beats before it.
local LAST_MESSAGES = 0.002

local wait = time.public.wait

---@class fermata.PatternOptions
---@field velocity? number Scales every note's.
---@field legato? number A note's length, as a part of its step.
---@field times? integer Cycles, or passes of a file. By default a pattern is endless, and a file plays once.
---@field name? string As an interval's.
---@field cycle? fermata.Time A bar by default.
---@field scale? number[] Whole numbers are then its degrees, from 1.
---@field seed? integer For `?` and `|`.
---@field follow? boolean A file takes the score's tempo in place of its own.

--- What a word does, given its event, its velocity and its length; or nil, and why it cannot be played.
---@alias fermata.Striker fun(event: fermata.MiniEvent, velocity: number, length: fermata.Duration)
---@alias fermata.Reader fun(word: string): fermata.Striker?, string?

---@param target fermata.Signal|function
---@param note? number
---@return function
local function striker(target, note)
  return function(event, velocity, length)
    if type(target) == "function" then
      time.public.task(target, event.value, length)
    else
      target:note(note, velocity, length)
    end
  end
end

--- The instruments among a table's values, in an order that is the same in every run.
---@param kit table
---@param names any[]
---@param takes_functions boolean
---@return fermata.Signal[]
local function instruments_of(kit, names, takes_functions)
  local instruments = {}
  for _, key in ipairs(names) do
    check.called("Pattern: what plays " .. check.show(key), kit[key])
    if performer.is_instrument(kit[key]) then
      instruments[#instruments + 1] = kit[key]
    elseif not (takes_functions and type(kit[key]) == "function") then
      check.fail("Pattern: what plays %s must be an instrument, got %s", check.show(key), check.show(kit[key]))
    end
  end
  return instruments
end

---@param target any
---@param scale? number[]
---@return fermata.Reader
---@return fermata.Signal[] instruments
local function reader_for(target, scale)
  check.called("Pattern: the target", target)
  local knob = performer.knob("Pattern", target)
  if knob then
    return function(word)
      local value = tonumber(word) and pitch.midi(word)
      return value and function()
        knob.set(value)
      end,
        ("%s takes numbers, got '%s'"):format(knob.name, word)
    end, {}
  elseif type(target) == "function" then
    return function()
      return striker(target)
    end, {}
  elseif performer.is_instrument(target) then
    return function(word)
      local degree = scale and word:find "^%-?%d%d?%d?$" and tonumber(word)
      local note = degree and harmony.public.degree(scale, degree) or pitch.midi(word)
      return (note or word == "x") and striker(target, note) or nil,
        ("'%s' is no note; write such as c4, eb3 or 60, or x for the instrument's own"):format(word)
    end, { target }
  elseif type(target) ~= "table" or getmetatable(target) or #check.keys(target) == 0 then
    local kinds = "an instrument, a table of them by word, a function, a control or a capitalised property"
    check.fail("Pattern: the target must be %s, got %s", kinds, check.show(target))
  end
  local words = check.keys(target)
  return function(word)
    if target[word] then
      return striker(target[word])
    end
    return nil, ("nothing plays '%s'%s"):format(word, check.hint(word, words))
  end,
    instruments_of(target, words, true)
end

---@param target any
---@param text any
---@param options fermata.PatternOptions
---@return fermata.Signal[] instruments
---@return fermata.Duration pass How long one lasts.
---@return fun(cycle: integer) play Up to its end.
local function from_text(target, text, options)
  local pattern, cycle = mini.new("Pattern", text, options.seed), options.cycle or duration.public.bars(1)
  cycle = duration.check_positive("Pattern: cycle", cycle)
  local read, instruments = reader_for(target, options.scale)
  pattern:check_words(function(word)
    local action, problem = read(word)
    return not action and problem or nil
  end)
  local function understand(value)
    local word, tail = value:match "^([^:]*):?(.*)$"
    local action, problem = read(word)
    local accent = (
      tail == ""
      or type(target) == "function"
      or type(target) == "table" and type(target[word]) == "function"
    )
        and 1
      or check.number(("Pattern: the velocity in '%s'"):format(value), tonumber(tail) or tail, 0, 1)
    return action or check.fail("Pattern: %s", problem), accent
  end
  for _, event in ipairs(pattern:events(0, 4)) do
    understand(event.value)
  end
  return instruments,
    cycle,
    function(number)
      local at = number
      for _, event in ipairs(pattern:cycle(number)) do
        if event.start > at then
          wait(cycle * (event.start - at))
          at = event.start
        end
        local action, accent = understand(event.value)
        action(event, accent * (options.velocity or 1), cycle * ((event.stop - at) * (options.legato or 1)))
      end
      wait(cycle * (number + 1 - at))
    end
end

---@param out fermata.Signal
---@param event table
---@param channel? integer
local function pass_on(out, event, channel)
  local method, key = out[event.kind == "control" and "cc" or event.kind], event.number or event.pitch
  if key and event.value then
    method(out, key, event.value, channel)
  else
    method(out, key or event.value, channel)
  end
end

--- What one instrument has to play of a file. Times are in the file's seconds, or in its beats.
---@class fermata.FilePart
---@field notes fermata.WrittenKey[]
---@field events table[] The file's, with `at`.

--- A step is done at its time. `one` is a second or a beat.
---@alias fermata.FileStep { at: number, act: fun(one: fermata.Duration), is_message: boolean? }

--- A MidiOut gets the file as it is written: pedals and modes are its receiver's to obey.
---@param steps fermata.FileStep[]
---@param out fermata.Signal
---@param part fermata.FilePart
---@param keeps_channels boolean
local function add_messages(steps, out, part, keeps_channels)
  for _, event in ipairs(part.events) do
    local function act()
      pass_on(out, event, keeps_channels and event.channel or nil)
    end
    steps[#steps + 1] = { at = event.at, act = act, is_message = true }
  end
  for _, key in ipairs(part.notes) do
    local function act(one)
      out:note { key.pitch, key.velocity, one * (key.to - key.from), channel = keeps_channels and key.channel or nil }
    end
    steps[#steps + 1] = { at = key.from, act = act }
  end
end

---@param steps fermata.FileStep[]
---@param player fermata.Signal
---@param part fermata.FilePart
---@param ending number Where the pedals are lifted.
local function add_notes(steps, player, part, ending)
  local controls, groups = {}, instrument.groups()
  for _, event in ipairs(part.events) do
    controls[#controls + 1] = event.kind == "control" and event or nil
  end
  for channel = 1, 16 do
    controls[#controls + 1] = { at = ending, channel = channel, number = keys.RESET, value = 0 }
  end
  for _, each in ipairs(playback.run(part.notes, controls, keys.is_mono(player))) do
    local function act(one)
      if each.key then
        local length = one * ((each.to or each.key.to) - each.from)
        instrument.start(player, groups[each.channel], each.key.pitch, each.key.velocity, length)
      else
        instrument.silence(player, groups[each.channel])
      end
    end
    steps[#steps + 1] = { at = each.from, act = act, is_message = not each.key }
  end
end

---@param target any
---@param file fermata.MidiFile
---@param options fermata.PatternOptions
---@return fermata.Signal[] instruments
---@return fermata.Duration pass
---@return function play
local function from_file(target, file, options)
  local by_channel, channels = type(target) == "table" and target or nil, {}
  for channel = 1, 16 do
    channels[#channels + 1] = by_channel and by_channel[channel] and channel or nil
  end
  if #channels == 0 and not performer.is_instrument(target) then
    check.fail("Pattern: a MIDI file needs an instrument, or a table of them by channel, got %s", check.show(target))
  end
  local unit, span, ending = "time", "duration", file.length
  if options.follow then
    unit, span, ending = "beat", "beats", file.beats
  end
  local players, parts, steps = by_channel and instruments_of(by_channel, channels, false) or { target }, {}, {}
  for _, player in ipairs(players) do
    parts[player] = { notes = {}, events = {} }
  end
  for _, list in ipairs { file.events, file.notes } do
    for _, item in ipairs(list) do
      local part, at = parts[not by_channel and target or by_channel[item.channel]], item[unit]
      if part and item.kind then
        table.insert(part.events, setmetatable({ at = at }, { __index = item }))
      elseif part then
        table.insert(part.notes, {
          channel = item.channel,
          pitch = item.pitch,
          velocity = item.velocity * (options.velocity or 1),
          from = at,
          to = at + item[span] * (options.legato or 1),
          is_paired = true,
        })
      end
    end
  end
  for _, player in ipairs(players) do
    if parts[player] and core.props(player).label == "MidiOut" then
      add_messages(steps, player, parts[player], not by_channel)
    elseif parts[player] then
      add_notes(steps, player, parts[player], ending)
    end
    parts[player] = nil -- it may stand for several channels
  end
  for _, step in ipairs(steps) do
    step.at = step.is_message and math.min(step.at, math.max(ending - LAST_MESSAGES, 0)) or step.at
  end
  require("fermata.music.midi_file").sort(steps, "at")
  local one = options.follow and duration.public.beats(1) or duration.of(1)
  return players,
    one * ending,
    function()
      local at = 0
      for _, step in ipairs(steps) do
        if step.at > at then
          wait(one * (step.at - at))
          at = step.at
        end
        step.act(one)
      end
      wait(one * math.max(ending - at, 0))
    end
end

local public = {}

--- A process that plays mini-notation, one cycle a bar, or a MidiFile. The target is an instrument, a table of
--- them by word or by MIDI channel, a function, a control or a capitalised property. It sounds any instrument that
--- sounds nowhere else.
---@param target any
---@param source string|fermata.Mini|fermata.MidiFile
---@param options? fermata.PatternOptions
---@return fermata.Signal
function public.Pattern(target, source, options)
  local is_file = type(source) == "table" and (getmetatable(source) or {}).__name == "fermata.MidiFile"
  options = options or {}
  check.fields("Pattern", options, is_file and FILE_OPTIONS or TEXT_OPTIONS, "option")
  check.number("Pattern: velocity", options.velocity or 1, 0)
  check.number("Pattern: legato", options.legato or 1, 0, 1000)
  local times = options.times or is_file and 1 or math.huge
  times = times ~= math.huge and check.integer("Pattern: times", times, 0) or nil
  local instruments, pass, play = (is_file and from_file or from_text)(target, source, options)
  local fields = { name = options.name, duration = times and pass * times, release = times and RELEASE }
  return performer.new("Pattern", fields, instruments, function()
    local t = task.current() --[[@as fermata.Task]]
    local passed = math.min(math.max(task.periods_behind(t, pass) - MOST_CAUGHT_UP, 0), times or math.maxinteger)
    if passed > 0 then
      wait(pass * passed)
    end
    for number = passed, (times or math.maxinteger) - 1 do
      play(number)
    end
  end)
end

return { public = public }
