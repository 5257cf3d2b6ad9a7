local core = require "fermata.native"

---@type fermata.Command
return {
  summary = "List the sound cards.",

  define = function(parser)
    parser:epilog "Give `play --device` a number, or part of a name."
  end,

  run = function()
    local devices, row = core.devices(), "%2s %s %-40s %-26s %3s %4s %7s"
    print(row:format("", " ", "Audio device", "System", "In", "Out", "Rate"))
    for index, device in ipairs(devices) do
      print(
        row:format(
          index,
          device.default and "*" or " ",
          device.name,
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
  end,
}
