local F = require "fermata"
local sound = require "spec.support.sound"

describe("packing", function()
  --- A random graph with shared parts, made twice: as signals, and as plain functions of the frame.
  local function random_graph(recipe, shared)
    local function build(step, voice)
      local kind, a, b = step.kind, step[1] and build(step[1], voice), step[2] and build(step[2], voice)
      local frequency, state = step.frequency + 37 * voice, 0
      local made = {
        sine = function()
          return F.Sine(frequency),
            function(frame)
              return math.sin(2 * math.pi * frequency * frame / 48000)
            end
        end,
        shared = function()
          return table.unpack(shared[(voice * step.stride) % #shared + 1])
        end,
        sum = function()
          return a[1] + b[1] + voice / 64,
            function(frame)
              return a[2](frame) + b[2](frame) + voice / 64
            end
        end,
        product = function()
          return a[1] * b[1], function(frame)
            return a[2](frame) * b[2](frame)
          end
        end,
        filter = function()
          return a[1] >> F.OnePole(frequency),
            function(frame)
              state = state + (1 - math.exp(-2 * math.pi * frequency / 48000)) * (a[2](frame) - state)
              return state
            end
        end,
        feedback = function()
          local last = F.Feedback()
          last.input = a[1] * 0.5 + last * 0.25
          return last.input,
            function(frame)
              state = a[2](frame) * 0.5 + state * 0.25
              return state
            end
        end,
      }
      local signal, formula = made[kind]()
      local known, value
      return {
        signal,
        function(frame)
          value, known = known == frame and value or formula(frame), frame
          return value
        end,
      }
    end
    return function(voice)
      return build(recipe, voice)
    end
  end

  local function random_recipe(depth)
    local kinds = depth == 0 and { "sine", "shared" } or { "sum", "product", "filter", "feedback" }
    local step = { kind = kinds[math.random(#kinds)], frequency = math.random(100, 3000), stride = math.random(0, 2) }
    for index = 1, depth == 0 and 0 or (step.kind == "sum" or step.kind == "product") and 2 or 1 do
      step[index] = random_recipe(math.random(0, depth - 1))
    end
    return step
  end

  it("leaves random graphs as their formulas say, at each lane width and block size", function()
    for seed = 1, 60 do
      math.randomseed(seed)
      local shared, voices, terms =
        { {
          F.Constant(0.5),
          function()
            return 0.5
          end,
        } }, {}, {}
      for _ = 1, 3 do
        local voice_of = random_graph(random_recipe(3), table.move(shared, 1, #shared, 1, {}))
        for voice = 1, math.random(1, 21) do
          voices[#voices + 1] = voice_of(voice)
          terms[#voices], shared[#shared + 1] = voices[#voices][1], math.random() < 0.3 and voices[#voices] or nil
        end
      end
      local expected = {}
      for frame = 0, 99 do
        expected[frame] = 0
        for _, voice in ipairs(voices) do
          expected[frame] = expected[frame] + voice[2](frame)
        end
      end
      local buffer = sound.at_any_block(F.Mix(terms), { duration = F.samples(100), lanes = 4 << seed % 3 })
      local samples = sound.list(buffer)
      sound.follows(samples, function(frame)
        return expected[frame]
      end, 2e-5 * math.max(1, sound.peak(samples)))
    end
  end)

  it("silences and names a unit that yields NaN, and its lane-mates go on", function()
    local good, all = 0, 0
    for voice = 1, 6 do
      local signal = (F.Sine(100 * voice) + (voice == 3 and -2 or 2)):sqrt() >> F.OnePole()
      good, all = voice ~= 3 and good + signal or good, all + signal
    end
    local buffer, _, report = sound.perform(all, { duration = 0.02 })
    assert.is_true(sound.difference(buffer, F.render(good, { duration = 0.02 })) < 1e-5)
    assert.are.equal(1, #report.faults)
    assert.matches("pack_spec.lua:%d+: sqrt gave NaN", report.faults[1])
  end)

  it("restarts a filter that one bad sample has poisoned", function()
    local clean, mixed = 0, 0
    for voice = 1, 6 do
      local burst = F.Buffer({ 1, voice == 3 and 1e30 or 1, 1 }):loop(1) + F.Silence()
      local signal = F.Sine(100 * voice) + burst * burst >> F.OnePole(5000)
      clean, mixed = voice ~= 3 and clean + signal or clean, mixed + signal
    end
    local rest = sound.samples(clean, 960)
    local heard = sound.list((sound.at_any_block(mixed, { duration = 0.02 })))
    assert.near(rest[30], heard[30], 1e-5)
    local third = sound.samples(F.Sine(300) >> F.OnePole(5000), 960)
    assert.near(rest[900] + third[900], heard[900], 1e-5)
  end)

  it("feeds back over one frame, in stereo too", function()
    local last = F.Feedback()
    last.input = (F.Buffer { 1 } | F.Buffer { 0, 4 }) + last * 0.5
    local buffer = sound.at_any_block(last, { duration = F.samples(4) })
    assert.are.same({ { 0, 1, 0.5, 0.25 }, { 0, 0, 4, 2 } }, { sound.list(buffer, 1), sound.list(buffer, 2) })
  end)
end)
