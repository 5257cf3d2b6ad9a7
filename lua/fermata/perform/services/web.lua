--- `--web PORT`. The work is in web/, which is loaded only for a performance that uses it.
local check = require "fermata.check"

---@type fermata.ServiceKind
return {
  options = {
    {
      name = "web",
      argument = "PORT",
      only = "play",
      numeric = true,
      check = function(what, value)
        return check.integer(what, value, 0, 65535)
      end,
      help = "Serve the widgets and the score to browsers on this port; 0 takes a free one.",
    },
    {
      name = "certificate",
      argument = "FILE",
      only = "play",
      check = check.text,
      help = "Serve --web over HTTPS, with the certificate and the key in this PEM file.",
    },
  },

  is_live = function(options)
    return options.web
  end,

  start = function(running)
    if running.options.certificate and not running.options.web then
      error("--certificate is for the page that --web PORT serves; give that too", 0)
    end
    local service = running.options.web and require("fermata.web.service").start(running) or {}
    function service.input(_, address, values) -- also without a page, so that a journal replays
      return address:find "^/widgets/" and require("fermata.web.arranging").hear(running, address, values)
    end
    return running.conductor and service
  end,
}
