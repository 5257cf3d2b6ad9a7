--- A running `fermata play --web`, and plain HTTP and WebSocket clients for it.
local json = require "dkjson"
local lfs = require "lfs"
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

--- A folder with cert.pem and page.pem, made as the manual says.
function web.certificate()
  local folder = shell.folder()
  local output, status = folder:run [[
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 365 \
  -subj /CN=fermata -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem &&
cat cert.pem key.pem > page.pem]]
  return assert(status == 0 and folder, output)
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
  self.port = math.tointeger(self.port)
  if not self.port then
    local _ <close> = self
    error("it did not start: " .. self:log(), 0)
  end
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

--- The inputs in the journal so far, each without its frame.
function Site:inputs()
  local lines = {}
  for line in self.folder:read("journal"):gmatch "%d+smp ([^\n]*)\n" do
    lines[#lines + 1] = line
  end
  return lines
end

--- Waits for an input that starts so, and is the journal's last.
function Site:await_input(start)
  local last
  local came = pcall(shell.await, function()
    last = table.remove(self:inputs()) or ""
    return last:sub(1, #start) == start
  end)
  return came or error(("the last input is '%s', not '%s'"):format(last, start), 2)
end

--- Sends code to the REPL, whose socket is `socket`; returns what it printed.
function Site:evaluate(code)
  shell.await(function()
    return lfs.attributes(self.folder:file "socket")
  end)
  self.folder:write("block", code)
  local output, status = self.folder:fermata "send --socket socket < block"
  return status == 0 and output or error(output, 2)
end

function Site:__close()
  self.folder:__close()
end

--- Sends a request; returns the status, the connection, and the headers.
function Site:request(path, headers, method)
  local connection, problem = socket.connect(self.host, self.port)
  if not connection then
    local state = shell.is_running(self.id) and "runs" or "has ended"
    error(("%s: %s. The player %s, and said:\n%s"):format(self.url, problem, state, self:log()), 2)
  end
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
function web.frame_of(payload, first)
  local size = #payload < 126 and (">B"):pack(128 + #payload) or (">BI2"):pack(254, #payload)
  return string.char(first or 0x81) .. size .. "\0\0\0\0" .. payload
end

function Client:frame(payload, first)
  return self.connection:send(web.frame_of(payload, first))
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
  if size >= 126 then
    local length = self.connection:receive(size == 126 and 2 or 8)
    size = length and (">I" .. #length):unpack(length)
  end
  local payload = size == 0 and "" or size and self.connection:receive(size)
  if not payload then
    return nil -- a drop may fall inside a frame
  elseif opcode == 8 then
    return nil, payload
  elseif opcode == 9 then
    self:frame(payload, 0x8A)
    return { type = "ping" }
  end
  local message = opcode == 1 and assert(json.decode(payload)) or { type = "stream", bytes = payload }
  for address, value in pairs(message.type == "values" and message.values or {}) do
    self.values[address] = value
  end
  self.company = message.type == "company" and message.count or self.company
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
  return self.values[address] == value
    or self:await("values", function()
      return self.values[address] == value
    end)
end

function Client:await_company(count)
  return self.company == count or self:await("company", function()
    return self.company == count
  end)
end

--- The first row of a display's next packet that `wanted` accepts, without its time.
function Client:await_row(feed, wanted)
  local row
  self:await("stream", function(message)
    local number, size = ("ff"):unpack(message.bytes)
    row = number == feed and { ("f"):rep(size):unpack(message.bytes, 13) }
    return row and table.remove(row) and (not wanted or wanted(row))
  end)
  return row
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
