local osc = require "fermata.osc"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

describe("the OSC codec", function()
  it("writes the bytes that the specification gives", function()
    assert.are.equal(
      "/foo\0\0\0\0,iisff\0\0\0\0\3\xE8\xFF\xFF\xFF\xFFhello\0\0\0\x3F\x9D\xF3\xB6\x40\xB5\xB2\x2D",
      osc.message("/foo", { 1000, -1, "hello", 1.234, 5.678 })
    )
    assert.are.equal("#bundle\0\x83\xAA\x7E\x81\x80\0\0\0\0\0\0\8/a\0\0,\0\0\0", osc.bundle(1.5, { osc.message "/a" }))
  end)

  it("takes an empty blob, a colour and an array, which the specification allows", function()
    assert.are.equal("/b\0\0,bi\0\0\0\0\0\0\0\0\7", osc.message("/b", { "", 7 }, "bi"))
    assert.are.same({ "", 7 }, osc.decode(osc.message("/b", { "", 7 }, "bi"))[1].values)
    assert.are.same({ 0x01020304, 5, 6 }, osc.decode("/b\0\0,r[ii]\0\0\1\2\3\4\0\0\0\5\0\0\0\6")[1].values)
  end)

  it("reads back every type", function()
    local values = { 7, 1 << 40, 0.8, 1e300, "é", "a\0b", true, false }
    assert.are.same({ { address = "/a", values = values, types = "ihfdsbTF" } }, osc.decode(osc.message("/a", values)))
    assert.are.equal("df", osc.decode(osc.message("/a", { 1, 2 }, "df"))[1].types)
    assert.are.same({}, osc.decode("/a\0\0")[1].values)
    sound.refuses(function()
      osc.message("/a", { 1.5 }, "i")
    end, "osc_spec.lua:", "value 1 for /a must be of type 'i', got 1.5")
  end)

  it("gives each message of nested bundles its time, also after 2036", function()
    local a, late = osc.message "/a", 2200000000.25
    local messages = osc.decode(osc.bundle(nil, { a, osc.bundle(late, { a, osc.bundle(5, { a }) }) }))
    assert.are.same({ nil, late, late }, { messages[1].time, messages[2].time, messages[3].time })
  end)

  it("drops a damaged packet whole, and never fails", function()
    local packet = osc.bundle(9, { osc.message("/a/b", { 1, "text", "b\0lob", 2.5 }), osc.message("/c", { 1 << 40 }) })
    assert.is_nil(osc.decode(packet:sub(1, -2)))
    assert.is_nil(osc.decode "")
    math.randomseed(3)
    local dropped = 0
    for _ = 1, 5000 do
      local at = math.random(#packet)
      local damaged = packet:sub(1, at - 1) .. string.char(math.random(0, 255)) .. packet:sub(at + 1)
      dropped = dropped + (osc.decode(damaged) and 0 or 1)
    end
    assert.is_true(dropped > 1000 and dropped < 5000)
    for _ = 1, 20 do
      packet = osc.bundle(nil, { packet })
    end
    assert.is_nil(osc.decode(packet))
  end)
end)

describe("an address pattern", function()
  it("is matched segment by segment", function()
    for text, addresses in pairs {
      ["/*"] = { "/a", "/a/b" },
      ["/*/gain"] = { "/eq/gain", "/a/b/gain" },
      ["/v?"] = { "/vé", "/v/" },
      ["/v[1-3x]"] = { "/v2", "/v4" },
      ["/v[!1-3]"] = { "/v4", "/v2" },
      ["/v[a-]"] = { "/v-", "/vb" },
      ["/{a,ab}c"] = { "/abc", "/bc" },
      ["/a*b*c"] = { "/abbbc", "/ab/c" },
      ["//gain"] = { "/a/b/gain", "/again" },
      ["/a//c"] = { "/a/c", "/ab/c" },
      ["/a.b"] = { "/a.b", "/axb" },
    } do
      assert.is_true(osc.match(text, addresses[1]), text)
      assert.is_false(osc.match(text, addresses[2]), text)
    end
    assert.is_false(osc.match("/[a", "/a"))
    assert.is_false(osc.match("/" .. ("*a"):rep(100) .. "b", "/" .. ("a"):rep(200)))
  end)
end)

describe("an OSC socket", function()
  it("hears liblo's oscsend, on loopback alone", function()
    local receiver <close> = osc.listen(0)
    shell.run(("oscsend 127.0.0.1 %d /a/b ifsTNd 3 0.1 word 2.5"):format(receiver.port))
    local message = receiver:receive(5)
    assert.are.same({ "/a/b", { 3, 0.1, "word", true, 2.5 } }, { message.address, message.values })
    assert.is_near(osc.now(), message.arrived, 5)
    local table_of_sockets <close> = assert(io.open "/proc/net/udp")
    assert.is_truthy(table_of_sockets:read("a"):find((" 0100007F:%04X "):format(receiver.port)))
    sound.refuses(function()
      osc.listen(receiver.port)
    end, "port " .. receiver.port, "in use")
  end)

  it("sends at a time, in order, and loses nothing on closing #threads", function()
    local receiver <close> = osc.listen(0)
    local sender, start = osc.connect(receiver.port), osc.now()
    sender:send_packet(osc.message "/last", start + 500)
    sender:send_packet(osc.message "/second", start + 0.1)
    sender:send_packet(osc.message "/third", start + 0.1)
    sender:send_packet "rubbish"
    sender:send "/first"
    sender:close()
    local heard = {}
    for _ = 1, 4 do
      local message = receiver:receive(5)
      heard[#heard + 1], heard[message.address] = message.address, message.arrived
    end
    assert.are.equal("/first /second /third /last", table.concat(heard, " "))
    assert.is_true(heard["/second"] >= start + 0.0999)
    assert.are.equal(1, receiver.malformed)
    assert.is_nil(receiver:receive())
  end)
end)
