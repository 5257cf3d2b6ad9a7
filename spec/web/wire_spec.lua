local json = require "dkjson"
local wire = require "fermata.web.wire"

describe("a page's message", function()
  it("is a JSON list of numbers and text", function()
    assert.are.same({ "set", "/a", -1.5e-7, 60 }, wire.read ' [ "set","\\/a", -1.5e-7 ,60 ] ')
    assert.are.same({ 'é"\\🎹', "🎹" }, wire.read '["\\u00e9\\"\\\\\\ud83c\\udfb9","🎹"]')
  end)

  it("is nothing else", function()
    local texts = { "", "[]", "{}", '["a"', '["a",]', '["a"]x', "[[1]]", "[null]", "[1e999]", "[0x10]", '["a\\nb"]' }
    table.move({ '["\\u0000"]', '["\\ud83c"]', '["\xff"]', '["\\q"]' }, 1, 4, #texts + 1, texts)
    for _, text in ipairs(texts) do
      assert.is_nil(wire.read(text), text)
    end
  end)

  it("that is damaged is refused, or read as a JSON library reads it", function()
    local whole, read = '["set","/pad/x",0.25,-3e2,"\\u00e9\\""]', 0
    math.randomseed(8)
    for _ = 1, 3000 do
      local at = math.random(#whole)
      local text = whole:sub(1, at - 1) .. string.char(math.random(32, 126)) .. whole:sub(at + math.random(0, 2))
      if wire.read(text) then
        read = read + 1
        assert.are.same(json.decode(text), wire.read(text), text)
      end
    end
    assert.is_true(read > 300 and read < 2700, read)
  end)
end)

describe("a message to a page", function()
  it("is JSON, and valid UTF-8 whatever bytes a score has given", function()
    local message = { type = "x", list = { 1, 'a"\n', { b = true } }, none = {} }
    assert.are.same(message, (json.decode(wire.write(message))))
    assert.are.same({ "café" }, (json.decode(wire.write { "caf\xe9" })))
    assert.are.equal("[null,null]", wire.write { 0 / 0, math.huge })
  end)
end)
