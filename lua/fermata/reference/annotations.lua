--- Reads the LuaCATS comments of the product's own source.
local core = require "fermata.native"
local modules = require "fermata.modules"

---@class fermata.Typed
---@field name string
---@field type string
---@field doc string
---@field optional? boolean

---@class fermata.Comment
---@field lines string[] As written, without their dashes.
---@field doc string The prose.
---@field params fermata.Typed[]
---@field fields fermata.Typed[]
---@field returns string[] Types.
---@field defines? string The class or alias that it declares.
---@field parent? string The class that this one extends.
---@field methods? fermata.Typed[] Of a class, once `annotations.type` has found it.
---@field code string The line that it stands above.

local annotations = {}

--- Splits a type, which may hold spaces, from the words after it.
---@param text string
---@return string, string
local function split_type(text)
  local depth = 0
  for at, char in text:gmatch "()(.)" do
    depth = depth + (char:find "[({<[]" and 1 or char:find "[)}>%]]" and -1 or 0)
    if char == " " and depth == 0 and not text:find("^[:|,]", at - 1) and not text:find("^|", at + 1) then
      return text:sub(1, at - 1), (text:sub(at + 1):gsub("^# ?", ""))
    end
  end
  return text, ""
end

---@param lines string[]
---@param code string
---@return fermata.Comment
local function parse(lines, code)
  local comment, prose, last = { lines = lines, code = code, params = {}, fields = {}, returns = {} }, {}, nil
  for _, line in ipairs(lines) do
    local tag, rest = line:match "^@(%a+)%s*(.*)"
    if tag == "param" or tag == "field" then
      local name, after = rest:match "^(%S+)%s*(.*)"
      last = { name = name:gsub("%?$", ""), optional = name:find "%?$" ~= nil }
      last.type, last.doc = split_type(after)
      if name ~= "private" and name ~= "package" and not name:find "^%[" then
        table.insert(comment[tag .. "s"], last)
      end
    elseif tag == "return" then
      last = nil
      table.insert(comment.returns, (split_type(rest)))
    elseif tag == "class" or tag == "alias" then
      comment.defines, comment.parent = rest:match "^[%w_.]+", rest:match "^[%w_.]+:%s*([%w_.]+)"
    elseif not tag and last then
      last.doc = last.doc .. line
    elseif not tag then
      prose[#prose + 1] = line:gsub("^ ", "")
    end
  end
  comment.doc = table.concat(prose, "\n")
  return comment
end

local files = {}

--- A file's comments in order, and by the number of the line that each stands above.
---@param path string
---@return { [integer]: fermata.Comment, above: table<integer, fermata.Comment> }
function annotations.of(path)
  if not files[path] then
    local comments, lines, number = { above = {} }, {}, 0
    local file <close> = io.open(path)
    for line in ((file and file:read "a" or "") .. "\n"):gmatch "(.-)\r?\n" do
      number = number + 1
      local text = line:match "^%s*%-%-%-(.*)"
      if text then
        lines[#lines + 1] = text
      elseif #lines > 0 then
        comments.above[number] = parse(lines, line)
        comments[#comments + 1], lines = comments.above[number], {}
      end
    end
    files[path] = comments
  end
  return files[path]
end

--- The comment above the definition of a function.
---@param value any
---@return fermata.Comment?
function annotations.of_function(value)
  while type(value) == "function" and debug.getinfo(value, "S").what == "C" do
    value = select(2, debug.getupvalue(value, 1)) -- what core.public wraps
  end
  local info = type(value) == "function" and debug.getinfo(value, "S")
  return info and annotations.of(info.source:sub(2)).above[info.linedefined] or nil
end

---@param folder string
---@param found table<string, fermata.Comment>
local function gather_types(folder, found)
  for _, name in ipairs(core.list_folder(folder)) do
    if not name:find(".", 1, true) then
      gather_types(folder .. name .. "/", found)
    end
    local classes = {} -- by the name of the local that holds their methods
    for _, comment in ipairs(name:find "%.lua$" and annotations.of(folder .. name) or {}) do
      local owner, method = comment.code:gsub("^function ", ""):match "^(%u%w*)[.:](%a[%w_]*) ?=? ?[%w.]*%("
      if comment.defines then
        found[comment.defines], comment.methods = found[comment.defines] or comment, {}
        classes[comment.code:match "^local (%w+)" or ""] = comment
      elseif classes[owner] then
        table.insert(classes[owner].methods, { name = method, type = "function", doc = comment.doc:gsub("\n", " ") })
      end
    end
  end
end

local types

--- The comment that declares a class or an alias.
---@param name string
---@return fermata.Comment?
function annotations.type(name)
  if not types then
    types = {}
    gather_types(modules.ROOT, types)
  end
  return types[name]
end

return annotations
