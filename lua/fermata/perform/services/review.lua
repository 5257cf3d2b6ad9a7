--- For fermata's own commands, which set these options after the user's are checked: `on_planned`
--- is called before the engine moves, and `discard` drops a mix that has no file to go to.
---@type fermata.ServiceKind
return {
  start = function(running)
    if running.options.on_planned then
      running.options.on_planned(running)
    end
    return running.options.discard and {
      poll = function()
        running.engine:discard()
      end,
    } or nil
  end,
}
