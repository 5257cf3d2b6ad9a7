local version = require "fermata.version"

local function rockspec(name)
  local fields = {}
  assert(loadfile(("rockspec/fermata-%s.rockspec"):format(name), "t", fields))()
  return fields
end

describe("the rockspec of the release", function()
  it("has fermata's version, and is otherwise the one for development", function()
    local released, development = rockspec(version .. "-1"), rockspec "dev-1"
    assert.are.equal(version .. "-1", released.version)
    assert.are.same({ url = ("fermata-%s.tar.gz"):format(version) }, released.source)
    released.version, released.source = development.version, development.source
    assert.are.same(development, released)
  end)
end)
