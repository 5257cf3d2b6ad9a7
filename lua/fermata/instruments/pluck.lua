--- A plucked string. The string itself is csrc/units/plucked.c.
local F = require "fermata"
local common = require "fermata.instruments.common"
local units = require "fermata.signal.units"

local number, seconds = common.number, common.seconds

return common.module {
  {
    name = "Pluck",
    doc = "A plucked string, in tune at any pitch. Releasing a note mutes it.",
    example = "Pluck { decay = 6, damping = 0.2 }",
    params = {
      seconds("decay", 3, 0.05, 20, "Time for the fundamental to fall by 60 dB."),
      number("damping", 0.35, 0, 1, "How much sooner the higher harmonics die."),
      number("tone", 0.7, 0, 1, "From a soft thumb to a hard pick. Quiet notes are softer still."),
      number("position", 0.18, 0.02, 0.5, "Where it is plucked: near the bridge is thin, the middle is hollow."),
      number("blend", 1, 0, 1, "1 is a string, 0.5 a drum, and 0 a hollow tone an octave lower."),
      seconds("release", 0.2, 0.005, 8, "Time to fade once a note is released."),
      seconds("glide", 0, 0, 1, "Time to slide from the pitch of the note before."),
      common.amp(0.25),
      common.PAN,
    },
    voice = function(note)
      local tone = note.tone * (0.6 + 0.4 * note.velocity)
      local wire = units.new("plucked", note.frequency, note.decay, note.damping, tone, note.position, note.blend)
      local hand = F.ADSR { 0, 0, 1, note.release, duration = note.decay, curve = 4 }
      return wire * hand * (note.amp * note.velocity) >> F.Pan(note.pan)
    end,
  },
}
