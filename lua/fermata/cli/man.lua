--- The manual page, in roff.
local outline = require "fermata.cli.outline"

local ENDING = [[
.SH EXIT STATUS
0 when done, 1 for a fault in the score or its files, and 2 for one in the command line.
.SH ENVIRONMENT
.TP
.B FERMATA_LANES
As \fB\-\-lanes\fR.
.TP
.B FERMATA_HISTORY
The file that keeps the lines of the REPL, in place of \fI~/.fermata_history\fR.
.TP
.BR LADSPA_PATH ", " LV2_PATH
Folders of plug\-ins.
.TP
.BR FERMATA_LIBFAUST ", " FERMATA_LIBLILV
Other files for those libraries.
.SH EXAMPLES
.nf
fermata play piece.lua \-\-osc 9000 \-\-journal gig.journal
fermata render piece.lua \-\-cues gig.journal \-o gig.wav
fermata analyze pitch voice.wav \-o pitch.svg
.fi
.SH SEE ALSO
\fBfermata help\fR lists the names of the language.
The manual is in \fIshare/doc/fermata/docs\fR under the same prefix as this page; begin with \fItutorial.md\fR.
]]

local man = {}

---@param text string
---@return string
local function roff(text)
  return (text:gsub("\\", "\\e"):gsub("%-", "\\-"):gsub("`(.-)`", "\\fB%1\\fR"):gsub("^[.']", "\\&%0"))
end

---@param word fermata.Word
---@param names string[]
---@return string
local function spelling(word, names)
  local parts = {}
  for index, name in ipairs(names) do
    parts[index] = "\\fB" .. roff(name) .. "\\fR" .. (index < #names and "," or "")
  end
  parts[#parts + 1] = word.value and "\\fI" .. roff(word.value) .. "\\fR"
  return table.concat(parts, " ")
end

---@param command fermata.CommandOutline
---@return string
local function synopsis(command)
  local parts = { ("\\fBfermata %s\\fR"):format(command.name), #command.options > 1 and "[\\fIOPTION\\fR]..." or nil }
  for _, option in ipairs(command.options) do
    parts[#parts + 1] = not option.optional and spelling(option, { option.names[1] }) or nil
  end
  for _, argument in ipairs(command.arguments) do
    local text = spelling(argument, {}) .. (argument.repeats and "..." or "")
    parts[#parts + 1] = argument.optional and "[" .. text .. "]" or text
  end
  return table.concat(parts, " ")
end

---@param lines string[]
---@param command fermata.CommandOutline
local function add_words(lines, command)
  for _, argument in ipairs(command.arguments) do
    lines[#lines + 1] = (".TP\n%s\n%s"):format(spelling(argument, {}), roff(argument.help))
  end
  for _, option in ipairs(command.options) do
    if option.names[1] ~= "-h" or command.commands[1] then
      lines[#lines + 1] = (".TP\n%s\n%s"):format(spelling(option, option.names), roff(option.help))
    end
  end
  lines[#lines + 1] = command.epilog and ".PP\n" .. roff(command.epilog)
end

---@return string
function man.page()
  local top = outline.read()
  local lines = {
    ('.TH FERMATA 1 "" "fermata %s" "User Commands"\n.nh\n.ad l'):format((require "fermata.version")),
    ".SH NAME\nfermata \\- " .. roff((top.summary:gsub("^%u", string.lower):gsub("%.$", ""))),
    ".SH SYNOPSIS",
  }
  for _, command in ipairs(top.commands) do
    lines[#lines + 1] = synopsis(command) .. "\n.br"
  end
  lines[#lines + 1] = ".SH OPTIONS"
  add_words(lines, top)
  lines[#lines + 1] = ".SH COMMANDS"
  for _, command in ipairs(top.commands) do
    lines[#lines + 1] = (".SS %s\n%s"):format(command.name, roff(command.summary))
    add_words(lines, command)
  end
  return table.concat(lines, "\n") .. "\n" .. ENDING
end

return man
