--- Sound files with the flaws that recorders, pipes and broken copies leave.
local F = require "fermata"
local session = require "fermata.session"

local files = {}

--- `bytes` with `new` from the offset `at`, which counts from 0.
function files.put(bytes, at, new)
  return bytes:sub(1, at) .. new .. bytes:sub(at + #new + 1)
end

--- The offset just after the first `text`.
function files.after(bytes, text)
  return (select(2, bytes:find(text, 1, true)))
end

function files.chunk(name, body, order)
  return name .. string.pack((order or "<") .. "s4", body) .. ("\0"):rep(#body % 2)
end

--- A WAV file's bytes with one more chunk; or, with ">", an AIFF file's.
function files.with_chunk(bytes, name, body, order)
  bytes = bytes .. files.chunk(name, body, order)
  return files.put(bytes, 4, string.pack((order or "<") .. "I4", #bytes - 8))
end

--- The pages of an Ogg file.
function files.pages(bytes)
  local pages, at = {}, 1
  while at <= #bytes do
    local size = 27 + bytes:byte(at + 26)
    for segment = 1, bytes:byte(at + 26) do
      size = size + bytes:byte(at + 26 + segment)
    end
    pages[#pages + 1], at = bytes:sub(at, at + size - 1), at + size
  end
  return pages
end

--- An Ogg page with `new` from the offset `at`, and a checksum to match.
function files.restamped(page, at, new)
  page = files.put(files.put(page, at, new), 22, "\0\0\0\0")
  local sum = 0
  for index = 1, #page do
    sum = sum ~ page:byte(index) << 24
    for _ = 1, 8 do
      sum = (sum << 1 ~ (sum >> 31) * 0x04c11db7) & 0xffffffff
    end
  end
  return files.put(page, 22, string.pack("<I4", sum))
end

--- The bytes of a signal in the format that `name` ends in.
function files.encoded(folder, name, signal, options)
  local settings = { path = folder:file(name) }
  for key, value in pairs(options or {}) do
    settings[key] = value
  end
  F.render(signal, settings)
  return folder:read(name)
end

--- What `action` returns, and the warnings that it gives.
function files.warnings_of(action, ...)
  local own, warnings = session.new(), {}
  function own.tell(message)
    warnings[#warnings + 1] = message
  end
  local _ <close> = session.enter(own)
  return action(...), warnings
end

return files
