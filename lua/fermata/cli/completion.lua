--- Completion scripts. Those of argparse offer files for every value, and no words for an argument.
local outline = require "fermata.cli.outline"

local completion = {}

--- What to offer for an option's value or for an argument.
---@param word fermata.Word
---@return "scores"|"files"|"folders"|"words"|"nothing"
---@return string? words Parted by spaces.
local function offer(word)
  local name, value = word.names[#word.names], word.value or ""
  local words = word.choices or ({ ["--bits"] = { 16, 24 }, ["--lanes"] = { 4, 8, 16 } })[name]
  if name == "graph" then
    words = require("fermata.analysis.operators").names()
  elseif name == "name" then
    words = { "operators" }
    for _, each in ipairs(require("fermata.reference.catalogue").all()) do
      words[#words + 1] = each:gsub("^:", "")
    end
  end
  if words then
    return "words", table.concat(words, " ")
  end
  local is_file = value:find "^FILE" or value == "OUT" or value == "PATH"
  return value == "SCORE" and "scores" or value == "DIR" and "folders" or is_file and "files" or "nothing"
end

---@param help string
---@return string
local function first_sentence(help)
  return help:match "^(.-)%.%s" or help:match "^(.-)%.?$"
end

local BASH = [=[
# Written by `fermata help --completion bash`.
_fermata() {
    local word=${COMP_WORDS[COMP_CWORD]} options= offer= words= takes= place=0 i
    local command=${COMP_WORDS[1]}
    ((COMP_CWORD > 1)) || command=
    case $command in
%s
    esac
    for ((i = 2; i < COMP_CWORD; i++)); do
        case ${COMP_WORDS[i]} in
        --) place=passed && break ;;
        -*) [[ " $takes " != *" ${COMP_WORDS[i]} "* ]] || ((++i < COMP_CWORD)) || place=${COMP_WORDS[i - 1]} ;;
        *) ((++place)) ;;
        esac
    done
    case $word,$place in -*,[0-9]*) place=option ;; esac
    case $command,$place in
    *,passed) offer=files ;;
    *,option) offer=words words=$options ;;
%s
    esac
    COMPREPLY=()
    case $offer in
    words) mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word") ;;
    files) compopt -o default ;;
    folders) compopt -o dirnames ;;
    scores) compopt -o filenames -o plusdirs && mapfile -t COMPREPLY < <(compgen -f -X '!*.lua' -- "$word") ;;
    esac
}
complete -F _fermata fermata
]=]

---@return string
function completion.bash()
  local top, lists, cases, names = outline.read(), {}, {}, {}
  local function add_case(command, place, kind, words)
    cases[#cases + 1] = ("    %s,%s) offer=%s%s ;;"):format(
      command,
      place,
      kind,
      words and " words='" .. words .. "'" or ""
    )
  end
  for _, command in ipairs { top, table.unpack(top.commands) } do
    local name, all, takes = command == top and "''" or command.name, {}, {}
    names[#names + 1] = command ~= top and name or nil
    for _, option in ipairs(command.options) do
      for _, spelt in ipairs(option.names) do
        all[#all + 1], takes[#takes + 1] = spelt, option.value and spelt
        if option.value and offer(option) ~= "nothing" then
          add_case(name, spelt, offer(option))
        end
      end
    end
    for index, argument in ipairs(command.arguments) do
      add_case(name, argument.repeats and "[0-9]*" or index - 1, offer(argument))
    end
    lists[#lists + 1] = ("    %s) options='%s' takes='%s' ;;"):format(
      name,
      table.concat(all, " "),
      table.concat(takes, " ")
    )
  end
  add_case("''", 0, "words", table.concat(names, " "))
  return BASH:format(table.concat(lists, "\n"), table.concat(cases, "\n"))
end

local ZSH_ACTIONS = { scores = '_files -g "*.lua(-.)"', files = "_files", folders = "_files -/", nothing = " " }
local ZSH = [[
#compdef fermata
# Written by `fermata help --completion zsh`.
if ((CURRENT == 2)); then
  local -a commands=(
    %s
  )
  _describe command commands
  _arguments %s
  return
fi
shift words
((CURRENT--))
case $words[1] in
%s
esac
]]

---@param text string
---@return string
local function quoted(text)
  return "'" .. text:gsub("'", [['\'']]) .. "'"
end

---@param command fermata.CommandOutline
---@return string
local function zsh_specs(command)
  local specs = {}
  local function value_of(word)
    local kind, words = offer(word)
    return (":%s:%s"):format(word.value, words and "(" .. words .. ")" or ZSH_ACTIONS[kind])
  end
  for _, option in ipairs(command.options) do
    local rest = ("[%s]"):format((first_sentence(option.help):gsub("[%[%]:]", "\\%0")))
    for _, name in ipairs(option.names) do
      specs[#specs + 1] =
        quoted((option.repeats and "*" or "") .. name .. rest .. (option.value and value_of(option) or ""))
    end
  end
  for _, argument in ipairs(command.arguments) do
    specs[#specs + 1] = quoted((argument.repeats and "*" or "") .. value_of(argument))
  end
  return table.concat(specs, " \\\n    ")
end

---@return string
function completion.zsh()
  local top, names, cases = outline.read(), {}, {}
  for index, command in ipairs(top.commands) do
    names[index] = quoted(command.name .. ":" .. first_sentence(command.summary))
    cases[index] = ("%s)\n  _arguments -S %s ;;"):format(command.name, zsh_specs(command))
  end
  return ZSH:format(table.concat(names, "\n    "), zsh_specs(top), table.concat(cases, "\n"))
end

local FISH_ACTIONS = {
  scores = "-a '(__fish_complete_suffix .lua)' -k",
  files = "-F",
  folders = "-a '(__fish_complete_directories)'",
  nothing = "",
}

---@return string
function completion.fish()
  local top = outline.read()
  local lines = { "# Written by `fermata help --completion fish`.", "complete -c fermata -f" }
  local function add(condition, what, help)
    local described = help and (" -d '%s'"):format((first_sentence(help):gsub("[\\']", "\\%0"))) or ""
    lines[#lines + 1] = ("complete -c fermata -n '%s' %s%s"):format(condition, what, described)
  end
  local function action(word)
    local kind, words = offer(word)
    return words and "-a '" .. words .. "'" or FISH_ACTIONS[kind]
  end
  for _, command in ipairs { top, table.unpack(top.commands) } do
    local condition = command == top and "__fish_is_first_token"
      or ("contains -- %s (commandline -poc)[2]"):format(command.name)
    if command ~= top then
      add("__fish_is_first_token", "-a " .. command.name, command.summary)
    end
    for _, option in ipairs(command.options) do
      local names = table.concat(option.names, " "):gsub("^%-(%a)", "-s %1"):gsub("%-%-", "-l ")
      local takes = not option.value and "" or (offer(option) == "files" and " -r " or " -x ") .. action(option)
      add(condition, names .. takes, option.help)
    end
    for _, argument in ipairs(command.arguments) do
      if offer(argument) ~= "nothing" then
        add(condition, action(argument))
      end
    end
  end
  return table.concat(lines, "\n") .. "\n"
end

return completion
