local core = require "fermata.native"
local printable = require "fermata.io.printable"

--- A port that both sends and receives has one row.
local function list_midi_ports()
  local listed, ports = pcall(core.midi_ports)
  if not listed or #ports == 0 then
    print("\n" .. (listed and "No MIDI port was found." or tostring(ports)))
    return
  end
  local row, ways = "     %-40s %-26s %3s %4s", {}
  for _, port in ipairs(ports) do
    ways[port.name] = ways[port.name] or {}
    ways[port.name][port.input] = "yes"
  end
  print("\n" .. row:format("MIDI port", "System", "In", "Out"))
  for _, port in ipairs(ports) do
    if ways[port.name] then
      print(
        row:format(
          printable.text(port.name),
          port.system,
          ways[port.name][true] or "no",
          ways[port.name][false] or "no"
        )
      )
    end
    ways[port.name] = nil
  end
end

---@type fermata.Command
return {
  summary = "List the sound cards and MIDI ports.",

  define = function(parser)
    parser:epilog "Give `play --device` a number, or part of a name; and `--midi` part of a port's name."
  end,

  run = function()
    local devices, row = core.devices(), "%2s %s %-40s %-26s %3s %4s %7s"
    print(row:format("", " ", "Audio device", "System", "In", "Out", "Rate"))
    for index, device in ipairs(devices) do
      print(
        row:format(
          index,
          device.default and "*" or " ",
          printable.text(device.name),
          device.system,
          device.inputs,
          device.outputs,
          device.rate
        )
      )
    end
    print(row:format("", " ", "null", "keeps time, in silence", "any", "any", "any"))
    if #devices == 0 then
      print "\nNo sound card was found. Connect one, or start a JACK server."
    end
    list_midi_ports()
  end,
}
