local F = require "fermata"
local catalogue = require "fermata.reference.catalogue"
local reference = require "fermata.reference"
local shell = require "spec.support.shell"
local stubs = require "fermata.reference.stubs"

local function has(text, part)
  assert.is_truthy(text:find(part, 1, true), ("%q lacks %q"):format(text:sub(1, 2000), part))
end

local function read(path)
  local file <close> = assert(io.open(path))
  return file:read "a"
end

describe("help", function()
  it("describes every public name", function()
    for name in pairs(F) do
      has(reference.text(name), name)
      has(reference.text(), " " .. name)
      assert.is_true(#catalogue.entry(name).doc > 10, name .. " has no description")
    end
  end)

  it("shows a unit's parameters, with units and defaults", function()
    local text = reference.text "Ladder"
    has(text, "input >> Ladder(cutoff, resonance, drive, mode)")
    has(text, "Corner frequency. (20 to 20000 Hz; default 1000)")
    has(text, '"lowpass", "highpass"; default "lowpass"')
  end)

  it("reads the comment above a function in Lua", function()
    has(reference.text "Sound", "Sound(path)\n\n  A sound file")
    has(reference.text "Automation", "moves the target")
  end)

  it("knows every method of streams, the fields of a widget, and the operators of Analysis", function()
    for name in pairs(require "fermata.signal.stream") do
      assert.is_true(name:find "^__" ~= nil or catalogue.entry(":" .. name) ~= nil, name)
    end
    has(reference.text "Slider", "on_change")
    has(reference.text "operators", " mfcc ")
    has(reference.text "yin", 'Analysis "yin"')
    has(reference.text "scale", 'Analysis "scale"')
    has(reference.text "scale", "scale(root")
  end)

  it("says what takes a field", function()
    has(reference.text "trigger", "`trigger` is taken by: Choice Interval")
    has(reference.text "trigger", "It ends when this holds.")
  end)

  it("takes a function or a signal", function()
    assert.are.equal(reference.text "Saw", reference.text(F.Saw))
    has(reference.text(F.Saw(55)), "frequency = 55")
    has(reference.text(F.Saw(55)), reference.text "Saw")
    has(reference.text(F.Group()), ":start :stop")
    has(select(2, reference.text(42)), "no help for 42")
  end)

  it("names only methods and fields that exist", function()
    for _, name in ipairs(catalogue.all()) do
      assert.is_not_nil(F[name] or F.Sampler()[name:sub(2)])
    end
    for _, row in ipairs(catalogue.entry("Loop").rows) do
      local _, problem = pcall(F.Loop, { F.Silence(1), [row.name] = 1 })
      assert.is_nil(tostring(problem):find "unknown field", row.name)
    end
  end)

  it("is a command, which offers the nearest spelling", function()
    local folder <close> = shell.folder()
    assert.are.same({ reference.text ":cut" .. "\n", 0 }, { folder:fermata "help cut" })
    assert.are.same(
      { "fermata: there is no help for \"Laddr\"; did you mean 'Ladder'?\n", 2 },
      { folder:fermata "help Laddr" }
    )
    has(folder:fermata "help", "Units\n")
  end)
end)

describe("the stubs", function()
  it("are Lua that declares every name, and every type that it mentions", function()
    local text = stubs.all()
    local globals = {}
    local module = assert(load(text, "stubs", "t", globals))()
    for name, value in pairs(F) do
      assert.is_true(type(value) ~= "function" or module[name] ~= nil and module[name] == globals[name], name)
    end
    for name in text:gmatch "[ |<(](fermata%.%u[%w_]*)" do
      assert.is_truthy(text:find("@class " .. name .. "%f[%W]") or text:find("@alias " .. name .. "%f[%W]"), name)
    end
  end)
end)

describe("docs/reference", function()
  it("is current for the units", function()
    local advice = "run `make reference`"
    assert.is_true(require("fermata.reference.pages").all()["units.md"] == read "docs/reference/units.md", advice)
    local committed = read "docs/reference/editor/fermata.lua"
    for _, name in ipairs(catalogue.all()) do
      local entry = catalogue.entry(name)
      assert.is_truthy(entry.topic ~= "units" or committed:find(stubs.of(entry), 1, true), name .. ": " .. advice)
    end
  end)
end)
