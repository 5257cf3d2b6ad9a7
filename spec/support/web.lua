--- A running `fermata play --web`, and plain HTTP and WebSocket clients for it.
local json = require "dkjson"
local shell = require "spec.support.shell"
local socket = require "socket"

local web = {}

local Site = {}
Site.__index = Site

--- Plays a script in a folder of its own; keep the result in a to-be-closed variable.
function web.play(script, arguments, prefix)
  local folder = shell.folder { ["piece.lua"] = script }
  local site = setmetatable({ folder = folder }, Site)
  site:start(arguments, prefix)
  return site
end

function Site:start(arguments, prefix)
  local line = "env %s %s play piece.lua --device null --web %d %s"
  self.folder:write("log", "")
  self.id = self.folder:start(line:format(prefix or "", shell.FERMATA, self.port or 0, arguments or ""), "log")
  local _, url = pcall(shell.await, function()
    return self:log():match "The page is at (%S+)\n" or not shell.is_running(self.id)
  end)
  self.url = url
  self.host, self.port, self.root = tostring(url):match "//([^:]+):(%d+)(/.*)"
  self.port = math.tointeger(self.port) or self.folder:__close() or error("it did not start", 0)
end

function Site:log()
  return self.folder:read "log"
end

--- Ends it as Ctrl-C does, so that its files are complete.
function Site:stop()
  self.folder:stop(self.id, "TERM")
end

--- The values that the score has printed after a word, as lines.
function Site:printed(word)
  local lines = {}
  for line in ("\n" .. self:log()):gmatch("\n" .. word .. "\t([^\n]*)") do
    lines[#lines + 1] = line:gsub("\t", " ")
  end
  return lines
end

function Site:__close()
  self.folder:__close()
end

--- Sends a request; returns the status, the connection, and the headers.
function Site:request(path, headers, method)
  local connection = assert(socket.connect(self.host, self.port))
  local lines = { ("%s %s HTTP/1.1"):format(method or "GET", path) }
  headers = headers or {}
  headers.Host = headers.Host or self.host .. ":" .. self.port
  for name, value in pairs(headers) do
    lines[#lines + 1] = name .. ": " .. value
  end
  connection:settimeout(10)
  connection:setoption("tcp-nodelay", true)
  connection:send(table.concat(lines, "\r\n") .. "\r\n\r\n")
  local head = {}
  repeat
    head[#head + 1] = connection:receive "*l" or ""
  until head[#head] == ""
  return tonumber(head[1]:match " (%d+)"), connection, table.concat(head, "\n")
end

--- The status, the body and the headers.
function Site:get(path, headers, method)
  local status, connection, head = self:request(path, headers, method)
  local body, _, partial = connection:receive "*a"
  connection:close()
  return status, body or partial, head
end

local Client = {}
Client.__index = Client

--- A WebSocket; or nil, and the status.
function Site:connect(headers, path)
  headers = headers or {}
  headers.Upgrade, headers.Connection, headers["Sec-WebSocket-Version"] = "websocket", "Upgrade", "13"
  headers["Sec-WebSocket-Key"] = "AAAAAAAAAAAAAAAAAAAAAA=="
  local status, connection = self:request(path or self.root .. "socket", headers)
  if status ~= 101 then
    connection:close()
    return nil, status
  end
  return setmetatable({ connection = connection, values = {} }, Client)
end

--- The mask is all zeros, which changes nothing.
function Client:frame(payload, first)
  local size = #payload < 126 and (">B"):pack(128 + #payload) or (">BI2"):pack(254, #payload)
  return self.connection:send(string.char(first or 0x81) .. size .. "\0\0\0\0" .. payload)
end

function Client:send(...)
  return self:frame(json.encode { ... })
end

--- The next message: a table, with `bytes` if it is binary. Nil and the payload once it is closed.
function Client:receive()
  local head = self.connection:receive(2)
  if not head then
    return nil
  end
  local opcode, size = head:byte(1) & 15, head:byte(2)
  size = size < 126 and size or (size == 126 and ">I2" or ">I8"):unpack(self.connection:receive(size == 126 and 2 or 8))
  local payload = size > 0 and self.connection:receive(size) or ""
  if opcode == 8 then
    return nil, payload
  elseif opcode == 9 then
    self:frame(payload, 0x8A)
    return self:receive()
  end
  local message = opcode == 1 and assert(json.decode(payload)) or { type = "stream", bytes = payload }
  for address, value in pairs(message.type == "values" and message.values or {}) do
    self.values[address] = value
  end
  return message
end

--- The next message of a type that `wanted` accepts.
function Client:await(kind, wanted)
  local deadline = socket.gettime() + 15
  while socket.gettime() < deadline do
    local message = assert(self:receive(), "the socket has closed")
    if message.type == kind and (not wanted or wanted(message)) then
      return message
    end
  end
  error("no such " .. kind .. " came", 2)
end

function Client:await_value(address, value)
  return self.values[address] == value or self:await("values", function()
    return self.values[address] == value
  end)
end

--- Whether the server ends the connection within a few seconds.
function Client:is_dropped()
  local deadline = socket.gettime() + 8
  while self:receive() do
    if socket.gettime() > deadline then
      return false
    end
  end
  return true
end

function Client:__close()
  self.connection:close()
end

return web
