--- Makes the LLVM assembly of a Faust program safe to run in this process. Faust trusts inputs to
--- lie from -1 to 1 and divisors not to be 0; here any index stays in its array, and any division
--- has a result. Fast mathematics is turned off, as it would round by the length of a call.
local guards = {}

--- Gives 0 where the processor would trap.
local DIVISION = [[
  %ID.a = freeze TYPE TOP
  %ID.b = freeze TYPE BOTTOM
  %ID.zero = icmp eq TYPE %ID.b, 0
  %ID.minus = icmp eq TYPE %ID.b, -1
  %ID.traps = or i1 %ID.zero, %ID.minus
  %ID.negated = sub TYPE 0, %ID.a
  %ID.signed = select i1 %ID.minus, TYPE %ID.negated, TYPE %ID.a
  %ID.top = select i1 %ID.zero, TYPE 0, TYPE %ID.signed
  %ID.bottom = select i1 %ID.traps, TYPE 1, TYPE %ID.b
  RESULT = OPERATION TYPE %ID.top, %ID.bottom]]

local INDEXING = [[
  %ID.index = freeze i32 INDEX
  %ID.inside = icmp ult i32 %ID.index, LENGTH
  %ID.before = icmp slt i32 %ID.index, 0
  %ID.edge = select i1 %ID.before, i32 0, i32 LAST
  %ID.safe = select i1 %ID.inside, i32 %ID.index, i32 %ID.edge
HEAD, i32 %ID.safe]]

---@param template string
---@param fields table<string, string|integer>
---@return string
local function filled(template, fields)
  return (template:gsub("%u%u+", fields))
end

---@param assembly string
---@return string
function guards.add(assembly)
  local lines = {}
  local lengths = {} -- of arrays, by the name of a pointer to their start
  for line in assembly:gmatch "[^\n]*" do
    local id, result, rest = "guard" .. #lines, line:match "^  (%%[%w_.]+) = (.*)"
    if line:find "^define" then
      lengths = {}
    elseif result and rest:find "^bitcast" then
      lengths[result] = rest:match "^bitcast %[(%d+) x"
    elseif result and (rest:find "^[su]div " or rest:find "^[su]rem ") then
      local operation, type, top, bottom = rest:match "^(%a+) (i%d+) (%S+), (%S+)$"
      local fields = { ID = id, RESULT = result, OPERATION = operation, TYPE = type, TOP = top, BOTTOM = bottom }
      line = operation and filled(DIVISION, fields) or line
    elseif result and rest:find "^getelementptr" then
      local head, index = line:match "^(.*), i32 (%%[%w_.]+)$"
      local length = head and (lengths[head:match "%S+$"] or head:match "%[(%d+) x")
      line = length
          and filled(INDEXING, { ID = id, HEAD = head, INDEX = index, LENGTH = length, LAST = tonumber(length) - 1 })
        or line
    elseif result then
      line = line:gsub("^(  %S+ = %a+) fast ", "%1 ")
    end
    lines[#lines + 1] = line
  end
  return table.concat(lines, "\n")
end

return guards
