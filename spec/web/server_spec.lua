-- Who may reach the page, and what they may send: over real sockets, to servers that are started here.
local shell = require "spec.support.shell"
local socket = require "socket"
local web = require "spec.support.web"

local SCORE = [[
Slider "level"
Label { name = "sign", value = "calm" }
Menu { name = "mood", "calm", "storm" }
TextField "say"
Piano "keys"
Control "/pedal"
return Interval { name = "all", Sine(440, 0.1) }]]

local LOOPBACK = { "0100007F", "0100007F" } -- the gate, and CivetWeb behind it

--- The addresses, in hexadecimal, at which a site's process listens for TCP.
local function bound_addresses(site)
  local found, own = {}, shell.run(("ls -l /proc/%s/fd"):format(site.id))
  for line in shell.run("cat /proc/net/tcp /proc/net/tcp6"):gmatch "[^\n]+" do
    local address, inode = line:match("^%s*%d+: (%x+):%x+ %S+ 0A" .. ("%s+%S+"):rep(5) .. "%s+(%d+)")
    found[#found + 1] = inode and own:find("socket:[" .. inode .. "]", 1, true) and address or nil
  end
  return found
end

describe("the server of --web #threads", function()
  local site

  lazy_setup(function()
    site = web.play(SCORE, "--journal journal")
  end)

  lazy_teardown(function()
    site:__close()
  end)

  it("listens on loopback alone", function()
    assert.are.equal(("http://127.0.0.1:%d/"):format(site.port), site.url)
    assert.are.same(LOOPBACK, bound_addresses(site))
  end)

  it("serves each file of the page, which may load nothing from elsewhere", function()
    local status, body, head = site:get "/"
    assert.are.equal(200, status)
    assert.matches("<title>fermata</title>", body)
    assert.matches("Content%-Security%-Policy: default%-src 'self';.*frame%-ancestors 'none'", head)
    for path in shell.run("cd lua/fermata/web/page && find . -type f"):gmatch "%.(/[^\n]+)" do
      local file <close> = assert(io.open("lua/fermata/web/page" .. path))
      local content = file:read "a"
      assert.are.equal(content, (select(2, site:get(path))), path)
      assert.is_nil(content:gsub("http://www.w3.org/2000/svg", ""):match "https?://", path)
      assert.is_nil(content:match "innerHTML" or content:match "%f[%w]eval%(", path)
    end
  end)

  it("serves no other file", function()
    for _, path in ipairs {
      "/piece.lua",
      "/journal",
      "/../site.lua",
      "/%2e%2e/site.lua",
      "/widgets/../../site.lua",
      "/..%2fsite.lua",
      "/widgets/",
      "/" .. site.folder:file "piece.lua",
    } do
      local status, body = site:get(path)
      assert.are.same({ 404, "404 Not Found" }, { status, body }, path)
    end
    for _, method in ipairs { "POST", "PUT", "DELETE" } do
      assert.are.equal(405, (site:get("/main.js", { ["Content-Length"] = 0 }, method)))
    end
  end)

  it("refuses a foreign Host or Origin", function()
    local own = "127.0.0.1:" .. site.port
    for _, headers in ipairs {
      { Host = "other.invalid:" .. site.port },
      { Host = "localhost.other.invalid" },
      { Host = "localhost:1; script-src *" },
      { Host = "other.invalid", Origin = "http://other.invalid" },
      { Origin = "http://other.invalid" },
      { Origin = "http://" .. own .. "0" },
      { Origin = "https://" .. own },
      { Origin = "null" },
    } do
      assert.are.equal(403, (site:get("/", headers)))
      assert.are.same({ nil, 403 }, { site:connect(headers) })
    end
    local client <close> = assert(site:connect { Host = "localhost:8", Origin = "http://localhost:8" }) -- a tunnel
    assert.are.equal("piece", client:await("hello").title)
  end)

  it("lets a page set widgets and declared controls, and nothing else", function()
    local client <close> = site:connect()
    local code = 'io.open("ran", "w"):close()'
    client:await "tiles"
    for _, message in ipairs {
      { "set", "/fermata/eval", code },
      { "set", "/fermata/reload", code },
      { "set", "/widgets/add", "Slider", "x" },
      { "set", "/all/gain", 0 },
      { "set", "/unknown", 1 },
      { "set", "/sign", "defaced" },
      { "set", "/mood", "hail" },
      { "set", "/level", "loud" },
      { "set", "/level", 1, 2 },
      { "set", "/say", ("x"):rep(1025) },
      { "set", "/keys", 128, 1 },
      { "set", "/keys/gate", 1 },
      { "set", 1 },
      { "fire", "x" },
      { "eval", code },
      { "close" },
    } do
      client:send(table.unpack(message))
    end
    for _, text in ipairs { code, "", '["set","/level",1e999]', '["set","/say","a\\nb"]', ("["):rep(4000) } do
      client:frame(text)
    end
    client:send("set", "/say", code)
    client:send("set", "/pedal", 1)
    site:await_input "/pedal 1"
    assert.are.same({ '/say "io.open(\\"ran\\", \\"w\\"):close()"', "/pedal 1" }, site:inputs())
    assert.is_nil(site.folder:read "ran")
  end)

  it("takes a message of 4,096 bytes, even in pieces, and drops a browser that sends more", function()
    local client <close> = site:connect()
    local message = '["set","/level",0.125]'
    client:frame(message, 0x01)
    client:frame((" "):rep(4096 - #message), 0x80)
    client:await_value("/level", 0.125)
    client:frame('["set","/level",0.375]' .. (" "):rep(4096 - #message))
    client:await_value("/level", 0.375)
    client:frame('["set","/level",0.875]' .. (" "):rep(4097 - #message))
    assert.is_true(client:is_dropped())

    local pieces <close> = site:connect()
    pieces:frame((" "):rep(4000), 0x01)
    pieces:frame((" "):rep(4000), 0x00)
    assert.is_true(pieces:is_dropped())

    for _, length in ipairs { (">BI2"):pack(254, 60000), (">BI8"):pack(255, 1 << 24) } do
      local announced <close> = site:connect()
      announced:await "hello"
      announced.connection:send("\x81" .. length) -- it is refused before any of it has come
      assert.is_true(announced:is_dropped())
    end

    local binary <close> = site:connect()
    binary:frame('["set","/level",0.875]', 0x82)
    assert.is_true(binary:is_dropped())
    assert.is_nil(site.folder:read("journal"):find("0.875", 1, true))
  end)

  it("slows a flood to 2,000 messages a second, and loses none", function()
    local client <close> = site:connect()
    local before, began = #site:inputs(), socket.gettime()
    for count = 1, 1500 do
      client:send("set", "/level", count / 1500)
    end
    client:await_value("/level", 1)
    assert.is_true(socket.gettime() - began > (1500 - 500) / 2000 - 0.01) -- 500 may come at once
    site:await_input "/level 1"
    assert.are.equal(1500, #site:inputs() - before)
  end)

  it("takes 16 browsers, and another once one has left", function()
    local clients = { site:connect() }
    clients[1]:await_company(1)
    for index = 2, 16 do
      clients[index] = site:connect()
      clients[index]:await "hello"
    end
    local extra <close> = site:connect()
    assert.are.same({ nil, (">I2"):pack(1013) }, { extra:receive() })
    table.remove(clients):__close()
    clients[1]:await_company(15)
    clients[16] = site:connect()
    assert.are.equal(48000, clients[16]:await("hello").rate)
    for _, client in ipairs(clients) do
      client:__close()
    end
  end)

  it("says what to do when its port is taken", function()
    local output, status = site.folder:fermata(("play piece.lua --device null --web %d"):format(site.port))
    assert.are.equal(1, status)
    assert.matches("cannot serve on port %d+ of 127.0.0.1: .*choose another port", output)
  end)
end)

describe("--web with --listen", function()
  it("asks for the token of its address, which is new each time", function()
    local site <close> = web.play(SCORE, "--listen 127.0.0.1")
    local other <close> = web.play(SCORE, "--listen 127.0.0.1")
    assert.matches("^/" .. ("%x"):rep(24) .. "/$", site.root)
    assert.are_not.equal(site.root, other.root)
    for _, root in ipairs { "/", other.root, site.root:sub(1, -3) .. "/", site.root .. "../" } do
      assert.are.equal(403, (site:get(root)), root)
      assert.are.equal(403, (site:get(root .. "main.js")))
      assert.are.same({ nil, 403 }, { site:connect({}, root .. "socket") })
    end
    assert.are.equal(200, (site:get(site.root)))
    assert.are.equal(200, (site:get(site.root:sub(1, -2) .. "/main.js")))
    assert.are.equal(403, (site:get(site.root, { Host = "other.invalid" })))
    local client <close> = site:connect()
    assert.are.equal("piece", client:await("hello").title)
  end)
end)

describe("--certificate", function()
  it("serves the page and its socket over TLS, and goes on after what is not TLS #threads", function()
    local keys <close> = web.certificate()
    local site <close> = web.play(SCORE, "--journal journal --certificate " .. keys:file "page.pem")
    local function exchange(request, option)
      keys:write("request", request)
      local line =
        "timeout 20 openssl s_client -quiet -verify_return_error -CAfile cert.pem %s -connect %s:%d < request"
      return keys:run(line:format(option or "", site.host, site.port))
    end
    local get = "GET %s HTTP/1.1\r\nHost: 127.0.0.1\r\n%s\r\n"
    assert.matches("^https://127.0.0.1:", site.url)
    assert.are.same(LOOPBACK, bound_addresses(site))
    assert.is_nil((site:get "/"))
    assert.matches("200 OK.*<title>fermata</title>.*</html>", (exchange(get:format("/", ""))))
    assert.matches("403 Forbidden", (exchange(get:format("/", "Origin: http://127.0.0.1\r\n"))))
    assert.matches("protocol version", (exchange(get:format("/", ""), "-tls1_1 -cipher DEFAULT@SECLEVEL=0")))

    local upgrade =
      "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAA\r\n"
    local frames = web.frame_of '["set","/level",0.5]' .. web.frame_of("", 0x88)
    assert.matches("101 Switching", (exchange(get:format("/socket", upgrade) .. frames)))
    site:await_input "/level 0.5"
  end)

  it("is refused without --web, or without a certificate and its key", function()
    local folder <close> = shell.folder { ["a.lua"] = SCORE, ["notes.pem"] = "notes" }
    folder:write("bad.pem", "-----BEGIN CERTIFICATE-----\n-----BEGIN PRIVATE KEY-----\n")
    for arguments, message in pairs {
      ["--certificate notes.pem"] = "give that too",
      ["--web 0 --certificate absent.pem"] = "cannot read absent.pem",
      ["--web 0 --certificate notes.pem"] = "must hold a certificate and its key",
      ["--web 0 --certificate bad.pem"] = "bad.pem",
    } do
      local output, status = folder:fermata("play a.lua --device null --duration 0.1 " .. arguments)
      assert.are.equal(1, status, output)
      assert.matches(message, output, 1, true)
    end
  end)
end)

describe("a browser that has stalled #unsanitized", function()
  it("holds up neither the audio thread nor another browser, and is dropped", function()
    local score = [[Slider "level"
      local wide = Noise(0.1)
      for _ = 1, 4 do wide = wide | wide end
      for _ = 1, 4 do Display(wide, "signal") end
      return Sine(440, 0.1)]]
    local site <close> = web.play(score, "", "LD_PRELOAD='" .. shell.BUILD .. "/lib/audit.so'")
    local stalled <close> = site:connect()
    local client <close> = site:connect()
    stalled:send("listen", 1)
    client:await_company(2)
    local answers = 0
    while client.company == 2 do
      answers = answers + 1
      assert.is_true(answers < 2000, "it was never dropped")
      client:send("set", "/level", answers / 2048)
      client:await_value("/level", answers / 2048)
    end
    assert.is_true(answers > 3, answers)
    site:stop()
    assert.matches("audit: %d%d+ pulls, 0 violations", site:log())
  end)
end)
