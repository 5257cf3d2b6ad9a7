--- A script as a tree of phrases, so that one that fails can be made smaller and still be Lua.
--- A phrase is a list of texts and phrases. Its `kind` says what may stand in its place.
local phrase = {}

local SIMPLEST = { optional = "", signal = "Constant(0.1)", effect = "OnePole()", number = "1" }

--- Each `$` of the template takes the next part.
function phrase.new(kind, template, ...)
  local made, count = { kind = kind }, 0
  for text, hole in template:gmatch "([^$]*)(%$?)" do
    made[#made + 1] = text
    if hole ~= "" then
      count = count + 1
      made[#made + 1] = assert(select(count, ...), template)
    end
  end
  return made
end

--- A phrase that the script can do without.
function phrase.optional(template, ...)
  return phrase.new("optional", template, ...)
end

function phrase.text(tree)
  if type(tree) ~= "table" then
    return tostring(tree)
  end
  local texts = {}
  for index, part in ipairs(tree) do
    texts[index] = phrase.text(part)
  end
  return table.concat(texts)
end

--- The nearest phrases of a kind inside a tree.
local function inside(tree, kind, found)
  for _, part in ipairs(tree) do
    if type(part) == "table" and part.kind == kind then
      found[#found + 1] = part
    elseif type(part) == "table" then
      inside(part, kind, found)
    end
  end
  return found
end

local function simpler(part)
  local list = { SIMPLEST[part.kind] }
  return (part.kind and part.kind ~= "optional") and inside(part, part.kind, list) or list
end

--- Makes the tree smaller, the largest parts first, for as long as `still_fails()` says so.
function phrase.shrink(tree, still_fails)
  local function try(parent, index)
    local part = parent[index]
    for _, candidate in ipairs(type(part) == "table" and simpler(part) or {}) do
      parent[index] = candidate
      if #phrase.text(candidate) < #phrase.text(part) and still_fails() then
        try(parent, index)
        return true
      end
      parent[index] = part
    end
  end
  repeat
    local queue, shrunk = { tree }, false
    for _, parent in ipairs(queue) do
      for index = #parent, 1, -1 do -- what uses a name comes after it
        shrunk = try(parent, index) or shrunk
        queue[#queue + 1] = type(parent[index]) == "table" and parent[index] or nil
      end
    end
  until not shrunk
  return tree
end

return phrase
