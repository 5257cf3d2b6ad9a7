--- Starting and stopping things in a score that is loading or playing.
local check = require "fermata.check"
local clock = require "fermata.live.clock"
local core = require "fermata.native"
local duration = require "fermata.duration"
local interval = require "fermata.score.interval"
local session = require "fermata.session"
local task = require "fermata.live.task"
local time = require "fermata.live.time"

local CROSSFADE = duration.of(0.02)

local playing = { public = {} }

--- Adds to what sounds, from now.
---@param what any
---@return fermata.Signal
function playing.play(what)
  local content, current = interval.process("play", 1, what), session.current
  if current.loading then
    table.insert(current.played, { content = content, given = what, from_script = true })
    return content
  end
  task.soon("play", function(t)
    local timing = t.gentle and { fade_in = duration.of(0.005) } or nil
    if not task.is_behind(t) then
      t.conductor.editor:add {
        content = content,
        given = what,
        timing = timing,
        from_script = t.from_script,
        by_task = true,
      }
    end
  end)
  return content
end

--- Stops what was given to `play`, what plays under a name, a named interval, or a task.
---@param what fermata.Signal|fermata.Handle|string|function
function playing.public.stop(what)
  if getmetatable(what) == time.Handle then
    what:stop()
    return
  elseif not core.props(what) and type(what) ~= "string" and type(what) ~= "function" then
    check.fail("stop needs a signal that was played, a name or a task, got %s", check.show(what))
  end
  task.soon("stop", function(t)
    local editor, found = t.conductor.editor, false
    for _, part in ipairs(editor.parts) do
      if part.content == what or part.given == what or part.name == what then
        editor:stop(part)
        found = true
      end
    end
    local name = type(what) == "string" and what
      or core.props(what) and core.props(what).passage and core.props(what).name
    if editor.upcoming and editor.upcoming[name or false] then
      editor.upcoming[name], found = nil, true
    end
    if not found and name and t.conductor.engine:key("/" .. name .. "/trigger") then
      task.act(t, "set", "/" .. name .. "/trigger")
    elseif not found and type(what) == "string" then
      check.fail("stop: nothing plays under the name '%s'", what)
    end
  end)
end

--- Stops all that sounds, and every task but the one that calls this. Listeners set by `on` stay.
function playing.public.hush()
  task.soon("hush", function(t)
    local editor = t.conductor.editor
    editor.upcoming = nil
    for _, part in ipairs(editor.parts) do
      if not part.keeps_open and part.label ~= "wait_for" then
        editor:stop(part)
      end
    end
    editor:stop_tasks(function(_, owner)
      return owner.thread and owner ~= t
    end)
  end)
end

--- The names under which something plays, or is about to.
---@param editor fermata.Editor
---@return table<string, boolean>
local function layers_of(editor)
  local names = check.set(editor.upcoming or {})
  for _, part in ipairs(editor.parts) do
    if part.name and not part.over then
      names[part.name] = true
    end
  end
  return names
end

--- Replaces what plays under a name, at the next bar line, with a crossfade. Without `what` it stops.
---@param name string
---@param what? any A signal, an interval, a pattern or a function.
---@return fermata.Signal?
function playing.public.live(name, what)
  check.text("live: the name", name)
  local content = what ~= nil and interval.process("live", 2, what) or nil
  local wish = { content = content, name = name, label = "live" }
  local place = not content and check.place(core.where())
  task.soon("live", function(caller)
    local editor = caller.conductor.editor
    local layers = place and layers_of(editor)
    if layers and not layers[name] then
      local text = "%slive: nothing plays under the name '%s', so nothing stops%s"
      caller.conductor.running:report(text:format(place, name, check.hint(name, check.keys(layers))))
    end
    editor.upcoming = editor.upcoming or {}
    editor.upcoming[name] = wish
    task.fork(caller, function()
      local t = task.current() --[[@as fermata.Task]]
      if task.is_behind(t) then -- of all that it asks for on its way to the present, only the last is planned
        local c = t.instance.clock
        time.public.wait((task.frame(t) - clock.frame(c, t)) / c.rate * c.speed)
      end
      time.public.align(duration.public.bars(1))
      if not editor.upcoming or editor.upcoming[name] ~= wish then
        return
      end
      editor.upcoming[name], wish.timing = nil, { release = CROSSFADE }
      for _, part in ipairs(editor.parts) do
        if part.name == name and not part.over and not part.stopping then
          wish.timing.fade_in = CROSSFADE
          editor:stop(part)
        end
      end
      if content then
        editor:add(wish)
      end
    end, { gentle = true })
  end)
  return content
end

return playing
