--- Opens the server: the page's files, who may ask for them, and the address to print.
local check = require "fermata.check"
local core = require "fermata.native"
local modules = require "fermata.modules"

local TYPES = { html = "text/html", css = "text/css", js = "text/javascript", svg = "image/svg+xml" }

---@param path string
---@param size? integer
---@return string
local function read(path, size)
  local file <close>, problem = io.open(path, "rb")
  return file and file:read(size or "a") or error(("--web: cannot read %s"):format(problem or path), 0)
end

---@return { path: string, type: string, content: string }[]
local function page_files()
  local files, root = {}, modules.ROOT .. "web/page/"
  for _, folder in ipairs { "", "widgets/" } do
    for _, name in ipairs(core.list_folder(root .. folder)) do
      local kind = TYPES[name:match "%.(%a+)$"]
      files[#files + 1] = kind and { path = folder .. name, type = kind, content = read(root .. folder .. name) }
    end
  end
  return files
end

--- 96 random bits, in a form that can be typed on a phone.
---@return string
local function new_token()
  return (("%02x"):rep(12):format(read("/dev/urandom", 12):byte(1, 12)))
end

---@param path string
local function check_certificate(path)
  local content = read(path)
  if not content:find "BEGIN CERTIFICATE" or not content:find "PRIVATE KEY" then
    error(("--certificate: '%s' must hold a certificate and its key, as from: cat cert.pem key.pem"):format(path), 0)
  end
end

--- The names that a request may use, and those of them that are printed.
---@param listen string?
---@param address string
---@return string[] hosts
---@return string[] shown
local function names_of(listen, address)
  if not listen then
    return { "127.0.0.1", "localhost" }, { "127.0.0.1" }
  end
  local name, addresses = core.this_machine()
  local hosts, shown = { listen, address, "localhost", name, name .. ".local" }, {}
  for _, each in ipairs(address == "0.0.0.0" and addresses or {}) do
    hosts[#hosts + 1], shown[#shown + 1] = each, not each:find "^127%." and each or nil
  end
  return hosts, shown[1] and shown or { address == "0.0.0.0" and "127.0.0.1" or listen }
end

local site = {}

---@param options { web: integer, listen: string?, certificate: string? }
---@return any server
---@return string[] addresses
function site.open(options)
  local address, problem = core.ipv4_of(options.listen or "127.0.0.1")
  if not address then
    error(
      ("--listen: the page needs an IPv4 address of this machine, got %s: %s"):format(
        check.show(options.listen),
        problem
      ),
      0
    )
  elseif options.certificate then
    check_certificate(options.certificate)
  end
  local root, hosts, shown = options.listen and "/" .. new_token() .. "/" or "/", names_of(options.listen, address)
  local server, port = core.web {
    address = address,
    port = options.web,
    certificate = options.certificate,
    root = root,
    hosts = hosts,
    files = page_files(),
  }
  if not server then
    local reason = port --[[@as string]]
    local hint = reason:find "in use" and "; choose another port, or 0 for any that is free" or ""
    error(("--web: cannot serve on port %d of %s: %s%s"):format(options.web, address, reason, hint), 0)
  end
  for index, host in ipairs(shown) do
    shown[index] = ("%s://%s:%d%s"):format(options.certificate and "https" or "http", host, port, root)
  end
  return server, shown
end

return site
