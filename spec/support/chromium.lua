--- Headless Chromium, driven through chromedriver.
local http = require "socket.http"
local json = require "dkjson"
local ltn12 = require "ltn12"
local mime = require "mime"
local shell = require "spec.support.shell"

local chromium = {}

local Browser = {}
Browser.__index = Browser

function Browser:call(path, body, method)
  local text, answer = body and json.encode(setmetatable(body, { __jsontype = "object" })) or "", {}
  local _, status = http.request {
    url = self.url .. path,
    method = method or body and "POST" or "GET",
    headers = { ["content-length"] = #text, ["content-type"] = "application/json" },
    source = ltn12.source.string(text),
    sink = ltn12.sink.table(answer),
  }
  assert(status == 200, ("%s: %s %s"):format(path, status, table.concat(answer):sub(1, 400)))
  return json.decode(table.concat(answer)).value
end

function chromium.open()
  local folder = shell.folder()
  folder:start(("env TMPDIR=%s chromedriver --port=0"):format(folder.path), "log")
  local port = shell.await(function()
    return (folder:read "log" or ""):match "successfully on port (%d+)"
  end, 60)
  local flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    .. "--disable-component-update --disable-sync --disable-dev-shm-usage --no-proxy-server --mute-audio "
    .. ("--user-data-dir=%s "):format(folder:file "profile")
    .. (shell.run "id -u" == "0\n" and "--no-sandbox" or "")
  local arguments = { "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1" }
  for flag in flags:gmatch "%S+" do
    arguments[#arguments + 1] = flag
  end
  local self = setmetatable({ folder = folder, url = "http://127.0.0.1:" .. port }, Browser)
  local wanted = {
    acceptInsecureCerts = true,
    ["goog:chromeOptions"] = { args = arguments },
    ["goog:loggingPrefs"] = { browser = "SEVERE" },
  }
  self.url = self.url .. "/session/" .. self:call("/session", { capabilities = { alwaysMatch = wanted } }).sessionId
  return self
end

function Browser:__close()
  pcall(self.call, self, "", nil, "DELETE")
  self.folder:__close()
end

function Browser:devtools(command, parameters)
  return self:call("/goog/cdp/execute", { cmd = command, params = parameters })
end

--- The value of a JavaScript expression, in which `$` is querySelector and `$$` gives a list.
function Browser:get(expression)
  local script = "const $ = (s) => document.querySelector(s), $$ = (s) => [...document.querySelectorAll(s)]; return "
  return self:call("/execute/sync", { script = script .. expression, args = {} })
end

--- Waits until an expression gives `wanted`, or anything true.
function Browser:await(expression, wanted)
  local got
  local happened = pcall(shell.await, function()
    got = self:get(expression)
    return wanted == nil and got and got ~= "" and got ~= 0 or wanted ~= nil and got == wanted
  end)
  return happened and got or error(("%s gives %s"):format(expression, json.encode(got)), 2)
end

function Browser:resize(width, height)
  local metrics = { width = width, height = height, deviceScaleFactor = 1, mobile = false }
  self:devtools("Emulation.setDeviceMetricsOverride", metrics)
end

--- Gives it the three sensors behind `devicemotion`. One with no reading is at rest.
function Browser:add_sensors(readings)
  for _, kind in ipairs { "accelerometer", "linear-acceleration", "gyroscope" } do
    local reading = { xyz = readings[kind] or { x = 0, y = 0, z = 0 } }
    self:devtools("Emulation.setSensorOverrideEnabled", { enabled = true, type = kind })
    self:devtools("Emulation.setSensorOverrideReadings", { type = kind, reading = reading })
  end
end

function Browser:visit(url, width, height)
  self:resize(width or 1200, height or 800)
  self:call("/url", { url = url })
  self:await("document.body.dataset.link", "open")
end

--- Opens another window and turns to it. Returns both handles, for `turn_to`.
function Browser:add_window()
  local first, second = self:call "/window", self:call("/window/new", { type = "window" }).handle
  self:turn_to(second)
  return first, second
end

function Browser:turn_to(handle)
  self:call("/window", { handle = handle })
end

--- A function from shares of an element, across and down, to a point of the page.
function Browser:points_of(selector)
  local box = self:await(("$(%q)?.clientWidth && $(%q).getBoundingClientRect().toJSON()"):format(selector, selector))
  return function(across, down)
    return { x = box.x + across * box.width, y = box.y + down * box.height }
  end
end

--- `kind` is "Pressed", "Moved" or "Released". `time`, in seconds, is what the page is told.
function Browser:mouse(kind, point, time)
  local event = { type = "mouse" .. kind, x = point.x, y = point.y, button = "left", clickCount = 1, timestamp = time }
  event.buttons = kind == "Released" and 0 or 1
  self:devtools("Input.dispatchMouseEvent", event)
end

--- Presses at the first pair of shares, and lets go at the last.
function Browser:drag(selector, ...)
  local at, shares = self:points_of(selector), { ... }
  for index = 1, #shares, 2 do
    self:mouse(index == 1 and "Pressed" or "Moved", at(shares[index], shares[index + 1]))
  end
  self:mouse("Released", at(shares[#shares - 1], shares[#shares]))
end

function Browser:click(selector)
  self:drag(selector, 0.5, 0.5)
end

--- `kind` is "Start", "Move" or "End"; the points are all the fingers that are down.
function Browser:touch(kind, points)
  for index, point in ipairs(points) do
    point.id = index
  end
  self:devtools("Input.dispatchTouchEvent", { type = "touch" .. kind, touchPoints = points })
end

chromium.KEYS = { enter = "\u{E007}", left = "\u{E012}", up = "\u{E013}", right = "\u{E014}", down = "\u{E015}" }

function Browser:type(selector, text)
  local _, id = next(self:call("/element", { using = "css selector", value = selector }))
  self:call(("/element/%s/value"):format(id), { text = text })
end

--- What the page has thrown or failed to load since the last call, but for its attempts to reconnect.
function Browser:errors()
  local messages = {}
  for _, entry in ipairs(self:call("/se/log", { type = "browser" })) do
    local is_attempt = entry.message:find "WebSocket connection to"
      or entry.message:find "CONNECTION_REFUSED"
      or entry.message:find "^%S+/%x+/ %- Failed to load"
    messages[#messages + 1] = not is_attempt and entry.message or nil
  end
  return messages
end

function Browser:screenshot(path)
  local file <close> = assert(io.open(path, "wb"))
  file:write((mime.unb64(self:call "/screenshot")))
end

return chromium
