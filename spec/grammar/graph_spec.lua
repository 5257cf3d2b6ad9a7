local grammar = require "fermata.grammar.graph"

local function words(text)
  local list = {}
  for index, word in ipairs(assert(grammar.parse(text))) do
    list[index] = word.name .. (word.instance and "=" .. word.instance or "")
  end
  return table.concat(list, " ")
end

describe("a graph's text", function()
  it("has sequences, branches and instances, with any spaces", function()
    assert.are.equal("slice < yin , fft < sum scale , moments > >", words "slice<yin,fft<sum:scale,moments>>")
    assert.are.equal("a=one < _ , b > c", words " a ( one ) < _ , b > c ")
    assert.are.equal(words "a<b,c>d", words "a:<b,c>:d")
    assert.are.equal("< a , b > < c , d >", words "<a,b><c,d>")
  end)

  it("gets a caret under its mistake", function()
    for text, expected in pairs {
      ["a::b"] = { 3, "expected an operator's name" },
      ["a<b,>"] = { 5, "expected an operator's name" },
      ["a<b,c"] = { 6, "a '>' is missing" },
      ["a>b"] = { 2, "this '>' closes nothing" },
      ["a,b"] = { 2, "a comma parts branches, and belongs between '<' and '>'" },
      ["a b"] = { 3, "expected ':' or '<'" },
      ["a(b"] = { 4, "expected ')'" },
    } do
      local message = ("%s\n  %s\n  %s^"):format(expected[2], text, (" "):rep(expected[1] - 1))
      assert.are.same({ nil, message }, { grammar.parse(text) })
    end
  end)

  it("shows only the part of a long line that is around the mistake", function()
    local message = ("brackets may be nested 1000 deep\n  ...%s...\n  %s^"):format(("<"):rep(120), (" "):rep(63))
    assert.are.same({ nil, message }, { grammar.parse(("<"):rep(2000)) })
  end)
end)
