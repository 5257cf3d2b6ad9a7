-- A Group is a player: tell it what to start and stop, and when. A Date stands for a time that is
-- settled later, and everything that was given that Date follows it.
local group, turn = Group(), Date()
local drone = Saw(110, 0.2) >> Ladder(500)

group:start(drone, 0)
group:stop(drone, turn)
for step, frequency in ipairs { 440, 550, 660 } do
  group:start(Sine(frequency, 0.2) * AD(0.005, 0.4), beats(step))
end
group:start(Sine(220, 0.3) * AD(0.005, 1), turn)

turn:set(bars(1))

-- A Group is endless, like any player that may be given more.
return Interval { duration = 3.5, group }
